//! The rules of `spec/counters.md`, on certificates that are built by hand.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "a test fails by panicking")]

use num_bigint::BigUint;
use twinstack_certs::evidence::*;
use twinstack_certs::limits::Limit;
use twinstack_certs::{Certificate, Model, Problem, Question, ReadOptions, Side, Source};
use twinstack_checker::Fault;

const RULES: &str = "
    # Two fair walks, a biased one, and one with a silent floor.
    walk I -a-> 1/2 walk I I + 1/2 walk\n walk Z -z-> walk I Z
    twin I -a-> 1/2 twin + 1/2 twin I I\n twin Z -z-> twin I Z
    bias I -a-> 1/3 bias I I + 2/3 bias\n bias Z -z-> bias I Z
    mute I -a-> 1/2 mute I I + 1/2 mute

    # Countdowns: at full speed, at half speed, in pairs, and to a dead end.
    fast I -a-> fast\n fast Z -z-> fast Z
    slow I -a-> half I\n half I -a-> slow\n slow Z -z-> slow Z
    even I -a-> odd\n odd I -a-> even\n even Z -z-> even Z\n odd Z -a-> odd Z
    drop I -a-> drop\n dead Y -a-> dead Y

    # These show `a` for ever.
    idle I -a-> idle I\n idle Z -a-> idle Z
    bounce I -a-> bounce\n bounce Z -a-> bounce I I Z

    # A choice of ways down.
    near I -a-> fast I\n near I -a-> fast I I\n near I -a-> fast I
    cross I -a-> slow I\n cross I -a-> fast I^10

    # One move into another mode.
    to_fast I -b-> fast I\n to_slow I -b-> slow I\n to_even I -b-> even I\n to_idle I -b-> idle I
    to_cross I -b-> cross I\n late I -a-> half

    # Floors that change or go, and stacks that are no counters.
    swap Z -a-> swap Y\n swap Y -a-> swap Z\n last Z -a-> last\n once I -a-> dead I
    above I -a-> above Y I\n below I -a-> below I Z\n double Z -a-> double Z Z
";

type Judgement = Result<(), Fault>;

fn affine(base: impl Into<BigUint>, step: impl Into<BigUint>) -> Affine {
    Affine { base: Natural(base.into()), step: Natural(step.into()) }
}

fn link(ray: u32, base: u128, step: u128) -> Link {
    Link { ray: RayId(ray), index: affine(base, step) }
}

fn model(rules: &str) -> Model {
    Model::read(&Source::from_text("counters.ppda", rules), ReadOptions::default()).unwrap()
}

thread_local! {
    static MODEL: Model = model(RULES);
}

fn mode_in(model: &Model, state: &str, floor: Option<&str>) -> Mode {
    let symbol = |name| model.symbols().find(Side::Left, name).unwrap();
    let state = model.states().find(Side::Left, state).unwrap();
    Mode { state, unit: symbol("I"), floor: floor.map(symbol) }
}

fn line_over(floor: Option<&str>, state: &str, base: u128, step: u128) -> Line {
    Line { mode: MODEL.with(|m| mode_in(m, state, floor)), counter: Some(affine(base, step)) }
}

fn line(state: &str, base: u128, step: u128) -> Line {
    line_over(Some("Z"), state, base, step)
}

fn limit(state: &str) -> Line {
    Line { counter: None, ..line(state, 0, 0) }
}

fn judge_in(model: Model, question: &str, evidence: Evidence) -> Judgement {
    let (left, right) = question.split_once(" ~ ").unwrap();
    let problem =
        Problem::new(model, &Question { left: left.into(), right: right.into() }).unwrap();
    let certificate = Certificate {
        model: problem.digest(),
        options: ReadOptions::default(),
        question: problem.question().clone(),
        verdict: evidence.verdict(),
        evidence,
    };
    let claim = twinstack_checker::check(&problem, &certificate.to_bytes().unwrap());
    claim.map(drop).map_err(|rejection| rejection.fault)
}

fn judge_black(question: &str, colouring: Colouring) -> Judgement {
    judge_in(MODEL.with(Model::clone), question, Evidence::Colouring(colouring))
}

