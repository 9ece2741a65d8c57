//! `twinstack batch --archive`, `twinstack-check --archive` and `twinstack reproduce`.
#![cfg(unix)]

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};
use twinstack_certs::Digest;
use twinstack_certs::evidence::{BlockId, Evidence};
use twinstack_tests::binaries::{Desk, Ran, binary};

const QUESTIONS: usize = 9;
/// Bisimilar, which the Attacker search alone never finds out.
const ENDLESS: &str = "kind bpa\nX -a-> X X\nY -a-> Y Y Y\ncheck X ~ Y";

/// Questions with both verdicts, under names that repeat or that `sha256sum` would escape.
fn suite() -> Desk {
    let desk = Desk::default();
    let names = ["a/m", "b/m", "b/M", "b_m", "back\\slash", "new\nline", "-ü ö"];
    for (number, name) in names.iter().enumerate() {
        let chance = ["1/2 t + 1/2 v", "1/3 t + 2/3 v"][number % 2];
        let text = format!("kind lts\ns -a-> 1/2 s + 1/2 u\nt -a-> {chance}\ncheck s ~ t");
        desk.write(&format!("suite/{name}.ppda"), text);
    }
    desk.write("suite/pairs/x.aut", "des (0,1,1)\r\n(0,\"a\",0)\r\n")
        .write("suite/pairs/y.aut", "des (0,2,2)\n(0,\"a\",1)\n(1,\"a\",0)")
        .write("suite/pairs/z.aut", "des (0,1,2)\n(0,\"a\",1)")
        .write("suite/pairs/expected.tsv", "x.aut y.aut\tbisimilar\nx.aut z.aut\tnot-bisimilar");
    desk
}

fn archive(desk: &Desk, folder: &str, more: &[&str]) -> Ran {
    desk.twinstack(&[&["batch", "suite", "--archive", folder], more].concat())
}

fn archived() -> Desk {
    let desk = suite();
    archive(&desk, "out", &[]).expect(0, &format!("{QUESTIONS} in the archive"));
    desk
}

fn contents(root: &Path) -> BTreeMap<String, Vec<u8>> {
    let (mut files, mut folders) = (BTreeMap::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|item| item.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else {
                let name = path.strip_prefix(root).unwrap().to_str().unwrap().to_owned();
                files.insert(name, fs::read(path).unwrap());
            }
        }
    }
    files
}

fn manifest(desk: &Desk) -> Value {
    serde_json::from_slice(&desk.read("out/manifest.json")).unwrap()
}

fn entry(desk: &Desk, position: usize, file: &str) -> String {
    format!("out/entries/{}/{file}", manifest(desk)[position]["name"].as_str().unwrap())
}

/// Writes `SHA256SUMS` afresh, so that only the deeper checks can object.
fn resum(desk: &Desk) {
    let files = contents(&desk.path("out")).into_iter().filter(|(name, _)| name != "SHA256SUMS");
    let lines = files.map(|(name, bytes)| format!("{}  {name}\n", Digest::of(&bytes)));
    desk.write("out/SHA256SUMS", lines.collect::<String>());
}

/// Changes the first record in the manifest and in its entry alike.
fn rewrite_record(desk: &Desk, change: impl FnOnce(&mut Value)) {
    let (mut manifest, copy) = (manifest(desk), entry(desk, 0, "entry.json"));
    change(&mut manifest[0]);
    desk.write(&copy, format!("{:#}\n", manifest[0]));
    desk.write("out/manifest.json", format!("{manifest:#}\n"));
    resum(desk);
}

fn replace_file(desk: &Desk, file: &str, bytes: &[u8]) {
    desk.write(&entry(desk, 0, file), bytes);
    rewrite_record(desk, |record| record["files"][file] = json!(Digest::of(bytes).to_string()));
}

#[track_caller]
fn assert_fails(reason: &str, damage: impl FnOnce(&Desk)) {
    let desk = archived();
    damage(&desk);
    desk.check(&["--archive", "out"]).expect(1, "rejected").expect(1, reason);
    assert_ne!(desk.twinstack(&["reproduce", "out"]).status, 0, "{reason}");
}

