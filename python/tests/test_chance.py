import pandas as pd
import pytest
from pytest import approx

import shadowlp as sl


def test_bounds_estimate_and_quantiles(newsvendor):
    newsvendor["penalty"] = 2  # ordering 10 is then best
    result, optimum = newsvendor.solve(periods=2), (10 + 2 * 10 / 3) / 0.5
    assert (result.kind, result.lower, result.upper) == ("stochastic", approx(optimum), approx(optimum))
    assert result.estimate["value"] == approx(optimum, abs=1e-6 + 5 * result.estimate["standard_error"])
    assert result["order"].tolist() == approx([10, 10])
    assert result.quantiles("short").loc[2].to_dict() == approx({5: 0, 50: 0, 95: 10})
    assert result.verify().startswith("verified")


def test_given(newsvendor):
    result = newsvendor.solve(given={"demand": 17}, with_="order[1] = 5", periods=1)
    assert result["short"][1] == approx(12)


def test_resume(newsvendor):
    first = newsvendor.solve(out="policy.json")
    for stored in (first, "policy.json"):
        assert newsvendor.solve(resume=stored, tol=1e-8).value == approx(40)


def test_simulation(newsvendor):
    newsvendor["penalty"] = 2
    result = newsvendor.solve(out="policy.json")
    history = pd.DataFrame({"demand": [20, 0, 14]}, index=pd.RangeIndex(1, 4, name="t"))
    assert result.simulate(draws=history)["short"].tolist() == approx([10, 0, 4])
    fresh = newsvendor.simulate("policy.json", paths=4000, periods=1, seed=1)
    assert fresh["short"][1] == approx(10 / 3, abs=0.4)
    newsvendor["penalty"] = 9
    with pytest.raises(sl.VerificationError, match="resume="):
        newsvendor.simulate(result)


def test_the_cost_of_planning_on_means(newsvendor):
    comparison = newsvendor.compare(mean=True)  # which orders 10, and is 10 short in a third of the periods
    assert comparison.cost == approx((10 + 4 * 10 / 3 - 20) / 0.5, abs=1e-6 + 5 * comparison.cost_standard_error)
