(** Soundness of rule *Distance table*: the profile of a term is its distance (spec/strategy.md). *)

From Twinstack Require Export Distance.
Local Open Scope N_scope.

Lemma at_most_only e e' n : at_most (only e e') n <-> e = e'.
Proof. unfold only. destruct (equal e e'); cbn; intuition lia. Qed.

Section Lemmas.
  Context (wanted : option action) (claims : array (option N * list (option N))).
  Notation length_to := (length_to wanted claims).

  (** The length of a path that stops at an end [e'], and goes on from there. *)
  Definition beyond (v : N -> term) (e' e : path_end) : option N :=
    match e' with None => only e None | Some i => length_to e (v i) end.

  Definition joins (first : path_end -> option N) (v : N -> term) (e : path_end) (n : N) : Prop :=
    exists e' j k, at_most (first e') j /\ at_most (beyond v e' e) k /\ j + k <= n.

  Lemma length_dead e : length_to e dead_term = dead_length wanted e.
  Proof. cbn. unfold dead_length, only. destruct wanted, e; reflexivity. Qed.

  Lemma at_most_through e exits : forall ts n,
    at_most (through (dead_length wanted e) exits (map (length_to e) ts)) n <->
    exists i exit, item exits i = Some exit /\ at_most (sum exit (length_to e (value ts i))) n.
  Proof.
    induction exits as [|exit exits IH]; intros ts n; cbn [through];
      [now split; [|intros (?&?&?&?)]|].
    assert (hd (dead_length wanted e) (map (length_to e) ts) = length_to e (value ts 0)) as ->
      by (destruct ts; [symmetry; apply length_dead|reflexivity]).
    replace (tl (map _ ts)) with (map (length_to e) (tl ts)) by now destruct ts.
    assert (forall i, 0 < i -> value ts i = value (tl ts) (N.pred i)) as Later.
    { intros i L%N.ltb_lt. unfold value. destruct ts; cbn; now rewrite ?L. }
    rewrite at_most_least, IH. cbn [item]. split.
    - intros [H|(i & x & H)]; [now exists 0, exit|]. exists (N.succ i), x.
      rewrite (proj2 (N.ltb_lt _ _)), Later, N.pred_succ by lia. exact H.
    - intros (i & x & E & H). destruct (N.ltb_spec 0 i).
      + right. exists (N.pred i), x. now rewrite <- Later.
      + left. replace 0 with i by lia. congruence.
  Qed.

  Lemma length_app e f ts n :
    at_most (length_to e (App f ts)) n <-> joins (claimed wanted claims f) (value ts) e n.
  Proof.
    change (length_to e (App f ts)) with (let (inside, exits) := claim wanted claims f in
      least (sum inside (only e None))
          (through (dead_length wanted e) exits (map (length_to e) ts))).
    unfold joins, claimed. destruct (claim wanted claims f) as [inside exits].
    rewrite at_most_least, at_most_through. cbn [fst snd]. split.
    - intros [H%at_most_sum|(i & x & E & H%at_most_sum)]; [now exists None|].
      exists (Some i). now rewrite E.
    - intros [[i|] H]; [right|left; now apply at_most_sum].
      destruct (item exits i) as [x|] eqn:E; [|now destruct H as (?&?&?&?)].
      exists i, x. now rewrite at_most_sum.
  Qed.

  Lemma joins_only e' v e n : joins (fun x => only x e') v e n <-> at_most (beyond v e' e) n.
  Proof.
    split.
    - intros (x & j & k & ->%at_most_only & H & L). apply (at_most_more _ _ _ H). lia.
    - intros H. exists e', 0, n. now rewrite at_most_only.
  Qed.

  (** The profile of [t[v]] follows from those of [t] and of [v]. *)
  Lemma length_subst v e t : forall n,
    at_most (length_to e (subst v t)) n <-> joins (fun e' => length_to e' t) v e n.
  Proof.
    induction t as [i|f ts IH] using term_induction; intros n;
      [symmetry; apply (joins_only (Some i))|].
    assert (forall x k, at_most (beyond (value (map (subst v) ts)) x e) k <->
                        joins (beyond (value ts) x) v e k) as Below.
    { intros [i|] k; [|symmetry; apply (joins_only None v)]. unfold beyond at 1 2.
      rewrite value_subst.
      unfold value. destruct (item ts i) eqn:E; [eapply IH, item_in, E|].
      unfold joins. setoid_rewrite length_dead. unfold dead_length.
      destruct wanted; [now split; [|intros (?&?&?&?&?)]|]. symmetry. apply (joins_only None v). }
    cbn [subst]. rewrite length_app. split.
    - intros (x & j & k & Hj & (y & j' & k' & Hj' & Hk' & L')%Below & L).
      exists y, (j + j'), k'. repeat split; [|assumption|lia]. apply length_app.
      now exists x, j, j'.
    - intros (y & j & k & (x & j' & k' & Hj' & Hk' & L')%length_app & Hk & L).
      exists x, j', (k' + k). repeat split; [assumption| |lia]. apply Below. now exists y, k', k.
  Qed.

  (** [over k t]: the table covers every label of [t], whose variables are below [k]. *)
  Inductive over (k : N) : term -> Prop :=
  | over_var i : i < k -> over k (Var i)
  | over_app f ts : tabled claims f = true -> (forall t, In t ts -> over k t) -> over k (App f ts).

  Lemma over_intro k t : all_tabled claims t = true -> span t <= k -> over k t.
  Proof.
    induction t as [i|f ts IH] using term_induction; intros T L; [constructor; cbn in L; lia|].
    apply andb_prop in T as [F T]. rewrite forallb_forall in T. constructor; [exact F|].
    intros t Ht. apply (IH t Ht); [now apply T, in_map|]. pose proof (span_argument f ts t Ht). lia.
  Qed.

  Lemma over_value k ts i : (forall t, In t ts -> over k t) -> over k (value ts i).
  Proof. unfold value. destruct (item ts i) eqn:E; [eauto using item_in|now constructor]. Qed.

  Lemma over_instance j k ts t :
    over j t -> (forall t, In t ts -> over k t) -> over k (subst (value ts) t).
  Proof.
    intros H Hts. induction H as [|f us F _ IH]; [now apply over_value|].
    constructor; [exact F|]. intros ? (u & <- & Hu)%in_map_iff. auto.
  Qed.

  Lemma over_closed v t : over 0 t -> subst v t = t.
  Proof. induction 1 as [|f ts _ _ IH]; [lia|]. cbn. now rewrite (map_ext_in _ _ _ IH), map_id. Qed.

  Lemma over_reached k i t : over k t -> forall n, at_most (length_to (Some i) t) n -> i < k.
  Proof.
    induction 1 as [j|f ts _ _ IH]; intros n; [now intros [= ->]%at_most_only|].
    intros ([j|] & _ & m & _ & H & _)%length_app; [|now apply at_most_only in H].
    unfold beyond, value in H. destruct (item ts j) eqn:E; [eauto using item_in|].
    rewrite length_dead in H. unfold dead_length in H. now destruct wanted.
  Qed.

  Lemma in_goal_rename {S T} (h : S -> T) ms : in_goal wanted (rename h ms) = in_goal wanted ms.
  Proof.
    unfold in_goal. destruct wanted; [|now destruct ms].
    induction ms; cbn; [|rewrite <- IHms]; easy.
  Qed.

  Lemma in_goal_matched {S} (R : S -> S -> Prop) ms ns :
    matched R ms ns -> in_goal wanted ms = in_goal wanted ns.
  Proof.
    assert (forall ms ns, answered R ms ns -> forall a,
              existsb (fun m => same (fst m) a) ms = true ->
                existsb (fun m => same (fst m) a) ns = true) as G.
    { clear. intros ms ns A a ([b d] & Hd & E)%existsb_exists. apply not_false_is_true.
      intros F%not_true_iff_false. obtain (A b d Hd) as e [He _]. apply F, existsb_exists. eauto. }
    intros [A B]. unfold in_goal. destruct wanted; [apply eq_true_iff_eq; split; now apply G|].
    destruct ms as [|[a d] ms], ns as [|[b e] ns]; try reflexivity; exfalso;
      [apply (B b e)|apply (A a d)]; cbn; tauto.
  Qed.

  (** What a checked table says of a system of terms. *)
  Definition solves (bodies : label -> list (move term)) : Prop :=
    forall f, tabled claims f = true ->
      (forall body, In body (outcomes (bodies f)) -> exists k, over k body) /\
      forall e n, at_most (claimed wanted claims f e) n <->
        if in_goal wanted (bodies f) then e = None
        else exists body k, In body (outcomes (bodies f)) /\ at_most (length_to e body) k /\ k < n.

  Context (bodies : label -> list (move term)) (Hsolves : solves bodies).
  Notation next t := (outcomes (term_moves bodies t)).

  Lemma over_next k t t' : over k t -> In t' (next t) -> over k t'.
  Proof.
    destruct 1 as [|f ts F Hts]; [easy|]. cbn [term_moves]. rewrite outcomes_rename.
    intros (body & <- & [j Hj]%(Hsolves f F))%in_map_iff. eauto using over_instance.
  Qed.

  (** The equation of shortest paths holds of every term, as it does of every head. *)
  Lemma length_step j t e n :
    over j t -> is_variable t = false ->
    at_most (length_to e t) n <->
      if in_goal wanted (term_moves bodies t) then e = None
      else exists t' k, In t' (next t) /\ at_most (length_to e t') k /\ k < n.
  Proof.
    destruct 1 as [|f ts F _]; [easy|]. intros _. destruct (Hsolves f F) as [_ Eq].
    cbn [term_moves]. rewrite length_app, in_goal_rename, outcomes_rename.
    destruct (in_goal wanted (bodies f)); split.
    - intros (x & a & b & ->%Eq & H%at_most_only & _). exact H.
    - intros ->. exists None, 0, n. rewrite Eq. cbn. repeat split; lia.
    - intros (x & a & b & (body & k & Hbody & Hk & L)%Eq & Hb & L').
      exists (subst (value ts) body), (k + b). repeat split; [now apply in_map| |lia].
      apply length_subst. now exists x, k, b.
    - intros (? & k & (body & <- & Hbody)%in_map_iff & (x & a & b & Ha & Hb & L)%length_subst & L').
      exists x, (a + 1), b. repeat split; [|assumption|lia]. apply Eq. exists body, a.
      repeat split; auto; lia.
  Qed.

  Theorem similar_same_distance s t :
    over 0 s -> over 0 t -> similar (term_moves bodies) s t -> length_to None s = length_to None t.
  Proof.
    apply (same_distance _ (fun t => t) (over 0) (fun t => in_goal wanted (term_moves bodies t))).
    - intros x y _ _ H. apply (in_goal_matched _ _ _ (H 1%nat)).
    - intros x Hx. exists (term_moves bodies x). rewrite rename_id.
      split; [easy|]. split; [eauto using over_next|]. intros n.
      rewrite (length_step 0 x) by (assumption || (destruct Hx; [lia|easy])).
      now destruct (in_goal _ _).
  Qed.
End Lemmas.

Lemma at_most_least_of {A} (length : A -> option N) l n :
  at_most (sum (Some 1) (fold_right (fun x => least (length x)) None l)) n <->
  exists x k, In x l /\ at_most (length x) k /\ k < n.
Proof.
  assert (forall k, at_most (fold_right (fun x => least (length x)) None l) k <->
                    exists x, In x l /\ at_most (length x) k) as G.
  { intros k. induction l; cbn; [firstorder|]. rewrite at_most_least, IHl.
    firstorder (subst; auto). }
  rewrite at_most_sum. split.
  - intros (j & k & Hj & (x & ? & ?)%G & L). exists x, k. cbn in Hj. repeat split; auto; lia.
  - intros (x & k & ? & ? & L). exists 1, k. rewrite G. repeat split; [easy|eauto|lia].
Qed.

Theorem distances_sound a g defined t dt d :
  check_distances g t dt = Ok d ->
  exists wanted claims, d = distances_of wanted claims /\
    solves wanted claims (bodies_of a g defined).
Proof.
  unfold check_distances. intros H. test H as E. test H as All. injection H as <-.
  do 2 eexists. split; [reflexivity|]. intros [|h| |] F; try discriminate F.
  - split; [easy|]. intros e n. cbn. unfold dead_length.
    destruct (goal dt), e; cbn; (split; [|try intros (?&?&?&?)]); easy || lia.
  - cbn in F. unfold has in F. rewrite get_array in F.
    assert (h < size (head_distances dt)) as Hh.
    { apply N.lt_nge. rewrite <- item_size. now destruct (item _ h). }
    apply in_range, (for_all_ok _ _ _ All) in Hh. unfold confirm_head in Hh.
    step Hh as ms M. test Hh as Over. test Hh as Goal. test Hh as Exits.
    cbn [bodies_of]. unfold get_or. rewrite M. rewrite forallb_forall in Over, Exits.
    set (claims := array_of _) in *. set (arity := size (snd (claim _ _ _))) in *.
    assert (forall body, In body (outcomes ms) -> over claims arity body) as Hover.
    { intros body [C L%N.leb_le]%Over%andb_prop. now apply over_intro. }
    split; [eauto|]. intros e n.
    assert (confirm_end (goal dt) claims h ms e (length_to (goal dt) claims e) = true \/
            exists i, e = Some i /\ arity <= i) as [->%same_eq|(i & -> & L)].
    { destruct e as [i|]; [|now left]. destruct (N.lt_ge_cases i arity); eauto using in_range. }
    + destruct (in_goal _ ms); [apply at_most_only|apply at_most_least_of].
    + unfold claimed. rewrite (proj2 (item_size _ _) L). destruct (in_goal _ ms); [easy|].
      split; [easy|]. intros (body & k & Hb%Hover & Hk & _).
      apply (over_reached _ _ _ _ _ Hb) in Hk. lia.
Qed.
