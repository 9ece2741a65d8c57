(** What it means for a checker to be right. This is the one Coq file that an auditor must read:
    it uses only Coq's own lists and numbers, and Coq checks everything that is built on it. *)

From Coq Require Import List NArith QArith Qabs RelationClasses.
Import ListNotations.

(** "There is an x", in the sense of ordinary mathematics: not every x fails. Coq's own [exists]
    also claims a way to compute x, and bisimilarity is not computable. *)
Definition some {A} (P : A -> Prop) : Prop := ~ forall x, ~ P x.

(** * Models *)

Notation state := N (only parsing).
Notation symbol := N (only parsing).
Notation action := N (only parsing).

(** A positive fraction. *)
Record chance := Chance { numerator : positive; denominator : positive }.
Coercion fraction (p : chance) : Q := Zpos (numerator p) # denominator p.

(** Outcomes with their chances. An outcome may be listed more than once. *)
Notation distribution S := (list (chance * S)).
Notation move S := (action * distribution S)%type.

(** A state and a stack, top first. *)
Notation configuration := (state * list symbol)%type.

Record rule := Rule {
  source : state; top : symbol; shows : action; targets : distribution configuration }.
Record model := Model { rules : list rule; silent : list action }.

Definition rules_of (m : model) (p : state) (X : symbol) : list rule :=
  filter (fun r => (source r =? p) && (top r =? X))%N (rules m).

(** A rule replaces the top symbol by the word of one of its targets. *)
Definition moves (m : model) (c : configuration) : list (move configuration) :=
  match c with
  | (_, []) => []
  | (p, X :: below) =>
      map (fun r => (shows r, map (fun '(w, (q, word)) => (w, (q, word ++ below))) (targets r)))
          (rules_of m p X)
  end.

(** * Bisimilarity, as in the paper *)

(** [weighs C d v]: the outcomes of [d] that lie in the set [C] have the total weight [v]. *)
Inductive weighs {S} (C : S -> Prop) : distribution S -> Q -> Prop :=
| weighs_nil : weighs C [] 0
| weighs_in w s d v : C s -> weighs C d v -> weighs C ((w, s) :: d) (fraction w + v)
| weighs_out w s d v : ~ C s -> weighs C d v -> weighs C ((w, s) :: d) v.

(** Two distributions give each class of [R] the same weight. *)
Definition agree {S} (R : S -> S -> Prop) (d e : distribution S) : Prop :=
  forall s v w, weighs (R s) d v -> weighs (R s) e w -> v == w.

(** In an equivalence [R], each move of a state is matched by a move of every related state. *)
Definition bisimulation {S} (moves : S -> list (move S)) (R : S -> S -> Prop)
    (matches : distribution S -> distribution S -> Prop) : Prop :=
  Equivalence R /\
  forall s t a d, R s t -> In (a, d) (moves s) ->
    some (fun e => In (a, e) (moves t) /\ matches d e).

(** The union of all bisimulations. *)
Definition bisimilar {S} (moves : S -> list (move S)) (s t : S) : Prop :=
  exists R, bisimulation moves R (agree R) /\ R s t.

(** * Silent steps. Skip this part if your model has no [silent] line. *)

Definition is_silent (m : model) (a : action) : bool := existsb (N.eqb a) (silent m).

Definition silent_step (m : model) (c : configuration) : option (distribution configuration) :=
  match moves m c with
  | [(a, d)] => if is_silent m a then Some d else None
  | _ => None
  end.

Definition certainly {S} (s : S) : distribution S := [(Chance 1 1, s)].

Definition times (v w : chance) : chance :=
  Chance (numerator v * numerator w) (denominator v * denominator w).

(** Draw from [d], and then from [next] of the outcome. *)
Definition and_then {S T} (d : distribution S) (next : S -> distribution T) : distribution T :=
  flat_map (fun '(v, s) => map (fun '(w, t) => (times v w, t)) (next s)) d.

(** The first configuration that is not silent, if it comes within [k] steps and has a move.
    The weight that is missing counts as dead. *)
Fixpoint settle (m : model) (k : nat) (c : configuration) : distribution configuration :=
  match silent_step m c, k with
  | None, _ => match moves m c with [] => [] | _ => certainly c end
  | Some _, O => []
  | Some d, S k => and_then d (settle m k)
  end.

(** The weights that [d] and [e] give to a class, once settled, have the same limit as [k] grows. *)
Definition agree_settled (m : model) (R : configuration -> configuration -> Prop)
    (d e : distribution configuration) : Prop :=
  forall c margin, 0 < margin ->
    some (fun start => forall k v w, (start <= k)%nat ->
      weighs (R c) (and_then d (settle m k)) v ->
      weighs (R c) (and_then e (settle m k)) w -> Qabs (v - w) <= margin).

Definition bisimilar_settled (m : model) (c c' : configuration) : Prop :=
  exists R, bisimulation (moves m) R (agree_settled m R) /\
            agree_settled m R (certainly c) (certainly c').

(** * The theorem *)

(** The chances of a rule sum to 1, and a head with a silent rule has no other. *)
Definition well_formed (m : model) : Prop :=
  forall r, In r (rules m) ->
    fold_right (fun '(w, _) sum => fraction w + sum) 0 (targets r) == 1 /\
    (is_silent m (shows r) = true -> length (rules_of m (source r) (top r)) = 1%nat).

(** A question spells its stacks with powers: [(X, 3)] is [X X X]. *)
Notation spelling := (state * list (symbol * N))%type.

Definition expand (s : spelling) : configuration :=
  (fst s, flat_map (fun '(X, n) => repeat X (N.to_nat n)) (snd s)).

Definition alike (m : model) (question : spelling * spelling) : Prop :=
  match silent m with
  | [] => bisimilar (moves m) (expand (fst question)) (expand (snd question))
  | _ => bisimilar_settled m (expand (fst question)) (expand (snd question))
  end.

Inductive verdict := Bisimilar | NotBisimilar.

(** If [check] returns a verdict, whatever the evidence, then the verdict is true.
    Check.v proves [check_sound : sound check] of the function that twinstack-verify runs. *)
Definition sound {evidence fault}
    (check : model -> spelling * spelling -> evidence -> verdict + fault) : Prop :=
  forall m question e v, check m question e = inl v ->
    well_formed m /\
    match v with
    | Bisimilar => alike m question
    | NotBisimilar => ~ alike m question
    end.
