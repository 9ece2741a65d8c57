(* Trusted. The reader of .ppda files and of configurations (spec/models.md). *)

open Scanner
open Model

let expect_name what s = match name s with Some found -> found | None -> expected what s

let eat_eps s =
  let start = s.at in
  take continues_name s = "eps" || (s.at <- start; false)

(* Powers of symbols, with neighbours merged. [above] has those read so far, latest first. *)
let rec stack above s =
  if eat_eps s then stack above s
  else
    match name s with
    | None -> List.rev above
    | Some symbol -> (
        let n = if eat "^" s then natural (take (fun c -> is_letter c || is_digit c) s) else Z.one in
        match above with
        | (last, m) :: earlier when last = symbol -> stack ((last, Z.add m n) :: earlier) s
        | _ -> stack (if Z.sign n = 0 then above else (symbol, n) :: above) s)

let configuration kind s =
  let start = s.at in
  if kind = Pda && eat_eps s then refuse "expected a state, found `eps`";
  let state = if kind = Bpa then "" else expect_name "a state" s in
  let powers = if kind = Lts then [ ("", Z.one) ] else stack [] s in
  if s.at = start then expected "symbols, or `eps`" s;
  (state, powers)

let canonical kind (state, powers) =
  let spell name =
    let plain = name <> "" && starts_name name.[0] && String.for_all continues_name name in
    if plain && name <> "eps" then name else "\"" ^ name ^ "\""
  in
  let power (symbol, n) = spell symbol ^ if Z.equal n Z.one then "" else "^" ^ Z.to_string n in
  match (kind, List.map power powers) with
  | Lts, _ -> spell state
  | Bpa, [] -> "eps"
  | Bpa, words -> String.concat " " words
  | Pda, words -> String.concat " " (spell state :: words)

let numbers model file (state, powers) =
  let number_power (symbol, n) = (number model.symbols file symbol, n) in
  (number model.states file state, List.rev (List.rev_map number_power powers))

let written_out (state, powers) =
  let length = List.fold_left (fun sum (_, n) -> Z.add sum n) Z.zero powers in
  if Z.gt length Checked.longest_word then refuse "limit passed: the word is too long";
  (state, List.concat_map (fun (symbol, n) -> List.init (Z.to_int n) (fun _ -> symbol)) powers)

let decimal text =
  let s = of_line text in
  let whole = take is_digit s in
  let decimals = if eat "." s then take is_digit s else "" in
  let has_exponent = eat "e" s || eat "E" s in
  let sign = if has_exponent && (not (eat "+" s)) && eat "-" s then -1 else 1 in
  let exponent = if has_exponent then natural (take is_digit s) else Z.zero in
  if (not (at_end s)) || Z.gt exponent (Z.of_int 20_000) then refuse "`%s` is no probability" text;
  let shift = (sign * Z.to_int exponent) - String.length decimals in
  let scale = Q.of_bigint (Z.pow (Z.of_int 10) (abs shift)) in
  (if shift < 0 then Q.div else Q.mul) (Q.of_bigint (natural (whole ^ decimals))) scale

let probability s =
  let token () = take (fun c -> not (is_blank c || c = '/' || c = '"')) s in
  if not (next_is (fun c -> is_digit c || c = '.') s) then Q.one
  else
    let first = token () in
    if eat "/" s then fraction first (token ()) else decimal first

(* The line up to its comment, and whether that part has an arrow outside quotes. *)
let without_comment line =
  let rec scan i in_quotes has_arrow =
    if i = String.length line || (line.[i] = '#' && not in_quotes) then (String.sub line 0 i, has_arrow)
    else scan (i + 1) (in_quotes <> (line.[i] = '"')) (has_arrow || (line.[i] = '>' && not in_quotes))
  in
  scan 0 false false

let read model file path text =
  let part = ref { file; kind = Pda; init = None; check = None; numbered = None } in
  let has_content = ref false and has_rules = ref false in
  let silent = Hashtbl.create 4 and is_silent_head = Hashtbl.create 64 in
  let spelt s = canonical !part.kind (configuration !part.kind s) in
  let top s = written_out (numbers model file (configuration !part.kind s)) in
  let rec targets s =
    let weight = probability s in
    let target = top s in
    (weight, target) :: (if eat "+" s then targets s else [])
  in
  let rule s =
    has_rules := true;
    let head = match top s with p, [ x ] -> (p, x) | _ -> refuse "a head has exactly one symbol" in
    expect "-" s;
    let label = expect_name "an action" s in
    expect "->" s;
    let is_silent = Hashtbl.mem silent label in
    (match Hashtbl.find_opt is_silent_head head with
    | Some was_silent -> if was_silent || is_silent then refuse "a head with a silent rule has no other"
    | None -> Hashtbl.add is_silent_head head is_silent);
    let shows = if is_silent then Hashtbl.find silent label else action model label in
    add_rule model head shows (targets s)
  in
  let rec silent_names s =
    let label = expect_name "an action" s in
    if not (Hashtbl.mem silent label) then Hashtbl.add silent label (hidden model.actions 0 label);
    if not (at_end s) then silent_names s
  in
  let directive s =
    match take (fun c -> not (is_blank c)) s with
    | "kind" when not !has_content -> (
        match List.assoc_opt (take continues_name s) [ ("pda", Pda); ("bpa", Bpa); ("lts", Lts) ] with
        | Some kind -> part := { !part with kind }
        | None -> refuse "the kind is `pda`, `bpa` or `lts`")
    | "silent" when not !has_rules -> silent_names s
    | "init" when !part.init = None -> part := { !part with init = Some (spelt s) }
    | "check" when !part.check = None ->
        let left = spelt s in
        expect "~" s;
        part := { !part with check = Some (left, spelt s) }
    | word -> refuse "`%s` is unknown, repeated or out of place" word
  in
  each_line path text (fun line ->
      let code, has_arrow = without_comment line in
      let s = of_line code in
      if not (at_end s) then begin
        if has_arrow then rule s else directive s;
        expect_end s;
        has_content := true
      end);
  if not !has_content then refuse "%s: the file is empty" path;
  model.silent <- List.of_seq (Hashtbl.to_seq_values silent) @ model.silent;
  !part
