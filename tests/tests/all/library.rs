//! The prover as a library.

use std::time::Duration;
use twinstack::{Config, Failure, Input, Kind, ModelBuilder, Monitor, Options, Outcome, Resource};
use twinstack::{Engine, Verdict, answer, minimise, verify};
use twinstack_tests::binaries::Desk;

/// A walk that counts on the stack, against one that counts in pairs.
fn walks(height: u128) -> ModelBuilder {
    let at = |state: &str, symbols: &[&str]| {
        symbols.iter().fold(Config::state(state), |config, symbol| config.symbol(*symbol))
    };
    let rules = [
        (at("p", &["I"]), at("p", &["I", "I"]), at("p", &[])),
        (at("even", &["a pair"]), at("odd", &["a pair"]), at("odd", &[])),
        (at("odd", &["a pair"]), at("even", &["a pair", "a pair"]), at("even", &["a pair"])),
        (at("odd", &["Z"]), at("even", &["a pair", "Z"]), at("even", &["Z"])),
    ];
    let mut builder = ModelBuilder::new(Kind::Pda);
    for (head, up, down) in rules {
        builder.rule(&head, "step", [((1u8, 3u8), up), ((2, 3), down)]).unwrap();
    }
    let left = Config::state("p").power("I", height);
    builder.check(&left, &Config::state("even").power("a pair", height / 2).symbol("Z")).unwrap();
    builder
}

fn input_of(builder: &ModelBuilder) -> Input {
    Input::default().with_text("m.ppda", &builder.text())
}

#[test]
fn a_model_built_in_code_has_a_certificate_that_the_checker_accepts_for_its_text() {
    for (height, verdict) in [(1 << 100, Verdict::Bisimilar), (7, Verdict::NotBisimilar)] {
        let builder = walks(height);
        let answer = answer(&input_of(&builder), &Options::default()).unwrap();
        assert_eq!((answer.verdict(), answer.doubts()), (Some(verdict), &[][..]));
        let certificate = answer.proof().unwrap().bytes();
        assert_eq!(verify(&input_of(&builder), certificate).unwrap().verdict(), verdict);
        let other = verify(&input_of(&walks(2)), certificate);
        assert!(matches!(other, Err(Failure::Rejected(_))), "{other:?}");

        let desk = Desk::default();
        desk.write("m.ppda", builder.text()).write("m.cert", certificate);
        desk.check(&["m.ppda", "m.cert"]).expect(0, &format!("verified {verdict}"));
    }
}

#[test]
fn a_builder_refuses_what_would_be_read_as_something_else() {
    let mut grammar = ModelBuilder::new(Kind::Bpa);
    assert!(grammar.init(&Config::state("p").symbol("X")).is_err());
    assert!(grammar.init(&Config::stack(["X\" \"Y"])).is_err());
    assert!(grammar.silent("a\ncheck X ~ X").is_err());
    assert!(ModelBuilder::new(Kind::Pda).init(&Config::stack(["X", "Y"])).is_err());
    assert!(ModelBuilder::new(Kind::Lts).init(&Config::state("s").symbol("X")).is_err());
    assert_eq!(grammar.spell(&Config::stack(["eps", "1", "#"])).unwrap(), r##""eps" "1" "#""##);

    grammar.rule(&Config::stack(["X"]), "a", [((1u8, 2u8), Config::default())]).unwrap();
    let Err(Failure::Input(error)) = answer(&input_of(&grammar), &Options::default()) else {
        panic!("half a distribution was accepted");
    };
    assert_eq!((error.line, error.excerpt.as_str()), (Some(2), "X -a-> 1/2 eps"));
}

#[test]
fn the_library_says_what_the_command_line_says() {
    let desk = Desk::default();
    desk.write("m.ppda", walks(7).text());
    let path = desk.path("m.ppda");
    let answer = answer(&Input::of_files([&path]), &Options::default()).unwrap();
    let ran = desk.twinstack(&["prove", path.to_str().unwrap(), "--json", "-o", "m.cert"]);
    assert_eq!(desk.read("m.cert"), answer.proof().unwrap().bytes());
    let [library, command] = [answer.json(), ran.json()].map(|mut json| {
        json.as_object_mut().unwrap().retain(|key, _| !key.ends_with("seconds"));
        json["certificate"]["path"].take();
        json
    });
    assert_eq!(library, command);
    assert!(
        desk.twinstack(&["prove", path.to_str().unwrap()]).out.starts_with(&answer.to_string())
    );
}

#[test]
fn a_quotient_is_certified_without_a_file() {
    let input = Input::default().with_text("m.aut", "des (0,2,2)\n(0,a,1)\n(1,a,0)");
    let result = minimise(&input, "q.ppda", &Options::default()).unwrap();
    let quotient = result.quotient().unwrap();
    assert_eq!((quotient.classes(), quotient.states()), (1, 2));
    assert_eq!(result.json()["classes"], 1);
    let both = input.clone().with_text("q.ppda", quotient.text());
    assert_eq!(verify(&both, quotient.certificate()).unwrap().verdict(), Verdict::Bisimilar);

    let mut options = Options::default();
    options.engine = Some(Engine::Search);
    assert!(minimise(&input, "q.aut", &options).unwrap().doubts()[0].message.contains("search"));
    assert!(minimise(&both, "q.aut", &Options::default()).is_err());
}

#[test]
fn another_thread_watches_a_search_and_cancels_it() {
    let monitor = Monitor::default();
    let mut options = Options::default();
    // This engine only ever finds differences, so here it never ends.
    (options.engine, options.timeout) = (Some(Engine::Search), None);
    options.monitor = Some(monitor.clone());
    let search = std::thread::spawn(move || answer(&input_of(&walks(4)), &options).unwrap());
    while monitor.status().agreed_rounds < 3 && !search.is_finished() {
        std::thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(monitor.status().engine, Some(Engine::Search));
    monitor.cancel();
    let answer = search.join().unwrap();
    let Outcome::Unknown(unknown) = answer.outcome() else { panic!("{answer}") };
    assert!(unknown.resource == Resource::Cancelled && unknown.agreed_rounds >= 3);
    assert!(answer.to_string().contains("limit: cancelled"));
}

#[test]
fn cancellation_reaches_the_search_itself() {
    let model = twinstack::Source::from_text("m.ppda", walks(4).text());
    let model = twinstack::Model::read(&model, Default::default()).unwrap();
    let problem = twinstack::Problem::new(model.clone(), &model.question().unwrap()).unwrap();
    let mut options = Options::default();
    (options.engine, options.monitor) = (Some(Engine::Search), Some(Monitor::default()));
    options.monitor.iter().for_each(Monitor::cancel);
    let outcome = twinstack::prove(&problem, &options).unwrap();
    assert!(
        matches!(outcome, Outcome::Unknown(unknown) if unknown.resource == Resource::Cancelled)
    );
}
