//! A client of the three libraries of release 0.1.0, which every later release must compile.
//!
//! Never edit it to fit a change. Literals and matches are exhaustive wherever that release
//! allowed it, so that a new field or variant fails here.

use num_bigint::BigUint;
use num_rational::BigRational;
use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::Duration;
use twinstack::{Class, Engine, Error, Options, Outcome, Proof, Resource, Unknown, prove};
use twinstack::{InputError, Model, Problem, Question, ReadOptions, Source, Verdict};
use twinstack_certs::evidence::*;
use twinstack_certs::limits::{self, Limit};
use twinstack_certs::{ActionId, Id, ProbabilityId, Side, StateId, SymbolId, WordId};
use twinstack_certs::{Certificate, Configuration, DecodeError, Digest, FORMAT_VERSION, Format};
use twinstack_certs::{Kind, Names, Part, Probabilities, Rule, Target};
use twinstack_certs::{printable, quoted, read_file};
use twinstack_checker::{Claim, Fault, Rejection, check};

const COINS: &str = "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/3 Y Y + 2/3 eps\ncheck X ~ Y";

fn problem(text: &str) -> Problem {
    let model = Model::read(&Source::from_text("m.ppda", text), ReadOptions::default()).unwrap();
    let question: Question = model.question().unwrap();
    Problem::new(model, &question).unwrap()
}

fn plain<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static>() {}
fn value<T: Copy + Eq + Debug + Send + Sync>() {}
fn ordered<T: Ord + std::hash::Hash + Clone>() {}
fn shown<T: Display>() {}
fn error<T: std::error::Error + Clone + Send + Sync + 'static>() {}

/// Each line fails to compile if a signature or a trait changes.
const _: fn() = || {
    let _: fn(&Problem, &Options) -> Result<Outcome, Error> = prove;
    let _: fn() -> std::process::ExitCode = twinstack::cli::main;
    let _: fn(&Problem, &[u8]) -> Result<Claim, Rejection> = check;
    let _: fn(&Source, ReadOptions) -> Result<Model, InputError> = Model::read;
    let _: fn(Model, &Source) -> Result<Model, InputError> = Model::join;
    let _: fn(&Model) -> &Names<StateId> = Model::states;
    let _: fn(&Model) -> &Names<SymbolId> = Model::symbols;
    let _: fn(&Model) -> &Names<ActionId> = Model::actions;
    let _: fn(&Model) -> &[Part] = Model::parts;
    let _: fn(&Model) -> ReadOptions = Model::options;
    let _: fn(&Model) -> bool = Model::is_finite;
    let _: fn(&Model) -> usize = Model::size;
    let _: fn(&Model) -> &[Rule] = Model::rules;
    let _: fn(&Model, StateId) -> &[Rule] = Model::rules_in;
    let _: fn(&Model, StateId, SymbolId) -> Range<usize> = Model::positions_of;
    let _: fn(&Path) -> Result<Source, InputError> = Source::read;
    let _: fn(&Path) -> Vec<PathBuf> = Source::files;
    let _: fn(Source, Source) -> Source = Source::with_labels;
    let _: fn(&Source) -> &str = Source::text;
    let _: fn(&Path) -> Result<Vec<u8>, InputError> = read_file;
    let _: fn(&Path) -> Option<Format> = Format::of;
    let _: fn(ReadOptions) -> Vec<&'static str> = ReadOptions::flags;
    let _: fn(&str) -> Cow<str> = quoted;
    let _: fn(&str) -> String = printable;
    let _: fn(&[u8]) -> Digest = Digest::of;
    let _: fn(&Probabilities) -> &[BigRational] = Probabilities::values;
    let _: fn(&Proof) -> Duration = Proof::search_time;
    let _: fn(usize) -> Result<TermId, Limit> = Id::from_index;
    let _: fn(DecodeError) -> Rejection = From::from;
    let _: fn(Limit) -> Fault = From::from;
    let _: fn(Limit) -> InputError = From::from;
    let _: [usize; 2] = [limits::MAX_FILE_BYTES, limits::MAX_DIGITS];
    let _: [usize; 2] = [limits::MAX_WORD_LENGTH, limits::MAX_UNMENTIONED_STATES];
    let _: [u64; 3] = [limits::MAX_ARITHMETIC, limits::FREE_WORK, limits::WORK_PER_BYTE];
    let _ = [plain::<Options>, plain::<Outcome>, plain::<Proof>, plain::<Unknown>, plain::<Claim>];
    let _ = [plain::<Model>, plain::<Problem>, plain::<Source>, plain::<Certificate>];
    let _ = [value::<Class>, value::<Engine>, value::<Resource>, value::<Verdict>];
    let _ = [value::<ReadOptions>, value::<Digest>, value::<Format>, value::<Kind>];
    let _ = [value::<Target>, value::<Limit>, value::<Mode>, value::<Functor>];
    let _ = [ordered::<StateId>, ordered::<Side>, ordered::<Line>, ordered::<Natural>];
    let _ = [shown::<Class>, shown::<Engine>, shown::<Resource>, shown::<Digest>, shown::<Fault>];
    let _ = [error::<Error>, error::<InputError>, error::<Rejection>, error::<DecodeError>];
    let _ = [Engine::Finite, Engine::Visibly, Engine::Grammar, Engine::Counter, Engine::General];
    let _ = [Resource::Time, Resource::Memory, Resource::Steps];
    let _ = [Format::Ppda, Format::Aut, Format::Drn, Format::Tra];
    let _ = [Kind::Pda, Kind::Bpa, Kind::Lts];
    let _ = [Limit::FileSize, Limit::Digits, Limit::WordLength, Limit::States, Limit::Entries];
    let _ = [Error::Limit(Limit::Arithmetic), Error::Unsuited(Engine::Search)];
    let _: fn(Engine, Rejection) -> Error = Error::Rejected;
    let _ = [DecodeError::Version(9), DecodeError::Seal, DecodeError::NotCanonical];
    let _ = [DecodeError::Malformed(String::new()), DecodeError::Limit(Limit::Work)];
};

