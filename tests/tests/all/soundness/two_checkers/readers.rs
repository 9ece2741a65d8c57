//! The two checkers must find the same model and question in the same files and flags.

use super::{Tally, agreed, certificate, verify};
use twinstack::{Model, Problem};
use twinstack_certs::Reading;
use twinstack_tests::binaries::Desk;
use twinstack_tests::random::Dice;

const PDA: &str = "# comment\r\nsilent tau \"t 2\"\ninit p X^2 \"X\" eps Z
p X -a-> 1 / 2 q X X^0 X + .25 p + 0 r Y + 25e-2 \"p\" eps # 1/2 > 0\r
q X -\"b #\"-> 0.5E+0 p X + 5/10 check X'\ncheck X' -tau-> p\ncheck p X Z ~ q X^010\n";
const BPA: &str =
    "kind bpa\ninit X \"eps\"\nX -a-> 1/3 X X + 2/3 eps\n\"eps\"-b->X^2\ncheck X ~ eps X";
const LTS: &str =
    "\u{feff}kind lts\ninit eps\neps -a-> 1/2 eps + 1/2 t\n\tt -\"a|b\"-> t\ncheck eps ~ t";
const AUT: &str =
    "des (0, 3, 3)\n(0, a, 0 1/2 1)\n(1,\"b|a\",1)\n\n( 2 , c (x|y) | a , 0 0/1 1 1 / 3 2 )";
const RANDOM_START: &str = "des (0 1/4 1, 2, 2)\n(0,\"say(\"a\")\",0 1/2 1)\n(1,a | b,1)\n";

/// The problem that some files state, if they can be read.
pub fn problem_in(desk: &Desk, names: &[&str]) -> Option<Problem> {
    let paths: Vec<_> = names.iter().map(|name| desk.path(name)).collect();
    let model = Model::read_files(&paths, &Reading::default()).ok()?;
    let question = model.question()?;
    Problem::new(model, &question).ok()
}

fn with_slips(dice: &mut Dice, text: &str) -> String {
    let mut letters: Vec<char> = text.chars().collect();
    let typed: Vec<char> = " \t\n\r\"#+-/.,^~>|()012aepsXE'".chars().collect();
    for _ in 0..dice.below(3) {
        let place = dice.between(1, letters.len() - 1);
        match dice.below(3) {
            0 => drop(letters.remove(place)),
            1 => letters.insert(place, *dice.pick(&typed)),
            _ => letters[place] = *dice.pick(&typed),
        }
    }
    letters.into_iter().collect()
}

#[test]
#[ignore = "needs twinstack-verify"]
fn on_models_with_slips() {
    let models: [&[(&str, &str)]; 7] = [
        &[("a.ppda", PDA)],
        &[("a.ppda", BPA)],
        &[("a.ppda", LTS)],
        &[("a.ppda", BPA), ("b.PPDA", PDA)],
        &[("a.ppda", LTS), ("b.aut", AUT)],
        &[("a.aut", RANDOM_START), ("b.aut", AUT)],
        &[("a.aut", RANDOM_START), ("b.ppda", PDA)],
    ];
    let (desk, dice, tally) = (Desk::default(), &mut Dice::new(0), Tally::new());
    for files in models.iter().cycle().take(1400) {
        let names: Vec<&str> = files.iter().map(|file| file.0).collect();
        let slipping = dice.below(files.len());
        for (position, &(name, text)) in files.iter().enumerate() {
            desk.write(
                name,
                if position == slipping { with_slips(dice, text) } else { text.into() },
            );
        }
        // The digest in a certificate makes any difference in the reading a rejection.
        let proof = problem_in(&desk, &names).and_then(|problem| certificate(&problem, None));
        desk.write("m.cert", proof.map_or(Vec::new(), |proof| proof.to_bytes().unwrap()));
        let status = agreed(&desk.path(""), &[&names[..], &["m.cert"]].concat());
        tally.add(
            if files.len() == 1 { "one file" } else { "two files" },
            status.map(|status| status.min(1)),
        );
    }
    tally.expect_at_least(100, &["one file", "two files"]);
}

#[test]
#[ignore = "needs twinstack-verify"]
fn on_flags() {
    let desk = Desk::default();
    desk.write("m.ppda", "p X -a-> p\nq X -a-> q\nq Y -b-> q");
    let status = |rest: &[&str]| agreed(&desk.path(""), &[&["m.ppda"], rest].concat()).unwrap();
    let asked = |left, right| status(&["m.cert", "--left", left, "--right", right]);
    for (left, right, own) in
        [("p X", "p X", 1), ("p", "q", 1), ("p W", "q X", 1), ("p X Z", "q X", 0)]
    {
        desk.twinstack(&["prove", "m.ppda", "-o", "m.cert", "--left", left, "--right", right]);
        assert_eq!((asked(left, right), status(&["m.cert"])), (0, own));
    }
    assert_eq!(asked(" p X^1 eps \"Z\"", "q X"), 0);
    assert_eq!(asked("q X", "p X Z"), 1);
    assert_eq!(asked("p X^", "q X"), 2);
    for (rest, expected) in [
        ("m.cert --expect bisimilar", 0),
        ("m.cert --expect not-bisimilar", 1),
        ("m.ppda", 1),
        ("m.cert --left p", 2),
        ("m.cert --expect yes", 2),
        ("m.cert --fast", 2),
        ("none.cert", 2),
        ("--help", 2),
    ] {
        assert_eq!(status(&rest.split(' ').collect::<Vec<_>>()), expected, "{rest}");
    }
}

#[test]
#[ignore = "needs twinstack-verify"]
fn what_the_small_reader_does_not_cover_is_refused() {
    let desk = Desk::default();
    for (rules, status, text) in [
        ("X -a-> X # é\n", 0, "verified"),
        ("X -é-> X\n", 2, "m.ppda:2"),
        ("X -\"é\"-> X\n", 2, "ASCII"),
        ("X -a→ X\n", 2, "ASCII"),
        ("X -a-> X # a line end\u{2028}Y -a-> Y\n", 2, "LF or CR"),
    ] {
        desk.write("m.ppda", format!("kind bpa\n{rules}check X ~ Y"));
        assert!(desk.twinstack(&["prove", "m.ppda", "-o", "m.cert"]).status <= 1);
        verify(&desk.path(""), &["m.ppda", "m.cert"]).expect(status, text);
    }
}
