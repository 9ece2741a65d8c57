(* Trusted. twinstack-verify: reads the model and the question, and prints what [Checked.check] says. *)

open Scanner

let usage =
  "usage: twinstack-verify MODEL [OTHER] CERT [--left CONFIG --right CONFIG] [--expect bisimilar|not-bisimilar]"

exception Rejected of string

let require condition fault = if not condition then raise (Rejected fault)
let word : Checked.verdict -> string = function Bisimilar -> "bisimilar" | NotBisimilar -> "not-bisimilar"

let contents path =
  let channel = open_in_bin path and text = Buffer.create 4096 in
  (try while true do Buffer.add_channel text channel 65536 done with End_of_file -> close_in channel);
  Buffer.contents text

let read_part model file path =
  match String.lowercase_ascii (Filename.extension path) with
  | ".ppda" -> Ppda.read model file path (contents path)
  | ".aut" -> Aut.read model file path (contents path)
  | _ -> refuse "%s: this checker reads only .ppda and .aut files" path

let verify models certificate asked expected =
  let model = Model.create () in
  let parts = List.mapi (read_part model) models in
  let digest = Fingerprint.of_model model parts in
  let bytes = contents certificate in
  let certificate = lazy (Decode.certificate bytes) in
  let resolve (left, right) =
    let left = Question.side model (List.hd parts) left in
    (left, Question.side model (List.hd (List.rev parts)) right)
  in
  let (left_text, left), (right_text, right) =
    match (asked, Question.of_files parts) with
    | Some texts, _ | None, Some texts -> resolve texts
    | None, None -> ( try resolve (Lazy.force certificate).question with Refused _ -> raise (Rejected "OtherQuestion"))
  in
  let certificate = Lazy.force certificate in
  require (not certificate.has_options) "OtherOptions";
  require (certificate.digest = digest) "OtherModel";
  require (certificate.question = (left_text, right_text)) "OtherQuestion";
  let evidence = Hints.complete model parts (left, right) certificate.evidence in
  match Checked.check { rules = List.rev model.rules; silent = model.silent } (left, right) evidence with
  | Inr IllFormed -> refuse "a head with a silent rule has another rule"
  | Inr PastLimit -> refuse "limit passed: a word or a path is too long"
  | Inr fault -> raise (Rejected (Faults.name fault))
  | Inl verdict ->
      require (verdict = certificate.verdict) "WrongVerdict";
      require (expected = None || expected = Some (word verdict)) ("the certificate proves " ^ word verdict);
      let printable = String.map (fun c -> if c < ' ' || c = '\127' then '?' else c) in
      Printf.printf "verified %s\nquestion: %s ~ %s\nmodel: sha256 %s\n%!" (word verdict)
        (printable left_text) (printable right_text) (Sha256.hex digest)

let run () =
  let files = ref [] and left = ref None and right = ref None and expected = ref None in
  let once flag value = if !flag = None then flag := Some value else raise (Arg.Bad "a flag is repeated") in
  Arg.parse_argv Sys.argv
    [ ("--left", String (once left), "CONFIG  the left side, in place of the files' own");
      ("--right", String (once right), "CONFIG  the right side");
      ("--expect", Symbol ([ "bisimilar"; "not-bisimilar" ], once expected), "  reject the other verdict") ]
    (fun file -> files := file :: !files)
    usage;
  match (!files, !left, !right) with
  | certificate :: (([ _ ] | [ _; _ ]) as models), None, None -> verify (List.rev models) certificate None !expected
  | certificate :: (([ _ ] | [ _; _ ]) as models), Some left, Some right ->
      verify (List.rev models) certificate (Some (left, right)) !expected
  | _ -> refuse "%s" usage

(* Extracted code recurses as deep as a list or a term is long, so the program starts itself again
   with the largest stack that the system allows. *)
let lift_stack_limit () =
  let marker = "TWINSTACK_VERIFY_STACK" in
  let script = {|ulimit -s unlimited 2>/dev/null || ulimit -s "$(ulimit -H -s)"; exec "$0" "$@"|} in
  if Sys.getenv_opt marker = None then begin
    Unix.putenv marker "lifted";
    Unix.execv "/bin/sh" (Array.of_list ("sh" :: "-c" :: script :: Sys.executable_name :: List.tl (Array.to_list Sys.argv)))
  end

let () =
  lift_stack_limit ();
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  let rejected reason = Printf.printf "rejected (%s)\n" reason; exit 1 in
  try run () with
  | Rejected reason -> rejected reason
  | Hints.Rejected fault -> rejected (Faults.name fault)
  | Decode.Damaged -> rejected "Damaged"
  | Arg.Help text | Arg.Bad text -> prerr_string text; exit 2
  | Refused reason | Sys_error reason -> prerr_endline ("error: " ^ reason); exit 2
  | Stack_overflow | Out_of_memory -> prerr_endline "error: limit passed: out of memory"; exit 2