fn judge_white(question: &str, strategy: RayStrategy) -> Judgement {
    judge_in(MODEL.with(Model::clone), question, Evidence::RayStrategy(strategy))
}

fn black(ray: Ray, first: &[Link], later: &[Link]) -> BlackRay {
    BlackRay { ray, first: first.to_vec(), later: later.to_vec() }
}

mod point {
    use super::*;

    /// A line against itself needs no ray, so only the rule *Point* can object.
    fn stands_for(text: &str, line: Line) -> Judgement {
        let colouring = Colouring { rays: vec![], question: (line.clone(), line), links: vec![] };
        judge_black(&format!("{text} ~ {text}"), colouring)
    }

    #[test]
    fn accepts_each_form_of_counter() {
        assert_eq!(stands_for("walk I^7 Z", line("walk", 7, 0)), Ok(()));
        assert_eq!(stands_for("walk Z", line("walk", 0, 0)), Ok(()));
        assert_eq!(stands_for("walk I^7", line_over(None, "walk", 7, 0)), Ok(()));
        assert_eq!(stands_for("walk", line_over(None, "walk", 0, 0)), Ok(()));
    }

    #[test]
    fn rejects_any_other_line() {
        let others = [
            line("twin", 7, 0),
            line("walk", 8, 0),
            line("walk", 7 + (1 << 64), 0),
            line("walk", 7, 1),
            line_over(Some("Y"), "walk", 7, 0),
            line_over(None, "walk", 7, 0),
            limit("walk"),
        ];
        for other in others {
            assert_eq!(stands_for("walk I^7 Z", other), Err(Fault::OtherQuestion));
        }
    }

    #[test]
    fn looks_at_both_sides() {
        for question in ["walk I Z ~ bias I Z", "bias I Z ~ walk I Z"] {
            let point = (line("walk", 1, 0), line("walk", 1, 0));
            let colouring = Colouring { rays: vec![], question: point, links: vec![] };
            assert_eq!(judge_black(question, colouring), Err(Fault::OtherQuestion));
        }
    }
}

mod colouring {
    use super::*;

    /// The diagonal of `walk` against another walk, asked at 10^30.
    fn diagonal(other: &str, change: impl FnOnce(&mut Colouring)) -> Judgement {
        let count = 10u128.pow(30);
        let ray = (line("walk", 0, 1), line(other, 0, 1));
        let mut colouring = Colouring {
            rays: vec![black(ray, &[link(0, 1, 0)], &[link(0, 0, 1), link(0, 2, 1)])],
            question: (line("walk", count, 0), line(other, count, 0)),
            links: vec![link(0, count, 0)],
        };
        change(&mut colouring);
        judge_black(&format!("walk I^{count} Z ~ {other} I^{count} Z"), colouring)
    }

    /// Checks some rays under a question that needs none of them.
    fn holds(rays: Vec<BlackRay>) -> Judgement {
        let question = (line("walk", 0, 0), line("walk", 0, 0));
        judge_black("walk Z ~ walk Z", Colouring { rays, question, links: vec![] })
    }

    #[test]
    fn accepts_a_diagonal() {
        assert_eq!(diagonal("twin", |_| {}), Ok(()));
    }

    #[test]
    fn accepts_a_slope() {
        let slow = (line("slow", 0, 1), line("fast", 0, 2));
        let half = (line("half", 1, 1), line("fast", 1, 2));
        let rays = vec![
            black(slow, &[link(0, 0, 0)], &[link(1, 0, 1)]),
            black(half, &[link(0, 0, 0)], &[link(0, 1, 1)]),
        ];
        let question = (line("slow", 21, 0), line("fast", 42, 0));
        let colouring = Colouring { rays, question, links: vec![link(0, 21, 0)] };
        assert_eq!(judge_black("slow I^21 Z ~ fast I^42 Z", colouring), Ok(()));
    }

