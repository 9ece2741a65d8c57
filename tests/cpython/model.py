"""Runs a compiled model along a script of draws and inputs."""

import re
from collections import defaultdict
from fractions import Fraction

from script import Script

Configuration = tuple[str, tuple[str, ...]]
Outcomes = list[tuple[Fraction, Configuration]]

RULE = re.compile(r'(.*?) -(\w+|"[^"]*")-> (.*?)  # ')
ESCAPE = re.compile(r"\\(?:u\{(\w+)\}|(.))")


def event_of(action: str) -> str:
    """The event without the escapes of the model."""
    plain = {"n": "\n", "t": "\t", "\\": "\\"}
    return ESCAPE.sub(lambda it: chr(int(it[1], 16)) if it[1] else plain[it[2]], action[1:-1])


class Model:
    def __init__(self, text: str) -> None:
        self.rules: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
        for line in text.split("\n"):
            if line.startswith("kind "):
                self.has_states = line == "kind pda"
            elif line.startswith("check "):
                self.sides = [self.configuration(side) for side in line[6:].split(" ~ ")]
            elif not line.startswith("#") and (rule := RULE.match(line)):
                state, (symbol,) = self.configuration(rule[1])
                self.rules[state, symbol].append((rule[2], rule[3]))

    def configuration(self, text: str) -> Configuration:
        words = [word for word in text.split() if word != "eps"]
        return (words[0], tuple(words[1:])) if self.has_states else ("", tuple(words))

    def run(self, side: int, script: Script) -> None:
        """Records the events in the script."""
        state, stack = self.sides[side]
        while stack and (rules := self.rules[state, stack[0]]):
            action, target = rules[0]
            if action == "draw":
                outcomes = [outcome.split(" ", 1) for outcome in target.split(" + ")]
                target = outcomes[script.draw([Fraction(weight) for weight, _ in outcomes])][1]
            elif action.startswith('"line '):
                action, target = rules[script.pick(len(rules))]
            if action.startswith('"'):
                script.record(event_of(action))
            state, top = self.configuration(target)
            stack = top + stack[1:]
