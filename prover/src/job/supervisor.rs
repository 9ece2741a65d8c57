//! Runs work on its own thread, so that the limits and a cancellation hold whatever it does.

use crate::api::failure::Failure;
use crate::api::outcome::{Options, Unknown};
use crate::api::progress::{Progress, Status};
use crate::run::memory::Gauge;
use crate::run::{Budget, Resource};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// How long after the timeout a thread may still hand in its answer.
const GRACE: Duration = Duration::from_millis(400);
const TIME_BETWEEN_UPDATES: Duration = Duration::from_millis(200);

enum Message<T> {
    Found(T),
    Done(Result<(), Failure>),
}

/// What the work is given.
pub struct Worker<T> {
    pub options: Options,
    pub progress: Progress,
    pub budget: Budget,
    sender: Sender<Message<T>>,
}

impl<T> Worker<T> {
    /// Hands in a part of the result, which is kept even if the rest comes too late.
    pub fn hand_in(&self, part: T) {
        // Nobody listens once the timeout has passed.
        let _ = self.sender.send(Message::Found(part));
    }
}

/// How the work ended.
pub struct Supervised<T> {
    pub parts: Vec<T>,
    /// Why and where the work was abandoned, if it was.
    pub cut_short: Option<Unknown>,
    pub time: Duration,
}

/// Calls `watch` a few times a second while the work goes on.
pub fn supervise<T: Send + 'static>(
    options: Options,
    mut watch: impl FnMut(Duration, Status),
    work: impl FnOnce(&Worker<T>) -> Result<(), Failure> + Send + 'static,
) -> Result<Supervised<T>, Failure> {
    let (started, timeout) = (Instant::now(), options.timeout);
    let progress = Progress::of(&options);
    let (mut gauge, mut last_update) = (Gauge::new(options.memory), started);
    let (sender, receiver) = channel();
    let (budget, reported) = (progress.budget(&options), progress.clone());
    let worker = Worker { options, progress: reported, budget, sender };
    let thread = std::thread::Builder::new().spawn(move || {
        let _ = worker.sender.send(Message::Done(work(&worker)));
    });
    thread.map_err(|cause| Failure::new(format!("cannot start a thread: {cause}")))?;
    let is_late = || timeout.is_some_and(|limit| started.elapsed() > limit.saturating_add(GRACE));
    let mut parts: Vec<T> = Vec::new();
    let shortage = loop {
        match receiver.recv_timeout(TIME_BETWEEN_UPDATES.min(gauge.patience())) {
            Ok(Message::Found(part)) => parts.push(part),
            Ok(Message::Done(result)) => break result.map(|()| None)?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::new("the prover crashed; please report this with the model"));
            }
            Err(_) if gauge.is_exhausted() => break Some(Resource::Memory),
            Err(_) if progress.is_cancelled() => break Some(Resource::Cancelled),
            Err(_) if is_late() => break Some(Resource::Time),
            Err(_) if last_update.elapsed() < TIME_BETWEEN_UPDATES => {}
            Err(_) => {
                last_update = Instant::now();
                watch(started.elapsed(), progress.snapshot());
            }
        }
    };
    let cut_short = shortage.map(|resource| progress.snapshot().unknown(resource));
    Ok(Supervised { parts, cut_short, time: started.elapsed() })
}
