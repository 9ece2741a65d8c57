//! Terms with shared subterms, and substitution (`spec/terms.md`).

use crate::Fault;
use crate::rejection::{entry, require};
use crate::work::Work;
use foldhash::HashMap;
use std::collections::BinaryHeap;
use std::rc::Rc;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Functor, VariableId};
use twinstack_certs::limits::Limit;

/// The work that keeping one more term costs, besides its arguments.
const TERM_COST: usize = 12;
/// The least work of substituting in one more open term, which has at least one argument.
const LEVEL_COST: u64 = 4;

/// A term. Equal terms are the same `Term`; a certificate cannot name one except through its table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(u32);

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) functor: Functor,
    pub(crate) arguments: Vec<Term>,
    /// One more than the highest variable in the term; 0 if the term is closed.
    pub(crate) span: u64,
    /// The least work of a substitution: it walks and makes again the longest path to a variable.
    pub(crate) least_work: u64,
}

pub(crate) struct Terms<'a> {
    nodes: Vec<Rc<Node>>,
    ids: HashMap<Rc<Node>, Term>,
    pub(crate) work: &'a Work,
}

impl<'a> Terms<'a> {
    pub(crate) fn new(work: &'a Work) -> Self {
        Terms { nodes: Vec::new(), ids: HashMap::default(), work }
    }

    #[expect(clippy::indexing_slicing, reason = "only `make` constructs a `Term`")]
    pub(crate) fn node(&self, term: Term) -> &Rc<Node> {
        &self.nodes[term.0 as usize]
    }

    pub(crate) fn make(&mut self, functor: Functor, arguments: Vec<Term>) -> Result<Term, Fault> {
        self.work.spend(1 + arguments.len())?;
        let span = match functor {
            Functor::Variable(variable) => u64::from(variable.0) + 1,
            _ => arguments.iter().map(|&term| self.node(term).span).max().unwrap_or(0),
        };
        let below = arguments.iter().map(|&term| self.node(term).least_work).max();
        let least_work = below.filter(|_| span > 0).map_or(0, |below| below + LEVEL_COST);
        let node = Node { functor, arguments, span, least_work };
        if let Some(&term) = self.ids.get(&node) {
            return Ok(term);
        }
        self.work.spend(TERM_COST)?;
        let term = Term(u32::try_from(self.nodes.len()).or(Err(Limit::Entries))?);
        let node = Rc::new(node);
        self.nodes.push(Rc::clone(&node));
        self.ids.insert(node, term);
        Ok(term)
    }

    pub(crate) fn dead(&mut self) -> Result<Term, Fault> {
        self.make(Functor::Dead, Vec::new())
    }

    pub(crate) fn variable(&mut self, number: usize) -> Result<Term, Fault> {
        self.make(Functor::Variable(VariableId::from_index(number)?), Vec::new())
    }

    /// Foresees that values will be substituted in both terms, as many `times` as this.
    pub(crate) fn foresee(&self, (left, right): (Term, Term), times: u64) -> Result<(), Fault> {
        let once = self.node(left).least_work + self.node(right).least_work;
        self.work.foresee(once.saturating_mul(times))
    }

    /// Replaces variable `i` by `values[i]`, all at once. Every variable must have a value.
    pub(crate) fn substitute(&mut self, term: Term, values: &[Term]) -> Result<Term, Fault> {
        require(self.node(term).span <= values.len() as u64, Fault::UnboundVariable)?;
        self.work.spend(1)?;
        let mut images: HashMap<Term, Term> = HashMap::default();
        for open in self.subterms(term, |_, node| node.span > 0)? {
            let node = self.node(open);
            let image = match node.functor {
                Functor::Variable(variable) => *entry(values, variable)?,
                functor => {
                    let image_of = |argument| *images.get(argument).unwrap_or(argument);
                    self.make(functor, node.arguments.iter().map(image_of).collect())?
                }
            };
            images.insert(open, image);
        }
        Ok(*images.get(&term).unwrap_or(&term))
    }

    /// The subterms that are reached through `wanted` ones, each once and after its arguments.
    pub(crate) fn subterms(
        &self,
        term: Term,
        wanted: impl Fn(Term, &Node) -> bool,
    ) -> Result<Vec<Term>, Fault> {
        // Arguments are older than their term, so the heap yields all copies of a term together.
        let mut pending = BinaryHeap::from([term]);
        let mut found: Vec<Term> = Vec::new();
        while let Some(next) = pending.pop() {
            let node = self.node(next);
            if found.last() != Some(&next) && wanted(next, node) {
                self.work.spend(1 + node.arguments.len())?;
                found.push(next);
                pending.extend(&node.arguments);
            }
        }
        found.reverse();
        Ok(found)
    }
}
