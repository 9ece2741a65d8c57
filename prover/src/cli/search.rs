//! The window into the search for one question: `--jobs` and `-v`.

use super::terminal;
use crate::api::outcome::Options;
use log::{LevelFilter, Log, Metadata, Record};
use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::time::Instant;

#[derive(clap::Args)]
pub struct SearchFlags {
    /// Run this many engines at once; the certificate is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Show each turn and tactic of the search on standard error
    #[arg(short, long)]
    verbose: bool,
}

impl SearchFlags {
    /// Starts the log if it is wanted, and completes the options.
    pub fn apply(&self, options: Options) -> Options {
        static LOG: LazyLock<TimedLog> = LazyLock::new(|| TimedLog(Instant::now()));
        if self.verbose && log::set_logger(&*LOG).is_ok() {
            log::set_max_level(LevelFilter::Debug);
        }
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        Options { jobs: jobs.map_or(1, NonZeroUsize::get), ..options }
    }
}

struct TimedLog(Instant);

impl Log for TimedLog {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("twinstack")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            terminal::err(&format!("{:8.3} s  {}", self.0.elapsed().as_secs_f64(), record.args()));
        }
    }

    fn flush(&self) {}
}
