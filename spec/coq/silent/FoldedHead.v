(** Rule *Folded head* (spec/silent.md). Folded.v says what it shows of the folded model. *)

From Twinstack Require Export Flow Cover Lots.

Record folded_head := {
  folded_exits : list state;
  (** What the head settles to. *)
  drawn : distribution configuration;
  (** The top of each lot. If its word is empty, the lot pops silently. *)
  picks : list (state * configuration);
  (** The moves of each top, settled, and not yet spread. *)
  top_moves : list (configuration * list (move configuration))
}.

Notation folded_heads := (table (state * symbol) folded_head).

Definition lookup {K V} `{Key K} (l : list (K * V)) (k : K) : option V :=
  option_map snd (find (fun e => same (fst e) k) l).

Lemma lookup_in {K V} `{Key K} (l : list (K * V)) k v : lookup l k = Some v -> In (k, v) l.
Proof.
  unfold lookup. destruct (find _ l) as [[k' v']|] eqn:E; [|easy]. intros [= <-].
  now apply find_some in E as [? <-%same_eq].
Qed.

(** Applies [f] to each item, and hands the visits that it leaves to the next. *)
Fixpoint in_turn {A B} (f : list visit -> A -> result (B * list visit)) (visits : list visit) (l :
    list A) :=
  match l with
  | [] => Ok ([], visits)
  | x :: l => do (y, visits) <- f visits x; do (ys, visits) <- in_turn f visits l;
  Ok (y :: ys, visits)
  end.

Lemma in_turn_ok {A B} f (l : list A) : forall visits (ys : list B) visits',
  in_turn f visits l = Ok (ys, visits') ->
    Forall2 (fun x y => exists v v', f v x = Ok (y, v')) l ys.
Proof.
  induction l; cbn; intros visits ys visits' H; [|step H as [y v] E; step H as [zs v'] E'];
    injection H as <- _; eauto.
Qed.

Lemma sums_to_one_total {S} (d : distribution S) : sums_to_one d = true -> total d == 1.
Proof. intros E%Qeq_bool_iff. now rewrite mass_expected in E. Qed.

Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.

Section Folding.
  Context (silent_rule : state -> symbol -> option (distribution configuration)) (never : state).
  (** The model's rules, with those of the start states, which no rule leads to. *)
  Context (all_rules : state -> symbol -> list (move configuration)) (is_start : state -> bool).
  Context (lots : state -> distribution state) (origin : state -> state) (known : shortcuts).

  Definition fold_move (rest : list symbol) (visits : list visit) (real : move configuration) :=
    do (r, visits) <- flow silent_rule never known visits (image (above rest) (snd real));
    Ok ((fst real, r), visits).

  Definition fold_top (visits : list visit) (c : configuration) :=
    do (ms, visits) <- match snd c with
                       | Y :: rest => in_turn (fold_move rest) visits (all_rules (fst c) Y)
                       | [] => Ok ([], visits)
                       end;
    Ok ((c, ms), visits).

  (** Conditions 2 to 4. *)
  Definition fold_head (visits : list visit) (e : state * symbol * list state) :=
    let '(p, X, exits) := e in
    require increasing_from 0 exits else NotIncreasing;
    do (drawn, visits) <- flow silent_rule never known visits (certainly (p, [X]));
    do picks <- deal (lots p) 0 (spread lots drawn);
    do (top_moves, visits) <- in_turn fold_top visits (support drawn);
    Ok ((p, X, {| folded_exits := exits; drawn := drawn; picks := picks; top_moves := top_moves |}),
        visits).

  Context (t : folded_heads).

  Definition exits_at (p : state) (X : symbol) : option (list state) :=
    match get t (p, X) with
    | Some h => Some (folded_exits h)
    | None => match all_rules p X with [] => Some [] | _ => None end
    end.

  (** Neither a start nor a later lot of another state. *)
  Definition is_own (p : state) : bool :=
    negb (is_start p) && forallb (fun s => same (origin s) p) (p :: support (lots p)).

  Definition pick_fits (p : state) (h : folded_head) (c : configuration) : bool :=
    is_empty (snd c) ||
    negb (is_silent_top silent_rule c) && (is_start p || negb (is_start (fst c))) &&
    if lookup (top_moves h) c then true else false.

  Definition move_fits (n : move configuration) : bool :=
    sums_to_one (spread lots (snd n)) &&
    forallb (fun c => negb (is_silent_top silent_rule c)) (support (snd n)).

  (** The tops, over the model's own states, that the head can lead to. *)
  Definition onward (h : folded_head) : list configuration :=
    filter (fun c => is_empty (snd c))
           (support (drawn h) ++ map (fun e => (origin (fst (snd e)), snd (snd e))) (picks h))
    ++ flat_map (fun e => outcomes (snd e)) (top_moves h).

  (** Condition 5, after the facts that the proofs need. *)
  Definition check_head (e : state * symbol * folded_head) : result unit :=
    let '(p, X, h) := e in
    require same_weights (image Some (spread lots (drawn h))) (image (lookup (picks h)) (lots p))
      else Unproved;
    require negb (is_start p) && is_silent_top silent_rule (p, [X])
            || same (lookup (picks h) p) (Some (p, [X])) else Unproved;
    require negb (is_start p) || same (origin p) p else Unproved;
    require forallb (fun e => pick_fits p h (snd e)) (picks h) else Unproved;
    require forallb (fun e => forallb move_fits (snd e)) (top_moves h) else Unproved;
    let exits := set_of (folded_exits h) in
    for_all (fun c => require is_own (fst c) else Unproved;
                      do after <- past_word exits_at [fst c] (snd c);
                      require forallb (has exits) after else UnlistedExit; Ok tt) (onward h).

  (** The entry for a lot and a symbol, and the lot's top. *)
  Definition lot_at (s : state) (X : symbol) : option (folded_head * configuration) :=
    match get t (origin s, X) with
    | Some h => option_map (pair h) (lookup (picks h) s)
    | None => None
    end.

  Definition spread_moves : list (move configuration) -> list (move configuration) :=
    map (fun n => (fst n, spread lots (snd n))).

  Definition folded_automaton : automaton :=
    {| rules_at s X :=
         match lot_at s X with
         | Some (h, c) => match lookup (top_moves h) c with Some ms => spread_moves ms | None => [] end
         | None => []
         end;
       pops_to s X := match lot_at s X with Some (_, (q, [])) => Some q | _ => None end |}.
End Folding.
