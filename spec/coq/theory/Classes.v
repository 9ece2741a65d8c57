(** The least equivalence that holds some pairs: a union-find. *)

From Twinstack Require Export Table.

Section Classes.
  Context {K : Type} `{Key K}.

  (** A key with no entry is a class of its own. *)
  Inductive member := Below (parent : K) | Root (members : N).
  Definition classes := table K member.

  Fixpoint climb (fuel : nat) (c : classes) (x : K) : K * N :=
    match fuel, get_or (Root 1) c x with
    | S fuel, Below parent => climb fuel c parent
    | _, Root members => (x, members)
    | O, _ => (x, 1%N)
    end.

  (** The smaller class goes below the larger, so no path is this long. *)
  Definition longest_path := 64%nat.

  Definition class_of (c : classes) (x : K) : K := fst (climb longest_path c x).

  Definition joined (c : classes) (p : K * K) : bool :=
    same (class_of c (fst p)) (class_of c (snd p)).

  Definition unite (c : classes) (p : K * K) : classes :=
    let (x, m) := climb longest_path c (fst p) in
    let (y, n) := climb longest_path c (snd p) in
    if equal x y then c
    else if (m <=? n)%N then set (set c y (Root (m + n))) x (Below y)
    else set (set c x (Root (m + n))) y (Below x).

  Definition generated (pairs : list (K * K)) : classes := fold_left unite pairs empty.

  Context (R : K -> K -> Prop) `{Equivalence K R}.

  Definition within (c : classes) : Prop := forall x y, get_or (Root 1) c x = Below y -> R x y.

  Lemma climb_within c fuel x : within c -> R x (fst (climb fuel c x)).
  Proof.
    intros W. revert x.
    induction fuel; intros x; cbn; destruct (get_or _ c x) eqn:E; cbn; try reflexivity.
    transitivity parent; auto.
  Qed.

  Lemma same_class c x y : within c -> class_of c x = class_of c y -> R x y.
  Proof.
    intros W E. transitivity (class_of c x); [|rewrite E; symmetry]; now apply climb_within.
  Qed.

  Lemma joined_within c p : within c -> joined c p = true -> R (fst p) (snd p).
  Proof. intros W E%same_eq. now apply (same_class c). Qed.

  Lemma unite_within c p : within c -> R (fst p) (snd p) -> within (unite c p).
  Proof.
    intros W Hp. unfold unite.
    pose proof (climb_within c longest_path (fst p) W) as Hx.
    pose proof (climb_within c longest_path (snd p) W) as Hy.
    destruct (climb _ c (fst p)) as [x m], (climb _ c (snd p)) as [y n]. cbn in Hx, Hy.
    assert (R x y) by (transitivity (fst p); [now symmetry|now transitivity (snd p)]).
    destruct (equal x y); [exact W|].
    destruct (m <=? n)%N; intros a b; rewrite !get_or_set;
      (destruct (equal a _) as [->|]; [now intros [= <-]|]); (destruct (equal a _); [easy|apply W]).
  Qed.

  Lemma generated_within pairs :
    (forall p, In p pairs -> R (fst p) (snd p)) -> within (generated pairs).
  Proof.
    unfold generated. induction pairs as [|p pairs IH] using rev_ind; [now intros _ x y|].
    intros Hp. rewrite fold_left_app. apply unite_within; auto with datatypes.
  Qed.
End Classes.
Arguments classes K : clear implicits.
