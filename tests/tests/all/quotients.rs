//! What `minimise` writes for Storm and PRISM, its flags, and what it warns of.

use crate::minimise::{classes, minimise};
use crate::storm_prism::drn_text;
use twinstack_tests::binaries::Desk;
use twinstack_tests::property::for_seeds;

/// States 1 and 2 are alike. Nothing leads to state 3, and nothing uses `fuel`.
const RATES: &str = "state 0 !3 [2, 0] init; action 0 [0, 0]; 1 : 1; 2 : 2; \
    state 1 !1/3 [0, 0] up; action 0 [5, 0]; 0 : 1/3; state 2 !1/3 [0, 0] up; action 0 [5, 0]; 0 : 1/3; \
    state 3 !1 [0, 0] crash; action 0 [0, 0]; 3 : 1";

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

fn ctmc() -> Desk {
    let desk = Desk::default();
    desk.write("m.drn", drn_text("CTMC", "time fuel", RATES));
    desk
}

#[test]
fn a_ctmc_is_written_back_with_its_rates_and_every_reward_model() {
    let desk = ctmc();
    assert_eq!(classes(&desk, "m.drn", "q.drn", &[]), 2);
    let expected = "@type: CTMC\n@value_type: rational\n@parameters\n\n@reward_models\nfuel time \n\
        @nr_states\n2\n@nr_choices\n2\n@model\n\
        state 0 !3 [0, 2] init\n\taction __NOLABEL__ [0, 0]\n\t\t1 : 3\n\
        state 1 !1/3 [0, 0] up\n\taction __NOLABEL__ [0, 5]\n\t\t0 : 1/3\n";
    assert_eq!(text(&desk, "q.drn"), expected);
    for quotient in ["q.tra", "q.umb", "q.aut", "q.ppda", "p.tra.gz"] {
        assert_eq!(classes(&desk, "m.drn", quotient, &[]), 2);
        classes(&desk, quotient, "r.drn", &[]);
        desk.twinstack(&["prove", "m.drn", "r.drn"]).expect(0, "bisimilar");
    }
}

#[test]
fn a_tra_quotient_has_the_side_files_that_prism_imports() {
    let desk = ctmc();
    minimise(&desk, "m.drn", "q.tra", &[]).expect(0, "give PRISM -exact");
    for (name, expected) in [
        ("q.tra", "# Transitions (CTMC)\n2 2\n0 1 3\n1 0 1/3\n"),
        ("q.lab", "# Labels\n0=\"init\" 1=\"deadlock\" 2=\"up\" 3=\"crash\"\n0: 0\n1: 2\n"),
        ("q1.srew", "# Reward structure \"fuel\"\n# State rewards\n2 0\n"),
        ("q2.srew", "# Reward structure \"time\"\n# State rewards\n2 1\n0 2\n"),
        ("q2.trew", "# Reward structure \"time\"\n# Transition rewards\n2 1\n1 0 5\n"),
    ] {
        assert_eq!(text(&desk, name), expected);
    }
    minimise(&desk, "m.drn", "q.tra", &["--keep", "up"])
        .expect(2, "q1.srew, q1.trew, q2.srew, q2.trew: this would be read");
    desk.write("d.tra", "2 3 4\n0 0 0 1/8\n0 0 1 7/8\n0 1 1 1 go\n1 0 1 1\n");
    desk.write("d.lab", "0=\"goal\"\n1: 0\n");
    classes(&desk, "d.tra", "e.tra", &["--actions"]);
    let expected = "# Transitions (MDP)\n2 3 4\n0 0 0 0.125\n0 0 1 0.875\n0 1 1 1 go\n1 0 1 1\n";
    assert_eq!(text(&desk, "e.tra"), expected);
}

