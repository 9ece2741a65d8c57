(** Lines of one-counter configurations, their moves, and rule *Point* (spec/counters.md). *)

From Twinstack Require Export Automaton.
Local Open Scope N_scope.

(** A base and a step. *)
Notation affine := (N * N)%type.
(** A state, a unit and a floor. *)
Notation mode := (state * symbol * option symbol)%type.
(** In a point and a line, no counter stands for the limit configuration. *)
Notation point := (mode * option N)%type.
Notation line := (mode * option affine)%type.
Notation ray := (line * line)%type.
(** A position in the list of rays, and an index. *)
Notation link := (N * affine)%type.

Definition eval (f : affine) (k : N) : N := fst f + snd f * k.
Definition compose (f g : affine) : affine := (eval f (fst g), snd f * snd g).
Definition first : affine := (0, 0).
Definition later : affine := (1, 1).
Definition always_below (f g : affine) : bool := (fst f <? fst g) && (snd f <=? snd g).

Definition point_of (k : N) (l : line) : point := (fst l, option_map (fun f => eval f k) (snd l)).
Definition line_at (l : line) (g : affine) : line :=
  (fst l, option_map (fun f => compose f g) (snd l)).
Definition ray_at (r : ray) (g : affine) : ray := (line_at (fst r) g, line_at (snd r) g).

Definition is_constant (l : line) : bool :=
  match snd l with Some f => same (snd f) 0 | None => true end.
Definition is_point (r : ray) : bool := is_constant (fst r) && is_constant (snd r).

Lemma eval_compose f g k : eval (compose f g) k = eval f (eval g k).
Proof. unfold compose, eval. cbn [fst snd]. lia. Qed.

Lemma always_below_eval f g k : always_below f g = true -> eval f k < eval g k.
Proof. intros [?%N.ltb_lt ?%N.leb_le]%andb_prop. unfold eval. nia. Qed.

Lemma point_of_line_at l g k : point_of k (line_at l g) = point_of (eval g k) l.
Proof.
  destruct l as [m [f|]]; unfold point_of; cbn [line_at fst snd option_map];
    now rewrite ?eval_compose.
Qed.

Lemma point_of_constant l j k : is_constant l = true -> point_of j l = point_of k l.
Proof. destruct l as [m [[b s]|]]; [|easy]. intros E%same_eq. cbn in E. now subst s. Qed.

Lemma first_or_later k : k = eval first 0 \/ k = eval later (k - 1).
Proof. unfold eval, first, later. cbn [fst snd]. lia. Qed.

(** How many units a word begins with, and the rest. *)
Fixpoint units (unit : symbol) (word : list symbol) : N * list symbol :=
  match word with
  | X :: rest => if equal X unit then let (n, w) := units unit rest in (N.succ n, w) else (0, word)
  | [] => (0, [])
  end.

Lemma units_spec unit word :
  word = repeat unit (N.to_nat (fst (units unit word))) ++ snd (units unit word).
Proof.
  induction word as [|X word IH]; [easy|]. cbn [units]. destruct (equal X unit) as [->|]; [|easy].
  destruct (units unit word). cbn [fst snd] in *. rewrite N2Nat.inj_succ. cbn. now f_equal.
Qed.

Definition from_floor (unit : symbol) (target : configuration) : result line :=
  match units unit (snd target) with
  | (n, []) => Ok (fst target, unit, None, Some (n, 0))
  | (n, [floor]) => Ok (fst target, unit, Some floor, Some (n, 0))
  | _ => Fail NotCounter
  end.

Definition from_unit (l : line) (target : configuration) : result line :=
  let '(_, unit, floor, counter) := l in
  match units unit (snd target) with
  | (n, []) => Ok (fst target, unit, floor, option_map (fun f => (fst f + n - 1, snd f)) counter)
  | _ => Fail NotCounter
  end.

Definition at_floor (l : line) : bool :=
  match snd l with Some f => same (fst f) 0 | None => false end.

Definition line_moves (a : automaton) (l : line) : result (list (move line)) :=
  let '(p, unit, floor) := fst l in
  if at_floor l then
    require is_constant l else NotCounter;
    match floor with Some X => try_rename (from_floor unit) (rules_at a p X) | None => Ok [] end
  else try_rename (from_unit l) (rules_at a p unit).

Definition floor_word (floor : option symbol) := match floor with Some X => [X] | None => [] end.

Definition spells (l : line) (s : spelling) : bool :=
  match l with
  | (p, unit, floor, Some (n, step)) =>
      same step 0 &&
      same s (p, (if equal n 0 then [] else [(unit, n)]) ++ map (fun X => (X, 1))
            (floor_word floor))
  | _ => false
  end.

