(** The approximants ~n, the proof that their limit is bisimilarity, and the facts of
    spec/semantics.md. They hold of any system with finitely many moves and outcomes. *)

From Twinstack Require Export Moves.

Section System.
  Context {A : Type} (moves : A -> list (move A)).

  Fixpoint approx (n : nat) (s t : A) : Prop :=
    match n with
    | O => True
    | S n => matched (approx n) (moves s) (moves t)
    end.

  Definition similar (s t : A) : Prop := forall n, approx n s t.

  #[export] Instance approx_stable n s t : Stable (approx n s t).
  Proof. destruct n; cbn; [now intros _|exact _]. Qed.

  #[export] Instance similar_stable s t : Stable (similar s t).
  Proof. unfold similar. exact _. Qed.

  #[export] Instance approx_equivalence n : Equivalence (approx n).
  Proof.
    destruct n; [now split|]. split; red; cbn; intros; [reflexivity|now symmetry|].
    etransitivity; eassumption.
  Qed.

  #[export] Instance similar_equivalence : Equivalence similar.
  Proof.
    split; red; unfold similar; intros; [reflexivity|now symmetry|]. etransitivity; eauto.
  Qed.

  Lemma approx_shrinks n k s t : (n <= k)%nat -> approx k s t -> approx n s t.
  Proof.
    revert k s t. induction n as [|n IH]; [easy|]. intros [|k] s t L; [lia|].
    apply matched_coarser. intros x y. apply IH. lia.
  Qed.

  Lemma same_moves s t : moves s = moves t -> similar s t.
  Proof. intros E [|n]; cbn; now rewrite ?E. Qed.

  (** On finitely many outcomes, ~n reaches its limit. *)
  Lemma balanced_limit d e : (forall n, balanced (approx n) d e) -> balanced similar d e.
  Proof.
    intros B. set (all := support d ++ support e).
    obtain (stops_shrinking (fun n p => approx n (fst p) (snd p)) (list_prod all all) _
              (fun n k p => approx_shrinks n k _ _)) as k Hk.
    rewrite <- (image_id d), <- (image_id e).
    apply (balanced_transfer (approx k) _ (fun s => s)); [now rewrite !image_id|].
    intros x y Hx Hy. exact (Hk (x, y) (in_prod _ _ _ _ Hx Hy)).
  Qed.

  (** Fact Matching. *)
  Lemma matching s t : similar s t -> matched similar (moves s) (moves t).
  Proof.
    enough (forall s t, similar s t -> answered similar (moves s) (moves t)) as G.
    { split; apply G; [|symmetry]; assumption. }
    clear. intros s t H a d Hd.
    assert (forall n k (m : move A), (n <= k)%nat ->
              balanced (approx k) d (snd m) -> balanced (approx n) d (snd m)) as Shrinks.
    { intros n k m L. apply coarsening. eauto using approx_shrinks. }
    obtain (stops_shrinking _ (moves t) _ Shrinks) as k Hk.
    obtain (proj1 (H (S k)) a d Hd) as e [He B].
    witness e. split; [exact He|]. apply balanced_limit. exact (Hk _ He B).
  Qed.

  Theorem bisimilar_iff_approximants s t : bisimilar moves s t <-> forall n, approx n s t.
  Proof.
    split.
    - intros (R & [HR Hmatch] & Hst) n. revert s t Hst. induction n as [|n IH]; [easy|].
      assert (forall s t, R s t -> answered (approx n) (moves s) (moves t)) as G.
      { intros s t Hst a d Hd. obtain (Hmatch s t a d Hst Hd) as e [He Ha].
        witness e. split; [exact He|]. apply (coarsening R); [exact IH|].
        now apply agree_balanced. }
      split; apply G; [|symmetry]; assumption.
    - intros H. exists similar. split; [split; [exact _|]|exact H].
      intros x y a d Hxy Hd. obtain (proj1 (matching x y Hxy) a d Hd) as e [He B].
      witness e. split; [exact He|]. now apply agree_balanced; [exact _|].
  Qed.

  (** Fact Following, for one move. *)
  Lemma following s t s' :
    similar s t -> In s' (outcomes (moves s)) ->
    some (fun t' => In t' (outcomes (moves t)) /\ similar s' t').
  Proof.
    intros H ([a d] & Hd & Hs)%in_flat_map.
    obtain (proj1 (matching s t H) a d Hd) as e [He B].
    obtain (balanced_support similar d e s' B Hs) as t' []. witness t'. eauto using in_outcomes.
  Qed.

  (** [reaches k s t]: in at most [k] moves. *)
  Inductive reaches : N -> A -> A -> Prop :=
  | reaches_now k s : reaches k s s
  | reaches_later j k s s' t :
      In s' (outcomes (moves s)) -> reaches j s' t -> (j < k)%N -> reaches k s t.

  Lemma reaches_more j k s t : reaches j s t -> (j <= k)%N -> reaches k s t.
  Proof. destruct 1; intros; [constructor|eapply reaches_later; eauto; lia]. Qed.

  Lemma reaches_trans j k s t u : reaches j s t -> reaches k t u -> reaches (j + k) s u.
  Proof.
    induction 1; intros; [eapply reaches_more|eapply reaches_later]; eauto; lia.
  Qed.

  Lemma following_far k s s' t :
    reaches k s s' -> similar s t -> some (fun t' => reaches k t t' /\ similar s' t').
  Proof.
    intros H. revert t. induction H as [|j k s x s' Hx _ IH L]; intros t Hst.
    - witness t. split; [constructor|assumption].
    - obtain (following s t x Hst Hx) as y [Hy Hxy]. obtain (IH y Hxy) as t' [].
      witness t'. eauto using reaches_later.
  Qed.
End System.

(** Two systems that run in step have the same bisimilar pairs. *)
Lemma in_step {S T} (moves : S -> list (move S)) (moves' : T -> list (move T)) (Z :
    S -> T -> Prop) :
  (forall s t, Z s t -> parallel Z (moves s) (moves' t)) ->
  forall s t s' t', Z s t -> Z s' t' -> similar moves s s' <-> similar moves' t t'.
Proof.
  intros Step.
  enough (forall n s t s' t', Z s t -> Z s' t' -> approx moves n s s' <-> approx moves' n t t')
    as G.
  { intros s t s' t' H H'. split; intros E n; apply (G n s t s' t'); auto. }
  induction n as [|n IH]; [easy|]. intros s t s' t' H H'. cbn.
  destruct (Step _ _ H) as (ms & -> & -> & Hm), (Step _ _ H') as (ns & -> & -> & Hn).
  split; intros M; apply (matched_transfer _ _ _ _ (fun z => Z (fst z) (snd z)) _ _ M Hm Hn);
    intros x y Hx Hy; apply (IH _ _ _ _ Hx Hy).
Qed.
