(** Rule *Finite strategy* (spec/partition.md). *)

From Twinstack Require Export Automaton Rounds.

(** The certificate has only the states; the decoder adds the one symbol of each. *)
Notation state_round := (configuration * configuration * attack)%type.
Notation apart_pairs := (table (configuration * configuration) unit).

Section FiniteStrategy.
  Context (a : automaton).

  (** A dead state may have any stack. *)
  Definition plain (c : configuration) : configuration :=
    match steps a c with [] => (fst c, []) | _ => c end.

  Definition known_apart (known : apart_pairs) (c c' : configuration) : bool :=
    has known (plain c, plain c').

  Definition play_round (known : apart_pairs) (r : state_round) : result apart_pairs :=
    let '(c, c', choices) := r in
    do _ <- attacker_advances (known_apart known) (steps a c) (steps a c') choices;
    Ok (set (set known (plain c, plain c') tt) (plain c', plain c) tt).

  Definition check_finite_strategy (question : spelling * spelling) (rounds : list state_round) :=
    require forallb (fun power => same (snd power) 1%N) (snd (fst question) ++ snd (snd question))
      else NotFinite;
    do known <- try_fold play_round rounds empty;
    require known_apart known (expand (fst question)) (expand (snd question)) else NotConcluded;
    Ok tt.

  Lemma plain_similar c : similar (steps a) (plain c) c.
  Proof. apply same_moves. unfold plain. now destruct (steps a c) eqn:E. Qed.

  Definition all_apart (known : apart_pairs) : Prop :=
    forall c c', has known (c, c') = true -> ~ similar (steps a) c c'.

  Lemma known_apart_sound known c c' :
    all_apart known -> known_apart known c c' = true -> ~ similar (steps a) c c'.
  Proof. intros All H%All. now rewrite !plain_similar in H. Qed.

  Theorem finite_strategy_sound question rounds :
    check_finite_strategy question rounds = Ok tt -> ~ holds a question.
  Proof.
    unfold check_finite_strategy. intros H. test H as Short. step H as known Rounds.
    test H as Concluded. refine (known_apart_sound _ _ _ _ Concluded).
    apply (try_fold_ok all_apart _ _ _ _ Rounds); [easy|]. clear.
    intros known [[c c'] choices] known' _ H All. unfold play_round in H. test H as Wins.
    injection H as <-.
    assert (~ similar (steps a) c c') as Apart.
    { apply (attacker_sound (known_apart known) (steps a) (fun x => x)) with (2 := Wins);
        [intros x y; now apply known_apart_sound|now rewrite rename_id..]. }
    intros x y. unfold has. rewrite !get_set.
    destruct (equal _ _) as [[= -> ->]|]; [|destruct (equal _ _) as [[= -> ->]|]; [|apply All]];
      rewrite !plain_similar; intros _ S; now apply Apart.
  Qed.
End FiniteStrategy.
