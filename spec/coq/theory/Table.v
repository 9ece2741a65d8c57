(** Finite maps: search trees in the order of a hash. A poor hash only costs time. *)

From Twinstack Require Export Result.
Local Open Scope N_scope.

Class Key (K : Type) := {
  equal : forall x y : K, {x = y} + {x <> y};
  hash : K -> N
}.

Definition same {K} `{Key K} (x y : K) : bool := if equal x y then true else false.

Lemma same_eq {K} `{Key K} (x y : K) : same x y = true <-> x = y.
Proof. unfold same. now destruct (equal x y). Qed.

(* Constants of their own, so that the extracted code does not build them bit by bit at each use. *)
Definition first_factor := 1039515293.
Definition second_factor := 663608943.
Definition prime := 1073741789.
Definition mix (a b : N) : N := (N.succ a * first_factor + N.succ b * second_factor) mod prime.

#[export] Instance number_key : Key N := { equal := N.eq_dec; hash n := n }.

#[export] Instance pair_key A B `{Key A} `{Key B} : Key (A * B).
Proof.
  refine {| hash p := mix (hash (fst p)) (hash (snd p)) |}. decide equality; apply equal.
Defined.

#[export] Instance option_key A `{Key A} : Key (option A).
Proof.
  refine {| hash o := match o with Some a => N.succ (hash a) | None => 0 end |}.
  decide equality; apply equal.
Defined.

#[export] Instance list_key A `{Key A} : Key (list A) :=
  { equal := list_eq_dec equal; hash l := fold_left (fun h a => mix h (hash a)) l 0 }.

Inductive table (K V : Type) :=
| empty
| branch (lower : table K V) (place : N) (key : K) (value : V) (higher : table K V).
Arguments empty {K V}.
Arguments branch {K V}.

