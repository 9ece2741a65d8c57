//! Finds the statements of the top level that cannot change anything that a side uses.
//!
//! A statement is kept if it binds a name that the side or a kept statement reads, or if it can both
//! get hold of something mutable of theirs and change an object that is not fresh. In doubt it is
//! kept, which costs time and never a wrong verdict. A short run of the whole then checks that.

mod facts;
mod fresh;
mod own;
mod rehearsal;
mod selector;
mod sharing;
mod units;

use super::code::Line;
use super::library::Library;
use super::lower::Side;
use super::source::Script;
use facts::called;
use ruff_python_ast::{CmpOp, Expr, Stmt};
use ruff_text_size::Ranged;
use selector::Selector;
use units::Units;

/// The warning of the library's `seed`.
const SEED_IGNORED: &str = "`seed` does nothing: every draw is taken to be ideal";

pub struct Selection<'a> {
    pub kept: Vec<&'a Stmt>,
    /// The lines of the statements that are skipped, and would have done something.
    pub skipped: Vec<u32>,
    pub warnings: Vec<(Line, String)>,
}

pub fn select<'a>(
    script: &'a Script,
    expression: &'a Expr,
    library: &Library,
    side: &Side,
) -> Selection<'a> {
    let statements: Vec<&Stmt> = script.statements().iter().flat_map(when_imported).collect();
    let units = Units::of(&statements);
    let reaches = units.reaches(&statements);
    let mut selector = Selector::new(&statements, &units, &reaches, expression);
    let may_act = |place: usize| match statements[place] {
        Stmt::FunctionDef(it) => !it.decorator_list.is_empty(),
        Stmt::Import(_) | Stmt::ImportFrom(_) => false,
        Stmt::Expr(it) => !it.value.is_literal_expr(),
        _ => true,
    };
    if (0..statements.len()).any(|place| !selector.is_kept[place] && may_act(place)) {
        let whole = Side { statements: statements.clone(), ..*side };
        selector.keep_what_was_seen(&rehearsal::changes(library, &whole));
    }
    let (kept, skipped): (Vec<_>, Vec<_>) =
        (0..statements.len()).partition(|&at| selector.is_kept[at]);
    let calls = |place: usize| units.all[place].facts.calls.iter();
    let is_seed = |callee| called(callee, &units.imports) == Some("seed");
    let seeds = skipped.iter().flat_map(|&place| calls(place)).filter(|call| is_seed(&call.func));
    let warnings =
        seeds.map(|call| (script.text.line(call.start()), SEED_IGNORED.to_owned())).collect();
    let does_something = |&place: &usize| match statements[place] {
        Stmt::FunctionDef(_) | Stmt::ClassDef(_) | Stmt::Import(_) | Stmt::ImportFrom(_) => false,
        Stmt::Expr(it) => !it.value.is_literal_expr(),
        Stmt::Assign(_) | Stmt::AnnAssign(_) => calls(place).next().is_some(),
        _ => true,
    };
    let lines = skipped
        .into_iter()
        .filter(does_something)
        .map(|place| script.text.number(statements[place].start()));
    let skipped = lines.collect();
    Selection { kept: kept.into_iter().map(|place| statements[place]).collect(), skipped, warnings }
}

/// What to tell the user of the lines that each side skips in its file.
pub fn notes([left, right]: [(&str, &[u32]); 2]) -> Vec<String> {
    let notes = match left == right {
        true => vec![note(left, "a side")],
        false => vec![note(left, "the left side"), note(right, "the right side")],
    };
    notes.into_iter().flatten().collect()
}

fn note((file, lines): (&str, &[u32]), side: &str) -> Option<String> {
    let listed = lines.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    let what = if lines.len() == 1 { "statement at line" } else { "statements at lines" };
    let note = format!(
        "{file}: skipped the top-level {what} {listed}, which cannot change what {side} uses"
    );
    (!lines.is_empty()).then_some(note)
}

/// The statement, or for `if __name__ == "__main__":` what runs in its place in an imported file.
fn when_imported(statement: &Stmt) -> &[Stmt] {
    if let Stmt::If(branch) = statement
        && let Expr::Compare(test) = &*branch.test
        && let ([CmpOp::Eq], [right]) = (&*test.ops, &*test.comparators)
        && let (Expr::Name(name), Expr::StringLiteral(text))
        | (Expr::StringLiteral(text), Expr::Name(name)) = (&*test.left, right)
        && name.id == "__name__"
        && text.value.to_str() == "__main__"
    {
        match &branch.elif_else_clauses[..] {
            [] => return &[],
            [clause] if clause.test.is_none() => return &clause.body,
            _ => {}
        }
    }
    std::slice::from_ref(statement)
}
