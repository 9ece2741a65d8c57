//! Runs the commands of the manual's pages on audits, archives and reductions, and of `--help`.
#![cfg(unix)]

use std::process::Command;
use twinstack_tests::binaries::{Desk, Ran, binary, root};

fn shell(desk: &Desk, script: &str) -> Ran {
    let folder = binary("twinstack").parent().unwrap().display().to_string();
    let mut shell = Command::new("bash");
    shell.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
    Ran::of(shell.args(["-c", script]).current_dir(desk.path("")))
}

/// A `console` block is run, and a block with a file name after its language is that file.
fn follow(page: &str) -> usize {
    let desk = Desk::default();
    let example = "examples/two-machines.ppda";
    desk.write(example, std::fs::read(root().join(example)).unwrap());
    let text = std::fs::read_to_string(root().join(page)).unwrap();
    let mut commands = 0;
    for block in text.split("```").skip(1).step_by(2) {
        let (info, content) = block.split_once('\n').unwrap();
        if let Some((_, file)) = info.split_once(' ') {
            desk.write(file, content);
        } else if info == "console" {
            for exchange in format!("\n{content}").split("\n$ ").skip(1) {
                assert_exchange(&desk, exchange);
                commands += 1;
            }
        }
    }
    commands
}

/// The lines below the command appear in its output, in order; `...` stands for anything.
fn assert_exchange(desk: &Desk, exchange: &str) {
    let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
    let status = command.split_once("# exit ").map_or(0, |(_, status)| status.parse().unwrap());
    let ran = shell(desk, command);
    assert_eq!(ran.status, status, "{command}: {ran:#?}");
    let mut rest = &*ran.out;
    for piece in shown.lines().flat_map(|line| line.split("...")).map(str::trim) {
        let found = rest.split_once(piece);
        rest = found.unwrap_or_else(|| panic!("{command}: no {piece:?} in {ran:#?}")).1;
    }
}

#[test]
fn the_audit_works_as_written() {
    assert!(follow("docs/audit.md") >= 15);
}

#[test]
fn the_page_on_archives_works_as_written() {
    assert!(follow("docs/archives.md") >= 8);
}

#[test]
fn the_page_on_reductions_works_as_written() {
    assert!(follow("docs/reductions.md") >= 8);
}

#[test]
fn every_command_has_examples_and_completions() {
    let desk = Desk::default();
    let help = desk.twinstack(&["--help"]).expect(0, "Examples:").out.clone();
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|l| !l.is_empty());
    let commands = listed.filter_map(|line| line.split_whitespace().next());
    let commands: Vec<&str> = commands.filter(|&command| command != "help").collect();
    assert!(commands.len() >= 11, "{help}");
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = desk.twinstack(&["completions", shell]);
        commands.iter().for_each(|command| _ = script.expect(0, command));
    }
    for command in commands {
        let help = desk.twinstack(&[command, "--help"]);
        let examples = help.expect(0, "Examples:").out.split("Examples:").nth(1).unwrap();
        assert!(examples.contains(&format!("twinstack {command} ")), "{command}");
    }
    desk.check(&["--help"]).expect(2, "twinstack-check --archive verdicts");
    let complete = "source <(twinstack completions bash); COMP_WORDS=(twinstack batch --arc)
        COMP_CWORD=2; _twinstack twinstack --arc batch; echo \"${COMPREPLY[@]}\"";
    shell(&desk, complete).expect(0, "--archive");
}