Section Table.
  Context {K V : Type} `{Key K}.
  Implicit Types (t : table K V) (k : K).

  Fixpoint get_at t (h : N) k : option V :=
    match t with
    | empty => None
    | branch lower place key value higher =>
        match h ?= place with
        | Lt => get_at lower h k
        | Eq => if equal k key then Some value else get_at higher h k
        | Gt => get_at higher h k
        end
    end.

  Fixpoint set_at t (h : N) k (v : V) : table K V :=
    match t with
    | empty => branch empty h k v empty
    | branch lower place key value higher =>
        match h ?= place with
        | Lt => branch (set_at lower h k v) place key value higher
        | Eq => if equal k key then branch lower place key v higher
                else branch lower place key value (set_at higher h k v)
        | Gt => branch lower place key value (set_at higher h k v)
        end
    end.

  (** The second factor is 0.618 of the prime, so consecutive numbers make a balanced tree. *)
  Definition place_of k : N := (hash k * second_factor) mod prime.
  Definition get t k : option V := get_at t (place_of k) k.
  Definition set t k (v : V) : table K V := set_at t (place_of k) k v.

  Definition get_or (default : V) t k : V := match get t k with Some v => v | None => default end.
  Definition has t k : bool := match get t k with Some _ => true | None => false end.

  Lemma get_set t k v k' : get (set t k v) k' = if equal k' k then Some v else get t k'.
  Proof.
    unfold get, set. induction t as [|lower IHl place key value higher IHh]; cbn.
    - destruct (equal k' k) as [->|]; [now rewrite N.compare_refl|now destruct (_ ?= _)].
    - destruct (place_of k ?= place) eqn:E; [destruct (equal k key)|..]; cbn; rewrite ?IHl, ?IHh;
        destruct (place_of k' ?= place) eqn:E', (equal k' k); try destruct (equal k' key);
        congruence.
  Qed.

  Lemma get_or_set default t k v k' :
    get_or default (set t k v) k' = if equal k' k then v else get_or default t k'.
  Proof. unfold get_or. rewrite get_set. now destruct (equal k' k). Qed.

  Definition of_list (l : list (K * V)) : table K V :=
    fold_left (fun t p => set t (fst p) (snd p)) l empty.

  Lemma get_of_list l k :
    match get (of_list l) k with Some v => In (k, v) l | None => forall v, ~ In (k, v) l end.
  Proof.
    unfold of_list. induction l as [|[k' v'] l IH] using rev_ind; [now cbn|].
    rewrite fold_left_app. cbn [fold_left fst snd]. rewrite get_set.
    destruct (equal k k') as [->|]; [auto with datatypes|].
    destruct (get _ k); [auto with datatypes|].
    intros v [|[|[]]]%in_app_or; [now apply (IH v)|congruence].
  Qed.

  Lemma of_list_in l k v : get (of_list l) k = Some v -> In (k, v) l.
  Proof. intros E. pose proof (get_of_list l k) as G. now rewrite E in G. Qed.
End Table.

Arguments get : simpl never.
Arguments set : simpl never.

Section Keys.
  Context {K : Type} `{Key K}.

  (** The values of a function on some keys. *)
  Definition tabulate {V} (f : K -> result V) (keys : list K) : result (table K V) :=
    do entries <- try_map (fun k => do v <- f k; Ok (k, v)) keys; Ok (of_list entries).

  Lemma tabulate_ok {V} (f : K -> result V) keys t k :
    tabulate f keys = Ok t ->
    match get t k with Some v => f k = Ok v | None => ~ In k keys end.
  Proof.
    unfold tabulate. intros T. step T as entries E. injection T as <-.
    pose proof (get_of_list entries k) as G. destruct (get _ k).
    - apply (try_map_from _ _ _ _ E) in G as (k' & _ & F). step F as v' F'. congruence.
    - intros (p & Hp & F)%(try_map_to _ _ _ _ E). step F as v F'. injection F as <-.
      now apply (G v).
  Qed.

  Definition set_of (l : list K) : table K unit := of_list (map (fun k => (k, tt)) l).

  Lemma has_set_of l k : has (set_of l) k = true -> In k l.
  Proof.
    unfold has. destruct (get _ k) eqn:E; [intros _|easy].
    now apply of_list_in, in_map_iff in E as (? & [= <-] & ?).
  Qed.

  Fixpoint unseen (seen : table K unit) (l : list K) : list K :=
    match l with
    | [] => []
    | k :: l => if has seen k then unseen seen l else k :: unseen (set seen k tt) l
    end.

  Definition distinct (l : list K) : list K := unseen empty l.

  Lemma in_distinct l k : In k l -> In k (distinct l).
  Proof.
    unfold distinct. assert (has (@empty K unit) k = false) as N by reflexivity. revert N.
    generalize (@empty K unit). induction l as [|x l IH]; [easy|]. intros seen N Hk. cbn [unseen].
    destruct (equal k x) as [<-|D]; [rewrite N; now left|]. destruct Hk as [|Hk]; [congruence|].
    destruct (has seen x); [|right]; apply IH; auto. unfold has. rewrite get_set.
    now destruct (equal k x).
  Qed.

  Definition no_repeats (l : list K) : bool := same (size (distinct l)) (size l).
End Keys.

(** A list with quick access by position. *)
Record array (A : Type) := { filled : N; entries : table N A }.
Arguments filled {A}.
Arguments entries {A}.

Section Array.
  Context {A : Type}.

  Definition no_entries : array A := {| filled := 0; entries := empty |}.

  Definition push (a : array A) (x : A) : array A :=
    {| filled := N.succ (filled a); entries := set (entries a) (filled a) x |}.

  Definition array_of (l : list A) : array A := fold_left push l no_entries.

  Definition entry (a : array A) (i : N) : result A := or_fail Dangling (get (entries a) i).

  Lemma get_array l i : get (entries (array_of l)) i = item l i.
  Proof.
    enough (filled (array_of l) = size l /\ get (entries (array_of l)) i = item l i) by tauto.
    unfold array_of. rewrite size_length, item_nth.
    induction l as [|x l [F G]] using rev_ind; [now destruct (N.to_nat i)|].
    rewrite fold_left_app, app_length. cbn [fold_left push filled entries length].
    rewrite get_set, F, G. split; [lia|]. destruct (equal i _) as [->|].
    - now rewrite Nat2N.id, nth_error_app2, Nat.sub_diag.
    - destruct (N.lt_ge_cases i (N.of_nat (length l))); [now rewrite nth_error_app1 by lia|].
      rewrite !(proj2 (nth_error_None _ _)); rewrite ?app_length; cbn; auto; lia.
  Qed.

  Lemma entry_in l i x : get (entries (array_of l)) i = Some x -> In x l.
  Proof. rewrite get_array. apply item_in. Qed.

  Lemma entry_push a x i y :
    get (entries (push a x)) i = Some y -> y = x \/ get (entries a) i = Some y.
  Proof.
    cbn [push entries]. rewrite get_set. destruct (equal _ _); [intros [= ->]|]; auto.
  Qed.
End Array.

Definition numbered {A} (l : list A) : list (N * A) := combine (range (size l)) l.

Lemma item_numbered {A} (l : list A) i : item (numbered l) i = option_map (pair i) (item l i).
Proof.
  unfold numbered, range. rewrite size_length, Nat2N.id. change i with (0 + i) at 2.
  generalize 0. revert i. induction l as [|x l IH]; intros i s; cbn; [easy|].
  rewrite IH. destruct (N.ltb_spec 0 i); cbn;
    [now replace (N.succ s + N.pred i) with (s + i) by lia|].
  now replace (s + i) with s by lia.
Qed.

Lemma in_numbered {A} (l : list A) i x : In (i, x) (numbered l) <-> item l i = Some x.
Proof.
  split; [|intros E; apply (item_in _ i); now rewrite item_numbered, E].
  intros [j E]%In_nth_error. rewrite <- (Nat2N.id j), <- item_nth, item_numbered in E.
  destruct (item l (N.of_nat j)) eqn:?; [now injection E as <- <-|easy].
Qed.
