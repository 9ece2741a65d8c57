import enum
import functools
import importlib
import inspect
import linecache
import logging
import random
from dataclasses import dataclass
from fractions import Fraction
from random import randrange as below

import pytest

import twinstack
from twinstack import assert_bisimilar

BIAS = 1 / 3
LOG = logging.getLogger(__name__)


def fisher_yates(items):
    for last in range(len(items) - 1, 0, -1):
        other = below(last + 1)
        items[last], items[other] = items[other], items[last]


def naive(items):
    for index in range(len(items)):
        other = below(len(items))
        items[index], items[other] = items[other], items[index]


def biased():
    return random.random() < BIAS


def von_neumann(verbose: bool = False) -> bool:
    while True:
        first, second = biased(), biased()
        if verbose:
            LOG.info("drew")
        if first != second:
            return first


def fair():
    return random.choice([False, True])


def line_of(function, text):
    lines, first = inspect.getsourcelines(function)
    return first + next(index for index, line in enumerate(lines) if text in line)


def test_equal_samplers_pass():
    assert assert_bisimilar(von_neumann, fair).verdict == "bisimilar"
    assert_bisimilar(biased, lambda: below(3) == 0)


def test_work_in_place_is_observed():
    items = [1, 2, 3]
    assert_bisimilar(fisher_yates, random.shuffle, args=(items,))
    with pytest.raises(AssertionError) as caught:
        assert_bisimilar(naive, random.shuffle, args=(items,))
    first_line = str(caught.value).split("\n")[0]
    assert "return (None, [" in first_line
    assert "/27 on the left and 1/6 on the right" in first_line
    assert f"{__file__}:" in str(caught.value)
    assert items == [1, 2, 3]


def test_unknown_is_a_failure():
    with pytest.raises(AssertionError, match=r"^unknown(.|\n)*out of time"):
        assert_bisimilar(fisher_yates, naive, args=(list(range(12)),), timeout=0.05)


def test_a_refusal_names_the_real_file_and_line():
    with pytest.raises(twinstack.InputError) as caught:
        assert_bisimilar(von_neumann, lambda verbose: fair(), kwargs={"verbose": True})
    assert (caught.value.file, caught.value.line) == (__file__, line_of(von_neumann, "LOG"))


def test_globals_count_as_they_are_now(monkeypatch):
    monkeypatch.setitem(globals(), "BIAS", Fraction(1, 2))
    assert_bisimilar(biased, fair)


def test_closures_defaults_and_decorators_count_as_they_are_now():
    def die(sides):
        return lambda offset=sides: below(sides) + offset

    def twice(function):
        @functools.wraps(function)
        def wrapper():
            return function() + function()

        return wrapper

    @twice
    def coins():
        return below(2)

    assert_bisimilar(die(2), functools.partial(random.randint, 2, 3))
    assert_bisimilar(coins, lambda: random.choice([0, 1, 1, 2]))
    with pytest.raises(AssertionError):
        assert_bisimilar(die(2), die(3))


def test_each_lambda_of_a_line_is_its_own():
    with pytest.raises(AssertionError):
        assert_bisimilar(lambda: below(2), lambda: below(3))
    with pytest.raises(AssertionError):
        assert_bisimilar(lambda: 1, lambda: 2)
    nested = (lambda n: lambda: below(n))(2)
    assert_bisimilar(nested, lambda: random.getrandbits(1))


def test_a_captured_variable_may_change():
    count = 1

    def step():
        nonlocal count
        count += 1
        return count

    assert_bisimilar(lambda: step() + step(), lambda: 5)
    assert count == 1


def test_shared_values_stay_shared():
    def grow(first, second):
        first.append(0)
        return len(second)

    shared = []
    assert_bisimilar(grow, lambda first, second: 1, args=(shared, shared))
    assert_bisimilar(grow, lambda first, second: 0, args=([], []))


class Face(enum.Enum):
    HEADS = 1
    TAILS = 2


@dataclass
class Coin:
    weight: int

    def flip(self):
        return Face.HEADS if below(self.weight) == 0 else Face.TAILS


def test_classes_and_generators_of_numbers_are_read():
    rng = random.Random(7)
    assert_bisimilar(
        lambda face: Coin(2).flip() == face, lambda face: rng.random() < 0.5, args=(Face.HEADS,)
    )


def test_what_cannot_be_written_down_is_refused():
    cycle = []
    cycle.append(cycle)
    for value in (cycle, Coin(2), float("inf")):
        with pytest.raises(twinstack.Error, match="cannot be put into a program"):
            assert_bisimilar(lambda x: 0, lambda x: 0, args=(value,))
    with pytest.raises(twinstack.InputError, match="source of <lambda> cannot be found"):
        assert_bisimilar(eval("lambda: 1"), fair)


def test_a_call_that_can_only_fail_is_no_proof():
    with pytest.raises(AssertionError, match="TypeError"):
        assert_bisimilar(fisher_yates, naive)


def test_functions_of_other_modules_are_followed(tmp_path, monkeypatch):
    (tmp_path / "samplers.py").write_text(
        "import random\nN = 3\ndef die(): return random.randrange(N)"
    )
    monkeypatch.syspath_prepend(tmp_path)
    samplers = importlib.import_module("samplers")
    assert_bisimilar(lambda: samplers.die() == 0, biased)


def test_the_cells_of_a_notebook_are_read():
    cells = ["import random", "def bit(): return random.randrange(2)", "def f(): return bit() == 1"]
    namespace = {}
    for number, cell in enumerate(cells):
        # This is how IPython keeps the text of a cell.
        name = f"<cell {number}>"
        linecache.cache[name] = (len(cell), None, [cell + "\n"], name)
        exec(compile(cell, name, "exec"), namespace)
    assert_bisimilar(namespace["f"], fair)


def test_a_doubt_warns_or_fails():
    def seeded():
        random.seed(1)
        return fair()

    with pytest.warns(twinstack.DoubtWarning, match=rf":{line_of(seeded, 'seed(1)')}: .*seed"):
        assert_bisimilar(seeded, fair)
    with pytest.raises(AssertionError, match="seed"):
        assert_bisimilar(seeded, fair, strict=True)


def test_an_archive_keeps_the_certificate(tmp_path):
    result = assert_bisimilar(von_neumann, fair, archive=tmp_path)
    assert_bisimilar(von_neumann, fair, archive=tmp_path)
    (certificate,) = tmp_path.rglob("*.cert")
    assert certificate.read_bytes() == result.certificate
    assert twinstack.check(*certificate.parent.glob("*.ppda"), certificate=certificate)
