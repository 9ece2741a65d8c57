//! Runs several searches against one another, so that steps decide the winner and threads do not.
//!
//! Each runner has a thread of its own, where it pauses between its turns and loses nothing. A
//! turn ends after a fixed number of steps. The turns are judged in one order: every runner's
//! first, then every runner's second, and so on. Spare cores only play later turns early.

use super::tuning::schedule::MOST_TURNS_AHEAD;
use super::{Budget, Resource, Run, Stop};
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::thread;

/// A turn. They are judged in increasing order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    pub number: u32,
    pub runner: usize,
}

/// What a runner has done in all its turns so far.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub steps: u64,
    /// The terms, states or cells that it has put into its tables.
    pub entries: u64,
}

/// How a turn ended.
pub enum Ending<T> {
    Paused,
    Finished(Run<T>),
}

/// Sets the length of each turn, and hears how it ended.
pub trait Judge<T> {
    type Decision;

    /// The steps that a turn adds to its runner's allowance.
    fn begin(&mut self, turn: Turn) -> u64;

    fn end(&mut self, turn: Turn, tally: Tally, ending: Ending<T>) -> ControlFlow<Self::Decision>;
}

/// A runner's tie to its race.
pub(super) struct Baton {
    /// Reports the end of a turn, and waits for the step at which the next one ends.
    pub pass: Box<dyn Fn(Tally) -> Option<u64> + Send>,
    pub is_over: Arc<AtomicBool>,
}

type Report<T> = (usize, Tally, thread::Result<Ending<T>>);

struct Lane<T> {
    /// Resumes the runner's thread, once it has one.
    resume: Option<Sender<u64>>,
    turns_begun: u32,
    allowance: u64,
    steps: u64,
    is_running: bool,
    has_finished: bool,
    /// The turns that have ended and wait to be judged, oldest first.
    endings: VecDeque<(Tally, Ending<T>)>,
}

struct Lanes<T> {
    list: Vec<Lane<T>>,
    is_over: Arc<AtomicBool>,
}

/// Gives turns to `count` runners, at most `jobs` at a time, until the judge decides.
/// `None` means that all have finished without a decision.
pub fn race<T: Send + 'static, J: Judge<T>>(
    budget: &Budget,
    (count, jobs): (usize, usize),
    run: impl Fn(usize, &Budget) -> Run<T> + Sync,
    judge: &mut J,
) -> Run<Option<J::Decision>> {
    if count == 1 {
        let turn = Turn { number: 0, runner: 0 };
        judge.begin(turn);
        let ending = Ending::Finished(run(0, budget));
        return Ok(judge.end(turn, budget.tally(), ending).break_value());
    }
    // A limit on steps holds for the sum, which is known only between turns.
    let jobs = if budget.steps_left().is_some() { 1 } else { jobs };
    let (sender, reports) = channel::<Report<T>>();
    thread::scope(|scope| {
        let mut lanes = Lanes::new(count);
        while let Some(due) = lanes.due() {
            if let Some((tally, ending)) = lanes.list[due.runner].endings.pop_front() {
                let is_paused = matches!(ending, Ending::Paused);
                if let ControlFlow::Break(decision) = judge.end(due, tally, ending) {
                    return Ok(Some(decision));
                }
                if is_paused {
                    budget.poll()?;
                }
                continue;
            }
            while let Some(turn) = lanes.next_to_begin(due, jobs) {
                let lane = &mut lanes.list[turn.runner];
                let ends = lane.begin(judge.begin(turn), budget.steps_left());
                if let Some(resume) = &lane.resume {
                    resume.send(ends).expect("a paused runner listens");
                    continue;
                }
                let (resume, baton) = baton(turn.runner, sender.clone(), &lanes.is_over);
                lane.resume = Some(resume);
                let (own, sender, run) = (budget.for_runner(baton, ends), sender.clone(), &run);
                let spawned = thread::Builder::new().spawn_scoped(scope, move || {
                    let ending = catch_unwind(AssertUnwindSafe(|| run(turn.runner, &own)));
                    drop(sender.send((turn.runner, own.tally(), ending.map(Ending::Finished))));
                });
                spawned.or(Err(Stop::Exhausted(Resource::Memory)))?;
            }
            let (runner, tally, ending) = reports.recv().expect("the race holds a sender");
            let ending = ending.unwrap_or_else(|panic| resume_unwind(panic));
            budget.charge_runner(tally.steps - lanes.list[runner].steps);
            lanes.list[runner].end(tally, ending);
        }
        Ok(None)
    })
}

