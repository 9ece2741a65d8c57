(** The definitions of Statement.v are neither always true nor always false. *)

From Twinstack Require Import Check.
Local Open Scope N_scope.

(** Whoever grants the excluded middle may read [some] as [exists]. *)
Lemma some_is_exists A (P : A -> Prop) : (forall Q : Prop, Q \/ ~ Q) -> some P <-> exists x, P x.
Proof. intros Middle. destruct (Middle (exists x, P x)); firstorder. Qed.

(** A finite system keeps the symbol 0 on its stack. *)
Definition at_state (s : state) : configuration := (s, [0]).
Definition half := Chance 1 2.
Definition third := Chance 1 3.

(** * From the definitions alone

    0 -0-> 1/2 0 + 1/2 1        2 -0-> 1/2 1 + 1/2 4
    1 -0-> 1                    3 -0-> 1/3 1 + 2/3 4        and 4 is dead *)
Definition coins := Model
  [Rule 0 0 0 [(half, at_state 0); (half, at_state 1)];
   Rule 1 0 0 (certainly (at_state 1));
   Rule 2 0 0 [(half, at_state 1); (half, at_state 4)];
   Rule 3 0 0 [(third, at_state 1); (Chance 2 3, at_state 4)]] [].

Ltac weigh := repeat match goal with H : weighs _ _ _ |- _ => inversion H; subst; clear H end.

Example loops_alike : bisimilar (moves coins) (at_state 0) (at_state 1).
Proof.
  set (loops c := c = at_state 0 \/ c = at_state 1).
  set (R c c' := c = c' \/ loops c /\ loops c').
  assert (Equivalence R) as HR by (split; red; unfold R; intuition congruence).
  exists R. split; [split; [exact HR|]|unfold R, loops; auto].
  intros s t a d [<-|[Hs Ht]] Hd; [witness d; split; [easy|]; intros c v w; apply weighs_unique|].
  assert (forall c, R c (at_state 0) <-> R c (at_state 1)) as Same by (unfold R, loops; tauto).
  clearbody R. destruct Hs as [-> | ->], Hd as [[= <- <-]|[]], Ht as [-> | ->];
    (eapply some_intro; split; [now left|]); intros c v w Hv Hw; specialize (Same c); weigh;
    reflexivity || tauto.
Qed.

Example coins_differ : ~ bisimilar (moves coins) (at_state 2) (at_state 3).
Proof.
  intros (R & [HR Matches] & H).
  assert (~ R (at_state 1) (at_state 4)) as Apart.
  { intros E. apply (Matches _ _ _ _ E (or_introl eq_refl)). now intros e []. }
  apply (Matches _ _ _ _ H (or_introl eq_refl)). intros e [[[= <-]|[]] Agree].
  enough (half + 0 == third + 0)%Q by discriminate.
  apply (Agree (at_state 1));
    (apply weighs_in; [reflexivity|]; apply weighs_out; [exact Apart|constructor]).
Qed.

(** * Through the checker

    Infinitely many configurations, with the states p = 0 and r = 1, and X = 0:
    p X -0-> 1/2 p X X + 1/2 p        r X -0-> 1/2 r + 1/2 r X X *)
Definition walks := Model
  [Rule 0 0 0 [(half, (0, [0; 0])); (half, (0, []))];
   Rule 1 0 0 [(half, (1, [])); (half, (1, [0; 0]))]] [].

Ltac by_evidence settled proof v :=
  match goal with
  | |- context [alike ?m ?question] =>
      refine (proj2 (check_sound m question (Evidence settled None proof) v _)); now vm_compute
  end.

Example walks_alike : alike walks ((0, [(0, 10 ^ 30)]), (1, [(0, 10 ^ 30)])).
Proof.
  pose (both n := (((0, 0, None), Some n), ((1, 0, None), Some n)) : ray).
  pose (rays := [BlackRay (both (0, 1)) [] [(0, (0, 1)); (0, (2, 1))]]).
  by_evidence (@None settling)
    (ByColouring (Colouring rays (both (10 ^ 30, 0)) [(0, (10 ^ 30, 0))])) Bisimilar.
Qed.

(** With the silent action 0, a fair coin is made by trying again:

    0 -0-> 1/3 0 + 1/3 2 + 1/3 3        2 -1-> 2
    1 -0-> 1/2 2 + 1/2 3                3 -2-> 3 *)
Definition retry := Model
  [Rule 0 0 0 [(third, at_state 0); (third, at_state 2); (third, at_state 3)];
   Rule 1 0 0 [(half, at_state 2); (half, at_state 3)];
   Rule 2 0 1 (certainly (at_state 2));
   Rule 3 0 2 (certainly (at_state 3))] [0].

(** No number of steps gives the weight 1/2: the limit is needed. *)
Example after_three_steps : (mass (same (at_state 2)) (settle retry 3 (at_state 0)) == 13 # 27)%Q.
Proof. reflexivity. Qed.

(** State 4 is [<never>], and 5 and 6 are the starts. State 0 is visited 3/2 times. *)
Definition folded_heads_of_retry := [(5, 0, []); (6, 0, []); (2, 0, []); (3, 0, @nil state)].
Definition settling_of_retry visits :=
  Some (Settling 4 4 3 (Some (0, 0)) [] [] folded_heads_of_retry [(3, 2); (1, 1)] visits).

Example retry_is_fair : alike retry ((0, [(0, 1)]), (1, [(0, 1)])).
Proof.
  by_evidence (settling_of_retry [(0, false); (1, false)])
              (ByPartition [(0, 0); (0, 0); (1, 0); (2, 0); (0, 0); (3, 0); (3, 0)]) Bisimilar.
Qed.

Example retry_is_not_constant : ~ alike retry ((0, [(0, 1)]), (2, [(0, 1)])).
Proof.
  pose (table := TermTable folded_heads_of_retry (map (fun h => (HeadRoot h, [])) [0; 1; 2; 3]) 1).
  by_evidence (settling_of_retry [(0, false)]) (ByStrategy (Strategy table []
    [([], [Round (3, 2) (Attack true 0 []); Round (0, 1) (Attack true 0 [[1]])])])) NotBisimilar.
Qed.
