//! Runs the commands of the manual's pages, of the README, and of `--help`.
#![cfg(unix)]

use std::process::Command;
use twinstack_tests::binaries::{Desk, Ran, binary, root};

fn shell(desk: &Desk, script: &str) -> Ran {
    let folder = binary("twinstack").parent().unwrap().display().to_string();
    let mut shell = Command::new("bash");
    shell.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
    shell.env("HOME", desk.path(""));
    Ran::of(shell.args(["-c", script]).current_dir(desk.path("")))
}

/// A scratch folder with a copy of `examples/`.
fn desk_with_examples() -> Desk {
    let desk = Desk::default();
    for entry in std::fs::read_dir(root().join("examples")).unwrap().map(Result::unwrap) {
        if let Ok(content) = std::fs::read(entry.path()) {
            desk.write(&format!("examples/{}", entry.file_name().display()), content);
        }
    }
    desk
}

/// A `console` block is run, and a block with a file name after its language is that file.
fn follow(page: &str) -> usize {
    let desk = desk_with_examples();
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
fn the_readme_works_as_written() {
    assert!(follow("README.md") >= 2);
}

#[test]
fn the_tutorial_works_as_written() {
    assert!(follow("docs/tutorial.md") >= 10);
}

#[test]
fn the_page_on_differences_works_as_written() {
    assert!(follow("docs/differences.md") >= 4);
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

#[test]
fn every_example_of_the_help_works_and_raises_no_doubt() {
    let help = Desk::default().twinstack(&["--help"]).out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|l| !l.is_empty());
    let commands = listed.filter_map(|line| line.split_whitespace().next());
    let helps = commands.filter(|&name| name != "help").map(|name| format!("twinstack {name}"));
    for command in helps.chain(["twinstack", "twinstack-check"].map(String::from)) {
        let desk = desk_with_examples();
        shell(
            &desk,
            "mkdir -p .zfunc .config/fish/completions .local/share/bash-completion/completions",
        );
        let help = shell(&desk, &format!("{command} --help")).out;
        for example in help.split("Examples:\n").nth(1).unwrap().lines().map(str::trim) {
            // A debug build may need more than an example's timeout, and a play needs a player.
            let ran = shell(&desk, &example.replace("--timeout 5", "--timeout 500"));
            let statuses: &[i32] = match example.split(' ').nth(1) {
                Some("prove") => &[0, 1],
                Some("play") => &[3],
                _ => &[0],
            };
            assert!(
                statuses.contains(&ran.status) && !ran.err.contains("warning"),
                "{example}: {ran:#?}"
            );
        }
    }
}
