//! Waits for work without holding the interpreter's lock, and stops waiting on Ctrl-C.

use crate::errors::{Error, exception};
use pyo3::prelude::*;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use twinstack::{Failure, Monitor};

const TIME_BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// As much as the main thread of the command line has.
const STACK_BYTES: usize = 8 << 20;

/// If a signal's handler raises an exception, the work is cancelled and left to end by itself.
pub fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Monitor) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (monitor, (sender, mut receiver)) = (Monitor::default(), channel());
    let handle = monitor.clone();
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(move || drop(sender.send(work(handle))))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(TIME_BETWEEN_SIGNAL_CHECKS)) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| monitor.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::new_err("twinstack crashed; please report this with the model"));
            }
        }
    }
}
