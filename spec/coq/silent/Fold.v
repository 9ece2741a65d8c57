(** Rule *Fold*: from a problem with silent steps to one without (spec/silent.md). *)

From Twinstack Require Export Folded Starts Problem.
Local Open Scope N_scope.

Record settling := Settling {
  (** The numbers of the first new state, [<never>] and [<start>]. The decoder works them out. *)
  first_lot : state;
  never_state : state;
  start_action : action;
  start_depths : option (N * N);
  lot_hints : list (state * list N);
  shortcut_heads : list (state * symbol);
  listed_heads : list (state * symbol * list state);
  counts : list (N * N);
  visit_hints : list (N * bool)
}.

Definition count_of (fraction : N * N) : result (option chance) :=
  match fraction with
  | (_, 0) => Fail NoFraction
  | (0, _) => Ok None
  | (Npos above, Npos below) => Ok (Some (Chance above below))
  end.

Definition silent_rule_of (m : model) (a : automaton) (p : state) (X : symbol) :=
  match rules_at a p X with
  | [(action, d)] => if is_silent m action then Some d else None
  | _ => None
  end.

Definition starts_of (s : settling) (question : spelling * spelling) :
  result (option (start * start)) :=
  match start_depths s with
  | None => Ok None
  | Some (j, k) =>
      do l <- start_of (never_state s + 1) j (fst question);
      do r <- start_of (never_state s + 2) k (snd question); Ok (Some (l, r))
  end.

Definition start_at (s : settling) (starts : option (start * start)) (p : state) : option start :=
  match starts with
  | Some (l, r) =>
      if equal p (never_state s + 1) then Some l else if equal p (never_state s + 2) then Some r
        else None
  | None => None
  end.

Definition with_starts (a : automaton) (s : settling) starts (p : state) (X : symbol) :=
  match start_at s starts p with
  | Some st => if equal X (start_top st) then [(start_action s, certainly (target st))] else []
  | None => rules_at a p X
  end.

Definition has_pop (h : folded_head) : bool := existsb (fun e => is_empty (snd (snd e))) (picks h).

(** A side with no first move is not silent. *)
Definition check_bare silent_rule (is_own : state -> bool) (s : spelling) : result unit :=
  require is_own (fst s) else Unproved;
  match snd s with
  | [] => Ok tt
  | (X, n) :: _ =>
      require 0 <? n else Unproved;
      require negb (is_silent_top silent_rule (fst s, [X])) else NoStart; Ok tt
  end.

Lemma check_bare_ok silent_rule is_own s :
  check_bare silent_rule is_own s = Ok tt ->
  is_own (fst s) = true /\ is_silent_top silent_rule (expand s) = false.
Proof.
  unfold check_bare. intros H. test H as Own. split; [exact Own|].
  destruct s as [p [|[X n] rest]]; [easy|]. cbn [fst snd] in H. test H as P. test H as Live.
  apply N.ltb_lt in P. unfold expand. cbn [fst snd flat_map].
  destruct (N.to_nat n) eqn:?; [lia|]. now apply negb_true_iff.
Qed.

Definition fold_model (m : model) (a : automaton) (question : spelling * spelling) (s : settling) :=
  let (silent_rule, never) := (silent_rule_of m a, never_state s) in
  require forallb (fun r => negb (same (source r) never)) (rules m) else Unproved;
  do fractions <- try_map count_of (counts s);
  let fractions := array_of fractions in
  do visits <- try_map (fun v => do count <- entry fractions (fst v);
    Ok (count, snd v)) (visit_hints s);
  do numbered <- check_lots (first_lot s) fractions (lot_hints s);
  let (lot_table, origin_table) := (of_list numbered, origins numbered) in
  let lots p := get_or (certainly p) lot_table p in
  let origin p := get_or p origin_table p in
  do starts <- starts_of s question;
  let all_rules := with_starts a s starts in
  let is_start p := if start_at s starts p then true else false in
  do (known, visits) <- try_fold (add_shortcut silent_rule never) (shortcut_heads s)
      (empty, visits);
  require no_repeats (map fst (listed_heads s)) else Duplicate;
  do (all, visits) <-
    in_turn (fold_head silent_rule never all_rules lots known) visits (listed_heads s);
  require is_empty visits else WrongLength;
  let t := of_list all in
  do _ <- for_all (check_head silent_rule all_rules is_start lots origin t) all;
  do _ <- for_all (check_bare silent_rule (is_own is_start lots origin))
                  (if starts then [] else [fst question; snd question]);
  let asked := match starts with Some (l, r) => (side l, side r) | None => question end in
  do _ <- cover_side (exits_at all_rules t) (fst asked);
  do _ <- cover_side (exits_at all_rules t) (snd asked);
  Ok {| system := folded_automaton lots origin t; sides := asked;
        active := flat_map (fun e => map (fun l => (fst l, snd (fst e))) (picks (snd e))) all;
        has_pops := existsb (fun e => has_pop (snd e)) all |}.

