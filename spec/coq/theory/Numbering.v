(** Numbers for lists of moves, such that two that offer the same get the same number. *)

From Coq Require Import Permutation Qround.
From Twinstack Require Export Rounds.

Notation offers := (list (move N)).

Definition move_print (m : move N) : N :=
  mix (fst m) (Z.to_N (Qfloor (expected (fun c => inject_Z (Z.of_N (mix (c * c) c))) (snd m)))).

(** A hash that depends neither on order nor on repeats. *)
Definition fingerprint (ms : offers) : N := fold_right N.add 0%N (nodup equal (map move_print ms)).

Lemma fingerprint_matched ms ns : matched eq ms ns -> fingerprint ms = fingerprint ns.
Proof.
  assert (forall ms ns h, answered eq ms ns -> In h (map move_print ms) -> In h (map move_print ns))
    as G.
  { clear. intros ms ns h A%all_answered_iff ([a d] & <- & Hd)%in_map_iff.
    unfold all_answered in A. rewrite forallb_forall in A.
    apply A, existsb_exists in Hd as (n & Hn & [E%same_eq B%same_weights_balanced]%andb_prop).
    apply in_map_iff. exists n. split; [|exact Hn]. unfold move_print.
    now rewrite E, (balanced_expected _ _ _ B). }
  intros [A B]. unfold fingerprint.
  assert (Permutation (nodup equal (map move_print ms)) (nodup equal (map move_print ns))) as P.
  { apply NoDup_Permutation; try apply NoDup_nodup. intros h. rewrite !nodup_In.
    split; now apply G. }
  induction P; cbn [fold_right]; lia.
Qed.

(** For each fingerprint, one member of each class, with its number. *)
Definition numbering := table N (list (offers * N)).

Definition number_in (t : numbering) (ms : offers) : option N :=
  option_map snd (find (fun e => same_offers ms (fst e)) (get_or [] t (fingerprint ms))).

Definition number_all (l : list offers) : numbering :=
  fst (fold_left (fun '(t, fresh) ms =>
         match number_in t ms with
         | Some _ => (t, fresh)
         | None => let h := fingerprint ms in (set t h ((ms, fresh) :: get_or [] t h), N.succ fresh)
         end) l (empty, 0%N)).

Lemma number_matched t ms ns : matched eq ms ns -> number_in t ms = number_in t ns.
Proof.
  intros M. unfold number_in. rewrite (fingerprint_matched _ _ M). f_equal.
  induction (get_or _ _ _) as [|e l IH]; [easy|]. cbn [find]. rewrite IH.
  replace (same_offers ms (fst e)) with (same_offers ns (fst e)); [easy|].
  apply eq_true_iff_eq. now rewrite !same_offers_iff, M.
Qed.
