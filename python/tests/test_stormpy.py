import pytest

import twinstack

stormpy = pytest.importorskip("stormpy")

COIN = """{kind}
module coin
  s : [0..3];
  [{action}] s=0 -> {p} : (s'=1) + {q} : (s'=2) + {q} : (s'=3);
  [] s>0 -> (s'=s);
endmodule
label "won" = s=1;
rewards "cost" s=0 : {cost}; endrewards
"""


@pytest.fixture
def build(tmp_path):
    def build(kind="dtmc", p="0.1", q="0.45", cost="1", action="toss", exact=False):
        path = tmp_path / "coin.prism"
        path.write_text(COIN.format(kind=kind, p=p, q=q, cost=cost, action=action))
        options = stormpy.BuilderOptions()
        options.set_build_all_labels()
        options.set_build_all_reward_models()
        options.set_build_choice_labels(action != "toss")
        builder = stormpy.build_model[stormpy.Rational] if exact else stormpy.build_model
        return builder(stormpy.parse_prism_program(str(path)), options=options)

    return build


@pytest.mark.parametrize("kind", ["dtmc", "mdp"])
def test_a_double_is_its_shortest_decimal(build, kind):
    doubles, exact = build(kind, cost="0.7"), build(kind, cost="0.7", exact=True)
    result = twinstack.prove(doubles, exact)
    assert twinstack.check(doubles, exact, certificate=result.certificate)
    assert twinstack.check(*result.models, certificate=result.certificate)
    assert not twinstack.prove(doubles, build(kind, p="0.2", q="0.4", cost="0.7"))


def test_no_digit_of_a_double_is_lost(build):
    assert not twinstack.prove(build(cost="1"), build(cost="1.0000000000001"))


def test_thirds_are_refused_with_advice_that_works(build):
    thirds, exact = build(p="1/3", q="1/3"), build(p="1/3", q="1/3", exact=True)
    with pytest.raises(twinstack.InputError, match="rationalise=True"):
        twinstack.prove(thirds, exact)
    assert twinstack.prove(thirds, exact, rationalise=True)


def test_actions_and_rewards_are_observed_on_request(build):
    assert not twinstack.prove(build("mdp", action="a"), build("mdp", action="b"), actions=True)
    assert twinstack.prove(build(cost="1"), build(cost="2"), keep=["won"])


def test_storm_loads_a_quotient(build, tmp_path):
    quotient = twinstack.minimise(build())
    (tmp_path / quotient.name).write_text(quotient.text)
    loaded = stormpy.build_model_from_drn(tmp_path / quotient.name)
    assert (quotient.states, quotient.classes, loaded.nr_states) == (4, 3, 3)
    assert twinstack.prove(build(), loaded)


def test_a_chain_of_aalpy_is_compared_with_one_of_storm(tmp_path):
    automata = pytest.importorskip("aalpy.automata")
    start, won = automata.McState("q0", "on"), automata.McState("q1", "won")
    start.transitions = [(start, 0.9), (won, 0.1)]
    path = tmp_path / "chain.prism"
    path.write_text(
        "dtmc module m s : bool; [] !s -> 0.9 : true + 0.1 : (s'=true); [] s -> true; endmodule\n"
        'label "on" = !s; label "won" = s;'
    )
    storm = stormpy.build_model(stormpy.parse_prism_program(str(path)))
    assert twinstack.prove(automata.MarkovChain(start, [start, won]), storm)
