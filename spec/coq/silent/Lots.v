(** Rule *Lots*: a state makes its next draw on entry (spec/silent.md). No proof looks into how
    lots are numbered and dealt: rule *Folded head* tests the result. *)

From Twinstack Require Export Sums.
Local Open Scope N_scope.

Definition sums_to_one {S} (d : distribution S) : bool := Qeq_bool (mass (fun _ => true) d) 1.

(** The first lot of a state is that state, and the others are numbered from [fresh] on. *)
Fixpoint number_lots (fresh : state) (l : list (state * list chance)) :=
  match l with
  | [] => []
  | (p, chances) :: l =>
      (p, combine chances (p :: count_from fresh (length chances)))
      :: number_lots (fresh + size chances - 1) l
  end.

Definition check_lots (fresh : state) (fractions : array (option chance))
    (hints : list (state * list N)) : result (list (state * distribution state)) :=
  require increasing_from 0 (map fst hints) else NotIncreasing;
  require forallb (fun e => fst e <? fresh) hints else Dangling;
  let chance_at i := do count <- entry fractions i; or_fail WrongLots count in
  do l <- try_map (fun e => do chances <- try_map chance_at (snd e); Ok (fst e, chances)) hints;
  let numbered := number_lots fresh l in
  require forallb (fun e => sums_to_one (snd e)) numbered else WrongLots;
  Ok numbered.

(** The state of which each lot is one. *)
Definition origins (l : list (state * distribution state)) : table state state :=
  of_list (flat_map (fun e => map (fun s => (s, fst e)) (support (snd e))) l).

(** Gives each lot the top within whose weight it lies. The first top has had [taken] already. *)
Fixpoint deal (lots : distribution state) (taken : Q) (tops : distribution configuration) :=
  match lots, tops with
  | [], [] => Ok []
  | (v, s) :: lots, (w, c) :: later =>
      let taken := plus taken v in
      do picks <- if Qeq_bool taken w then deal lots 0 later else deal lots taken tops;
      Ok ((s, c) :: picks)
  | _, _ => Fail SilentChance
  end.

Definition spread_top (lots : state -> distribution state) (c : configuration) :=
  match snd c with [] => image (fun s => (s, [])) (lots (fst c)) | _ => certainly c end.

(** Replaces each top with an empty word by the lots of its state. *)
Definition spread lots (r : distribution configuration) := and_then r (spread_top lots).

Lemma in_spread lots r c :
  In c (support (spread lots r)) ->
  exists top, In top (support r) /\ In c (support (spread_top lots top)).
Proof.
  intros ([w ?] & <- & ([v top] & Htop & ([u x] & [= _ <-] & Hc)%in_map_iff)%in_flat_map)%in_map_iff.
  exists top. split; [apply (in_map snd _ _ Htop)|apply (in_map snd _ _ Hc)].
Qed.
