(** Rule *Folded head*, and what it shows of the folded model (spec/silent.md). *)

From Twinstack Require Export Flow Cover Unfold.

Record folded_head := {
  folded_exits : list state;
  (** The one top that the head settles to. If its word is empty, the head is a silent pop. *)
  settles_to : configuration;
  folded_moves : list (move configuration)
}.

Notation folded_heads := (table (state * symbol) folded_head).

Definition folded_automaton (t : folded_heads) : automaton :=
  {| rules_at p X := match get t (p, X) with Some h => folded_moves h | None => [] end;
     pops_to p X := match get t (p, X) with Some {| settles_to :=
       (q, []) |} => Some q | _ => None end |}.

(** Applies [f] to each item, and hands the visits that it leaves to the next. *)
Fixpoint in_turn {A B} (f : list visit -> A -> result (B * list visit)) (visits : list visit) (l :
    list A) :=
  match l with
  | [] => Ok ([], visits)
  | x :: l => do (y, visits) <- f visits x; do (ys, visits) <- in_turn f visits l;
  Ok (y :: ys, visits)
  end.

Lemma in_turn_ok {A B} f (l : list A) : forall visits (ys : list B) visits',
  in_turn f visits l = Ok (ys, visits') ->
    Forall2 (fun x y => exists v v', f v x = Ok (y, v')) l ys.
Proof.
  induction l; cbn; intros visits ys visits' H; [|step H as [y v] E; step H as [zs v'] E'];
    injection H as <- _; eauto.
Qed.

Definition sums_to_one {S} (d : distribution S) : bool := Qeq_bool (mass (fun _ => true) d) 1.

Lemma sums_to_one_total {S} (d : distribution S) : sums_to_one d = true -> total d == 1.
Proof. intros E%Qeq_bool_iff. now rewrite mass_expected in E. Qed.

