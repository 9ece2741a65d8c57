//! Silent steps, from the file to the checked verdict.

use std::fmt::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use twinstack::Verdict::{Bisimilar, NotBisimilar};
use twinstack::{Engine, Error, Options, Outcome, Verdict, prove};
use twinstack_tests::binaries::Desk;
use twinstack_tests::property::{Seed, for_seeds};
use twinstack_tests::random::{Family, Size, System};
use twinstack_tests::silent::{self, naive};
use twinstack_tests::{problem, problem_of, proof};

const DEPTH: usize = 4;

/// After a return, the caller decides in silence what to do next.
const CALLS: &str = "silent think unwind
    run F -think-> 1/4 run F + 1/4 call F + 1/4 back F + 1/4 thrown F
    call F -call-> run F F\nback F -return-> run\nrun Z -idle-> run F Z
    thrown F -unwind-> thrown\nthrown Z -caught-> run F Z
    go G -think-> 1/3 enter G + 1/3 leave G + 1/3 fail G
    enter G -call-> go G G\nleave G -return-> go\ngo Y -idle-> go G Y\nfail G -caught-> go G Y
    check run F Z ~ go G Y";

/// `None` if the model is refused, or the steps run out.
fn verdict(text: &str) -> Option<Verdict> {
    let mut options = Options::default();
    (options.timeout, options.steps) = (None, Some(2_000_000));
    match prove(&problem(text), &options) {
        Ok(Outcome::Proved(proof)) => Some(proof.verdict()),
        Ok(Outcome::Unknown(_)) | Err(Error::Unsettled(_)) => None,
        Err(error) => panic!("{error}\n{text}"),
    }
}

#[test]
fn verdicts_agree_with_a_naive_settling() {
    static COMPARED: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];
    static DEEPER: AtomicUsize = AtomicUsize::new(0);
    for_seeds(600, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL);
        let size = Size::tiny(dice);
        let mut system = silent::silenced(&System::random(dice, family, size), dice);
        if !dice.one_in(3) {
            system = system.twin(dice);
        }
        if dice.one_in(2) {
            system = system.mutant(dice);
        }
        let text = silent::text(&system);
        let Some(verdict) = verdict(&text) else {
            return;
        };
        match (verdict, naive::agree(&problem(&text), DEPTH)) {
            (Bisimilar, Some(false)) => panic!("bisimilar, but the definition says not:\n{text}"),
            (NotBisimilar, Some(true)) => DEEPER.fetch_add(1, Ordering::Relaxed),
            (_, Some(agree)) => COMPARED[usize::from(agree)].fetch_add(1, Ordering::Relaxed),
            (_, None) => 0,
        };
    });
    let [apart, alike] = [0, 1].map(|side| COMPARED[side].load(Ordering::Relaxed));
    assert!(apart >= 50 && alike >= 150, "only {apart} and {alike} were compared");
    assert!(DEEPER.load(Ordering::Relaxed) * 10 < apart, "too many differences are unconfirmed");
}

fn random_system(seed: Seed, families: &[Family]) -> System {
    let dice = &mut seed.dice();
    let (family, size) = (*dice.pick(families), Size::tiny(dice));
    System::random(dice, family, size)
}

#[test]
fn draws_made_in_silent_loops_change_nothing() {
    for_seeds(100, |seed| {
        let system = random_system(seed, &Family::ALL);
        let text = silent::text(&silent::with_retries(&system, &mut seed.dice()));
        assert_eq!(proof(&text).verdict(), Bisimilar, "{text}");
    });
}

#[test]
fn frames_that_pop_silently_change_nothing() {
    for_seeds(100, |seed| {
        let system = random_system(seed, &Family::ALL[1..]);
        let dice = &mut seed.dice();
        let recoded = silent::with_spent_frames(&system, dice);
        assert_eq!(proof(&silent::text(&recoded)).verdict(), Bisimilar);
        let changed = silent::text(&recoded.mutant(dice));
        if naive::agree(&problem(&changed), DEPTH) == Some(false) {
            assert_eq!(proof(&changed).verdict(), NotBisimilar, "{changed}");
        }
    });
}

#[test]
fn draws_made_only_after_a_pop_change_nothing() {
    for_seeds(60, |seed| {
        let system = random_system(seed, &[Family::General, Family::Visibly]);
        let dice = &mut seed.dice();
        let recoded = silent::with_late_draws(&system);
        assert_eq!(proof(&silent::text(&recoded)).verdict(), Bisimilar);
        let changed = silent::text(&recoded.mutant(dice));
        if naive::agree(&problem(&changed), DEPTH) == Some(false) {
            assert_ne!(verdict(&changed), Some(Bisimilar), "{changed}");
        }
    });
}