#[test]
fn a_dead_state_is_kept_or_refused() {
    let desk = Desk::default();
    desk.write("lts.aut", "des (0,2,2)\n(0,a,1)\n(0,b,1)\n")
        .write("coin.aut", "des (0,1,2)\n(0,a,0 1/2 1)\n");
    assert_eq!(classes(&desk, "lts.aut", "q.tra", &["--actions"]), 2);
    minimise(&desk, "coin.aut", "q.tra", &["--actions"]).expect(2, "would get a self-loop");
    classes(&desk, "lts.aut", "q.drn", &["--actions"]);
    assert!(!text(&desk, "q.drn").contains("@nr_choices"), "Storm miscounts a last empty row");
    desk.write("stop.tra", "dtmc\n0 1 0.5\n0 2 0.5\n2 2 1\n");
    desk.write("stop.lab", "#DECLARATION\ninit goal\n#END\n0 init\n1 goal\n");
    assert_eq!(classes(&desk, "stop.tra", "q.drn", &[]), 3);
    assert!(text(&desk, "q.drn").contains("state 1 goal\n\taction __NOLABEL__\n\t\t1 : 1\n"));
}

#[test]
fn a_markov_automaton_keeps_its_rates_and_its_choices() {
    let body = "state 0 !0 init; action 0; 1 : 1; action 1; 2 : 1; action 2; 3 : 1; \
        state 1 !2; action 0; 0 : 1; state 2 !2; action 0; 0 : 1; state 3 !4; action 0; 0 : 1; action 1; 1 : 1";
    let desk = Desk::default();
    desk.write("m.drn", drn_text("Markov Automaton", "", body));
    for quotient in ["q.drn", "q.umb", "q.aut"] {
        assert_eq!(classes(&desk, "m.drn", quotient, &[]), 3);
    }
    assert!(text(&desk, "q.drn").starts_with("@type: Markov Automaton"));
    minimise(&desk, "m.drn", "q.tra", &[]).expect(2, "no Markov automata");
}

#[test]
fn doubles_are_written_only_if_they_read_back_exactly() {
    let desk = ctmc();
    for quotient in ["q.drn", "q.tra", "q.umb"] {
        minimise(&desk, "m.drn", quotient, &["--doubles"]).expect(2, "pass --rationalise too");
        minimise(&desk, "m.drn", quotient, &["--doubles", "--rationalise"]).expect(0, "checked");
        desk.check(&["m.drn", quotient, "c", "--rationalise"]).expect(0, "verified");
    }
    assert!(text(&desk, "q.tra").ends_with("1 0 0.3333333333333333\n"));
    minimise(&desk, "m.drn", "q.aut", &["--doubles"]).expect(2, "--doubles is for");
}

#[test]
fn keep_merges_more_and_the_map_carries_results_back() {
    let body = "state 0 [0] init; action 0; 1 : 0.5; 3 : 0.5; state 1 [1] goal; action 0; 1 : 1; \
        state 2; state 3 [2] goal late; action 0; 3 : 1";
    let desk = Desk::default();
    desk.write("m.drn", drn_text("DTMC", "cost", body));
    for (keep, count) in [("goal", 2), ("goal,cost", 3), ("late", 3), ("", 1)] {
        assert_eq!(classes(&desk, "m.drn", "q.drn", &["--keep", keep]), count);
        assert_eq!(text(&desk, "q.drn").contains("cost"), keep.contains("cost"));
        desk.check(&["m.drn", "q.drn", "c"]).expect(1, "--keep");
    }
    minimise(&desk, "m.drn", "q.drn", &["--keep", "goal", "--map", "map.tsv"])
        .expect(0, "map: written");
    assert_eq!(text(&desk, "map.tsv"), "0\t0\n1\t1\n3\t1\n");
    minimise(&desk, "m.drn", "q.drn", &["--keep", "gaol"]).expect(2, "[goal, late, cost]");
    desk.write("m.ppda", "kind lts\ninit s\ns -a-> t\nt -b-> u\nu -b-> t\nv -a-> v\n");
    minimise(&desk, "m.ppda", "q.aut", &["--map", "map.tsv"]).expect(0, "2 classes");
    assert_eq!(text(&desk, "map.tsv"), "s\t0\nt\t1\nu\t1\n");
    desk.write("m.ppda", "kind bpa\ninit X\nX -a-> eps\n");
    minimise(&desk, "m.ppda", "q.aut", &["--map", "map.tsv"]).expect(2, "has no map");
}