Section Folding.
  Context (silent_rule : state -> symbol -> option (distribution configuration)) (never : state).
  (** The model's rules, with those of the start states, which no rule leads to. *)
  Context (all_rules : state -> symbol -> list (move configuration)) (is_start : state -> bool).
  Context (known : shortcuts).

  Definition fold_move (rest : list symbol) (visits : list visit) (real : move configuration) :=
    do (r, visits) <- flow silent_rule never known visits (image (above rest) (snd real));
    Ok ((fst real, r), visits).

  (** Conditions 2 and 4. *)
  Definition fold_head (visits : list visit) (e : state * symbol * list state) :=
    let '(p, X, exits) := e in
    require increasing_from 0 exits else NotIncreasing;
    do (r, visits) <- flow silent_rule never known visits (certainly (p, [X]));
    match r with
    | [(w, t)] =>
        require Qeq_bool w 1 && negb (is_silent_top silent_rule t) else Unproved;
        require (if is_start p then same t (p, [X]) else negb (is_start (fst t))) else Unproved;
        let (real, rest) :=
          match snd t with Y :: rest => (all_rules (fst t) Y, rest) | [] => ([], []) end in
        do (ms, visits) <- in_turn (fold_move rest) visits real;
        Ok ((p, X, {| folded_exits := exits; settles_to := t; folded_moves := ms |}), visits)
    | _ => Fail SilentChance
    end.

  Lemma fold_head_key visits e r visits' :
    fold_head visits e = Ok (r, visits') -> e = (fst r, folded_exits (snd r)).
  Proof.
    destruct e as [[p X] exits]. unfold fold_head. intros H. test H as E. step H as [d v] F.
    destruct d as [|[w c] []]; try easy.
    test H as E1. test H as E2. destruct (match snd c with [] => _ | _ => _ end).
    step H as [ms v'] E3. now injection H as <- _.
  Qed.

  Context (t : folded_heads).

  Definition exits_at (p : state) (X : symbol) : option (list state) :=
    match get t (p, X) with
    | Some h => Some (folded_exits h)
    | None => match all_rules p X with [] => Some [] | _ => None end
    end.

  (** Conditions 3 and 5. *)
  Definition check_exits (h : folded_head) : result unit :=
    require forallb (fun n => sums_to_one (snd n)) (folded_moves h) else Unproved;
    let exits := set_of (folded_exits h) in
    for_all (fun c => require negb (is_start (fst c)) else Unproved;
                      do after <- past_word exits_at [fst c] (snd c);
                      require forallb (has exits) after else UnlistedExit; Ok tt)
            (match settles_to h with (q, []) => [(q, [])] | _ =>
                  [] end ++ outcomes (folded_moves h)).

  Context (m : model) (Hm : well_formed m).
  Hypothesis silent_rule_ok : forall p X below,
    silent_step m (p, X :: below) = option_map (image (above below)) (silent_rule p X).
  Hypothesis never_moves : forall stack, moves m (never, stack) = [].
  Hypothesis all_rules_ok : forall p X below,
    is_start p = false -> moves m (p, X :: below) = rename (above below) (all_rules p X).
  Hypothesis known_ok : shortcuts_hold silent_rule m known.
  Hypothesis heads_ok : forall p X h, get t (p, X) = Some h ->
    check_exits h = Ok tt /\
      exists visits visits', fold_head visits (p, X, folded_exits h) = Ok ((p, X, h), visits').

  Definition good (c : configuration) : Prop :=
    is_start (fst c) = false /\ covered exits_at (fst c) (snd c).

  Fixpoint settled_at (p : state) (stack : list symbol) : configuration :=
    match stack with
    | [] => (p, [])
    | X :: below =>
        match get t (p, X) with
        | Some {| settles_to := (q, []) |} => settled_at q below
        | Some h => above below (settles_to h)
        | None => (p, stack)
        end
    end.

  Definition settled (c : configuration) : configuration := settled_at (fst c) (snd c).

  Definition folds (rest : list symbol) (real fold : move configuration) : Prop :=
    fst real = fst fold /\ top_leads m (image (above rest) (snd real)) (snd fold).

  Lemma head_facts p X h :
    get t (p, X) = Some h ->
    let c := settles_to h in
    (forall below, leads m (certainly (p, X :: below)) (certainly (above below c))) /\
    is_silent_top silent_rule c = false /\
    (if is_start p then c = (p, [X]) else is_start (fst c) = false) /\
    forall Y rest, snd c = Y :: rest -> Forall2 (folds rest) (all_rules (fst c) Y) (folded_moves h).
  Proof.
    intros [_ (visits & visits' & H)]%heads_ok. unfold fold_head in H. test H as E.
    step H as [r v] F.
    destruct r as [|[w c] []]; try easy. test H as One. test H as Start.
    destruct (match snd c with [] => _ | _ => _ end) as [real rest] eqn:Real in H.
    step H as [ms v'] Moves. injection H as <- _. cbn [settles_to folded_moves].
    apply andb_prop in One as [One%Qeq_bool_iff Settled%negb_true_iff].
    split; [|split; [easy|split]].
    - intros below. eapply leads_trans; [eapply (flow_sound _ _ m) with (1 := Hm) (4 := F); eauto|].
      apply leads_same. intros. rewrite expected_certainly. cbn. rewrite One. ring.
    - destruct (is_start p); [now apply same_eq|now apply negb_true_iff].
    - intros Y rest' Hc. rewrite Hc in Real. injection Real as <- <-. apply in_turn_ok in Moves.
      induction Moves as [|real fold ? ? (v1 & v2 & G) _ IH]; constructor; [|exact IH].
      unfold fold_move in G. step G as [r v3] F'. injection G as <- _. split; [easy|].
      eapply flow_sound; eauto.
  Qed.

  (** What a covered head leads to is covered. *)
  Lemma next_good p X h below c :
    get t (p, X) = Some h -> covered exits_at p (X :: below) ->
    In c (outcomes (folded_moves h)) \/ c = settles_to h /\ snd c = [] -> good (above below c).
  Proof.
    intros G (exits & E & C) Hc. unfold exits_at in E. rewrite G in E. injection E as <-.
    apply heads_ok in G as [H _]. unfold check_exits in H. test H as Sums.
    apply (for_all_ok _ _ c) in H.
    - test H as Start. step H as after P. test H as Exits. split; [now apply negb_true_iff|].
      apply (past_word_ok _ _ _ _ below P); [|now left]. rewrite forallb_forall in Exits.
      intros q Hq. now apply C, has_set_of, Exits.
    - apply in_or_app. destruct Hc as [|[<- E]]; [now right|]. destruct c. cbn in E. subst.
      now do 2 left.
  Qed.

  Lemma good_settles c :
    good c -> silent_step m (settled c) = None /\ leads m (certainly c) (certainly (settled c)).
  Proof.
    destruct c as [p stack]. unfold settled. cbn [fst snd]. revert p.
    induction stack as [|X below IH]; intros p [Hp C]; cbn [settled_at];
      [split; [easy|now apply leads_same]|].
    destruct (get t (p, X)) as [h|] eqn:G.
    - destruct (head_facts _ _ _ G) as (L & Ends & _).
      pose proof (next_good _ _ _ _ (settles_to h) G C) as Next.
      destruct h as [exits [q [|Y rest]] ms]; cbn [settles_to] in *.
      + destruct (IH q) as [? L']; [apply Next; auto|]. split; [easy|].
        apply (leads_trans _ _ _ _ (L below) L').
      + split; [|apply L]. unfold above. cbn [fst snd app]. rewrite silent_rule_ok. cbn in Ends.
        now destruct (silent_rule q Y).
    - split; [|now apply leads_same]. destruct C as (exits & E & _). unfold exits_at in E.
      cbn [fst] in *. rewrite G in E.
      unfold silent_step. rewrite all_rules_ok by exact Hp. now destruct (all_rules p X).
  Qed.

  Lemma folds_stand p X h below rest real :
    get t (p, X) = Some h -> covered exits_at p (X :: below) ->
      Forall2 (folds rest) real (folded_moves h) ->
    Forall2 (fun real fold =>
          fst real = fst fold /\ stands_for m good settled (snd fold) (snd real))
            (rename (above (rest ++ below)) real) (rename (above below) (folded_moves h)).
  Proof.
    intros G C F.
    assert (forall n, In n (folded_moves h) ->
              total (snd n) == 1 /\ forall c, In c (support (snd n)) -> good (above below c))
                as Each.
    { intros [a r] Hn. split; [|eauto using next_good, in_outcomes].
      apply heads_ok in G as [H _]. unfold check_exits in H. test H as Sums.
      rewrite forallb_forall in Sums. now apply sums_to_one_total, Sums. }
    induction F as [|x y ? ? [E L] _ IH]; constructor; [|apply IH; auto with datatypes].
    destruct (Each y (or_introl eq_refl)) as [T Good]. split; [exact E|]. cbn [snd].
    split; [|split].
    - unfold total. now rewrite expected_image.
    - rewrite support_image. intros ? (c & <- & ?)%in_map_iff. auto.
    - rewrite <- above_above. apply (leads_trans _ _ _ _ (L below)). rewrite image_image.
      apply leads_image. intros c Hc. now apply good_settles, Good.
  Qed.

  Lemma good_moves c :
    good c -> Forall2 (fun real fold =>
          fst real = fst fold /\ stands_for m good settled (snd fold) (snd real))
                      (moves m (settled c)) (steps (folded_automaton t) c).
  Proof.
    destruct c as [p stack]. unfold settled, steps. cbn [fst snd]. revert p.
    induction stack as [|X below IH]; intros p [Hp C]; [constructor|].
    cbn [settled_at stack_moves folded_automaton pops_to rules_at fst snd] in *.
    destruct (get t (p, X)) as [h|] eqn:G.
    - destruct (head_facts _ _ _ G) as (_ & _ & Start & F). rewrite Hp in Start.
      pose proof (next_good _ _ _ _ (settles_to h) G C) as Next.
      pose proof (fun rest real => folds_stand _ _ _ _ rest real G C) as Stand.
      destruct h as [exits [q [|Y rest]] ms]; cbn [settles_to] in *; [apply IH, Next; auto|].
      unfold above at 1. cbn [fst snd app]. rewrite all_rules_ok by exact Start. now apply Stand, F.
    - destruct C as (exits & E & _). unfold exits_at in E. rewrite G in E.
      rewrite all_rules_ok by exact Hp. destruct (all_rules p X); [constructor|easy].
  Qed.

  Lemma good_stands c : good c -> stands_for m good settled (certainly c) (certainly c).
  Proof. intros H. split; [easy|]. split; [now intros ? [<-|[]]|now apply good_settles]. Qed.

  (** A start state has one move in the folded model, which stands for its target. *)
  Lemma start_stands p X below a c :
    is_start p = true -> all_rules p X = [(a, certainly c)] -> covered exits_at p (X :: below) ->
    exists r, steps (folded_automaton t) (p, X :: below) = [(a, r)] /\
              stands_for m good settled r (certainly (above below c)).
  Proof.
    intros Hp Rule C. unfold steps. cbn [stack_moves folded_automaton pops_to rules_at fst snd].
    destruct (get t (p, X)) as [h|] eqn:G.
    - destruct (head_facts _ _ _ G) as (_ & _ & Start & F). rewrite Hp in Start. rewrite Start in F.
      specialize (F X [] eq_refl). apply (folds_stand _ _ _ _ _ _ G C) in F. cbn [fst] in F.
      rewrite Rule in F.
      destruct h as [exits c' ms]. cbn [settles_to folded_moves] in *. subst c'.
      inversion F as [|? [b r] ? ? [E S] Nil]. inversion Nil. cbn in E. subst. now exists r.
    - destruct C as (exits & E & _). unfold exits_at in E. now rewrite G, Rule in E.
  Qed.
End Folding.