    #[test]
    fn accepts_rays_to_limits_joined_by_transitivity() {
        let rays = vec![
            black((line("bounce", 0, 1), limit("idle")), &[link(0, 2, 0)], &[link(0, 0, 1)]),
            black(
                (line("idle", 0, 1), limit("odd")),
                &[link(1, 0, 0), link(2, 0, 0)],
                &[link(1, 1, 1), link(2, 0, 0)],
            ),
            black((limit("odd"), limit("even")), &[link(2, 0, 0)], &[]),
            black((limit("idle"), limit("odd")), &[link(3, 0, 0), link(2, 0, 0)], &[]),
        ];
        let question = (line("bounce", 5, 0), line("idle", 900, 0));
        let links = vec![link(0, 5, 0), link(3, 0, 0), link(1, 900, 0)];
        let colouring = Colouring { rays, question, links };
        assert_eq!(judge_black("bounce I^5 Z ~ idle I^900 Z", colouring), Ok(()));
    }

    #[test]
    fn accepts_floors_that_change_or_go() {
        let swap = |floor| (line_over(Some(floor), "swap", 0, 0), line("idle", 0, 0));
        let rays =
            vec![black(swap("Z"), &[link(1, 0, 0)], &[]), black(swap("Y"), &[link(0, 0, 0)], &[])];
        assert_eq!(holds(rays), Ok(()));
        let rays = vec![
            black((line("last", 0, 0), line("once", 1, 0)), &[link(1, 0, 0)], &[]),
            black((line_over(None, "last", 0, 0), line("dead", 1, 0)), &[], &[]),
        ];
        assert_eq!(holds(rays), Ok(()));
    }

    #[test]
    fn rejects_a_loss_at_the_first_point() {
        assert_eq!(diagonal("mute", |_| {}), Err(Fault::DefenderLoses));
        assert_eq!(diagonal("twin", |c| c.rays[0].first.clear()), Err(Fault::DefenderLoses));
    }

    #[test]
    fn rejects_a_loss_at_the_later_points() {
        assert_eq!(diagonal("bias", |_| {}), Err(Fault::DefenderLoses));
        for wrong in [link(0, 1, 1), link(0, 2, 0), link(0, 2, 2)] {
            assert_eq!(diagonal("twin", |c| c.rays[0].later[1] = wrong), Err(Fault::DefenderLoses));
        }
    }

    #[test]
    fn a_ray_has_later_points_if_either_side_moves() {
        let (still, moving) = (line("fast", 0, 0), line("fast", 0, 1));
        for ray in [(still.clone(), moving.clone()), (moving, still)] {
            assert_eq!(holds(vec![black(ray, &[], &[])]), Err(Fault::DefenderLoses));
        }
    }

    #[test]
    fn a_limit_has_no_floor_to_reach() {
        let ray = black((line("fast", 0, 1), limit("fast")), &[link(0, 0, 0)], &[link(0, 0, 1)]);
        assert_eq!(holds(vec![ray]), Err(Fault::DefenderLoses));
    }

    #[test]
    fn rejects_a_link_to_no_ray() {
        let nowhere = || link(1, 0, 0);
        assert_eq!(diagonal("twin", |c| c.rays[0].first.push(nowhere())), Err(Fault::Dangling));
        assert_eq!(diagonal("twin", |c| c.rays[0].later.push(nowhere())), Err(Fault::Dangling));
        assert_eq!(diagonal("twin", |c| c.links.push(nowhere())), Err(Fault::Dangling));
    }

    #[test]
    fn rejects_links_that_miss_the_question() {
        assert_eq!(diagonal("twin", |c| c.links.clear()), Err(Fault::NotConcluded));
        assert_eq!(diagonal("twin", |c| c.links[0] = link(0, 7, 0)), Err(Fault::NotConcluded));
    }

    #[test]
    fn rejects_rules_that_leave_the_form_of_a_counter() {
        for line in [line("above", 1, 0), line("below", 1, 0), line("double", 0, 0)] {
            assert_eq!(holds(vec![black((line.clone(), line), &[], &[])]), Err(Fault::NotCounter));
        }
    }

