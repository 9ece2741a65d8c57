(** `make audit` runs this file, and fails unless every answer is "Closed under the global context". *)

From Twinstack Require Statement Check.

(* The full names leave no room for another [sound] or [check]. *)
Definition theorem : Twinstack.Statement.sound Twinstack.Check.check := Twinstack.Check.check_sound.

Print Assumptions theorem.
