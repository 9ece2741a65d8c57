(* Completes the evidence with numbers that a certificate leaves to be worked out from the model.
   [Checked.check] tests them like all other evidence, so this needs no trust. *)

let is_finite = List.for_all (fun (part : Model.part) -> part.kind = Lts)

(* Each state of a partition gets the symbol of its rules. *)
let with_symbols (model : Model.t) parts ((_, left), (_, right)) (settling : Checked.settling option) blocks =
  Header.require (is_finite parts) "NotFinite";
  let added =
    match settling with
    | None -> []
    | Some { start_depths = None; _ } -> [ Z.zero ]
    | Some _ -> Z.zero :: List.map fst (left @ right)
  in
  let symbols = Array.append (Array.make model.states.count Z.zero) (Array.of_list added) in
  List.iter (fun (rule : Checked.rule) -> symbols.(Z.to_int rule.source) <- rule.top) model.rules;
  Header.require (List.length blocks = Array.length symbols) "WrongLength";
  List.mapi (fun state (block, _) -> (block, symbols.(state))) blocks

let complete (model : Model.t) parts sides (evidence : Checked.evidence) : Checked.evidence =
  let settled (settling : Checked.settling) =
    let known = Hashtbl.find_opt model.actions.numbers (0, Model.start) in
    let start_action = Option.value known ~default:(Z.of_int model.actions.count) in
    { settling with never_state = Z.of_int model.states.count; start_action }
  in
  let abbreviated (abbreviations : Checked.abbreviations) =
    Header.require (not (is_finite parts)) "WrongPower";
    { abbreviations with first_new = Z.of_int model.symbols.count }
  in
  {
    folding = Option.map settled evidence.folding;
    abbreviating = Option.map abbreviated evidence.abbreviating;
    proving =
      (match evidence.proving with
      | ByPartition blocks -> ByPartition (with_symbols model parts sides evidence.folding blocks)
      | other -> other);
  }