const _: fn() = || {
    use Fault::*;
    let _ = [OtherOptions, OtherModel, OtherQuestion, WrongVerdict, Dangling, WrongLength];
    let _ = [NotIncreasing, Duplicate, NotConcluded, DefenderLoses, AttackerStalls, NotFinite];
    let _ = [UnlistedHead, DeadHead, UnlistedExit, UnboundVariable, NoHead, Unguarded, NotEqual];
    let _ = [NotApart, EmptyLemma, WrongDistance, NotClosed, SameDistance, NotNormed, NotCounter];
    let _ = [UnlistedMode, RankNotLowered, NoLaterRound];
};

#[test]
fn a_client_proves_and_checks() {
    let problem = problem(COINS);
    let mut options = Options::default();
    (options.timeout, options.memory) = (Some(Duration::from_secs(600)), Some(1u64 << 32));
    options.engine = Some(Engine::Search);
    let proof = match prove(&problem, &options).unwrap() {
        Outcome::Proved(proof) => proof,
        Outcome::Unknown(unknown) => panic!("{unknown:?}"),
    };
    assert_eq!((proof.engine(), proof.kind()), (Engine::Search, "Attacker strategy"));
    let Class { finite, grammar, normed, visibly, one_counter, fully_probabilistic, .. } =
        proof.class();
    assert!(!finite && grammar && normed && !visibly && one_counter && fully_probabilistic);
    let claim = check(&problem, proof.bytes()).unwrap();
    assert_eq!((claim.model(), claim.question()), (problem.digest(), problem.question()));
    assert!(match claim.verdict() {
        Verdict::Bisimilar => false,
        Verdict::NotBisimilar => proof.verdict() == claim.verdict(),
    });

    let certificate = Certificate::from_bytes(proof.bytes()).unwrap();
    assert_eq!(proof.bytes()[8..12], FORMAT_VERSION.to_le_bytes());
    assert_eq!(certificate.to_bytes().unwrap(), proof.bytes());
    let Certificate { model: Digest(sum), options, question: Question { left, right }, .. } =
        certificate;
    assert_eq!((sum.len(), options.actions, options.rationalise), (32, false, false));
    assert_eq!([left, right], ["X", "Y"]);
    let Rejection { step, fault, .. } = check(&problem, b"text").unwrap_err();
    assert_eq!((&*step, fault), ("the file", Fault::Damaged(DecodeError::NotACertificate)));
}

#[test]
fn a_client_meets_a_limit_and_an_error() {
    let mut options = Options::default();
    (options.steps, options.engine) = (Some(10_000), Some(Engine::Search));
    let outcome = prove(&problem(&COINS.replace("1/3 Y Y + 2/3", "1/2 Y Y + 1/2")), &options);
    let Ok(Outcome::Unknown(Unknown { resource, agreed_rounds, class, .. })) = outcome else {
        panic!("{outcome:?}");
    };
    assert!(resource == Resource::Steps && agreed_rounds > 0u64 && class.is_some());

    let faulty = Model::read(&Source::from_text("m.ppda", "p X -a-> 1/2 p"), Default::default());
    let InputError { file, line, column, excerpt, message, .. } = faulty.unwrap_err();
    assert_eq!((&*file, line, column, &*excerpt), ("m.ppda", Some(1), Some(10), "p X -a-> 1/2 p"));
    assert!(message.contains("1/2"));
}

