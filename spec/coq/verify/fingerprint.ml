(* The model's digest (spec/certificate.md). It catches accidents; soundness does not rest on it. *)

open Model

let of_model model parts =
  let stream = Buffer.create 4096 in
  let int n = Buffer.add_int32_le stream (Int32.of_int n) in
  let id n = int (Z.to_int n) in
  let text s = int (String.length s); Buffer.add_string stream s in
  let list write items = int (List.length items); List.iter write items in
  let part { kind; init; _ } =
    text (match kind with Pda -> "pda" | Bpa -> "bpa" | Lts -> "lts");
    text (Option.value init ~default:"")
  in
  let names { count; named; _ } =
    int count;
    list (fun (number, file, name) -> int number; int file; text name) (List.rev named)
  in
  let target (Checked.{ numerator; denominator }, (state, word)) =
    text (if Z.equal denominator Z.one then "1" else Z.to_string numerator ^ "/" ^ Z.to_string denominator);
    id state;
    list id word
  in
  let rule (r : Checked.rule) = id r.source; id r.top; id r.shows; list target r.targets in
  let by_head (r : Checked.rule) (s : Checked.rule) =
    match Z.compare r.source s.source with 0 -> Z.compare r.top s.top | order -> order
  in
  list part parts;
  List.iter names [ model.states; model.symbols; model.actions ];
  List.iter rule (List.stable_sort by_head (List.rev model.rules));
  List.iter id (List.sort Z.compare model.silent);
  Sha256.digest (Buffer.contents stream)
