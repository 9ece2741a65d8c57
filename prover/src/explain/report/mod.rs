//! One self-contained HTML page about a verified certificate. It holds no script.

mod bars;
mod belts;
mod command;
mod excerpts;
mod graph;
mod html;
mod layout;
mod listing;
mod story;
mod tree;

use super::difference::{Difference, Effort, Finding, analyse, results::results};
use super::game::Attacker;
use super::naming::Naming;
use super::outline::folding;
use super::source::Sources;
use super::stage::{AnyAttacker, Stage};
use super::vocabulary::Vocabulary;
use crate::api::outcome::kind_of;
use html::{code, sentence, shown};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::path::Path;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{Digest, Problem, Side, Verdict};
use twinstack_checker::Asker;

/// A longer test is folded away.
const LONGEST_TEST: usize = 400;
const STYLE: &str = include_str!("style.css");
const BISIMILAR: &str = "Whatever one side does, the other can do the same action, and reach \
    equivalent configurations with the same probabilities, for ever.";
const COMPILED: &str = "The certificate is about the model that was compiled from the program. \
    The compiler is not part of what the checker verifies.";

/// What the checker has accepted.
pub struct Subject<'a> {
    pub problem: &'a Problem,
    pub asker: Asker,
    /// The certificate file.
    pub bytes: &'a [u8],
    pub sources: &'a Sources,
    /// Reasons to think that the verdict is not about what was meant.
    pub doubts: Vec<String>,
    /// The name and the SHA-256 of each file that was read.
    pub files: Vec<(String, Digest)>,
    /// The files to give to the checker: the models, and then the certificate.
    pub checker_files: Vec<String>,
}

/// The parts of the page that only a difference has.
struct Defeat {
    difference: Difference,
    finding: Option<Finding>,
    play: Markup,
    tree: Markup,
}

pub fn page(subject: &Subject) -> String {
    let stage = Stage::new(subject.problem, subject.bytes, None).expect("the checker decoded it");
    let vocabulary = Vocabulary::new(&stage, subject.sources);
    let attacker = stage.attacker();
    let defeat = attacker.map(|attacker| match attacker {
        AnyAttacker::Terms(mut attacker) => defeat(&mut *attacker, &vocabulary),
        AnyAttacker::Rays(mut attacker) => defeat(&mut *attacker, &vocabulary),
    });
    let cause = defeat.as_ref().and_then(|defeat| defeat.difference.cause.as_ref());
    let finding = defeat.as_ref().and_then(|defeat| defeat.finding.as_ref());
    let (class, heading, sign) = match stage.certificate.verdict {
        Verdict::Bisimilar => ("bisimilar", "Bisimilar", "~"),
        Verdict::NotBisimilar => ("apart", "Not bisimilar", "≁"),
    };
    let sides = vocabulary.sides();
    // Equal bars would distract from a difference that comes later.
    let results = results(&vocabulary).filter(|results| defeat.is_none() || results.differ());
    let proof = proof(&stage, defeat.as_ref());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (heading) ": " (shown(&sides.join(" ~ "))) }
                style { (PreEscaped(STYLE)) }
            }
            body class=(class) {
                header {
                    p.kicker { "Twinstack audit report" }
                    h1 { (heading) " " span.badge { "certificate verified" } }
                    p.question {
                        (side(&vocabulary, &sides[0], Side::Left)) " " b { (sign) } " "
                        (side(&vocabulary, &sides[1], Side::Right))
                    }
                    @match &defeat {
                        Some(defeat) => (reason(&defeat.difference)),
                        None => p.reason { (BISIMILAR) },
                    }
                    @if vocabulary.is_program() { p.hint { (COMPILED) } }
                    @for doubt in &subject.doubts { p.doubt { b { "Warning: " } (shown(doubt)) } }
                }
                main {
                    @if let Some(cause) = cause { (excerpts::draw(&vocabulary, &cause.quotes)) }
                    @if let Some(results) = &results { (bars::draw(results)) }
                    @if vocabulary.is_program() {
                        (facts(subject, &stage))
                        details.proof {
                            summary { "The proof, in terms of the compiled model" }
                            @if let Some(defeat) = &defeat { (defeat.play) }
                            (proof)
                        }
                    } @else {
                        (graph::draw(&vocabulary, finding))
                        @if let Some(defeat) = &defeat { (defeat.play) }
                        (facts(subject, &stage))
                        (proof)
                    }
                }
                footer {
                    "Written by twinstack " (env!("CARGO_PKG_VERSION")) ". This page explains the "
                    "certificate and proves nothing by itself: run the command above on files that you trust."
                }
            }
        }
    };
    page.into_string() + "\n"
}