fn baton<T: Send + 'static>(
    runner: usize,
    reports: Sender<Report<T>>,
    is_over: &Arc<AtomicBool>,
) -> (Sender<u64>, Baton) {
    let (resume, resumed) = channel();
    let pass = move |tally| {
        reports.send((runner, tally, Ok(Ending::Paused))).ok()?;
        resumed.recv().ok()
    };
    (resume, Baton { pass: Box::new(pass), is_over: Arc::clone(is_over) })
}

impl<T> Lane<T> {
    /// The step at which the turn ends.
    fn begin(&mut self, fuel: u64, steps_left: Option<u64>) -> u64 {
        self.allowance = self.allowance.saturating_add(fuel);
        self.turns_begun += 1;
        self.is_running = true;
        self.allowance.min(self.steps.saturating_add(steps_left.unwrap_or(u64::MAX)))
    }

    fn end(&mut self, tally: Tally, ending: Ending<T>) {
        (self.steps, self.is_running) = (tally.steps, false);
        self.has_finished = matches!(ending, Ending::Finished(_));
        self.endings.push_back((tally, ending));
    }
}

impl<T> Lanes<T> {
    fn new(count: usize) -> Self {
        let lane = |_| Lane {
            resume: None,
            turns_begun: 0,
            allowance: 0,
            steps: 0,
            is_running: false,
            has_finished: false,
            endings: VecDeque::new(),
        };
        Lanes { list: (0..count).map(lane).collect(), is_over: Arc::default() }
    }

    /// The turn to be judged next, unless every runner has been heard out.
    fn due(&self) -> Option<Turn> {
        let lanes = self.list.iter().enumerate();
        let turns = lanes.filter(|(_, lane)| !lane.has_finished || !lane.endings.is_empty());
        let turns = turns.map(|(runner, lane)| {
            let unjudged = lane.endings.len() as u32 + u32::from(lane.is_running);
            Turn { number: lane.turns_begun - unjudged, runner }
        });
        turns.min()
    }

    fn next_to_begin(&self, due: Turn, jobs: usize) -> Option<Turn> {
        // Most questions end in the very first turn, which so has the machine to itself.
        let jobs = if due == (Turn { number: 0, runner: 0 }) { 1 } else { jobs.max(1) };
        if self.list.iter().filter(|lane| lane.is_running).count() >= jobs {
            return None;
        }
        let lanes = self.list.iter().enumerate();
        let idle = lanes.filter(|(_, lane)| !lane.is_running && !lane.has_finished);
        let next = idle.map(|(runner, lane)| Turn { number: lane.turns_begun, runner }).min()?;
        (next.number <= due.number + MOST_TURNS_AHEAD).then_some(next)
    }
}

/// However the race ends, running threads see the flag, and paused ones lose their senders.
impl<T> Drop for Lanes<T> {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    struct FirstToFinish;

    impl Judge<()> for FirstToFinish {
        type Decision = (usize, u64);

        fn begin(&mut self, _: Turn) -> u64 {
            100
        }

        fn end(
            &mut self,
            turn: Turn,
            tally: Tally,
            ending: Ending<()>,
        ) -> ControlFlow<(usize, u64)> {
            match ending {
                Ending::Paused => ControlFlow::Continue(()),
                Ending::Finished(_) => ControlFlow::Break((turn.runner, tally.steps)),
            }
        }
    }

    #[test]
    fn the_fewest_steps_win_however_long_they_take() {
        let run = |runner: usize, budget: &Budget| {
            for _ in 0..[u64::MAX, 35, 45][runner] {
                thread::sleep(Duration::from_micros([0, 500, 0][runner]));
                budget.tick(10)?;
            }
            Ok(())
        };
        for jobs in 1..=3 {
            let budget = Budget::new(Default::default(), Default::default());
            assert_eq!(race(&budget, (3, jobs), run, &mut FirstToFinish), Ok(Some((1, 350))));
        }
    }
}
