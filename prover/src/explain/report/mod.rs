//! One self-contained HTML page about a verified certificate. It holds no script.

mod belts;
mod html;
mod listing;
mod story;
mod tree;

use super::game::{Attacker, RayAttacker, TermAttacker};
use crate::api::outcome::kind_of;
use html::{code, escape};
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{Certificate, Digest, Problem, Verdict};

const STYLE: &str = include_str!("style.css");
const BISIMILAR: &str = "Whatever one side does, the other can do the same action, and reach \
    equivalent configurations with the same probabilities, for ever.";

/// What the checker was given.
pub struct Subject<'a> {
    pub problem: &'a Problem,
    pub certificate: &'a Certificate,
    /// The names of the one or two models.
    pub models: Vec<String>,
    /// The name and the SHA-256 of each file.
    pub files: Vec<(String, Digest)>,
    /// The command that checks them again, line by line.
    pub command: Vec<String>,
}

/// The parts of the page that depend on the kind of evidence.
struct Account {
    reason: String,
    play: String,
    picture: String,
}

pub fn page(subject: &Subject) -> String {
    let Subject { problem, certificate, .. } = subject;
    let (model, question) = (problem.model(), &certificate.question);
    let pictured = |picture| Account { reason: BISIMILAR.to_owned(), play: String::new(), picture };
    let Account { reason, play, picture } = match &certificate.evidence {
        Evidence::Strategy(strategy) => defeat(&mut TermAttacker::new(problem, strategy)),
        Evidence::RayStrategy(strategy) => {
            let mut account = defeat(&mut RayAttacker::new(model, strategy));
            account.picture += &belts::white(model, strategy);
            account
        }
        Evidence::Colouring(colouring) => pictured(belts::black(model, colouring)),
        Evidence::Partition(blocks) => pictured(listing::partition(problem, blocks)),
        _ => pictured(String::new()),
    };
    let (class, heading, sign) = match certificate.verdict {
        Verdict::Bisimilar => ("bisimilar", "Bisimilar", "~"),
        Verdict::NotBisimilar => ("apart", "Not bisimilar", "≁"),
    };
    let [left, right] =
        [(&question.left, 0), (&question.right, 1)].map(|(side, file)| match &subject.models[..] {
            [_] => code(side),
            both => format!(
                "{} <small>in file {}, {}</small>",
                code(side),
                file + 1,
                escape(&both[file])
            ),
        });
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{heading}: {title}</title>
<style>
{STYLE}</style>
</head>
<body class="{class}">
<header>
<p class="kicker">Twinstack audit report</p>
<h1>{heading} <span class="badge">certificate verified</span></h1>
<p class="question">{left} <b>{sign}</b> {right}</p>
<p class="reason">{reason}</p>
</header>
<main>
{play}{facts}{picture}{listing}</main>
<footer>Written by twinstack {version}. This page explains the certificate and proves nothing by
itself: run the command above on files that you trust.</footer>
</body>
</html>
"#,
        title = escape(&question.to_string()),
        facts = facts(subject),
        listing = listing::sections(model, &certificate.evidence),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn defeat<'a>(attacker: &mut impl Attacker<'a>) -> Account {
    let (reason, play) = story::tell(attacker);
    Account { reason, play, picture: tree::draw(attacker) }
}

fn facts(Subject { problem, certificate, files, command, .. }: &Subject) -> String {
    let digest = |digest: Digest| format!("<code class=\"digest\">{digest}</code>");
    let flags = certificate.options.flags().join(" ");
    let mut rows = vec![
        ("Evidence".to_owned(), kind_of(&certificate.evidence).to_owned()),
        ("Parsed model".to_owned(), digest(problem.digest())),
    ];
    rows.extend(files.iter().map(|(name, sum)| (code(name), digest(*sum))));
    rows.extend((!flags.is_empty()).then(|| ("Read with".to_owned(), code(&flags))));
    let rows = rows.iter().map(|(term, value)| format!("<dt>{term}</dt><dd>{value}</dd>\n"));
    format!(
        "<section class=\"facts\">\n<h2>Check it yourself</h2>\n<pre id=\"command\">{}</pre>\n\
         <dl>\n{}</dl>\n<p class=\"hint\">The digests are SHA-256. That of the parsed model \
         ignores comments and spacing.</p>\n</section>\n",
        command.iter().map(|line| html::escape_whole(line)).collect::<Vec<_>>().join(" \\\n  "),
        rows.collect::<String>()
    )
}
