(** What rule *Folded head* shows: each lot settles to one configuration, the lots of a state
    together settle as that state does, and folded moves stand for real ones (spec/silent.md). *)

From Twinstack Require Export FoldedHead Unfold.

Section Folded.
  Context (silent_rule : state -> symbol -> option (distribution configuration)) (never : state).
  Context (all_rules : state -> symbol -> list (move configuration)) (is_start : state -> bool).
  Context (lots : state -> distribution state) (origin : state -> state) (known : shortcuts).
  Context (t : folded_heads) (m : model).

  Notation exits_at := (exits_at all_rules t).
  Notation lot_at := (lot_at origin t).
  Notation is_own := (is_own is_start lots origin).
  Notation is_silent_top := (is_silent_top silent_rule).
  Notation folded := (steps (folded_automaton lots origin t)).

  Record checked : Prop := {
    model_ok : well_formed m;
    silent_rule_ok : forall p X below,
      silent_step m (p, X :: below) = option_map (image (above below)) (silent_rule p X);
    never_moves : forall stack, moves m (never, stack) = [];
    all_rules_ok : forall p X below,
      is_start p = false -> moves m (p, X :: below) = rename (above below) (all_rules p X);
    known_ok : shortcuts_hold silent_rule m known;
    heads_ok : forall p X h, get t (p, X) = Some h ->
      check_head silent_rule all_rules is_start lots origin t (p, X, h) = Ok tt /\
      exists e v v', fold_head silent_rule never all_rules lots known v e = Ok ((p, X, h), v')
  }.

  Hypothesis Checked : checked.

  (** A covered configuration of the model, and one of the folded model. *)
  Definition fine (c : configuration) : Prop :=
    is_own (fst c) = true /\ covered exits_at (fst c) (snd c).

  Definition good (c : configuration) : Prop :=
    is_start (origin (fst c)) = false /\ covered exits_at (origin (fst c)) (snd c).

  Fixpoint settled_at (s : state) (stack : list symbol) : configuration :=
    match stack with
    | [] => (s, [])
    | X :: below =>
        match lot_at s X with
        | Some (_, (q, [])) => settled_at q below
        | Some (_, c) => above below c
        | None => (never, [])
        end
    end.

  Definition settled (c : configuration) : configuration := settled_at (fst c) (snd c).

  Definition finish (below : list symbol) (c : configuration) : configuration :=
    match snd c with [] => settled_at (fst c) below | _ => above below c end.

  Definition folds (rest : list symbol) (real fold : move configuration) : Prop :=
    fst real = fst fold /\ top_leads m (image (above rest) (snd real)) (snd fold).

  Lemma own_facts p :
    is_own p = true -> is_start p = false /\ forall s, In s (p :: support (lots p)) -> origin s = p.
  Proof.
    intros [S%negb_true_iff O]%andb_prop. rewrite forallb_forall in O. split; [exact S|].
    intros s Hs. now apply same_eq, O.
  Qed.

  Lemma fine_good p stack s : fine (p, stack) -> In s (p :: support (lots p)) -> good (s, stack).
  Proof. intros [[S O]%own_facts C] E%O. unfold good. cbn [fst snd] in *. now rewrite E. Qed.

  Lemma flows_hold p X h :
    get t (p, X) = Some h ->
    top_leads m (certainly (p, [X])) (drawn h) /\
    forall q Y rest ms, In ((q, Y :: rest), ms) (top_moves h) ->
      Forall2 (folds rest) (all_rules q Y) ms.
  Proof.
    destruct Checked as [Hm Silent Never _ Known Heads].
    intros [_ ([[p' X'] exits] & v & v' & H)]%Heads. unfold fold_head in H. test H as E.
    step H as [r v1] F. step H as dealt D. step H as [tops v2] Tops. injection H as -> -> <- _.
    cbn [drawn top_moves]. split; [eapply flow_sound; eauto|].
    intros q Y rest ms (c & _ & v3 & v4 & T)%(Forall2_right _ _ _ _ (in_turn_ok _ _ _ _ _ Tops)).
    unfold fold_top in T. step T as [ms' v5] Moves. injection T as -> -> _. cbn [fst snd] in Moves.
    apply in_turn_ok in Moves. clear Tops.
    induction Moves as [|real fold ? ? (w1 & w2 & G) _ IH]; constructor; [|exact IH].
    unfold fold_move in G. step G as [r' w3] F'. injection G as <- _. split; [easy|].
    eapply flow_sound; eauto.
  Qed.

  Lemma tests_hold p X h :
    get t (p, X) = Some h ->
    balanced eq (image Some (spread lots (drawn h))) (image (lookup (picks h)) (lots p)) /\
    (is_start p = true \/ is_silent_top (p, [X]) = false -> lookup (picks h) p = Some (p, [X])) /\
    (is_start p = true -> origin p = p) /\
    (forall s c, lookup (picks h) s = Some c -> pick_fits silent_rule is_start p h c = true) /\
    (forall c ms n, In (c, ms) (top_moves h) -> In n ms -> move_fits silent_rule lots n = true) /\
    forall c below, covered exits_at p (X :: below) -> In c (onward origin h) -> fine (above below c).
  Proof.
    intros G. destruct (heads_ok Checked _ _ _ G) as [H _]. unfold check_head in H.
    test H as Balance. test H as Stays. test H as Origin. test H as Picks. test H as Moves.
    rewrite forallb_forall in Picks, Moves.
    split; [now apply same_weights_balanced|]. split; [|split; [|split; [|split]]].
    - intros [E|E]; rewrite E, ?andb_false_r in Stays; now apply same_eq.
    - intros E. rewrite E in Origin. now apply same_eq.
    - intros s c I%lookup_in. apply (Picks _ I).
    - intros c ms n I%Moves. rewrite forallb_forall in I. apply I.
    - intros c below (exits & E & C) Hc. unfold FoldedHead.exits_at in E. rewrite G in E.
      injection E as <-. apply (for_all_ok _ _ c) in H; [|exact Hc].
      test H as Own. step H as after P. test H as Exits. split; [exact Own|].
      apply (past_word_ok _ _ _ _ below P); [|now left]. rewrite forallb_forall in Exits.
      intros q Hq. now apply C, has_set_of, Exits.
  Qed.

  Lemma dead_leads {I} c (h : I -> configuration) d :
    moves m c = [] -> (forall x, In x (support d) -> moves m (h x) = []) ->
    leads m (certainly c) (image h d).
  Proof.
    intros Hc Hd. apply leads_same. intros f k.
    assert (forall x, moves m x = [] -> yield m f k x == 0) as Zero.
    { intros x E. rewrite yield_settled; unfold silent_step, has_moves; now rewrite E. }
    rewrite expected_certainly, expected_image, (Zero c Hc), (expected_ext _ (fun _ => 0)) by auto.
    now rewrite expected_zero.
  Qed.

  Lemma unlisted_dead p X below :
    fine (p, X :: below) -> get t (p, X) = None -> moves m (p, X :: below) = [].
  Proof.
    intros [[S _]%own_facts (exits & E & _)] G. unfold FoldedHead.exits_at in E. cbn [fst] in *.
    rewrite G in E. rewrite (all_rules_ok Checked) by exact S. now destruct (all_rules p X).
  Qed.

  Definition lots_settle (p : state) (stack : list symbol) : Prop :=
    leads m (certainly (p, stack)) (image (fun s => settled_at s stack) (lots p)).

  Lemma spread_finishes r below :
    (forall p, In (p, []) (support r) -> lots_settle p below) ->
    leads m (image (above below) r) (image (finish below) (spread lots r)).
  Proof.
    intros Pops. eapply leads_trans.
    - apply (leads_each m _ (fun c => image (finish below) (spread_top lots c))).
      intros [p [|Y rest]] Hc; [|now apply leads_same].
      unfold spread_top. cbn [fst snd]. rewrite image_image. now apply Pops.
    - apply leads_same. intros f k. unfold spread. rewrite expected_image, !expected_and_then.
      apply expected_ext. intros c _. now rewrite expected_image.
  Qed.

  (** The lots of a state, together, settle as that state does. *)
  Lemma fine_settles stack : forall p, fine (p, stack) -> lots_settle p stack.
  Proof.
    induction stack as [|X below IH]; intros p Fine; [now apply dead_leads|].
    destruct (own_facts p (proj1 Fine)) as [_ Origin]. destruct (get t (p, X)) as [h|] eqn:G.
    - destruct (tests_hold _ _ _ G) as (Balance & _ & _ & _ & _ & Onward).
      apply (leads_trans _ _ _ _ (proj1 (flows_hold _ _ _ G) below)).
      eapply leads_trans; [apply spread_finishes|apply leads_same].
      + intros q Hq. apply IH, (Onward (q, []) below (proj2 Fine)), in_or_app. left.
        apply filter_In. auto with datatypes.
      + intros f k.
        apply (balanced_expected _ _ (fun o => yield m f k
                 match o with Some c => finish below c | None => (never, []) end)) in Balance.
        rewrite !expected_image in *. rewrite Balance. apply expected_ext. intros s Hs.
        cbn [settled_at]. unfold FoldedHead.lot_at. rewrite Origin, G by now right.
        now destruct (lookup (picks h) s) as [[q [|Y rest]]|].
    - apply dead_leads; [now apply unlisted_dead|]. intros s Hs. cbn [settled_at].
      unfold FoldedHead.lot_at. now rewrite Origin, G by now right.
  Qed.

  Lemma not_silent_stays c :
    fine c -> is_silent_top c = false -> leads m (certainly c) (certainly (settled c)).
  Proof.
    destruct c as [p [|X below]]; intros Fine Live; [now apply leads_same|].
    destruct (own_facts p (proj1 Fine)) as [_ Origin]. unfold settled. cbn [settled_at fst snd].
    unfold FoldedHead.lot_at. rewrite Origin by now left. destruct (get t (p, X)) as [h|] eqn:G.
    - destruct (tests_hold _ _ _ G) as (_ & -> & _); [now apply leads_same|now right].
    - apply (dead_leads _ (fun _ => (never, [])) (certainly tt)); [now apply unlisted_dead|easy].
  Qed.

  Lemma fine_stands c :
    fine c -> is_silent_top c = false -> stands_for m good settled (certainly c) (certainly c).
  Proof.
    intros Fine Live. split; [easy|]. split; [|now apply not_silent_stays].
    intros ? [<-|[]]. destruct c. apply (fine_good _ _ _ Fine). now left.
  Qed.

  Lemma spread_stands d n below :
    move_fits silent_rule lots n = true -> (forall c, In c (support (snd n)) -> fine (above below c)) ->
    leads m d (image (above below) (snd n)) ->
    stands_for m good settled (image (above below) (spread lots (snd n))) d.
  Proof.
    intros [T%sums_to_one_total Live]%andb_prop Fine L. rewrite forallb_forall in Live.
    split; [unfold total; now rewrite expected_image|]. split.
    - rewrite support_image. intros ? (c & <- & ([p word] & F%Fine & Hc)%in_spread)%in_map_iff.
      unfold spread_top in Hc. destruct word; cbn [fst snd] in Hc.
      + rewrite support_image in Hc. apply in_map_iff in Hc as (s & <- & Hs).
        apply (fine_good _ _ _ F). now right.
      + destruct Hc as [<-|[]]. apply (fine_good _ _ _ F). now left.
    - apply (leads_trans _ _ _ _ L). eapply leads_trans.
      + apply spread_finishes. intros p F%Fine. now apply fine_settles.
      + rewrite image_image. apply leads_image. intros c ([p word] & Htop & Hc)%in_spread.
        unfold spread_top in Hc. destruct word; cbn [fst snd] in Hc.
        * rewrite support_image in Hc. apply in_map_iff in Hc as (s & <- & _). now apply leads_same.
        * destruct Hc as [<-|[]]. apply not_silent_stays; [apply (Fine _ Htop)|].
          apply negb_true_iff, (Live _ Htop).
  Qed.

  Definition corresponds (real fold : move configuration) : Prop :=
    fst real = fst fold /\ stands_for m good settled (snd fold) (snd real).

  Lemma top_stands p X h below q Y rest ms :
    get t (p, X) = Some h -> covered exits_at p (X :: below) ->
    lookup (top_moves h) (q, Y :: rest) = Some ms ->
    Forall2 corresponds (rename (above (rest ++ below)) (all_rules q Y))
                        (rename (above below) (spread_moves lots ms)).
  Proof.
    intros G C I%lookup_in. destruct (tests_hold _ _ _ G) as (_ & _ & _ & _ & Fits & Onward).
    assert (forall n, In n ms -> move_fits silent_rule lots n = true /\
              forall c, In c (support (snd n)) -> fine (above below c)) as Each.
    { intros [a r] Hn. split; [eauto|]. intros c Hc. apply (Onward _ _ C), in_or_app. right.
      apply in_flat_map. eexists. split; [exact I|]. eapply in_outcomes; eauto. }
    apply (flows_hold _ _ _ G) in I.
    induction I as [|x y ? ? [E L] _ IH]; constructor; [|apply IH; auto with datatypes].
    destruct (Each y (or_introl eq_refl)). split; [exact E|]. cbn [snd].
    apply spread_stands; [easy..|]. rewrite <- above_above. apply L.
  Qed.

  Lemma lot_facts s X h c :
    lot_at s X = Some (h, c) ->
    get t (origin s, X) = Some h /\ In (s, c) (picks h) /\
    pick_fits silent_rule is_start (origin s) h c = true.
  Proof.
    unfold FoldedHead.lot_at. destruct (get t _) as [h'|] eqn:G; [|easy].
    destruct (lookup _ s) eqn:L; [|easy]. intros [= -> ->].
    destruct (tests_hold _ _ _ G) as (_ & _ & _ & Fits & _). eauto using lookup_in.
  Qed.

  Lemma settled_ends c : silent_step m (settled c) = None.
  Proof.
    destruct c as [s stack]. unfold settled. cbn [fst snd]. revert s.
    induction stack as [|X below IH]; intros s; [easy|]. cbn [settled_at].
    destruct (lot_at s X) as [[h [q [|Y rest]]]|] eqn:E; [apply IH| |easy].
    apply lot_facts in E as (_ & _ & Fits). unfold above. cbn [fst snd app].
    rewrite (silent_rule_ok Checked). cbn in Fits. now destruct (silent_rule q Y).
  Qed.

  Lemma good_moves c : good c -> Forall2 corresponds (moves m (settled c)) (folded c).
  Proof.
    destruct c as [s stack]. unfold settled, steps. cbn [fst snd]. revert s.
    induction stack as [|X below IH]; intros s [Hs C]; [constructor|].
    cbn [settled_at stack_moves folded_automaton pops_to rules_at fst snd] in *.
    destruct (lot_at s X) as [[h [q word]]|] eqn:E; [|constructor].
    apply lot_facts in E as (G & I & Fits). destruct word as [|Y rest].
    - destruct (tests_hold _ _ _ G) as (_ & _ & _ & _ & _ & Onward).
      destruct (Onward (origin q, []) below C) as [[S _]%own_facts C']; [|now apply IH].
      apply in_or_app. left. apply filter_In. split; [|easy]. apply in_or_app. right.
      apply in_map_iff. now exists (s, (q, [])).
    - unfold pick_fits in Fits. cbn [fst snd is_empty orb] in Fits. rewrite Hs in Fits.
      apply andb_prop in Fits as [[_ S%negb_true_iff]%andb_prop Listed].
      destruct (lookup (top_moves h) _) as [ms|] eqn:L; [|easy].
      unfold above at 1. cbn [fst snd app]. rewrite (all_rules_ok Checked) by exact S.
      apply (top_stands _ _ _ _ _ _ _ _ G C L).
  Qed.

  (** A start state has one move in the folded model, which stands for its target. *)
  Lemma start_stands p X below a c :
    is_start p = true -> all_rules p X = [(a, certainly c)] -> covered exits_at p (X :: below) ->
    exists r, folded (p, X :: below) = [(a, r)] /\
              stands_for m good settled r (certainly (above below c)).
  Proof.
    intros Hp Rule C. unfold steps. cbn [stack_moves folded_automaton pops_to rules_at fst snd].
    destruct (get t (p, X)) as [h|] eqn:G.
    - destruct (tests_hold _ _ _ G) as (_ & Stays & Origin & Fits & _).
      specialize (Stays (or_introl Hp)). unfold FoldedHead.lot_at. rewrite (Origin Hp), G, Stays.
      apply Fits, andb_prop in Stays as [_ Listed]. cbn [option_map].
      destruct (lookup (top_moves h) _) as [ms|] eqn:L; [|easy].
      pose proof (top_stands _ _ _ _ _ _ _ _ G C L) as F. rewrite Rule in F.
      inversion F as [|? [b r] ? ? [E S] Nil]. inversion Nil. cbn in E. subst. now exists r.
    - destruct C as (exits & E & _). unfold FoldedHead.exits_at in E. now rewrite G, Rule in E.
  Qed.
End Folded.
