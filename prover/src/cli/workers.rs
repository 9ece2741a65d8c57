//! Does the tasks of a command in child processes, so that one question cannot take down the rest.
//!
//! A child is this program with the same arguments, and [`ROLE`] in its environment. It reads one
//! line of JSON for each task, and answers with one line followed by the bytes of some files. Its
//! memory is its own, and threads that a limit left behind end with it.

use crate::api::failure::Failure;
use crate::run::memory;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, ExitCode, Stdio};
use std::sync::Mutex;

const ROLE: &str = "TWINSTACK_WORKER";
/// A child that keeps more memory than this after a task is replaced, as the limit is on growth.
const MOST_RESIDENT: u64 = 32 << 20;

pub struct Reply<R> {
    pub value: R,
    pub files: BTreeMap<String, Vec<u8>>,
    /// The task was given up, and may still be running: the child must take no other.
    pub is_last: bool,
}

/// The value, the length of each file, and whether the child is done for.
type Header<R> = (R, BTreeMap<String, u64>, bool);

/// Why a task has no reply.
pub enum Loss {
    OutOfMemory,
    Crash(Failure),
}

pub fn is_child() -> bool {
    std::env::var_os(ROLE).is_some()
}

/// The life of a child.
pub fn serve<T: DeserializeOwned + Send + 'static, R: Serialize>(
    work: impl Fn(T) -> Reply<R>,
) -> Result<ExitCode, Failure> {
    let (sender, tasks) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let lines = io::stdin().lines().map_while(Result::ok);
        lines
            .map_while(|line| serde_json::from_str(&line).ok())
            .try_for_each(|task| sender.send(task))
            .ok();
        // The parent is gone, perhaps killed, and no task should outlive it.
        std::process::exit(0)
    });
    for task in tasks {
        let Reply { value, files, is_last } = work(task);
        let lengths = files.iter().map(|(name, bytes)| (name.clone(), bytes.len() as u64));
        let is_last = is_last || memory::resident() > MOST_RESIDENT;
        let header: Header<R> = (value, lengths.collect(), is_last);
        let line = serde_json::to_string(&header).map_err(Failure::new)? + "\n";
        let mut parts = [line.as_bytes()].into_iter().chain(files.values().map(Vec::as_slice));
        parts.try_for_each(crate::api::files::write_stdout)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The children that wait for a task.
#[derive(Default)]
pub struct Workers(Mutex<Vec<Worker>>);

struct Worker {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Workers {
    pub fn run<R: DeserializeOwned>(&self, task: &impl Serialize) -> Result<Reply<R>, Loss> {
        let idle = || self.0.lock().expect("the list is only pushed and popped");
        let waiting = idle().pop();
        let started = waiting.map_or_else(Worker::start, Ok);
        let mut worker =
            started.map_err(|cause| crash(format!("cannot start a process: {cause}")))?;
        let reply = worker.ask(task).map_err(|_| worker.cause_of_death())?;
        if !reply.is_last {
            idle().push(worker);
        }
        Ok(reply)
    }
}

impl Worker {
    fn start() -> io::Result<Worker> {
        // On Linux this link leads to the running program even after an upgrade has replaced it.
        let program = Some(std::env::current_exe()?).filter(|path| path.exists());
        let mut command = Command::new(program.unwrap_or("/proc/self/exe".into()));
        #[cfg(unix)]
        std::os::unix::process::CommandExt::arg0(
            &mut command,
            std::env::args_os().next().unwrap_or_default(),
        );
        command.args(std::env::args_os().skip(1)).env(ROLE, "1");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let replies = BufReader::new(child.stdout.take().expect("it is piped"));
        Ok(Worker { child, replies })
    }

    fn ask<R: DeserializeOwned>(&mut self, task: &impl Serialize) -> io::Result<Reply<R>> {
        let request = serde_json::to_string(task)? + "\n";
        self.child.stdin.as_mut().expect("it is piped").write_all(request.as_bytes())?;
        let mut line = String::new();
        self.replies.read_line(&mut line)?;
        let (value, lengths, is_last): Header<R> = serde_json::from_str(&line)?;
        let mut files = BTreeMap::new();
        for (name, length) in lengths {
            let mut bytes = vec![0; length as usize];
            self.replies.read_exact(&mut bytes)?;
            files.insert(name, bytes);
        }
        Ok(Reply { value, files, is_last })
    }

    fn cause_of_death(&mut self) -> Loss {
        let status = match self.child.wait() {
            Ok(status) => status,
            Err(cause) => return crash(cause.to_string()),
        };
        // The kernel kills for memory with SIGKILL, and `memory::refused` exits with 2.
        #[cfg(unix)]
        let was_killed = std::os::unix::process::ExitStatusExt::signal(&status) == Some(9);
        #[cfg(not(unix))]
        let was_killed = false;
        if was_killed || status.code() == Some(2) {
            return Loss::OutOfMemory;
        }
        crash(format!("the prover crashed ({status}); please report this with the model"))
    }
}

impl Drop for Worker {
    /// Waiting closes the child's input, at which it ends.
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}

fn crash(message: String) -> Loss {
    Loss::Crash(Failure::new(message))
}
