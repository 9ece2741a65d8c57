(** The checker that twinstack-verify runs, and its theorem. *)

From Twinstack Require Export Partition Base Colouring Strategy RayStrategy Fold.

Inductive proof :=
| ByPartition (p : partition_hints)
| ByBase (b : base)
| ByColouring (c : colouring)
| ByStrategy (s : strategy)
| ByRayStrategy (s : ray_strategy).

(** With a settling, the proof is about the folded model. *)
Definition evidence := (option settling * proof)%type.

Definition check_proof (f : folding) (p : proof) : result verdict :=
  let (a, question) := (folded f, folded_question f) in
  match p with
  | ByBase b => do _ <- check_base a question b; Ok Bisimilar
  | ByStrategy s => do _ <- check_strategy a question s; Ok NotBisimilar
  | ByPartition p =>
      require negb (has_pops f) else SilentPop; do _ <- check_partition a question p; Ok Bisimilar
  | ByColouring c =>
      require negb (has_pops f) else SilentPop; do _ <- check_colouring a question c; Ok Bisimilar
  | ByRayStrategy s =>
      require negb (has_pops f) else SilentPop; do _ <- check_ray_strategy a question s;
      Ok NotBisimilar
  end.

Definition rule_well_formed (m : model) (a : automaton) (r : rule) : bool :=
  sums_to_one (targets r) &&
  (negb (is_silent m (shows r)) || Nat.eqb (length (rules_at a (source r) (top r))) 1).

Definition check (m : model) (question : spelling * spelling) (e : evidence) : result verdict :=
  let a := automaton_of m in
  require forallb (rule_well_formed m a) (rules m) else IllFormed;
  do f <- match silent m, fst e with
          | [], None => Ok {| folded := a; folded_question := question; has_pops := false |}
          | _, Some s => fold_model m a question s
          | _, None => Fail Unsettled
          end;
  check_proof f (snd e).

Lemma check_proof_sound f p v :
  check_proof f p = Ok v -> (has_pops f = false -> without_pops (folded f)) ->
  match v with
  | Bisimilar => holds (folded f) (folded_question f)
  | NotBisimilar => ~ holds (folded f) (folded_question f)
  end.
Proof.
  intros H Hpops. destruct p; cbn [check_proof] in H;
    try (test H as Pops; apply negb_true_iff in Pops); test H as E; injection H as <-;
    eauto using partition_sound, base_sound, colouring_sound, strategy_sound, ray_strategy_sound.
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
  intros m question [s p] v H. unfold check in H. test H as Hm. apply rules_well_formed in Hm.
  split; [exact Hm|]. step H as f F. cbn [fst snd] in *.
  assert ((has_pops f = false -> without_pops (folded f)) /\
          (alike m question <-> holds (folded f) (folded_question f))) as [Pops Same].
  { unfold alike. destruct (silent m) eqn:E, s as [s|]; try discriminate F.
    - rewrite <- (nothing_silent m) by assumption. now apply (fold_sound m _ s).
    - injection F as <-. split; [easy|]. symmetry. apply holds_model.
    - now apply (fold_sound m _ s). }
  apply check_proof_sound in H; [|exact Pops]. destruct v; tauto.
Qed.