#[test]
fn a_moved_archive_verifies_and_reproduces_without_its_inputs() {
    let desk = archived();
    let (before, original) = (contents(&desk.path("out")), desk.read("suite/pairs/x.aut"));
    assert!(before.values().any(|bytes| *bytes == original));
    fs::remove_dir_all(desk.path("suite")).unwrap();
    fs::rename(desk.path("out"), desk.path("else where")).unwrap();
    desk.check(&["--archive", "else where"]).expect(0, &format!("entries: {QUESTIONS}"));
    let json = desk.check(&["--archive", "else where", "--json"]).json();
    assert_eq!(json["entries"].as_array().unwrap().len(), QUESTIONS);
    desk.twinstack(&["reproduce", "else where", "--jobs", "2"]).expect(0, "9 of 9 reproduced");
    let mut sha256sum = Command::new("sha256sum");
    sha256sum.args(["--strict", "-c", "SHA256SUMS"]).current_dir(desk.path("else where"));
    Ran::of(&mut sha256sum).expect(0, "manifest.json: OK");
    assert!(contents(&desk.path("else where")) == before);
}

#[test]
fn the_folder_depends_on_neither_jobs_nor_place_nor_shards() {
    let expected = contents(&archived().path("out"));
    let desk = suite();
    let absolute = desk.path("suite").display().to_string();
    desk.twinstack(&["batch", &absolute, "--archive", "jobs", "--jobs", "4", "--timeout", "99"]);
    let shards = ["3/4", "1/4", "4/4", "2/4"];
    for shard in shards {
        archive(&desk, "in-turn", &["--shard", shard]).expect(0, "in the archive");
    }
    let at_once = shards.map(|shard| {
        let arguments = ["batch", "suite", "--archive", "at-once", "--shard", shard, "--jobs", "2"];
        desk.command("twinstack", &arguments).stdout(Stdio::null()).spawn().unwrap()
    });
    assert!(at_once.map(|mut shard| shard.wait().unwrap().success()) == [true; 4]);
    for folder in ["jobs", "in-turn", "at-once"] {
        assert!(contents(&desk.path(folder)) == expected, "{folder}");
    }
}

#[test]
fn a_question_without_a_verdict_is_no_entry() {
    let desk = Desk::default();
    let limited = ["--engine", "search", "--timeout", "0.2"];
    desk.write("suite/endless.ppda", ENDLESS);
    archive(&desk, "out", &limited).expect(3, "left out of the archive, with no verdict: 1");
    desk.check(&["--archive", "out"]).expect(1, "no entry");
    desk.twinstack(&["reproduce", "out"]).expect(1, "no entry");
    desk.write("suite/broken.ppda", "p X").write("suite/fine.ppda", "p X -a-> p\ncheck p X ~ p");
    archive(&desk, "out", &limited).expect(2, "with no verdict: 2");
    desk.check(&["--archive", "out"]).expect(0, "entries: 1\nnot-bisimilar\tfine-");
    desk.twinstack(&["reproduce", "out"]).expect(0, "1 of 1");
}

#[test]
fn a_killed_run_keeps_its_entries_and_resumes() {
    let desk = Desk::default();
    desk.write("suite/a.ppda", "p X -a-> p\ncheck p X ~ p").write("suite/b.ppda", ENDLESS);
    let arguments = ["batch", "suite", "--archive", "out", "--engine", "search"];
    let mut run = desk.command("twinstack", &arguments).stdout(Stdio::piped()).spawn().unwrap();
    std::io::Read::read_exact(run.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    run.kill().unwrap();
    run.wait().unwrap();
    desk.check(&["--archive", "out"]).expect(1, "it is interrupted");
    desk.write("suite/b.ppda", "p X -b-> p\ncheck p X ~ p");
    desk.twinstack(&arguments).expect(0, "a.ppda\talready archived");
    desk.check(&["--archive", "out"]).expect(0, "entries: 2");
}

#[test]
fn a_full_disk_loses_no_finished_entry() {
    // The limit on file size kills the run, or with the signal ignored makes the write fail.
    for (trap, status) in [("", -1), ("trap '' XFSZ;", 2)] {
        let desk = suite();
        desk.write("suite/c.ppda", format!("#{}\np X -a-> p\ncheck p X ~ p", "x".repeat(99_999)));
        let script = format!("{trap} ulimit -f 64; exec \"$0\" batch suite --archive out");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).arg(binary("twinstack")).current_dir(desk.path(""));
        Ran::of(&mut shell).expect(status, if status == 2 { "same command resumes" } else { "" });
        let resumed = archive(&desk, "out", &[]);
        assert_eq!(resumed.expect(0, "10 in the").out.matches("already archived").count(), 6);
        archive(&desk, "fresh", &[]);
        assert!(contents(&desk.path("out")) == contents(&desk.path("fresh")));
    }
}

