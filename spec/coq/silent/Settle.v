(** Settling as a limit (spec/silent.md), and when two distributions settle alike. *)

From Twinstack Require Export Sums.

Lemma expected_app {S} (f : S -> Q) d e : expected f (d ++ e) == expected f d + expected f e.
Proof. induction d as [|[w s] d IH]; cbn; [|rewrite IH]; ring. Qed.

Lemma expected_image {S T} (h : S -> T) f d :
  expected f (image h d) = expected (fun s => f (h s)) d.
Proof. induction d as [|[w s] d IH]; cbn; [|rewrite <- IH]; reflexivity. Qed.

Lemma expected_certainly {S} (f : S -> Q) s : expected f (certainly s) == f s.
Proof. cbn. unfold fraction. cbn. ring. Qed.

Lemma expected_and_then {S T} (f : T -> Q) (d : distribution S) next :
  expected f (and_then d next) == expected (fun s => expected f (next s)) d.
Proof.
  induction d as [|[v s] d IH]; [reflexivity|]. cbn [and_then flat_map expected].
  rewrite expected_app, <- IH. apply Qplus_comp; [|reflexivity].
  induction (next s) as [|[w t] e IHe]; cbn [map expected]; [ring|].
  rewrite IHe. change (fraction (times v w)) with (v * w). ring.
Qed.

Lemma expected_le {S} (f g : S -> Q) d :
  (forall s, In s (support d) -> f s <= g s) -> expected f d <= expected g d.
Proof.
  induction d as [|[w s] d IH]; cbn; intros L; [lra|]. pose proof (chance_positive w).
  specialize (IH ltac:(auto)). specialize (L s ltac:(auto)). nra.
Qed.

Lemma expected_minus {S} (f g : S -> Q) d :
  expected (fun s => f s - g s) d == expected f d - expected g d.
Proof. induction d as [|[w s] d IH]; cbn; [|rewrite IH]; ring. Qed.

Definition total {S} (d : distribution S) : Q := expected (fun _ => 1) d.

(** The sequence ends up below any positive margin. *)
Definition fades (u : nat -> Q) : Prop :=
  forall margin, 0 < margin -> some (fun start => forall k, (start <= k)%nat -> u k <= margin).

Lemma fades_zero u : (forall k, u k <= 0) -> fades u.
Proof. intros H margin P. witness O. intros k _. specialize (H k). lra. Qed.

Lemma fades_sum c u v w :
  fades u -> fades v -> 0 < c -> (forall k, w k <= c * u k + v k) -> fades w.
Proof.
  intros U V C L margin P.
  obtain (U (margin / 2 / c) ltac:(repeat apply Qlt_shift_div_l; lra)) as i Hi.
  obtain (V (margin / 2) ltac:(apply Qlt_shift_div_l; lra)) as j Hj.
  witness (i + j)%nat. intros k Hk. specialize (Hi k ltac:(lia)). specialize (Hj k ltac:(lia)).
  assert (c * (margin / 2 / c) + margin / 2 == margin) by (field; lra). specialize (L k). nra.
Qed.

(** A bounded sequence that only grows does so by less and less. *)
Lemma growth_fades (u : nat -> Q) :
  (forall k, u k <= u (S k)) -> (forall k, u k <= 1) -> fades (fun k => u (S k) - u k).
