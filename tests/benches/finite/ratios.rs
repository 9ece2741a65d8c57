//! `minimise` against Storm on doubles, against an earlier Twinstack, and against itself on a
//! tenth of the states.

use super::{Cost, RUNS, STORM_PROBE, measure, peer, show};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use twinstack_certs::Source;
use twinstack_tests::binaries::{Desk, binary};

const STORM_SCRIPT: &str = "\
import sys, stormpy
model = stormpy.build_model_from_umb(sys.argv[1])
print(stormpy.transformations.perform_bisimulation(model, []).nr_states)";

const TEXTS: [&str; 2] = ["drn", "aut"];

struct Measured {
    cost: Cost,
    states: u64,
    classes: u64,
}

/// The whole process, with a quotient in the model's format and the certificate written.
fn minimise(desk: &Desk, program: &Path, model: &Path, flags: &[&str]) -> Measured {
    let quotient = format!("quotient.{}", model.extension().unwrap().display());
    let files = [model.to_str().unwrap(), "-o", &quotient, "--certificate", "proof"];
    let (cost, runs) =
        measure(desk, program, &[&["minimise", "--json"], &files[..], flags].concat(), RUNS);
    let count = |key| runs[0].expect(0, "classes").json()[key].as_u64().unwrap();
    Measured { cost, states: count("states"), classes: count("classes") }
}

/// A model as a plain file, which is made first if the folder has it under xz.
fn plain(desk: &Desk, folder: &Path, name: &str) -> PathBuf {
    let packed = folder.join(format!("{name}.xz"));
    if !packed.exists() {
        return folder.join(name);
    }
    desk.write(name, Source::read(&packed).unwrap().text()).path(name)
}

/// The large models are those with a `.umb`. `FAMILY_1e5` is the small one of a family.
pub fn print(desk: &Desk, folder: &Path) {
    let (twinstack, earlier) = (binary("twinstack"), peer("EARLIER", "twinstack", &["--version"]));
    let python = peer("STORM_PYTHON", "python3", &STORM_PROBE);
    let names =
        folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.collect();
    names.sort();
    let mut tables: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for name in names.iter().filter_map(|name| name.strip_suffix(".umb")) {
        let umb = folder.join(format!("{name}.umb"));
        let own = minimise(desk, &twinstack, &umb, &["--rationalise"]);
        if let Some(python) = &python {
            let (storm, runs) =
                measure(desk, python, &["-c", STORM_SCRIPT, umb.to_str().unwrap()], RUNS);
            runs[0].expect(0, &format!("{}\n", own.classes));
            let row =
                format!("{name} | {} | {} | {}", own.states, own.classes, against(own.cost, storm));
            let heading =
                "model | states | classes | Twinstack, `.umb` | Storm, doubles | speed-up";
            tables.entry(heading).or_default().push(row);
        }
        for format in TEXTS {
            let model = plain(desk, folder, &format!("{name}.{format}"));
            let large = minimise(desk, &twinstack, &model, &[]);
            assert_eq!(large.classes, own.classes, "{name}");
            if let Some(earlier) = &earlier {
                let row = against(large.cost, minimise(desk, earlier, &model, &[]).cost);
                let heading = "model | this Twinstack | the earlier one | speed-up";
                tables.entry(heading).or_default().push(format!("{name}.{format} | {row}"));
            }
            let small =
                format!("{}_1e5.{format}", name.rsplit_once('_').map_or(name, |split| split.0));
            if names.iter().any(|name| name.starts_with(&small)) {
                let small = minimise(desk, &twinstack, &plain(desk, folder, &small), &[]);
                let states = large.states as f64 / small.states as f64;
                let time = large.cost.seconds / small.cost.seconds;
                let row = format!(
                    "{name}.{format} | {states:.1} | {time:.1} | {:.1}",
                    10.0 * time / states
                );
                let heading =
                    "model | times the states | times the time | for ten times the states";
                tables.entry(heading).or_default().push(row);
            }
        }
    }
    for (heading, rows) in tables {
        println!("| {heading} |\n{}|", "| --- ".repeat(heading.split('|').count()));
        rows.iter().for_each(|row| println!("| {row} |"));
        println!();
    }
}

fn against(own: Cost, other: Cost) -> String {
    format!("{} | {} | {:.2}", show(Some(own)), show(Some(other)), other.seconds / own.seconds)
}
