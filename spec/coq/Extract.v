(** Writes [check] out as OCaml. Every directive here is trusted, as are those of the two files
    that come with Coq: booleans, pairs, options and lists become OCaml's, and numbers Zarith's. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlZBigInt.
From Twinstack Require Import Check.

(* Coq's own versions of these two work bit by bit. *)
Extract Inlined Constant N.eq_dec => "Big_int_Z.eq_big_int".
Extract Inlined Constant N.gcd => "Big_int_Z.gcd_big_int".

(* Equal terms are one value in memory: see verify/sharing.ml. *)
Extract Inductive label => "Sharing.label"
  [ "Sharing.Dead" "Sharing.Head" "Sharing.Defined" "Sharing.Opaque" ].
Extract Inductive term => "Sharing.term" [ "Sharing.var" "Sharing.app" ] "Sharing.case".
Extract Inlined Constant term_equal => "Sharing.equal".
Extract Inlined Constant fold => "Sharing.fold".

Extraction "checked.ml" check.