#[test]
fn warns_of_a_lost_label_and_of_an_engine_that_cannot_minimise() {
    let desk = ctmc();
    minimise(&desk, "m.drn", "q.drn", &["--strict"]).expect(2, "the label `crash` is gone");
    assert!(!desk.path("q.drn").exists());
    let ran = minimise(&desk, "m.drn", "q.drn", &[]);
    ran.expect(0, "warning: q.drn: the label `crash` is gone").expect(0, "`fuel` is 0 in every");
    assert_eq!(minimise(&desk, "m.drn", "-", &[]).out, text(&desk, "q.drn"));
    minimise(&desk, "m.drn", "q.umb", &["--strict", "--engine", "finite", "--jobs", "1"])
        .expect(0, "2 classes");
    minimise(&desk, "m.drn", "q.umb", &["--engine", "search"])
        .expect(0, "warning: --engine: the search");
}

#[test]
fn labels_that_mean_more_to_their_tools_are_named() {
    let desk = Desk::default();
    desk.write("cadp.aut", "des (0,3,3)\n(1,WIN,1)\n(0,\"prob 0.5\",1)\n(0,\"go; prob 0.5\",2)\n");
    let warning = "warning: cadp.aut:3: `prob 0.5` is read as a plain action";
    minimise(&desk, "cadp.aut", "q.aut", &[]).expect(0, warning);
    desk.twinstack(&["prove", "cadp.aut", "q.aut"]).expect(0, warning);
    desk.write("a.aut", "des (0,2,1)\n(0,\"b|a\",0)\n(0,prob1,0)\n");
    desk.write("b.ppda", "kind lts\ninit s\ns -\"b|a\"-> s\n");
    desk.twinstack(&["prove", "a.aut", "b.ppda"]).expect(1, "b.ppda:3: `b|a` is read as `a|b`");
    desk.twinstack(&["prove", "a.aut", "a.aut", "--strict"]).expect(0, "bisimilar");
    desk.twinstack(&["prove", "a.aut", "a.aut", "--keep", "x"])
        .expect(0, "--keep: this has no effect");
    desk.write("bar.drn", drn_text("DTMC", "", "state 0 init \"up | down\"; action 0; 0 : 1"));
    minimise(&desk, "bar.drn", "q.aut", &[]).expect(2, "`state label up | down`");
    desk.write("say.aut", "des (0,1,2)\n(0,\"SAY !\"hi\"\",1)\n");
    assert_eq!(classes(&desk, "say.aut", "q.aut", &[]), 2);
}

/// A system whose only cycles are self-loops is minimised without refinement, so it is set
/// against the same system behind a cycle, which is refined.
#[test]
fn a_system_without_cycles_gets_the_classes_that_refinement_gives() {
    for_seeds(60, |seed| {
        let (dice, size) = (&mut seed.dice(), 14);
        let mut rules = String::from("kind lts\ninit top\n");
        for state in 0..size {
            rules += &format!("top -root-> s{state}\n");
            for _ in 0..dice.between(1, 2) {
                let [a, b] =
                    [0, 1].map(|_| if dice.below(3) == 0 { state } else { dice.between(0, state) });
                rules += &format!(
                    "s{state} -{}-> 1/2 s{a} + 1/2 s{b}\n",
                    dice.pick(&["a", "a", "a", "a", "b"])
                );
            }
        }
        let count = |text: &str| {
            let input = twinstack::Input::default().with_text("m.ppda", text);
            twinstack::minimise(&input, "q.aut", &Default::default())
                .unwrap()
                .quotient()
                .unwrap()
                .classes()
        };
        let cyclic = format!("{rules}top -out-> far\nfar -back-> top\n");
        assert_eq!(count(&rules) + 1, count(&cyclic), "{rules}");
    });
}
