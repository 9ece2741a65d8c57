(** Lengths of paths, which may be infinite, and fact Distance (spec/semantics.md). *)

From Twinstack Require Export Approximants.
Local Open Scope N_scope.

(** [None] is ∞. *)
Notation length_or_never := (option N).

Definition at_most (d : length_or_never) (n : N) : Prop :=
  match d with Some d => d <= n | None => False end.

Definition least (d e : length_or_never) : length_or_never :=
  match d, e with
  | Some d, Some e => Some (N.min d e)
  | None, x | x, None => x
  end.

Definition sum (d e : length_or_never) : length_or_never :=
  match d, e with Some d, Some e => Some (d + e) | _, _ => None end.

#[export] Instance at_most_stable d n : Stable (at_most d n).
Proof. destruct d; unfold Stable; cbn; [lia|tauto]. Qed.

Lemma at_most_more d m n : at_most d m -> m <= n -> at_most d n.
Proof. destruct d; cbn; lia. Qed.

Lemma at_most_least d e n : at_most (least d e) n <-> at_most d n \/ at_most e n.
Proof. destruct d, e; cbn; lia. Qed.

Lemma at_most_sum d e n :
  at_most (sum d e) n <-> exists j k, at_most d j /\ at_most e k /\ j + k <= n.
Proof.
  destruct d as [d|], e as [e|]; cbn; (split; [try easy|intros (j & k & ?); lia]). exists d, e. lia.
Qed.

Lemma at_most_ext d e : (forall n, at_most d n <-> at_most e n) -> d = e.
Proof.
  destruct d as [d|], e as [e|]; cbn; intros H; try pose proof (H d); try pose proof (H e);
    f_equal; lia.
Qed.

Section Distance.
  (** Some states have names, in [I], and [D] claims their distances to a goal. *)
  Context {I S : Type} (moves : S -> list (move S)) (meaning : I -> S).
  Context (named : I -> Prop) (goal : I -> bool) (D : I -> length_or_never).

  Hypothesis goal_closed : forall x y,
    named x -> named y -> similar moves (meaning x) (meaning y) -> goal x = goal y.

  Hypothesis shortest_paths : forall x, named x -> exists ms,
    moves (meaning x) = rename meaning ms /\ (forall y, In y (outcomes ms) -> named y) /\
    forall n, at_most (D x) n <->
      if goal x then True else exists y k, In y (outcomes ms) /\ at_most (D y) k /\ k < n.

  Lemma same_distance x y :
    named x -> named y -> similar moves (meaning x) (meaning y) -> D x = D y.
  Proof.
    enough (forall n x y, named x -> named y -> similar moves (meaning x) (meaning y) ->
              at_most (D x) n -> at_most (D y) n) as G.
    { intros. apply at_most_ext. split; now apply G. }
    clear x y. induction n as [n IH] using (well_founded_induction N.lt_wf_0). intros x y Hx Hy Hxy.
    destruct (shortest_paths x Hx) as (ms & Ex & Hms & Dx), (shortest_paths y Hy)
      as (ns & Ey & Hns & Dy).
    rewrite Dx, (goal_closed x y) by assumption. destruct (goal y); [intros _; now apply Dy|].
    intros (x' & k & Hx' & Dx' & L).
    obtain (following _ _ _ (meaning x') Hxy ltac:(rewrite Ex, outcomes_rename; now apply in_map))
      as t [Ht Hsim].
    rewrite Ey, outcomes_rename in Ht. apply in_map_iff in Ht as (y' & <- & Hy').
    apply Dy. exists y', k. eauto 7.
  Qed.
End Distance.