#[test]
fn a_draw_may_follow_a_pop_and_be_followed_by_pops() {
    assert_eq!(proof(CALLS).verdict(), Bisimilar);
    let rarer = CALLS.replace("1/4 back F + 1/4 thrown F", "1/8 back F + 3/8 thrown F");
    assert_eq!(proof(&rarer).verdict(), NotBisimilar);
    let twice = "silent t\np A -a-> q\nq B -t-> 1/2 r + 1/2 x B\nr C -t-> 1/3 x C + 2/3 y C
        x B -x-> end\nx C -x-> end\ny C -y-> end\ns C -a-> 2/3 x C + 1/3 y C";
    assert_eq!(proof(&format!("{twice}\ncheck p A B C ~ s C")).verdict(), Bisimilar);
    assert_eq!(proof(&format!("{twice}\ncheck p A C ~ s C")).verdict(), NotBisimilar);
}

#[test]
fn a_folded_model_gets_the_engine_of_its_class() {
    let huge = format!("1{}", "0".repeat(30));
    let counter = |right: &str| {
        format!(
            "silent tau\np I -tau-> 1/3 p I + 1/3 up I + 1/3 down I\nup I -u-> p I I
             down I -d-> again\nagain I -tau-> again' I\nagain' I -w-> p I\nagain Z -z-> again Z
             q I -tau-> 1/2 a I + 1/2 b I\na I -u-> q I I\nb I -d-> c\nc I -w-> q I\nc Z -z-> c Z
             check p I^{huge} Z ~ q I^{right} Z"
        )
    };
    for (right, verdict) in [(huge.clone(), Bisimilar), (format!("{huge}1"), NotBisimilar)] {
        let proof = proof(&counter(&right));
        assert_eq!((proof.verdict(), proof.engine()), (verdict, Engine::Counter));
    }
    let grammar = proof(
        "kind bpa\nsilent tau\nS -tau-> 1/2 X + 1/2 X Nop\nNop -tau-> eps\nX -a-> 1/2 X Nop X + 1/2 eps
         Y -a-> 1/2 Y Y + 1/2 Nop\ncheck S X ~ Y Y",
    );
    assert_eq!((grammar.verdict(), grammar.engine()), (Bisimilar, Engine::Grammar));
    assert!(grammar.class().normed);
    let visibly = proof(
        "silent tau\np X -tau-> 1/2 in X + 1/2 out X\nin X -call-> p X Y\nout X -ret-> r\nr Y -ret-> r
         q X -tau-> 1/4 in' X + 1/4 out' X + 1/2 q X\nin' X -call-> q X W\nout' X -ret-> s
         s W -ret-> s\ncheck p X ~ q X",
    );
    assert_eq!((visibly.verdict(), visibly.class().visibly), (Bisimilar, true));
}

#[test]
fn nested_silent_calls_cost_their_depth_and_not_their_length() {
    let mut text =
        "silent tau\neven F0 -tau-> 1/2 even + 1/2 odd\nodd F0 -tau-> 1/2 even + 1/2 odd\n"
            .to_owned();
    for level in 1..=200 {
        for state in ["even", "odd"] {
            writeln!(text, "{state} F{level} -tau-> {state} F{0} F{0}", level - 1).unwrap();
        }
    }
    text += "even Z -even-> end\nodd Z -odd-> end\ncheck even F200 Z ~ odd F0 Z";
    let proof = proof(&text);
    assert_eq!(proof.verdict(), Bisimilar);
    assert!(proof.bytes().len() < 20_000);
}

#[test]
fn many_rules_into_one_silent_chain_share_its_hints() {
    let mut text =
        "kind lts\nsilent tau\ncheck v0 ~ w\nw -a-> w\nw -b-> done\ns2000 -tau-> done\n".to_owned();
    for link in 0..2000 {
        let next = (link + 1) % 2000;
        writeln!(text, "v{link} -a-> v{next}\nv{link} -b-> s{link}\ns{link} -tau-> s{}", link + 1)
            .unwrap();
    }
    let proof = proof(&text);
    assert_eq!(proof.verdict(), Bisimilar);
    assert!(proof.bytes().len() < 100_000, "{} bytes", proof.bytes().len());
}

#[test]
fn a_question_may_pop_silently_through_a_long_stack() {
    let rules = "silent tau\nthrown F -tau-> thrown\nthrown Z -caught-> end";
    assert_eq!(proof(&format!("{rules}\ncheck thrown F^20000 Z ~ thrown Z")).verdict(), Bisimilar);
    assert_eq!(proof(&format!("{rules}\ncheck thrown F^20000 ~ thrown Z")).verdict(), NotBisimilar);
    assert_eq!(proof(&format!("{rules}\ncheck thrown F^3 ~ thrown")).verdict(), Bisimilar);
}

#[test]
fn a_silent_line_holds_for_its_own_file_only() {
    let hiding = ("a.ppda", "kind lts\nsilent tau\ninit s\ns -tau-> t\nt -go-> t");
    let verdict = |other| {
        let problem = problem_of(&[hiding, ("b.aut", other)]);
        twinstack_tests::attempt(&problem, None, 1_000_000).unwrap().verdict()
    };
    assert_eq!(verdict("des (0,1,1)\n(0,go,0)"), Bisimilar);
    assert_eq!(verdict("des (0,2,2)\n(0,tau,1)\n(1,go,1)"), NotBisimilar);
    assert_eq!(verdict("des (0 1/2 1,2,2)\n(0,go,1)\n(1,go,1)"), Bisimilar);
}

