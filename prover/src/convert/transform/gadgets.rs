//! The paper's AND and OR gadgets, and the model that they are added to.

use super::namer::Namer;
use twinstack_certs::quoted;

/// A state or configuration as it is spelt, and its primed copy.
pub type Twins = [String; 2];

/// The same stack below both twins.
pub fn over(twins: &Twins, stack: &str) -> Twins {
    twins.each_ref().map(|state| format!("{state} {stack}").trim_end().to_owned())
}

/// A `.ppda` file in the making.
pub struct Builder {
    text: String,
    states: Namer,
}

impl Builder {
    /// Begins with the instance as a comment, and returns the twins of each of its states.
    pub fn new<'a>(
        claim: &str,
        instance: &str,
        states: impl Iterator<Item = &'a str> + Clone,
    ) -> (Builder, Vec<Twins>) {
        let mut text = format!("# {claim}\n");
        instance.lines().for_each(|line| text.extend(["#   ", line, "\n"]));
        let mut builder = Builder { text, states: Namer::default() };
        // The instance's own names go first, so that it is the copies that give way.
        let own: Vec<String> = states.clone().map(|name| builder.state(name)).collect();
        let twins = own.into_iter().zip(states).map(|(own, name)| [own, builder.state(name)]);
        let twins = twins.collect();
        (builder, twins)
    }

    pub fn state(&mut self, wish: &str) -> String {
        quoted(&self.states.fresh(wish)).into()
    }

    pub fn twins(&mut self, wish: &str) -> Twins {
        [self.state(wish), self.state(wish)]
    }

    pub fn rule(&mut self, head: &str, action: &str, distribution: &str) {
        self.text += &format!("{head} -{action}-> {distribution}\n");
    }

    pub fn coin(&mut self, head: &str, action: &str, first: &str, second: &str) {
        self.rule(head, action, &format!("1/2 {first} + 1/2 {second}"));
    }

    /// The heads are bisimilar exactly if both pairs of targets are.
    ///
    /// That needs the first targets to differ from the second, so each is reached through a state
    /// of this gadget's own, which sends half of its weight to its mark if it has one.
    pub fn and(&mut self, gate: Gate, marks: [Option<&str>; 2]) {
        let Gate { name, states, top, action, targets } = gate;
        let middles = [1, 2].map(|branch| over(&self.twins(&format!("{name}_{branch}")), top));
        for (copy, head) in over(states, top).iter().enumerate() {
            self.coin(head, action, &middles[0][copy], &middles[1][copy]);
            for ((middle, target), mark) in middles.iter().zip(&targets).zip(marks) {
                match mark {
                    Some(mark) => self.coin(&middle[copy], action, &target[copy], mark),
                    None => self.rule(&middle[copy], action, &target[copy]),
                }
            }
        }
    }

    /// The heads are bisimilar exactly if at least one pair of targets is.
    pub fn or(&mut self, gate: Gate) {
        let Gate { name, states, top, action, targets } = gate;
        let mixtures = [[(0, 0), (1, 1)], [(0, 1), (1, 0)]];
        for (head, mixtures) in over(states, top).iter().zip(mixtures) {
            let middles = mixtures.map(|(first, second)| {
                let middle = format!("{} {top}", self.state(&format!("{name}_{first}{second}")));
                self.coin(&middle, action, &targets[0][first], &targets[1][second]);
                middle
            });
            self.coin(head, action, &middles[0], &middles[1]);
        }
    }

    pub fn finish(self, [left, right]: Twins) -> String {
        format!("{}check {left} ~ {right}\n", self.text)
    }
}

/// Twin heads whose bisimilarity is to depend on two pairs of targets.
pub struct Gate<'a> {
    /// What the gadget's own states are named after.
    pub name: &'a str,
    pub states: &'a Twins,
    pub top: &'a str,
    pub action: &'a str,
    pub targets: [Twins; 2],
}
