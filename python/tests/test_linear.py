import json
import math
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import linprog

import shadowlp as sl


def test_production_agrees_with_a_long_truncation_by_highs():
    demand, cost, periods = [70, 150, 90], [9, 12, 10], 300
    model = sl.example("production")
    model["demand"], model["cost"], model["discount"] = demand * 4, cost * 4, 0.9
    weights = 0.9 ** np.arange(periods)
    balance = np.hstack([np.eye(periods), np.eye(periods, k=-1) - np.eye(periods)])
    peer = linprog(
        np.concatenate([weights * np.resize(cost, periods), weights * 0.3]),
        A_eq=balance,
        b_eq=np.resize(demand, periods) - 30 * (np.arange(periods) == 0),
        bounds=[(0, 130)] * periods + [(0, 250)] * periods,
    )
    result = model.solve(periods=6)
    assert (result.status, result.kind) == ("optimal", "lp")
    assert result.lower <= result.value <= result.upper
    assert result.value == approx(peer.fun, rel=1e-8)
    assert result["make"].to_numpy() == approx(peer.x[:6])


def test_long_frames_and_prices(shop):
    result = shop.solve(periods=2)
    assert result.plan.drop(columns="member").to_numpy().tolist() == [["buy", 1, 10], ["buy", 2, 10]]
    assert result.prices["value"].tolist() == result["meet"].tolist() == approx([2, 2])
    assert list(result) == ["buy", "meet"]
    with pytest.raises(KeyError, match="it has buy, meet"):
        result["sell"]


def test_what_is_decided_once_and_totals():
    result = sl.Model("""discount 0.5; var size >= 3; var x{t} >= 1; let twice{t} := 2 * x[t];
        minimize c{t}: size + x[t];""").solve(periods=1)
    assert (result["size"], result.totals["twice"]) == approx((3, 4))
    assert result.plan.set_index("name")["period"].isna().to_dict() == {"size": True, "x": False, "twice": False}
    assert result.bound_prices.set_index("name")["value"]["x"] == approx(1)


def test_infeasible_and_unbounded_are_statuses(shop):
    Path("plan.csv").write_text("kept")
    with pytest.warns(sl.ModelWarning, match="left as it was"):
        result = shop.solve(set={"capacity": 5}, out="plan.csv")
    assert (result.status, result.fields["infeasible"]["period"]) == ("infeasible", 1)
    assert math.isnan(result.value)
    assert result.plan.empty
    assert Path("plan.csv").read_text() == "kept"
    assert sl.Model("discount 0.9; var x{t} >= 0; maximize c{t}: x[t];").solve().status == "unbounded"


def test_saved_files(shop):
    shop["demand"] = [3]
    result = shop.solve(periods=2, out=["r.json", "r.html"])
    result.save("r.csv")
    result.save("r.xlsx")
    assert pd.read_csv("r.csv")["buy"].tolist() == [3, 3]
    assert 'name="plan"' in zipfile.ZipFile("r.xlsx").read("xl/workbook.xml").decode()
    assert "data-demand" not in Path("r.html").read_text()
    assert shop.verify("r.json").startswith("verified")
    with pytest.raises(sl.ModelError, match="ends in"):
        result.save("r.pdf")
    assert sorted(path.name for path in Path().iterdir()) == ["r.csv", "r.html", "r.json", "r.xlsx"]


def test_a_false_claim_is_not_verified(shop):
    shop.solve(out="r.json")
    stored = json.loads(Path("r.json").read_text())
    Path("r.json").write_text(json.dumps(stored | {"lower": 1, "value": 1, "upper": 1}))
    with pytest.raises(sl.VerificationError):
        shop.verify("r.json")


def test_planning_again_from_a_result():
    model = sl.example("production")
    first = model.solve(periods=4)
    later = model.solve(from_="2027-03", state=first, periods=2)
    pd.testing.assert_series_equal(later["stock"], first["stock"][2:])
    assert later.verify() == model.verify(later)


