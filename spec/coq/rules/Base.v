(** Rule *Base*, with *Define* and *Substitute* (spec/base.md). *)

From Twinstack Require Export Faithful Rounds Classes.
Local Open Scope N_scope.

Record base := Base {
  base_table : term_table;
  (** An arity and a body. *)
  definitions : list (N * N);
  pairs : list (N * N);
  (** An equation and its bindings. *)
  derivations : list (N * N * list (N * N))
}.

Notation equation := (term * term)%type.

Definition guarded (d : N) (body : term) : bool :=
  match body with
  | Var _ => false
  | App (Defined earlier) _ => earlier <? d
  | App _ _ => true
  end.

(** Rule *Define*. *)
Definition define (g : grammar) (definition : N * (N * N)) : result equation :=
  let '(d, (arity, id)) := definition in
  do body <- entry (listed g) id;
  require guarded d body else Unguarded;
  require span body <=? arity else UnboundVariable;
  require arity <=? longest_word else PastLimit;
  Ok (App (Defined d) (map Var (range arity)), body).

Definition listed_derivation (g : grammar) (step : N * N * list (N * N)) :=
  do e <- listed_pair g (fst step);
  do bindings <- try_map (listed_pair g) (snd step);
  Ok (e, bindings).

(** Rule *Substitute*. *)
Definition derive (c : classes term) (step : equation * list equation) : result (classes term) :=
  let (e, bindings) := step in
  require joined c e else NotEqual;
  require negb (is_variable (snd e)) else Unguarded;
  do l <- substitute (map fst bindings) (fst e);
  do r <- substitute (map snd bindings) (snd e);
  Ok (unite c (l, r)).

Definition defend (g : grammar) (c : classes term) (e : equation) : result unit :=
  do ms <- moves_of g (fst e); do ns <- moves_of g (snd e);
  defender_survives (class_of c) ms ns.

Definition check_base (a : automaton) (question : spelling * spelling) (b : base) : result unit :=
  do g <- check_table a question (base_table b) (map fst (definitions b));
  do assumed <- try_map (listed_pair g) (pairs b);
  do defined <- try_map (define g) (numbered (definitions b));
  do steps <- try_map (listed_derivation g) (derivations b);
  do c <- try_fold derive steps (generated (assumed ++ defined));
  require forallb (fun step => forallb (joined c) (snd step)) steps else NotEqual;
  do _ <- for_all (defend g c) assumed;
  require joined c (asked g) else NotConcluded; Ok tt.

Section Definitions.
  Context (a : automaton) (g : grammar) (l : list (N * N)).

  Definition body_of (d : N) : option term :=
    match item l d with Some (_, id) => get (entries (listed g)) id | None => None end.

  Fixpoint unfolded (fuel : nat) (d : N) : list (move term) :=
    match fuel, body_of d with
    | S fuel, Some body =>
        if guarded d body then term_moves (bodies_of a g (unfolded fuel)) body else []
    | _, _ => []
    end.

  (** A root is an earlier definition, so [d + 1] unfoldings are enough. *)
  Definition defined_moves (d : N) : list (move term) := unfolded (S (N.to_nat d)) d.

  Lemma enough_fuel m : forall n d, (N.to_nat d < m)%nat -> (N.to_nat d < n)%nat ->
    unfolded m d = unfolded n d.
  Proof.
    induction m as [|m IH]; intros [|n] d Hm Hn; try lia. cbn.
    destruct (body_of d) as [[|[| |e|] ts]|]; try reflexivity. cbn.
    destruct (N.ltb_spec e d); [|reflexivity]. f_equal. apply IH; lia.
  Qed.

  Lemma define_sound definition e v :
    In definition (numbered l) -> define g definition = Ok e ->
    similar (term_moves (bodies_of a g defined_moves)) (subst v (fst e)) (subst v (snd e)).
  Proof.
    destruct definition as [d [arity id]]. intros Hd%in_numbered H. unfold define in H.
    step H as body B. test H as G. test H as Span. test H as E. injection H as <-.
    apply N.leb_le in Span. apply same_moves. cbn [fst snd subst term_moves bodies_of].
    assert (defined_moves d = term_moves (bodies_of a g defined_moves) body) as ->.
    { unfold defined_moves at 1. cbn. unfold body_of. rewrite Hd, B, G.
      destruct body as [|[| |e|] ts]; try reflexivity. apply N.ltb_lt in G.
      cbn [term_moves bodies_of]. f_equal. apply enough_fuel; lia. }
    rewrite <- uniformity by now destruct body. f_equal. apply subst_ext. intros i Hi.
    unfold value. rewrite !item_map, item_range. destruct (N.ltb_spec i arity); [easy|lia].
  Qed.
