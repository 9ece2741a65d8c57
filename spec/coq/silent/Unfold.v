(** A system of finite moves that stands for the settled system has the same bisimilar pairs:
    the last step in the soundness of rule *Fold* (spec/silent.md). *)

From Twinstack Require Export Settle Approximants.

Section Live.
  Context (m : model).
  Notation has_moves := (has_moves m).

  Lemma weighs_live C d v :
    weighs C (live m d) v <-> weighs (fun c => C c /\ has_moves c = true) d v.
  Proof.
    revert v. induction d as [|[w c] d IH]; intros v; cbn [live filter snd];
      [split; inversion 1; constructor|].
    destruct (has_moves c) eqn:E; split; intros H.
    - inversion H; subst; constructor; try apply IH; tauto.
    - inversion H; subst; constructor; try apply IH; tauto.
    - apply weighs_out; [intuition congruence|now apply IH].
    - inversion H; subst; [intuition congruence|now apply IH].
  Qed.

  Definition or_dead (R : configuration -> configuration -> Prop) x y : Prop :=
    R x y \/ has_moves x = false /\ has_moves y = false.

  Context (R : configuration -> configuration -> Prop) `{Equivalence _ R}.
  Hypothesis keeps_moves : forall x y, R x y -> has_moves x = has_moves y.

  Lemma or_dead_equivalence : Equivalence (or_dead R).
  Proof.
    split; [now left|intros x y [|[]]; [now left|now right]|].
    intros x y z [A|[]] [B|[]]; [left; now transitivity y|right..];
      try apply keeps_moves in A; try apply keeps_moves in B; split; congruence.
  Qed.

  Lemma balanced_live d e : balanced R d e -> balanced R (live m d) (live m e).
  Proof.
    intros B C v w HC Hv%weighs_live Hw%weighs_live. refine (B _ v w _ Hv Hw).
    intros x y Hxy []. split; [eauto|now rewrite <- (keeps_moves x y)].
  Qed.

  (** The dead get what the live leave. *)
  Lemma balanced_or_dead d e :
    total d == total e -> balanced R (live m d) (live m e) -> balanced (or_dead R) d e.
  Proof.
    intros T B.
    assert (forall C v w, closed_under (or_dead R) C -> (forall x, C x -> has_moves x = true) ->
              weighs C d v -> weighs C e w -> v == w) as G.
    { intros C v w HC L Hv Hw. apply (B C); [intros x y ?; apply HC; now left|..];
        apply weighs_live; (eapply weighs_ext; [eassumption|]); intros x _; specialize (L x);
          tauto. }
    intros C v w HC Hv Hw. cases (exists x, C x /\ has_moves x = false) as Dead.
    - destruct Dead as (x & Cx & Hx). set (D y := True /\ ~ C y).
      obtain (weighs_exists D d) as v' Hv'. obtain (weighs_exists D e) as w' Hw'.
      obtain (weighs_exists (fun _ => True) d) as s Hs.
      obtain (weighs_exists (fun _ => True) e) as t Ht.
      pose proof (weighs_split _ _ _ _ _ _ (fun _ _ => I) Hs Hv Hv').
      pose proof (weighs_split _ _ _ _ _ _ (fun _ _ => I) Ht Hw Hw').
      assert (total d == s) by now apply (weighs_expected (fun _ => true) _ _ _ Hs).
      assert (total e == t) by now apply (weighs_expected (fun _ => true) _ _ _ Ht).
      enough (v' == w') by lra. apply (G D); auto.
      + intros y z Hyz [_ N]. split; [easy|]. intros Cz. apply N, (HC z), Cz.
        now apply or_dead_equivalence.
      + intros y [_ N]. apply not_false_is_true. intros Hy. apply N, (HC x), Cx. now right.
    - apply (G C); auto. intros x Cx. apply not_false_is_true. eauto.
  Qed.
End Live.

Lemma Forall2_left {A B} (P : A -> B -> Prop) l k x :
  Forall2 P l k -> In x l -> exists y, In y k /\ P x y.
Proof. induction 1; cbn; [easy|]. intros [<-|]; firstorder. Qed.

Lemma Forall2_right {A B} (P : A -> B -> Prop) l k y :
  Forall2 P l k -> In y k -> exists x, In x l /\ P x y.
Proof. induction 1; cbn; [easy|]. intros [<-|]; firstorder. Qed.

Section Unfold.
  Context (m : model) (folded : configuration -> list (move configuration)).
  (** A [good] configuration of the folded system settles to [settled c], and to nothing else. *)
  Context (good : configuration -> Prop) (settled : configuration -> configuration).

  (** The folded distribution [r] stands for [d]. *)
  Definition stands_for (r d : distribution configuration) : Prop :=
    total r == 1 /\ (forall c, In c (support r) -> good c) /\ leads m d (image settled r).

  Hypothesis settled_ends : forall c, good c -> silent_step m (settled c) = None.
  Hypothesis moves_correspond : forall c, good c ->
    Forall2 (fun real fold => fst real = fst fold /\ stands_for (snd fold) (snd real))
            (moves m (settled c)) (folded c).

  Lemma agree_folded R r d r' d' :
    stands_for r d -> stands_for r' d' ->
    agree_settled m R d d' <-> agree R (live m (image settled r)) (live m (image settled r')).
  Proof.
    intros (_ & G & L) (_ & G' & L'). apply agree_in_the_limit; try assumption;
      unfold all_settled; rewrite support_image; intros ? (c & <- & ?)%in_map_iff; auto.
  Qed.

  Lemma has_moves_folded c :
    good c -> has_moves m (settled c) = match folded c with [] => false | _ => true end.
  Proof. unfold has_moves. now intros []%moves_correspond. Qed.

  Section FromSettled.
    Context (R : configuration -> configuration -> Prop).
    Hypothesis Hbisimulation : bisimulation (moves m) R (agree_settled m R).

    Let HR : Equivalence R := proj1 Hbisimulation.
    Existing Instance HR.

    Lemma keeps_moves x y : R x y -> has_moves m x = has_moves m y.
    Proof.
      intros H. pose proof (proj2 Hbisimulation x y) as A.
      pose proof (proj2 Hbisimulation y x) as B.
      unfold has_moves. destruct (moves m x) as [|[a d] ?], (moves m y) as [|[b e] ?]; try easy;
        exfalso;
        [apply (B b e (symmetry H))|apply (A a d H)]; cbn; tauto.
    Qed.

    Lemma balanced_folded (R' : configuration -> configuration -> Prop) r d r' d' :
      (forall c c', good c -> good c' -> or_dead m R (settled c) (settled c') -> R' c c') ->
      stands_for r d -> stands_for r' d' -> agree_settled m R d d' -> balanced R' r r'.
    Proof.
      intros Hsub S S' A. rewrite (agree_folded _ _ _ _ _ S S'), (@agree_balanced _ R HR) in A.
      destruct S as (T & G & _), S' as (T' & G' & _). apply (balanced_or_dead m R keeps_moves) in A.
      - rewrite <- (image_id r), <- (image_id r').
        apply (@balanced_transfer _ _ _ _ (or_dead_equivalence m R keeps_moves) _ _ _ _ _ A).
        intros x y [|]%in_app_or [|]%in_app_or; auto.
      - unfold total in *. now rewrite !expected_image, T, T'.
    Qed.

    Lemma from_settled n : forall c c',
      good c -> good c' -> or_dead m R (settled c) (settled c') -> approx folded n c c'.
    Proof.
      induction n as [|n IH]; [easy|].
      enough (forall c c', good c -> good c' -> or_dead m R (settled c) (settled c') ->
                answered (approx folded n) (folded c) (folded c')) as G.
      { split; apply G; auto.
        now apply (@Equivalence_Symmetric _ _ (or_dead_equivalence m R keeps_moves)). }
      intros c c' Hc Hc' [H|[D _]] a r Hr;
        [|rewrite has_moves_folded in D by easy; now destruct (folded c)].
      destruct (Forall2_right _ _ _ _ (moves_correspond c Hc) Hr) as ([? d] & Hd & [= ->] & S).
      obtain (proj2 Hbisimulation _ _ _ _ H Hd) as d' [Hd' A].
      destruct (Forall2_left _ _ _ _ (moves_correspond c' Hc') Hd') as ([b r'] & Hr' & E & S').
      cbn in E. subst. witness r'. split; [exact Hr'|]. apply (balanced_folded _ _ _ _ _ IH S S' A).
    Qed.
  End FromSettled.

  Lemma equality_bisimulation : bisimulation (moves m) eq (agree_settled m eq).
  Proof.
    split; [exact _|]. intros s ? a d <- Hd. witness d. split; [exact Hd|]. intros c margin P.
    witness O. intros k v w _ Hv Hw. pose proof (weighs_unique _ _ _ _ Hv Hw).
    apply Qabs.Qabs_Qle_condition. lra.
  Qed.

  Definition unfolded (x y : configuration) : Prop :=
    x = y \/ exists c c', good c /\ good c' /\ x = settled c /\ y = settled c' /\
      similar folded c c'.

  Instance unfolded_equivalence : Equivalence unfolded.
  Proof.
    split; [now left|intros x y [|(c & c' & H)];
        [now left|right; exists c', c; intuition now symmetry]|].
    intros x y z [->|(c1 & c2 & ? & ? & -> & -> & S)]; [easy|].
    intros [<-|(c3 & c4 & ? & ? & E & -> & S')]; right; [now exists c1, c2|].
    exists c1, c4. repeat split; auto. rewrite S, <- S'. intros n.
    apply (from_settled eq equality_bisimulation); auto. now left.
  Qed.

  Lemma to_settled r d r' d' :
    stands_for r d -> stands_for r' d' -> balanced (similar folded) r r' ->
      agree_settled m unfolded d d'.
  Proof.
    intros S S' B. apply (agree_folded _ _ _ _ _ S S'), (agree_balanced unfolded), balanced_live.
    - intros x y [->|(c & c' & Hc & Hc' & -> & -> & [A A']%matching)]; [easy|].
      rewrite !has_moves_folded by assumption.
      destruct (folded c) as [|[a e] ?], (folded c') as [|[b e'] ?]; try easy; exfalso;
        [apply (A' b e')|apply (A a e)]; cbn; tauto.
    - apply (balanced_transfer (similar folded) _ (fun c => c)); [now rewrite !image_id|].
      destruct S as (_ & G & _), S' as (_ & G' & _).
      intros x y [|]%in_app_or [|]%in_app_or ?; right; exists x, y; auto 6.
  Qed.

  Theorem unfold_sound r c r' c' :
    stands_for r (certainly c) -> stands_for r' (certainly c') ->
    bisimilar_settled m c c' <-> balanced (similar folded) r r'.
  Proof.
    intros S S'. split.
    - intros (R & HR & A). refine (balanced_folded R HR _ _ _ _ _ _ S S' A).
      intros x y Hx Hy H n. now apply (from_settled R HR).
    - intros B. exists unfolded. split; [split; [exact _|]|apply (to_settled _ _ _ _ S S' B)].
      clear dependent r. clear dependent r'. clear c c'.
      intros x y a d [<-|(c & c' & Hc & Hc' & -> & -> & [A _]%matching)] Hd.
      + witness d. split; [exact Hd|]. intros c margin P. witness O. intros k v w _ Hv Hw.
        pose proof (weighs_unique _ _ _ _ Hv Hw). apply Qabs.Qabs_Qle_condition. lra.
      + destruct (Forall2_left _ _ _ _ (moves_correspond c Hc) Hd) as ([b r] & Hr & E & S).
        obtain (A b r Hr) as r' [Hr' B].
        destruct (Forall2_right _ _ _ _ (moves_correspond c' Hc') Hr') as ([b' d'] & Hd' & E' & S').
        cbn in E, E'. subst. witness d'. split; [exact Hd'|]. apply (to_settled _ _ _ _ S S' B).
  Qed.
End Unfold.
