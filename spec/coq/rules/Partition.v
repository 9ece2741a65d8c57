(** Rule *Partition* (spec/partition.md). *)

From Twinstack Require Export Automaton Rounds.

(** For each state, its block and the one symbol of its file. The certificate has only the blocks;
    the decoder adds the symbols, and they are checked like the rest. *)
Definition partition_hints := list (N * symbol).

Section Partition.
  Context (a : automaton) (blocks : array (N * symbol)).

  Definition is_dead (c : configuration) : bool := match steps a c with [] => true | _ => false end.

  (** A dead state may have any stack: after folding, [<never>] has the symbols of both files. *)
  Definition block_of (c : configuration) : result N :=
    do (block, X) <- entry blocks (fst c);
    require same (snd c) [X] || is_dead c && is_dead (fst c, [X]) else NotFinite; Ok block.

  Definition offers_of (p : state) : result (list (move N)) :=
    do (_, X) <- entry blocks p; try_rename block_of (rules_at a p X).

  (** Each state must offer what the first state of its block does. *)
  Definition check_state (first : table N state) (e : state * (N * symbol)) : result unit :=
    let '(p, (block, _)) := e in
    require (block <? filled blocks)%N else Dangling;
    do ms <- offers_of p;
    let q := get_or p first block in
    do ns <- if equal p q then Ok ms else offers_of q;
    require same p q || same_offers ms ns else DefenderLoses;
    require has first block else Unproved; Ok tt.
End Partition.

Definition block_of_side a blocks (s : spelling) : result N :=
  match snd s with
  | [(X, n)] => require same n 1%N else NotFinite; block_of a blocks (fst s, [X])
  | _ => Fail NotFinite
  end.

Definition check_partition (a : automaton) (question : spelling * spelling) (l : partition_hints) :=
  let blocks := array_of l in
  let states := numbered l in
  let first := of_list (map (fun e => (fst (snd e), fst e)) (rev_append states [])) in
  do _ <- for_all (check_state a blocks first) states;
  do b <- block_of_side a blocks (fst question);
  do b' <- block_of_side a blocks (snd question);
  require same b b' else NotConcluded; Ok tt.

Lemma block_of_side_ok a blocks s b :
  block_of_side a blocks s = Ok b -> block_of a blocks (expand s) = Ok b.
Proof.
  destruct s as [p [|[X n] []]]; try easy. unfold block_of_side. cbn [fst snd]. intros H.
  test H as E. now apply same_eq in E as ->.
Qed.

Theorem partition_sound a question l :
  without_pops a -> check_partition a question l = Ok tt -> holds a question.
Proof.
  unfold check_partition. intros Hpops H. test H as All. step H as b Hb. step H as b' Hb'.
  test H as E. apply same_eq in E as <-. apply block_of_side_ok in Hb, Hb'.
  set (blocks := array_of l) in *. set (first := of_list _) in All.
  (* A configuration in a block offers what the first state of the block does. *)
  assert (forall c b, block_of a blocks c = Ok b -> exists ms q ns,
            parallel (fun c b => block_of a blocks c = Ok b) (steps a c) ms /\
            get first b = Some q /\ offers_of a blocks q = Ok ns /\ matched eq ms ns) as Offers.
  { clear - All Hpops. intros [p stack] b H. unfold block_of in H at 1. cbn [fst snd] in H.
    step H as [block X] Hp. test H as E. injection H as ->.
    replace (steps a (p, stack)) with (steps a (p, [X])).
    2: { apply orb_prop in E as [->%same_eq|E]; [easy|]. unfold is_dead in E.
         now destruct (steps a (p, stack)), (steps a (p, [X])). }
    pose proof (for_all_ok _ _ _ All (proj2 (in_numbered l p _)
            (eq_trans (eq_sym (get_array l p)) Hp))) as C.
    unfold check_state, has, get_or in C. test C as L. step C as ms Hms. step C as ns Hns.
    test C as Same. destruct (get first b) as [q|]; [|easy]. exists ms, q, ns. split.
    - unfold offers_of, entry in Hms. rewrite Hp in Hms. unfold steps. cbn [stack_moves fst snd].
      rewrite Hpops, (rename_ext _ (fun c => c)), rename_id; [now apply try_rename_ok|].
      intros [] _. unfold above. now rewrite app_nil_r.
    - unfold same in Same. destruct (equal p q) as [->|]; [now injection Hns as <-|].
      now apply same_offers_iff in Same. }
  intros n. revert b Hb Hb'. generalize (expand (fst question)), (expand (snd question)).
  induction n as [|n IH]; [easy|]. intros c c' b Hc Hc'. cbn.
  destruct (Offers _ _ Hc) as (? & q & ns & (ms & -> & -> & Hms) & Hq & Hns & M).
  destruct (Offers _ _ Hc') as (? & q' & ns' & (ms' & -> & -> & Hms') & Hq' & Hns' & M').
  assert (ns' = ns) as -> by congruence. rewrite <- M' in M.
  apply (matched_transfer eq _ _ _ (fun z =>
          block_of a blocks (fst z) = Ok (snd z)) _ _ M Hms Hms').
  intros x y Hx Hy E. apply (IH _ _ (snd x)); congruence.
Qed.