(** Rule *Point*. *)
Definition is_question (r : ray) (question : spelling * spelling) : bool :=
  spells (fst r) (fst question) && spells (snd r) (snd question).

Section Meaning.
  Context (a : automaton) (Hpops : without_pops a).

  (** The system that holds the limit configurations too. Only those whose rules push nothing but
      units are ever looked at, so it does not matter what the others do. *)
  Definition limit_moves (s : configuration + mode) : list (move (configuration + mode)) :=
    match s with
    | inl c => rename inl (steps a c)
    | inr (p, unit, floor) => rename (fun c => inr (fst c, unit, floor)) (rules_at a p unit)
    end.

  Definition meaning (x : point) : configuration + mode :=
    match x with
    | (p, unit, floor, Some n) => inl (p, repeat unit (N.to_nat n) ++ floor_word floor)
    | (m, None) => inr m
    end.

  Definition read_at (k : N) (l : line) := meaning (point_of k l).

  Lemma read_line_at l g k : read_at k (line_at l g) = read_at (eval g k) l.
  Proof. unfold read_at. now rewrite point_of_line_at. Qed.

  (** Lemma 1. *)
  Lemma line_moves_ok l ms k :
    line_moves a l = Ok ms -> limit_moves (read_at k l) = rename (read_at k) ms.
  Proof.
    destruct l as [[[p unit] floor] counter]. unfold line_moves, at_floor, read_at at 1, point_of.
    cbn [fst snd]. destruct counter as [[b s]|]; cbn [option_map meaning limit_moves fst].
    destruct (same b 0) eqn:B; intros H.
    - test H as C. apply same_eq in B, C. cbn in C. subst b s. unfold steps. cbn.
      destruct floor as [X|]; [|now injection H as <-]. cbn. rewrite Hpops, rename_rename.
      apply (parallel_equal _ _ _ _ _ (try_rename_ok _ _ _ H)). intros [q word] l.
      unfold from_floor, above.
      cbn [fst snd]. rewrite app_nil_r. rewrite (units_spec unit word) at 2.
      destruct (units unit word) as [n [|Y []]]; intros [= <-]; unfold read_at, point_of, eval; cbn;
        now rewrite N.add_0_r.
    - assert (b <> 0) by (rewrite <- same_eq; congruence). unfold steps, eval. cbn [fst snd].
      replace (N.to_nat (b + s * k)) with (S (N.to_nat (b + s * k - 1))) by lia.
      cbn [repeat app stack_moves]. rewrite Hpops, rename_rename.
      apply (parallel_equal _ _ _ _ _ (try_rename_ok _ _ _ H)). intros [q word] l.
      unfold from_unit, above.
      cbn [fst snd]. rewrite (units_spec unit word) at 2.
      destruct (units unit word) as [n []]; intros [= <-]. unfold read_at, point_of, eval. cbn.
      rewrite app_nil_r, app_assoc, <- repeat_app. do 4 f_equal. lia.
    - intros H. apply (parallel_equal _ _ _ _ _ (try_rename_ok _ _ _ H)). intros target l. cbn.
      destruct (units _ _) as [n []]; now intros [= <-].
  Qed.

  Lemma spells_ok l s k : spells l s = true -> read_at k l = inl (expand s).
  Proof.
    destruct l as [[[p unit] floor] [[n step]|]]; [|easy]. intros [->%same_eq ->%same_eq]%andb_prop.
    unfold read_at, point_of, eval, expand. cbn [fst snd option_map meaning]. rewrite N.add_0_r.
    now destruct (equal n 0) as [->|], floor.
  Qed.

  Definition similar_at (k : N) (r : ray) : Prop :=
    similar limit_moves (read_at k (fst r)) (read_at k (snd r)).

  Lemma point_sound r question :
    is_question r question = true -> holds a question <-> similar_at 0 r.
  Proof.
    intros [L R]%andb_prop. unfold similar_at. rewrite (spells_ok _ _ _ L), (spells_ok _ _ _ R).
    apply (in_step _ _ (fun c s => s = inl c)); [|reflexivity..].
    intros c ? ->. rewrite <- (rename_id (steps a c)) at 1. now apply parallel_same.
  Qed.
End Meaning.

Lemma read_point r k :
  is_point r = true -> read_at k (fst r) = read_at 0 (fst r) /\
    read_at k (snd r) = read_at 0 (snd r).
Proof. intros [L R]%andb_prop. unfold read_at. now rewrite !(point_of_constant _ k 0). Qed.
