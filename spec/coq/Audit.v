(** `make audit` fails unless each answer here is "Closed under the global context". *)

From Twinstack Require Statement Check Examples.

(* The full names leave no room for another [sound] or [check]. *)
Definition theorem : Twinstack.Statement.sound Twinstack.Check.check := Twinstack.Check.check_sound.

Print Assumptions theorem.
Print Assumptions Approximants.bisimilar_iff_approximants.
Print Assumptions Fold.nothing_silent.