    #[test]
    fn long_counters_in_many_links_pass_the_limit_on_work() {
        let long = || BigUint::from(10u8).pow(19_000);
        let dead = Line { counter: Some(affine(long(), long())), ..line("dead", 0, 0) };
        let with_links = |count| {
            holds(vec![black((dead.clone(), dead.clone()), &vec![link(0, 0, 0); count], &[])])
        };
        assert_eq!(with_links(20), Ok(()));
        assert_eq!(with_links(40_000), Err(Fault::Limit(Limit::Work)));
    }
}

/// A row of a distance table. `NEVER` stands for no distance, and as a base for no distances.
fn row(state: &str, prefix: &[u64], cycle: &[(u64, u64)]) -> ModeDistances {
    let finite = |distance: u64| Some(distance).filter(|&distance| distance != NEVER);
    ModeDistances {
        mode: line(state, 0, 0).mode,
        prefix: prefix.iter().map(|&n| finite(n).map(|n| Natural(n.into()))).collect(),
        cycle: cycle.iter().map(|&(base, step)| finite(base).map(|n| affine(n, step))).collect(),
    }
}

const NEVER: u64 = u64::MAX;

/// The true distances at depth 1, where INC holds the floors that show no `a`.
fn table() -> Vec<ModeDistances> {
    vec![
        row("fast", &[0], &[(1, 1)]),
        row("slow", &[0], &[(2, 2)]),
        row("half", &[0], &[(1, 2)]),
        row("even", &[0], &[(NEVER, 0), (2, 2)]),
        row("odd", &[NEVER], &[(1, 2), (NEVER, 0)]),
        row("idle", &[NEVER], &[(NEVER, 0)]),
        row("near", &[0, 2], &[(3, 2), (4, 2)]),
        row("cross", &[0, 3, 5, 7, 9, 11, 13, 15, 17], &[(19, 1)]),
    ]
}

mod counter_distances {
    use super::*;

    fn by_table(depth: u32, distances: Vec<ModeDistances>, pair: [(&str, u128); 2]) -> Judgement {
        let [left, right] = pair.map(|(state, count)| format!("{state} I^{count} Z"));
        let question = pair.map(|(state, count)| line(state, count, 0)).into();
        let strategy = RayStrategy { depth, distances, rays: vec![], question, link: None };
        judge_white(&format!("{left} ~ {right}"), strategy)
    }

    /// The true table with the row of one mode replaced.
    fn with_row(new: ModeDistances) -> Judgement {
        let mut distances = table();
        distances.retain(|old| old.mode != new.mode);
        distances.push(new);
        by_table(1, distances, [("fast", 5), ("fast", 6)])
    }

    #[test]
    fn accepts_pairs_at_different_distances() {
        let huge = 10u128.pow(30);
        let pairs = [
            [("fast", 5), ("fast", 6)],
            [("fast", 6), ("fast", 5)],
            [("fast", 0), ("fast", 1)],
            [("slow", huge), ("fast", 2 * huge + 1)],
            [("fast", 5), ("idle", 5)],
            [("odd", 0), ("fast", 0)],
            [("even", huge + 1), ("fast", huge + 1)],
        ];
        for pair in pairs {
            assert_eq!(by_table(1, table(), pair), Ok(()), "{pair:?}");
        }
    }

    #[test]
    fn rejects_pairs_at_equal_or_unlisted_distances() {
        let huge = 10u128.pow(30);
        let pairs = [
            [("slow", huge), ("fast", 2 * huge)],
            [("even", huge), ("fast", huge)],
            [("cross", 2), ("fast", 5)],
            [("idle", 5), ("even", 5)],
            [("fast", 5), ("walk", 6)],
            [("walk", 6), ("idle", 5)],
        ];
        for pair in pairs {
            assert_eq!(by_table(1, table(), pair), Err(Fault::NotConcluded), "{pair:?}");
        }
    }

    #[test]
    fn inc_depends_on_the_depth_and_on_the_listed_limits() {
        let pair = [("drop", 3), ("drop", 4)];
        let dead = row("dead", &[NEVER, NEVER], &[(NEVER, 0)]);
        let alone = row("drop", &[0, 1], &[(2, 1)]);
        assert_eq!(by_table(1, vec![alone.clone()], pair), Ok(()));
        assert_eq!(by_table(2, vec![alone.clone()], pair), Err(Fault::WrongDistance));
        // Beside a dead limit, only the last step before the floor is unlike every limit.
        assert_eq!(by_table(1, vec![alone, dead.clone()], pair), Err(Fault::WrongDistance));
        let beside = vec![row("drop", &[NEVER, 0], &[(1, 1)]), dead];
        assert_eq!(by_table(2, beside.clone(), pair), Ok(()));
        assert_eq!(by_table(1, beside, pair), Err(Fault::WrongDistance));
    }

