//! Works on several questions at once, and keeps their order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Works on several items at once, and hands in the results in the order of the items.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    jobs: NonZeroUsize,
    work: impl Fn(&T) -> R + Sync,
    mut hand_in: impl FnMut(&T, R),
) {
    let next = AtomicUsize::new(0);
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        for sender in vec![sender; jobs.get().min(items.len())] {
            let (next, work) = (&next, &work);
            scope.spawn(move || {
                let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in claimed.take_while(|&index| index < items.len()) {
                    drop(sender.send((index, work(&items[index]))));
                }
            });
        }
        let mut waiting: BTreeMap<usize, R> = BTreeMap::new();
        let mut due = 0;
        for (index, result) in receiver {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&due) {
                hand_in(&items[due], result);
                due += 1;
            }
        }
    });
}

/// How many engines one question may run at once, while `jobs` questions share the cores.
pub fn threads_for_each(jobs: NonZeroUsize) -> usize {
    (std::thread::available_parallelism().map_or(1, NonZeroUsize::get) / jobs).max(1)
}
