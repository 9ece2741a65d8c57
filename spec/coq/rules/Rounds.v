(** The two checks of one round (spec/rounds.md). *)

From Twinstack Require Export Approximants Sums.

Section Defender.
  Context {K : Type} `{Key K}.

  Definition all_answered (ms ns : list (move K)) : bool :=
    forallb (fun m => existsb (fun n =>
            same (fst m) (fst n) && same_weights (snd m) (snd n)) ns) ms.

  Definition same_offers ms ns : bool := all_answered ms ns && all_answered ns ms.

  Lemma all_answered_iff ms ns : all_answered ms ns = true <-> answered eq ms ns.
  Proof.
    unfold all_answered. rewrite forallb_forall. split.
    - intros A a d ([b e] & He & [E%same_eq B%same_weights_balanced]%andb_prop)%A%existsb_exists.
      cbn in E. subst b. now witness e.
    - intros A [a d] Hd. apply not_false_is_true. intros F. obtain (A a d Hd) as e [He B].
      apply not_true_iff_false in F. apply F, existsb_exists. exists (a, e).
      now rewrite andb_true_iff, same_eq, same_weights_balanced.
  Qed.

  Lemma same_offers_iff ms ns : same_offers ms ns = true <-> matched eq ms ns.
  Proof. unfold same_offers. now rewrite andb_true_iff, !all_answered_iff. Qed.

  (** Rule *Defender survives*. *)
  Definition defender_survives {I} (class : I -> K) (ms ns : list (move I)) : result unit :=
    require same_offers (rename class ms) (rename class ns) else DefenderLoses; Ok tt.

  (** [meaning] reads an outcome as a state of the system: it may fill in variables, say. *)
  Lemma defender_sound {I S} (R : S -> S -> Prop) (meaning : I -> S) (class : I -> K) ms ns :
    defender_survives class ms ns = Ok tt ->
    (forall x y, class x = class y -> R (meaning x) (meaning y)) ->
    matched R (rename meaning ms) (rename meaning ns).
  Proof.
    unfold defender_survives. intros D Hsub. test D as E. apply same_offers_iff in E.
    apply (matched_transfer eq R class meaning (fun _ => True)); auto.
  Qed.
End Defender.

Record attack := Attack { on_left : bool; choice : N; subsets : list (list N) }.

Section Attacker.
  Context {I : Type} (apart : I -> I -> bool).

  (** The outcomes at some positions, which must increase. The first outcome has position [i]. *)
  Fixpoint chosen (i : N) (d : distribution I) (subset : list N) : result (distribution I) :=
    match subset, d with
    | [], _ => Ok []
    | _, [] => Fail Dangling
    | j :: later, o :: d =>
        if equal i j then do rest <- chosen (N.succ i) d later; Ok (o :: rest)
        else chosen (N.succ i) d subset
    end.

  Definition outweighs (d e : distribution I) (subset : list N) : result unit :=
    require increasing_from 0 subset else NotIncreasing;
    do members <- chosen 0 d subset;
    let may_resemble y := existsb (fun o => negb (apart (snd o) y)) members in
    require negb (Qle_bool (mass (fun _ => true) members) (mass may_resemble e))
      else AttackerStalls;
    Ok tt.

  Definition attacks (ms ns : list (move I)) (a : attack) : result unit :=
    do m <- or_fail Dangling (item ms (choice a));
    let answers := filter (fun n => same (fst n) (fst m)) ns in
    require Nat.eqb (length answers) (length (subsets a)) else WrongLength;
    for_all (fun p => outweighs (snd m) (snd (fst p)) (snd p)) (combine answers (subsets a)).

  (** Rule *Attacker advances*. *)
  Definition attacker_advances (ms ns : list (move I)) (a : attack) : result unit :=
    if on_left a then attacks ms ns a else attacks ns ms a.

  Lemma chosen_weight C d v :
    weighs C d v -> forall i subset members, chosen i d subset = Ok members ->
    (forall x, In x (support members) -> C x) -> mass (fun _ => true) members <= v.
  Proof.
    intros W. pose proof (weighs_nonnegative _ _ _ W) as P.
    induction W as [|w s d v Hs W IH|w s d v Hs W IH]; intros i [|j later] members E HC; cbn in E;
      try discriminate; try (now injection E as <-);
      specialize (IH (weighs_nonnegative _ _ _ W)); pose proof (chance_positive w);
      (destruct (N.eq_dec i j); [step E as rest E'; injection E as <-; cbn in HC|]).
    - cbn. rewrite plus_eq. specialize (IH _ _ _ E' ltac:(auto)). lra.
    - specialize (IH _ _ _ E HC). lra.
    - destruct Hs. auto.
    - eauto.
  Qed.

  Context {S : Type} (moves : S -> list (move S)) (meaning : I -> S).
  Hypothesis apart_sound : forall x y, apart x y = true -> ~ similar moves (meaning x) (meaning y).

  Lemma outweighs_sound d e subset :
    outweighs d e subset = Ok tt -> ~ balanced (similar moves) (image meaning d) (image meaning e).
  Proof.
    unfold outweighs. intros O B. test O as Hinc. step O as members Hm. test O as Heavier.
    set (U s := exists x, In x (support members) /\ similar moves (meaning x) s).
    obtain (weighs_exists U (image meaning d)) as v Hv.
    obtain (weighs_exists U (image meaning e)) as w Hw.
    assert (v == w) as E.
    { apply (B U); auto. intros s t Hst (x & ? & ?). exists x.
      split; [|transitivity s]; assumption. }
    rewrite weighs_image in Hv, Hw.
    apply negb_true_iff, not_true_iff_false in Heavier. apply Heavier, Qle_bool_iff.
    apply Qle_trans with v; [apply (chosen_weight _ _ _ Hv _ _ _ Hm); intros x Hx; now exists x|].
    rewrite E, mass_expected.
    destruct (expected_weighs (fun y => existsb (fun o => negb (apart (snd o) y)) members) e)
      as (u & Hu & ->).
    apply (weighs_le _ _ _ _ _ Hw Hu). intros y _ (x & (o & <- & Ho)%in_map_iff & Hxy).
    apply existsb_exists. exists o. split; [exact Ho|].
    destruct (apart (snd o) y) eqn:A; [now apply apart_sound in A|reflexivity].
  Qed.

  Lemma attacks_sound ms ns a :
    attacks ms ns a = Ok tt -> ~ answered (similar moves) (rename meaning ms) (rename meaning ns).
  Proof.
    unfold attacks. intros H A. step H as [b d] Hd. test H as L. apply item_in in Hd.
    obtain (A b (image meaning d) ltac:(apply in_rename; eauto)) as ? [(e & He & ->)%in_rename B].
    apply Nat.eqb_eq in L. cbn [fst snd] in *. set (answers := filter _ ns) in *.
    assert (In (b, e) answers) as Ha by (apply filter_In; now rewrite same_eq).
    apply (In_nth _ _ (b, e)) in Ha as (i & Hi & Ei).
    apply (outweighs_sound d e (nth i (subsets a) [])); [|exact B].
    apply (for_all_ok _ _ ((b, e), nth i (subsets a) []) H).
    rewrite <- Ei, <- combine_nth by exact L. apply nth_In. rewrite combine_length. lia.
  Qed.

  Lemma attacker_sound ms ns a s t :
    attacker_advances ms ns a = Ok tt ->
    moves s = rename meaning ms -> moves t = rename meaning ns -> ~ similar moves s t.
  Proof.
    unfold attacker_advances. intros H Es Et [A B]%matching. rewrite Es, Et in A, B.
    destruct (on_left a); now apply attacks_sound in H.
  Qed.
End Attacker.
