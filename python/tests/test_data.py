from decimal import Decimal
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
        *(
            pd.period_range("2027-02", periods=6, freq=step)
            for step in ("Y", "Y-JUN", "Q", "Q-MAR", "M", "W", "D", "h")
        ),
        *(
            pd.date_range("2027-02-03", periods=6, freq=step)
            for step in ("YS", "QE", "MS", "ME", "BME", "W", "B", "15min")
        ),
        *(pd.date_range("2027-03-28", periods=6, freq=step, tz="Europe/Berlin") for step in ("MS", "D", "h")),
        pd.RangeIndex(2030, 2036),
    ],
    ids=lambda index: f"{index.dtype} {getattr(index, 'freqstr', '')}",
)
def test_the_plan_goes_on_in_the_index_of_the_data(shop, index):
    shop["demand"] = pd.Series([3, 4, 5, 6], index=index[:4], name="sales")
    assert shop.solve(periods=6)["buy"].to_dict() == dict(zip(index, [3, 4, 5, 6, 3, 4], strict=True))
    assert shop.solve(periods=1, from_=index[1])["buy"].to_dict() == {index[1]: 4}


def test_periods_that_are_texts(shop):
    shop["demand"] = pd.Series({"wet": 3, "dry": 4})
    assert shop.solve(periods=2)["buy"].to_dict() == {"wet": 3, "dry": 4}


def test_dates_in_a_column_and_out_of_order(shop):
    shop["demand"] = table = pd.DataFrame({"month": pd.to_datetime(["2027-02-28", "2027-01-31"]), "demand": [4, 3]})
    assert shop.solve(periods=2)["buy"].to_dict() == table.set_index("month")["demand"].to_dict()


def test_a_number_stands_for_every_known_period():
    model = sl.example("production")  # whose data repeat their last 12 periods
    model["demand"], model["cost"], model["stock"] = 100, 2, 0
    assert model.solve().value == approx(200 / 0.01)


def test_decimals_are_not_thousands(shop):
    shop["demand"] = [Decimal("1.250"), Decimal(980)]
    shop["capacity"] = Decimal(1000)
    assert shop.solve(periods=2)["buy"].tolist() == [1.25, 980]


@pytest.mark.parametrize("layout", [pd.DataFrame.copy, pd.DataFrame.transpose, pd.DataFrame.stack])
@pytest.mark.parametrize(
    "members",
    [
        ["=1+1", "@home"],
        ["Paris, FR", "Lyon, FR"],
        ['12" pipe', "it's [new]"],
        ["NA", "Total"],
        ["007", "7"],
        ["a;b;c", "d|e"],
        ["two\nlines", "é"],
        [0.5, 2.0],
        [2027, 2028],
    ],
    ids=repr,
)
def test_odd_members_come_back_as_they_went(members, layout):
    model, demand = sl.Model(GOODS), WIDE.set_axis(members, axis="columns")
    model["GOOD"], model["demand"] = members, layout(demand)
    assert model.solve(periods=2)["buy"].to_dict() == demand.to_dict()


def test_commas_among_several_subscripts():
    model = sl.Model("""discount 0.5; set A := {"a,b", "a"}; set B := {"c", "d,e"};
        var x{A, B, t} >= 1; minimize cost{t}: sum{i in A, j in B} x[i,j,t];""")
    assert list(model.solve(periods=1)["x"]) == [("a,b", "c"), ("a,b", "d,e"), ("a", "c"), ("a", "d,e")]


@pytest.mark.parametrize("demand", [WIDE, WIDE.T, WIDE.reset_index(drop=True)])
def test_a_matrix_replaces_a_named_column(demand):
    model = sl.Model(GOODS.replace(":= [[1], [1]]", 'from "absent.csv" column "units"'))
    model["demand"] = demand
    assert model.solve(periods=2)["buy"].to_dict("list") == {"chair": [3, 4], "desk": [5, 6]}


@pytest.mark.parametrize(("members", "message"), [([("a", "b")], "2 parts"), (["a", None], "missing")])
def test_a_set_that_would_be_misread_is_refused(members, message):
    with pytest.raises(sl.ModelError, match=message):
        sl.Model(GOODS)["GOOD"] = members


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


@pytest.mark.parametrize(("filling", "filled"), [("between linear then hold", 20), ("then hold, default 7", 7)])
def test_nan_is_a_gap(filling, filled):
    model = sl.Model(f"""discount 0.5; param need{{t}} from "absent.csv" {filling};
        var x{{t}} >= need[t]; minimize c{{t}}: x[t];""")
    model["need"] = pd.Series([10, np.nan, 30], index=[2030, 2031, 2032])
    assert model.solve(periods=3)["x"].tolist() == [10, filled, 30]
