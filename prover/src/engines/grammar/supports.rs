//! The supports that a goal tries, in order: the primes, cuts, a smaller word, like pairs, and a round.

use super::goals::{GoalId, Needs, Objection, Support};
use super::search::{BasePair, GoalSearch};
use super::sieve::TO_DEAD;
use super::words::WordCut;
use crate::game::coupling::{Position, Round};
use crate::game::round::Plan;
use crate::run::Run;
use crate::run::tuning::grammar::LONG_WORD;
use smallvec::smallvec;
use twinstack_certs::evidence::Pair;

impl GoalSearch<'_, '_> {
    /// Gives the goal its first support that has no refuted part, or refutes it.
    pub fn take_turn(&mut self, goal: GoalId) -> Run<()> {
        let pair = self.goals[goal].pair;
        if self.try_common_tail(goal)? || self.try_spelling(goal)? {
            return Ok(());
        }
        if let Some(cut) =
            self.primes.and_then(|primes| primes.last_cut(self.words, primes.last_stage(), pair))
            && self.try_cut(goal, cut)?
        {
            return Ok(());
        }
        let first_cut = self.words.first_cut(pair);
        if let Some(cut) = first_cut
            && self.try_cut(goal, cut)?
        {
            return Ok(());
        }
        if self.words.is_open(pair.0) {
            return self.play_round(goal, None);
        }
        // Deep differences are rare, so at first only a refuted tail is a reason to look for one.
        let has_refuted_tail = match first_cut {
            Some(cut) => self.goal_below(&cut).map(|below| self.goals.is_refuted(below))?,
            None => false,
        };
        let mut probe = None;
        if has_refuted_tail || self.primes.is_some() {
            probe = self.force(goal)?;
        }
        if self.goals.is_refuted(goal) || self.try_through(goal)? || self.try_likes(goal)? {
            return Ok(());
        }
        self.play_round(goal, probe)
    }

    /// Rests the goal on Defender's answers and the probe, or refutes it. Every pair of outcomes
    /// is taken as bisimilar until it is refuted.
    fn play_round(&mut self, goal: GoalId, probe: Option<GoalId>) -> Run<()> {
        let (left, right) = self.goals[goal].pair;
        // The sieve tells words apart better than the likeness of their names does.
        let positions =
            [left, right].map(|word| Position { head: None, moves: self.words.terms.moves(word) });
        let round = { self.coupler }.play(&positions, &mut |pair| {
            self.goal(pair).map(|link| !self.goals.is_refuted(link))
        })?;
        let (Round::Survived(pairs) | Round::Lost(Plan { pairs, .. })) = &round;
        let mut needs: Needs = pairs.iter().map(|&pair| self.goal(pair)).collect::<Run<_>>()?;
        match round {
            Round::Lost(plan) => self.goals.refute(goal, Objection::Round(plan.attack), needs),
            Round::Survived(_) => {
                needs.extend(probe);
                self.goals.assume(goal, Support::Round { has_probe: probe.is_some() }, needs);
            }
        }
        Ok(())
    }

    /// Whether a closed goal now rests on the primes alone, as its words share a tail and have the
    /// same factors above it. Many goals differ only in that tail, and so need one claim.
    fn try_common_tail(&mut self, goal: GoalId) -> Run<bool> {
        let (left, right) = self.goals[goal].pair;
        let Some(primes) = self.primes.filter(|_| !self.words.is_open(left)) else {
            return Ok(false);
        };
        if self.words.end(left) != self.words.end(right)
            || !primes.agree_at(self.words, primes.last_stage(), (left, right))
        {
            return Ok(false);
        }
        let [own, other] = [left, right].map(|word| self.words.symbols(word).collect::<Vec<_>>());
        let common = own.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
        let tail = self.words.skip(left, own.len() - common);
        let empty = self.words.empty;
        let [short, long] = [own, other]
            .map(|symbols| self.words.prepend(&symbols[..symbols.len() - common], empty));
        let above = self.goal((short, long))?;
        let holds = !self.goals.is_refuted(above);
        if holds {
            let cut = WordCut { short, long, overhang: empty, short_tail: tail, long_tail: tail };
            self.goals.assume(goal, Support::Cut(cut), smallvec![above]);
        }
        Ok(holds)
    }

