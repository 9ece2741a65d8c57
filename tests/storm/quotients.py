"""Storm gives the same values on a quotient as on its original.

Usage: quotients.py FOLDER [MODELS], where FOLDER holds the two binaries. Each model is random, in
Storm's own `.tra` dialect with its side files. It has twin states, states without a row, states
that nothing reaches, and a label that no state has. Storm also exports it as `.drn` and `.umb`.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import stormpy

LABELS = ("a", "b", "unused")
SPLITS = ((1.0,), (0.5, 0.5), (0.25, 0.75), (0.125, 0.375, 0.5))
TOLERANCE = 1e-4


def write_model(folder: Path, kind: str, dice: random.Random) -> None:
    """Write a model in which states `s` and `s + size` behave alike."""
    size = dice.randint(3, 7)
    rows: list[tuple[tuple[int, ...], float, float]] = []
    labels, state_rewards = {0: ["init"]}, {}
    for state in range(size):
        twins = (state, state + size)
        for choice in range(dice.randint(1, 3) if kind == "mdp" else 1):
            # The last state has a row, since Storm counts the states of a file by its rows.
            if choice == 0 and 0 < state < size - 1 and dice.random() < 1 / 3:
                break
            split = dice.choice(SPLITS)
            scale = dice.choice((1, 2, 6)) if kind == "ctmc" else 1
            for target, weight in zip(dice.sample(range(size), len(split)), split, strict=True):
                reward = dice.choice((0, 0, 1, 2.5))
                for twin in twins:
                    row = (twin, choice) if kind == "mdp" else (twin,)
                    rows.append(((*row, target + dice.choice((0, size))), weight * scale, reward))
        own, reward = dice.sample(LABELS[:2], dice.randint(0, 2)), dice.choice((0, 0, 3))
        for twin in twins:
            labels.setdefault(twin, []).extend(own)
            state_rewards[twin] = reward
    rows.sort()
    files = {
        "m.tra": [kind, *(columns(*key, weight) for key, weight, _ in rows)],
        "m.trans.rew": [columns(*key, reward) for key, _, reward in rows],
        "m.state.rew": [columns(*entry) for entry in sorted(state_rewards.items())],
        "m.lab": [
            f"#DECLARATION\ninit {columns(*LABELS)}\n#END",
            *(columns(state, *names) for state, names in sorted(labels.items()) if names),
        ],
    }
    # Storm cannot evaluate the transition rewards of a CTMC.
    if kind == "ctmc":
        del files["m.trans.rew"]
    for name, lines in files.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines))


def columns(*values: object) -> str:
    """Return one line of a file."""
    return " ".join(map(str, values))


def properties(kind: str, labels: list[str]) -> list[str]:
    """Return properties of each label and of the rewards."""
    if kind == "ctmc":
        each = ['P=? [F<=0.7 "{}"]', 'P=? [F "{}"]', 'LRA=? ["{}"]', 'T=? [F "{}"]']
        rewards = ["R=? [C<=1.5]", "R=? [LRA]"]
    else:
        ends = ("min", "max") if kind == "mdp" else ("",)
        paths = ('X X "{}"', 'F<=3 "{}"', 'F "{}"')
        each = [f"P{end}=? [{path}]" for end in ends for path in paths]
        each += [f'R{end}=? [F "{{}}"]' for end in ends]
        rewards = [f"R{end}=? [C<=4]" for end in ends]
    return [text.format(label) for text in each for label in labels] + rewards


def value(model: Any, text: str) -> float:
    """Return Storm's value of a property at the start."""
    result = stormpy.model_checking(model, stormpy.parse_properties(text)[0])
    return float(result[model.initial_states[0]])


def load(path: Path) -> Any:
    """Load a model, with doubles as its numbers."""
    if path.suffix == ".tra":
        of_transitions = path.with_suffix(".trans.rew")
        return stormpy.build_model_from_explicit(
            path,
            path.with_suffix(".lab"),
            state_rewards=path.with_suffix(".state.rew"),
            transition_rewards=of_transitions if of_transitions.exists() else None,
        )
    if path.suffix == ".drn":
        return stormpy.build_model_from_drn(path)
    options = stormpy.io.UmbImportOptions()
    options.value_type = stormpy.io.UmbImportValueType.DOUBLE
    options.build_state_valuations = False
    return stormpy.build_model_from_umb(path, options=options)


def compare(binaries: Path, folder: Path, kind: str) -> int:
    """Minimise the model from each format into each, and return the number of values compared."""
    stormpy.io.export_to_umb(load(folder / "m.tra"), folder / "m.umb")
    exported = folder / "m.drn"
    stormpy.io.export_to_drn(load(folder / "m.tra"), exported)
    # That export drops the rewards of transitions, so each first action gets one instead.
    exported.write_text(exported.read_text().replace("action 0 [0]", "action 0 [2]"))
    compared = 0
    for model, quotient in (
        ("m.tra", "q.drn"),
        ("m.tra", "q.umb"),
        ("m.umb", "q.umb"),
        ("m.drn", "q.drn"),
    ):
        files = [model, quotient, "c", "--rationalise"]
        minimise = ["minimise", model, "-o", quotient, "--certificate", *files[2:]]
        ran = run([binaries / "twinstack", *minimise], folder)
        run([binaries / "twinstack-check", *files], folder)
        original, small = load(folder / model), load(folder / quotient)
        require(small.nr_states == int(ran.stdout.split()[0]), "Storm counts other states")
        lost = [label for label in LABELS if not small.labeling.contains_label(label)]
        require(not lost or quotient == "q.drn", f"{quotient} lacks {lost}")
        is_named = all(f"`{label}` is gone" in ran.stderr for label in lost)
        require(is_named or model == "m.drn", f"no warning names {lost}")
        texts = properties(kind, [label for label in LABELS if label not in lost])
        if "is 0 in every reachable state" in ran.stderr:
            texts = [text for text in texts if not text.startswith("R")]
        for text in texts:
            before, after = value(original, text), value(small, text)
            is_same = before == after or abs(before - after) <= TOLERANCE * max(1, abs(before))
            require(is_same, f"{text} is {before} on {model}, and {after} on {quotient}")
            compared += 1
    return compared


def run(command: list[Any], folder: Path) -> subprocess.CompletedProcess[str]:
    """Run one of the binaries, which must succeed."""
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    require(ran.returncode == 0, f"{command}: {ran.stdout}{ran.stderr}")
    return ran


def require(condition: object, message: str) -> None:
    """Fail the test unless the condition holds."""
    if not condition:
        raise AssertionError(message)


def main() -> None:
    """Compare on as many models as the command line asks for."""
    binaries, count = Path(sys.argv[1]).resolve(), int((*sys.argv, "90")[2])
    compared = 0
    for seed in range(count):
        kind = ("dtmc", "mdp", "ctmc")[seed % 3]
        with tempfile.TemporaryDirectory() as folder:
            write_model(Path(folder), kind, random.Random(seed))
            try:
                compared += compare(binaries, Path(folder), kind)
            except Exception:
                sys.stderr.write(f"seed {seed}, a {kind}:\n")
                raise
    sys.stdout.write(f"Storm agrees on {compared} values of {count} models\n")


if __name__ == "__main__":
    main()
