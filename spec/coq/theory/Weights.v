(** The weight of a set, and distributions that agree on an equivalence (spec/semantics.md). *)

From Twinstack Require Export Logic.

Definition support {S} (d : distribution S) : list S := map snd d.

Definition image {S T} (h : S -> T) (d : distribution S) : distribution T :=
  map (fun o => (fst o, h (snd o))) d.

Lemma support_image {S T} (h : S -> T) d : support (image h d) = map h (support d).
Proof. unfold support, image. now rewrite !map_map. Qed.

Lemma chance_positive (w : chance) : 0 < w.
Proof. reflexivity. Qed.

Section Weighs.
  Context {S : Type}.
  Implicit Types (C D : S -> Prop) (d : distribution S).

  Lemma weighs_exists C d : some (weighs C d).
  Proof.
    induction d as [|[w s] d IH]; [witness 0; constructor|].
    obtain IH as v Hv. cases (C s) as Hs; [witness (w + v)|witness v]; now constructor.
  Qed.

  Lemma weighs_ext C D d v :
    weighs C d v -> (forall s, In s (support d) -> C s <-> D s) -> weighs D d v.
  Proof.
    induction 1; cbn; intros E; constructor; auto; rewrite <- E; auto.
  Qed.

  Lemma weighs_le C D d v w :
    weighs C d v -> weighs D d w -> (forall s, In s (support d) -> C s -> D s) -> v <= w.
  Proof.
    intros H. revert w.
    induction H as [|p s d v Hs _ IH|p s d v Hs _ IH]; intros w Hw Hsub;
      inversion Hw as [|? ? ? u Hd Hu|? ? ? u Hd Hu]; subst; cbn in Hsub; [lra|..];
      pose proof (chance_positive p); specialize (IH _ Hu ltac:(auto)); try lra.
    destruct Hd. auto.
  Qed.

  Lemma weighs_unique C d v w : weighs C d v -> weighs C d w -> v == w.
  Proof. intros. apply Qle_antisym; eapply weighs_le; eauto. Qed.

  Lemma weighs_none C d v : weighs C d v -> (forall s, In s (support d) -> ~ C s) -> v == 0.
  Proof. induction 1; cbn; intros N; [reflexivity|destruct (N s)|]; auto. Qed.

  Lemma weighs_nonnegative C d v : weighs C d v -> 0 <= v.
  Proof. induction 1; try pose proof (chance_positive w); lra. Qed.

  Lemma weighs_positive C d v s : weighs C d v -> In s (support d) -> C s -> 0 < v.
  Proof.
    induction 1 as [|w t d v _ Hv _|]; cbn; [tauto| |intuition congruence].
    apply weighs_nonnegative in Hv. pose proof (chance_positive w). intros. lra.
  Qed.

  Lemma weighs_split C D d u v w :
    (forall s, D s -> C s) ->
    weighs C d u -> weighs D d v -> weighs (fun s => C s /\ ~ D s) d w -> u == v + w.
  Proof.
    intros Hsub Hu. revert v w.
    induction Hu as [|p s d u Hs _ IH|p s d u Hs _ IH]; intros v w Hv Hw;
      inversion Hv; inversion Hw; subst; [lra|..]; specialize (Hsub s); try tauto;
      erewrite IH by eassumption; lra.
  Qed.
End Weighs.

Lemma weighs_image {S T} (h : S -> T) C d v :
  weighs C (image h d) v <-> weighs (fun s => C (h s)) d v.
Proof.
  revert v. induction d as [|[w s] d IH]; intros v; split; inversion 1; subst; cbn;
    constructor; auto; now apply IH.
Qed.

Definition closed_under {S} (R : S -> S -> Prop) (C : S -> Prop) : Prop :=
  forall s t, R s t -> C s -> C t.

(** [agree], said of all unions of classes. In this form, coarsening is immediate. *)
Definition balanced {S} (R : S -> S -> Prop) (d e : distribution S) : Prop :=
  forall C v w, closed_under R C -> weighs C d v -> weighs C e w -> v == w.

#[export] Instance balanced_stable S (R : S -> S -> Prop) d e : Stable (balanced R d e).
Proof. unfold balanced. exact _. Qed.

#[export] Instance balanced_equivalence S (R : S -> S -> Prop) : Equivalence (balanced R).
Proof.
  split.
  - intros d C v w _. apply weighs_unique.
  - intros d e H C v w HC Hv Hw. symmetry. eauto.
  - intros d e f H H' C v w HC Hv Hw. obtain (weighs_exists C e) as u Hu.
    transitivity u; eauto.
Qed.

