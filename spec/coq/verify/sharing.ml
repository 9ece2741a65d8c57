(* Trusted. The type [term] of theory/Terms.v, with [term_equal] and [fold]. A term is built only
   once, so equality is that of addresses, and a fold can remember its value at each subterm. *)

type label = Dead | Head of Z.t | Defined of Z.t | Opaque of (Z.t * Z.t list)
type term = { id : int; shape : shape }
and shape = Var of Z.t | App of label * term list

module Shapes = Hashtbl.Make (struct
  type t = shape

  let equal a b =
    match (a, b) with
    | Var i, Var j -> Z.equal i j
    | App (f, ss), App (g, ts) -> f = g && List.equal ( == ) ss ts
    | _ -> false

  let hash = function
    | Var i -> Z.hash i
    | App (f, ts) -> List.fold_left (fun h t -> Hashtbl.seeded_hash h t.id) (Hashtbl.hash f) ts
end)

let built = Shapes.create 1024

let share shape =
  match Shapes.find_opt built shape with
  | Some t -> t
  | None ->
      let t = { id = Shapes.length built; shape } in
      Shapes.add built shape t;
      t

let var i = share (Var i)
let app (f, ts) = share (App (f, ts))
let case if_var if_app t = match t.shape with Var i -> if_var i | App (f, ts) -> if_app f ts
let equal : term -> term -> bool = ( == )

module Terms = Hashtbl.Make (struct
  type t = term

  let equal = equal
  let hash t = t.id
end)

let fold shortcut variable node =
  let known = Terms.create 1 in
  let rec visit t =
    match Terms.find_opt known t with
    | Some value -> value
    | None ->
        let value =
          match shortcut t with
          | Some value -> value
          | None -> case variable (fun f ts -> node f (List.map visit ts)) t
        in
        Terms.add known t value;
        value
  in
  visit