#[test]
fn a_rerun_mends_its_own_entries_and_hides_no_other_damage() {
    let desk = archived();
    let expected = contents(&desk.path("out"));
    desk.write(&entry(&desk, 0, "model.ppda"), "damaged");
    desk.twinstack(&["batch", "suite/b_m.ppda", "--archive", "out"]).expect(0, "already archived");
    desk.check(&["--archive", "out"]).expect(1, "altered");
    archive(&desk, "out", &[]).expect(0, "9 in the archive");
    assert!(contents(&desk.path("out")) == expected);
}

#[test]
fn only_an_archive_or_an_empty_folder_is_written_to() {
    let desk = archived();
    let (inputs, entries) = (contents(&desk.path("suite")), contents(&desk.path("out")));
    archive(&desk, "suite", &[]).expect(2, "not an archive");
    archive(&desk, "suite/b_m.ppda", &[]).expect(2, "cannot write");
    let inside = entry(&desk, 0, "model.ppda");
    desk.twinstack(&["batch", &inside, "--archive", "out"]).expect(2, "an input lies in");
    assert!(contents(&desk.path("suite")) == inputs && contents(&desk.path("out")) == entries);
    for _ in 0..2 {
        archive(&desk, "suite/kept", &[]).expect(0, "9 questions");
    }
    desk.write("out/TWINSTACK-ARCHIVE", "twinstack archive 2\n");
    archive(&desk, "out", &[]).expect(2, "unknown to this version");
}

#[test]
fn missing_altered_and_unlisted_files_fail() {
    let remove = |desk: &Desk, path: &str| fs::remove_file(desk.path(path)).unwrap();
    for file in ["out/SHA256SUMS", "out/manifest.json", "out/TWINSTACK-ARCHIVE"] {
        assert_fails("missing", |desk| remove(desk, file));
    }
    assert_fails("missing", |desk| remove(desk, &entry(desk, 2, "proof.cert")));
    assert_fails("altered", |desk| {
        let model = entry(desk, 2, "model.ppda");
        desk.write(&model, [desk.read(&model), b"\n# a comment".to_vec()].concat());
    });
    assert_fails("unlisted", |desk| _ = desk.write("out/.hidden", ""));
    assert_fails("unlisted", |desk| _ = desk.write(&entry(desk, 0, "note"), ""));
    assert_fails("not one an archive uses", |desk| _ = desk.write("out/a b", ""));
    assert_fails("belongs to no entry", |desk| resum(desk.write("out/note", "")));
    assert_fails("folder is empty", |desk| fs::create_dir(desk.path("out/more")).unwrap());
    assert_fails("malformed", |desk| _ = desk.write("out/SHA256SUMS", "nonsense\n"));
    assert_fails("twice", |desk| {
        desk.write("out/SHA256SUMS", desk.read("out/SHA256SUMS").repeat(2));
    });
    assert_fails("format is unknown", |desk| resum(desk.write("out/TWINSTACK-ARCHIVE", "2")));
    assert_fails("no entry", |desk| resum(desk.write("out/manifest.json", "[]\n")));
}