fn defeat<'a>(attacker: &mut impl Attacker<'a>, vocabulary: &Vocabulary) -> Defeat {
    let analysis = analyse(attacker, vocabulary, Effort::on_request(vocabulary.stage));
    let culprit = analysis.finding.as_ref().and_then(|finding| finding.turn);
    Defeat {
        play: story::tell(attacker, vocabulary, &analysis.play, culprit),
        tree: tree::draw(attacker, vocabulary),
        difference: analysis.difference,
        finding: analysis.finding,
    }
}

fn side(vocabulary: &Vocabulary, name: &str, side: Side) -> Markup {
    let files = vocabulary.sources.files();
    let file = files.get(side.pick(0, 1)).filter(|_| files.len() > 1);
    let file = file.and_then(|file| Path::new(file.name()).file_name());
    html! { (code(name)) @if let Some(file) = file { " " small { "in " (shown(&file.to_string_lossy())) } } }
}

fn reason(difference: &Difference) -> Markup {
    let test =
        difference.sequence.as_ref().map_or_else(|| difference.no_sequence(), |s| s.sentence());
    html! {
        dl.reason {
            dt { "Cause" }
            @if let Some(cause) = &difference.cause {
                dd.cause { (sentence(&cause.sentence)) }
                @if let Some(way) = cause.short_way() { dt { "Way there" } dd { (sentence(&way)) } }
            } @else {
                dd { "too far away to find" }
            }
            dt { "Test" }
            @match &difference.sequence {
                Some(long) if test.len() > LONGEST_TEST => dd { details {
                    summary { "a sequence of length " (long.actions.len()) " has two different probabilities" }
                    (sentence(&test))
                } },
                _ => dd { (sentence(&test)) },
            }
        }
        p.hint { "The checker has verified the verdict. The cause, the test and the pictures only explain it." }
    }
}

/// The certificate's own content.
fn proof(stage: &Stage, defeat: Option<&Defeat>) -> Markup {
    let (naming, evidence) =
        (Naming::readable(stage.problem().model()), &stage.certificate.evidence);
    let picture = match evidence {
        Evidence::RayStrategy(strategy) => belts::white(naming.model, strategy),
        Evidence::Colouring(colouring) => belts::black(naming.model, colouring),
        Evidence::Partition(blocks) => return listing::partition(stage.problem(), blocks),
        _ => html! {},
    };
    let listing = listing::sections(naming, evidence);
    html! {
        @if let Some(defeat) = defeat {
            (defeat.tree) (picture)
            details.proof { summary { "The steps of the certificate" } (listing) }
        } @else {
            (picture) (listing)
        }
    }
}

fn facts(subject: &Subject, stage: &Stage) -> Markup {
    let (problem, certificate) = (subject.problem, &stage.certificate);
    let flags = problem.model().reading().flags().join(" ");
    html! {
        section.facts {
            h2 { "Check it yourself" }
            pre #command { (command::command(&subject.checker_files, problem, certificate.verdict)) }
            dl {
                dt { "Asked by" } dd { (subject.asker) }
                dt { "Evidence" } dd { (kind_of(&certificate.evidence)) }
                @if let Some(settling) = &stage.settling { dt { "Silent steps" } dd { (folding(settling)) } }
                dt { "Parsed model" } dd { code.digest { (problem.digest()) } }
                @for (name, digest) in &subject.files { dt { (code(name)) } dd { code.digest { (digest) } } }
                @if !flags.is_empty() { dt { "Read with" } dd { (code(&flags)) } }
            }
            p.hint { "The digests are SHA-256. That of the parsed model ignores comments and spacing." }
        }
    }
}
