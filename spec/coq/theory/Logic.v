(** Classical reasoning with no axiom. A goal is *stable* if it follows from its double negation.
    To prove a stable goal, one may split cases on anything, and take a witness out of [some]. *)

From Coq Require Export List Bool NArith QArith RelationClasses Lia Lqa.
From Twinstack Require Export Statement.
Export ListNotations.

Class Stable (P : Prop) := stable : ~ ~ P -> P.

#[export] Instance stable_false : Stable False.
Proof. unfold Stable. tauto. Qed.
#[export] Instance stable_not P : Stable (~ P).
Proof. unfold Stable. tauto. Qed.
#[export] Instance stable_some A (P : A -> Prop) : Stable (some P).
Proof. apply stable_not. Qed.
#[export] Instance stable_and P Q : Stable P -> Stable Q -> Stable (P /\ Q).
Proof. unfold Stable. tauto. Qed.
#[export] Instance stable_forall A (P : A -> Prop) :
  (forall x, Stable (P x)) -> Stable (forall x, P x).
Proof. intros H F x. apply H. auto. Qed.
#[export] Instance stable_Qeq v w : Stable (v == w).
Proof. unfold Stable. destruct (Qeq_dec v w); tauto. Qed.
#[export] Instance stable_Qle v w : Stable (v <= w).
Proof. intros H. apply Qnot_lt_le. intros L. apply H. lra. Qed.
#[export] Instance stable_Neq (m n : N) : Stable (m = n).
Proof. unfold Stable. lia. Qed.

Lemma by_cases (P : Prop) {G} `{Stable G} : (P -> G) -> (~ P -> G) -> G.
Proof. intros. apply stable. tauto. Qed.

Lemma some_intro {A} (P : A -> Prop) x : P x -> some P.
Proof. intros H F. exact (F x H). Qed.

Lemma some_elim {A} {P : A -> Prop} {G} `{Stable G} : some P -> (forall x, P x -> G) -> G.
Proof. intros E F. apply stable. intros N. apply E. intros x Hx. eauto. Qed.

Tactic Notation "cases" constr(P) "as" simple_intropattern(H) := apply (by_cases P); intros H.
Tactic Notation "obtain" constr(E) "as" simple_intropattern(x) simple_intropattern(H) :=
  apply (some_elim E); intros x H.
Tactic Notation "witness" uconstr(x) := apply (some_intro _ x).

(** On a finite list, a shrinking sequence of sets stops shrinking. *)
Lemma stops_shrinking {A} (P : nat -> A -> Prop) (l : list A) :
  (forall n x, Stable (P n x)) -> (forall n k x, (n <= k)%nat -> P k x -> P n x) ->
  some (fun k => forall x, In x l -> P k x -> forall n, P n x).
Proof.
  intros Hstable Hshrinks. induction l as [|x l IH].
  - witness O. intros x [].
  - obtain IH as k Hk. cases (forall n, ~ ~ P n x) as Hx.
    + witness k. intros y [<-|Hy] H n; [apply stable|]; auto.
    + assert (some (fun n => ~ P n x)) as E by exact Hx. obtain E as j Hj.
      witness (k + j)%nat. intros y [<-|Hy] H.
      * destruct Hj. apply (Hshrinks j (k + j)%nat); [lia|exact H].
      * apply Hk; [exact Hy|]. apply (Hshrinks k (k + j)%nat); [lia|exact H].
Qed.
