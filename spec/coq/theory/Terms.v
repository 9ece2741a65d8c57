(** Terms, substitution, and the lemmas Uniformity and Congruence (spec/terms.md). *)

From Twinstack Require Export Approximants Table.
Local Open Scope N_scope.

(** [Opaque c] behaves as the configuration [c]. Only proofs use it, as the value of a variable. *)
Inductive label := Dead | Head (h : N) | Defined (d : N) | Opaque (c : configuration).
Inductive term := Var (i : N) | App (f : label) (arguments : list term).

Definition dead_term := App Dead [].

Lemma term_induction (P : term -> Prop) :
  (forall i, P (Var i)) -> (forall f ts, (forall t, In t ts -> P t) -> P (App f ts)) ->
  forall t, P t.
Proof.
  intros HV HA. fix IH 1. intros [i|f ts]; [apply HV|apply HA].
  induction ts as [|t ts IHts]; [intros ? []|]. intros u [<-|Hu]; [apply IH|now apply IHts].
Qed.

(** A term with shared subterms may be a huge tree. So the checker visits terms through the next
    two functions only, and Extract.v gives them versions that visit a subterm once. *)
Fixpoint term_equal (s t : term) : {s = t} + {s <> t}.
Proof.
  decide equality; [apply N.eq_dec|apply (list_eq_dec term_equal)|decide equality; apply equal].
Defined.

Section Fold.
  Context {A : Type} (shortcut : term -> option A) (variable : N -> A) (node :
      label -> list A -> A).
  Fixpoint fold (t : term) : A :=
    match shortcut t, t with
    | Some a, _ => a
    | None, Var i => variable i
    | None, App f ts => node f (map fold ts)
    end.
End Fold.

Definition hash_label (f : label) : N :=
  match f with Head h => mix 1 h | Defined d => mix 2 d | _ => 0 end.

#[export] Instance term_key : Key term :=
  { equal := term_equal;
    hash := fold (fun _ => None) (mix 3) (fun f hashes => fold_left mix hashes (hash_label f)) }.

(** One more than the highest variable; 0 for a closed term. *)
Definition span : term -> N := fold (fun _ => None) N.succ (fun _ => fold_right N.max 0).

Fixpoint subst (v : N -> term) (t : term) : term :=
  match t with
  | Var i => v i
  | App f ts => App f (map (subst v) ts)
  end.

Definition value (values : list term) (i : N) : term :=
  match item values i with Some t => t | None => dead_term end.

Lemma span_argument f ts t : In t ts -> span t <= span (App f ts).
Proof.
  change (span (App f ts)) with (fold_right N.max 0 (map span ts)).
  induction ts; cbn [map fold_right In]; [easy|]. intros [->|H%IHts]; lia.
Qed.

Lemma subst_ext u v t : (forall i, i < span t -> u i = v i) -> subst u t = subst v t.
Proof.
  induction t as [i|f ts IH] using term_induction; intros E; [apply E; cbn; lia|].
  cbn. f_equal. apply map_ext_in. intros t Ht. apply (IH t Ht). intros i Hi. apply E.
  pose proof (span_argument f ts t Ht). lia.
Qed.

Lemma subst_var t : subst Var t = t.
Proof.
  induction t as [|f ts IH] using term_induction; cbn; [|rewrite (map_ext_in _ _ _ IH), map_id];
    easy.
Qed.

Lemma subst_closed v t : span t = 0 -> subst v t = t.
Proof. intros E. rewrite (subst_ext v Var), subst_var; [reflexivity|lia]. Qed.

Lemma value_subst v ts i : value (map (subst v) ts) i = subst v (value ts i).
Proof. unfold value. rewrite item_map. now destruct (item ts i). Qed.

Lemma subst_subst u v t : subst u (subst v t) = subst (fun i => subst u (v i)) t.
Proof.
  induction t as [|f ts IH] using term_induction; cbn; [easy|].
  now rewrite map_map, (map_ext_in _ _ _ IH).
Qed.

Lemma subst_values v ts t : subst v (subst (value ts) t) = subst (value (map (subst v) ts)) t.
Proof. rewrite subst_subst. apply subst_ext. intros. now rewrite value_subst. Qed.

(** [subst], as the checker computes it. *)
Definition instance (values : list term) : term -> term :=
  fold (fun t => if 0 <? span t then None else Some t) (value values) App.

Lemma instance_subst values t : instance values t = subst (value values) t.
Proof.
  unfold instance. induction t as [i|f ts IH] using term_induction; cbn [fold];
    (destruct (0 <? span _) eqn:E; [|apply N.ltb_ge in E; rewrite subst_closed; [easy|lia]]).
  - reflexivity.
  - cbn [subst]. f_equal. now apply map_ext_in.
Qed.

Definition substitute (values : list term) (t : term) : result term :=
  require span t <=? size values else UnboundVariable; Ok (instance values t).

Lemma substitute_ok values t u : substitute values t = Ok u -> u = subst (value values) t.
Proof. unfold substitute. intros H. test H as E. injection H as <-. apply instance_subst. Qed.

Definition is_variable (t : term) : bool := match t with Var _ => true | _ => false end.

Section System.
  (** The moves of each label, over one variable for each argument. A variable has no moves, and
      neither has a missing argument, so no lemma needs to ask for closed or well-formed terms. *)
  Context (bodies : label -> list (move term)).

  Definition term_moves (t : term) : list (move term) :=
    match t with
    | Var _ => []
    | App f ts => rename (subst (value ts)) (bodies f)
    end.

  Lemma uniformity v t :
    is_variable t = false -> term_moves (subst v t) = rename (subst v) (term_moves t).
  Proof.
    destruct t as [|f ts]; [easy|]. intros _. cbn. rewrite rename_rename. apply rename_ext.
    intros. now rewrite subst_values.
  Qed.

  Lemma congruence n u v :
    (forall i, approx term_moves n (u i) (v i)) ->
    forall t, approx term_moves (if is_variable t then n else S n) (subst u t) (subst v t).
  Proof.
    induction n as [|n IH]; intros E [i|f ts]; try apply E; cbn [is_variable];
      change (approx ?m (S ?k) ?s ?t) with (matched (approx m k) (m s) (m t));
      rewrite !uniformity by reflexivity; apply (matched_pointwise _); intros o _; [easy|].
    assert (forall i, approx term_moves n (u i) (v i)) as E' by eauto using approx_shrinks.
    destruct o; [apply E|apply (IH E' (App _ _))].
  Qed.

  Lemma congruence_similar u v t :
    (forall i, similar term_moves (u i) (v i)) -> similar term_moves (subst u t) (subst v t).
  Proof.
    intros E n. eapply approx_shrinks; [|apply (congruence n); intros i; apply E].
    destruct (is_variable t); lia.
  Qed.

  Lemma reaches_subst v k s t :
    reaches term_moves k s t -> reaches term_moves k (subst v s) (subst v t).
  Proof.
    induction 1 as [|j k s s' t Hs _ IH L]; [constructor|].
    eapply reaches_later; [|exact IH|exact L].
    rewrite uniformity, outcomes_rename by now destruct s. now apply in_map.
  Qed.
End System.