#[test]
fn a_silent_run_that_is_never_reached_is_not_refused() {
    let text = "kind bpa\nsilent t\nX -t-> 1/2 X X + 1/2 eps\nA -a-> A X\nB -a-> B\ncheck A ~ B";
    assert_eq!(proof(text).verdict(), Bisimilar);
}

#[test]
fn a_quotient_has_no_silent_steps() {
    let desk = Desk::default();
    let die = "silent toss\ninit begin Z\nbegin Z -roll-> p Toss Z\np Toss -toss-> 1/2 p Toss + 1/4 one + 1/4 two
        one Z -low-> begin Z\ntwo Z -low-> begin Z";
    let coin = include_str!("../../../examples/von-neumann.ppda")
        .replace("check start ~ fair", "init start");
    for (model, quotient) in [(die, "q.ppda"), (die, "q.aut"), (&coin, "q.aut")] {
        desk.write("m.ppda", model);
        let ran =
            desk.twinstack(&["minimise", "m.ppda", "-o", quotient, "--certificate", "q.cert"]);
        assert!(ran.expect(0, "classes").out.starts_with("2 "), "{ran:?}");
        desk.check(&["m.ppda", quotient, "q.cert"]).expect(0, "verified bisimilar");
    }
}

#[test]
fn every_command_takes_silent_steps() {
    let coin = include_str!("../../../examples/von-neumann.ppda");
    let handler = include_str!("../../../examples/handler.ppda");
    let models = [
        (coin.to_owned(), 0),
        (coin.replace("1/3 tails + 2/3 start", "2/3 tails + 1/3 start"), 1),
        (handler.to_owned(), 0),
        (CALLS.to_owned(), 0),
        (CALLS.replace("-return-> run", "-return-> thrown"), 1),
        (handler.replace("-report-> next Base", "-report-> next Level Base"), 1),
        (
            include_str!("../../../examples/two-counts.ppda")
                .replace("-skip-> wantA", "-skip-> seek"),
            1,
        ),
    ];
    for (model, status) in models {
        let desk = Desk::default();
        desk.write("m.ppda", &model);
        let run = |arguments: &str| desk.twinstack(&arguments.split(' ').collect::<Vec<_>>());
        run("prove m.ppda -o m.cert").expect(status, "bisimilar");
        desk.check(&["m.ppda", "m.cert"]).expect(0, "verified");
        run("show m.ppda m.cert").expect(0, "silent");
        run("report m.ppda m.cert -o m.html").expect(0, "m.html");
        desk.write("m.json", run("show m.ppda m.cert --json").out);
        run("seal m.ppda m.json -o again.cert").expect(0, "written to");
        assert!(desk.read("m.cert") == desk.read("again.cert"));
        run("batch m.ppda --archive kept").expect(0, "bisimilar");
        desk.check(&["--archive", "kept"]).expect(0, "verified");
        assert_eq!(run("reproduce kept").status, 0);
        if status == 1 {
            run("play m.ppda m.cert").expect(3, "Attacker plays");
        }
    }
}

#[test]
fn what_cannot_be_settled_is_refused_with_its_line_and_a_remedy() {
    let refused = [
        (
            "silent t\nS -a-> X\nX -t-> Y\nY -t-> 1/2 X B + 1/2 eps\nB -b-> eps\ncheck S ~ B",
            "m.ppda:5",
            "recursion visible",
        ),
        (
            "silent t\nS -a-> A N\nA -a-> eps\nN -t-> C\nC -t-> 1/2 S N + 1/2 eps\ncheck S ~ A",
            "m.ppda:6",
            "make that rule visible",
        ),
        ("silent t\nX -t-> X\nY -a-> Y\nX -a-> Y\ncheck X ~ Y", "m.ppda:5", "on line 3"),
        ("silent t\nX -a-> X\nX -t-> Y\ncheck X ~ Y", "m.ppda:4", "on line 3"),
        ("X -t-> X\nsilent t\ncheck X ~ X", "m.ppda:3", "before the rules"),
        ("silent\nX -t-> X\ncheck X ~ X", "m.ppda:2", "an action's name"),
    ];
    for (rules, place, remedy) in refused {
        let desk = Desk::default();
        desk.write("m.ppda", format!("kind bpa\n{rules}"));
        desk.twinstack(&["prove", "m.ppda"]).expect(2, place).expect(2, remedy);
        desk.write("m.ppda", format!("kind bpa\n{rules}\ninit S"));
        desk.twinstack(&["minimise", "m.ppda", "-o", "q.aut"]).expect(2, place);
    }
}
