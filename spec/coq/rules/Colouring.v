(** Rule *Colouring* (spec/counters.md). *)

From Twinstack Require Export Lines Rounds Classes.
Local Open Scope N_scope.

Record black_ray := BlackRay { black : ray; first_links : list link; later_links : list link }.

Record colouring := Colouring {
  black_rays : list black_ray;
  black_question : ray;
  question_links : list link
}.

Section Check.
  Context (a : automaton) (rays : array black_ray).

  Definition linked (links : list link) : result (classes line) :=
    do yielded <- try_map (fun l => do r <- entry rays (fst l);
      Ok (ray_at (black r) (snd l))) links;
    Ok (generated yielded).

  Definition defend_ray (r : ray) (index : affine) (links : list link) : result unit :=
    do ms <- line_moves a (line_at (fst r) index);
    do ns <- line_moves a (line_at (snd r) index);
    do c <- linked links;
    defender_survives (class_of c) ms ns.

  Definition check_black (r : black_ray) : result unit :=
    do _ <- defend_ray (black r) first (first_links r);
    if is_point (black r) then Ok tt else defend_ray (black r) later (later_links r).
End Check.

Definition check_colouring (a : automaton) (question : spelling * spelling) (c : colouring) :=
  let rays := array_of (black_rays c) in
  do _ <- for_all (check_black a rays) (black_rays c);
  require is_question (black_question c) question else OtherQuestion;
  do classes <- linked rays (question_links c);
  require joined classes (black_question c) else NotConcluded; Ok tt.

Section Proof.
  Context (a : automaton) (Hpops : without_pops a) (rays : list black_ray).

  Definition close (n : nat) (k : N) (l l' : line) : Prop :=
    approx (limit_moves a) n (read_at k l) (read_at k l').

  Instance close_equivalence n k : Equivalence (close n k).
  Proof.
    split; red; unfold close; intros; [reflexivity|now symmetry|etransitivity; eassumption].
  Qed.

  Definition all_close (n : nat) : Prop :=
    forall r k, In r rays -> close n k (fst (black r)) (snd (black r)).

  Lemma linked_close n k links c l l' :
    linked (array_of rays) links = Ok c -> all_close n -> class_of c l = class_of c l' ->
      close n k l l'.
  Proof.
    unfold linked. intros H All. step H as yielded E. injection H as <-.
    apply (same_class _), (generated_within _). intros p (link & _ & H)%(try_map_from _ _ _ _ E).
    step H as r Hr. injection H as <-. unfold close. cbn [ray_at fst snd]. rewrite !read_line_at.
    eapply All, entry_in, Hr.
  Qed.

  Lemma defend_ray_sound n r index links k :
    defend_ray a (array_of rays) r index links = Ok tt -> all_close n ->
    close (S n) (eval index k) (fst r) (snd r).
  Proof.
    unfold defend_ray, close. intros H All. step H as ms M. step H as ns M'. step H as c L.
    rewrite <- !read_line_at. cbn [approx].
    rewrite (line_moves_ok a Hpops _ _ k M), (line_moves_ok a Hpops _ _ k M').
    apply (defender_sound _ _ _ _ _ H). intros x y. apply (linked_close _ _ _ _ _ _ L All).
  Qed.

  Lemma rays_close n : for_all (check_black a (array_of rays)) rays = Ok tt -> all_close n.
  Proof.
    intros All. induction n as [|n IH]; [easy|]. intros r k H%(for_all_ok _ _ _ All).
    unfold check_black in H. test H as First.
    apply (defend_ray_sound n _ _ _ 0) in First; [|exact IH].
    destruct (is_point (black r)) eqn:P.
    - unfold close. now destruct (read_point _ k P) as [-> ->].
    - destruct (first_or_later k) as [-> | ->]; [exact First|].
      apply (defend_ray_sound _ _ _ _ _ H IH).
  Qed.
End Proof.

Theorem colouring_sound a question c :
  without_pops a -> check_colouring a question c = Ok tt -> holds a question.
Proof.
  unfold check_colouring. intros Hpops H. test H as All. test H as Q. step H as classes L.
  test H as J. apply (point_sound a _ _ Q). intros n.
  apply (linked_close a _ n 0 _ _ _ _ L); [now apply rays_close|now apply same_eq].
Qed.
