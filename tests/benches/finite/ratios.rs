//! `minimise` against Storm on doubles, against an earlier Twinstack, and against itself on a
//! tenth of the states.

use super::{Cost, STORM_PROBE, measure, median, peer, show};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use twinstack_certs::Source;
use twinstack_tests::binaries::{Desk, Ran, binary};

const STORM_SCRIPT: &str = "\
import sys, stormpy
model = stormpy.build_model_from_umb(sys.argv[1])
print(stormpy.transformations.perform_bisimulation(model, []).nr_states)";

const TEXTS: [&str; 2] = ["drn", "aut"];

/// The commands of a row take turns, so that a slow spell of the machine hits them all.
const TURNS: usize = 7;

struct Job<'a> {
    program: &'a Path,
    arguments: Vec<String>,
}

impl Job<'_> {
    /// The whole process, with a quotient in the model's format and the certificate written.
    fn minimise<'a>(program: &'a Path, model: &Path) -> Job<'a> {
        let format = model.extension().unwrap().to_str().unwrap();
        let (model, quotient) = (model.to_str().unwrap(), format!("quotient.{format}"));
        let arguments = ["minimise", "--json", model, "-o", &quotient, "--certificate", "proof"];
        let arguments = arguments.into_iter().chain((format == "umb").then_some("--rationalise"));
        Job { program, arguments: arguments.map(String::from).collect() }
    }

    fn run(&self, desk: &Desk) -> (Cost, Ran) {
        let arguments: Vec<&str> = self.arguments.iter().map(String::as_str).collect();
        let (cost, mut printed) = measure(desk, self.program, &arguments, 1);
        (cost, printed.pop().unwrap())
    }
}

/// The median cost of each job, and what it printed.
fn in_turns<const N: usize>(desk: &Desk, jobs: [&Job; N]) -> [(Cost, Ran); N] {
    let mut runs: [Vec<(Cost, Ran)>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..TURNS {
        for (job, runs) in jobs.iter().zip(&mut runs) {
            runs.push(job.run(desk));
        }
    }
    runs.map(|mut runs| {
        let seconds = median(runs.iter().map(|run| run.0.seconds).collect());
        let (cost, printed) = runs.pop().unwrap();
        (Cost { seconds, ..cost }, printed)
    })
}

fn count(ran: &Ran, key: &str) -> u64 {
    ran.expect(0, "classes").json()[key].as_u64().unwrap()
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
        let own = &Job::minimise(&twinstack, &umb);
        let classes = count(&own.run(desk).1, "classes");
        if let Some(program) = &python {
            let arguments = ["-c", STORM_SCRIPT, umb.to_str().unwrap()].map(String::from).into();
            let [(own, ran), (storm, printed)] = in_turns(desk, [own, &Job { program, arguments }]);
            let states = count(&ran, "states");
            printed.expect(0, &format!("{classes}\n"));
            let row = format!("{name} | {states} | {classes} | {}", against(own, storm));
            let heading =
                "model | states | classes | Twinstack, `.umb` | Storm, doubles | speed-up";
            tables.entry(heading).or_default().push(row);
        }
        for format in TEXTS {
            let model = plain(desk, folder, &format!("{name}.{format}"));
            let large = &Job::minimise(&twinstack, &model);
            assert_eq!(count(&large.run(desk).1, "classes"), classes, "{name}");
            if let Some(earlier) = &earlier {
                let [now, then] = in_turns(desk, [large, &Job::minimise(earlier, &model)]);
                assert_eq!(count(&now.1, "classes"), count(&then.1, "classes"), "{name}");
                let heading = "model | this Twinstack | the earlier one | speed-up";
                let row = format!("{name}.{format} | {}", against(now.0, then.0));
                tables.entry(heading).or_default().push(row);
            }
            let small =
                format!("{}_1e5.{format}", name.rsplit_once('_').map_or(name, |split| split.0));
            if names.iter().any(|name| name.starts_with(&small)) {
                let small = &Job::minimise(&twinstack, &plain(desk, folder, &small));
                let [large, small] = in_turns(desk, [large, small]);
                let states = count(&large.1, "states") as f64 / count(&small.1, "states") as f64;
                let time = large.0.seconds / small.0.seconds;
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
