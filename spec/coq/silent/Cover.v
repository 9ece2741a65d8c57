(** Taking states *past* a stack: every head that it can uncover is listed (spec/silent.md). *)

From Twinstack Require Export Table.
Local Open Scope N_scope.

Definition all_among (l among : list state) : bool := forallb (has (set_of among)) l.

Lemma all_among_in l among p : all_among l among = true -> In p l -> In p among.
Proof. unfold all_among. rewrite forallb_forall. intros H Hp. now apply has_set_of, H. Qed.

Definition longest_exact_power := 64.

Section Cover.
  (** The exits of a head, unless it has a rule and is not listed. *)
  Context (exits_at : state -> symbol -> option (list state)).

  Definition past (states : list state) (X : symbol) : result (list state) :=
    do exits <- try_map (fun p => or_fail UnlistedHead (exits_at p X)) states;
    Ok (distinct (concat exits)).

  Definition past_word (states : list state) (word : list symbol) := try_fold past word states.

  (** From the states found so far, and the latest of them. *)
  Definition widen (X : symbol) (s : list state * list state) :=
    do next <- past (snd s) X;
    let known := set_of (fst s) in
    let fresh := filter (fun q => negb (has known q)) next in
    Ok (fresh ++ fst s, fresh).

  Definition past_power (states : list state) (power : symbol * N) : result (list state) :=
    let (X, n) := power in
    if n <=? longest_exact_power then past_word states (repeat X (N.to_nat n))
    else do once <- past states X;
         do (often, _) <- iterate (fun s => same (snd s) []) (widen X) (once, once);
         do again <- past often X;
         require all_among (once ++ again) often else Unproved; Ok often.

  Fixpoint covered (p : state) (stack : list symbol) : Prop :=
    match stack with
    | [] => True
    | X :: below => exists exits, exits_at p X = Some exits /\ forall q, In q exits ->
      covered q below
    end.

  Definition all_covered (states : list state) (stack : list symbol) : Prop :=
    forall p, In p states -> covered p stack.

  Lemma past_ok states X after below :
    past states X = Ok after -> all_covered after below -> all_covered states (X :: below).
  Proof.
    unfold past. intros H C p Hp. step H as all E. injection H as <-.
    apply (try_map_to _ _ _ _ E) in Hp as (exits & Hin & F%or_fail_ok). exists exits.
    split; [exact F|].
    intros q Hq. apply C, in_distinct, in_concat. eauto.
  Qed.

  Lemma past_word_ok word : forall states after below,
    past_word states word = Ok after -> all_covered after below ->
      all_covered states (word ++ below).
  Proof.
    unfold past_word. induction word as [|X word IH]; cbn; intros states after below H;
      [now injection H as <-|].
    step H as next E. eauto using past_ok.
  Qed.

  Lemma past_power_ok states X n after below :
    past_power states (X, n) = Ok after -> all_covered after below ->
    all_covered states (repeat X (N.to_nat n) ++ below).
  Proof.
    unfold past_power, longest_exact_power. destruct (N.leb_spec n 64); [apply past_word_ok|].
    intros P C.
    step P as once Once. step P as [often fresh] E. step P as again Again. test P as Among.
    injection P as <-.
    assert (forall k, all_covered often (repeat X k ++ below)) as Any.
    { induction k as [|k IH]; [exact C|]. apply (past_ok _ _ _ _ Again). intros q Hq.
      apply IH, (all_among_in _ _ _ Among). auto with datatypes. }
    destruct (N.to_nat n) eqn:?; [lia|]. apply (past_ok _ _ _ _ Once). intros q Hq.
    apply Any, (all_among_in _ _ _ Among). auto with datatypes.
  Qed.

  Definition cover_side (s : spelling) := try_fold past_power (snd s) [fst s].

  Lemma cover_side_ok s after : cover_side s = Ok after -> covered (fst s) (snd (expand s)).
  Proof.
    unfold cover_side. cbn [expand snd]. intros H.
    enough (all_covered [fst s] (flat_map (fun '(X, n) => repeat X (N.to_nat n)) (snd s))) by auto
      with datatypes.
    revert H. generalize [fst s]. induction (snd s) as [|[X n] powers IH]; [easy|].
    cbn [try_fold flat_map]. intros states H. step H as next E. eauto using past_power_ok.
  Qed.
End Cover.
