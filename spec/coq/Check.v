(** The checker that twinstack-verify runs, and its theorem. *)

From Twinstack Require Export Partition Base Colouring Strategy RayStrategy FiniteStrategy Fold Powers.

Inductive proof :=
| ByPartition (p : partition_hints)
| ByBase (b : base)
| ByColouring (c : colouring)
| ByStrategy (s : strategy)
| ByRayStrategy (s : ray_strategy)
| ByFiniteStrategy (rounds : list state_round).

(** The model is folded, if there is a settling, and then abbreviated. The proof is about the result. *)
Record evidence := Evidence {
  folding : option settling;
  abbreviating : option abbreviations;
  proving : proof
}.

Definition check_proof (p : problem) (e : proof) : result verdict :=
  let (a, question) := (system p, sides p) in
  match e with
  | ByBase b => do _ <- check_base a question b; Ok Bisimilar
  | ByStrategy s => do _ <- check_strategy a question s; Ok NotBisimilar
  | ByPartition blocks =>
      require negb (has_pops p) else SilentPop;
      do _ <- check_partition a question blocks; Ok Bisimilar
  | ByColouring c =>
      require negb (has_pops p) else SilentPop;
      do _ <- check_colouring a question c; Ok Bisimilar
  | ByRayStrategy s =>
      require negb (has_pops p) else SilentPop;
      do _ <- check_ray_strategy a question s; Ok NotBisimilar
  | ByFiniteStrategy rounds =>
      require negb (has_pops p) else SilentPop;
      do _ <- check_finite_strategy a question rounds; Ok NotBisimilar
  end.

Definition rule_well_formed (m : model) (a : automaton) (r : rule) : bool :=
  sums_to_one (targets r) &&
  (negb (is_silent m (shows r)) || Nat.eqb (length (rules_at a (source r) (top r))) 1).

Definition check (m : model) (question : spelling * spelling) (e : evidence) : result verdict :=
  let a := automaton_of m in
  require forallb (rule_well_formed m a) (rules m) else IllFormed;
  do folded <- match folding e, silent m with
               | Some s, _ => fold_model m a question s
               | None, [] => Ok (problem_of m a question)
               | None, _ => Fail Unsettled
               end;
  do p <- match abbreviating e with Some ab => abbreviate folded ab | None => Ok folded end;
  check_proof p (proving e).

Lemma check_proof_sound p e v :
  check_proof p e = Ok v -> pops_declared p ->
  match v with Bisimilar => is_true_of p | NotBisimilar => ~ is_true_of p end.
Proof.
  unfold is_true_of, pops_declared. intros H Hpops. destruct e; cbn [check_proof] in H;
    try (test H as Pops; apply negb_true_iff in Pops); test H as E; injection H as <-;
    eauto using partition_sound, base_sound, colouring_sound, strategy_sound, ray_strategy_sound,
      finite_strategy_sound.
Qed.

Lemma rules_well_formed m :
  forallb (rule_well_formed m (automaton_of m)) (rules m) = true -> well_formed m.
Proof.
  rewrite forallb_forall. intros All r [T%sums_to_one_total Alone]%All%andb_prop. split.
  - rewrite <- T. clear. unfold total.
    induction (targets r) as [|[w c] d IH]; cbn; [|rewrite IH]; ring.
  - intros S. rewrite S, rules_at_model, map_length in Alone. now apply Nat.eqb_eq.
Qed.

Theorem check_sound : sound check.
Proof.
  intros m question e v H. unfold check in H. test H as Hm. apply rules_well_formed in Hm.
  split; [exact Hm|]. step H as folded F. step H as p A.
  assert (heads_declared folded /\ pops_declared folded /\ (alike m question <-> is_true_of folded))
    as (Heads & Pops & Same).
  { unfold alike. destruct (folding e) as [s|], (silent m) eqn:E; try discriminate F.
    - rewrite <- (nothing_silent m) by assumption. now apply (fold_sound m _ s).
    - now apply (fold_sound m _ s).
    - injection F as <-. split; [apply problem_of_heads|]. split; [easy|]. symmetry.
      apply holds_model. }
  assert (pops_declared p /\ (is_true_of folded <-> is_true_of p)) as [Pops' Same'].
  { destruct (abbreviating e) as [ab|]; [now apply (abbreviate_sound _ ab)|now injection A as <-]. }
  apply check_proof_sound in H; [|exact Pops']. destruct v; tauto.
Qed.
