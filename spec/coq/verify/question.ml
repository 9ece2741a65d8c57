(* Trusted. Which question the files ask, and what its two texts mean (spec/models.md). *)

open Scanner
open Model

let of_files parts =
  let has_start part = part.init <> None || part.numbered <> None in
  match parts with
  | [ only ] -> only.check
  | [ { init = Some left; _ }; { init = Some right; _ } ] -> Some (left, right)
  | _ -> if List.for_all has_start parts then Some (start, start) else None

(* The canonical spelling of a side, and its state and powers. *)
let rec side model part text =
  let s = of_line text in
  let finite state = (Z.of_int state, [ (number model.symbols part.file "", Z.one) ]) in
  match (part.numbered, part.init) with
  | Some (first, count), _ when text = start -> (start, finite (first + count))
  | Some (first, count), _ ->
      let state = Aut.index ~below:count s in
      expect_end s;
      (string_of_int state, finite (first + state))
  | None, Some init when text = start ->
      let target = Ppda.written_out (snd (side model part init)) in
      let state = hidden model.states part.file start in
      let symbol = (if part.kind = Lts then number else hidden) model.symbols part.file "" in
      add_rule model (state, symbol) (action model start) [ (Q.one, target) ];
      (start, (state, [ (symbol, Z.one) ]))
  | None, _ ->
      let spelling = Ppda.configuration part.kind s in
      expect_end s;
      (Ppda.canonical part.kind spelling, Ppda.numbers model part.file spelling)