Proof.
  intros Grows Bounded margin P Never.
  assert (forall j k, (j <= k)%nat -> u j <= u k) as Later.
  { induction 1 as [|k _ IH]; [|specialize (Grows k)]; lra. }
  assert (forall n, some (fun k => u O + (Zpos n # 1) * margin <= u k + margin)) as Climbs.
  { induction n as [|n IH] using Pos.peano_ind; [witness O; lra|].
    obtain IH as j Hj. intros None. apply (Never j). intros k Hk%Later.
    apply Qnot_lt_le. intros Jump. apply (None (S k)).
    assert (Zpos (Pos.succ n) # 1 == (Zpos n # 1) + 1) as -> by (unfold Qeq; cbn; lia). lra. }
  destruct (Qarchimedean ((1 + margin - u O) / margin)) as [n Hn]. obtain (Climbs n) as k Hk.
  assert ((1 + margin - u O) / margin * margin == 1 + margin - u O) by (field; lra).
  specialize (Bounded k). nra.
Qed.

(** On a finite list, any set can be decided. *)
Lemma decided {K} `{Key K} (C : K -> Prop) l :
  some (fun f : K -> bool => forall x, In x l -> C x <-> f x = true).
Proof.
  induction l as [|y l IH]; [now witness (fun _ => true)|]. obtain IH as f Hf.
  cases (C y) as Hy; [witness (fun x => if equal x y then true else f x)
                     |witness (fun x => if equal x y then false else f x)];
    intros x Hx; (destruct (equal x y) as [->|]; [easy|]); apply Hf; now destruct Hx as [<-|].
Qed.

Section Model.
  Context (m : model) (Hm : well_formed m).
  Implicit Types (c : configuration) (d e : distribution configuration) (f : configuration -> Q).

  Definition has_moves c : bool := match moves m c with [] => false | _ => true end.

  (** What [c] earns within [k] silent steps, if settling at [x] earns [f x]. *)
  Definition yield f (k : nat) c : Q := expected f (settle m k c).

  Lemma yield_start f c d : silent_step m c = Some d -> yield f 0 c == 0.
  Proof. intros E. unfold yield. cbn [settle]. now rewrite E. Qed.

  Lemma yield_silent f k c d :
    silent_step m c = Some d -> yield f (S k) c == expected (yield f k) d.
  Proof. intros E. unfold yield. cbn [settle]. rewrite E. apply expected_and_then. Qed.

  Lemma yield_settled f k c :
    silent_step m c = None -> yield f k c == if has_moves c then f c else 0.
  Proof.
    intros E. unfold yield, has_moves. destruct k; cbn [settle]; rewrite E;
      destruct (moves m c); now rewrite ?expected_certainly.
  Qed.

  Lemma yield_nonnegative f k c : (forall x, 0 <= f x) -> 0 <= yield f k c.
  Proof. intros P. rewrite <- (expected_zero (settle m k c)). now apply expected_le. Qed.

  Lemma yield_grows f k : (forall x, 0 <= f x) -> forall c, yield f k c <= yield f (S k) c.
  Proof.
    intros P. induction k as [|k IH]; intros c; destruct (silent_step m c) as [d|] eqn:E;
      try (rewrite !yield_settled by exact E; apply Qle_refl).
    - rewrite (yield_start _ _ _ E). now apply yield_nonnegative.
    - rewrite !(yield_silent _ _ _ _ E). now apply expected_le.
  Qed.

  Lemma move_total c a d : In (a, d) (moves m c) -> total d == 1.
  Proof.
    destruct c as [p [|X below]]; [easy|].
    intros (r & [= _ <-] & [[<- _]%Hm _]%filter_In)%in_map_iff.
    unfold total. induction (targets r) as [|[w [q word]] d IH]; cbn; [|rewrite IH]; ring.
  Qed.

  Lemma yield_bounded k : forall c, yield (fun _ => 1) k c <= 1.
  Proof.
    induction k as [|k IH]; intros c; destruct (silent_step m c) as [d|] eqn:E;
      try (rewrite yield_settled by exact E; now destruct (has_moves c)).
    - now rewrite (yield_start _ _ _ E).
    - rewrite (yield_silent _ _ _ _ E). apply Qle_trans with (total d); [now apply expected_le|].
      unfold silent_step in E. pose proof (move_total c) as T.
      destruct (moves m c) as [|[a d'] []]; try easy. destruct (is_silent m a); [|easy].
      injection E as ->. now rewrite (T a d) by now left.
  Qed.

  (** [leads d e]: both settle to the same, and [e] is never behind. In spec/silent.md this is
      "S(d) = S(e) and Sn(d) ≤ Sn(e)". *)
  Definition leads d e : Prop :=
    (forall f k, (forall x, 0 <= f x) -> expected (yield f k) d <= expected (yield f k) e) /\
    fades (fun k => expected (yield (fun _ => 1) k) e - expected (yield (fun _ => 1) k) d).

  Lemma leads_same d e :
    (forall f k, expected (yield f k) d == expected (yield f k) e) -> leads d e.
  Proof. intros E. split; [|apply fades_zero]; intros; rewrite E; lra. Qed.

  (** Gains add up, each times a positive number. *)
  Lemma leads_sum (c : Q) d e d1 e1 d2 e2 :
    leads d1 e1 -> leads d2 e2 -> 0 < c ->
    (forall F, expected F e - expected F d ==
               c * (expected F e1 - expected F d1) + (expected F e2 - expected F d2)) ->
    leads d e.
  Proof.
    intros [L1 F1] [L2 F2] C E. split.
    - intros f k P. specialize (L1 f k P). specialize (L2 f k P). specialize (E (yield f k)). nra.
    - apply (fades_sum c _ _ _ F1 F2 C). intros k. rewrite E. apply Qle_refl.
  Qed.

  Lemma leads_trans d e e' : leads d e -> leads e e' -> leads d e'.
  Proof. intros H H'. apply (leads_sum 1 _ _ _ _ _ _ H H'); [easy|]. intros. ring. Qed.

  Lemma leads_each {I} (h : I -> configuration) next (d : distribution I) :
    (forall x, In x (support d) -> leads (certainly (h x)) (next x)) ->
      leads (image h d) (and_then d next).
  Proof.
    induction d as [|[w x] d IH]; intros H; [now apply leads_same|].
    apply (leads_sum w _ _ _ _ _ _ (H x (or_introl eq_refl)) (IH (fun y Hy => H y (or_intror Hy))));
      [easy|].
    intros F. rewrite !expected_and_then, !expected_image, expected_certainly. cbn. ring.
  Qed.

  Lemma leads_image {I} (h k : I -> configuration) (d : distribution I) :
    (forall x, In x (support d) -> leads (certainly (h x)) (certainly (k x))) ->
      leads (image h d) (image k d).
  Proof.
    intros H%leads_each. apply (leads_trans _ _ _ H), leads_same. intros.
    rewrite expected_and_then, expected_image. apply expected_ext. intros. apply expected_certainly.
  Qed.

  Lemma leads_step c d : silent_step m c = Some d -> leads (certainly c) d.
  Proof.
    intros E. split.
    - intros f k P. rewrite expected_certainly, <- (yield_silent _ _ _ _ E). now apply yield_grows.
    - pose proof (growth_fades (fun k => yield (fun _ => 1) k c)
                    (fun k => yield_grows _ k (fun _ => ltac:(lra) : 0 <= 1) c) (fun k =>
                          yield_bounded k c)) as F.
      apply (fades_sum 1 _ (fun _ => 0) _ F); [now apply fades_zero|easy|].
      intros k. rewrite expected_certainly, <- (yield_silent _ _ _ _ E). lra.
  Qed.

  Definition all_settled d : Prop := forall c, In c (support d) -> silent_step m c = None.
  Definition live d := filter (fun o => has_moves (snd o)) d.

  Lemma yield_live f k e : all_settled e -> expected (yield f k) e == expected f (live e).
  Proof.
    unfold all_settled. induction e as [|[w c] e IH]; intros H; [reflexivity|]. cbn in H.
    cbn [expected live filter snd]. rewrite yield_settled, IH by auto.
    destruct (has_moves c); cbn; unfold live; ring.
  Qed.

  (** If [d] leads to a distribution with no silent outcome, that is its limit. *)
  Lemma limit d e margin :
    leads d e -> all_settled e -> 0 < margin ->
    some (fun start => forall k C v w, (start <= k)%nat ->
      weighs C (and_then d (settle m k)) v -> weighs C (live e) w -> v <= w /\ w <= v + margin).
  Proof.
    intros [L F] He P. obtain (F margin P) as start Hstart. witness start. intros k C v w Hk Hv Hw.
    obtain (decided C (support (and_then d (settle m k)) ++ support (live e))) as f Hf.
    rewrite <- (weighs_expected f _ _ _ Hv), <- (weighs_expected f _ _ _ Hw) by auto with datatypes.
    set (g s := indicator (f s)). specialize (Hstart k Hk).
    pose proof (L g k ltac:(intros x; unfold g; now destruct (f x))) as Inside.
    pose proof (L (fun s => 1 - g s) k ltac:(intros x; unfold g; now destruct (f x))) as Outside.
    assert (forall h, expected (yield h k) d == expected h (and_then d (settle m k))) as Flat
      by (intros; now rewrite expected_and_then).
    rewrite (yield_live _ _ _ He), Flat in Hstart. rewrite (yield_live _ _ _ He), Flat in Inside.
    rewrite (yield_live _ _ _ He), Flat in Outside.
    rewrite !expected_minus in Outside. lra.
  Qed.

  Theorem agree_in_the_limit R d e d' e' :
    leads d d' -> all_settled d' -> leads e e' -> all_settled e' ->
    agree_settled m R d e <-> agree R (live d') (live e').
  Proof.
    intros Ld Sd Le Se. split.
    - intros A c v' w' Hv' Hw'.
      enough (forall margin, 0 < margin -> v' - w' <= 2 * margin /\ w' - v' <= 2 * margin) as G.
      { destruct (Q_dec v' w') as [[L|L]|];
          [destruct (G ((1 # 4) * (w' - v')))|destruct (G ((1 # 4) * (v' - w')))|]; lra. }
      intros margin P. obtain (A c margin P) as i Hi.
      obtain (limit _ _ _ Ld Sd P) as j Hj. obtain (limit _ _ _ Le Se P) as j' Hj'.
      set (k := (i + j + j')%nat). obtain (weighs_exists (R c) (and_then d (settle m k))) as v Hv.
      obtain (weighs_exists (R c) (and_then e (settle m k))) as w Hw.
      specialize (Hi k v w ltac:(lia) Hv Hw). apply Qabs.Qabs_Qle_condition in Hi.
      specialize (Hj k _ _ _ ltac:(lia) Hv Hv'). specialize (Hj' k _ _ _ ltac:(lia) Hw Hw'). lra.
    - intros A c margin P. obtain (limit _ _ _ Ld Sd P) as j Hj.
      obtain (limit _ _ _ Le Se P) as j' Hj'.
      witness (j + j')%nat. intros k v w Hk Hv Hw.
      obtain (weighs_exists (R c) (live d')) as v' Hv'.
      obtain (weighs_exists (R c) (live e')) as w' Hw'.
      specialize (Hj k _ _ _ ltac:(lia) Hv Hv'). specialize (Hj' k _ _ _ ltac:(lia) Hw Hw').
      specialize (A c _ _ Hv' Hw'). apply Qabs.Qabs_Qle_condition. lra.
  Qed.
End Model.
