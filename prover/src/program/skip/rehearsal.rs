//! A check on what the syntax suggests: the whole top level runs once, briefly, and is watched.
//!
//! It sees one path and only the beginning of a long statement, so it can keep more and never less.

use crate::program::library::Library;
use crate::program::lower::{self, Side};
use crate::program::machine::{Codec, Machine};
use crate::program::value::ObjectId;
use std::rc::Rc;

/// The work for one statement: a few hundred rounds of a demonstration.
const WORK_PER_STATEMENT: u64 = 100_000;
const WORK_IN_ALL: u64 = 4_000_000;

/// Where something comes from that a statement was seen to change.
pub enum Origin {
    Library,
    /// It is a variable of the module.
    Global(Rc<str>),
    /// The statement at this place made it.
    Statement(usize),
}

/// For each of the side's statements, the origins of what it changed.
pub fn changes(library: &Library, side: &Side) -> Vec<Vec<Origin>> {
    let (program, main) = lower::lower(library, side);
    let mut machine = Machine::new(&program, main, &mut Codec::default());
    let starts = &program.statement_starts;
    let first = machine.rehearse(0..starts[0], WORK_IN_ALL).made.end;
    let work = WORK_PER_STATEMENT.min(WORK_IN_ALL / starts.len() as u64);
    let runs: Vec<_> =
        starts.windows(2).map(|bounds| machine.rehearse(bounds[0]..bounds[1], work)).collect();
    let origin = |object: &ObjectId| match program.globals.get(object.index()) {
        Some(global) if !global.in_library => Origin::Global(global.name.clone()),
        _ if object.index() < first => Origin::Library,
        _ => Origin::Statement(runs.partition_point(|run| run.made.end <= object.index())),
    };
    runs.iter().map(|run| run.written.iter().map(origin).collect()).collect()
}
