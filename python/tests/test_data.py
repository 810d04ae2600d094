from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import shadowlp as sl

MONTHS = pd.period_range("2027-01", periods=2, freq="M")
GOODS = """discount 0.9;
set GOOD := {"chair", "desk"};
param price{GOOD} := [1, 1];
param demand{GOOD, t} := [[1], [1]] then repeat;
var buy{g in GOOD, t} >= demand[g,t];
minimize cost{t}: sum{g in GOOD} price[g] * buy[g,t];"""
WIDE = pd.DataFrame({"desk": [5, 6], "chair": [3, 4]}, index=MONTHS)


@pytest.mark.parametrize(
    "demand",
    [[1.125, 7], (1.125, 7), np.array([1.125, 7]), pd.Series([1.125, 7]), {2: 7, 1: 1.125}, iter([1.125, 7])],
    ids=lambda demand: type(demand).__name__,
)
def test_a_series_repeats(shop, demand):
    shop["demand"] = demand
    assert shop.solve().value == approx(2 * (1.125 + 0.9 * 7) / (1 - 0.81))


@pytest.mark.parametrize(
    "index",
    [
        MONTHS,
        pd.period_range("2027Q4", periods=2, freq="Q"),
        pd.date_range("2027-02-28", periods=2),
        pd.date_range("2027-02-28 23:00", periods=2, freq="h"),
        pd.Index([2030, 2031]),
        pd.Index(["wet", "dry"]),
    ],
    ids=["months", "quarters", "days", "hours", "years", "texts"],
)
def test_the_plan_aligns_with_the_data(shop, index):
    shop["demand"] = demand = pd.Series([3, 4], index=index, name="sales")
    result = shop.solve(periods=2)
    assert (result["buy"] - demand).tolist() == [0, 0]
    assert shop.solve(periods=1, from_=index[1])["buy"].tolist() == [4]


def test_weeks(shop):
    shop["demand"] = pd.Series([3, 4], index=pd.period_range("2027-01-04", periods=2, freq="W"))
    assert shop.solve(periods=3)["buy"].tolist() == [3, 4, 3]


@pytest.mark.parametrize(
    "demand",
    [
        WIDE,
        WIDE.T,
        WIDE.stack(),
        WIDE.reset_index(drop=True),
        WIDE.rename_axis("month").reset_index().melt("month", var_name="good"),
        {"chair": [3, 4], "desk": [5, 6]},
        dict(WIDE.items()),
        {("chair", 1): 3, ("chair", 2): 4, ("desk", 1): 5, ("desk", 2): 6},
    ],
    ids=["wide", "transposed", "stacked", "unlabelled", "long", "lists", "series", "pairs"],
)
def test_layouts_over_members_and_periods(demand):
    model = sl.Model(GOODS)
    model["demand"] = demand
    assert model.solve(periods=2)["buy"].to_dict("list") == {"chair": [3, 4], "desk": [5, 6]}


@pytest.mark.parametrize("price", [[2, 5], {"desk": 5, "chair": 2}, pd.Series({"desk": 5, "chair": 2})])
def test_values_by_member(price):
    model = sl.Model(GOODS)
    model["price"], model["demand"] = price, {"chair": [1], "desk": [10]}
    assert model.solve().value == approx(520)
    model["price[desk]"] = 1
    assert model.solve().value == approx(120)
    model["price"] = price
    assert model.solve().value == approx(520)


def test_sets_tuples_and_starts():
    model = sl.Model("""discount 0.5;
        set ARC from "absent.csv" column "from", "to";
        set NODE := {"x"};
        param toll{ARC} from "absent.csv" column "fee";
        var flow{(i, j) in ARC, t} >= toll[i,j];
        var level{NODE, t}, start 0;
        minimize cost{t}: sum{(i, j) in ARC} flow[i,j,t];
        subject to keep{n in NODE, t}: level[n,t] = level[n,t-1];""")
    model["ARC"], model["NODE"] = [("a", 1), ("b", 2)], ["a", "<b>"]
    model["toll"], model["level"] = {("a", 1): 3, ("b", 2): 4}, {"a": 7, "<b>": 8}
    result = model.solve(periods=1)
    assert result["flow"].loc[1].to_dict() == {("a", 1): 3, ("b", 2): 4}
    assert result["level"].loc[1].to_dict() == {"a": 7, "<b>": 8}


def test_an_assignment_is_a_copy_that_can_be_undone(shop):
    shop["demand"] = demand = [1]
    demand[0] = 50
    assert shop.solve().value == approx(20)
    del shop["demand"]
    assert shop.solve().value == approx(200)


def test_keywords_give_data_for_one_call(shop):
    Path("new.csv").write_text("t,demand\n1,5\n")
    assert shop.solve(set={"discount": 0.5}, data={"demand": "new.csv"}).value == approx(20)
    assert shop.solve().value == approx(200)


def test_data_files_are_found_from_the_model():
    Path("models").mkdir()
    Path("need.csv").write_text("t,need\n1,3\n")
    Path("models/m.shadow").write_text(
        'discount 0.5; param need{t} from "../need.csv" then hold; var x{t} >= need[t]; minimize c{t}: x[t];'
    )
    result = sl.read("models/m.shadow").solve()
    assert result.value == approx(6)
    with pytest.raises(sl.ModelError, match="would overwrite"):
        result.save("need.csv")
    Path("need.csv").unlink()
    assert result.verify().startswith("verified")


def test_a_start_from_a_file():
    Path("now.csv").write_text("good,stock\nchair,3\ndesk,4\n")
    model = sl.Model("""discount 0.5; set GOOD := {"chair", "desk"}; var stock{GOOD, t}, start from "now.csv";
        minimize c{t}: sum{g in GOOD} stock[g,t]; subject to keep{g in GOOD, t}: stock[g,t] = stock[g,t-1];""")
    assert model.solve().value == approx(14)
    model["stock"] = pd.Series({"desk": 1, "chair": 2})
    assert model.solve().value == approx(6)


def test_years_with_gaps():
    model = sl.Model("""discount 0.5; param need{t} from "absent.csv" between linear then hold;
        var x{t} >= need[t]; minimize c{t}: x[t];""")
    model["need"] = {2032: 30, 2030: 10}
    assert model.solve(periods=4)["x"].to_dict() == {2030: 10, 2031: 20, 2032: 30, 2033: 30}
