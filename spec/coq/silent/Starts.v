(** Rule *Starts*: a first move for a side, which lets it settle with chance (spec/silent.md). *)

From Twinstack Require Export Automaton.
Local Open Scope N_scope.

(** The first [k] symbols, but never the last one, and the powers that are left. *)
Fixpoint cut (k : N) (powers : list (symbol * N)) : list symbol * list (symbol * N) :=
  match powers with
  | [] => ([], [])
  | (X, n) :: rest =>
      if (n <=? k) && match rest with [] => false | _ => true end then
        let (word, left) := cut (k - n) rest in (repeat X (N.to_nat n) ++ word, left)
      else let j := N.min k (n - 1) in (repeat X (N.to_nat j), (X, n - j) :: rest)
  end.

Lemma cut_ok p powers : forall k,
  snd (expand (p, powers)) = fst (cut k powers) ++ snd (expand (p, snd (cut k powers))).
Proof.
  cbn [expand snd]. induction powers as [|[X n] rest IH]; intros k; [easy|]. cbn [cut].
  destruct (_ && _).
  - specialize (IH (k - n)). destruct (cut (k - n) rest). cbn in *. now rewrite IH, app_assoc.
  - cbn [fst snd flat_map]. rewrite app_assoc, <- repeat_app. do 2 f_equal. lia.
Qed.

(** The side becomes [side], whose head has one rule, to [target]. *)
Record start := { side : spelling; start_top : symbol; target : configuration }.

Definition start_of (fresh : state) (k : N) (s : spelling) : result start :=
  require k <? longest_word else PastLimit;
  match cut k (snd s) with
  | (word, []) => Ok {| side := (fresh, [(0, 1)]); start_top := 0; target := (fst s, word) |}
  | (word, (Y, n) :: rest) =>
      require 0 <? n else Unproved;
      Ok {| side := (fresh, (Y, n) :: rest); start_top := Y; target := (fst s, word ++ [Y]) |}
  end.

Lemma start_of_ok fresh k s st :
  start_of fresh k s = Ok st ->
  exists below, expand (side st) = (fresh, start_top st :: below) /\
    expand s = above below (target st).
Proof.
  unfold start_of. destruct s as [p powers]. pose proof (cut_ok p powers k) as E. cbn [fst snd].
  intros H. test H as L. change (expand (p, powers)) with (p, snd (expand (p, powers))). rewrite E.
  destruct (cut k powers) as [word [|[Y n] rest]]; [injection H as <-; now exists []|].
  test H as P. injection H as <-. apply N.ltb_lt in P. unfold expand, above. cbn.
  destruct (N.to_nat n) eqn:?; [lia|]. eexists. split; [reflexivity|]. now rewrite <- app_assoc.
Qed.