def test_the_command_and_the_package_verify_each_other():
    def command(*arguments):
        return subprocess.check_output([sys.executable, "-m", "shadowlp", *arguments], text=True)

    command("example", "production")
    Path("new.csv").write_text("t,demand\n" + "".join(f"{t},50\n" for t in range(1, 13)))
    model = sl.read("production.shadow")
    model.solve(data={"demand": "new.csv"}, out="package.json")
    command("solve", "production.shadow", "--data=demand=new.csv", "--set=capacity=99", "--out=command.json")
    assert command("verify", "production.shadow", "package.json").startswith("verified")
    assert 'model["capacity"]=99' in model.verify("command.json")


def test_comparing(shop):
    rule = shop.compare(with_="buy[3] >= 15")
    assert (rule.optimum, rule.cost, rule.first_difference) == approx((200, 2 * 5 * 0.81, 3))
    assert rule.differences.loc["buy"].tolist() == [10, 15]
    assert rule.plans.loc[3, "buy rival"] == 15
    assert shop.compare(horizon=4).cost == 0


def test_export_and_finite_files(shop):
    for name in ("shop.lp", "shop.mps"):
        shop.export(name, horizon=3)
        result = sl.read(name).solve()
        assert (result.kind, result.value) == ("finite", approx(20 * (1 + 0.9 + 0.81)))
        assert result["buy"].to_dict() == {1: 10, 2: 10, 3: 10}
    with pytest.warns(sl.ModelWarning, match="continued forever"):
        assert sl.read("shop.lp").solve(discount=0.9, cycle=1).value == approx(200)


def test_check_shows_what_was_read(shop):
    shop["demand"] = [17, 19]
    text = shop.check(show="demand")
    assert 'model["demand"]' in text
    assert "19" in text


def test_trace(shop, capsys):
    shop.solve(trace=True)
    assert capsys.readouterr().err.startswith("stage 1: ")


@pytest.mark.filterwarnings("ignore::shadowlp.ModelWarning")
@pytest.mark.parametrize("name", sl.examples())
def test_every_example_solves(name):
    result = sl.example(name).solve(periods=2, time_limit=30)
    assert result.status == "optimal"
    assert not result.plan.empty
    assert not list(Path().iterdir())


def test_text_stays_text_in_a_notebook():
    model = sl.Model('discount 0.9; set G := {"a"}; var x{G, t} >= 1; minimize c{t}: sum{g in G} x[g,t];')
    model["G"] = ['"><script>']
    shown = model.solve()._repr_html_()
    assert "&amp;lt;script" in shown  # once for the page, and once for the attribute that holds it
    assert "<script" not in shown


@pytest.mark.filterwarnings("ignore::shadowlp.ModelWarning")
def test_relaxing_a_file():
    Path("whole.lp").write_text("min\n x\nst\n c: 2 x >= 1\ngeneral\n x\nend\n")
    assert sl.read("whole.lp").solve(relax=True).value == approx(0.5)


def test_random_data_beside_a_core_are_noticed(shop):
    shop.export("shop.mps", horizon=3)
    Path("shop.mps").rename("shop.cor")
    Path("shop.sto").write_text("STOCH shop\nENDATA\n")
    with pytest.warns(sl.ModelWarning, match=r"shop\.sto"):
        sl.read("shop.cor").solve()


def test_verifying_under_other_data(shop):
    result = shop.solve()
    with pytest.raises(sl.VerificationError):
        shop.verify(result, set={"price": 3})
    with pytest.raises(TypeError, match="keeps its data"):
        result.verify(set={"price": 3})


def test_whole_numbers_give_wagner_and_whitins_year():
    model = sl.example("set-ups")
    model["discount"] = 1
    result = model.solve(horizon=12)
    assert result.value == approx(864)
    assert set(result["setup"]) == {0, 1}
    assert model.solve(horizon=12, relax=True).value < 300
    result.verify()
