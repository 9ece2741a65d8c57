//! Names for the powers of a letter, and derivations that exponents add.

use super::equations::Equations;
use crate::run::Run;
use crate::support::{Map, Set, deep};
use crate::terms::length::Length;
use twinstack_certs::evidence::Functor;

/// A power is defined as its two halves, so a sum needs a few smaller sums for each binary digit.
#[derive(Default)]
pub struct Powers {
    names: Map<(Functor, Length), Functor>,
    sums: Set<(Functor, Length, Length)>,
}

impl Powers {
    /// The name of a positive power.
    pub fn name(&mut self, equations: &mut Equations, letter: Functor, count: &Length) -> Functor {
        if *count == Length::ONE {
            return letter;
        }
        if let Some(&name) = self.names.get(&(letter, count.clone())) {
            return name;
        }
        let (lesser, greater) = count.halves();
        let halves = deep(|| self.word(equations, letter, &[&lesser, &greater]));
        let name = equations.name(&halves);
        self.names.insert((letter, count.clone()), name);
        name
    }

    /// Derives that powers in a row are the power of their sum, which it returns.
    pub fn sum(
        &mut self,
        equations: &mut Equations,
        letter: Functor,
        counts: &[&Length],
    ) -> Run<Length> {
        if let [count] = counts {
            return Ok((*count).clone());
        }
        let (front, back) = counts.split_at(counts.len() / 2);
        let (first, second) =
            (self.sum(equations, letter, front)?, self.sum(equations, letter, back)?);
        self.rewrite(equations, letter, &[(front, &[&first]), (back, &[&second])]);
        self.add(equations, letter, &first, &second)?;
        Ok(&first + &second)
    }

    fn add(
        &mut self,
        equations: &mut Equations,
        letter: Functor,
        a: &Length,
        b: &Length,
    ) -> Run<()> {
        equations.budget().tick(2)?;
        if [a, b].contains(&&Length::ZERO) || !self.sums.insert((letter, a.clone(), b.clone())) {
            return Ok(());
        }
        let total = a + b;
        self.name(equations, letter, &total);
        let (lesser, greater) = total.halves();
        if *a == lesser {
            return Ok(());
        }
        let ((a1, a2), (mut b1, mut b2)) = (a.halves(), b.halves());
        if &a1 + &b1 != lesser {
            // Both are odd, so each lesser half must go with the other's greater half.
            (b1, b2) = (b2, b1);
        }
        for (first, second) in [(&b1, &b2), (&a2, &b1), (&b1, &a2), (&a1, &b1), (&a2, &b2)] {
            deep(|| self.add(equations, letter, first, second))?;
        }
        let (a1, a2, b1, b2) = (&a1, &a2, &b1, &b2);
        self.rewrite(equations, letter, &[(&[a], &[a1, a2]), (&[b], &[b1, b2])]);
        self.rewrite(equations, letter, &[(&[a1], &[a1]), (&[a2, b1], &[b1, a2]), (&[b2], &[b2])]);
        self.rewrite(equations, letter, &[(&[a1, b1], &[&lesser]), (&[a2, b2], &[&greater])]);
        Ok(())
    }

    fn rewrite(
        &mut self,
        equations: &mut Equations,
        letter: Functor,
        replacements: &[(&[&Length], &[&Length])],
    ) {
        let spelt = replacements.iter().map(|(part, replacement)| {
            (self.word(equations, letter, part), self.word(equations, letter, replacement))
        });
        let spelt: Vec<(Vec<Functor>, Vec<Functor>)> = spelt.collect();
        equations.rewrite(&spelt.iter().map(|(a, b)| (&a[..], &b[..])).collect::<Vec<_>>());
    }

    fn word(
        &mut self,
        equations: &mut Equations,
        letter: Functor,
        counts: &[&Length],
    ) -> Vec<Functor> {
        let positive = counts.iter().filter(|&&count| *count != Length::ZERO);
        positive.map(|count| self.name(equations, letter, count)).collect()
    }
}