    #[test]
    fn rejects_a_prefix_below_the_depth_and_an_empty_cycle() {
        assert_eq!(with_row(row("idle", &[], &[(NEVER, 0)])), Err(Fault::WrongLength));
        assert_eq!(with_row(row("idle", &[NEVER], &[])), Err(Fault::WrongLength));
    }

    #[test]
    fn rejects_a_mode_that_is_listed_twice() {
        let twice = [table(), vec![row("fast", &[0], &[(1, 1)])]].concat();
        assert_eq!(by_table(1, twice, [("fast", 5), ("fast", 6)]), Err(Fault::Duplicate));
    }

    #[test]
    fn rejects_a_move_that_leaves_the_table() {
        for depth in [0, 1] {
            let open = vec![row("to_idle", &[NEVER], &[(NEVER, 0)])];
            assert_eq!(by_table(depth, open, [("fast", 5), ("fast", 6)]), Err(Fault::UnlistedMode));
        }
        // Here the move starts in INC, where no equation looks at it.
        assert_eq!(with_row(row("swap", &[0], &[(NEVER, 0)])), Err(Fault::UnlistedMode));
    }

    #[test]
    fn rejects_a_mode_that_is_no_counter() {
        assert_eq!(with_row(row("above", &[0], &[(NEVER, 0)])), Err(Fault::NotCounter));
    }

    #[test]
    fn rejects_each_way_to_fail_an_equation() {
        let wrong = [
            ("not 0 in INC", row("near", &[1, 2], &[(3, 1)])),
            ("never in INC", row("near", &[NEVER, 2], &[(3, 1)])),
            ("0 outside INC", row("idle", &[0], &[(NEVER, 0)])),
            ("too short in the prefix", row("near", &[0, 1], &[(3, 1)])),
            ("too short at a first point", row("near", &[0, 2], &[(2, 1)])),
            ("too short at the later points", row("near", &[0, 2], &[(3, 0)])),
            ("too short in a second residue", row("near", &[0, 2], &[(3, 2), (3, 2)])),
            ("attained, but not the shortest", row("near", &[0, 3], &[(4, 1)])),
            ("the shortest only at first", row("cross", &[0], &[(3, 2)])),
            ("attained at two points only", row("late", &[0], &[(1, 1)])),
            ("never, though there is a way", row("near", &[0, 2], &[(NEVER, 0)])),
            ("finite, though there is no way", row("idle", &[NEVER], &[(1, 1)])),
            ("a period that a successor's does not divide", row("odd", &[NEVER], &[(NEVER, 0)])),
            ("a threshold far below a successor's", row("fast", &[0, 1, 2, 3, 4, 5], &[(6, 1)])),
        ];
        assert_eq!(with_row(row("near", &[0], &[(2, 1)])), Ok(()));
        for (flaw, row) in wrong {
            assert_eq!(with_row(row), Err(Fault::WrongDistance), "{flaw}");
        }
    }
}

mod ray_strategy {
    use super::*;

    /// The first move of a side, with its first outcome against each of `answers` answers.
    fn round(side: Side, answers: usize, links: &[Link]) -> RayRound {
        let attack = Attack { side, choice: MoveId(0), subsets: vec![vec![OutcomeId(0)]; answers] };
        RayRound { attack, links: links.to_vec() }
    }

