//! Circuits over a counter, after the paper's reduction from alternating automata.
//!
//! Gate `g` has the states `qg` and `qg'`, which differ at a counter exactly if the gate accepts it.

use num_bigint::BigUint;
use std::fmt::Write;

/// A gate, and the units that replace the top one on the way there.
pub type Input = (usize, usize);

pub struct Gate {
    /// Whether it needs both inputs to accept, or just one.
    pub needs_both: bool,
    pub inputs: [Input; 2],
    pub accepts_zero: bool,
}

/// Gate 0 is the output.
pub struct Circuit {
    pub gates: Vec<Gate>,
    /// Every gate may also count down to a visible floor, so that the distances to INC say nothing
    /// about which gates accept. Otherwise there is one action and no choice, as in the paper.
    pub is_veiled: bool,
}

impl Circuit {
    /// Accepts the counters that are, for each (length, residue), that residue modulo the length.
    /// It needs two cycles or more, and a counter of at least their number.
    pub fn of_residues(cycles: &[(usize, usize)], is_veiled: bool) -> Circuit {
        let joins = cycles.len() - 1;
        let start = |cycle: usize| joins + cycles[..cycle].iter().map(|c| c.0).sum::<usize>();
        let mut gates = Vec::new();
        for join in 0..joins {
            let rest = if join + 1 < joins { join + 1 } else { start(joins) };
            let inputs = [(start(join), 0), (rest, 0)];
            gates.push(Gate { needs_both: true, inputs, accepts_zero: false });
        }
        for (cycle, &(length, residue)) in cycles.iter().enumerate() {
            let spent = joins.min(cycle + 1);
            for position in 0..length {
                let inputs = [(start(cycle) + (position + 1) % length, 0); 2];
                let accepts_zero = (position + spent) % length == residue;
                gates.push(Gate { needs_both: false, inputs, accepts_zero });
            }
        }
        Circuit { gates, is_veiled }
    }

    /// Not bisimilar exactly if the circuit accepts this counter.
    pub fn question_at(&self, count: &BigUint) -> String {
        format!("{}check q0 I^{count} Z ~ q0' I^{count} Z\n", self.rules())
    }

    /// Bisimilar exactly if the circuit accepts no counter.
    pub fn emptiness_question(&self) -> String {
        let climb = |mark| format!("p{mark} I -a-> 1/3 p{mark} I I + 1/3 q0{mark} + 1/3 stop I\n");
        format!("{}{}{}check p I Z ~ p' I Z\n", self.rules(), climb(""), climb("'"))
    }

    fn rules(&self) -> String {
        let mut text = String::new();
        let mut rule = |rule: String| writeln!(text, "{rule}").unwrap();
        for (number, gate) in self.gates.iter().enumerate() {
            let input = |which: usize, mark: &str| {
                let (gate, pushed) = gate.inputs[which];
                format!("q{gate}{mark}{}", " I".repeat(pushed))
            };
            for (mark, other) in [("", "'"), ("'", "")] {
                let state = format!("q{number}{mark}");
                if gate.needs_both {
                    rule(format!("{state} I -a-> 1/2 u{number}{mark} I + 1/2 v{number}{mark} I"));
                    let (first, second) = (input(0, ""), input(1, mark));
                    rule(format!("u{number}{mark} I -a-> 1/2 {first} + 1/2 {second}"));
                    let (first, second) = (input(0, "'"), input(1, other));
                    rule(format!("v{number}{mark} I -a-> 1/2 {first} + 1/2 {second}"));
                } else if !self.is_veiled {
                    rule(format!("{state} I -a-> 1/2 u{number}{mark} I + 1/2 v{number}{mark} I"));
                    rule(format!("u{number}{mark} I -a-> 1/2 {} + 1/2 s1 I", input(0, mark)));
                    rule(format!("v{number}{mark} I -a-> 1/2 {} + 1/2 s2 I", input(1, mark)));
                } else {
                    rule(format!("{state} I -b-> {}", input(0, mark)));
                    rule(format!("{state} I -c-> {}", input(1, mark)));
                }
                if self.is_veiled {
                    rule(format!("{state} I -leave-> down I\n{state} Z -floor-> down Z"));
                }
            }
            match (gate.accepts_zero, self.is_veiled) {
                (true, true) => rule(format!("q{number} Z -floor-> stop Z")),
                (true, false) => rule(format!("q{number} Z -a-> stop Z")),
                _ => {}
            }
        }
        text += "s1 I -a-> 1/2 s1 I + 1/2 stop\ns2 I -a-> 2/5 s2 I + 3/5 stop\n";
        text + "down I -leave-> down\ndown Z -floor-> down Z\n"
    }
}
