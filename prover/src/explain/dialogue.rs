//! A person defends the question, against the Attacker of a certificate.

use super::difference::{Effort, analyse};
use super::game::defender::{self, Choices};
use super::game::play::play;
use super::game::{self, At, Attacker, Response, Round, Turn};
use super::naming::{counted, side_name};
use super::numbers::number;
use super::outline::LOTS_MEANING;
use super::source::{RuleRef, Sources};
use super::stage::{AnyAttacker, Stage};
use super::vocabulary::Vocabulary;
use num_bigint::BigUint;
use num_traits::One;
use twinstack_certs::Problem;

const RULES: &str = "\
You are Defender, and claim that the two sides behave alike. In each round:
  1. Attacker moves on one side, and you answer on the other with the same action.
  2. He picks some of his outcomes, and you pick some of yours that weigh at least as much.
  3. He picks one from your set, and you pick one from his. These two are the next pair.
You lose when you have no answer.";
const KEYS: &str = "\
At a prompt, type:
  numbers  to choose, such as 2, or 1 3 for a set
  Enter    for the suggestion in brackets
  s        to skip to the round where the difference arises, or past it to the last round
  s N      to skip N rounds or more, by the suggestions
  ?        for this help
  q        to stop";
/// What one skip may cost.
const STEPS_FOR_A_SKIP: u64 = 100_000_000;

/// The user quit, the input ended, or nobody reads the output.
pub struct Stopped;

/// Where the play is shown, and the person types.
pub trait Console {
    fn say(&mut self, text: &str) -> Result<(), Stopped>;
    fn ask(&mut self, prompt: &str) -> Result<String, Stopped>;
}

/// Why a round is left before its end.
enum Interruption {
    Stop,
    SkipToCause,
    SkipRounds(BigUint),
}

impl From<Stopped> for Interruption {
    fn from(_: Stopped) -> Interruption {
        Interruption::Stop
    }
}

/// How a play has ended.
pub enum Ending {
    AttackerWon,
    Stopped,
    /// The certificate proves bisimilarity.
    NoAttacker,
}

/// The checker must have accepted the certificate.
pub fn converse(
    problem: &Problem,
    certificate: &[u8],
    sources: &Sources,
    console: &mut dyn Console,
) -> Ending {
    let stage = Stage::new(problem, certificate, None).expect("the checker decoded it");
    let Some(attacker) = stage.attacker() else { return Ending::NoAttacker };
    let vocabulary = &Vocabulary::new(&stage, sources);
    let played = match attacker {
        AnyAttacker::Terms(attacker) => Dialogue { attacker: *attacker, vocabulary, console }.run(),
        AnyAttacker::Rays(attacker) => Dialogue { attacker: *attacker, vocabulary, console }.run(),
    };
    if played.is_err() {
        let _ = console
            .say("\nThe play is stopped. The certificate shows that Attacker would have won.");
        return Ending::Stopped;
    }
    Ending::AttackerWon
}

struct Dialogue<'d, A> {
    attacker: A,
    vocabulary: &'d Vocabulary<'d>,
    console: &'d mut dyn Console,
}

