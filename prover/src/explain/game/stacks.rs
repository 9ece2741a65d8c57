//! The real configurations of a play. Terms forget the names of dead heads and all below them.

use crate::analysis::heads::Heads;
use crate::explain::naming::Naming;
use num_bigint::BigUint;
use twinstack_certs::{Configuration, Model, StateId, SymbolId, Target};

const MOST_POWERS: usize = 12;
/// Past so many silent pops in a row, a play goes on with terms alone.
const MOST_SILENT_POPS: usize = 1 << 10;

/// A power of a symbol, and the cell below it.
struct Cell(SymbolId, BigUint, Option<CellId>);

#[derive(Clone, Copy)]
struct CellId(usize);

#[derive(Clone, Copy)]
pub struct RealConfig(StateId, Option<CellId>);

/// Stacks share their tails, so a move costs no more than the word that it pushes.
#[derive(Default)]
pub struct Stacks(Vec<Cell>);

impl Stacks {
    pub fn add(&mut self, Configuration { state, stack }: &Configuration) -> RealConfig {
        let powers = stack.iter().rev();
        RealConfig(*state, powers.fold(None, |below, (top, n)| self.push(*top, n.clone(), below)))
    }

    pub fn after(
        &mut self,
        model: &Model,
        RealConfig(_, top): RealConfig,
        target: &Target,
    ) -> RealConfig {
        let mut stack = top.and_then(|top| self.pop(top));
        for run in model.word(target.word).chunk_by(|a, b| a == b).rev() {
            stack = self.push(run[0], run.len().into(), stack);
        }
        RealConfig(target.state, stack)
    }

    /// The configuration after the pops that take no move.
    pub fn uncover(&mut self, heads: &Heads, mut config: RealConfig) -> Option<RealConfig> {
        for _ in 0..MOST_SILENT_POPS {
            let RealConfig(state, Some(top)) = config else { return Some(config) };
            let Some(next) = heads.silent_pop(state, self.0[top.0].0) else { return Some(config) };
            config = RealConfig(next, self.pop(top));
        }
        None
    }

    pub fn name(&self, naming: Naming, RealConfig(state, top): RealConfig) -> String {
        let cell = |cell: Option<CellId>| Some(&self.0[cell?.0]);
        let mut cells = std::iter::successors(cell(top), |above| cell(above.2));
        let shown = cells.by_ref().take(MOST_POWERS);
        let mut powers: Vec<String> = shown.map(|cell| naming.power(cell.0, &cell.1)).collect();
        powers.extend(cells.next().map(|_| "…".to_owned()));
        naming.configuration(state, powers)
    }

    fn pop(&mut self, top: CellId) -> Option<CellId> {
        let Cell(symbol, exponent, below) = &self.0[top.0];
        self.push(*symbol, exponent - 1u8, *below)
    }

    fn push(&mut self, top: SymbolId, count: BigUint, below: Option<CellId>) -> Option<CellId> {
        let cell = match below.map(|below| &self.0[below.0]) {
            _ if count == BigUint::ZERO => return below,
            Some(Cell(symbol, more, rest)) if *symbol == top => Cell(top, count + more, *rest),
            _ => Cell(top, count, below),
        };
        self.0.push(cell);
        Some(CellId(self.0.len() - 1))
    }
}
