(** Computing INC (spec/counters.md). All that soundness needs of the result is that bisimilar
    configurations get the same answer. *)

From Twinstack Require Export Lines Numbering.
Local Open Scope N_scope.

(** The line that stands for a point in round [i]: all counters from [i] on share one. *)
Definition cover (i : N) (x : point) : line :=
  (fst x, option_map (fun n => if n <? i then (n, 0) else (i, 1)) (snd x)).

Definition covering (i : N) (m : mode) : list line :=
  (m, None) :: (m, Some (i, 1)) :: map (fun n => (m, Some (n, 0))) (range i).

(** All the points of the line have one cover. *)
Definition steady (i : N) (l : line) : bool :=
  match snd l with Some f => same (snd f) 0 || (i <=? fst f) | None => true end.

Lemma cover_covers i x :
  In (cover i x) (covering i (fst x)) /\ exists k, point_of k (cover i x) = x.
Proof.
  destruct x as [m [n|]]; [|split; [now left|now exists 0]].
  unfold cover, point_of, eval. cbn [fst snd option_map].
  destruct (N.ltb_spec n i); cbn [fst snd]; split.
  - do 2 right. now apply (in_map (fun n => (m, Some (n, 0)))), in_range.
  - exists 0. do 2 f_equal. lia.
  - right. now left.
  - exists (n - i). do 2 f_equal. lia.
Qed.

Lemma cover_steady i l k : steady i l = true -> cover i (point_of k l) = cover i (point_of 0 l).
Proof.
  destruct l as [m [[b s]|]]; [|easy]. unfold steady, cover, point_of, eval.
  cbn [fst snd option_map].
  intros [->%same_eq|L%N.leb_le]%orb_prop; [easy|]. now rewrite !(proj2 (N.ltb_ge _ _)) by lia.
Qed.

(** The classes of ~i, on the covering lines of round i. *)
Record level := { round : N; numbers : table line (option N) }.

Definition class_in (v : level) (x : point) : N :=
  match get (numbers v) (cover (round v) x) with Some (Some n) => n | _ => 0 end.

Section Inc.
  Context (a : automaton) (modes : list mode) (is_listed : mode -> bool).

  Definition class_of_outcome (v : level) (l : line) : result N :=
    require is_listed (fst l) else UnlistedMode;
    require steady (round v) l else Unproved; Ok (class_in v (point_of 0 l)).

  Definition offers_at (v : level) (l : line) : result offers :=
    do ms <- line_moves a l; try_rename (class_of_outcome v) ms.

  Definition refine (v : level) : result level :=
    let i := N.succ (round v) in
    do all <- try_map (fun l => do o <- offers_at v l; Ok (l, o)) (flat_map (covering i) modes);
    let t := number_all (map snd all) in
    Ok {| round := i; numbers := of_list (map (fun e => (fst e, number_in t (snd e))) all) |}.

  Definition classes_at (depth : N) : result level :=
    try_fold (fun v _ => refine v) (range depth) {| round := 0; numbers := empty |}.

  Definition limit_classes (v : level) : table N unit :=
    set_of (map (fun m => class_in v (m, None)) modes).

  Context (Hpops : without_pops a) (Hlisted : forall m, is_listed m = true -> In m modes).

  Definition respects (v : level) : Prop := forall x y,
    is_listed (fst x) = true -> is_listed (fst y) = true ->
    similar (limit_moves a) (meaning x) (meaning y) -> class_in v x = class_in v y.

  Lemma offers_at_ok v l o k :
    offers_at v l = Ok o -> exists ms,
      limit_moves a (read_at k l) = rename meaning ms /\ o = rename (class_in v) ms /\
      forall x, In x (outcomes ms) -> is_listed (fst x) = true.
  Proof.
    unfold offers_at. intros H. step H as ms M. rewrite (line_moves_ok a Hpops _ _ k M).
    apply try_rename_ok in H as (both & -> & -> & H).
    exists (rename (fun z => point_of k (fst z)) both). rewrite !rename_rename, outcomes_rename.
    unfold class_of_outcome in H. split; [easy|]. split.
    - apply rename_ext. intros z Hz%H. test Hz as L. test Hz as St. injection Hz as <-.
      unfold class_in. now rewrite (cover_steady _ _ k St).
    - intros ? (z & <- & Hz%H)%in_map_iff. now test Hz as L.
  Qed.

  Lemma refine_respects v v' : refine v = Ok v' -> respects v -> respects v'.
  Proof.
    unfold refine. intros H Hv. step H as all E. set (t := number_all _) in H.
    assert (forall x, is_listed (fst x) = true -> exists ms,
              limit_moves a (meaning x) = rename meaning ms /\
              get (numbers v') (cover (round v') x) = Some (number_in t (rename (class_in v) ms)) /\
              forall y, In y (outcomes ms) -> is_listed (fst y) = true) as G.
    { intros x Hx%Hlisted. injection H as <-. cbn [numbers round].
      destruct (cover_covers (N.succ (round v)) x) as (Hin & k & Hk). set (l := cover _ x) in *.
      pose proof (get_of_list (map (fun e => (fst e, number_in t (snd e))) all) l) as G.
      destruct (get _ l).
      - apply in_map_iff in G as (e & G & (l' & _ & F)%(try_map_from _ _ _ _ E)).
        step F as offered O. injection F as <-. injection G as -> <-.
        apply (offers_at_ok _ _ _ k) in O as (ms & M & -> & ?). rewrite <- Hk. eauto.
      - destruct (try_map_to _ _ _ l E) as (e & He & F); [apply in_flat_map; eauto|].
        step F as o O. injection F as <-. destruct (G (number_in t o)). apply in_map_iff.
        now exists (l, o). }
    intros x y (ms & Mx & Nx & Hms)%G (ns & My & Ny & Hns)%G M%matching.
    unfold class_in. rewrite Nx, Ny, (number_matched t _ (rename (class_in v) ns)); [easy|].
    rewrite Mx, My in M. apply (matched_transfer _ _ _ _ _ _ _ M Hms Hns), Hv.
  Qed.

  Lemma classes_respect depth v : classes_at depth = Ok v -> respects v.
  Proof.
    intros H. apply (try_fold_ok respects _ _ _ _ H); [easy|]. eauto using refine_respects.
  Qed.
End Inc.