#[test]
fn no_path_leaves_the_folder() {
    for linked in ["proof.cert", "entry.json", ""] {
        assert_fails("a link", |desk| {
            let path = desk.path(entry(desk, 0, linked).trim_end_matches('/'));
            fs::rename(&path, desk.path("outside")).unwrap();
            symlink(desk.path("outside"), path).unwrap();
        });
    }
    assert_fails("missing", |desk| {
        let line = format!("{}  ../suite/b_m.ppda\n", Digest::of(&desk.read("suite/b_m.ppda")));
        desk.write("out/SHA256SUMS", [desk.read("out/SHA256SUMS"), line.into()].concat());
    });
    let outside = "../../../suite/b_m.ppda";
    assert_fails("not among its files", |desk| {
        rewrite_record(desk, |record| record["models"] = json!([outside]));
    });
    assert_fails("missing", |desk| {
        let digest = Digest::of(&desk.read("suite/b_m.ppda")).to_string();
        rewrite_record(desk, |record| record["files"][outside] = json!(digest));
    });
    assert_fails("missing", |desk| rewrite_record(desk, |record| record["name"] = json!("..")));
}

#[test]
fn fresh_checksums_do_not_make_a_false_record_true() {
    for (key, value) in [
        ("verdict", json!("unknown")),
        ("verdict", json!("not-bisimilar")),
        ("question", json!({"left": "s", "right": "u"})),
        ("model_sha256", json!("00")),
        ("options", json!({"actions": false, "rationalise": false, "weak": true})),
        ("files", json!([])),
    ] {
        assert_fails(key, |desk| rewrite_record(desk, |record| record[key] = value));
    }
    assert_fails("another model", |desk| replace_file(desk, "model.ppda", ENDLESS.as_bytes()));
    assert_fails("not a Twinstack certificate", |desk| replace_file(desk, "proof.cert", b""));
    assert_fails("differs from the manifest", |desk| {
        resum(desk.write(&entry(desk, 0, "entry.json"), "{}\n"));
    });
    assert_fails("layout", |desk| {
        let text = String::from_utf8(desk.read("out/manifest.json")).unwrap();
        let twice = text.replace("\"verdict\":", "\"verdict\": \"unknown\",\n    \"verdict\":");
        resum(desk.write("out/manifest.json", twice));
    });
}

#[test]
fn another_certificate_reproduces_only_if_the_search_was_revised() {
    let desk = Desk::default();
    desk.write("suite/m.ppda", "kind lts\ns -a-> s\nt -a-> t\nu -a-> u\ncheck s ~ t");
    archive(&desk, "out", &[]).expect(0, "1 in the archive");
    let bytes = desk.read(&entry(&desk, 0, "proof.cert"));
    let mut certificate = twinstack_certs::Certificate::from_bytes(&bytes).unwrap();
    let mut store = |blocks: [u32; 3]| {
        certificate.evidence = Evidence::Partition(blocks.map(BlockId).into());
        replace_file(&desk, "proof.cert", &certificate.to_bytes().unwrap());
    };
    store([2, 2, 1]);
    desk.check(&["--archive", "out"]).expect(0, "verified");
    desk.twinstack(&["reproduce", "out"]).expect(1, "the same verdict by another certificate");

    rewrite_record(&desk, |record| _ = record.as_object_mut().unwrap().remove("search_revision"));
    desk.twinstack(&["reproduce", "out"])
        .expect(0, "bisimilar, by another certificate (then twinstack")
        .expect(0, "1 of 1 reproduced");
    desk.twinstack(&["reproduce", "out", "--exact"]).expect(1, "by another certificate");
    store([0, 1, 2]);
    desk.twinstack(&["reproduce", "out"]).expect(1, "does not reach the question");
}

#[test]
fn a_key_of_a_later_version_is_kept() {
    let desk = archived();
    rewrite_record(&desk, |record| record["novelty"] = json!([1]));
    let before = contents(&desk.path("out"));
    archive(&desk, "out", &[]).expect(0, "9 in the archive");
    assert!(contents(&desk.path("out")) == before);
}

