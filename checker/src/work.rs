//! The bound on time and memory that a certificate may ask for.

use crate::Fault;
use num_bigint::BigUint;
use std::cell::Cell;
use twinstack_certs::limits::{COUNTED_SYMBOLS, FREE_WORK, Limit, WORK_PER_BYTE};
use twinstack_certs::{Problem, Side, format_of};

/// One unit of work is about one table look-up, or eight bytes kept.
pub(crate) struct Work {
    left: Cell<u64>,
    /// The allowance less all that has been foreseen, whether or not that is spent yet.
    unforeseen: Cell<u64>,
}

impl Work {
    pub(crate) fn allowed_for(problem: &Problem, certificate: &[u8]) -> Work {
        // Format 1 keeps its own allowance, so that every checker of it takes the same files.
        let counted = if format_of(certificate) == Ok(1) { 0 } else { COUNTED_SYMBOLS };
        let symbols = |side| problem.side(side).symbols().take(counted).count();
        let question = symbols(Side::Left) + symbols(Side::Right);
        let size = certificate.len() + problem.model().size() + question;
        let allowance = FREE_WORK.saturating_add(WORK_PER_BYTE.saturating_mul(size as u64));
        Work { left: allowance.into(), unforeseen: allowance.into() }
    }

    pub(crate) fn spend(&self, units: usize) -> Result<(), Fault> {
        self.left.set(self.left.get().checked_sub(units as u64).ok_or(Limit::Work)?);
        Ok(())
    }

    /// Refuses now what is sure to be refused later: `units` of the work that is still to come.
    pub(crate) fn foresee(&self, units: u64) -> Result<(), Fault> {
        self.unforeseen.set(self.unforeseen.get().checked_sub(units).ok_or(Limit::Work)?);
        Ok(())
    }

    /// Pays for computing and keeping a number.
    pub(crate) fn spend_on(&self, number: &BigUint) -> Result<(), Fault> {
        self.spend(number.iter_u64_digits().len())
    }
}
