import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from pathlib import Path

import pytest

import twinstack
from twinstack import Model, Text

EXAMPLES = Path(__file__).parents[2] / "examples"
RETRY, FLAKY = EXAMPLES / "retry.aut", str(EXAMPLES / "retry-flaky.aut")
TYPO = Text("m.ppda", "kind lts\ns -a-> retyr\nretry -a-> s\nt -a-> u\ncheck s ~ t")


def walks(up=Fraction(1, 3)):
    model = Model("bpa")
    model.rule("X", "a", {"X X": Fraction(1, 3), "eps": Fraction(2, 3)})
    model.rule("Y", "a", {"Y^2": up, (): 1 - up})
    model.check("X", "Y")
    return model


def test_a_verdict_has_a_certificate_that_checks(tmp_path):
    result = twinstack.prove(RETRY, FLAKY, timeout=10)
    assert (result.verdict, bool(result), result.doubts) == ("not-bisimilar", False, ())
    assert result.json["certificate"]["bytes"] == len(result.certificate)
    assert twinstack.check(RETRY, FLAKY, certificate=result.certificate).verdict == result.verdict
    (tmp_path / "proof.cert").write_bytes(result.certificate)
    assert not twinstack.check(RETRY, FLAKY, certificate=tmp_path / "proof.cert")


def test_a_wrong_certificate_is_rejected():
    certificate = twinstack.prove(walks()).certificate
    assert twinstack.check(walks(), certificate=certificate, expect="bisimilar")
    with pytest.raises(twinstack.Rejected, match="another model"):
        twinstack.check(walks(Fraction(1, 2)), certificate=certificate)
    with pytest.raises(twinstack.Rejected, match="damaged"):
        twinstack.check(walks(), certificate=certificate[:-1])
    with pytest.raises(twinstack.Rejected, match="proves bisimilar"):
        twinstack.check(walks(), certificate=certificate, expect="not-bisimilar")


def test_a_difference_has_a_cause_a_witness_and_a_page():
    result = twinstack.prove(walks(Fraction(1, 2)))
    assert {line.line for line in result.cause.lines} == {2, 3}
    assert result.witness == twinstack.Witness(
        ("a", "a"), Fraction(1, 3), Fraction(1, 2), "exactly"
    )
    assert str(result.cause) in str(result)
    assert "Not bisimilar" in result.report()
    assert re.fullmatch(r'<iframe sandbox [^<>]*srcdoc="[^<>"]+"></iframe>', result._repr_html_())


def test_out_of_time_is_unknown():
    result = twinstack.prove(walks(), engine="search", timeout=0.05)
    assert (result.verdict, result.certificate, bool(result)) == ("unknown", None, False)
    assert "out of time" in result._repr_html_()


def test_an_error_has_its_file_and_line():
    with pytest.raises(twinstack.InputError, match=r"^m\.ppda:2:8: .* sum to 1/2") as caught:
        twinstack.prove(Text("m.ppda", "kind lts\ns -a-> 1/2 s"))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.excerpt) == ("m.ppda", 2, "s -a-> 1/2 s")
    with pytest.raises(twinstack.InputError, match=r"absent\.aut: cannot read"):
        twinstack.prove("absent.aut")
    with pytest.raises(twinstack.Error, match="pass left= and right="):
        twinstack.prove(RETRY)


@pytest.mark.parametrize(
    "keywords", [{"left": "X"}, {"rationalize": True}, {"engine": "steam"}, {"timeout": -1}]
)
def test_a_wrong_keyword_is_refused(keywords):
    with pytest.raises((TypeError, ValueError)):
        twinstack.prove(walks(), **keywords)


def test_a_doubt_is_a_warning_or_an_error():
    with pytest.warns(twinstack.DoubtWarning, match="did you mean retry") as warned:
        (doubt,) = twinstack.prove(TYPO).doubts
    assert (doubt.file, doubt.line, warned[0].filename) == ("m.ppda", 2, __file__)
    with pytest.raises(twinstack.DoubtError) as caught:
        twinstack.prove(TYPO, strict=True)
    assert caught.value.doubts == (doubt,)


def test_a_loop_writes_a_family_of_rules():
    ring = Model("lts")
    for state in range(6):
        ring.rule(state, "tick", {(state + 1) % 6: 0.1, state: "9/10"})
        ring.rule(state, ("is", state % 3), state)
    ring.init(0)
    assert twinstack.prove(ring, left=0, right=3)
    assert not twinstack.prove(ring, left=0, right=1)
    quotient = twinstack.minimise(ring)
    assert (quotient.classes, quotient.states, quotient.name) == (3, 6, "quotient.ppda")
    assert twinstack.check(ring, quotient, certificate=quotient.certificate)
    assert twinstack.minimise(ring, format="aut").text.startswith("des (")


