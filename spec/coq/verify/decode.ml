(* The bytes of a certificate (spec/certificate.md). The theorem holds for any evidence, so a defect
   here cannot make a verdict false, as long as [integer] and [natural] return no negative number. *)

open Checked

exception Damaged

type input = { bytes : string; mutable at : int }

let raw length i =
  if length > String.length i.bytes - i.at then raise Damaged;
  i.at <- i.at + length;
  String.sub i.bytes (i.at - length) length

let byte i = Char.code (raw 1 i).[0]

let small i =
  let at_least least n = if n < least then raise Damaged else n in
  match byte i with
  | 251 -> at_least 251 (String.get_uint16_le (raw 2 i) 0)
  | 252 -> at_least 0x1_0000 (Int32.to_int (String.get_int32_le (raw 4 i) 0) land 0xffff_ffff)
  | n -> if n < 251 then n else raise Damaged

let integer i = Big_int_Z.big_int_of_int (small i)
let boolean i = match byte i with 0 -> false | 1 -> true | _ -> raise Damaged
let text i = raw (small i) i

let natural i =
  let digits = text i in
  if digits <> "0" && String.starts_with ~prefix:"0" digits then raise Damaged;
  try Scanner.natural digits with Scanner.Refused _ -> raise Damaged

let list item i =
  let rec items read count = if count = 0 then List.rev read else items (item i :: read) (count - 1) in
  items [] (small i)

let option item i = if boolean i then Some (item i) else None

(* [let+ a = x and+ b = y in ...] reads [x] and then [y]. *)
let ( and+ ) first second i =
  let a = first i in
  (a, second i)

let ( let+ ) item make i = make (item i)
let pair = ( and+ )
let choice variants i = match List.nth_opt variants (small i) with Some item -> item i | None -> raise Damaged
let ids = pair integer integer

let attack =
  let+ on_right = boolean and+ choice = integer and+ subsets = list (list integer) in
  { on_left = not on_right; choice; subsets }

let head = pair ids (list integer)

let term_table =
  let root =
    choice
      [ Fun.const DeadRoot;
        (let+ i = integer in VariableRoot i);
        (let+ h = integer in HeadRoot h);
        (let+ d = integer in DefinedRoot d) ]
  in
  let+ heads = list head and+ terms = list (pair root (list integer)) and+ depth = integer in
  { heads; terms; depth }

let base =
  let+ base_table = term_table and+ definitions = list ids and+ pairs = list ids
  and+ derivations = list (pair ids (list ids)) in
  ByBase { base_table; definitions; pairs; derivations }

let strategy =
  let distance_table =
    let+ goal = option integer and+ head_distances = list (pair (option natural) (list (option natural))) in
    { goal; head_distances }
  in
  let refutation =
    choice
      [ (let+ p = ids and+ a = attack in Round (p, a));
        (let+ lemma = integer and+ arguments = list integer in Apply (lemma, arguments));
        (let+ p = ids and+ table = integer in Distance (p, table));
        (let+ table = integer and+ u, v = ids and+ alpha, beta = ids in Split (table, u, v, alpha, beta)) ]
  in
  let+ strategy_table = term_table and+ distance_tables = list distance_table
  and+ lemmas = list (pair (list ids) (list refutation)) in
  ByStrategy { strategy_table; distance_tables; lemmas }

let affine = pair natural natural
let mode = pair ids (option integer)
let ray = pair (pair mode (option affine)) (pair mode (option affine))
let link = pair integer affine

let colouring =
  let black_ray =
    let+ black = ray and+ first_links = list link and+ later_links = list link in
    { black; first_links; later_links }
  in
  let+ black_rays = list black_ray and+ black_question = ray and+ question_links = list link in
  ByColouring { black_rays; black_question; question_links }

let ray_strategy =
  let row =
    let+ row_mode = mode and+ row_prefix = list (option natural) and+ row_cycle = list (option affine) in
    { row_mode; row_prefix; row_cycle }
  in
  let round = pair attack (list link) in
  let white_ray =
    let+ white = ray and+ rank = affine and+ first_round = round and+ later_round = option round in
    { white; rank; first_round; later_round }
  in
  let+ inc_depth = integer and+ inc_distances = list row and+ white_rays = list white_ray
  and+ white_question = ray and+ question_link = option link in
  ByRayStrategy { inc_depth; inc_distances; white_rays; white_question; question_link }

(* The numbers that depend on the model are left at 0, for [Hints] to fill in. *)
let unknown = Big_int_Z.zero_big_int

let partition =
  let+ blocks = list (pair integer (Fun.const unknown)) in
  ByPartition blocks

let finite_strategy =
  let state = pair integer (Fun.const []) in
  let+ rounds = list (pair (pair state state) attack) in
  ByFiniteStrategy rounds

let settling =
  let+ start_depths = option ids and+ lot_hints = list (pair integer (list integer))
  and+ shortcut_heads = list ids and+ listed_heads = list head
  and+ counts = list (pair natural natural) and+ visit_hints = list (pair integer boolean) in
  let first_lot = unknown and never_state = unknown and start_action = unknown in
  { first_lot; never_state; start_action; start_depths; lot_hints; shortcut_heads; listed_heads; counts; visit_hints }

let abbreviations =
  let+ halves = list ids and+ stacks = pair (list integer) (list integer) in
  { first_new = unknown; halves; stacks }

type certificate = {
  digest : string;
  has_options : bool;
  question : string * string;
  verdict : verdict;
  evidence : evidence;
}

let body ~kinds ~additions =
  let+ digest = raw 32 and+ actions = boolean and+ rationalise = boolean and+ question = pair text text
  and+ refutes = boolean and+ proving = choice kinds
  and+ (normalise, keep), (folding, abbreviating) = additions in
  let verdict = if refutes then NotBisimilar else Bisimilar in
  let has_options = actions || rationalise || normalise || keep <> None in
  { digest; has_options; question; verdict; evidence = { folding; abbreviating; proving } }

let certificate bytes =
  let i = { bytes; at = 0 } in
  let kinds = [ partition; base; colouring; strategy; ray_strategy ] in
  let certificate =
    match raw 12 i with
    | "TWINSTCK\001\000\000\000" -> body ~kinds ~additions:(Fun.const ((false, None), (None, None))) i
    | "TWINSTCK\002\000\000\000" ->
        let additions = pair (pair boolean (option text)) (pair (option settling) (option abbreviations)) in
        body ~kinds:(kinds @ [ finite_strategy ]) ~additions i
    | _ -> raise Damaged
  in
  let sealed = String.sub bytes 0 i.at in
  if raw 32 i <> Sha256.digest sealed || i.at <> String.length bytes then raise Damaged;
  certificate
