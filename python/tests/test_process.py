import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from pytest import approx

import shadowlp as sl


def value_iteration(R, Q, beta):
    v = np.zeros(len(R))
    for _ in range(2000):
        v = (R + beta * Q @ v).max(axis=1)
    return v, (R + beta * Q @ v).argmax(axis=1)


@pytest.fixture
def arrays():
    """As many actions as states, so that the shapes leave the axes open. Nothing leads to the last state."""
    random = np.random.default_rng(1)
    R, Q = random.normal(size=(12, 12)), random.random((12, 12, 12))
    R[3, :6], Q[:, :, -1] = -np.inf, 0
    return R, Q / Q.sum(axis=2, keepdims=True)


def test_full_arrays(arrays):
    v, sigma = value_iteration(*arrays, 0.95)
    result = sl.Process(*arrays, 0.95).solve()
    assert result.v == approx(v, rel=1e-8)
    assert result.sigma.tolist() == sigma.tolist()
    assert result.verify().startswith("verified")


@pytest.mark.parametrize("matrix", [np.array, scipy.sparse.coo_matrix, scipy.sparse.csr_array])
def test_pairs(arrays, matrix):
    R, Q = arrays
    states, actions = np.nonzero(np.isfinite(R))
    result = sl.Process(R[states, actions], matrix(Q[states, actions]), 0.9, states, actions).solve()
    assert result.sigma.tolist() == value_iteration(R, Q, 0.9)[1].tolist()


def test_a_sweep_over_beta(arrays):
    table = sl.Process(*arrays, 0.95).sweep(discount=[0.6, 0.8])
    assert table["value"].tolist() == approx([value_iteration(*arrays, beta)[0][0] for beta in (0.6, 0.8)])


def test_bad_probabilities(arrays):
    R, Q = arrays
    with pytest.raises(sl.ModelError, match=r"(?s)^<arrays>: action 0 in state 0.*normalize="):
        sl.Process(R, 2 * Q, 0.9).solve()
    with pytest.raises(sl.ModelError, match="R is not an array"):
        sl.Process([[1, 2], [3]], Q, 0.9)


def test_a_transition_table():
    table = pd.DataFrame(
        [["home", "stay", "home", 1], ["home", "go", "away", 0], ["away", "stay", "away", 3]],
        columns=["state", "action", "next", "reward"],
    )
    table.to_csv("table.csv", index=False)
    for source in (table, "table.csv"):
        result = sl.read(source).solve(discount=0.5, periods=1)
        assert result.decision["action"] == {"action": "go"}
        assert result.policy.set_index("state")["value"].to_dict() == approx({"home": 3, "away": 6})
    assert sl.read(table).sweep(start=["home", "away"], discount=0.5)["value"].tolist() == approx([3, 6])


def test_a_process_in_the_language():
    model = sl.Model("""discount 0.5; state mood in {"low", "high"}, start "low"; action rest in 0..1;
        next mood := if rest = 1 then "high" else "low";
        maximize joy{t}: (if mood = "high" then 10) - rest;""")
    assert model.solve(periods=2)["mood"].tolist() == ["low", "high"]
    model["mood"] = "high"
    assert model.solve().value == approx(18)


def test_states_with_subscripts_are_frames():
    model = sl.Model("""
        discount 0.9;
        state queue{i in 1..2} in 0..3, start i + 1;
        action enter in 0..1;
        next queue{i in 1..2} := if i = 1 then enter else queue[1];
        minimize cost{t}: queue[1] + queue[2];
    """)
    assert model.solve(periods=2)["queue"].to_dict("list") == {1: [2, 0], 2: [3, 2]}
    model["queue"] = pd.Series({1: 1, 2: 0})
    assert model.solve().value == approx(1.9)


def test_average(arrays):
    R, Q = arrays
    result = sl.Process(R, Q, 1).solve(average=True)
    assert (R + Q @ result.v).max(axis=1) == approx(result.v + result.value)
    chain = Q[np.arange(len(R)), result.sigma]
    assert np.linalg.matrix_power(chain, 100) @ result.v == approx(0, abs=1e-9)
    assert result.bias == result.v[0]
    assert "per period" in result.verify()
    with pytest.raises(sl.ModelError, match="average"):
        sl.Process(R, Q, 1).solve()
