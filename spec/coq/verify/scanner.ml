(* Trusted. Lines and tokens of a model file (spec/models.md), in ASCII only. *)

exception Refused of string

let refuse format = Printf.ksprintf (fun reason -> raise (Refused reason)) format

(* The unread part of a line. Blanks after a token are always skipped. *)
type t = { line : string; mutable at : int }

let is_blank c = c = ' ' || (c >= '\t' && c <= '\012')
let is_digit c = c >= '0' && c <= '9'
let is_letter c = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z')
let starts_name c = is_letter c || c = '_' || c = '\''
let continues_name c = starts_name c || is_digit c
let at_end s = s.at = String.length s.line
let next_is wanted s = (not (at_end s)) && wanted s.line.[s.at]
let skip wanted s = while next_is wanted s do s.at <- s.at + 1 done

let of_line line =
  if String.exists (fun c -> c > '\127') line then refuse "only comments may go beyond ASCII";
  let s = { line; at = 0 } in
  skip is_blank s;
  s

let take wanted s =
  let start = s.at in
  skip wanted s;
  let token = String.sub s.line start (s.at - start) in
  skip is_blank s;
  token

let eat token s =
  let length = String.length token in
  let found = s.at + length <= String.length s.line && String.sub s.line s.at length = token in
  if found then (s.at <- s.at + length; skip is_blank s);
  found

let expected what s = refuse "expected %s at column %d" what (s.at + 1)
let expect token s = if not (eat token s) then expected ("`" ^ token ^ "`") s
let expect_end s = if not (at_end s) then expected "the end of the line" s

let natural digits =
  if digits <> "" && String.for_all is_digit digits then Z.of_string_base 10 digits
  else refuse "expected a whole number, found `%s`" digits

let fraction above below =
  if Z.sign (natural below) = 0 then refuse "a fraction divides by zero";
  Q.make (natural above) (natural below)

let quoted s =
  if not (next_is (( = ) '"') s) then None
  else begin
    s.at <- s.at + 1;
    let text = take (( <> ) '"') s in
    expect "\"" s;
    Some text
  end

let name s = if next_is starts_name s then Some (take continues_name s) else quoted s

(* Calls [read] on each line of a file that is not blank. *)
let each_line path text read =
  let start = ref (if String.starts_with ~prefix:"\xef\xbb\xbf" text then 3 else 0) in
  let number = ref 1 and length = String.length text in
  let holds part i = i + String.length part <= length && String.sub text i (String.length part) = part in
  try
    for i = !start to length do
      if i = length || text.[i] = '\n' || text.[i] = '\r' then begin
        let line = String.sub text !start (i - !start) in
        if not (String.for_all is_blank line) then read line;
        if not (holds "\r\n" i) then incr number;
        start := i + 1
      end
      else if text.[i] > '\127' && (holds "\u{85}" i || holds "\u{2028}" i || holds "\u{2029}" i) then
        refuse "a line must end in LF or CR"
    done
  with Refused reason -> refuse "%s:%d: %s" path !number reason