#[test]
fn a_rerun_deletes_no_file_and_forgets_no_entry_in_silence() {
    let desk = archived();
    let (note, model) = (entry(&desk, 0, "notes.txt"), entry(&desk, 0, "model.ppda"));
    desk.write(&note, "mine").write("out/entries/todo", "mine");
    archive(&desk, "out", &[]).expect(0, "notes.txt is unlisted").expect(0, "todo is unlisted");
    archive(&desk, "out", &["--strict"]).expect(2, "notes.txt is unlisted");
    desk.write(&model, "my edit");
    archive(&desk, "out", &[]).expect(0, "model.ppda is written anew; the old one is");
    assert!(desk.read(&note) == b"mine" && desk.read(&model) != b"my edit");
    assert!(contents(&desk.path("out.replaced")).into_values().eq([b"my edit"]));

    let name = manifest(&desk)[0]["name"].as_str().unwrap().to_owned();
    fs::remove_dir_all(desk.path(&entry(&desk, 0, ""))).unwrap();
    let other = ["batch", "suite/b_m.ppda", "--archive", "out"];
    desk.twinstack(&[&other[..], &["--strict"]].concat()).expect(2, &name);
    assert_eq!(manifest(&desk)[0]["name"], name);
    desk.twinstack(&other).expect(0, &format!("the entry {name} is missing"));
}

#[test]
fn a_signature_git_and_file_managers_do_no_harm() {
    let desk = suite();
    desk.write("out/.git/refs/a b", "");
    archive(&desk, "out", &[]).expect(0, "9 in the archive");
    for name in ["SHA256SUMS.asc", ".DS_Store", "entries/.DS_Store", "._manifest.json"] {
        desk.write(&format!("out/{name}"), "");
    }
    desk.write(&entry(&desk, 0, "Thumbs.db"), "");
    desk.check(&["--archive", "out"])
        .expect(0, "ignored: SHA256SUMS.asc")
        .expect(0, "ignored: .git");
    desk.twinstack(&["reproduce", "out"]).expect(0, "9 of 9");
    assert!(!archive(&desk, "out", &[]).expect(0, "9 in the archive").err.contains("out: "));
    archive(&desk, "out", &["--actions"]).expect(0, "SHA256SUMS.asc is out of date");
}

#[test]
fn the_checker_names_all_damage_and_tells_it_from_an_interruption() {
    let desk = archived();
    let index = ["out/manifest.json", "out/SHA256SUMS"].map(|name| (name, desk.read(name)));
    archive(&desk, "out", &["--actions"]).expect(0, "18 in the archive");
    index.iter().for_each(|(name, bytes)| _ = desk.write(name, bytes));
    desk.write("out/unfinished/model.ppda", "kind");
    let ran = desk.check(&["--archive", "out"]);
    assert_eq!(ran.expect(1, "it is interrupted").out.lines().count(), 1, "{ran:?}");

    let damaged = [entry(&desk, 0, "model.ppda"), entry(&desk, 1, "proof.cert")];
    desk.write(&damaged[0], "altered");
    fs::remove_file(desk.path(&damaged[1])).unwrap();
    let ran = desk.check(&["--archive", "out"]);
    ran.expect(1, &format!("{}: the file is altered", &damaged[0][4..]))
        .expect(1, &format!("{}: the file is missing", &damaged[1][4..]))
        .expect(1, "it is damaged");
    let faults = desk.check(&["--archive", "out", "--json"]).json()["faults"].clone();
    assert_eq!(faults.as_array().unwrap().len(), 4, "{faults}");
}

#[test]
fn a_doubt_travels_into_the_archive() {
    let desk = Desk::default();
    let text = "kind lts\ns -a-> retyr\nretry -a-> s\nt -a-> retyr\n# \u{c}\ncheck s ~ t";
    desk.write("suite/m.ppda", text);
    archive(&desk, "out", &["--strict"]).expect(2, "0 in the archive");
    archive(&desk, "out", &[]).expect(0, "warning: suite/m.ppda:2:");
    assert!(!String::from_utf8(desk.read("out/manifest.json")).unwrap().contains("suite"));
    archive(&desk, "out", &[]).expect(0, "already archived").expect(0, "retyr");
    archive(&desk, "out", &["--strict"]).expect(2, "retyr");
    desk.twinstack(&["reproduce", "out"]).expect(0, "retyr");
    let checked = desk.check(&["--archive", "out"]);
    checked.expect(0, "recorded: model.ppda:2:");
    assert_eq!(checked.err.matches("model.ppda:5: the character").count(), 1, "{checked:?}");
    desk.check(&["--archive", "out", "--strict"]).expect(2, "retyr");
}

