(** Computations that may fail with a fault, and loops over lists. *)

From Twinstack Require Export Moves.

(** The names are those of spec/. [Unproved] marks a test that only a proof needs: the conditions
    of spec/ imply it, and testing it is shorter than proving that they do. *)
Inductive fault :=
| Dangling | WrongLength | NotIncreasing | Duplicate | NotFinite | NotConcluded
| DefenderLoses | AttackerStalls | DeadHead | UnlistedHead | UnlistedExit | UnboundVariable
| NoHead | NotEqual | Unguarded | EmptyLemma | NotApart | WrongDistance | NotClosed
| SameDistance | NotNormed | NotCounter | OtherQuestion | UnlistedMode | RankNotLowered
| NoLaterRound | Unsettled | NoFraction | NotSilent | WrongCount | NotEndless | SilentChance
| WrongLots | NoStart | SilentPop | WrongPower | IllFormed | PastLimit | Unproved.

Notation result A := (A + fault)%type.
Arguments inl {A B} _.
Arguments inr {A B} _.
Notation Ok := inl.
Notation Fail := inr.

Notation "'do' x <- e ; f" := (match e with Ok x => f | Fail fault => Fail fault end)
  (at level 200, x pattern, e at level 100, f at level 200, only parsing).
Notation "'require' b 'else' fault ; f" := (if b then f else Fail fault)
  (at level 200, b at level 100, fault at level 0, f at level 200, only parsing).

Definition or_fail {A} (f : fault) (o : option A) : result A :=
  match o with Some a => Ok a | None => Fail f end.

Lemma or_fail_ok {A} f (o : option A) a : or_fail f o = Ok a -> o = Some a.
Proof. destruct o; now intros [= <-]. Qed.

(** [step H as x E] takes the first [do x <- e] out of a hypothesis [H : ... = Ok _], and leaves
    [E : e = Ok x]. [test H as E] does the same for a [require], or a [do] with no value. *)
Tactic Notation "step" hyp(H) "as" simple_intropattern(x) ident(E) :=
  cbv beta iota zeta in H;
  lazymatch type of H with
  | match ?e with _ => _ end = _ =>
      destruct e as [x|] eqn:E in H; [try apply or_fail_ok in E|discriminate H]
  end; cbv beta iota zeta in H.
Tactic Notation "test" hyp(H) "as" ident(E) :=
  cbv beta iota zeta in H;
  lazymatch type of H with
  | match ?e with _ => _ end = _ =>
      lazymatch type of e with
      | bool => destruct e eqn:E in H; [|discriminate H]
      | _ => destruct e as [[]|] eqn:E in H; [|discriminate H]
      end
  end; cbv beta iota zeta in H.

Arguments rename : simpl never.

