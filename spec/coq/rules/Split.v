(** Rule *Split*: two long words are compared above and below a cut (spec/strategy.md). *)

From Twinstack Require Export Profiles.
Local Open Scope N_scope.

Section Check.
  Context (g : grammar) (d : distances).

  Definition closed_distance (t : term) : result (option N) :=
    require same (span t) 0 else NotClosed; require covers d t else NoHead; Ok (to_goal d t).

  Definition norm (t : term) : option N :=
    match to_goal d t with None => to_first d t | Some _ => None end.

  Definition word_norm (t : term) : result N :=
    require span t <=? 1 else UnboundVariable; require covers d t else NoHead;
    or_fail NotNormed (norm t).

  (** Every shortest path through a head with one exit ends at its argument. *)
  Definition skip (floor : N) (t : term) : option (term * N) :=
    match t with
    | App _ [below] =>
        match norm below with
        | Some n => if floor <=? n then Some (below, n) else None
        | None => None
        end
    | _ => None
    end.

  (** From a word and its norm, along a shortest path, but not to a norm below [floor]. *)
  Definition descend (floor : N) (word : term * N) : result (term * N) :=
    let (t, n) := word in
    match skip floor t with
    | Some lower => Ok lower
    | None =>
        do ms <- moves_of g t;
        do t' <- or_fail NotNormed (find (fun t' => same (norm t') (Some (n - 1))) (outcomes ms));
        Ok (t', n - 1)
    end.

  Definition overhang (long : term) (m floor : N) : result term :=
    let done word := snd word <=? floor in
    do word <- iterate done (descend floor) (long, m);
    require done word else PastLimit; Ok (fst word).

  Definition split (apart : term -> term -> bool) (short long short_tail long_tail : term) :=
    do da <- closed_distance short_tail; do _ <- or_fail NotNormed da;
    do db <- closed_distance long_tail; do _ <- or_fail NotNormed db;
    do k <- word_norm short;
    do m <- word_norm long;
    require k <=? m else NotNormed;
    do rest <- overhang long m (m - k);
    let append word tail := instance [tail] word in
    require apart (append short (append rest dead_term)) (append long dead_term)
            || apart short_tail (append rest long_tail) else NotApart;
    Ok (append short short_tail, append long long_tail).
End Check.

Section Proof.
  Context (a : automaton) (g : grammar) (defined : N -> list (move term)).
  Context (wanted : option action) (claims : array (option N * list (option N))).
  Let bodies := bodies_of a g defined.
  Context (Hsolves : solves wanted claims bodies).

  Let d := distances_of wanted claims.
  Notation moves := (term_moves bodies).
  Notation over := (over claims).
  Notation D := (length_to wanted claims None).
  Notation X := (length_to wanted claims (Some 0)).
  Notation "s ≈ t" := (similar moves s t) (at level 70).
  Notation "c · t" := (subst (value [t]) c) (at level 40).

  Definition clear (c : term) : Prop := over 1 c /\ D c = None.

  Lemma closed_distance_ok t n : closed_distance d t = Ok n -> over 0 t /\ D t = n.
  Proof.
    unfold closed_distance. intros H. test H as Span. test H as C. apply same_eq in Span.
    injection H as <-. split; [apply over_intro; [exact C|lia]|reflexivity].
  Qed.

  Lemma norm_ok t n : over 1 t -> norm d t = Some n -> clear t /\ X t = Some n.
  Proof. unfold norm, clear. cbn [d distances_of to_goal to_first]. now destruct (D t). Qed.

  Lemma word_norm_ok t n : word_norm d t = Ok n -> clear t /\ X t = Some n.
  Proof.
    unfold word_norm. intros H. test H as Span. test H as C. apply N.leb_le in Span.
    apply norm_ok; [now apply over_intro|now apply or_fail_ok in H].
  Qed.

  Lemma over_append k c t : clear c -> over k t -> over k (c · t).
  Proof. intros [H _] Ht. apply (over_instance _ _ _ _ _ H). now intros ? [<-|[]]. Qed.

  Lemma distance_append c t : clear c -> D (c · t) = sum (X c) (D t).
  Proof.
    intros [Hc Hgoal]. apply at_most_ext. intros n. rewrite length_subst, at_most_sum.
    split; [|now exists (Some 0)]. intros ([i|] & j & k & Hj & H); [|now rewrite Hgoal in Hj].
    pose proof (over_reached _ _ _ _ _ Hc _ Hj). assert (i = 0) as -> by lia. eauto.
  Qed.

  Lemma clear_next c c' :
    clear c -> In c' (outcomes (moves c)) ->
    clear c' /\ forall n, at_most (X c') n -> at_most (X c) (n + 1).
  Proof.
    intros [Hc Hgoal] Hc'. assert (is_variable c = false) as V by now destruct c.
    pose proof (fun e n => length_step _ _ _ Hsolves _ _ e n Hc V) as Step.
    destruct (in_goal _ _);
      [pose proof (proj2 (Step None 0) eq_refl) as F; now rewrite Hgoal in F|].
    repeat split; [eapply over_next; eauto| |intros n Hn; apply Step; exists c', n; repeat split;
        auto; lia].
    destruct (D c') as [n|] eqn:E; [|easy]. specialize (Step None (n + 1)). rewrite Hgoal in Step.
    exfalso. apply Step. exists c', n. rewrite E. cbn. repeat split; auto; lia.
  Qed.

  Lemma clear_cases c : clear c -> c = Var 0 \/ is_variable c = false /\ ~ at_most (X c) 0.
  Proof.
    intros [Hc _]. destruct (is_variable c) eqn:V; [left; destruct Hc; [f_equal; lia|easy]|right].
    rewrite (length_step _ _ _ Hsolves _ _ _ _ Hc V). split; [easy|].
    destruct (in_goal _ _); [easy|]. intros (? & k & _ & _ & L). lia.
  Qed.

  (** Only the empty word adds nothing to a finite distance. *)
  Lemma adds_nothing c t n : clear c -> D t = Some n -> D (c · t) = Some n -> c = Var 0.
  Proof.
    intros Hc Ht. rewrite distance_append, Ht by exact Hc.
    destruct (clear_cases c Hc) as [|[_ F]]; [easy|].
    destruct (X c); [|easy]. intros [= E]. cbn in F. lia.
  Qed.

  Lemma still_above k s t :
    reaches moves k s t -> forall c tail, s = c · tail -> clear c ->
    (forall n, at_most (X c) n -> k <= n) -> exists c', clear c' /\ t = c' · tail.
  Proof.
    induction 1 as [|j k s s' t Hs _ IH L]; intros c tail -> Hc Far; [eauto|].
    destruct (clear_cases c Hc) as [->|[V _]]; [specialize (Far 0 (N.le_refl 0)); lia|].
    rewrite uniformity, outcomes_rename in Hs by exact V. apply in_map_iff in Hs as (c' & <- & Hc').
    destruct (clear_next _ _ Hc Hc') as [C Near]. apply (IH c' tail eq_refl C).
    intros n Hn%Near%Far. lia.
  Qed.

  Lemma path_exists j n : forall t, over j t -> at_most (X t) n -> reaches moves n t (Var 0).
  Proof.
    induction n as [n IH] using (well_founded_induction N.lt_wf_0). intros t Ht H.
    destruct t as [i|f ts]; [apply at_most_only in H as [= <-]; constructor|].
    apply (length_step _ _ _ Hsolves _ _ _ _ Ht eq_refl) in H. destruct (in_goal _ _); [easy|].
    destruct H as (t' & k & Ht' & Hk & L). eauto using reaches_later, over_next.
  Qed.

  Lemma skip_ok floor t n t' n' :
    skip d floor t = Some (t', n') -> over 1 t -> X t = Some n ->
    clear t' /\ X t' = Some n' /\ floor <= n' <= n /\ reaches moves (n - n') t t'.
  Proof.
    destruct t as [|f [|below []]]; try easy. cbn [skip].
    destruct (norm d below) as [k|] eqn:Nb; [|easy].
    destruct (N.leb_spec floor k); [|easy]. intros [= <- <-] Ht Hn.
    inversion Ht as [|? ? F Hts]; subst.
    apply norm_ok in Nb as [Hc Hk]; [|auto with datatypes].
    assert (over 1 (App f [Var 0])) as Hhead
      by (constructor; [easy|]; intros ? [<-|[]]; now constructor).
    assert (at_most (X (App f [Var 0] · below)) n) as P.
    { change (App _ _ · _) with (App f [below]). rewrite Hn. apply N.le_refl. }
    apply length_subst in P as ([i|] & j & j' & Hj & Hj' & L); [|now apply at_most_only in Hj'].
    pose proof (over_reached _ _ _ _ _ Hhead _ Hj). assert (i = 0) as -> by lia.
    change (at_most (X below) j') in Hj'. rewrite Hk in Hj'. cbn in Hj'.
    repeat split; try apply Hc; try easy; [lia|].
    apply (reaches_subst _ (value [below]) _ (App f [Var 0]) (Var 0)), (path_exists 1 _ _ Hhead).
    apply (at_most_more _ _ _ Hj). lia.
  Qed.

  Lemma overhang_ok long m floor rest :
    overhang g d long m floor = Ok rest -> clear long -> X long = Some m -> floor <= m ->
    clear rest /\ X rest = Some floor /\ reaches moves (m - floor) long rest.
  Proof.
    unfold overhang. intros H Hlong Hm L. step H as [t n] E. test H as Done. injection H as <-.
    apply N.leb_le in Done. cbn [fst snd] in *.
    apply (iterate_ok (fun '(t, n) =>
      clear t /\ X t = Some n /\ floor <= n <= m /\ reaches moves (m - n) long t)) in E.
    - replace floor with n by lia. tauto.
    - clear t n E Done. intros [t n] [t' n'] Above%N.leb_gt H (Hc & Hn & Bounds & Path).
      unfold descend in H. cbn [snd] in Above.
      enough (clear t' /\ X t' = Some n' /\ floor <= n' <= n /\ reaches moves (n - n') t t')
        as (? & ? & ? & Path').
      { do 2 (split; [easy|]). split; [lia|].
        eapply reaches_more; [eapply reaches_trans; eauto|lia]. }
      destruct (skip d floor t) eqn:Skip;
        [injection H as ->; apply (skip_ok _ _ _ _ _ Skip); [apply Hc|easy]|].
      step H as ms M. step H as u F. injection H as <- <-.
      apply (moves_of_ok a g defined) in M as [_ <-]. apply find_some in F as [Hu Nu%same_eq].
      apply norm_ok in Nu as [? ?]; [|now apply (clear_next t)].
      do 2 (split; [easy|]). split; [lia|]. apply (reaches_later _ 0 _ _ u); [easy|constructor|lia].
    - do 2 (split; [easy|]). split; [lia|constructor].
  Qed.

  (** A tail at a finite distance cancels. *)
  Lemma cancel tail j : over 0 tail -> D tail = Some j ->
    forall n c c', clear c -> clear c' -> c · tail ≈ c' · tail ->
      approx moves n (c · dead_term) (c' · dead_term).
  Proof.
    intros Htail Hj. induction n as [|n IH]; [easy|]. intros c c' Hc Hc' H.
    assert (D (c · tail) = D (c' · tail)) as E
      by (apply (similar_same_distance _ _ _ Hsolves); auto using over_append).
    destruct (clear_cases c Hc) as [->|[V _]].
    { rewrite (adds_nothing c' tail j); [reflexivity|easy..|]. now rewrite <- E. }
    destruct (clear_cases c' Hc') as [->|[V' _]].
    { rewrite (adds_nothing c tail j); [reflexivity|easy..|]. now rewrite E. }
    apply matching in H. cbn [approx]. rewrite !uniformity in * by assumption.
    apply (matched_transfer _ _ _ _ clear _ _ H); [..|exact IH]; intros o Ho;
      now apply clear_next in Ho.
  Qed.

  Theorem split_sound apart u v alpha beta p :
    split g d apart u v alpha beta = Ok p ->
    (forall s t, over 0 s -> over 0 t -> apart s t = true -> ~ s ≈ t) ->
    over 0 (fst p) /\ over 0 (snd p) /\ ~ fst p ≈ snd p.
  Proof.
    unfold split. intros H Apart. step H as da Ha. step H as i Hi. step H as db Hb. step H as j Hj.
    step H as k Hu. step H as m Hv. test H as L. step H as eta Heta. test H as Known.
    injection H as <-. cbn [fst snd]. rewrite !instance_subst in *. subst da db.
    apply closed_distance_ok in Ha as [Ha Da], Hb as [Hb Db].
    apply word_norm_ok in Hu as [Hu Xu], Hv as [Hv Xv]. apply N.leb_le in L.
    apply overhang_ok in Heta as (Heta & Xeta & Path); [|easy|easy|lia].
    replace (m - (m - k)) with k in Path by lia.
    do 2 (split; [now apply over_append|]). intros Sim.
    pose proof (similar_same_distance _ _ _ Hsolves) as Same.
    (* Below the cut: u α follows v β for k moves, and the distances show that it is then at α. *)
    assert (alpha ≈ eta · beta) as Below.
    { assert (D (u · alpha) = D (v · beta)) as E by (apply Same; auto using over_append).
      rewrite !distance_append, Xu, Xv, Da, Db in E by assumption. injection E as E.
      apply (reaches_subst _ (value [beta])) in Path. symmetry in Sim.
      obtain (following_far _ _ _ _ _ Path Sim) as t [Path' Sim'].
      destruct (still_above _ _ _ Path' u alpha eq_refl Hu) as (c & Hc & ->); [now rewrite Xu|].
      rewrite (adds_nothing c alpha i Hc Da) in Sim'; [now symmetry|].
      rewrite <- (Same (eta · beta)), distance_append, Xeta, Db; auto using over_append.
      cbn. f_equal. lia. }
    (* Above the cut: u η β ≈ u α ≈ v β, and β cancels. *)
    assert (u · (eta · dead_term) ≈ v · dead_term) as Above.
    { assert (forall t, u · (eta · t) = (u · eta) · t) as Assoc
        by (intros; now rewrite subst_values).
      rewrite Assoc. intros n. apply (cancel beta j Hb Db); [|exact Hv|].
      - split; [apply over_append; [exact Hu|apply Heta]|].
        rewrite distance_append, (proj2 Heta) by exact Hu. now destruct (X u).
      - rewrite <- Assoc, <- Sim. apply congruence_similar. intros x. unfold value. cbn [item].
        destruct (0 <? x); [reflexivity|now symmetry]. }
    assert (over 0 dead_term) by now constructor.
    apply orb_prop in Known as [K|K]; apply Apart in K; auto using over_append.
  Qed.
End Proof.
