(** Rule *Fold*: from a problem with silent steps to one without (spec/silent.md). *)

From Twinstack Require Export FoldedHead Starts Problem.
Local Open Scope N_scope.

Record settling := Settling {
  (** The numbers of [<never>] and of the action [<start>]. The decoder works them out. *)
  never_state : state;
  start_action : action;
  start_depths : option (N * N);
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

Definition is_pop (h : folded_head) : bool :=
  match snd (settles_to h) with [] => true | _ => false end.

Definition fold_model (m : model) (a : automaton) (question : spelling * spelling) (s : settling) :=
  let (silent_rule, never) := (silent_rule_of m a, never_state s) in
  require forallb (fun r => negb (same (source r) never)) (rules m) else Unproved;
  do fractions <- try_map count_of (counts s);
  let fractions := array_of fractions in
  do visits <- try_map (fun v => do count <- entry fractions (fst v);
    Ok (count, snd v)) (visit_hints s);
  do starts <- starts_of s question;
  let all_rules := with_starts a s starts in
  let is_start p := if start_at s starts p then true else false in
  do (known, visits) <- try_fold (add_shortcut silent_rule never) (shortcut_heads s)
      (empty, visits);
  require no_repeats (map fst (listed_heads s)) else Duplicate;
  do (all, visits) <-
    in_turn (fold_head silent_rule never all_rules is_start known) visits (listed_heads s);
  require match visits with [] => true | _ => false end else WrongLength;
  let t := of_list all in
  do _ <- for_all (fun e => check_exits all_rules is_start t (snd e)) all;
  let asked := match starts with Some (l, r) => (side l, side r) | None => question end in
  do _ <- cover_side (exits_at all_rules t) (fst asked);
  do _ <- cover_side (exits_at all_rules t) (snd asked);
  Ok {| system := folded_automaton t; sides := asked; active := map fst all;
        has_pops := existsb (fun e => is_pop (snd e)) all |}.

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
  step H as starts Starts. step H as [known v1] Known. test H as E3. step H as [all v2] Heads.
  test H as E4. test H as Exits. step H as left CoverL. step H as right CoverR. injection H as <-.
  clear E1 E2 E3 E4. split; [|split].
  { intros p X N. cbn. destruct (get _ _) eqn:G; [|easy]. now apply of_list_in, (in_map fst) in G. }
  { intros None%not_true_iff_false p X. cbn. destruct (get _ _) as [[? [q []] ?]|] eqn:G; try easy.
    destruct None. apply existsb_exists. eexists. split; [apply of_list_in, G|easy]. }
  (* The hypotheses of FoldedHead.v. *)
  unfold is_true_of. cbn [system sides].
  set (all_rules := with_starts _ s starts) in *.
  set (is_start p := if start_at s starts p then true else false) in *.
  pose proof (silent_rule_of_ok m) as Silent.
  pose proof (fun stack => no_rule_no_move m _ stack Never) as Dead.
  assert (forall p X below, is_start p = false ->
      moves m (p, X :: below) = rename (above below) (all_rules p X)) as Rules.
  { intros p X below. unfold is_start, all_rules, with_starts.
    destruct (start_at s starts p); auto using model_moves; easy. }
  assert (shortcuts_hold (silent_rule_of m (automaton_of m)) m known) as Shortcuts.
  { apply (try_fold_ok (fun s => shortcuts_hold _ m (fst s)) _ _ _ _ Known); [easy|].
    eauto using add_shortcut_sound. }
  assert (forall p X h, get (of_list all) (p, X) = Some h ->
            check_exits all_rules is_start (of_list all) h = Ok tt /\ exists v v',
            fold_head (silent_rule_of m (automaton_of m)) (never_state s) all_rules is_start known v
                      (p, X, folded_exits h) = Ok ((p, X, h), v')) as Checked.
  { intros p X h G%of_list_in. split; [apply (for_all_ok _ _ _ Exits G)|].
    destruct (Forall2_right _ _ _ _ (in_turn_ok _ _ _ _ _ Heads) G)
      as ([[p' X'] exits] & _ & v & v' & F).
    exists v, v'. replace (p, X, folded_exits h) with (p', X', exits); [exact F|].
    apply (fold_head_key _ _ _ _ _ _ _ _ _ F). }
  (* So the folded model stands for the settled one. It remains to find the sides in it. *)
  pose proof (unfold_sound m _ _ _
    (fun c H => proj1 (good_settles _ _ _ _ _ _ m Hm Silent Dead Rules Shortcuts Checked c H))
    (good_moves _ _ _ _ _ _ m Hm Silent Dead Rules Shortcuts Checked)) as Unfold.
  apply cover_side_ok in CoverL, CoverR. unfold holds, starts_of in *.
  destruct (start_depths s) as [[j k]|].
  - step Starts as l L. step Starts as r R. injection Starts as <-. cbn [fst snd] in *.
    change (fst (side ?x)) with (fst (expand (side x))) in CoverL, CoverR.
    apply start_of_ok in L as (below & L & ->), R as (below' & R & ->).
    rewrite L in *. rewrite R in *.
    assert (start_at s (Some (l, r)) (never_state s + 1) = Some l /\
            start_at s (Some (l, r)) (never_state s + 2) = Some r) as [AtL AtR].
    { unfold start_at. repeat destruct (equal _ _); easy || lia. }
    pose proof (start_stands _ _ _ _ _ _ m Hm Silent Dead Rules Shortcuts Checked) as Stands.
    apply (Stands _ _ _ (start_action s) (target l)) in CoverL as (d & Ml & Sl);
      [apply (Stands _ _ _ (start_action s) (target r)) in CoverR as (e & Mr & Sr)|..].
    { rewrite <- (one_move_balanced _ _ _ _ _ _ Ml Mr). now apply Unfold. }
    all: unfold is_start, all_rules, with_starts; cbn [fst]; rewrite ?AtL, ?AtR;
      now try destruct (equal _ _).
  - injection Starts as <-. rewrite <- certainly_balanced.
    apply Unfold; eapply good_stands; eauto; now split.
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