End Definitions.

Section HoldsAt.
  Context (bodies : label -> list (move term)).

  Definition holds_at (n : nat) (s t : term) : Prop :=
    forall v, approx (term_moves bodies) n (subst v s) (subst v t).

  #[export] Instance holds_at_equivalence n : Equivalence (holds_at n).
  Proof.
    split; red; unfold holds_at; intros; [reflexivity|now symmetry|]. etransitivity; eauto.
  Qed.

  (** The bindings lie below a head, so they need to hold one round less. *)
  Lemma derive_sound n c step c' :
    derive c step = Ok c' -> (forall e, In e (snd step) -> holds_at n (fst e) (snd e)) ->
    within (holds_at (S n)) c -> within (holds_at (S n)) c'.
  Proof.
    destruct step as [[l r] bindings]. unfold derive. cbn [fst snd]. intros H Hbindings W.
    test H as J. test H as G. step H as l' L. step H as r' R. injection H as <-.
    apply substitute_ok in L as ->, R as ->. apply negb_true_iff in G.
    apply (unite_within _ _ _ W). intros v. cbn [fst snd]. rewrite !subst_subst.
    etransitivity; [apply (joined_within _ _ _ W J)|]. cbn [snd].
    replace (S n) with (if is_variable r then n else S n) by now rewrite G.
    apply congruence. intros i. unfold value. rewrite !item_map.
    destruct (item bindings i) eqn:E; [|reflexivity]. eapply Hbindings, item_in, E.
  Qed.
End HoldsAt.

Theorem base_sound a question b : check_base a question b = Ok tt -> holds a question.
Proof.
  unfold check_base. intros H. step H as g Table. step H as assumed E. step H as defined Defs.
  step H as steps E'. step H as c Derive. test H as Bindings. test H as Defend. test H as Concluded.
  set (bodies := bodies_of a g (defined_moves a g (definitions b))).
  enough (forall n, within (holds_at bodies n) c) as W.
  { edestruct (faithfulness _ _ _ _ _ (defined_moves a g (definitions b)) Table) as [v ->].
    intros n. apply (joined_within _ _ _ (W n) Concluded). }
  induction n as [|n IH]; [easy|]. apply (try_fold_ok _ _ _ _ _ Derive).
  - apply (generated_within _). intros e [He|He]%in_app_or v.
    + apply (for_all_ok _ _ _ Defend) in He. unfold defend in He. step He as ms M. step He as ns M'.
      cbn [approx]. unfold bodies at 2 3.
      rewrite (moves_of_instance _ _ _ _ _ _ M), (moves_of_instance _ _ _ _ _ _ M').
      apply (defender_sound _ _ _ _ _ He). intros x y Hxy. apply (same_class _ _ _ _ IH Hxy).
    + apply (try_map_from _ _ _ _ Defs) in He as (d & Hd & He).
      apply (define_sound _ _ _ _ _ _ Hd He).
  - intros c1 step c2 Hstep D. apply (derive_sound _ _ _ _ _ D). intros e He.
    apply (joined_within _ _ _ IH). rewrite forallb_forall in Bindings.
    specialize (Bindings _ Hstep). rewrite forallb_forall in Bindings. auto.
Qed.
