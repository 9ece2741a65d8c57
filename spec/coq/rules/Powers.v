(** Rule *Abbreviate*: fresh symbols that stand for powers (spec/powers.md). *)

From Twinstack Require Export Problem.
Local Open Scope N_scope.

Record abbreviations := Abbreviations {
  (** The number of the first new symbol. The decoder works it out. *)
  first_new : symbol;
  halves : list (symbol * symbol);
  stacks : list symbol * list symbol
}.

Notation power := (symbol * N)%type.

(** What a state does with a symbol on top. *)
Inductive behaviour := PopsTo (q : state) | Moves (ms : list (move configuration)).

(** Adds up the neighbouring powers of one symbol. *)
Fixpoint runs (powers : list power) : list power :=
  match powers with
  | [] => []
  | (X, m) :: powers =>
      match runs powers with
      | (Y, n) :: rest => if equal X Y then (X, m + n) :: rest else (X, m) :: (Y, n) :: rest
      | [] => [(X, m)]
      end
  end.

Definition written (powers : list power) : list symbol :=
  flat_map (fun '(X, n) => repeat X (N.to_nat n)) powers.

Lemma written_runs powers : written (runs powers) = written powers.
Proof.
  unfold written. induction powers as [|[X m] powers IH]; [easy|]. cbn [runs flat_map].
  rewrite <- IH.
  destruct (runs powers) as [|[Y n] rest]; [easy|]. destruct (equal X Y) as [<-|]; [|easy].
  cbn [flat_map]. now rewrite N2Nat.inj_add, repeat_app, app_assoc.
Qed.

Definition add_power (t : table symbol power) (e : symbol * (symbol * symbol)) :=
  let '(Z, (A, B)) := e in
  let '((X, m), (Y, n)) := (get_or (A, 1) t A, get_or (B, 1) t B) in
  require (A <? Z) && (B <? Z) && same X Y else WrongPower; Ok (set t Z (X, m + n)).

Section Overlay.
  Context (a : automaton) (is_new : symbol -> bool) (powers : table symbol power).

  Definition power_of (Y : symbol) : power := if is_new Y then get_or (Y, 1) powers Y else (Y, 1).

  (** For each new symbol so far, the behaviour of each state that has a rule or a pop. *)
  Notation overlay := (table symbol (table state behaviour)).

  Definition behaviour_in (t : overlay) (p : state) (Y : symbol) : result behaviour :=
    if is_new Y then do row <- or_fail Unproved (get t Y); Ok (get_or (Moves []) row p)
    else Ok match pops_to a p Y with Some q => PopsTo q | None => Moves (rules_at a p Y) end.

  (** The behaviour of [A] above [B]. *)
  Definition join (t : overlay) (A B : symbol) (p : state) : result behaviour :=
    do b <- behaviour_in t p A;
    match b with
    | PopsTo q => behaviour_in t q B
    | Moves ms => Ok (Moves (rename (above [B]) ms))
    end.

  Definition add_symbol (states : list state) (t : overlay) (e : symbol * (symbol * symbol)) :=
    let '(Z, (A, B)) := e in
    require same (runs [power_of A; power_of B]) [power_of Z] else Unproved;
    do row <- tabulate (join t A B) states; Ok (set t Z row).

  Definition overlaid (t : overlay) : automaton :=
    {| rules_at p Y := match behaviour_in t p Y with Ok (Moves ms) => ms | _ => [] end;
       pops_to p Y := match behaviour_in t p Y with Ok (PopsTo q) => Some q | _ => None end |}.

  Definition respell (count : N) (side : spelling) (stack : list symbol) : result spelling :=
    require forallb (fun Y => Y <? count) stack && same (runs (map power_of stack)) (snd side)
      else WrongPower;
    Ok (fst side, runs (map (fun Y => (Y, 1)) stack)).

  Definition meant (word : list symbol) : list symbol := written (map power_of word).
  Definition spelt_out (c : configuration) : configuration := (fst c, meant (snd c)).

  Lemma meant_app u v : meant (u ++ v) = meant u ++ meant v.
  Proof. unfold meant, written. now rewrite map_app, flat_map_app. Qed.

  Lemma meant_old word : forallb (fun Y => negb (is_new Y)) word = true -> meant word = word.
  Proof.
    induction word as [|Y word IH]; [easy|]. intros [Old%negb_true_iff E%IH]%andb_prop.
    change (Y :: word) with ([Y] ++ word). rewrite meant_app, E. unfold meant, power_of. cbn.
    now rewrite Old.
  Qed.

  Lemma respell_ok count side stack side' :
    respell count side stack = Ok side' -> expand side = spelt_out (expand side').
  Proof.
    unfold respell, spelt_out. intros H. test H as E. injection H as <-.
    apply andb_prop in E as [_ E%same_eq]. change (expand ?s) with (fst s, written (snd s)).
    cbn [fst snd]. rewrite <- E, !written_runs. unfold meant. do 3 f_equal.
    induction stack as [|Y stack IH] in |- *; [easy|]. exact (f_equal (cons Y) IH).
  Qed.

  (** [b] is what [p] does with the word on top, in the old model. *)
  Definition behaves (p : state) (word : list symbol) (b : behaviour) : Prop :=
    match b with
    | PopsTo q => ~ without_pops a /\ forall below, steps a (p, word ++ below) = steps a (q, below)
    | Moves ms => forall below,
      steps a (p, word ++ below) = rename (fun c => above below (spelt_out c)) ms
    end.

  Definition overlay_holds (t : overlay) : Prop :=
    forall Z row p, get t Z = Some row -> behaves p (meant [Z]) (get_or (Moves []) row p).

  Hypothesis rules_are_old :
    forall p X c, In c (outcomes (rules_at a p X)) -> meant (snd c) = snd c.

  Lemma behaviour_ok t p Y b :
    behaviour_in t p Y = Ok b -> overlay_holds t -> behaves p (meant [Y]) b.
  Proof.
    unfold behaviour_in. destruct (is_new Y) eqn:New; intros H T.
    { step H as row G. injection H as <-. now apply T. }
    injection H as <-. rewrite meant_old by (cbn; now rewrite New).
    destruct (pops_to a p Y) as [q|] eqn:P; unfold behaves, steps; cbn [fst snd app stack_moves];
      rewrite P.
    - split; [|easy]. intros None. now rewrite None in P.
    - intros below. apply rename_ext. intros c Hc%rules_are_old. unfold spelt_out. now rewrite Hc.
  Qed.

  Lemma join_ok t A B p b : join t A B p = Ok b -> overlay_holds t -> behaves p (meant [A; B]) b.
  Proof.
    unfold join. intros H T. step H as first F. apply behaviour_ok in F; [|exact T].
    change [A; B] with ([A] ++ [B]). rewrite meant_app. destruct first as [q|ms].
    - apply behaviour_ok in H; [|exact T]. destruct F as [Pops F].
      destruct b; [split; [easy|]|]; intros below; rewrite <- app_assoc, F; apply H.
    - injection H as <-. intros below. rewrite <- app_assoc, F, rename_rename. apply rename_ext.
      intros c _. unfold above, spelt_out. cbn [fst snd]. now rewrite meant_app, app_assoc.
  Qed.

  Lemma add_symbol_ok states t e t' :
    (forall p stack, ~ In p states -> steps a (p, stack) = []) ->
    add_symbol states t e = Ok t' -> overlay_holds t -> overlay_holds t'.
  Proof.
    destruct e as [Z [A B]]. unfold add_symbol. intros Idle H T. test H as E. step H as row R.
    injection H as <-. apply same_eq in E. intros Z' row' p. rewrite get_set.
    destruct (equal Z' Z) as [->|]; [intros [= <-]|apply T].
    replace (meant [Z]) with (meant [A; B])
      by (unfold meant; cbn [map]; now rewrite <- E, written_runs).
    apply (tabulate_ok _ _ _ p) in R. unfold get_or. destruct (get row p); [eauto using join_ok|].
    intros below. now apply Idle.
  Qed.

  Lemma overlaid_in_step t :
    overlay_holds t -> (forall Y, is_new Y = true -> has t Y = true) ->
    forall c, steps a (spelt_out c) = rename spelt_out (steps (overlaid t) c).
  Proof.
    intros T Complete [p stack]. revert p. induction stack as [|Y stack IH]; [easy|]. intros p.
    assert (exists b, behaviour_in t p Y = Ok b) as [b Hb].
    { unfold behaviour_in, has in *. specialize (Complete Y).
      destruct (is_new Y); [destruct (get t Y); [|now discriminate Complete]|]; cbn; eauto. }
    unfold steps at 2, spelt_out at 1. cbn [fst snd stack_moves overlaid pops_to rules_at].
    rewrite Hb.
    change (Y :: stack) with ([Y] ++ stack). rewrite meant_app.
    apply behaviour_ok in Hb; [|exact T].
    destruct b as [q|ms]; [rewrite (proj2 Hb); apply IH|].
    rewrite Hb, rename_rename. apply rename_ext. intros c _. unfold above, spelt_out. cbn [fst snd].
    now rewrite meant_app.
  Qed.
End Overlay.

Definition abbreviate (old : problem) (ab : abbreviations) : result problem :=
  let a := system old in
  let entries := map (fun e => (first_new ab + fst e, snd e)) (numbered (halves ab)) in
  let new := map fst entries in
  let is_new := has (set_of new) in
  let heads := distinct (active old) in
  let states := distinct (map fst heads) in
  let is_old c := forallb (fun Y => negb (is_new Y)) (snd c) in
  require forallb (fun h => forallb is_old (outcomes (rules_at a (fst h) (snd h)))) heads
    else Unproved;
  do powers <- try_fold add_power entries empty;
  do t <- try_fold (add_symbol a is_new powers states) entries empty;
  require forallb (has t) new else Unproved;
  let count := first_new ab + size new in
  do l <- respell is_new powers count (fst (sides old)) (fst (stacks ab));
  do r <- respell is_new powers count (snd (sides old)) (snd (stacks ab));
  Ok {| system := overlaid a is_new t; sides := (l, r); active := heads ++ list_prod states new;
        has_pops := has_pops old |}.

Theorem abbreviate_sound old ab new :
  abbreviate old ab = Ok new -> heads_declared old -> pops_declared old ->
  pops_declared new /\ (is_true_of old <-> is_true_of new).
Proof.
  unfold abbreviate. intros H Heads Pops. test H as Old. step H as powers P. step H as t T.
  test H as Complete. step H as l L. step H as r R. injection H as <-. clear P.
  set (is_new := has (set_of _)) in *. rewrite forallb_forall in Old, Complete.
  assert (forall p X c, In c (outcomes (rules_at (system old) p X)) ->
            meant is_new powers (snd c) = snd c) as Rules.
  { intros p X c Hc. destruct (in_dec equal (p, X) (active old)) as [I%in_distinct%Old|N%Heads].
    - rewrite forallb_forall in I. now apply meant_old, I.
    - now rewrite (proj1 N) in Hc. }
  assert (overlay_holds (system old) is_new powers t) as Holds.
  { apply (try_fold_ok _ _ _ _ _ T); [easy|]. intros t1 e t2 _. apply (add_symbol_ok _ _ _ Rules).
    intros p [|X below] Idle; [easy|]. unfold steps. cbn. destruct (Heads p X) as [-> ->]; [|easy].
    intros I%in_distinct%(in_map fst)%in_distinct. now apply Idle. }
  split.
  - intros None%Pops p Y. cbn. destruct (behaviour_in _ _ t p Y) as [[q|]|] eqn:B; try easy.
    now destruct (behaviour_ok _ _ _ Rules _ _ _ _ B Holds).
  - unfold is_true_of, holds. cbn [system sides fst snd].
    apply respell_ok in L as ->, R as ->.
    apply (in_step _ _ (fun c c' => c = spelt_out is_new powers c')); [|reflexivity..].
    intros ? c ->. rewrite (overlaid_in_step _ _ _ Rules t Holds) by (intros Y HY%has_set_of; auto).
    rewrite <- (rename_id (steps _ c)) at 2. now apply parallel_same.
Qed.