    /// `fast` and `drop` count down together, and then only `fast` can move.
    fn countdown(change: impl FnOnce(&mut RayStrategy)) -> Judgement {
        let count = 10u128.pow(30);
        let ray = WhiteRay {
            ray: (line("fast", 0, 1), line("drop", 0, 1)),
            rank: affine(0u8, 1u8),
            first: round(Side::Left, 0, &[]),
            later: Some(round(Side::Left, 1, &[link(0, 0, 1)])),
        };
        let mut strategy = RayStrategy {
            depth: 0,
            distances: vec![],
            rays: vec![ray],
            question: (line("fast", count, 0), line("drop", count, 0)),
            link: Some(link(0, count, 0)),
        };
        change(&mut strategy);
        judge_white(&format!("fast I^{count} Z ~ drop I^{count} Z"), strategy)
    }

    fn with_later(later: RayRound) -> Judgement {
        countdown(|strategy| strategy.rays[0].later = Some(later))
    }

    /// Adds a ray on which one move must lead to different distances.
    fn by_distances(left: Line, right: Line) -> Judgement {
        let round = round(Side::Left, 1, &[]);
        let (first, later) = (round.clone(), Some(round));
        countdown(|strategy| {
            (strategy.depth, strategy.distances) = (1, table());
            strategy.rays.push(WhiteRay {
                ray: (left, right),
                rank: affine(0u8, 0u8),
                first,
                later,
            });
        })
    }

    #[test]
    fn accepts_a_countdown_attacked_from_either_side() {
        assert_eq!(countdown(|_| {}), Ok(()));
        assert_eq!(with_later(round(Side::Right, 1, &[link(0, 0, 1)])), Ok(()));
    }

    #[test]
    fn accepts_an_empty_table_of_any_depth() {
        assert_eq!(countdown(|strategy| strategy.depth = u32::MAX), Ok(()));
    }

    #[test]
    fn a_rank_must_exceed_that_of_a_link_everywhere() {
        let entering = |rank: Affine| {
            countdown(|strategy| {
                strategy.rays.push(WhiteRay {
                    ray: (line("fast", 3, 2), line("drop", 3, 2)),
                    rank,
                    first: round(Side::Left, 1, &[link(0, 2, 0)]),
                    later: Some(round(Side::Left, 1, &[link(0, 4, 2)])),
                })
            })
        };
        assert_eq!(entering(affine(3u8, 2u8)), Ok(()));
        assert_eq!(entering(affine(3u8, 3u8)), Ok(()));
        for low in [affine(2u8, 3u8), affine(1u8, 9u8), affine(1000u32, 1u8)] {
            assert_eq!(entering(low), Err(Fault::RankNotLowered));
        }
    }

    #[test]
    fn rejects_a_ray_that_rests_on_itself() {
        let circle = WhiteRay {
            ray: (line("idle", 1, 0), line("idle", 2, 0)),
            rank: affine(5u8, 1u8),
            first: round(Side::Left, 1, &[link(1, 0, 0)]),
            later: None,
        };
        assert_eq!(countdown(|strategy| strategy.rays.push(circle)), Err(Fault::RankNotLowered));
        let level = |strategy: &mut RayStrategy| strategy.rays[0].rank = affine(7u8, 0u8);
        assert_eq!(countdown(level), Err(Fault::RankNotLowered));
    }

    #[test]
    fn only_a_point_may_lack_a_later_round() {
        assert_eq!(countdown(|strategy| strategy.rays[0].later = None), Err(Fault::NoLaterRound));
        let point = WhiteRay {
            ray: (line("fast", 0, 0), limit("drop")),
            rank: affine(0u8, 0u8),
            first: round(Side::Left, 0, &[]),
            later: None,
        };
        assert_eq!(countdown(|strategy| strategy.rays.push(point)), Ok(()));
    }

    #[test]
    fn rejects_rounds_that_do_not_advance() {
        assert_eq!(with_later(round(Side::Left, 1, &[])), Err(Fault::AttackerStalls));
        assert_eq!(with_later(round(Side::Left, 1, &[link(0, 0, 0)])), Err(Fault::AttackerStalls));
        assert_eq!(with_later(round(Side::Left, 0, &[])), Err(Fault::WrongLength));
        let mut twice = round(Side::Left, 1, &[link(0, 0, 1)]);
        twice.attack.subsets[0].push(OutcomeId(0));
        assert_eq!(with_later(twice), Err(Fault::NotIncreasing));
        let from_dead =
            |strategy: &mut RayStrategy| strategy.rays[0].first.attack.side = Side::Right;
        assert_eq!(countdown(from_dead), Err(Fault::Dangling));
    }