    /// Whether a closed goal now rests on the same first symbols over the one spelling of each tail,
    /// or falls with that pair.
    fn try_spelling(&mut self, goal: GoalId) -> Run<bool> {
        let (left, right) = self.goals[goal].pair;
        let (Some(primes), Some(spellings)) = (self.primes, &mut self.spellings) else {
            return Ok(false);
        };
        if self.words.is_open(left) {
            return Ok(false);
        }
        let (mut like, mut tails) = ([left, right], Vec::new());
        for word in &mut like {
            if let Some((head, tail)) = self.words.pop(*word) {
                let spelling = spellings.of(self.words, primes, tail)?;
                *word = self.words.push(head, spelling);
                tails.push((tail, spelling));
            }
        }
        let like_goal = self.goal(like.into())?;
        if like_goal == goal {
            return Ok(false);
        }
        if self.goals.is_refuted(like_goal) {
            self.goals.refute(goal, Objection::Respelt(like.into()), smallvec![like_goal]);
            return Ok(true);
        }
        let mut needs: Needs = tails.into_iter().map(|pair| self.goal(pair)).collect::<Run<_>>()?;
        needs.push(like_goal);
        let holds = needs.iter().all(|&need| !self.goals.is_refuted(need));
        if holds {
            self.goals.assume(goal, Support::Like(like.into()), needs);
        }
        Ok(holds)
    }

    fn goal_below(&mut self, cut: &WordCut) -> Run<GoalId> {
        let below = self.words.below(cut);
        self.goal(below)
    }

    /// Whether the cut supports or refutes the goal.
    fn try_cut(&mut self, goal: GoalId, cut: WordCut) -> Run<bool> {
        let above = self.words.above(&cut);
        let (above, below) = (self.goal(above)?, self.goal_below(&cut)?);
        if above == goal {
            return Ok(false);
        }
        let Some(part) = [below, above].into_iter().find(|&part| self.goals.is_refuted(part))
        else {
            self.goals.assume(goal, Support::Cut(cut), smallvec![above, below]);
            return Ok(true);
        };
        let pair = self.goals[goal].pair;
        let table = if self.words.is_open(pair.0) {
            Some(TO_DEAD)
        } else if part == below {
            self.sieve.table_that_cancels(self.words, &cut)
        } else {
            // The certificate puts the dead constant for the variable above the cut.
            let is_faithful = self.sieve.avoids(self.words, &cut, TO_DEAD);
            self.sieve.table_that_cancels(self.words, &cut).filter(|_| is_faithful)
        };
        let Some(table) = table else { return Ok(false) };
        self.goals.refute(goal, Objection::Split(cut, table), smallvec![part]);
        Ok(true)
    }

    /// Refutes the goal by a lemma, or names a leaf that is in the way.
    fn force(&mut self, goal: GoalId) -> Run<Option<GoalId>> {
        let pair = self.goals[goal].pair;
        let Some(instance) = self.popping.instance(self.words, self.sieve, pair)? else {
            return Ok(None);
        };
        let leaves = instance.leaves.into_iter().map(|leaf| self.goal(leaf));
        let leaves: Needs = leaves.collect::<Run<_>>()?;
        let probe = leaves.iter().copied().find(|&leaf| !self.goals.is_refuted(leaf));
        if probe.is_none() {
            self.goals.refute(goal, Objection::Forced(instance.lemma, instance.tails), leaves);
        }
        Ok(probe)
    }

