(** What a proof is about: the model and the question, perhaps folded or abbreviated. *)

From Twinstack Require Export Automaton.

Record problem := {
  system : automaton;
  sides : spelling * spelling;
  (** Every head with a rule or a silent pop is among these. *)
  active : list (state * symbol);
  has_pops : bool
}.

Definition is_true_of (p : problem) : Prop := holds (system p) (sides p).

Definition pops_declared (p : problem) : Prop := has_pops p = false -> without_pops (system p).

Definition heads_declared (p : problem) : Prop :=
  forall q X, ~ In (q, X) (active p) -> rules_at (system p) q X = [] /\
    pops_to (system p) q X = None.

Definition problem_of (m : model) (a : automaton) (question : spelling * spelling) : problem :=
  {| system := a; sides := question; active := map (fun r => (source r, top r)) (rules m);
     has_pops := false |}.

Lemma problem_of_heads m question : heads_declared (problem_of m (automaton_of m) question).
Proof.
  intros p X N. split; [|easy]. cbn [system problem_of]. rewrite rules_at_model.
  destruct (rules_of m p X) as [|r l] eqn:E; [easy|]. destruct N.
  assert (In r (rules_of m p X)) as [Hr [<-%N.eqb_eq <-%N.eqb_eq]%andb_prop]%filter_In
    by (rewrite E; now left).
  now apply (in_map (fun r => (source r, top r))).
Qed.