impl<'a, A: Attacker<'a>> Dialogue<'_, A> {
    fn run(&mut self) -> Result<(), Stopped> {
        self.console.say(&format!("{RULES}\n{KEYS}"))?;
        if self.vocabulary.stage.settling.as_ref().is_some_and(|hints| !hints.lots.is_empty()) {
            self.console.say(&format!("{LOTS_MEANING}."))?;
        }
        let effort = Effort::after_proving(self.vocabulary.stage);
        let analysis = analyse(&mut self.attacker, self.vocabulary, effort);
        let culprits = analysis
            .finding
            .and_then(|finding| analysis.play.turns[finding.turn?].round.as_ref().map(|r| r.rules));
        let (mut next, mut count, mut had_lead) = (self.attacker.start(), BigUint::one(), false);
        loop {
            let position = self.attacker.resolve(next);
            let [left, right] = position.sides.each_ref().map(|config| self.attacker.name(config));
            self.console
                .say(&format!("\nRound {}\n  left:  {left}\n  right: {right}", number(&count)))?;
            let lead = self.attacker.lead(&position);
            if let Some(lead) = lead.as_ref().filter(|_| !had_lead) {
                self.console.say(&lead.sentence())?;
            }
            had_lead = lead.is_some();
            let round = match game::turn(&mut self.attacker, &position) {
                Turn::Round(round) => round,
                Turn::Split(sequel, moves) => {
                    self.console.say(game::SPLIT)?;
                    (next, count) = (sequel, count + moves);
                    continue;
                }
            };
            if let (Some(cause), Some(rules)) = (&analysis.difference.cause, culprits)
                && rules[round.side.pick(0, 1)] == Some(round.rule)
            {
                self.console.say(&format!("The difference arises here: {}.", cause.sentence))?;
            }
            let (sequel, moves) = match self.defend(&round) {
                Ok(Some(sequel)) => (sequel, BigUint::one()),
                Ok(None) => {
                    return self.console.say(&format!(
                        "You have no answer. Attacker wins in round {}.",
                        number(&count)
                    ));
                }
                Err(Interruption::Stop) => return Err(Stopped),
                Err(Interruption::SkipToCause) => self.skip(position, culprits, None)?,
                Err(Interruption::SkipRounds(rounds)) => self.skip(position, None, Some(rounds))?,
            };
            (next, count) = (sequel, count + moves);
        }
    }

    /// Plays by the suggestions: to a round with these rules, past so many rounds, or to the end.
    fn skip(
        &mut self,
        from: At<'a, A>,
        rules: Option<[Option<RuleRef>; 2]>,
        rounds: Option<BigUint>,
    ) -> Result<(At<'a, A>, BigUint), Stopped> {
        let stage = self.vocabulary.stage;
        let mut play =
            stage.within(STEPS_FOR_A_SKIP, || play(&mut self.attacker, from, &stage.budget));
        let goal = (1..play.turns.len()).find(|&index| {
            let turn = &play.turns[index];
            turn.round.as_ref().is_some_and(|round| Some(round.rules) == rules)
                || rounds.as_ref().is_some_and(|rounds| turn.moves_before >= *rounds)
        });
        let goal = goal.unwrap_or(play.turns.len() - 1);
        let moves = play.turns.swap_remove(goal).moves_before;
        self.console.say(&format!("Skipped {}.", counted(number(&moves), "round")))?;
        Ok((play.positions.swap_remove(goal), moves))
    }

    /// The pair that the round leads to, unless the move has no answer.
    fn defend(
        &mut self,
        round: &Round<A::Config, A::Reason>,
    ) -> Result<Option<At<'a, A>>, Interruption> {
        let (his, hers) = (side_name(round.side), round.side.pick("right", "left"));
        let action = self.vocabulary.any_action(round.action);
        let outcomes = game::distribution(&mut self.attacker, &round.outcomes);
        self.console.say(&format!("Attacker plays on the {his}: -{action}-> {outcomes}"))?;
        let Some(best) = defender::defend(&mut self.attacker, round) else {
            return Ok(None);
        };
        let options = round.responses.iter().map(|response| {
            format!("-{action}-> {}", game::distribution(&mut self.attacker, &response.outcomes))
        });
        let options = options.collect();
        let index =
            self.choose_one(&format!("Your answer on the {hers}"), options, best.choices.response)?;
        let response = &round.responses[index];
        let mut choices = match index == best.choices.response {
            true => best.choices,
            false => defender::defences(&mut self.attacker, round).swap_remove(index).choices,
        };
        if round.outcomes.len() + response.outcomes.len() > 2 {
            let subset = game::set(&mut self.attacker, &round.outcomes, &response.subset);
            self.console
                .say(&format!("Attacker picks {subset}, of weight {}.", response.subset_weight))?;
            self.choose_set(response, &mut choices)?;
            let picked = self.attacker.name(&response.outcomes[choices.picked].config);
            self.console.say(&format!("From your set, Attacker picks {picked}."))?;
        }
        if response.subset.len() > 1 {
            let members =
                response.subset.iter().map(|&his| self.attacker.name(&round.outcomes[his].config));
            let members = members.collect();
            choices.matched =
                self.choose_one("Your pick from his set", members, choices.matched)?;
        }
        Ok(Some(round.after(&choices)))
    }

    fn choose_set(
        &mut self,
        response: &Response<A::Config, A::Reason>,
        choices: &mut Choices,
    ) -> Result<(), Interruption> {
        let Response { outcomes, subset_weight, .. } = response;
        if outcomes.len() == 1 {
            return Ok(());
        }
        let options = outcomes
            .iter()
            .map(|her| format!("{} {}", her.weight, self.attacker.name(&her.config)));
        let (options, prompt) =
            (options.collect(), format!("Your set, of weight {subset_weight} or more"));
        let hers = self.choose(&prompt, options, &choices.hers, |set| {
            let weight = game::weight(outcomes, set);
            (!game::at_least(&weight, subset_weight)).then(|| format!("That weighs only {weight}."))
        })?;
        if hers != choices.hers {
            (choices.picked, choices.matched) =
                defender::pick_from(&mut self.attacker, response, &hers);
            choices.hers = hers;
        }
        Ok(())
    }

    fn choose_one(
        &mut self,
        prompt: &str,
        options: Vec<String>,
        suggested: usize,
    ) -> Result<usize, Interruption> {
        let objection = |set: &[usize]| (set.len() > 1).then(|| "Type one number.".to_owned());
        Ok(self.choose(prompt, options, &[suggested], objection)?[0])
    }

    /// Lists the options, and asks until there is no objection to the set chosen, which is not empty.
    fn choose(
        &mut self,
        prompt: &str,
        options: Vec<String>,
        suggested: &[usize],
        objection: impl Fn(&[usize]) -> Option<String>,
    ) -> Result<Vec<usize>, Interruption> {
        (1..)
            .zip(&options)
            .try_for_each(|(number, text)| self.console.say(&format!("  {number}) {text}")))?;
        let suggestion: Vec<String> =
            suggested.iter().map(|index| (index + 1).to_string()).collect();
        loop {
            let line =
                self.console.ask(&format!("{prompt} [{}]: ", suggestion.join(" ")))?.to_lowercase();
            let words: Vec<&str> =
                line.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
            let reply = match words[..] {
                [] => return Ok(suggested.to_vec()),
                ["q" | "quit"] => return Err(Interruption::Stop),
                ["?" | "h" | "help"] => format!("{RULES}\n{KEYS}"),
                ["s" | "skip"] => return Err(Interruption::SkipToCause),
                ["s" | "skip", rounds] => match rounds.parse() {
                    Ok(rounds) => return Err(Interruption::SkipRounds(rounds)),
                    Err(_) => "Type s and a number of rounds, such as s 100.".to_owned(),
                },
                _ => match positions(&words, options.len()).map(|set| (objection(&set), set)) {
                    Some((None, set)) => return Ok(set),
                    Some((Some(objection), _)) => objection,
                    None => format!("Choose from 1 to {}, or type ? for help.", options.len()),
                },
            };
            self.console.say(&reply)?;
        }
    }
}

/// The options that some numbers name, in order, if all of them name one.
fn positions(words: &[&str], count: usize) -> Option<Vec<usize>> {
    let position = |word: &&str| word.parse::<usize>().ok()?.checked_sub(1).filter(|&n| n < count);
    let mut chosen: Vec<usize> = words.iter().map(position).collect::<Option<_>>()?;
    chosen.sort_unstable();
    chosen.dedup();
    Some(chosen)
}
