(* Trusted. Reads the model and the question, and prints what [Checked.check] says of them. *)

open Scanner

let usage =
  "usage: twinstack-verify MODEL [OTHER] CERT [--left CONFIG --right CONFIG] [--expect VERDICT]"

let word : Checked.verdict -> string = function
  | Bisimilar -> "bisimilar"
  | NotBisimilar -> "not-bisimilar"

let printable = String.map (fun c -> if c < ' ' || c = '\127' then '?' else c)

let contents path =
  let channel = open_in_bin path and text = Buffer.create 4096 in
  (try while true do Buffer.add_channel text channel 65536 done with End_of_file -> close_in channel);
  Buffer.contents text

let read_part model file path =
  match String.lowercase_ascii (Filename.extension path) with
  | ".ppda" -> Ppda.read model file path (contents path)
  | ".aut" -> Aut.read model file path (contents path)
  | _ -> refuse "%s: twinstack-verify reads only .ppda and .aut files" path

let verify models certificate asked expected =
  let model = Model.create () in
  let parts = List.mapi (read_part model) models in
  let digest = Fingerprint.of_model model parts and bytes = contents certificate in
  let certificate = lazy (Decode.certificate bytes) in
  let resolve (left, right) =
    let left = Question.side model (List.hd parts) left in
    (left, Question.side model (List.hd (List.rev parts)) right)
  in
  let asker, ((left_text, left), (right_text, right)) =
    match (asked, Question.of_files parts) with
    | Some texts, _ -> ("--left and --right", resolve texts)
    | None, Some texts -> ("the files", resolve texts)
    | None, None ->
        let texts = (Lazy.force certificate).question in
        let sides = try resolve texts with Refused _ -> raise (Header.Rejected "UnfitQuestion") in
        Header.check_own_question model parts sides;
        ("the certificate", sides)
  in
  let certificate = Lazy.force certificate in
  Header.check certificate ~digest ~question:(left_text, right_text);
  let evidence = Hints.complete model parts (left, right) certificate.evidence in
  match Checked.check { rules = List.rev model.rules; silent = model.silent } (left, right) evidence with
  | Inr PastLimit -> refuse "limit passed: a word or a path is too long"
  | Inr fault -> raise (Header.Rejected (Faults.name fault))
  | Inl verdict ->
      Header.require (verdict = certificate.verdict) "WrongVerdict";
      Header.require (expected = None || expected = Some (word verdict)) ("it proves " ^ word verdict);
      Printf.printf "verified %s\nquestion: %s ~ %s\nmodel: sha256 %s\nasked by: %s\n%!" (word verdict)
        (printable left_text) (printable right_text) (Sha256.hex digest) asker

let run () =
  let files = ref [] and left = ref None and right = ref None and expected = ref None in
  let once flag value = if !flag = None then flag := Some value else raise (Arg.Bad "a flag is repeated") in
  let flags : (string * Arg.spec * string) list =
    [ ("--left", String (once left), "CONFIG  the left side, in place of the files' own");
      ("--right", String (once right), "CONFIG  the right side");
      ("--expect", Symbol ([ "bisimilar"; "not-bisimilar" ], once expected), "  reject the other verdict") ]
  in
  Arg.parse_argv Sys.argv flags (fun file -> files := file :: !files) usage;
  let asked =
    match (!left, !right) with
    | Some left, Some right -> Some (left, right)
    | None, None -> None
    | _ -> refuse "--left and --right go together"
  in
  match !files with
  | certificate :: (([ _ ] | [ _; _ ]) as models) -> verify (List.rev models) certificate asked !expected
  | _ -> refuse "%s" usage

(* Extracted code recurses as deep as a list or a term is long, so the program starts itself again
   with the largest stack that the system allows. *)
let lift_stack_limit () =
  let marker = "TWINSTACK_VERIFY_STACK" and arguments = List.tl (Array.to_list Sys.argv) in
  let script = {|ulimit -s unlimited 2>/dev/null || ulimit -s "$(ulimit -H -s)"; exec "$0" "$@"|} in
  if Sys.getenv_opt marker = None then begin
    Unix.putenv marker "lifted";
    Unix.execv "/bin/sh" (Array.of_list ([ "sh"; "-c"; script; Sys.executable_name ] @ arguments))
  end

let () =
  lift_stack_limit ();
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  let rejected reason = print_endline ("rejected (" ^ reason ^ ")"); exit 1 in
  try run () with
  | Header.Rejected reason -> rejected reason
  | Decode.Damaged -> rejected "Damaged"
  | Arg.Help text | Arg.Bad text -> prerr_endline (String.trim text); exit 2
  | Refused reason | Sys_error reason -> prerr_endline ("error: " ^ printable reason); exit 2
  | Stack_overflow | Out_of_memory -> prerr_endline "error: limit passed: out of memory"; exit 2
