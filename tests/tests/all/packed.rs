//! Models in more than one text: UMB archives, compressed files, and the files beside a `.tra`.

use crate::storm_prism::{assert_refused, drn, equal, reading, refusal};
use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Write;
use twinstack::{Model, Source};
use twinstack_tests::binaries::Desk;
use twinstack_tests::property::for_seeds;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn integers(values: &[i64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

struct Umb {
    index: Value,
    arrays: BTreeMap<&'static str, Vec<u8>>,
}

impl Umb {
    /// State 0 goes to itself or to state 1, which is a goal and loops.
    fn chain() -> Umb {
        let index = json!({
            "format-version": 1,
            "transition-system": {
                "time": "discrete", "#players": 0, "#states": 2, "#choices": 2, "#branches": 3,
                "#choice-actions": 0, "#branch-actions": 0, "#observations": 0,
                "branch-probability-type": {"type": "double"},
            },
            "annotations": {"aps": {"g": {"alias": "goal"}}},
        });
        let arrays = [
            ("choice-to-branches", integers(&[0, 2, 3])),
            ("branch-to-target", integers(&[0, 1, 1])),
            ("branch-to-probability", doubles(&[0.1, 0.9, 1.0])),
            ("annotations/aps/g/states/values", integers(&[0b10])),
        ];
        Umb { index, arrays: arrays.into() }
    }

    fn set(mut self, key: &str, value: Value) -> Umb {
        self.index["transition-system"][key] = value;
        self
    }

    fn with(mut self, name: &'static str, bytes: Vec<u8>) -> Umb {
        self.arrays.insert(name, bytes);
        self
    }

    fn bytes(&self) -> Vec<u8> {
        let mut builder = tar::Builder::new(Vec::new());
        let arrays = self.arrays.iter().map(|(name, bytes)| (format!("{name}.bin"), bytes.clone()));
        for (name, bytes) in arrays.chain([("index.json".into(), self.index.to_string().into())]) {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            builder.append_data(&mut header, name, bytes.as_slice()).unwrap();
        }
        builder.into_inner().unwrap()
    }

    fn source(&self) -> Source {
        Source::from_bytes("m.umb".into(), self.bytes()).unwrap()
    }
}

fn chain(stay: &str, leave: &str) -> Source {
    drn(
        "DTMC",
        "",
        &format!("state 0; action 0; 0 : {stay}; 1 : {leave}; state 1 goal; action 0; 1 : 1"),
    )
}

#[test]
fn umb_holds_doubles_or_fractions_and_may_be_compressed() {
    assert!(equal(&Umb::chain().source(), &chain("1/10", "9/10"), ""));
    let packed = Source::from_bytes("m.umb".into(), gzip(Umb::chain().bytes())).unwrap();
    assert!(equal(&packed, &chain("1/10", "9/10"), ""));
    let noisy = Umb::chain().with("branch-to-probability", doubles(&[1.0 - 0.98, 0.98, 1.0]));
    assert!(refusal(&noisy.source(), "").message.contains("pass --rationalise"));
    assert!(equal(&noisy.source(), &chain("1/50", "49/50"), "--rationalise"));
    let wide = integers(&[1, 0, 3, 0, 4, 0, 6, 0, 1, 0, 1, 0]);
    let exact =
        Umb::chain().set("branch-probability-type", json!({"type": "rational", "size": 256}));
    assert!(equal(&exact.with("branch-to-probability", wide).source(), &chain("1/3", "2/3"), ""));
}

#[test]
fn umb_has_rewards_on_states_choices_and_branches_and_names_on_actions() {
    let mut umb = Umb::chain()
        .set("#branch-actions", json!(2))
        .with("actions/branches/values", vec![1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0])
        .with("actions/branches/string-mapping", integers(&[0, 0, 2]))
        .with("actions/branches/strings", b"go".into())
        .with("state-is-initial", integers(&[0b11]))
        .with("annotations/rewards/r/states/values", integers(&[-1, 2, 0, 1]))
        .with("annotations/rewards/r/choices/values", integers(&[1, 1, 0, 1]))
        .with("annotations/rewards/r/branches/values", integers(&[20, 1, 0, 1, 0, 1]));
    let entities = ["states", "choices", "branches"];
    umb.index["annotations"]["rewards"]["r"] =
        json!({"applies-to": entities, "type": {"type": "rational"}});
    let body =
        "state 0 [-1/2] init; action go [3]; 0 : 0.1; 1 : 0.9; state 1 init goal; action 0; 1 : 1";
    assert!(equal(&umb.source(), &drn("DTMC", "r", body), "--actions"));
    assert!(!equal(&umb.source(), &drn("DTMC", "r", &body.replace("go ", "run ")), "--actions"));
}

#[test]
fn the_rates_of_a_umb_ctmc_are_recovered_from_its_doubles() {
    let rates = [1.0 / 31_536_000.0, 1.0 / 86_413.0];
    let exit = rates[0] + rates[1];
    let umb = Umb::chain()
        .set("time", json!("stochastic"))
        .set("exit-rate-type", json!({"type": "double"}))
        .with("state-to-exit-rate", doubles(&[exit, 2.0]))
        .with("branch-to-probability", doubles(&[rates[0] / exit, rates[1] / exit, 1.0]));
    let body = format!(
        "state 0 !{exit}; action 0; 0 : 1/31536000; 1 : 1/86413; state 1 !2 goal; action 0; 1 : 2"
    );
    assert!(equal(&umb.source(), &drn("CTMC", "", &body), "--rationalise"));
}

#[test]
fn faulty_umb_files_and_other_types_are_refused_with_their_cause() {
    let with = |name, bytes| Umb::chain().with(name, bytes);
    let set = |key, value| Umb::chain().set(key, value);
    for (umb, cause) in [
        (with("choice-to-branches", integers(&[0, 4, 3])), "`choice-to-branches.bin`"),
        (with("choice-to-branches", integers(&[0, 2, 2])), "`choice-to-branches.bin`"),
        (with("branch-to-target", integers(&[0, 1])), "`branch-to-target.bin`"),
        (with("branch-to-target", integers(&[0, 1 << 32, 1])), "out of range"),
        (with("branch-to-probability", doubles(&[-0.1, 1.1, 1.0])), "negative"),
        (with("branch-to-probability", doubles(&[f64::NAN, 1.0, 1.0])), "not a number"),
        (set("#states", json!(4_000_000_000u32)), "limit passed"),
        (set("#observations", json!(2)), "partially observable"),
        (set("#players", json!(2)), "2 players"),
        (set("time", json!("stochastic")), "values of the type"),
        (set("branch-probability-type", json!({"type": "double-interval"})), "interval model"),
    ] {
        assert_refused(&umb.source(), cause);
    }
    let cut = Umb::chain().bytes()[..1540].to_vec();
    assert_refused(&Source::from_bytes("m.umb".into(), cut).unwrap(), "no UMB archive");
}

#[test]
fn a_damaged_umb_file_is_read_or_refused_but_never_panics() {
    for_seeds(500, |seed| {
        let (dice, mut umb) = (&mut seed.dice(), Umb::chain());
        let bytes = umb.arrays.values_mut().nth(dice.below(4)).unwrap();
        let at = dice.below(bytes.len());
        bytes[at] = *dice.pick(&[0, 1, 2, 0x7f, 0xff]);
        let key = *dice.pick(&["#states", "#choices", "#branches", "#choice-actions", "unused"]);
        let umb = umb.set(key, json!(dice.below(5)));
        if let Err(error) = Model::read_as(&umb.source(), &reading("--rationalise --normalise")) {
            assert!(error.file == "m.umb" && !error.message.is_empty());
        }
    });
}

#[test]
fn a_small_file_that_unpacks_to_a_huge_one_is_refused() {
    let error = Source::from_bytes("m.umb".into(), xz(ZEROS).repeat(500)).unwrap_err();
    assert!(error.message.starts_with("limit passed: the file unpacks"), "{error}");
}

/// What `xz` makes of a small model, and of a mebibyte of zeros.
const MODEL: &str = "\
    fd377a585a000004e6d6b446020021010c0000008f98419c0100266b696e64206c74730a73202d612d3e20730a74\
    202d612d3e20740a636865636b2073207e20740a00004a3b81e2f57dc0e500013f277c2a52dd1fb6f37d01000000\
    0004595a";
const ZEROS: &str = "\
    fd377a585a000004e6d6b446020021010c0000008f98419cefffff00d95d00006ffdffffa3b7ff473e4815723961\
    51b89228e6a38607f9eee41e82d32fc53a3c014bb17ec98a8a4d2fa30dd97fa6e38c231153e05918c5758ae277f8\
    b6947f0c6ac0de744964e2e95c53b204d8f7440cab5f0d6d46e9e5c37688b79657acb64de1691d6ffb4b88106c42\
    cb883f5c008fd04eaf262894711f3d8f24e1709ea7235fec28cb85d195988a7e2a91f22775f719c006984d98fdd8\
    afd5900fc42553f8f591363105a5b0ee6fc1704d470cd19111aaad601dbaceb127185c5986e9665258bee976ac59\
    e4e55b0508f9c7daadfcfb522af7e495250000000000c2f6ba3ea2706b600001f5018080400079977f47b1c467fb\
    020000000004595a";

fn xz(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

#[test]
fn both_binaries_read_compressed_models() {
    let desk = Desk::default();
    desk.write("m.ppda.xz", xz(MODEL)).write("m.aut.gz", gzip("des (0,1,1)\n(0,a,0)\n"));
    for models in [&["m.ppda.xz"][..], &["m.aut.gz", "m.aut.gz"]] {
        desk.twinstack(&[&["prove", "-o", "c"], models].concat()).expect(0, "bisimilar");
        desk.check(&[models, &["c"]].concat()).expect(0, "verified bisimilar");
        assert_eq!(twinstack_certs::format_of(&desk.read("c")), Ok(2));
    }
    desk.write("m.ppda.xz", &xz(MODEL)[..60]);
    desk.twinstack(&["prove", "m.ppda.xz"]).expect(2, "compressed file is damaged");
}

#[test]
fn the_files_beside_a_tra_are_found_by_its_name() {
    let desk = Desk::default();
    let own = [
        "m.tra.gz",
        "m.lab.gz",
        "m.srew",
        "m1.srew",
        "m1.trew",
        "m.state.rew",
        "m.flips.trans.rew",
    ];
    let foreign = ["m2.tra", "m2.srew", "m3.srew", "m.b.tra", "m.b.state.rew", "mm.rew", "m.sta"];
    own.iter().chain(&foreign).for_each(|name| _ = desk.write(name, ""));
    assert_eq!(Source::files(&desk.path("m.tra.gz")), own.map(|name| desk.path(name)));
}

#[test]
fn rewards_beside_a_tra_reach_the_verdict_and_the_archive() {
    let desk = Desk::default();
    for (stem, cost) in [("cases/cheap", 1), ("cases/dear", 500)] {
        desk.write(&format!("{stem}.tra.gz"), gzip("2 2\n0 1 1\n1 1 1\n"));
        desk.write(&format!("{stem}.lab"), "0=\"init\"\n0: 0\n");
        desk.write(&format!("{stem}1.srew"), format!("2 1\n0 {cost}\n"));
        desk.write(&format!("{stem}.time.state.rew"), "0 1\n");
    }
    desk.write("cases/expected.tsv", "cheap.tra.gz dear.tra.gz\tnot-bisimilar\n");
    desk.twinstack(&["batch", "cases", "--archive", "out"]).expect(0, "not-bisimilar");
    desk.check(&["--archive", "out"]).expect(0, "not-bisimilar");
}
