(* The header rule (spec/certificate.md) and the questions that a certificate may ask itself
   (spec/doubts.md). These only reject more, so they need no trust. *)

open Model

exception Rejected of string

let require condition fault = if not condition then raise (Rejected fault)

let check (certificate : Decode.certificate) ~digest ~question =
  require (not certificate.has_options) "OtherOptions";
  require (certificate.digest = digest) "OtherModel";
  require (certificate.question = question) "OtherQuestion"

(* A side has a move, the sides differ, and the rules mention every name in their heads. *)
let check_own_question model parts ((left_text, left), (right_text, right)) =
  let head (state, powers) = (state, match powers with (top, _) :: _ -> [ top ] | [] -> []) in
  let source (rule : Checked.rule) = (rule.source, [ rule.top ]) in
  let in_rules test =
    List.exists (fun rule -> test (source rule) || List.exists test (List.map snd rule.targets)) model.rules
  in
  let has_name names id = List.exists (fun (n, _, name) -> n = Z.to_int id && name <> "") names.named in
  let is_known_symbol x = (not (has_name model.symbols x)) || in_rules (fun (_, word) -> List.mem x word) in
  let is_known (state, top) =
    ((not (has_name model.states state)) || in_rules (fun (p, _) -> p = state))
    && List.for_all is_known_symbol top
  in
  let heads = [ head left; head right ] in
  require (List.exists (fun rule -> List.mem (source rule) heads) model.rules) "EmptyQuestion";
  require (List.length parts = 2 || left_text <> right_text) "EmptyQuestion";
  require (List.for_all is_known heads) "EmptyQuestion"
