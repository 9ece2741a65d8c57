(** Rules *Flow* and *Shortcut*: the distribution that a silent run settles to (spec/silent.md). *)

From Twinstack Require Export Settle Automaton.

(** A count, where [None] is 0, and whether the run leaves by a shortcut. *)
Notation visit := (option chance * bool)%type.
Notation shortcuts := (table (state * symbol) (distribution configuration)).

(** A positive number, in lowest terms. *)
Definition as_chance (v : Q) : option chance :=
  match Qnum v with
  | Zpos n =>
      let divisor := N.gcd (Npos n) (Npos (Qden v)) in
      match (Npos n / divisor)%N, (Npos (Qden v) / divisor)%N with
      | Npos above, Npos below => Some (Chance above below)
      | _, _ => None
      end
  | _ => None
  end.

Section Flow.
  (** [silent_rule] gives the targets of a silent head. *)
  Context (silent_rule : state -> symbol -> option (distribution configuration)) (never : state).

  Definition is_silent_top (t : configuration) : bool :=
    match t with
    | (p, X :: _) => if silent_rule p X then true else false
    | _ => false
    end.

  Definition successors (known : shortcuts) (t : configuration) (by_shortcut : bool) :=
    match t with
    | (p, X :: rest) =>
        do d <- or_fail Dangling (if by_shortcut then get known (p, X) else silent_rule p X);
        Ok (image (above rest) d)
    | _ => Fail Unproved
    end.

  (** The search pairs each silent top with its visit. No proof looks into it: [flow] checks what
      it finds. The tops that still wait for a visit are [front], and then [back] reversed. *)
  Record search := {
    seen : table configuration unit;
    latest_first : list configuration;
    front : list configuration;
    back : list configuration
  }.

  Definition arrive (s : search) (t : configuration) : search :=
    if has (seen s) t then s
    else {| seen := set (seen s) t tt; latest_first := t :: latest_first s; front := front s;
            back := if is_silent_top t then t :: back s else back s |}.

  Fixpoint explore (known : shortcuts) (visits : list visit) (s : search)
      (visited : list (configuration * visit)) :=
    let (waiting, later) :=
      match front s with [] => (rev_append (back s) [], []) | l => (l, back s) end in
    match waiting, visits with
    | [], _ => Ok (rev_append (latest_first s) [], visited, visits)
    | _, [] => Fail WrongLength
    | t :: waiting, v :: visits =>
        do next <- successors known t (snd v);
        let s := {| seen := seen s; latest_first := latest_first s; front := waiting; back :=
          later |} in
        explore known visits (fold_left arrive (support next) s) ((t, v) :: visited)
    end.

  (** A silent top with its count and successors. *)
  Notation node := (option chance * (configuration * distribution configuration))%type.

  Definition counted (nodes : list node) :=
    flat_map (fun n => match fst n with Some count => [(count, snd n)] | None => [] end) nodes.

  Definition endless (nodes : list node) :=
    flat_map (fun n => match fst n with Some _ => [] | None => [snd n] end) nodes.

  Definition outflow (reached : list configuration) (poured staying : distribution configuration) :=
    let (inflow, stays) := (masses poured, set_of (support staying)) in
    flat_map (fun t => match has stays t, as_chance (get_or 0 inflow t) with
                       | false, Some w => [(w, t)]
                       | _, _ => []
                       end) reached.

  (** Rule *Flow*. It returns the result, and the visits that are left. *)
  Definition flow (known : shortcuts) (visits : list visit) (start : distribution configuration) :=
    let s := {| seen := empty; latest_first := []; front := []; back := [] |} in
    do (reached, visited, visits) <- explore known visits (fold_left arrive (support start) s) [];
    do nodes <- try_map (fun '(t, v) => do e <- successors known t (snd v);
      Ok (fst v, (t, e))) visited;
    let trapped := set_of (map fst (endless nodes)) in
    require forallb (fun n => forallb (has trapped) (support (snd n))) (endless nodes)
      else NotEndless;
    let (poured, staying) := (start ++ and_then (counted nodes) snd, image fst (counted nodes)) in
    let leaving := outflow reached poured staying in
    require same_weights poured (staying ++ leaving) else WrongCount;
    Ok (image (fun t => if has trapped t then (never, snd t) else t) leaving, visits).

  (** Rule *Shortcut*. *)
  Definition add_shortcut (s : shortcuts * list visit) (head : state * symbol) :=
    do d <- or_fail NotSilent (silent_rule (fst head) (snd head));
    require negb (has (fst s) head) else Duplicate;
    do (r, visits) <- flow (fst s) (snd s) d;
    Ok (set (fst s) head r, visits).

  Context (m : model) (Hm : well_formed m).
  Hypothesis silent_rule_ok : forall p X below,
    silent_step m (p, X :: below) = option_map (image (above below)) (silent_rule p X).
  Hypothesis never_moves : forall stack, moves m (never, stack) = [].

  Definition top_leads (d r : distribution configuration) : Prop :=
    forall below, leads m (image (above below) d) (image (above below) r).

  Definition shortcuts_hold (known : shortcuts) : Prop :=
    forall p X r, get known (p, X) = Some r -> exists d, silent_rule p X = Some d /\ top_leads d r.

  Lemma above_above d rest below :
    image (above below) (image (above rest) d) = image (above (rest ++ below)) d.
  Proof.
    rewrite image_image. apply map_ext. intros o. unfold above. cbn. now rewrite app_assoc.
  Qed.

  Lemma successors_ok known t b e below :
    successors known t b = Ok e -> shortcuts_hold known ->
    exists d, silent_step m (above below t) = Some d /\ leads m d (image (above below) e).
  Proof.
    destruct t as [p [|X rest]]; [easy|]. intros H Known. cbn [successors] in H. step H as r E.
    injection H as <-. rewrite above_above.
    change (above below (p, X :: rest)) with (p, X :: rest ++ below).
    rewrite silent_rule_ok. destruct b; [apply Known in E as (d & -> & L)|rewrite E];
      eexists; (split; [reflexivity|]); [apply L|now apply leads_same].
  Qed.

  (** A set of silent configurations that leads only to itself never settles. *)
  Lemma never_settles (Z : configuration -> Prop) f :
    (forall x, 0 <= f x) ->
    (forall c, Z c -> exists d e, silent_step m c = Some d /\ leads m d e /\
        forall x, In x (support e) -> Z x) ->
    forall k c, Z c -> yield m f k c == 0.
  Proof.
    intros P Closed. induction k as [|k IH]; intros c (d & e & E & [L _] & He)%Closed;
      [apply (yield_start _ _ _ _ E)|].
    apply Qle_antisym; [|now apply yield_nonnegative].
    rewrite (yield_silent _ _ _ _ _ E), <- (expected_zero e),
      <- (expected_ext (yield m f k) (fun _ => 0) e) by auto.
    now apply L.
  Qed.

  Theorem flow_sound known visits start r visits' :
    flow known visits start = Ok (r, visits') -> shortcuts_hold known -> top_leads start r.
  Proof.
    unfold flow. intros H Known below. step H as [[reached visited] rest] E. step H as nodes Nodes.
    test H as Closed. test H as Balance. injection H as <- _. clear E.
    set (leaving := outflow _ _ _) in *. set (trapped := set_of _) in *.
    assert (forall n, In n nodes -> exists d, silent_step m (above below (fst (snd n))) = Some d /\
                                              leads m d (image (above below) (snd (snd n))))
                                                as Node.
    { intros n ([t v] & _ & F)%(try_map_from _ _ _ _ Nodes). step F as e S. injection F as <-.
      apply (successors_ok _ _ _ _ _ S Known). }
    apply leads_trans with (image (above below) leaving).
    - (* Add up the silent tops, each times its count; by the balance, they cancel. *)
      assert (leads m (image (fun n => above below (fst n)) (counted nodes))
                      (and_then (counted nodes) (fun n => image (above below) (snd n)))) as Sum.
      { apply leads_each.
        intros ? (? & <- & ([[count|] n] & (d & Hd & L)%Node & I)%in_flat_map)%in_map_iff; [|easy].
        destruct I as [<-|[]]. apply (leads_trans _ _ _ _ (leads_step _ Hm _ _ Hd) L). }
      apply (leads_sum m 1 _ _ _ _ [] [] Sum); [now apply leads_same|easy|]. intros F.
      apply same_weights_balanced, (balanced_expected _ _ (fun t => F (above below t))) in Balance.
      rewrite !expected_app in Balance. rewrite !expected_and_then, !expected_image in *.
      rewrite (expected_ext (fun s => expected F _) (fun s =>
              expected (fun t => F (above below t)) (snd s)))
        by (intros; now rewrite expected_image).
      cbn [expected]. lra.
    - (* An endless top earns nothing, and neither does <never>. *)
      rewrite image_image. apply leads_image. intros t _.
      destruct (has trapped t) eqn:T; [|now apply leads_same].
      assert (forall f k, (forall x, 0 <= f x) ->
                yield m f k (above below t) == yield m f k (above below (never, snd t))) as Zero.
      { intros f k P. rewrite (yield_settled _ _ _ (above below (never, _))) by
          (unfold silent_step, above; now rewrite never_moves).
        unfold has_moves, above at 2. rewrite never_moves.
        apply (never_settles (fun c => exists t, c = above below t /\ has trapped t = true)); eauto.
        intros ? (? & -> & (n & <- & Hn)%has_set_of%in_map_iff).
        rewrite forallb_forall in Closed. pose proof (Closed n Hn) as Next.
        rewrite forallb_forall in Next.
        apply in_flat_map in Hn as ([[count|] n'] & (d & Hd & L)%Node & I); [easy|].
        destruct I as [<-|[]].
        exists d, (image (above below) (snd n')). do 2 (split; [easy|]). rewrite support_image.
        intros ? (x & <- & ?)%in_map_iff. eauto. }
      split; [|apply fades_zero]; intros; rewrite !expected_certainly, Zero by easy; lra.
  Qed.

  Lemma add_shortcut_sound s head s' :
    add_shortcut s head = Ok s' -> shortcuts_hold (fst s) -> shortcuts_hold (fst s').
  Proof.
    unfold add_shortcut. intros H Known. step H as d D. test H as E. step H as [r visits] F.
    injection H as <-. intros p X r'. cbn [fst]. rewrite get_set.
    destruct (equal _ _) as [<-|]; [intros [= <-]; eauto using flow_sound|apply Known].
  Qed.
End Flow.
