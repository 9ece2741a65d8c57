(** Rule *Strategy*, with its lemmas and four kinds of step (spec/strategy.md). *)

From Twinstack Require Export Faithful Rounds Split.
Local Open Scope N_scope.

Inductive refutation :=
| Round (p : N * N) (a : attack)
| Apply (lemma : N) (arguments : list N)
| Distance (p : N * N) (table : N)
| Split (table short long short_tail long_tail : N).

Record strategy := Strategy {
  strategy_table : term_table;
  distance_tables : list distance_table;
  (** Leaves and steps. *)
  lemmas : list (list (N * N) * list refutation)
}.

Notation term_pair := (term * term)%type.
Notation pair_set := (table term_pair unit).

Definition has_either (known : pair_set) (s t : term) : bool :=
  has known (s, t) || has known (t, s).

Definition substitute_pair (values : list term) (p : term_pair) : result term_pair :=
  do s <- substitute values (fst p); do t <- substitute values (snd p); Ok (s, t).

Record progress := {
  (** The pairs of the steps of lemmas with no leaves. *)
  outright : pair_set;
  (** The leaves and the conclusion of each lemma. *)
  proved : array (list term_pair * term_pair)
}.

Section Check.
  Context (g : grammar) (tables : array distances).

  Definition refute (earlier : array (list term_pair * term_pair)) (known : pair_set)
      (step : refutation) : result term_pair :=
    match step with
    | Round ids attack =>
        do p <- listed_pair g ids;
        do ms <- moves_of g (fst p); do ns <- moves_of g (snd p);
        do _ <- attacker_advances (has_either known) ms ns attack; Ok p
    | Apply id arguments =>
        do lemma <- entry earlier id;
        do values <- try_map (entry (listed g)) arguments;
        do leaves <- try_map (substitute_pair values) (fst lemma);
        require forallb (fun p => has_either known (fst p) (snd p)) leaves else NotApart;
        substitute_pair values (snd lemma)
    | Distance ids table =>
        do p <- listed_pair g ids; do d <- entry tables table;
        do m <- closed_distance d (fst p); do n <- closed_distance d (snd p);
        require negb (same m n) else SameDistance; Ok p
    | Split table short long short_tail long_tail =>
        do d <- entry tables table;
        do words <- listed_pair g (short, long); do tails <- listed_pair g (short_tail, long_tail);
        split g d (has_either known) (fst words) (snd words) (fst tails) (snd tails)
    end.

  (** Rule *Lemma*. *)
  Definition check_lemma (s : progress) (lemma : list (N * N) * list refutation) :
    result progress :=
    do leaves <- try_map (listed_pair g) (fst lemma);
    let assumed := fold_right (fun p known => set known p tt) (outright s) leaves in
    do (known, last) <-
      try_fold (fun '(known, _) step => do p <- refute (proved s) known step;
        Ok (set known p tt, Some p))
               (snd lemma) (assumed, None);
    do conclusion <- or_fail EmptyLemma last;
    Ok {| outright := match leaves with [] => known | _ => outright s end;
          proved := push (proved s) (leaves, conclusion) |}.
End Check.

Definition check_strategy (a : automaton) (question : spelling * spelling) (s : strategy) :=
  do g <- check_table a question (strategy_table s) [];
  do tables <- try_map (check_distances g (strategy_table s)) (distance_tables s);
  do final <- try_fold (check_lemma g (array_of tables)) (lemmas s)
                       {| outright := empty; proved := no_entries |};
  require has_either (outright final) (fst (asked g)) (snd (asked g)) else NotConcluded; Ok tt.

