import pickle
import re
import subprocess

import pandas as pd
import pytest

import shadowlp as sl
from shadowlp import _options
from shadowlp._program import PROGRAM


@pytest.mark.parametrize("method", ["solve", "check"])
def test_a_mistake_has_its_place_and_a_hint(method):
    model = sl.Model("discount 0.9;\nparam cost := 1;\nvar x{t} >= 0;\nminimize c{t}: cots * x[t];")
    with pytest.raises(sl.ModelError) as caught:
        getattr(model, method)()
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.column, error.hint) == ("<model>", 4, 16, 'did you mean "cost"?')
    assert "minimize c{t}: cots * x[t];\n" + " " * 19 + "^" in str(error)


def test_a_mistake_in_a_frame_names_it_and_its_row(shop):
    shop["demand"] = pd.Series([1, None, 3], index=pd.period_range("2027-01", periods=3, freq="M"))
    with pytest.raises(sl.ModelError, match=r'^model\["demand"\]: .*2027-02') as caught:
        shop.solve()
    assert ".csv" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("demnd", [1], 'did you mean "demand"'),
        ("demand", "high", "single value"),
        ("demand", [], "empty"),
        ("demand", [[1], [2]], "which member"),
        ("price", float("nan"), "cannot use nan"),
        ("price", None, "cannot use None"),
    ],
)
def test_a_bad_assignment_fails_at_once(shop, name, value, message):
    with pytest.raises(sl.ModelError, match=message) as caught:
        shop[name] = value
    assert caught.value.file == f'model["{name}"]'


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tol": 5}, "tol= is 5"),
        ({"time_limit": "soon"}, "time_limit="),
        ({"periods": 1.5}, "periods="),
        ({"periods": True}, '"true" for "periods="'),
        ({"from_": 2, "state": pd.DataFrame({"buy": [1]})}, '(?s)the frame in state=.*out="plan.csv"'),
        ({"horizon": 9, "max_horizon": 3}, "horizon=9 is above"),
        ({"with_": "by[t] <= 1"}, "<with_>:1:1"),
        ({"set": {"prize": 1}}, r'model\["prize"\]: the model has no prize'),
        ({"state": pd.DataFrame({"t": [1], "buy": [1]})}, "from_=PERIOD"),
    ],
)
def test_messages_name_keywords(shop, options, message):
    with pytest.raises(sl.ModelError, match=message) as caught:
        shop.solve(**options)
    assert "--" not in str(caught.value)


def test_an_unknown_keyword(shop):
    with pytest.raises(TypeError, match="did you mean 'periods'"):
        shop.solve(period=3)


def test_a_missing_file():
    with pytest.raises(sl.ModelError, match=r"^absent\.shadow: cannot read"):
        sl.read("absent.shadow")


def test_a_warning_points_at_the_caller(shop):
    shop["discount"] = 0.05
    with pytest.warns(sl.ModelWarning, match="discount") as caught:
        result = shop.solve()
    assert caught[0].filename == __file__
    assert result.warnings == [str(caught[0].message)]


@pytest.mark.parametrize("command", ["solve", "compare", "check", "export", "simulate", "verify", "sweep"])
def test_every_flag_has_a_keyword(command):
    usage = subprocess.check_output([PROGRAM, command, "--help"], text=True)
    flags = set(re.findall(r"^ {6}(--[a-z-]+)", usage, re.MULTILINE))
    assert "--time-limit" in flags
    assert flags - {"--json"} == set(map(_options.flag_of, _options.keywords()[command]))


def test_a_list_for_a_flag_that_takes_one_value(shop):
    with pytest.raises(TypeError, match="horizon= takes one value"):
        shop.sweep(horizon=[12, 24])