    #[test]
    fn rejects_a_link_to_no_ray() {
        assert_eq!(with_later(round(Side::Left, 1, &[link(1, 0, 1)])), Err(Fault::Dangling));
        assert_eq!(countdown(|strategy| strategy.link = Some(link(1, 0, 0))), Err(Fault::Dangling));
    }

    #[test]
    fn rejects_a_conclusion_that_misses_the_question() {
        assert_eq!(countdown(|s| s.link = Some(link(0, 7, 0))), Err(Fault::NotConcluded));
        assert_eq!(countdown(|s| s.link = None), Err(Fault::NotConcluded));
        let elsewhere = |strategy: &mut RayStrategy| {
            strategy.question = (line("fast", 7, 0), line("drop", 7, 0));
            strategy.link = Some(link(0, 7, 0));
        };
        assert_eq!(countdown(elsewhere), Err(Fault::OtherQuestion));
    }

    #[test]
    fn accepts_distances_that_differ_along_a_whole_ray() {
        let rays = [
            (line("to_fast", 1, 1), line("to_fast", 2, 1)),
            (line("to_slow", 1, 1), line("to_fast", 1, 1)),
            (line("to_even", 1, 2), line("to_fast", 1, 2)),
            (line("to_even", 2, 6), line("to_fast", 3, 6)),
            (line("to_even", 2, 6), line("to_fast", 1, 6)),
            (line("to_fast", 1, 1), limit("to_fast")),
        ];
        for (left, right) in rays {
            assert_eq!(by_distances(left, right), Ok(()));
        }
    }

    #[test]
    fn rejects_distances_that_meet_somewhere_on_a_ray() {
        let rays = [
            (line("to_slow", 1, 1), line("to_fast", 1000, 1)),
            (line("to_fast", 1000, 1), line("to_slow", 1, 1)),
            (line("to_even", 1, 1), line("to_fast", 1, 1)),
            (line("to_even", 2, 1), line("to_idle", 1, 1)),
            (line("to_idle", 1, 1), limit("to_fast")),
            // These would pass if one entry of the table were read for the whole line.
            (line("to_even", 1, 1), line("to_fast", 4, 0)),
            (line("to_cross", 1, 1), line("to_fast", 7, 0)),
        ];
        for (left, right) in rays {
            assert_eq!(by_distances(left, right), Err(Fault::AttackerStalls));
        }
    }

    #[test]
    fn long_counters_in_many_pairs_pass_the_limit_on_work() {
        let with_outcomes = |outcomes: u32| {
            let targets =
                |state| vec![format!("1/{outcomes} {state} I"); outcomes as usize].join("+");
            let rules = format!("p I -a-> {}\nq I -a-> {}\nr I -b-> r", targets("r"), targets("s"));
            let (model, count) = (model(&rules), BigUint::from(10u8).pow(19_000));
            let point = |states: [&str; 2]| -> Ray {
                let counter = || Some(affine(count.clone(), 0u8));
                states.map(|s| Line { mode: mode_in(&model, s, None), counter: counter() }).into()
            };
            let white = |states, rank: u8, first| WhiteRay {
                ray: point(states),
                rank: affine(rank, 0u8),
                first,
                later: None,
            };
            let mut wide = round(Side::Left, 1, &[link(0, 0, 0)]);
            wide.attack.subsets[0] = (0..outcomes).map(OutcomeId).collect();
            let rays =
                vec![white(["r", "s"], 0, round(Side::Left, 0, &[])), white(["p", "q"], 1, wide)];
            let (question, link) = (point(["p", "q"]), Some(link(1, 0, 0)));
            let strategy = RayStrategy { depth: 0, distances: vec![], rays, question, link };
            judge_in(model, &format!("p I^{count} ~ q I^{count}"), Evidence::RayStrategy(strategy))
        };
        assert_eq!(with_outcomes(10), Ok(()));
        assert_eq!(with_outcomes(300), Err(Fault::Limit(Limit::Work)));
    }
}
