(** Rule *Counter distances*: the distance to INC (spec/counters.md). *)

From Twinstack Require Export Inc Lengths.
Local Open Scope N_scope.

Record mode_distances := ModeDistances {
  row_mode : mode;
  row_prefix : list (option N);
  row_cycle : list (option affine)
}.

Notation rows := (table mode (array (option N) * array (option affine))).

Definition rows_of (l : list mode_distances) : rows :=
  of_list (map (fun r => (row_mode r, (array_of (row_prefix r), array_of (row_cycle r)))) l).

Definition length_at (k : N) (d : option affine) : option N := option_map (fun f => eval f k) d.

Section Rows.
  Context (t : rows).

  (** What the table claims of a point. *)
  Definition claimed_at (x : point) : option N :=
    match get t (fst x), snd x with
    | Some (prefix, cycle), Some n =>
        if n <? filled prefix then get_or None (entries prefix) n
        else let above := n - filled prefix in
             length_at (above / filled cycle) (get_or None (entries cycle) (above mod filled cycle))
    | _, _ => None
    end.

  (** What it claims of a line, if one entry covers the whole of it. *)
  Definition along (l : line) : option (option affine) :=
    match get t (fst l), snd l with
    | None, _ => None
    | Some _, None => Some None
    | Some (prefix, cycle), Some (base, step) =>
        if base <? filled prefix then
          if equal step 0 then Some (option_map (fun n => (n, 0))
                (get_or None (entries prefix) base))
          else None
        else
          let (above, period) := (base - filled prefix, filled cycle) in
          if (0 <? period) && same (step mod period) 0 then
            Some (option_map (fun f => compose f (above / period, step / period))
                             (get_or None (entries cycle) (above mod period)))
          else None
    end.

  Definition differ (l l' : line) : bool :=
    match along l, along l' with
    | Some (Some f), Some (Some g) => always_below f g || always_below g f
    | Some (Some _), Some None | Some None, Some (Some _) => true
    | _, _ => false
    end.

  Lemma along_ok l d k :
    along l = Some d -> has t (fst l) = true /\ claimed_at (point_of k l) = length_at k d.
  Proof.
    destruct l as [m counter]. unfold along, claimed_at, has, point_of. cbn [fst snd].
    destruct (get t m) as [[prefix cycle]|]; [|easy]. intros H. split; [easy|].
    destruct counter as [[b s]|]; [|now injection H as <-]. cbn [option_map].
    unfold eval at 1 2 3 4.
    cbn [fst snd]. destruct (N.ltb_spec b (filled prefix)) as [L|L].
    - destruct (equal s 0) as [->|]; [|easy]. injection H as <-. rewrite N.add_0_r.
      apply N.ltb_lt in L as ->. destruct (get_or _ _ b); [|easy]. unfold length_at, eval. cbn.
      f_equal. lia.
    - destruct (_ && _) eqn:E in H; [|easy]. injection H as <-.
      apply andb_prop in E as [P%N.ltb_lt M%same_eq]. rewrite (proj2 (N.ltb_ge _ _)) by lia.
      apply N.div_exact in M; [|lia]. set (j := s / filled cycle) in *.
      replace (b + s * k - filled prefix) with (b - filled prefix + j * k * filled cycle) by nia.
      rewrite N.mod_add, N.div_add by lia. destruct (get_or _ _ _); [|easy].
      unfold length_at. cbn [option_map]. now rewrite eval_compose.
  Qed.

  Lemma differ_ok l l' k :
    differ l l' = true -> has t (fst l) = true /\ has t (fst l') = true /\
                          claimed_at (point_of k l) <> claimed_at (point_of k l').
  Proof.
    unfold differ. destruct (along l) as [d|] eqn:A; [|easy].
    destruct (along l') as [e|] eqn:B; [|now destruct d].
    apply (along_ok _ _ k) in A as [-> ->], B as [-> ->]. destruct d, e; try easy.
    intros [L|L]%orb_prop; apply (always_below_eval _ _ k) in L; repeat split; intros [= E]; lia.
  Qed.
End Rows.

Definition one_more (f : affine) : affine := (N.succ (fst f), snd f).

(** The equation of shortest paths, at every index. *)
Definition is_shortest (claimed : option affine) (next : list (option affine)) : bool :=
  match claimed with
  | None => forallb (same None) next
  | Some f =>
      forallb (fun d => match d with
                        | Some g => (fst f <=? N.succ (fst g)) && (snd f <=? snd g)
                        | None => true
                        end) next &&
      existsb (fun d => same claimed (option_map one_more d)) next
  end.

Lemma is_shortest_ok claimed next k n :
  is_shortest claimed next = true ->
  at_most (length_at k claimed) n <-> exists d j, In d next /\ at_most (length_at k d) j /\ j < n.
Proof.
  destruct claimed as [f|]; cbn [is_shortest].
  - intros [All (d & Hd & E%same_eq)%existsb_exists]%andb_prop. rewrite forallb_forall in All.
    split.
    + destruct d as [g|]; [|easy]. injection E as ->. intros H. exists (Some g), (eval g k).
      unfold one_more, length_at, eval in *. cbn in *. repeat split; [easy|lia..].
    + intros ([g|] & j & Hg%All & Hj & L); [|easy].
      apply andb_prop in Hg as [?%N.leb_le ?%N.leb_le].
      unfold length_at, eval in *. cbn in *. nia.
  - rewrite forallb_forall. intros All. split; [easy|]. now intros (d & j & <-%All%same_eq & ? & _).
Qed.

Section Check.
  Context (a : automaton) (t : rows) (v : level) (limits : table N unit).

  Definition in_inc (x : point) : bool := negb (has limits (class_in v x)).

  Definition confirm (l : line) : result unit :=
    require steady (round v) l else Unproved;
    do claimed <- or_fail WrongDistance (along t l);
    do ms <- line_moves a l;
    require forallb (fun next => has t (fst next)) (outcomes ms) else UnlistedMode;
    if in_inc (point_of 0 l) then require same claimed (Some (0, 0)) else WrongDistance; Ok tt
    else do next <- try_map (fun next => or_fail WrongDistance (along t next)) (outcomes ms);
         require is_shortest claimed next else WrongDistance; Ok tt.

  Lemma confirm_ok l k :
    without_pops a -> confirm l = Ok tt -> exists ms,
      limit_moves a (meaning (point_of k l)) = rename meaning ms /\
      (forall y, In y (outcomes ms) -> has t (fst y) = true) /\
      forall n, at_most (claimed_at t (point_of k l)) n <->
        if in_inc (point_of k l) then True
        else exists y j, In y (outcomes ms) /\ at_most (claimed_at t y) j /\ j < n.
  Proof.
    unfold confirm. intros Hpops H. test H as St. step H as claimed A. step H as ms M.
    test H as Listed.
    exists (rename (point_of k) ms). rewrite rename_rename, outcomes_rename.
    rewrite forallb_forall in Listed.
    split; [now apply line_moves_ok|].
    split; [intros ? (y & <- & Hy)%in_map_iff; now apply Listed|].
    apply (along_ok _ _ _ k) in A as [_ ->]. intros n.
    replace (in_inc (point_of k l)) with (in_inc (point_of 0 l))
      by (unfold in_inc, class_in; now rewrite (cover_steady _ _ k St)).
    destruct (in_inc _); [test H as E; apply same_eq in E as ->; cbn; lia|].
    step H as next E. test H as Short. rewrite (is_shortest_ok _ _ _ _ Short). split.
    - intros (d & j & (y & Hy & A%or_fail_ok)%(try_map_from _ _ _ _ E) & Hj).
      exists (point_of k y), j. apply (along_ok _ _ _ k) in A as [_ ->]. auto using in_map.
    - intros (? & j & (y & <- & (d & Hd & A%or_fail_ok)%(try_map_to _ _ _ _ E))%in_map_iff & Hj).
      apply (along_ok _ _ _ k) in A as [_ A]. rewrite A in Hj. eauto.
  Qed.
End Check.

(** The lines of a row, and its limit, which cover all the points of its mode. *)
Definition lines_of (r : mode_distances) : list line :=
  let (start, period) := (size (row_prefix r), size (row_cycle r)) in
  map (pair (row_mode r))
      (None :: map (fun n => Some (n, 0)) (range start) ++
       flat_map (fun residue =>
             map (fun g => Some (compose (start + residue, period) g)) [first; later])
                (range period)).

Lemma lines_cover r counter :
  0 < size (row_cycle r) -> exists l k, In l (lines_of r) /\ point_of k l = (row_mode r, counter).
Proof.
  unfold lines_of. generalize (size (row_prefix r)) as start, (size (row_cycle r)) as period.
  intros start period P. set (counters := None :: _).
  enough (exists c k, In c counters /\ length_at k c = counter) as (c & k & Hc & <-).
  { exists (row_mode r, c), k. split; [now apply in_map|easy]. }
  destruct counter as [n|]; [|exists None, 0; split; [now left|easy]].
  destruct (N.lt_ge_cases n start) as [L|L].
  - exists (Some (n, 0)), 0. split; [|unfold length_at, eval; cbn; f_equal; lia].
    right. apply in_or_app. left. now apply (in_map (fun n => Some (n, 0))), in_range.
  - set (f := (start + (n - start) mod period, period)).
    assert (exists g k, In g [first; later] /\ (n - start) / period = eval g k) as (g & k & Hg & E).
    { destruct (first_or_later ((n - start) / period)); eauto with datatypes. }
    exists (Some (compose f g)), k. split.
    + right. apply in_or_app. right. apply in_flat_map. exists ((n - start) mod period).
      split; [apply in_range, N.mod_lt; lia|now apply (in_map (fun g => Some (compose f g)))].
    + unfold length_at. cbn [option_map]. rewrite eval_compose, <- E. unfold eval, f. cbn [fst snd].
      pose proof (N.div_mod' (n - start) period). f_equal. lia.
Qed.

Definition check_rows (a : automaton) (depth : N) (l : list mode_distances) : result rows :=
  require forallb (fun r => (depth <=? size (row_prefix r)) && (0 <? size (row_cycle r))) l
    else WrongLength;
  let (modes, t) := (map row_mode l, rows_of l) in
  require no_repeats modes else Duplicate;
  do v <- classes_at a modes (has t) match l with [] => 0 | _ => depth end;
  let limits := limit_classes modes v in
  do _ <- for_all (fun r => for_all (confirm a t v limits) (lines_of r)) l;
  Ok t.

(** Lemma 2. *)
Theorem differ_sound a depth l t k r :
  without_pops a -> check_rows a depth l = Ok t -> differ t (fst r) (snd r) = true ->
    ~ similar_at a k r.
Proof.
  unfold check_rows. intros Hpops H (Hl & Hr & Differ)%(differ_ok _ _ _ k) Sim.
  test H as Lengths. test H as E. step H as v V. test H as All. injection H as <-.
  assert (forall m, has (rows_of l) m = true -> exists r, In r l /\ row_mode r = m) as Row.
  { intros m. unfold has. destruct (get _ m) eqn:G; [|easy].
    apply of_list_in, in_map_iff in G as (row & [= <- _] & ?). eauto. }
  apply classes_respect in V; [|easy|intros m (row & ? & <-)%Row; now apply in_map].
  apply Differ, (same_distance (limit_moves a) meaning (fun x => has (rows_of l) (fst x) = true)
                   (in_inc v (limit_classes (map row_mode l) v))); try assumption.
  - intros x y Hx Hy Hxy. unfold in_inc. now rewrite (V x y).
  - intros [m counter] (row & Hrow & Hm)%Row. cbn in Hm. subst m. rewrite forallb_forall in Lengths.
    destruct (andb_prop _ _ (Lengths _ Hrow)) as [_ P%N.ltb_lt].
    destruct (lines_cover row counter P) as (line & j & Hline & <-).
    apply (confirm_ok _ _ _ _ _ _ Hpops), (for_all_ok _ _ _ (for_all_ok _ _ _ All Hrow) Hline).
Qed.