def test_names_and_powers_are_kept_exactly():
    model = Model()
    model.silent("flip")
    model.rule(("a state", "eps"), "flip", [("p X", 0.25), ("p X", 0.75)])
    model.rule("p X", "a", "p")
    assert '"a state" "eps" -flip-> 1/4 p X + 3/4 p X' in model.text
    assert twinstack.prove(model, left=("a state", "eps"), right="p X")
    assert model.spell(f"p X^{10**30} eps") == f"p X^{10**30}"


@pytest.mark.parametrize(
    ("head", "outcomes", "message"),
    [
        ("p X", dict.fromkeys(["p", "q", "r"], 1 / 3), r"write Fraction\(1, 3\)"),
        ("p X", {"p": Fraction(1, 2)}, "sum to 1/2, not to 1$"),
        ("p X", {"p": 2, "q": -1}, "negative"),
        ("p X", {"p": float("nan")}, "not a probability"),
        ("p X", "1/2 p + 1/2 q", "no name or power"),
        ("p X X", "p", "exactly one symbol"),
        ("p X", "", "begins with a state"),
    ],
)
def test_a_faulty_rule_is_refused_at_once(head, outcomes, message):
    with pytest.raises(ValueError, match=message):
        Model().rule(head, "a", outcomes)


def test_floats_that_happen_to_sum_to_one_draw_a_doubt():
    model = Model("lts")
    model.rule("s", "a", {"s": 0.3333333333333333, "end": 0.6666666666666667})
    model.rule("t", "a", {"t": Fraction(1, 3), "end": Fraction(2, 3)})
    with pytest.warns(twinstack.DoubtWarning, match="is read exactly, not as"):
        assert not twinstack.prove(model, left="s", right="t")


def test_a_program_is_a_model():
    program = Text("echo.py", "def f():\n    return input()\n")
    result = twinstack.prove(program, left="f()", right="input()", inputs=["a", "b"])
    assert twinstack.check(*result.models, certificate=result.certificate)


@pytest.fixture
def ctrl_c():
    # A shell starts a background job with this signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_a_search_leaves_other_threads_running_and_stops_on_ctrl_c(ctrl_c):
    interrupter = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    interrupter.start()
    with pytest.raises(KeyboardInterrupt):
        twinstack.prove(walks(), engine="search", timeout=None)
    # The search itself has to end too, and then the process is idle.
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.3)
        if time.process_time() - before < 0.003:
            return
    pytest.fail("the search goes on")


def run(command, *arguments, cwd):
    script = Path(sys.executable).with_name(command)
    return subprocess.run([script, *arguments], cwd=cwd, capture_output=True, text=True)


def test_the_commands_are_installed(tmp_path):
    proved = run("twinstack", "prove", RETRY, FLAKY, "-o", "a.cert", cwd=tmp_path)
    assert (proved.returncode, proved.stdout.split()[0]) == (1, "not-bisimilar")
    assert (tmp_path / "a.cert").read_bytes() == twinstack.prove(RETRY, FLAKY).certificate
    checked = run("twinstack-check", RETRY, FLAKY, "a.cert", cwd=tmp_path)
    assert (checked.returncode, checked.stdout.split()[0]) == (0, "verified")
    assert run("twinstack-check", FLAKY, RETRY, "a.cert", cwd=tmp_path).returncode == 1
    assert run("twinstack-check", "--help", cwd=tmp_path).returncode == 2
    assert run("twinstack", "--version", cwd=tmp_path).stdout.split()[1] == twinstack.__version__


def test_a_batch_runs_no_python_file_of_the_current_folder(tmp_path):
    for name in ("twinstack", "fractions", "signal"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(9)")
    (tmp_path / "m.ppda").write_text(walks().text)
    assert run("twinstack", "batch", "m.ppda", "--archive", "kept", cwd=tmp_path).returncode == 0
    twinstack.prove(walks(Fraction(1, 2))).archive(tmp_path / "kept")
    assert run("twinstack-check", "--archive", "kept", cwd=tmp_path).returncode == 0
    assert "2 of 2 reproduced" in run("twinstack", "reproduce", "kept", cwd=tmp_path).stdout
