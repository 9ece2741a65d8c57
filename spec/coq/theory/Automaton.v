(** What the rules run on: a model with quick access to the rules of a head, and with *pop heads*,
    which folding leaves behind (spec/silent.md). A model with no silent action has none. *)

From Twinstack Require Export Approximants Table.

Record automaton := {
  (** The targets hold the words that replace the top symbol. *)
  rules_at : state -> symbol -> list (move configuration);
  (** A pop head passes at once to this state, on the rest of the stack. *)
  pops_to : state -> symbol -> option state
}.

Definition above (below : list symbol) (c : configuration) : configuration :=
  (fst c, snd c ++ below).

Fixpoint stack_moves (a : automaton) (p : state) (stack : list symbol) :
  list (move configuration) :=
  match stack with
  | [] => []
  | X :: below =>
      match pops_to a p X with
      | Some q => stack_moves a q below
      | None => rename (above below) (rules_at a p X)
      end
  end.

Definition steps (a : automaton) (c : configuration) : list (move configuration) :=
  stack_moves a (fst c) (snd c).

Definition without_pops (a : automaton) : Prop := forall p X, pops_to a p X = None.

Definition index_rules (l : list rule) : table (state * symbol) (list (move configuration)) :=
  fold_left (fun t r => let head := (source r, top r) in
                        set t head ((shows r, targets r) :: get_or [] t head))
            (rev_append l []) empty.

Definition automaton_of (m : model) : automaton :=
  let index := index_rules (rules m) in
  {| rules_at p X := get_or [] index (p, X); pops_to _ _ := None |}.

Lemma rules_at_model m p X :
  rules_at (automaton_of m) p X = map (fun r => (shows r, targets r)) (rules_of m p X).
Proof.
  cbn. unfold index_rules, rules_of. rewrite <- rev_alt.
  induction (rules m) as [|r l IH]; [reflexivity|].
  cbn [rev filter]. rewrite fold_left_app. cbn [fold_left]. rewrite get_or_set.
  destruct (equal _ _) as [[= <- <-]|N]; [now rewrite !N.eqb_refl, IH|].
  destruct (N.eqb_spec (source r) p), (N.eqb_spec (top r) X); cbn [andb]; congruence.
Qed.

Lemma steps_model m c : steps (automaton_of m) c = moves m c.
Proof.
  destruct c as [p [|X below]]; [reflexivity|].
  change (rename (above below) (rules_at (automaton_of m) p X) = moves m (p, X :: below)).
  rewrite rules_at_model. unfold rename. rewrite map_map. apply map_ext. intros r. cbn. f_equal.
  apply map_ext. now intros [w [q word]].
Qed.

(** What every kind of evidence proves or refutes. *)
Definition holds (a : automaton) (question : spelling * spelling) : Prop :=
  similar (steps a) (expand (fst question)) (expand (snd question)).

Lemma holds_model m question :
  holds (automaton_of m) question <->
      bisimilar (moves m) (expand (fst question)) (expand (snd question)).
Proof.
  rewrite bisimilar_iff_approximants. apply (in_step _ _ eq); [|reflexivity..].
  intros c ? <-. rewrite steps_model, <- (rename_id (moves m c)). now apply parallel_same.
Qed.
