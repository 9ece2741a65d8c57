(** Lists of moves, and what it is for two of them to match. *)

From Twinstack Require Export Weights.

Definition outcomes {S} (ms : list (move S)) : list S := flat_map (fun m => support (snd m)) ms.

Definition rename {S T} (h : S -> T) (ms : list (move S)) : list (move T) :=
  map (fun m => (fst m, image h (snd m))) ms.

Lemma in_outcomes {S} (ms : list (move S)) a d s :
  In (a, d) ms -> In s (support d) -> In s (outcomes ms).
Proof. intros. apply in_flat_map. now exists (a, d). Qed.

Lemma in_rename {S T} (h : S -> T) ms a e :
  In (a, e) (rename h ms) <-> exists d, In (a, d) ms /\ e = image h d.
Proof.
  unfold rename. rewrite in_map_iff. split.
  - intros ([b d] & [= <- <-] & ?). eauto.
  - intros (d & ? & ->). now exists (a, d).
Qed.

Lemma outcomes_rename {S T} (h : S -> T) ms : outcomes (rename h ms) = map h (outcomes ms).
Proof.
  induction ms as [|m ms IH]; [reflexivity|]. cbn. rewrite map_app. f_equal; [|exact IH].
  apply support_image.
Qed.

Lemma rename_rename {S T U} (h : S -> T) (k : T -> U) ms :
  rename k (rename h ms) = rename (fun s => k (h s)) ms.
Proof.
  unfold rename. rewrite map_map. apply map_ext. intros m. cbn [fst snd]. now rewrite image_image.
Qed.

Lemma rename_ext {S T} (h k : S -> T) ms :
  (forall s, In s (outcomes ms) -> h s = k s) -> rename h ms = rename k ms.
Proof.
  intros E. apply map_ext_in. intros [a d] Hm. f_equal. apply map_ext_in. intros o Ho.
  f_equal. eapply E, in_outcomes; [exact Hm|]. now apply in_map.
Qed.

Lemma rename_id {S} (ms : list (move S)) : rename (fun s => s) ms = ms.
Proof.
  unfold rename. erewrite map_ext; [apply map_id|]. intros []. cbn [fst snd]. now rewrite image_id.
Qed.

Definition answered {S} (R : S -> S -> Prop) (ms ns : list (move S)) : Prop :=
  forall a d, In (a, d) ms -> some (fun e => In (a, e) ns /\ balanced R d e).

Definition matched {S} (R : S -> S -> Prop) (ms ns : list (move S)) : Prop :=
  answered R ms ns /\ answered R ns ms.

#[export] Instance matched_stable S (R : S -> S -> Prop) ms ns : Stable (matched R ms ns).
Proof. unfold matched, answered. exact _. Qed.

#[export] Instance matched_equivalence S (R : S -> S -> Prop) : Equivalence (matched R).
Proof.
  assert (Transitive (answered R)) as T.
  { intros ms ns os H H' a d Hd. obtain (H a d Hd) as e [He B]. obtain (H' a e He) as f [Hf B'].
    witness f. split; [|transitivity e]; assumption. }
  split.
  - split; intros a d Hd; now witness d.
  - intros ms ns []. now split.
  - intros ms ns os [] []. split; eapply T; eassumption.
Qed.

Lemma matched_coarser {S} (R R' : S -> S -> Prop) ms ns :
  (forall s t, R s t -> R' s t) -> matched R ms ns -> matched R' ms ns.
Proof.
  intros Hsub [H H']. split; intros a d Hd;
    [obtain (H a d Hd) as e []|obtain (H' a d Hd) as e []]; witness e; eauto using coarsening.
Qed.

Lemma matched_transfer {I S T} (R : S -> S -> Prop) `{Equivalence S R} (R' : T -> T -> Prop)
    (h : I -> S) (k : I -> T) (P : I -> Prop) ms ns :
  matched R (rename h ms) (rename h ns) ->
  (forall x, In x (outcomes ms) -> P x) -> (forall x, In x (outcomes ns) -> P x) ->
  (forall x y, P x -> P y -> R (h x) (h y) -> R' (k x) (k y)) ->
  matched R' (rename k ms) (rename k ns).
Proof.
  intros [A B] Pm Pn Hsub.
  enough (forall ms ns, answered R (rename h ms) (rename h ns) ->
            (forall x, In x (outcomes ms) -> P x) -> (forall x, In x (outcomes ns) -> P x) ->
            answered R' (rename k ms) (rename k ns)) by (split; auto).
  clear ms ns A B Pm Pn. intros ms ns A Pm Pn a ? (d & Hd & ->)%in_rename.
  obtain (A a (image h d) ltac:(apply in_rename; eauto)) as ? [(e & He & ->)%in_rename B].
  witness (image k e). split; [apply in_rename; eauto|].
  apply (balanced_transfer R R' h k _ _ B).
  intros x y [|]%in_app_or [|]%in_app_or; apply Hsub; eauto using in_outcomes.
Qed.

Lemma matched_pointwise {I S} (R : S -> S -> Prop) `{Equivalence S R} (h k : I -> S) ms :
  (forall x, In x (outcomes ms) -> R (h x) (k x)) -> matched R (rename h ms) (rename k ms).
Proof.
  intros E. split; intros a ? (d & Hd & ->)%in_rename; [witness (image k d)|witness (image h d)];
    (split; [apply in_rename; eauto|]); [|symmetry];
    apply balanced_pointwise; eauto using in_outcomes.
Qed.

(** The same actions and chances, with outcomes that are related by [Z]. *)
Definition parallel {S T} (Z : S -> T -> Prop) (ms : list (move S)) (ns : list (move T)) : Prop :=
  exists both, ms = rename fst both /\ ns = rename snd both /\
               forall z, In z (outcomes both) -> Z (fst z) (snd z).

Lemma parallel_same {I S T} (Z : S -> T -> Prop) (h : I -> S) (k : I -> T) ms :
  (forall x, In x (outcomes ms) -> Z (h x) (k x)) -> parallel Z (rename h ms) (rename k ms).
Proof.
  intros H. exists (rename (fun x => (h x, k x)) ms). rewrite !rename_rename, outcomes_rename.
  repeat split. intros z (x & <- & Hx)%in_map_iff. now apply H.
Qed.

Lemma parallel_rename {S T S' T'} (Z : S -> T -> Prop) (Z' : S' -> T' -> Prop) h k ms ns :
  parallel Z ms ns -> (forall s t, Z s t -> Z' (h s) (k t)) ->
  parallel Z' (rename h ms) (rename k ns).
Proof. intros (both & -> & -> & H) Hsub. rewrite !rename_rename. apply parallel_same. auto. Qed.

Lemma parallel_equal {S T U} (Z : S -> T -> Prop) (h : S -> U) (k : T -> U) ms ns :
  parallel Z ms ns -> (forall s t, Z s t -> h s = k t) -> rename h ms = rename k ns.
Proof. intros (both & -> & -> & H) E. rewrite !rename_rename. apply rename_ext. auto. Qed.

Lemma parallel_outcome {S T} (Z : S -> T -> Prop) ms ns t :
  parallel Z ms ns -> In t (outcomes ns) -> exists s, Z s t.
Proof.
  intros (both & -> & -> & H). rewrite outcomes_rename. intros (z & <- & ?)%in_map_iff. eauto.
Qed.
