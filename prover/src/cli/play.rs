//! `twinstack play`.

use super::evidence::EvidenceFlags;
use crate::api::failure::Failure;
use crate::explain::dialogue::{Console, Ending, Stopped, converse};
use crate::job::Examined;
use std::io::{BufRead, IsTerminal, Read, Write, stdin, stdout};
use std::process::ExitCode;
use twinstack_certs::printable;

const LONGEST_LINE: u64 = 1 << 20;

/// Defend the question at the terminal, against the Attacker of a certificate
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "twinstack play [OPTIONS] MODEL [OTHER] CERT")]
pub struct Arguments {
    #[command(flatten)]
    evidence: EvidenceFlags,
}

const AFTER_HELP: &str = "\
The certificate must prove not-bisimilar. At each prompt, type the numbers of your choice, Enter
for the suggestion in brackets, s to skip to where the difference arises, ? for help, or q to stop.

Exit status: 0 Attacker won, 1 the certificate is rejected, 2 an error, 3 you stopped first.

Examples:
  twinstack prove examples/recursion.ppda -o recursion.cert
  twinstack play examples/recursion.ppda recursion.cert
  yes '' | twinstack play examples/recursion.ppda recursion.cert";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let Some(Examined { problem, bytes, sources, .. }) = arguments.evidence.verified()? else {
        return Ok(ExitCode::FAILURE);
    };
    match converse(&problem, &bytes, &sources, &mut StandardStreams) {
        Ending::AttackerWon => Ok(ExitCode::SUCCESS),
        Ending::Stopped => Ok(ExitCode::from(3)),
        Ending::NoAttacker => {
            Err(Failure::new("the sides are bisimilar, so there is no Attacker to play"))
        }
    }
}

struct StandardStreams;

impl Console for StandardStreams {
    fn say(&mut self, text: &str) -> Result<(), Stopped> {
        writeln!(stdout(), "{text}").or(Err(Stopped))
    }

    fn ask(&mut self, prompt: &str) -> Result<String, Stopped> {
        write!(stdout(), "{prompt}").and_then(|()| stdout().flush()).or(Err(Stopped))?;
        let mut line = Vec::new();
        stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line).or(Err(Stopped))?;
        let text = String::from_utf8_lossy(&line).trim().to_owned();
        if !stdin().is_terminal() {
            // A terminal shows what is typed; a transcript should too.
            self.say(&printable(&text))?;
        }
        if line.is_empty() { Err(Stopped) } else { Ok(text) }
    }
}
