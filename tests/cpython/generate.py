"""Seeded random programs: `preamble.txt`, and then statements from `grammar.txt`."""

import random
import re
from pathlib import Path

FOLDER = Path(__file__).parent
INDENT = "    "
STATEMENTS = 24
DRAWS = 2


def read_grammar() -> dict[str, tuple[list[str], list[str]]]:
    """For each name, the alternatives that end a derivation, and the others."""
    grammar = {}
    for section in (FOLDER / "grammar.txt").read_text(encoding="utf-8").split("\n== ")[1:]:
        name, *lines = section.strip("\n").split("\n")
        bar = lines.index("--")
        grammar[name] = (lines[:bar], lines[bar + 1 :])
    return grammar


GRAMMAR = read_grammar()
HOLE = re.compile(f"<({'|'.join(GRAMMAR)})>")


class Generator:
    def __init__(self, seed: int) -> None:
        self.source = random.Random(seed)

    def choose(self, name: str, depth: int, chance_of_leaf: float) -> str:
        leaves, others = GRAMMAR[name]
        is_leaf = leaves and (not others or depth <= 0 or self.source.random() < chance_of_leaf)
        return self.source.choice(leaves if is_leaf else others)

    def fill(self, text: str, depth: int, in_field: bool = False) -> str:
        # Before Python 3.12 a field of an f-string holds no quote like its own, and no backslash.
        in_field = in_field or text.startswith('f"')

        def hole(found: re.Match[str]) -> str:
            while True:
                part = self.fill(self.choose(found[1], depth, 0.25), depth - 1, in_field)
                if not in_field or not (re.search(r'["\\]', part) or part.startswith("{")):
                    return part

        return HOLE.sub(hole, text)

    def statement(self, depth: int) -> list[str]:
        lines = []
        for line in self.choose("statement", depth, 0.8).split(" ;; "):
            if line == "<block>":
                lines += [INDENT + it for _ in range(2) for it in self.statement(depth - 1)]
            else:
                code = line.lstrip(">")
                lines.append(INDENT * (len(line) - len(code)) + self.fill(code, 2))
        return lines

    def program(self) -> str:
        statements = [self.statement(2) for _ in range(STATEMENTS)]
        statements += [[self.choose("chance", 0, 1)] for _ in range(DRAWS)]
        self.source.shuffle(statements)
        lines = []
        for statement in statements:
            lines += ["try:", *(INDENT + line for line in statement), "except Exception as error:"]
            lines += [INDENT + "print(type(error).__name__)"]
            lines += ["print(a, b, G, s, xs, ys, d, sorted(seen), grid, box.n)"]
        lines.append("return {s: seen, 1: [d, queue]}")
        body = "".join(f"{INDENT}{line}\n" for line in lines)
        preamble = (FOLDER / "preamble.txt").read_text(encoding="utf-8")
        return f"{preamble}{body}\n# twinstack: main() ~ None\n# twinstack inputs: x,1 2\n"


def program(seed: int) -> str:
    """A program that CPython accepts. The grammar gives a few others, as with a misplaced `:=`."""
    generator = Generator(seed)
    while True:
        source = generator.program()
        try:
            compile(source, "program.py", "exec")
        except SyntaxError:
            continue
        return source