Lemma lot_listed origin all s X h c :
  lot_at origin (of_list all) s X = Some (h, c) -> In (origin s, X, h) all /\ In (s, c) (picks h).
Proof.
  unfold lot_at. destruct (get _ _) as [h'|] eqn:G; [|easy]. destruct (lookup _ s) eqn:L; [|easy].
  intros [= -> ->]. split; [now apply of_list_in|now apply lookup_in].
Qed.

Lemma model_moves m p X below :
  moves m (p, X :: below) = rename (above below) (rules_at (automaton_of m) p X).
Proof. now rewrite <- steps_model. Qed.

Lemma silent_rule_of_ok m p X below :
  silent_step m (p, X :: below) = option_map (image (above below))
      (silent_rule_of m (automaton_of m) p X).
Proof.
  unfold silent_step, silent_rule_of. rewrite model_moves. unfold rename.
  destruct (rules_at _ p X) as [|[a d] []]; try easy. cbn [map fst snd].
  now destruct (is_silent m a).
Qed.

Lemma no_rule_no_move m p stack :
  forallb (fun r => negb (same (source r) p)) (rules m) = true -> moves m (p, stack) = [].
Proof.
  destruct stack as [|X below]; [easy|]. unfold moves, rules_of.
  induction (rules m) as [|r l IH]; [easy|].
  cbn [forallb filter]. intros [N%negb_true_iff H%IH]%andb_prop.
  destruct (N.eqb_spec (source r) p) as [E%same_eq|]; [congruence|exact H].
Qed.

Lemma certainly_balanced {S} (moves : S -> list (move S)) s t :
  balanced (similar moves) (certainly s) (certainly t) <-> similar moves s t.
Proof.
  split.
  - intros B. obtain (balanced_support _ _ _ s B (or_introl eq_refl)) as ? [[<-|[]] H]. exact H.
  - intros H. now apply (balanced_pointwise _ (fun _ => s) (fun _ => t) (certainly tt)).
Qed.

Lemma one_move_balanced {S} (moves : S -> list (move S)) s t a d e :
  moves s = [(a, d)] -> moves t = [(a, e)] -> balanced (similar moves) d e <-> similar moves s t.
Proof.
  intros Es Et. split.
  - intros B [|n]; [easy|]. apply (matched_coarser (similar moves)); [intros x y H; apply H|].
    rewrite Es, Et.
    split; intros ? ? [[= <- <-]|[]]; [witness e|witness d]; (split; [now left|]); [|symmetry];
      exact B.
  - intros [A _]%matching. rewrite Es, Et in A.
    obtain (A a d (or_introl eq_refl)) as ? [[[= <-]|[]] B]. exact B.
Qed.

Theorem fold_sound m question s f :
  well_formed m -> fold_model m (automaton_of m) question s = Ok f ->
  heads_declared f /\ pops_declared f /\
  (bisimilar_settled m (expand (fst question)) (expand (snd question)) <-> is_true_of f).
Proof.
  unfold fold_model. intros Hm H. test H as Never. step H as fractions E1. step H as visits E2.
  step H as numbered E5. step H as starts Starts. step H as [known v1] Known. test H as E3.
  step H as [all v2] Heads. test H as E4. test H as Exits. test H as Bare.
  step H as left CoverL. step H as right CoverR. injection H as <-.
  clear E1 E2 E3 E4 E5. split; [|split].
  { intros p X N. cbn. destruct (lot_at _ _ p X) as [[h c]|] eqn:G; [|easy]. destruct N.
    apply lot_listed in G as [G I]. apply in_flat_map. eexists. split; [exact G|].
    apply in_map_iff. now exists (p, c). }
  { intros None%not_true_iff_false p X. cbn.
    destruct (lot_at _ _ p X) as [[h [q []]]|] eqn:G; try easy. apply lot_listed in G as [G I].
    destruct None. apply existsb_exists. eexists. split; [exact G|].
    apply existsb_exists. now exists (p, (q, [])). }
  (* The hypotheses of Folded.v. *)
  unfold is_true_of. cbn [system sides].
  set (all_rules := with_starts _ s starts) in *.
  set (is_start p := if start_at s starts p then true else false) in *.
  set (lots p := get_or (certainly p) (of_list numbered) p) in *.
  set (origin p := get_or p (origins numbered) p) in *.
  pose proof (silent_rule_of_ok m) as Silent.
  pose proof (fun stack => no_rule_no_move m _ stack Never) as Dead.
  assert (checked (silent_rule_of m (automaton_of m)) (never_state s) all_rules is_start lots origin
                  known (of_list all) m) as Checked.
  { split; [easy..| | |].
    - intros p X below. unfold is_start, all_rules, with_starts.
      destruct (start_at s starts p); auto using model_moves; easy.
    - apply (try_fold_ok (fun s => shortcuts_hold _ m (fst s)) _ _ _ _ Known); [easy|].
      eauto using add_shortcut_sound.
    - intros p X h G%of_list_in. split; [apply (for_all_ok _ _ _ Exits G)|].
      destruct (Forall2_right _ _ _ _ (in_turn_ok _ _ _ _ _ Heads) G) as (e & _ & F). now exists e. }
  (* So the folded model stands for the settled one. It remains to find the sides in it. *)
  pose proof (unfold_sound m _ _ _ (fun c _ => settled_ends _ _ _ _ _ _ _ _ _ Checked c)
                           (good_moves _ _ _ _ _ _ _ _ _ Checked)) as Unfold.
  apply cover_side_ok in CoverL, CoverR. unfold holds, starts_of in *.
  destruct (start_depths s) as [[j k]|].
  - step Starts as l L. step Starts as r R. injection Starts as <-. cbn [fst snd] in *.
    change (fst (side ?x)) with (fst (expand (side x))) in CoverL, CoverR.
    apply start_of_ok in L as (below & L & ->), R as (below' & R & ->).
    rewrite L in *. rewrite R in *.
    assert (start_at s (Some (l, r)) (never_state s + 1) = Some l /\
            start_at s (Some (l, r)) (never_state s + 2) = Some r) as [AtL AtR].
    { unfold start_at. repeat destruct (equal _ _); easy || lia. }
    pose proof (start_stands _ _ _ _ _ _ _ _ _ Checked) as Stands.
    apply (Stands _ _ _ (start_action s) (target l)) in CoverL as (d & Ml & Sl);
      [apply (Stands _ _ _ (start_action s) (target r)) in CoverR as (e & Mr & Sr)|..].
    { rewrite <- (one_move_balanced _ _ _ _ _ _ Ml Mr). now apply Unfold. }
    all: unfold is_start, all_rules, with_starts; cbn [fst]; rewrite ?AtL, ?AtR;
      now try destruct (equal _ _).
  - injection Starts as <-. rewrite <- certainly_balanced.
    destruct (check_bare_ok _ _ _ (for_all_ok _ _ (fst question) Bare ltac:(now left))).
    destruct (check_bare_ok _ _ _ (for_all_ok _ _ (snd question) Bare ltac:(right; now left))).
    apply Unfold; now apply (fine_stands _ _ _ _ _ _ _ _ _ Checked).
Qed.

(** Where no action is silent, the two definitions of Statement.v say the same. *)
Theorem nothing_silent m c c' :
  well_formed m -> silent m = [] -> bisimilar_settled m c c' <-> bisimilar (moves m) c c'.
Proof.
  intros Hm E. rewrite bisimilar_iff_approximants. fold (similar (moves m) c c').
  rewrite <- certainly_balanced.
  assert (forall d, (total d == 1)%Q -> stands_for m (fun _ => True) (fun c => c) d d) as Stands.
  { intros d T. do 2 (split; [easy|]). rewrite image_id. now apply leads_same. }
  apply (unfold_sound m (moves m) (fun _ => True) (fun c => c)); try now apply Stands.
  - intros x _. unfold silent_step, is_silent. rewrite E. now destruct (moves m x) as [|[] []].
  - intros x _. pose proof (move_total m Hm x) as T.
    induction (moves m x) as [|[a d] ms IH]; constructor; cbn in *; eauto.
Qed.
