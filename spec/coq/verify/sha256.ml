(* SHA-256 (FIPS 180-4), for the seal and the model's digest. Soundness rests on neither. *)

let mask = 0xffff_ffff

(* The first 32 bits of the fractional parts of the roots of the first primes. *)
let roots ~degree count =
  let rec from prime count =
    if count = 0 then []
    else
      let root = Z.root (Z.shift_left prime (32 * degree)) degree in
      (Z.to_int root land mask) :: from (Z.nextprime prime) (count - 1)
  in
  Array.of_list (from (Z.of_int 2) count)

let round_constants = roots ~degree:3 64
let[@inline] rotate x n = (x lsr n) lor (x lsl (32 - n))

let compress state schedule text offset =
  for i = 0 to 15 do
    schedule.(i) <- Int32.to_int (String.get_int32_be text (offset + (4 * i))) land mask
  done;
  for i = 16 to 63 do
    let x = schedule.(i - 15) and y = schedule.(i - 2) in
    let s0 = rotate x 7 lxor rotate x 18 lxor (x lsr 3) in
    let s1 = rotate y 17 lxor rotate y 19 lxor (y lsr 10) in
    schedule.(i) <- (schedule.(i - 16) + s0 + schedule.(i - 7) + s1) land mask
  done;
  let rec round i a b c d e f g h =
    if i = 64 then
      List.iteri (fun j x -> state.(j) <- (state.(j) + x) land mask) [ a; b; c; d; e; f; g; h ]
    else
      let s1 = rotate e 6 lxor rotate e 11 lxor rotate e 25 in
      let s0 = rotate a 2 lxor rotate a 13 lxor rotate a 22 in
      let t = h + s1 + (e land f lxor (lnot e land g)) + round_constants.(i) + schedule.(i) in
      let majority = a land b lxor (a land c) lxor (b land c) in
      round (i + 1) ((t + s0 + majority) land mask) a b c ((d + t) land mask) e f g
  in
  round 0 state.(0) state.(1) state.(2) state.(3) state.(4) state.(5) state.(6) state.(7)

let digest text =
  let length = String.length text in
  let padding = Bytes.make (9 + ((55 - length) land 63)) '\000' in
  Bytes.set padding 0 '\x80';
  Bytes.set_int64_be padding (Bytes.length padding - 8) (Int64.of_int (8 * length));
  let padded = text ^ Bytes.to_string padding in
  let state = roots ~degree:2 8 and schedule = Array.make 64 0 in
  for block = 0 to (String.length padded / 64) - 1 do
    compress state schedule padded (64 * block)
  done;
  String.init 32 (fun i -> Char.chr ((state.(i / 4) lsr (24 - (8 * (i mod 4)))) land 255))

let hex digest =
  String.concat "" (List.init 32 (fun i -> Printf.sprintf "%02x" (Char.code digest.[i])))