Section Proof.
  Context (a : automaton) (g : grammar) (tables : array distances).
  Let no_definitions (_ : N) : list (move term) := [].
  Let bodies := bodies_of a g no_definitions.

  Hypothesis tables_solve : forall i d, get (entries tables) i = Some d ->
    exists wanted claims, d = distances_of wanted claims /\ solves wanted claims bodies.

  Definition apart_under (v : N -> term) (p : term_pair) : Prop :=
    ~ similar (term_moves bodies) (subst v (fst p)) (subst v (snd p)).

  Definition all_apart v (known : pair_set) : Prop :=
    forall p, has known p = true -> apart_under v p.

  Definition lemmas_hold (earlier : array (list term_pair * term_pair)) : Prop :=
    forall i lemma v, get (entries earlier) i = Some lemma ->
      (forall leaf, In leaf (fst lemma) -> apart_under v leaf) -> apart_under v (snd lemma).

  Lemma either_apart v known s t :
    all_apart v known -> has_either known s t = true -> apart_under v (s, t).
  Proof. intros K [H%K|H%K]%orb_prop; [exact H|]. intros E. apply H. now symmetry. Qed.

  Lemma set_apart v known p : all_apart v known -> apart_under v p -> all_apart v (set known p tt).
  Proof.
    intros K Hp q. unfold has. rewrite get_set. destruct (equal q p) as [->|]; [easy|apply K].
  Qed.

  Lemma substitute_apart v values p q :
    substitute_pair values p = Ok q ->
    apart_under v q <-> apart_under (fun i => subst v (value values i)) p.
  Proof.
    unfold substitute_pair, apart_under. intros H. step H as s Hs. step H as t Ht.
    injection H as <-.
    apply substitute_ok in Hs as ->, Ht as ->. cbn [fst snd]. now rewrite !subst_subst.
  Qed.

  Lemma refute_sound v earlier known step p :
    refute g tables earlier known step = Ok p -> lemmas_hold earlier -> all_apart v known ->
    apart_under v p.
  Proof.
    intros H Hearlier K. destruct step; cbn [refute] in H.
    - step H as q E. step H as ms M. step H as ns M'. test H as A. injection H as <-.
      apply (attacker_sound _ _ (subst v) (fun s t => either_apart v known s t K) _ _ _ _ _ A);
        now apply moves_of_instance.
    - step H as l L. step H as values E. step H as leaves Hleaves. test H as Known.
      apply (substitute_apart _ _ _ _ H), (Hearlier _ _ _ L).
      intros leaf (q & Hq & Sub)%(try_map_to _ _ _ _ Hleaves). apply (substitute_apart _ _ _ _ Sub).
      rewrite forallb_forall in Known. exact (either_apart _ _ _ _ K (Known q Hq)).
    - step H as q E. step H as d T. step H as m Hm. step H as n Hn. test H as Differ.
      injection H as <-.
      apply tables_solve in T as (wanted & claims & -> & Solves).
      apply closed_distance_ok in Hm as [Hs <-], Hn as [Ht <-].
      unfold apart_under. rewrite !(over_closed claims) by assumption.
      intros Same%(similar_same_distance _ _ _ Solves _ _ Hs Ht)%same_eq.
      now rewrite Same in Differ.
    - step H as d T. step H as words E. step H as tails E'.
      apply tables_solve in T as (wanted & claims & -> & Solves).
      apply (split_sound _ _ _ _ _ Solves) in H as (Hs & Ht & H).
      + unfold apart_under. now rewrite !(over_closed claims).
      + intros s t Hs Ht A%(either_apart _ _ _ _ K). unfold apart_under in A.
        now rewrite !(over_closed claims) in A.
  Qed.

  Definition progress_holds (s : progress) : Prop :=
    (forall v, all_apart v (outright s)) /\ lemmas_hold (proved s).

  Lemma lemma_sound s lemma s' :
    check_lemma g tables s lemma = Ok s' -> progress_holds s -> progress_holds s'.
  Proof.
    unfold check_lemma. intros H [Hout Hproved]. step H as leaves E. step H as [known last] Steps.
    step H as conclusion Hlast. injection H as <-.
    assert (forall v, (forall leaf, In leaf leaves -> apart_under v leaf) ->
              all_apart v known /\ forall p, last = Some p -> apart_under v p) as G.
    { intros v Hleaves.
      apply (try_fold_ok (fun '(known, last) =>
               all_apart v known /\ forall p, last = Some p -> apart_under v p) _ _ _ _ Steps).
      - split; [|easy]. clear E Steps. induction leaves; cbn in *; auto using set_apart.
      - intros [k l] step ? _ H [K _]. step H as p R. injection H as <-.
        apply (refute_sound v) in R; auto. split; [now apply set_apart|congruence]. }
    split; cbn [outright proved].
    - destruct leaves; [|exact Hout]. intros v. now apply G.
    - intros i l v [->|L]%entry_push; [|eauto]. intros Hleaves. now apply (G v Hleaves).
  Qed.
End Proof.

Theorem strategy_sound a question s : check_strategy a question s = Ok tt -> ~ holds a question.
Proof.
  unfold check_strategy. intros H. step H as g Table. step H as tables T. step H as final Lemmas.
  test H as Concluded. destruct (faithfulness _ _ _ _ _ (fun _ => []) Table) as [v ->].
  apply (either_apart a g v _ _ _) in Concluded; [exact Concluded|].
  apply (try_fold_ok (progress_holds a g) _ _ _ _ Lemmas); [now split|].
  intros s1 lemma s2 _. apply lemma_sound.
  intros i d (dt & _ & Hd)%entry_in%(try_map_from _ _ _ _ T).
  apply (distances_sound _ _ _ _ _ _ Hd).
Qed.
