(* Trusted. The reader of .aut files (spec/models.md). *)

open Scanner
open Model

let index ~below s =
  let n = natural (take is_digit s) in
  if Z.geq n (Z.of_int below) then refuse "%s is out of range" (Z.to_string n);
  Z.to_int n

(* [s0 p0 s1 p1 ... sn], where the last state takes what is [left]. *)
let rec distribution ~count left s =
  let state = index ~below:count s in
  if Q.sign left < 0 then refuse "the probabilities sum to more than 1";
  if not (next_is is_digit s) then [ (left, state) ]
  else
    let above = take is_digit s in
    expect "/" s;
    let weight = fraction above (take is_digit s) in
    (weight, state) :: distribution ~count (Q.sub left weight) s

(* A label in quotes runs to the last quote of its line. The parts of a multi-action are sorted, and
   a bar within brackets does not part it. *)
let label s =
  let without_blanks text = String.of_seq (Seq.filter (Fun.negate is_blank) (String.to_seq text)) in
  let text =
    match String.rindex_opt s.line '"' with
    | Some last when next_is (( = ) '"') s && last > s.at ->
        let text = String.sub s.line (s.at + 1) (last - s.at - 1) in
        s.at <- last;
        expect "\"" s;
        text
    | _ when next_is (( = ) '"') s -> refuse "a double quote is never closed"
    | _ -> without_blanks (take (( <> ) ',') s)
  in
  let depth = ref 0 in
  let mark c =
    if String.contains "([{" c then incr depth else if String.contains ")]}" c then decr depth;
    if c = '|' && !depth = 0 then '\n' else c
  in
  String.concat "|" (List.sort String.compare (String.split_on_char '\n' (String.map mark text)))

let read model file path text =
  let first = model.states.count and symbol = number model.symbols file "" in
  let add head shows outcomes =
    let target (weight, state) = (weight, (Z.of_int (first + state), [ symbol ])) in
    add_rule model (head, symbol) shows (List.map target outcomes)
  in
  let part = ref None and missing = ref 0 in
  let header s =
    expect "des" s;
    expect "(" s;
    let start_text = of_line (take (( <> ) ',') s) in
    expect "," s;
    missing := index ~below:max_int s;
    expect "," s;
    let count = index ~below:(String.length text + (1 lsl 20) + 1) s in
    let outcomes = distribution ~count Q.one start_text in
    expect_end start_text;
    model.states.count <- first + count;
    add (hidden model.states file start) (action model start) outcomes;
    let possible = List.filter_map (fun (w, state) -> if Q.sign w > 0 then Some state else None) outcomes in
    let init = match List.sort_uniq compare possible with [ only ] -> Some (string_of_int only) | _ -> None in
    part := Some { file; kind = Lts; init; check = None; numbered = Some (first, count) }
  in
  let transition count s =
    expect "(" s;
    let state = index ~below:count s in
    expect "," s;
    let shows = action model (label s) in
    expect "," s;
    add (Z.of_int (first + state)) shows (distribution ~count Q.one s);
    decr missing
  in
  each_line path text (fun line ->
      let s = of_line line in
      (match !part with Some { numbered = Some (_, count); _ } -> transition count s | _ -> header s);
      expect ")" s;
      expect_end s);
  match !part with
  | Some part when !missing = 0 -> part
  | _ -> refuse "%s: the header is missing, or declares another number of transitions" path