Section Loops.
  Context {A B : Type}.

  Fixpoint for_all (f : A -> result unit) (l : list A) : result unit :=
    match l with
    | [] => Ok tt
    | x :: l => do _ <- f x; for_all f l
    end.

  Lemma for_all_ok f l x : for_all f l = Ok tt -> In x l -> f x = Ok tt.
  Proof. induction l; cbn; [easy|]. intros H. test H as E. intros [<-|]; auto. Qed.

  Fixpoint try_fold (f : B -> A -> result B) (l : list A) (b : B) : result B :=
    match l with
    | [] => Ok b
    | x :: l => do b <- f b x; try_fold f l b
    end.

  Lemma try_fold_ok (P : B -> Prop) f l b b' :
    try_fold f l b = Ok b' -> P b ->
    (forall b x b', In x l -> f b x = Ok b' -> P b -> P b') -> P b'.
  Proof.
    revert b. induction l as [|x l IH]; cbn; intros b H; [now injection H as <-|].
    step H as c E. intros. apply (IH c); eauto.
  Qed.

  Fixpoint try_map_onto (done : list B) (f : A -> result B) (l : list A) : result (list B) :=
    match l with
    | [] => Ok (rev_append done [])
    | x :: l => do y <- f x; try_map_onto (y :: done) f l
    end.

  Definition try_map := try_map_onto [].

  Lemma try_map_ok f l ys : try_map f l = Ok ys -> Forall2 (fun x y => f x = Ok y) l ys.
  Proof.
    enough (forall done, try_map_onto done f l = Ok ys ->
              exists rest, ys = rev_append done rest /\ Forall2 (fun x y => f x = Ok y) l rest)
                as G.
    { now intros (rest & -> & H)%G. }
    induction l as [|x l IH]; cbn; intros done H; [injection H as <-; now exists []|].
    step H as y E. apply IH in H as (rest & -> & H). exists (y :: rest). auto.
  Qed.

  Lemma try_map_from f l ys y : try_map f l = Ok ys -> In y ys -> exists x, In x l /\ f x = Ok y.
  Proof. intros H%try_map_ok. induction H; cbn; [easy|]. intros [<-|]; firstorder. Qed.

  Lemma try_map_to f l ys x : try_map f l = Ok ys -> In x l -> exists y, In y ys /\ f x = Ok y.
  Proof. intros H%try_map_ok. induction H; cbn; [easy|]. intros [<-|]; firstorder. Qed.
End Loops.

(** Repeats [next] until [done], at most 2^[doublings] times. *)
Fixpoint repeat_until {A} (doublings : nat) (done : A -> bool) (next : A -> result A) (x : A) :=
  if done x then Ok x else
  match doublings with
  | O => next x
  | S n => do y <- repeat_until n done next x; repeat_until n done next y
  end.

Definition iterate {A} := @repeat_until A 26.

Lemma iterate_ok {A} (P : A -> Prop) done next :
  (forall x y, done x = false -> next x = Ok y -> P x -> P y) ->
  forall x y, iterate done next x = Ok y -> P x -> P y.
Proof.
  intros Step. unfold iterate. generalize 26%nat.
  induction n; intros x y; cbn; destruct (done x) eqn:D; try (now intros [= <-]); [eauto|].
  intros H. step H as z E. eauto.
Qed.

(** The most symbols that a power is expanded to (docs/limits.md). *)
Definition longest_word := 2097152%N.

Definition try_image {S T} (f : S -> result T) : distribution S -> result (distribution T) :=
  try_map (fun o => do t <- f (snd o); Ok (fst o, t)).

Definition try_rename {S T} (f : S -> result T) : list (move S) -> result (list (move T)) :=
  try_map (fun m => do d <- try_image f (snd m); Ok (fst m, d)).

Lemma try_image_ok {S T} (f : S -> result T) d e :
  try_image f d = Ok e ->
  exists both, d = image fst both /\ e = image snd both /\
               forall z, In z (support both) -> f (fst z) = Ok (snd z).
Proof.
  intros H%try_map_ok. induction H as [|[w s] ? ? ? H _ (both & -> & -> & IH)]; [now exists []|].
  step H as t E. injection H as <-. exists ((w, (s, t)) :: both). repeat split.
  intros z [<-|]; auto.
Qed.

Lemma try_rename_ok {S T} (f : S -> result T) ms ns :
  try_rename f ms = Ok ns -> parallel (fun s t => f s = Ok t) ms ns.
Proof.
  intros H%try_map_ok. induction H as [|[a d] ? ? ? H _ (both & -> & -> & IH)]; [now exists []|].
  step H as e E. injection H as <-. cbn in E. apply try_image_ok in E as (de & -> & -> & E).
  exists ((a, de) :: both). repeat split. intros z [|]%in_app_or; auto.
Qed.

(** Lists, with positions and lengths in binary. *)
Fixpoint item {A} (l : list A) (i : N) : option A :=
  match l with
  | [] => None
  | x :: l => if (0 <? i)%N then item l (N.pred i) else Some x
  end.

Definition size {A} (l : list A) : N := fold_left (fun n _ => N.succ n) l 0%N.

(** [n] numbers, from [start] on. *)
Fixpoint count_from (start : N) (n : nat) : list N :=
  match n with O => [] | S n => start :: count_from (N.succ start) n end.

Definition range (n : N) : list N := count_from 0 (N.to_nat n).

Lemma item_nth {A} (l : list A) i : item l i = nth_error l (N.to_nat i).
Proof.
  revert i. induction l as [|x l IH]; intros i; cbn; [now destruct (N.to_nat i)|].
  destruct (N.ltb_spec 0 i); [|now replace i with 0%N by lia].
  replace (N.to_nat i) with (S (N.to_nat (N.pred i))) by lia. apply IH.
Qed.

Lemma item_in {A} (l : list A) i x : item l i = Some x -> In x l.
Proof. rewrite item_nth. apply nth_error_In. Qed.

Lemma item_map {A B} (f : A -> B) l i : item (map f l) i = option_map f (item l i).
Proof. rewrite !item_nth. apply nth_error_map. Qed.

Lemma size_length {A} (l : list A) : size l = N.of_nat (length l).
Proof.
  unfold size. induction l using rev_ind; [reflexivity|]. rewrite fold_left_app, app_length.
  cbn. lia.
Qed.

Lemma item_size {A} (l : list A) i : item l i = None <-> (size l <= i)%N.
Proof. rewrite item_nth, nth_error_None, size_length. lia. Qed.

Lemma item_range n i : item (range n) i = if (i <? n)%N then Some i else None.
Proof.
  assert (forall n s i, item (count_from s n) i = if (i <? N.of_nat n)%N then Some (s + i)%N
      else None) as G.
  { clear. induction n as [|n IH]; intros s i; cbn [count_from item]; [now destruct i|].
    rewrite IH. destruct (N.ltb_spec 0 i), (N.ltb_spec (N.pred i) (N.of_nat n)),
      (N.ltb_spec i (N.of_nat (S n))); f_equal; lia. }
  unfold range. now rewrite G, N2Nat.id.
Qed.

Lemma in_range n i : (i < n)%N -> In i (range n).
Proof. intros H%N.ltb_lt. apply (item_in _ i). now rewrite item_range, H. Qed.

Lemma try_map_item {A B} (f : A -> result B) l ys i :
  try_map f l = Ok ys ->
  match item l i, item ys i with
  | Some x, Some y => f x = Ok y
  | None, None => True
  | _, _ => False
  end.
Proof.
  intros H%try_map_ok. revert i. induction H; intros i; cbn; [easy|].
  destruct (0 <? i)%N; [apply IHForall2|assumption].
Qed.

(** Strictly increasing, with no number less than [least]. *)
Fixpoint increasing_from (least : N) (l : list N) : bool :=
  match l with
  | [] => true
  | x :: l => (least <=? x)%N && increasing_from (N.succ x) l
  end.
