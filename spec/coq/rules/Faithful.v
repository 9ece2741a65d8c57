(** Lemma Faithfulness: the question is an instance of its terms (spec/terms.md). *)

From Twinstack Require Export Grammar.
Local Open Scope N_scope.

Section Faithful.
  Context (a : automaton) (listed_heads : list (state * symbol * list state)).

  Inductive represents : term -> configuration -> Prop :=
  | as_opaque c : represents (opaque c) c
  | as_dead c : steps a c = [] -> represents dead_term c
  | as_popped t p X q below :
      pops_to a p X = Some q -> represents t (q, below) -> represents t (p, X :: below)
  | as_head h ts p X exits below :
      pops_to a p X = None -> item listed_heads h = Some (p, X, exits) ->
      (forall i q, item exits i = Some q -> represents (value ts i) (q, below)) ->
      represents (App (Head h) ts) (p, X :: below).

  Let ids := head_ids listed_heads.

  Lemma build_represents v p X k lower t stack :
    kind_of a ids p X = Ok k -> build lower k = Ok t ->
    (forall q t, get lower q = Some t -> represents (subst v t) (q, stack)) ->
    represents (subst v t) (p, X :: stack).
  Proof.
    unfold kind_of. intros K B Hlower.
    destruct (pops_to a p X) as [q|] eqn:P; [|destruct (get ids (p, X)) as [[h exits]|] eqn:G].
    - injection K as <-. apply or_fail_ok in B. eauto using as_popped.
    - injection K as <-. cbn in B. step B as ts E. injection B as <-.
      apply of_list_in, in_map_iff in G as ([? [? ?]] & [= -> -> ->] & G%in_numbered).
      apply (as_head _ _ _ _ _ _ P G). intros i q Hq. rewrite value_subst. apply Hlower.
      apply (try_map_item _ _ _ i) in E. rewrite Hq in E. unfold value.
      destruct (item ts i); [now apply or_fail_ok in E|easy].
    - destruct (rules_at a p X) eqn:R; [|easy]. injection K as <-. injection B as <-.
      apply as_dead. unfold steps. cbn. now rewrite P, R.
  Qed.

  Lemma translate_represents v below stack c t :
    translate a ids below c = Ok t ->
    (forall q t, below q = Ok t -> represents (subst v t) (q, stack)) ->
    represents (subst v t) (above stack c).
  Proof.
    unfold translate, above. intros H Hbelow. step H as top L. apply or_fail_ok in H.
    revert L H. generalize [fst c] as states. generalize (fst c) as p. revert top t.
    induction (snd c) as [|X word IH]; intros top t p [|s states] L G; cbn [layer] in L;
      try (now injection L as <-).
    - apply (tabulate_ok _ _ _ p) in L. rewrite G in L. now apply Hbelow.
    - step L as kinds E. step L as lower Hlower. apply (tabulate_ok _ _ _ p) in L. rewrite G in L.
      step L as k K. apply (build_represents _ _ _ _ _ _ _ K L). eauto.
  Qed.

  Lemma represents_in_step g defined bodies :
    try_map (translate_rules a ids) listed_heads = Ok bodies -> head_moves g = array_of bodies ->
    forall c t, represents t c ->
      parallel (fun c t => represents t c) (steps a c) (term_moves (bodies_of a g defined) t).
  Proof.
    intros T Hg c t. induction 1 as [c|c E|t p X q below P _ IH|h ts p X exits below P Hh Hts _].
    - cbn. rewrite rename_rename, <- (rename_id (steps a c)) at 1. apply parallel_same.
      intros. apply as_opaque.
    - rewrite E. now exists [].
    - unfold steps. cbn. now rewrite P.
    - unfold steps. cbn. unfold get_or. rewrite P, Hg, get_array.
      apply (try_map_item _ _ _ h) in T. rewrite Hh in T. destruct (item bodies h); [|easy].
      unfold translate_rules in T. test T as E. test T as E'. apply try_rename_ok in T.
      apply (parallel_rename _ _ _ _ _ _ T). intros target body Hbody.
      apply (translate_represents _ _ _ _ _ Hbody). intros q t Hq. step Hq as i G.
      injection Hq as <-. apply Hts.
      now apply of_list_in, in_map_iff in G as ([] & [= <- <-] & G%in_numbered).
  Qed.

  Lemma prefix_spec p powers : forall n, exists rest,
    snd (expand (p, powers)) = fst (prefix n powers) ++ rest /\
    (snd (prefix n powers) = false -> rest = []).
  Proof.
    cbn. induction powers as [|[X k] powers IH]; intros n; cbn; [now exists []|].
    destruct (N.leb_spec k n).
    - destruct (IH (n - k)) as (rest & -> & ?), (prefix (n - k) powers). exists rest.
      cbn. now rewrite app_assoc.
    - replace (N.to_nat k) with (N.to_nat n + N.to_nat (k - n))%nat by lia.
      rewrite repeat_app, <- app_assoc. now eexists.
  Qed.

  Lemma side_represents n side s t :
    side_term a ids n side s = Ok t ->
    exists rest, forall v, (forall q, v (side + 2 * q) = opaque (q, rest)) ->
                           represents (subst v t) (expand s).
  Proof.
    unfold side_term. destruct s as [p powers], (prefix_spec p powers n) as (rest & E & Hcut).
    cbn [fst snd] in *. destruct (prefix n powers) as [word cut]. intros T. exists rest.
    intros v Hv.
    replace (expand (p, powers)) with (above rest (p, word))
      by (unfold above; cbn in *; now rewrite <- E).
    apply (translate_represents _ _ _ _ _ T). intros q u Hu.
    replace u with (if cut then Var (side + 2 * q) else dead_term) by congruence. destruct cut.
    - cbn [subst]. rewrite Hv. apply as_opaque.
    - rewrite Hcut by reflexivity. now apply as_dead.
  Qed.
End Faithful.

Theorem faithfulness a question table arities g defined :
  check_table a question table arities = Ok g ->
  exists v, holds a question <->
    similar (term_moves (bodies_of a g defined)) (subst v (fst (asked g)))
        (subst v (snd (asked g))).
Proof.
  unfold check_table. intros H. test H as E. step H as bodies T. step H as all E'. test H as E''.
  step H as l L. step H as r R. injection H as <-.
  apply side_represents in L as [left L], R as [right R].
  exists (fun i => opaque (i / 2, if N.odd i then right else left)).
  eapply in_step; [eapply represents_in_step; [exact T|reflexivity]|apply L|apply R];
    intros q; now rewrite N.odd_add_mul_2, N.mul_comm, N.div_add.
Qed.
