(** Exact sums of weights, as the checker computes them. *)

From Twinstack Require Export Table.

(** The sum of [f] over the outcomes, each times its weight. *)
Fixpoint expected {S} (f : S -> Q) (d : distribution S) : Q :=
  match d with
  | [] => 0
  | (w, s) :: d => w * f s + expected f d
  end.

Definition indicator (b : bool) : Q := if b then 1 else 0.

Lemma expected_ext {S} (f g : S -> Q) d :
  (forall s, In s (support d) -> f s == g s) -> expected f d == expected g d.
Proof. induction d as [|[w s] d IH]; cbn; intros E; [|rewrite IH, E by auto]; reflexivity. Qed.

Lemma expected_linear {S} (f g : S -> Q) c d :
  expected (fun s => c * f s + g s) d == c * expected f d + expected g d.
Proof. induction d as [|[w s] d IH]; cbn; [|rewrite IH]; ring. Qed.

Lemma expected_zero {S} (d : distribution S) : expected (fun _ => 0) d == 0.
Proof. induction d as [|[w s] d IH]; cbn; [|rewrite IH]; ring. Qed.

Lemma weighs_expected {S} (f : S -> bool) C d v :
  weighs C d v -> (forall s, In s (support d) -> C s <-> f s = true) ->
  expected (fun s => indicator (f s)) d == v.
Proof.
  induction 1; cbn; intros E; [reflexivity|..]; rewrite IHweighs by auto;
    specialize (E s (or_introl eq_refl)); destruct (f s); cbn; try ring; intuition congruence.
Qed.

Lemma expected_weighs {S} (f : S -> bool) d :
  exists v, weighs (fun s => f s = true) d v /\ expected (fun s => indicator (f s)) d == v.
Proof.
  assert (exists v, weighs (fun s => f s = true) d v) as [v H].
  { induction d as [|[w s] d [v IH]]; [eexists; constructor|].
    destruct (f s) eqn:E; eexists; [apply weighs_in|apply weighs_out]; eauto; congruence. }
  exists v. split; [exact H|]. now apply (weighs_expected f _ _ _ H).
Qed.

(** [a + w], with no new denominator if that of [a] will do. *)
Definition plus (a : Q) (w : chance) : Q :=
  let (factor, rest) := N.div_eucl (Npos (Qden a)) (Npos (denominator w)) in
  if equal rest 0%N then (Qnum a + Zpos (numerator w) * Z.of_N factor) # Qden a else a + w.

Lemma plus_eq a w : plus a w == a + w.
Proof.
  unfold plus. pose proof (N.div_eucl_spec (Npos (Qden a)) (Npos (denominator w))) as E.
  destruct (N.div_eucl _ _) as [factor rest], (equal rest 0%N) as [->|]; [|reflexivity].
  unfold Qeq, Qplus, fraction. cbn [Qnum Qden]. rewrite Pos2Z.inj_mul.
  replace (Zpos (Qden a)) with (Zpos (denominator w) * Z.of_N factor)%Z by lia. ring.
Qed.

Fixpoint mass {S} (f : S -> bool) (d : distribution S) : Q :=
  match d with
  | [] => 0
  | (w, s) :: d => if f s then plus (mass f d) w else mass f d
  end.

Lemma mass_expected {S} (f : S -> bool) d : mass f d == expected (fun s => indicator (f s)) d.
Proof.
  induction d as [|[w s] d IH]; cbn; [reflexivity|].
  destruct (f s); rewrite ?plus_eq, IH; cbn; ring.
Qed.

Section Keys.
  Context {K : Type} `{Key K}.
  Implicit Types d e : distribution K.

  Fixpoint masses d : table K Q :=
    match d with
    | [] => empty
    | (w, k) :: d => let t := masses d in set t k (plus (get_or 0 t k) w)
    end.

  Lemma masses_mass d k : get_or 0 (masses d) k = mass (same k) d.
  Proof.
    revert k. induction d as [|[w s] d IH]; intros k; [reflexivity|]. cbn [masses mass].
    rewrite get_or_set, !IH. unfold same at 3. now destruct (equal k s) as [->|].
  Qed.

  Lemma weighs_mass d k v : weighs (eq k) d v -> mass (same k) d == v.
  Proof.
    intros W. rewrite mass_expected. apply (weighs_expected _ _ _ _ W). intros. now rewrite same_eq.
  Qed.

  Definition same_weights d e : bool :=
    let (md, me) := (masses d, masses e) in
    forallb (fun k => Qeq_bool (get_or 0 md k) (get_or 0 me k)) (support d ++ support e).

  Lemma same_weights_balanced d e : same_weights d e = true <-> balanced eq d e.
  Proof.
    rewrite <- agree_balanced by exact _. unfold same_weights. rewrite forallb_forall.
    setoid_rewrite Qeq_bool_iff. split.
    - intros E k v w Hv Hw. destruct (in_dec equal k (support d ++ support e)) as [I|N].
      + specialize (E k I).
        now rewrite !masses_mass, (weighs_mass _ _ _ Hv), (weighs_mass _ _ _ Hw) in E.
      + rewrite (weighs_none _ _ _ Hv), (weighs_none _ _ _ Hw); [reflexivity|..];
          intros s ? ->; auto with datatypes.
    - intros A k _. rewrite !masses_mass.
      obtain (weighs_exists (eq k) d) as v Hv. obtain (weighs_exists (eq k) e) as w Hw.
      rewrite (weighs_mass _ _ _ Hv), (weighs_mass _ _ _ Hw). eauto.
  Qed.

  Lemma balanced_expected d e f : balanced eq d e -> expected f d == expected f e.
  Proof.
    intros B.
    enough (forall l f, (forall k, In k (support d ++ support e) -> In k l \/ f k == 0) ->
              expected f d == expected f e) as G by (apply (G (support d ++ support e)); auto).
    clear f. induction l as [|k l IH]; intros f Hf.
    - rewrite !(expected_ext f (fun _ => 0)), !expected_zero; [reflexivity|..];
        intros s Hs; destruct (Hf s) as [[]|]; auto with datatypes.
    - (* f is its value at k, plus a function that vanishes there. *)
      set (g s := if equal k s then 0 else f s).
      rewrite !(expected_ext f (fun s => f k * indicator (same k s) + g s))
        by (intros s _; unfold g, same; destruct (equal k s) as [->|]; cbn; ring).
      rewrite !expected_linear, (IH g).
      + destruct (expected_weighs (same k) d) as (v & Hv & ->),
          (expected_weighs (same k) e) as (w & Hw & ->).
        rewrite (B _ v w ltac:(now intros ? ? ->) Hv Hw). reflexivity.
      + intros s Hs. unfold g. destruct (equal k s); [now right|].
        destruct (Hf s Hs) as [[|]|]; tauto.
  Qed.
End Keys.