Lemma coarsening {S} (R R' : S -> S -> Prop) d e :
  (forall s t, R s t -> R' s t) -> balanced R d e -> balanced R' d e.
Proof. intros Hsub H C v w HC. apply H. intros s t Hst. apply HC. auto. Qed.

Lemma agree_balanced {S} (R : S -> S -> Prop) `{Equivalence S R} d e :
  agree R d e <-> balanced R d e.
Proof.
  split; [|intros B s v w; apply B; intros x y ? ?; now transitivity x].
  intros A.
  (* Take one class after another out of C, until it holds no outcome. *)
  enough (forall l (C : S -> Prop) v w,
      (forall s, In s (support d ++ support e) -> C s -> In s l) ->
            closed_under R C -> weighs C d v -> weighs C e w -> v == w) as G.
  { intros C v w. apply (G (support d ++ support e)). auto. }
  induction l as [|x l IH]; intros C v w Hl HC Hv Hw.
  - rewrite (weighs_none _ _ _ Hv), (weighs_none _ _ _ Hw); [reflexivity|..];
      intros s Hs; refine (Hl s _); auto with datatypes.
  - cases (C x) as Hx; [|apply (IH C); auto; intros s Hs Cs; now destruct (Hl s) as [<-|]].
    set (D := fun s => C s /\ ~ R x s).
    obtain (weighs_exists (R x) d) as v1 Hv1. obtain (weighs_exists D d) as v2 Hv2.
    obtain (weighs_exists (R x) e) as w1 Hw1. obtain (weighs_exists D e) as w2 Hw2.
    rewrite (weighs_split C (R x) d v v1 v2), (weighs_split C (R x) e w w1 w2) by eauto.
    rewrite (A x v1 w1), (IH D v2 w2); auto; [reflexivity|..].
    + intros s Hs [Cs N]. destruct (Hl s) as [<-|]; auto. now destruct N.
    + intros s t Hst [Cs N]. split; [eauto|]. intros Hxt. apply N. now transitivity t.
Qed.

(** Agreement carries over from one reading of the outcomes, [h], to another, [k]. *)
Lemma balanced_transfer {I S T} (R : S -> S -> Prop) `{Equivalence S R} (R' : T -> T -> Prop)
    (h : I -> S) (k : I -> T) d e :
  balanced R (image h d) (image h e) ->
  (forall x y, In x (support d ++ support e) -> In y (support d ++ support e) ->
     R (h x) (h y) -> R' (k x) (k y)) ->
  balanced R' (image k d) (image k e).
Proof.
  intros B Hsub C v w HC Hv Hw. rewrite weighs_image in Hv, Hw.
  set (D := fun s => exists x, In x (support d ++ support e) /\ C (k x) /\ R (h x) s).
  assert (forall y, In y (support d ++ support e) -> C (k y) <-> D (h y)) as E.
  { intros y Hy. split; [now exists y|]. intros (x & Hx & Cx & Hxy). eauto. }
  apply (B D); [|apply weighs_image; eapply weighs_ext; [eassumption|]; intros s Hs; apply E;
                 auto with datatypes..].
  intros s t Hst (x & ? & ? & ?). exists x. repeat split; auto. now transitivity s.
Qed.

Lemma balanced_pointwise {I S} (R : S -> S -> Prop) `{Equivalence S R} (h k : I -> S) d :
  (forall x, In x (support d) -> R (h x) (k x)) -> balanced R (image h d) (image k d).
Proof.
  intros E C v w HC Hv Hw. rewrite weighs_image in Hv, Hw.
  eapply weighs_unique; [|exact Hw]. eapply weighs_ext; [exact Hv|].
  intros x Hx. split; apply HC; [|symmetry]; auto.
Qed.

Lemma balanced_support {S} (R : S -> S -> Prop) `{Equivalence S R} d e s :
  balanced R d e -> In s (support d) -> some (fun t => In t (support e) /\ R s t).
Proof.
  intros B Hs N. apply agree_balanced in B; [|assumption].
  obtain (weighs_exists (R s) d) as v Hv. obtain (weighs_exists (R s) e) as w Hw.
  pose proof (B _ _ _ Hv Hw). assert (0 < v) by (eapply weighs_positive; eauto; reflexivity).
  assert (w == 0) by (eapply weighs_none; eauto; intros t ? ?; eapply N; eauto). lra.
Qed.

Lemma image_id {S} (d : distribution S) : image (fun s => s) d = d.
Proof. unfold image. erewrite map_ext; [apply map_id|]. now intros []. Qed.

Lemma image_image {S T U} (h : S -> T) (k : T -> U) d :
  image k (image h d) = image (fun s => k (h s)) d.
Proof. apply map_map. Qed.