#[test]
fn a_client_reads_a_model() {
    let problem = problem(COINS);
    let (model, Configuration { state, stack }) = (problem.model(), problem.side(Side::Left));
    let symbol: SymbolId = model.symbols().find(Side::Left, "X").unwrap();
    assert_eq!(stack, &[(symbol, BigUint::from(1u8))]);
    assert_eq!(problem.side(Side::Left).symbols().collect::<Vec<_>>(), [symbol]);
    assert_eq!(model.symbols().named().next(), Some((symbol, Side::Left, "X")));
    let rule @ Rule { action, .. } = &model.rules_of(*state, symbol)[0];
    assert_eq!((rule.state, rule.symbol, model.actions().count()), (*state, symbol, 1));
    assert_eq!(model.actions().get(*action), Some((Side::Left, Cow::from("a"))));
    let Target { state: StateId(_), word: word @ WordId(_), probability } = model.targets(rule)[0];
    assert_eq!(model.word(word), [symbol, symbol]);
    let mut numbers: Probabilities = model.probabilities().clone();
    assert_eq!(numbers.value(probability).to_string(), "1/2");
    assert_eq!(numbers.add(probability, probability), Ok(ProbabilityId::ONE));
    assert_eq!(numbers.exceeds(probability, ProbabilityId::ZERO), Ok(true));
    let Part { kind, start, .. } = &model.parts()[0];
    assert_eq!((*kind, *start, symbol.index(), Side::Right.pick(1, 2)), (Kind::Bpa, None, 0, 2));
}

/// One value of each kind of evidence, with every field spelt out.
fn all_evidence() -> [Evidence; 5] {
    let (state, symbol, term, number) = (StateId(0), SymbolId(0), TermId(0), Natural(1u8.into()));
    let pair: Pair = (term, term);
    let functors = [Functor::Dead, Functor::Variable(VariableId(0)), Functor::Head(HeadId(0))];
    let terms = functors.map(|functor| match functor {
        Functor::Dead | Functor::Variable(_) | Functor::Head(_) => {
            Term { functor, arguments: vec![] }
        }
        Functor::Defined(DefinitionId(_)) => unreachable!(),
    });
    let heads = vec![Head { state, symbol, exits: vec![state] }];
    let table = TermTable { heads, terms: terms.to_vec(), depth: 1 };
    let base = Base {
        table: table.clone(),
        definitions: vec![Definition { arity: 0, body: term }],
        pairs: vec![pair],
        steps: vec![Derivation { equation: pair, bindings: vec![pair] }],
    };
    let attack = Attack { side: Side::Left, choice: MoveId(0), subsets: vec![vec![OutcomeId(0)]] };
    let (short, long, short_tail, long_tail) = (term, term, term, term);
    let mut steps = vec![
        Refutation::Round { pair, attack: attack.clone() },
        Refutation::Apply { lemma: LemmaId(0), arguments: vec![term] },
        Refutation::Distance { pair, table: TableId(0) },
        Refutation::Split(Split { table: TableId(0), short, long, short_tail, long_tail }),
    ];
    steps.retain(|step| match step {
        Refutation::Round { .. } | Refutation::Apply { .. } => true,
        Refutation::Distance { .. } | Refutation::Split(_) => true,
    });
    let row = HeadDistances { inside: Some(number.clone()), exits: vec![None] };
    let distances = vec![DistanceTable { goal: Some(ActionId(0)), heads: vec![row] }];
    let strategy = Strategy { table, distances, lemmas: vec![Lemma { leaves: vec![pair], steps }] };

    let affine = Affine { base: number.clone(), step: number.clone() };
    let mode = Mode { state, unit: symbol, floor: None };
    let line = Line { mode, counter: Some(affine.clone()) };
    let ray: Ray = (line.clone(), line);
    let link = Link { ray: RayId(0), index: affine.clone() };
    let black = BlackRay { ray: ray.clone(), first: vec![link.clone()], later: vec![] };
    let colouring = Colouring { rays: vec![black], question: ray.clone(), links: vec![] };
    let first = RayRound { attack, links: vec![] };
    let rays = vec![WhiteRay { ray: ray.clone(), rank: affine.clone(), first, later: None }];
    let distances =
        vec![ModeDistances { mode, prefix: vec![Some(number)], cycle: vec![Some(affine)] }];
    let over_rays = RayStrategy { depth: 1, distances, rays, question: ray, link: Some(link) };
    [
        Evidence::Partition(vec![BlockId(0)]),
        Evidence::Base(base),
        Evidence::Colouring(colouring),
        Evidence::Strategy(strategy),
        Evidence::RayStrategy(over_rays),
    ]
}

#[test]
fn a_client_writes_certificates_of_its_own() {
    let problem = problem(COINS);
    for evidence in all_evidence() {
        let certificate = Certificate {
            model: problem.digest(),
            options: problem.model().options(),
            question: problem.question().clone(),
            verdict: evidence.verdict(),
            evidence,
        };
        let bytes = certificate.to_bytes().unwrap();
        let json = serde_json::to_string(&certificate).unwrap();
        assert_eq!(serde_json::from_str::<Certificate>(&json).unwrap(), certificate);
        assert_eq!(Certificate::from_bytes(&bytes), Ok(certificate));
        assert_ne!(check(&problem, &bytes).unwrap_err().step, "the file");
    }
}
