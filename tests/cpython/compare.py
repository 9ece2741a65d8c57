"""Compares compiled models with CPython: the same draws and inputs must give the same events.

    python3 compare.py TWINSTACK [--random COUNT] [--seed FIRST] [FILE...]

A file with a `# twinstack:` comment has its two sides compared, and any other is run as a script.
A `.txt` file holds several programs, each after a line `== name`.
"""

import argparse
import contextlib
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from pathlib import Path

import generate
import reference
from model import Model
from script import Enough, Script

RUNS = 8
# A random program may be refused, as when it prints the message of a TypeError, but few may be.
MOST_REFUSED = 0.15


def events(run: Callable[[Script], None], seed: int) -> list[str]:
    script = Script(seed)
    with contextlib.suppress(Enough):
        run(script)
    return script.events


def comment(source: str, beginning: str, separator: str) -> list[str]:
    found = re.search(f"^# {beginning}: (.*)$", source, re.MULTILINE)
    return found[1].split(separator) if found else []


class Refused(Exception):
    pass


def difference(twinstack: str, path: Path) -> str | None:
    """The first event on which the model and CPython differ."""
    source = path.read_text(encoding="utf-8")
    sides: list[str | None] = [*comment(source, "twinstack", " ~ ")] or [None]
    inputs = comment(source, "twinstack inputs", ",")
    files = [str(path)] * (2 if sides == [None] else 1)
    command = [twinstack, "compile", *files, "-o", "-"]
    compiled = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if compiled.returncode == 2:
        raise Refused(compiled.stderr)
    if compiled.returncode != 0:
        return compiled.stderr
    model = Model(compiled.stdout)
    for index, side in enumerate(sides):
        for seed in range(RUNS):
            ours = events(partial(model.run, index), seed)
            theirs = events(partial(reference.run, source, side, inputs), seed)
            for at, (our, their) in enumerate(zip_longest(ours, theirs)):
                if our != their:
                    return f"side {index}, run {seed}, event {at}: {our!r}, but CPython {their!r}"
    return None


def unpacked(path: Path, folder: Path) -> list[Path]:
    """The file itself, or those that a `.txt` file holds."""
    if path.suffix != ".txt":
        return [path]
    paths = []
    for section in path.read_text(encoding="utf-8").split("\n== ")[1:]:
        name, source = section.split("\n", 1)
        paths.append(folder / f"{path.stem}-{name}.py")
        paths[-1].write_text(source, encoding="utf-8")
    return paths


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("twinstack")
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--random", type=int, default=0, help="how many random programs to try")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first")
    options = parser.parse_intermixed_args()
    warnings.simplefilter("ignore")
    folder = Path(tempfile.mkdtemp(prefix="twinstack-cpython-"))
    given = [each for path in options.files for each in unpacked(path, folder)]
    made = [folder / f"random{options.seed + at}.py" for at in range(options.random)]
    for seed, path in enumerate(made, options.seed):
        path.write_text(generate.program(seed), encoding="utf-8")
    failed = refused = 0
    for path in given + made:
        try:
            fault = difference(options.twinstack, path)
        except Refused as refusal:
            refused += path in made
            fault = None if path in made else str(refusal)
            print(str(refusal).splitlines()[0])
        if fault is not None:
            failed += 1
            print(f"FAILED {path}: {fault}")
    if not failed:
        shutil.rmtree(folder)
    print(f"{len(given)} files and {len(made)} random programs: {failed} differ, {refused} refused")
    return 1 if failed or refused > MOST_REFUSED * len(made) else 0


if __name__ == "__main__":
    sys.exit(main())