#[test]
fn one_proof_is_added_with_its_own_question_and_its_doubts() {
    let desk = archived();
    desk.write("m.ppda", "idle Main -a-> idle Main\ncheck idle Main ~ idle");
    let call = ["prove", "m.ppda", "--left", "idel Main", "--right", "idle", "--archive", "out"];
    for _ in 0..2 {
        desk.twinstack(&call).expect(0, "archived: out/entries/m-");
    }
    desk.check(&["--archive", "out"])
        .expect(0, "entries: 10")
        .expect(0, "idel Main ~ idle")
        .expect(0, ": --left and --right")
        .expect(0, "no rule mentions the state idel");
    desk.twinstack(&["reproduce", "out"]).expect(0, "10 of 10").expect(0, "state idel");
}

#[test]
fn rewards_travel_with_their_model() {
    let desk = Desk::default();
    for (stem, reward) in [("cheap", 1), ("dear.v2", 500)] {
        desk.write(&format!("suite/{stem}.tra"), "1 1\n0 0 1\n")
            .write(&format!("suite/{stem}.lab"), "0=\"init\"\n0: 0\n")
            .write(&format!("suite/{stem}1.srew"), "1 1\n0 7\n")
            .write(&format!("suite/{stem}2.srew"), format!("1 1\n0 {reward}\n"))
            .write(&format!("suite/{stem}.time.state.rew"), "0 3\n");
    }
    desk.write("suite/expected.tsv", "cheap.tra dear.v2.tra\tnot-bisimilar");
    archive(&desk, "out", &["--normalise"]).expect(0, "1 in the archive");
    fs::remove_dir_all(desk.path("suite")).unwrap();
    assert_eq!(desk.read(&entry(&desk, 0, "other2.srew")), b"1 1\n0 500\n");
    assert_eq!(desk.read(&entry(&desk, 0, "model.time.state.rew")), b"0 3\n");
    assert_eq!(manifest(&desk)[0]["certificate_format"], 2);
    desk.check(&["--archive", "out"]).expect(0, "not-bisimilar").expect(0, "\t--normalise");
    desk.twinstack(&["reproduce", "out"]).expect(0, "1 of 1");
}

#[test]
fn labels_and_flags_travel_with_their_model() {
    let desk = Desk::default();
    let labels = "0=\"init\" 1=\"done\"\n0: 0\n1: 1\n";
    desk.write("suite/a.tra", "2 2\n0 1 1 go\n1 1 1 go\n").write("suite/a.lab", labels);
    desk.write("suite/b.tra", "2 2\n0 1 1 run\n1 1 1 run\n").write("suite/b.lab", labels);
    desk.write("suite/expected.tsv", "a.tra b.tra\topen");
    desk.twinstack(&["prove", "suite/a.tra", "suite/b.tra", "-o", "suite/b.lab"])
        .expect(2, "this is an input");
    archive(&desk, "out", &[]).expect(0, "1 bisimilar");
    archive(&desk, "out", &["--actions"]).expect(0, "1 not bisimilar");
    desk.write("suite/b.lab", "0=\"init\"\n0: 0\n");
    archive(&desk, "out", &[]).expect(0, "1 not bisimilar").expect(0, "3 in the archive");
    fs::remove_dir_all(desk.path("suite")).unwrap();
    desk.check(&["--archive", "out"]).expect(0, "entries: 3").expect(0, "\t--actions");
    desk.twinstack(&["reproduce", "out"]).expect(0, "3 of 3");
    fs::remove_file(desk.path(&entry(&desk, 0, "other.lab"))).unwrap();
    resum(&desk);
    desk.check(&["--archive", "out"]).expect(1, "other.lab: the file is missing");
}
