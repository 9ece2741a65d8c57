(** Rule *Table*: the model read as rules over terms (spec/terms.md). *)

From Twinstack Require Export Automaton Terms.
Local Open Scope N_scope.

Inductive root := DeadRoot | VariableRoot (i : N) | HeadRoot (h : N) | DefinedRoot (d : N).

Record term_table := TermTable {
  heads : list (state * symbol * list state);
  terms : list (root * list N);
  depth : N
}.

Inductive head_kind := Pops (q : state) | NoRule | Listed (h : N) (exits : list state).

Section Translation.
  Context (a : automaton) (ids : table (state * symbol) (N * list state)).

  Definition kind_of (p : state) (X : symbol) : result head_kind :=
    match pops_to a p X, get ids (p, X) with
    | Some q, _ => Ok (Pops q)
    | None, Some (h, exits) => Ok (Listed h exits)
    | None, None => match rules_at a p X with [] => Ok NoRule | _ => Fail UnlistedHead end
    end.

  Definition exits_of (k : head_kind) : list state :=
    match k with Pops q => [q] | NoRule => [] | Listed _ exits => exits end.

  Definition term_in (layer : table state term) (q : state) := or_fail Unproved (get layer q).

  Definition build (lower : table state term) (k : head_kind) : result term :=
    match k with
    | Pops q => term_in lower q
    | NoRule => Ok dead_term
    | Listed h exits => do ts <- try_map (term_in lower) exits; Ok (App (Head h) ts)
    end.

  (** The terms of a word for several states at once, so that each is built once. *)
  Fixpoint layer (below : state -> result term) (word : list symbol) (states : list state)
      : result (table state term) :=
    match states, word with
    | [], _ => Ok empty
    | _, [] => tabulate below states
    | _, X :: rest =>
        do kinds <- try_map (fun p => kind_of p X) states;
        do lower <- layer below rest (distinct (flat_map exits_of kinds));
        tabulate (fun p => do k <- kind_of p X; build lower k) states
    end.

  Definition translate (below : state -> result term) (c : configuration) : result term :=
    do top <- layer below (snd c) [fst c]; term_in top (fst c).

  Definition positions (exits : list state) : table state N :=
    of_list (map (fun e => (snd e, fst e)) (numbered exits)).

  Definition translate_rules (head : state * symbol * list state) : result (list (move term)) :=
    let '(p, X, exits) := head in
    let ms := rules_at a p X in
    require match ms with [] => false | _ => true end else DeadHead;
    require increasing_from 0 exits else NotIncreasing;
    let position := positions exits in
    try_rename (translate (fun q => do i <- or_fail UnlistedExit (get position q); Ok (Var i))) ms.

  (** The first [n] symbols of a stack, and whether there are more. *)
  Fixpoint prefix (n : N) (powers : list (symbol * N)) : list symbol * bool :=
    match powers with
    | [] => ([], false)
    | (X, k) :: rest =>
        if k <=? n then let (word, cut) :=
          prefix (n - k) rest in (repeat X (N.to_nat k) ++ word, cut)
        else (repeat X (N.to_nat n), true)
    end.

  Definition side_term (n : N) (side : N) (s : spelling) : result term :=
    let (word, cut) := prefix n (snd s) in
    translate (fun q => Ok (if cut then Var (side + 2 * q) else dead_term)) (fst s, word).
End Translation.

Definition head_ids (l : list (state * symbol * list state)) :=
  of_list (map (fun '(h, (head, exits)) => (head, (h, exits))) (numbered l)).

Definition list_term (head_arities arities : array N) (listed : array term) (e : root * list N) :=
  do arity <- match fst e with
              | HeadRoot h => entry head_arities h
              | DefinedRoot d => entry arities d
              | _ => Ok 0
              end;
  require same (size (snd e)) arity else WrongLength;
  do ts <- try_map (entry listed) (snd e);
  Ok (push listed match fst e with
                  | DeadRoot => dead_term
                  | VariableRoot i => Var i
                  | HeadRoot h => App (Head h) ts
                  | DefinedRoot d => App (Defined d) ts
                  end).

Record grammar := {
  head_moves : array (list (move term));
  listed : array term;
  asked : term * term
}.

(** [arities] are those of the definitions. *)
Definition check_table (a : automaton) (question : spelling * spelling) (t : term_table)
    (arities : list N) : result grammar :=
  let ids := head_ids (heads t) in
  require no_repeats (map fst (heads t)) else Duplicate;
  do bodies <- try_map (translate_rules a ids) (heads t);
  let head_arities := array_of (map (fun head => size (snd head)) (heads t)) in
  do all <- try_fold (list_term head_arities (array_of arities)) (terms t) no_entries;
  require depth t <=? longest_word else PastLimit;
  do l <- side_term a ids (depth t) 0 (fst question);
  do r <- side_term a ids (depth t) 1 (snd question);
  Ok {| head_moves := array_of bodies; listed := all; asked := (l, r) |}.

Definition listed_pair (g : grammar) (p : N * N) : result (term * term) :=
  do s <- entry (listed g) (fst p); do t <- entry (listed g) (snd p); Ok (s, t).

Definition moves_of (g : grammar) (t : term) : result (list (move term)) :=
  match t with
  | App Dead _ => Ok []
  | App (Head h) ts => do ms <- entry (head_moves g) h; Ok (rename (instance ts) ms)
  | _ => Fail NoHead
  end.

Definition opaque (c : configuration) : term := App (Opaque c) [].

(** The moves of each label, given those of the defined functions. *)
Definition bodies_of (a : automaton) (g : grammar) (defined : N -> list (move term)) (f : label) :=
  match f with
  | Dead => []
  | Head h => get_or [] (entries (head_moves g)) h
  | Defined d => defined d
  | Opaque c => rename opaque (steps a c)
  end.

Lemma moves_of_ok a g defined t ms :
  moves_of g t = Ok ms -> is_variable t = false /\ term_moves (bodies_of a g defined) t = ms.
Proof.
  destruct t as [|[|h| |] ts]; try easy; cbn; [now intros [= <-]|]. intros H. step H as body E.
  injection H as <-. unfold get_or. rewrite E. split; [easy|]. apply rename_ext.
  intros. now rewrite instance_subst.
Qed.

Lemma moves_of_instance a g defined t ms v :
  moves_of g t = Ok ms -> term_moves (bodies_of a g defined) (subst v t) = rename (subst v) ms.
Proof. intros [V <-]%(moves_of_ok a g defined). now apply uniformity. Qed.
