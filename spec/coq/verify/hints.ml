(* Completes the evidence with numbers that a certificate leaves to be worked out from the model.
   [Checked.check] tests them like all other evidence, so this needs no trust. *)

let is_finite = List.for_all (fun (part : Model.part) -> part.kind = Lts)

(* For each lot that is a new state, the state of which it is one. *)
let new_lots (settling : Checked.settling) =
  let later (state, chances) = List.filteri (fun n _ -> n > 0) (List.map (Fun.const state) chances) in
  List.concat_map later settling.lot_hints

(* The symbol of each state's rules, in a finite system. *)
let symbols_of (model : Model.t) parts ((_, left), (_, right)) (settling : Checked.settling option) =
  Header.require (is_finite parts) "NotFinite";
  let own = Array.make model.states.count Z.zero in
  List.iter (fun (rule : Checked.rule) -> own.(Z.to_int rule.source) <- rule.top) model.rules;
  let symbol_of state = if Z.lt state (Z.of_int model.states.count) then own.(Z.to_int state) else Z.zero in
  let added =
    match settling with
    | None -> []
    | Some settling ->
        let starts = if settling.start_depths = None then [] else List.map fst (left @ right) in
        List.map symbol_of (new_lots settling) @ (Z.zero :: starts)
  in
  Array.append own (Array.of_list added)

let with_symbols symbols blocks =
  Header.require (List.length blocks = Array.length symbols) "WrongLength";
  List.mapi (fun state (block, _) -> (block, symbols.(state))) blocks

let with_stacks symbols rounds =
  let stacked (state, _) =
    (state, if Z.lt state (Z.of_int (Array.length symbols)) then [ symbols.(Z.to_int state) ] else [])
  in
  List.map (fun ((left, right), attack) -> ((stacked left, stacked right), attack)) rounds

let complete (model : Model.t) parts sides (evidence : Checked.evidence) : Checked.evidence =
  let settled (settling : Checked.settling) =
    let known = Hashtbl.find_opt model.actions.numbers (0, Model.start) in
    let start_action = Option.value known ~default:(Z.of_int model.actions.count) in
    let never_state = Z.of_int (model.states.count + List.length (new_lots settling)) in
    { settling with first_lot = Z.of_int model.states.count; never_state; start_action }
  in
  let abbreviated (abbreviations : Checked.abbreviations) =
    Header.require (not (is_finite parts)) "WrongPower";
    { abbreviations with first_new = Z.of_int model.symbols.count }
  in
  let symbols () = symbols_of model parts sides evidence.folding in
  {
    folding = Option.map settled evidence.folding;
    abbreviating = Option.map abbreviated evidence.abbreviating;
    proving =
      (match evidence.proving with
      | ByPartition blocks -> ByPartition (with_symbols (symbols ()) blocks)
      | ByFiniteStrategy rounds -> ByFiniteStrategy (with_stacks (symbols ()) rounds)
      | other -> other);
  }
