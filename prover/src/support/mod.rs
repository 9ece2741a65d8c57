//! Small helpers that every part of the prover uses.

mod components;
mod sets;

pub use components::components;
pub use sets::DisjointSets;

use smallvec::SmallVec;
use std::panic::resume_unwind;
use twinstack_certs::Id;

pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
pub type Set<T> = rustc_hash::FxHashSet<T>;
/// A map that iterates in order of insertion, for whatever shapes a certificate.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub type OrderedSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

/// The id of a position in a table.
#[inline]
pub fn id<I: Id>(index: usize) -> I {
    I::from_index(index).expect("memory runs out long before a table has 2^32 entries")
}

/// One spelling for a pair whose order does not matter.
pub fn unordered<T: Ord + Copy>((left, right): (T, T)) -> (T, T) {
    (left.min(right), left.max(right))
}

/// Sorts weighted outcomes, and adds up the weights of equal ones.
pub fn merge<K: Ord, W, E>(
    mut outcomes: SmallVec<[(K, W); 2]>,
    mut add: impl FnMut(&W, &W) -> Result<W, E>,
) -> Result<SmallVec<[(K, W); 2]>, E> {
    let list = outcomes.as_mut_slice();
    list.sort_by(|a, b| a.0.cmp(&b.0));
    let mut length = 0;
    for position in 0..list.len() {
        if length > 0 && list[length - 1].0 == list[position].0 {
            list[length - 1].1 = add(&list[length - 1].1, &list[position].1)?;
        } else {
            list.swap(length, position);
            length += 1;
        }
    }
    outcomes.truncate(length);
    Ok(outcomes)
}

/// Wraps a recursive call whose depth the input decides: the stack grows on the heap as needed.
#[inline]
pub fn deep<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, call)
}

/// Runs two pieces of work: side by side if `jobs` allows it and the system grants a thread.
pub fn both<A: Send, B>(
    jobs: usize,
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> B,
) -> (A, B) {
    std::thread::scope(|scope| {
        let thread = (jobs > 1).then(|| std::thread::Builder::new().spawn_scoped(scope, &first));
        let second = second();
        match thread {
            Some(Ok(thread)) => {
                (thread.join().unwrap_or_else(|panic| resume_unwind(panic)), second)
            }
            _ => (first(), second),
        }
    })
}
