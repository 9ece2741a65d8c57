//! `twinstack play`.

use super::evidence::EvidenceFlags;
use crate::api::failure::Failure;
use crate::explain::game::sample::{self, Choices};
use crate::explain::game::{self, Answer, At, Attacker, RayAttacker, Round, TermAttacker, Turn};
use crate::job::Examined;
use num_bigint::BigUint;
use std::io::{BufRead, IsTerminal, Read, Write, stdin, stdout};
use std::process::ExitCode;
use twinstack_certs::evidence::Evidence;

const LONGEST_LINE: u64 = 1 << 20;

/// Defend the question at the terminal, against the Attacker of a certificate
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "twinstack play [OPTIONS] MODEL [OTHER] CERT")]
pub struct Arguments {
    #[command(flatten)]
    evidence: EvidenceFlags,
}

const AFTER_HELP: &str = "\
The certificate must prove not-bisimilar. At each prompt, type the numbers of your choice, Enter
for the suggestion in brackets, or q to stop.

Exit status: 0 Attacker won, 1 the certificate is rejected, 2 an error, 3 you stopped first.

Examples:
  twinstack play model.ppda model.cert
  yes '' | twinstack play model.ppda model.cert";

const RULES: &str = "\
You are Defender, and claim that the two sides behave alike. In each round:
  1. Attacker moves on one side, and you answer on the other with the same action.
  2. He picks some of his outcomes, and you pick some of yours that weigh at least as much.
  3. He picks one from your set, and you pick one from his. These two are the next pair.
You lose when you have no answer. Enter takes the suggestion in brackets; q stops.";

/// The user quit, the input ended, or nobody reads the output.
struct Stopped;

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let Some(Examined { problem, certificate, .. }) = arguments.evidence.verified()? else {
        return Ok(ExitCode::FAILURE);
    };
    let played = match &certificate.evidence {
        Evidence::Strategy(strategy) => play(&mut TermAttacker::new(&problem, strategy)),
        Evidence::RayStrategy(strategy) => play(&mut RayAttacker::new(problem.model(), strategy)),
        _ => return Err(Failure::new("the sides are bisimilar, so there is no Attacker to play")),
    };
    if played.is_err() {
        let _ = say("\nThe play is stopped. The certificate shows that Attacker would have won.");
        return Ok(ExitCode::from(3));
    }
    Ok(ExitCode::SUCCESS)
}

fn play<'a, A: Attacker<'a>>(attacker: &mut A) -> Result<(), Stopped> {
    say(RULES)?;
    let (mut next, mut number) = (attacker.start(), BigUint::from(1u8));
    let mut is_racing = false;
    loop {
        let position = attacker.settle(next);
        let [left, right] = position.sides.each_ref().map(|place| attacker.name(place));
        say(&format!("\nRound {number}\n  left:  {left}\n  right: {right}"))?;
        let race = attacker.race(&position);
        if let Some(race) = race.as_ref().filter(|_| !is_racing) {
            say(&race.sentence())?;
        }
        is_racing = race.is_some();
        next = match game::turn(attacker, &position) {
            Turn::Split(next) => say(game::SPLIT).map(|()| next)?,
            Turn::Round(round) => match defend(attacker, &round)? {
                Some(next) => {
                    number += 1u8;
                    next
                }
                None => {
                    return say(&format!("You have no answer. Attacker wins in round {number}."));
                }
            },
        };
    }
}

