(** Rule *Ray strategy* (spec/counters.md). *)

From Twinstack Require Export CounterDistances.
Local Open Scope N_scope.

Notation ray_round := (attack * list link)%type.

Record white_ray := WhiteRay {
  white : ray;
  rank : affine;
  first_round : ray_round;
  later_round : option ray_round
}.

Record ray_strategy := RayStrategy {
  inc_depth : N;
  inc_distances : list mode_distances;
  white_rays : list white_ray;
  white_question : ray;
  question_link : option link
}.

Section Check.
  Context (a : automaton) (t : rows) (rays : array white_ray).

  Definition child (bound : affine) (l : link) : result ray :=
    do r <- entry rays (fst l);
    require always_below (compose (rank r) (snd l)) bound else RankNotLowered;
    Ok (ray_at (white r) (snd l)).

  Definition attack_ray (r : white_ray) (index : affine) (round : ray_round) : result unit :=
    do children <- try_map (child (compose (rank r) index)) (snd round);
    let known := set_of children in
    do ms <- line_moves a (line_at (fst (white r)) index);
    do ns <- line_moves a (line_at (snd (white r)) index);
    attacker_advances (fun l l' =>
          has known (l, l') || has known (l', l) || differ t l l') ms ns (fst round).

  Definition check_white (r : white_ray) : result unit :=
    do _ <- attack_ray r first (first_round r);
    if is_point (white r) then Ok tt
    else do round <- or_fail NoLaterRound (later_round r); attack_ray r later round.
End Check.

Definition check_ray_strategy (a : automaton) (question : spelling * spelling) (s : ray_strategy) :=
  do t <- check_rows a (inc_depth s) (inc_distances s);
  let rays := array_of (white_rays s) in
  do _ <- for_all (check_white a t rays) (white_rays s);
  let asked := white_question s in
  require is_question asked question else OtherQuestion;
  match question_link s with
  | None => require differ t (fst asked) (snd asked) else NotConcluded; Ok tt
  | Some l => do r <- entry rays (fst l);
  require same (ray_at (white r) (snd l)) asked else NotConcluded; Ok tt
  end.

Lemma similar_ray_at a r g k : similar_at a k (ray_at r g) <-> similar_at a (eval g k) r.
Proof. unfold similar_at. cbn [ray_at fst snd]. now rewrite !read_line_at. Qed.

Section Proof.
  Context (a : automaton) (Hpops : without_pops a) (t : rows) (rays : list white_ray).
  Hypothesis differ_apart : forall k r, differ t (fst r) (snd r) = true -> ~ similar_at a k r.

  Definition apart_below (n : N) : Prop :=
    forall r k, In r rays -> eval (rank r) k < n -> ~ similar_at a k (white r).

  Lemma attack_ray_sound r index round k :
    attack_ray a t (array_of rays) r index round = Ok tt ->
    apart_below (eval (rank r) (eval index k)) -> ~ similar_at a (eval index k) (white r).
  Proof.
    unfold attack_ray. intros H Below. step H as children C. step H as ms M. step H as ns M'.
    assert (forall p, has (set_of children) p = true -> ~ similar_at a k p) as Children.
    { intros p (l & _ & F)%has_set_of%(try_map_from _ _ _ _ C). unfold child in F.
      step F as r' Hr'. test F as L. injection F as <-. apply (always_below_eval _ _ k) in L.
      rewrite !eval_compose in L. rewrite similar_ray_at. eauto using entry_in. }
    rewrite <- similar_ray_at.
    eapply (attacker_sound _ _ (read_at k)); [|exact H|now apply line_moves_ok..].
    intros l l' [[K%Children|K%Children]%orb_prop|K%(differ_apart k (l, l'))]%orb_prop Sim;
      apply K; [exact Sim|unfold similar_at; now symmetry|exact Sim].
  Qed.

  Lemma rays_apart n : for_all (check_white a t (array_of rays)) rays = Ok tt -> apart_below n.
  Proof.
    intros All. induction n as [n IH] using (well_founded_induction N.lt_wf_0).
    intros r k H%(for_all_ok _ _ _ All) L. unfold check_white in H. test H as First.
    apply (attack_ray_sound _ _ _ 0) in First;
      [|apply IH; unfold eval in *; cbn [first fst snd]; lia].
    destruct (is_point (white r)) eqn:P.
    - unfold similar_at. now destruct (read_point _ k P) as [-> ->].
    - step H as round E. destruct (first_or_later k) as [-> | K]; [exact First|].
      rewrite K in L |- *. apply (attack_ray_sound _ _ _ _ H), IH, L.
  Qed.
End Proof.

Theorem ray_strategy_sound a question s :
  without_pops a -> check_ray_strategy a question s = Ok tt -> ~ holds a question.
Proof.
  unfold check_ray_strategy. intros Hpops H. step H as t T. test H as All. test H as Q.
  pose proof (fun k r => differ_sound a _ _ t k r Hpops T) as Differ.
  rewrite (point_sound a _ _ Q). destruct (question_link s) as [l|].
  - step H as r Hr. test H as E. apply same_eq in E as <-. rewrite similar_ray_at.
    eapply (rays_apart a Hpops t _ Differ _ All); [eapply entry_in, Hr|apply N.lt_succ_diag_r].
  - test H as D. now apply Differ.
Qed.
