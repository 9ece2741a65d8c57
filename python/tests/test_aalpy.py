import random

import pytest

import twinstack

automata = pytest.importorskip("aalpy.automata")
utils = pytest.importorskip("aalpy.utils")


def mdp(coin, heads="heads", go="go"):
    setup = {"s": ("start", {go: coin}), "h": (heads, {}), "t": ("tails", {}), "u": ("tails", {})}
    return automata.Mdp.from_state_setup(setup)


def mealy(row):
    return automata.StochasticMealyMachine.from_state_setup(
        {"s": {"go": row}, "t": {"go": [("t", "idle", 1.0)]}, "u": {"go": [("u", "idle", 1.0)]}}
    )


FAIR = [("h", 0.5), ("t", 0.5)]


def test_mdps_are_compared_by_inputs_and_outputs():
    split = mdp([("h", 0.5), ("t", 0.2), ("u", 0.3)])
    assert split.initial_state.transitions["never used"] == []
    result = twinstack.prove(mdp(FAIR), split)
    assert twinstack.check(mdp(FAIR), split, certificate=result.certificate)
    assert twinstack.minimise(split).classes == 3
    for other in (mdp([("h", 0.4), ("t", 0.6)]), mdp(FAIR, heads="won"), mdp(FAIR, go="run")):
        assert not twinstack.prove(mdp(FAIR), other)


@pytest.mark.parametrize(
    ("one", "other"), [(1, "1"), (1, "<1>"), ('"', "\\u0022"), ("a\nb", "a b")]
)
def test_different_values_keep_different_names(one, other):
    assert not twinstack.prove(mdp(FAIR, heads=one), mdp(FAIR, heads=other))
    assert not twinstack.prove(mdp(FAIR, go=one), mdp(FAIR, go=other))


def test_states_with_one_id_stay_apart():
    alike = mdp(FAIR)
    for state in alike.states:
        state.state_id = "q"
    assert twinstack.prove(mdp(FAIR), alike)


def test_mealy_machines_are_compared_by_the_outputs_of_their_transitions():
    machine = mealy([("t", "ok", 0.5), ("s", "lost", 0.5)])
    assert twinstack.prove(machine, mealy([("t", "ok", 0.2), ("u", "ok", 0.3), ("s", "lost", 0.5)]))
    assert not twinstack.prove(machine, mealy([("s", "ok", 0.5), ("t", "lost", 0.5)]))


def test_a_chain_stays_in_a_state_without_transitions():
    resting, looping = automata.McState("a", "x"), automata.McState("b", "x")
    looping.transitions = [(looping, 1.0)]
    chains = [automata.MarkovChain(state, [state]) for state in (resting, looping)]
    assert twinstack.prove(*chains)


def test_rounded_rows_are_refused_with_advice_that_works():
    thirds, merged = mdp([(to, 1 / 3) for to in "htu"]), mdp([("h", 1 / 3), ("t", 2 / 3)])
    with pytest.raises(
        twinstack.InputError, match=r"state s, .*rationalise=True or normalise=True"
    ):
        twinstack.prove(thirds, merged)
    assert twinstack.prove(thirds, merged, rationalise=True)
    assert twinstack.prove(thirds, merged, normalise=True)


@pytest.mark.parametrize("seed", range(5))
def test_random_models_equal_their_quotients(seed):
    random.seed(seed)
    models = [utils.generate_random_mdp(6, 2, 3), utils.generate_random_smm(6, 2, 3)]
    for model in [*models, utils.generate_random_markov_chain(6)]:
        quotient = twinstack.minimise(model, rationalise=True, normalise=True)
        assert twinstack.prove(model, quotient, rationalise=True, normalise=True)
