//! Outputs, a full disk and a lack of memory never cost a file or a batch.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::process::Command;
use twinstack_tests::binaries::{Desk, Ran, binary};

const MODEL: &str = "kind lts\ns -a-> s\nt -a-> t\ncheck s ~ t\n";

fn desk() -> Desk {
    let desk = Desk::default();
    desk.write("m.ppda", MODEL).write("m.aut", "des (0,2,2)\n(0,a,1)\n(1,a,0)\n");
    desk.twinstack(&["prove", "m.ppda", "-o", "c"]).expect(0, "bisimilar");
    desk
}

#[test]
fn a_certificate_or_a_page_never_replaces_a_model() {
    let desk = desk();
    for name in ["other.ppda", "other.AUT", "other.lab", "other.py", "expected.tsv"] {
        desk.write(name, "precious");
        let calls: [&[&str]; 3] = [
            &["prove", "m.ppda", "-o", name],
            &["report", "m.ppda", "c", "-o", name],
            &["minimise", "m.aut", "-o", "q.aut", "--certificate", name],
        ];
        for call in calls {
            desk.twinstack(call).expect(2, "will not be overwritten");
            assert_eq!(desk.read(name), b"precious");
        }
    }
    desk.write("older.cert", desk.read("c"));
    desk.twinstack(&["report", "m.ppda", "c", "-o", "older.cert"]).expect(2, "is a certificate");
    desk.twinstack(&["prove", "m.ppda", "-o", "older.cert"]).expect(0, "written to older.cert");
}

#[test]
fn a_dash_is_standard_output_which_then_holds_nothing_else() {
    let desk = desk();
    let proved = desk.command("twinstack", &["prove", "m.ppda", "-o", "-"]).output().unwrap();
    assert_eq!((proved.status.code(), proved.stdout), (Some(0), desk.read("c")));
    assert!(proved.stderr.starts_with(b"bisimilar\n"));
    let calls: [&[&str]; 3] = [
        &["report", "m.ppda", "c", "-o", "out.html"],
        &["generate", "afa", "--seed", "1", "-o", "out.ppda"],
        &["reduce", "m.ppda", "--to", "state", "-o", "out.ppda"],
    ];
    for call in calls {
        let (file, rest) = call.split_last().unwrap();
        desk.twinstack(call).expect(0, "");
        let piped = desk.twinstack(&[rest, &["-"]].concat());
        assert_eq!(piped.expect(0, "").out.as_bytes(), desk.read(file), "{call:?}");
    }
    assert!(!desk.path("-").exists());
}

#[test]
fn a_full_disk_is_an_error_on_standard_output_too() {
    let desk = desk();
    let calls: [(&str, &[&str]); 8] = [
        ("twinstack", &["prove", "m.ppda"]),
        ("twinstack", &["prove", "m.ppda", "--json"]),
        ("twinstack", &["prove", "m.ppda", "-o", "-"]),
        ("twinstack", &["prove", "m.ppda", "-o", "/dev/full"]),
        ("twinstack", &["batch", "m.ppda"]),
        ("twinstack", &["show", "m.ppda", "c"]),
        ("twinstack", &["minimise", "m.aut", "-o", "q.aut"]),
        ("twinstack-check", &["m.ppda", "c"]),
    ];
    for (name, arguments) in calls {
        let full = File::options().write(true).open("/dev/full").unwrap();
        Ran::of(desk.command(name, arguments).stdout(full)).expect(2, "No space left");
    }
}

#[test]
fn a_guess_at_the_checkers_name_gets_the_right_one() {
    desk()
        .twinstack(&["check", "m.ppda", "c", "--json"])
        .expect(2, "`twinstack-check m.ppda c --json`");
}

/// Bisimilar, so `--engine search` goes on until a limit stops it.
const ENDLESS: &str =
    "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/2 Y X + 1/2 eps\ncheck X X ~ Y X";
const APART: &str = "kind lts\ns -a-> s\ncheck s ~ t";

fn with_64_mib(desk: &Desk, arguments: &str) -> Ran {
    let script = format!("ulimit -v 65536; exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    Ran::of(shell.args(["-c", &script]).arg(binary("twinstack")).current_dir(desk.path("")))
}

#[test]
fn a_refusal_of_memory_is_unknown_and_the_batch_goes_on() {
    let desk = desk();
    desk.write("suite/a.ppda", APART).write("suite/b.ppda", ENDLESS).write("suite/c.ppda", APART);
    let ran = with_64_mib(&desk, "prove suite/b.ppda --engine search");
    assert!(ran.expect(3, "out of memory").out.starts_with("unknown\n"));
    with_64_mib(&desk, "batch suite --engine search --archive out")
        .expect(3, "out of memory")
        .expect(3, "2 not bisimilar, 1 unknown, 0 errors, 0 contradictions; 2 in the archive");
    with_64_mib(&desk, "prove m.ppda --jobs 4").expect(0, "bisimilar");
}

#[test]
fn the_limit_of_memory_holds_where_no_engine_looks() {
    let desk = Desk::default();
    let rules: String = (0..100_000).map(|number| format!("s{number} -a-> t{number}\n")).collect();
    desk.write("m.ppda", format!("kind lts\n{rules}check s0 ~ s1"));
    let ran = desk.twinstack(&["prove", "m.ppda", "--memory", "4", "--json"]);
    let json = ran.expect(3, "").json();
    assert!(json["limit"] == "memory" && json["question"].is_null(), "{json}");
}

#[test]
fn a_model_is_not_replaced_through_a_link_or_by_the_compiler() {
    let desk = desk();
    desk.write("other.ppda", MODEL).write("p.py", "# twinstack: 1 ~ 1\n");
    std::os::unix::fs::symlink("other.ppda", desk.path("link.cert")).unwrap();
    desk.twinstack(&["prove", "m.ppda", "-o", "link.cert"]).expect(2, "will not be overwritten");
    desk.twinstack(&["compile", "p.py", "-o", "other.ppda"]).expect(2, "would replace this");
    assert_eq!(desk.read("other.ppda"), MODEL.as_bytes());
    for _ in 0..2 {
        desk.twinstack(&["compile", "p.py", "-o", "p.ppda"]).expect(0, "written");
    }
}
