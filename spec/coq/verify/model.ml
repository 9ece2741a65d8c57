(* Trusted. A model as it is read: its names, their numbers and its rules (spec/models.md). *)

open Scanner

type kind = Pda | Bpa | Lts

(* One name space. [named] lists the number, file and name of each that has a name, latest first. *)
type names = {
  mutable count : int;
  mutable named : (int * int * string) list;
  numbers : (int * string, Z.t) Hashtbl.t;
}

type t = {
  states : names;
  symbols : names;
  actions : names;
  mutable rules : Checked.rule list; (* Latest first. *)
  mutable silent : Z.t list;
}

(* What a file holds besides its rules. [file] is 0 or 1. Configurations are in canonical spelling. *)
type part = {
  file : int;
  kind : kind;
  init : string option;
  check : (string * string) option;
  numbered : (int * int) option; (* In an .aut file: the first state, and how many there are. *)
}

let create () =
  let names () = { count = 0; named = []; numbers = Hashtbl.create 64 } in
  { states = names (); symbols = names (); actions = names (); rules = []; silent = [] }

(* A new number that no name in a file can refer to. *)
let hidden names file name =
  names.named <- (names.count, file, name) :: names.named;
  names.count <- names.count + 1;
  Z.of_int (names.count - 1)

let number names file name =
  match Hashtbl.find_opt names.numbers (file, name) with
  | Some known -> known
  | None ->
      let fresh = hidden names file name in
      Hashtbl.add names.numbers (file, name) fresh;
      fresh

let action model name = number model.actions 0 name
let start = "<start>"

let add_rule model (source, top) shows targets =
  let targets = List.filter (fun (weight, _) -> Q.sign weight > 0) targets in
  let sum = List.fold_left (fun sum (weight, _) -> Q.add sum weight) Q.zero targets in
  if not (Q.equal sum Q.one) then refuse "the probabilities sum to %s, not 1" (Q.to_string sum);
  let with_chance (w, target) = (Checked.{ numerator = Q.num w; denominator = Q.den w }, target) in
  model.rules <- { source; top; shows; targets = List.map with_chance targets } :: model.rules