/// The pair that the round leads to; nothing if the move has no answer.
fn defend<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Place, A::Reason>,
) -> Result<Option<At<'a, A>>, Stopped> {
    let (his, hers) = round.side.pick(("left", "right"), ("right", "left"));
    let outcomes = game::distribution(attacker, &round.outcomes);
    say(&format!("Attacker plays on the {his}: -{}-> {outcomes}", round.action))?;
    let Some(suggested) = sample::choices(attacker, round) else {
        return Ok(None);
    };
    let options = round.answers.iter().map(|answer| {
        format!("-{}-> {}", round.action, game::distribution(attacker, &answer.outcomes))
    });
    let index = choose_one(&format!("Your answer on the {hers}"), options, suggested.answer)?;
    let answer = &round.answers[index];
    let mut choices = Choices { answer: index, hers: vec![0], picked: 0, matched: 0 };
    if round.outcomes.len() + answer.outcomes.len() > 2 {
        let subset = game::set(attacker, &round.outcomes, &answer.subset);
        say(&format!("Attacker picks {subset}, of weight {}.", answer.subset_weight))?;
        choices.hers = choose_set(attacker, answer)?;
        choices.picked = sample::weakest(attacker, answer, &choices.hers);
        let picked = attacker.name(&answer.outcomes[choices.picked].place);
        say(&format!("From your set, Attacker picks {picked}."))?;
    }
    if answer.subset.len() > 1 {
        let best = sample::best_match(attacker, answer, choices.picked).map_or(0, |best| best.1);
        let members = answer.subset.iter().map(|&his| attacker.name(&round.outcomes[his].place));
        choices.matched = choose_one("Your pick from his set", members, best)?;
    }
    Ok(Some(round.after(&choices)))
}

fn choose_set<'a, A: Attacker<'a>>(
    attacker: &mut A,
    answer: &Answer<A::Place, A::Reason>,
) -> Result<Vec<usize>, Stopped> {
    let Answer { outcomes, subset_weight, .. } = answer;
    if outcomes.len() == 1 {
        return Ok(vec![0]);
    }
    let suggested = sample::best_set(attacker, answer);
    let options =
        outcomes.iter().map(|her| format!("{} {}", her.weight, attacker.name(&her.place)));
    choose(&format!("Your set, of weight {subset_weight} or more"), options, &suggested, |set| {
        let weight = game::weight(outcomes, set);
        (!game::at_least(&weight, subset_weight)).then(|| format!("That weighs only {weight}."))
    })
}

fn choose_one(
    prompt: &str,
    options: impl ExactSizeIterator<Item = String>,
    suggested: usize,
) -> Result<usize, Stopped> {
    let objection = |set: &[usize]| (set.len() > 1).then(|| "Type one number.".to_owned());
    Ok(choose(prompt, options, &[suggested], objection)?[0])
}

/// Lists the options, and asks until there is no objection to the set chosen, which is not empty.
fn choose(
    prompt: &str,
    options: impl ExactSizeIterator<Item = String>,
    suggested: &[usize],
    objection: impl Fn(&[usize]) -> Option<String>,
) -> Result<Vec<usize>, Stopped> {
    let count = options.len();
    options.enumerate().try_for_each(|(index, text)| say(&format!("  {}) {text}", index + 1)))?;
    let suggestion: Vec<String> = suggested.iter().map(|index| (index + 1).to_string()).collect();
    loop {
        let line = ask(&format!("{prompt} [{}]: ", suggestion.join(" ")))?;
        let words = line.split([' ', '\t', ',']).filter(|word| !word.is_empty());
        let index = |word: &str| word.parse::<usize>().ok()?.checked_sub(1).filter(|&n| n < count);
        let Some(mut chosen) = words.map(index).collect::<Option<Vec<usize>>>() else {
            say(&format!("Choose from 1 to {count}, or type q to stop."))?;
            continue;
        };
        if chosen.is_empty() {
            return Ok(suggested.to_vec());
        }
        chosen.sort_unstable();
        chosen.dedup();
        match objection(&chosen) {
            Some(objection) => say(&objection)?,
            None => return Ok(chosen),
        }
    }
}

fn ask(prompt: &str) -> Result<String, Stopped> {
    write!(stdout(), "{prompt}").and_then(|()| stdout().flush()).or(Err(Stopped))?;
    let mut line = Vec::new();
    stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line).or(Err(Stopped))?;
    let text = String::from_utf8_lossy(&line).trim().to_lowercase();
    if !stdin().is_terminal() {
        // A terminal shows what is typed; a transcript should too.
        say(&twinstack_certs::printable(&text))?;
    }
    if line.is_empty() || matches!(&*text, "q" | "quit") { Err(Stopped) } else { Ok(text) }
}

fn say(line: &str) -> Result<(), Stopped> {
    writeln!(stdout(), "{line}").or(Err(Stopped))
}