    /// Whether the goal now rests on a smaller word that looks like both sides. Where many words
    /// are bisimilar, this takes a pair for each of them instead of one for every two.
    fn try_through(&mut self, goal: GoalId) -> Run<bool> {
        if std::mem::replace(&mut self.goals[goal].has_tried_through, true) {
            return Ok(false);
        }
        let (left, right) = self.goals[goal].pair;
        let Some(middle) = self.sieve.smaller_look_alike(self.words, (left, right))? else {
            return Ok(false);
        };
        // Another spelling of the same size could lead back here.
        let size = self.words.size(middle).clone();
        if self.primes.is_some() && [left, right].iter().any(|&word| *self.words.size(word) == size)
        {
            return Ok(false);
        }
        let needs: Needs = smallvec![self.goal((left, middle))?, self.goal((right, middle))?];
        let holds = needs.iter().all(|&need| !self.goals.is_refuted(need));
        if holds {
            self.goals.assume(goal, Support::Through, needs);
        }
        Ok(holds)
    }

    /// Whether the goal now rests on a pair with the same first symbols: a base pair that is
    /// older than it, or a guess. If not, it becomes a base pair itself.
    fn try_likes(&mut self, goal: GoalId) -> Run<bool> {
        let (left, right) = self.goals[goal].pair;
        let roots = (self.words.root(left), self.words.root(right));
        let known = self.bases.get(&roots).map_or(0, Vec::len);
        let (mut tried, bases) = self.goals[goal].likes.unwrap_or((0, known));
        let is_long = self.words.symbol_count(left).max(self.words.symbol_count(right)) > LONG_WORD;
        let guesses = if is_long { self.guesses.like(self.words, (left, right))? } else { &[] };
        let guesses = guesses.to_vec();
        let distances = self.sieve.distances_below(self.words, (left, right));
        while tried < bases + guesses.len() {
            // Most base pairs have tails at other distances, and need no goals to rule them out.
            let differs = |base: &&BasePair| base.1.zip(distances).is_some_and(|(a, b)| a != b);
            let listed = self.bases.get(&roots).and_then(|list| list.get(tried..bases));
            let skipped = listed.unwrap_or_default().iter().take_while(differs).count();
            self.words.terms.budget.tick(1 + skipped / 64)?;
            if skipped > 0 {
                tried += skipped;
                continue;
            }
            let like = match tried.checked_sub(bases) {
                None => Some(self.goals[self.bases[&roots][tried].0].pair),
                Some(position) => Some(guesses[position])
                    .filter(|&guess| self.words.pair_size(guess) < self.goals[goal].size),
            };
            if let Some(like) = like
                && let Some(needs) = self.needs_to_be_like(goal, like)?
            {
                self.goals[goal].likes = Some((tried, bases));
                self.goals.assume(goal, Support::Like(like), needs);
                return Ok(true);
            }
            tried += 1;
        }
        // Counting one more records that the goal is listed.
        if tried == bases + guesses.len() {
            self.bases.entry(roots).or_default().push((goal, distances));
            self.goals[goal].likes = Some((tried + 1, bases));
        }
        Ok(false)
    }

    /// The pairs of tails must be smaller than the goal, so that no derivation is circular.
    fn needs_to_be_like(&mut self, goal: GoalId, like: Pair) -> Run<Option<Needs>> {
        let (left, right) = self.goals[goal].pair;
        let tails = [(left, like.0), (right, like.1)]
            .map(|(own, other)| Some((self.words.pop(own)?.1, self.words.pop(other)?.1)));
        let tails = || tails.into_iter().flatten();
        if tails().any(|tails| self.words.pair_size(tails) >= self.goals[goal].size) {
            return Ok(None);
        }
        let mut needs = Needs::new();
        for pair in tails().chain([like]) {
            let need = self.goal(pair)?;
            if self.goals.is_refuted(need) {
                return Ok(None);
            }
            needs.push(need);
        }
        Ok(Some(needs))
    }
}
