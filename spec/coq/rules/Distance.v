(** Rule *Distance table*: the least number of moves from a term to a goal (spec/strategy.md). *)

From Twinstack Require Export Grammar Lengths.
Local Open Scope N_scope.

Record distance_table := DistanceTable {
  goal : option action;
  (** For each head, [inside] and the numbers for its exits. *)
  head_distances : list (option N * list (option N))
}.

(** Where a path within a term ends: [None] is the goal, and [Some i] is variable [i]. *)
Notation path_end := (option N).

Section Profile.
  Context (wanted : option action) (claims : array (option N * list (option N))).

  Definition in_goal {S} (ms : list (move S)) : bool :=
    match wanted with
    | Some a => existsb (fun m => same (fst m) a) ms
    | None => match ms with [] => true | _ => false end
    end.

  Definition only (e e' : path_end) : option N := if equal e e' then Some 0 else None.

  Definition dead_length (e : path_end) : option N :=
    match wanted with None => only e None | Some _ => None end.

  Definition claim (f : label) : option N * list (option N) :=
    match f with
    | Head h => get_or (None, []) (entries claims) h
    | _ => (dead_length None, [])
    end.

  Definition claimed (f : label) (e : path_end) : option N :=
    match e with
    | None => fst (claim f)
    | Some i => match item (snd (claim f)) i with Some d => d | None => None end
    end.

  Fixpoint through (missing : option N) (exits after : list (option N)) : option N :=
    match exits with
    | [] => None
    | exit :: exits => least (sum exit (hd missing after)) (through missing exits (tl after))
    end.

  (** The profile of a term, at one end. *)
  Definition length_to (e : path_end) : term -> option N :=
    fold (fun _ => None) (fun i => only e (Some i))
      (fun f after => let (inside, exits) := claim f in
         least (sum inside (only e None)) (through (dead_length e) exits after)).

  Definition tabled (f : label) : bool :=
    match f with Dead => true | Head h => has (entries claims) h | _ => false end.

  Definition all_tabled : term -> bool :=
    fold (fun _ => None) (fun _ => true) (fun f below => tabled f && forallb (fun b => b) below).

  (** Condition 2, for one head at one end. *)
  Definition confirm_end (h : N) (ms : list (move term)) (e : path_end) (length :
      term -> option N) :=
    same (claimed (Head h) e)
      (if in_goal ms then only e None
       else sum (Some 1) (fold_right (fun body => least (length body)) None (outcomes ms))).
End Profile.

(** A table that satisfies its equations. Its functions remember what they have computed. *)
Record distances := {
  to_goal : term -> option N;
  to_first : term -> option N;
  covers : term -> bool
}.

Definition distances_of wanted claims : distances :=
  {| to_goal := length_to wanted claims None;
     to_first := length_to wanted claims (Some 0);
     covers := all_tabled claims |}.

Definition confirm_head (g : grammar) wanted claims (d : distances) (h : N) : result unit :=
  do ms <- entry (head_moves g) h;
  let arity := size (snd (claim wanted claims (Head h))) in
  require forallb (fun body => covers d body && (span body <=? arity)) (outcomes ms) else Unproved;
  require confirm_end wanted claims h ms None (to_goal d) else WrongDistance;
  require forallb (fun i =>
        confirm_end wanted claims h ms (Some i) (length_to wanted claims (Some i)))
                  (range arity) else WrongDistance;
  Ok tt.

Definition check_distances (g : grammar) (t : term_table) (dt : distance_table) :
  result distances :=
  require same (map (fun c => size (snd c)) (head_distances dt))
               (map (fun head => size (snd head)) (heads t)) else WrongLength;
  let claims := array_of (head_distances dt) in
  let d := distances_of (goal dt) claims in
  do _ <- for_all (confirm_head g (goal dt) claims d) (range (size (head_distances dt)));
  Ok d.
