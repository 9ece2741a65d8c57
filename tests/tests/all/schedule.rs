//! The turns of the engines: what they show, and that the bytes depend on the input alone.

use twinstack::{Engine, Options, Outcome, Resource, prove};
use twinstack_certs::Digest;
use twinstack_tests::families::towers;
use twinstack_tests::{AMPLE_STEPS, attempt, problem};

const TWO_MACHINES: &str = include_str!("../../frozen/two-machines.ppda");

/// If a change to a search alters these on purpose, raise the revision that archives record.
#[test]
fn some_certificates_are_the_same_on_every_machine() {
    let cases = [
        (TWO_MACHINES, Engine::General),
        (include_str!("../../frozen/recursion.ppda"), Engine::General),
        (include_str!("../../frozen/towers.ppda"), Engine::Visibly),
        (include_str!("../../frozen/words.ppda"), Engine::Grammar),
        (include_str!("../../frozen/norms.ppda"), Engine::Grammar),
        (include_str!("../../frozen/queue.ppda"), Engine::Counter),
        (include_str!("../../frozen/queue-off-by-one.ppda"), Engine::Counter),
    ];
    let digests = cases.map(|(text, engine)| {
        let proof = attempt(&problem(text), Some(engine), AMPLE_STEPS).unwrap();
        Digest::of(proof.bytes()).to_string()[..8].to_owned()
    });
    assert_eq!(digests.join(" "), "c42fa9a0 dcb5efad 0bb93d4a 1c34dd44 107debdd f83dfa0a 4e9c4763");
}

#[test]
fn the_number_of_jobs_changes_no_byte() {
    // The engine that goes first never finds this difference.
    let problem = problem(&towers(60, true).replace("-heads->", "-call->"));
    let bytes = [1, 2, 4].map(|jobs| {
        let mut options = Options::default();
        (options.jobs, options.timeout) = (jobs, None);
        let Ok(Outcome::Proved(proof)) = prove(&problem, &options) else { panic!("no proof") };
        proof.bytes().to_vec()
    });
    assert!(bytes[0] == bytes[1] && bytes[0] == bytes[2]);
}

#[test]
fn an_unknown_names_the_engines_that_had_a_turn() {
    let mut options = Options::default();
    (options.engine, options.steps) = (Some(Engine::Search), Some(50_000));
    let Ok(Outcome::Unknown(unknown)) = prove(&problem(TWO_MACHINES), &options) else {
        panic!("the search cannot prove bisimilarity");
    };
    assert_eq!(unknown.resource, Resource::Steps);
    assert!(matches!(unknown.tried[..], [(Engine::Search, steps)] if steps >= 50_000));
}
