from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from pytest import approx

import shadowlp as sl


@pytest.fixture(scope="module", params=["none", "threads", "processes", "dask"])
def executor(request):
    if request.param == "none":
        yield None
    elif request.param == "dask":
        cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
        with cluster, Client(cluster) as client:
            yield client
    else:
        is_threads = request.param == "threads"
        with ThreadPoolExecutor(2) if is_threads else ProcessPoolExecutor(1, get_context("spawn")) as pool:
            yield pool


def test_every_combination(shop, executor):
    shop["demand"], shop["capacity"] = [20], 1
    table = shop.sweep(capacity=[5, 30], price=np.array([1, 2.5]), executor=executor, out="table.csv")
    assert table.columns.tolist() == ["capacity", "price", "status", "value", "lower", "upper", "buy", "note"]
    assert table["status"].tolist() == ["infeasible", "infeasible", "optimal", "optimal"]
    assert table["value"].tolist() == approx([np.nan, np.nan, 200, 500], nan_ok=True)
    assert pd.read_csv("table.csv")["price"].tolist() == [1, 2.5, 1, 2.5]


def test_named_scenarios(shop, executor):
    cases = pd.DataFrame({"price": [1, None], "discount": [None, 0.5]}, index=pd.Index(["cheap", "hasty"]))
    table = shop.sweep(cases=cases, executor=executor)
    assert table.set_index("scenario")["value"].to_dict() == approx({"cheap": 100, "hasty": 40})


def test_scenarios_from_a_file_in_more_shards_than_rows(shop):
    Path("cases.csv").write_text("scenario,price\nlow,1\nhigh,3\n")
    with ThreadPoolExecutor(2) as pool:
        assert shop.sweep(cases="cases.csv", executor=pool)["value"].tolist() == approx([100, 300])


def test_an_assigned_value_holds_where_a_scenario_has_none(shop):
    shop["price"] = 3
    cases = pd.DataFrame({"scenario": ["cheap", "base"], "price": [1, None]})
    assert shop.sweep(cases=cases)["value"].tolist() == approx([100, 300])


def test_a_refused_value_is_a_row_and_a_common_mistake_is_raised(shop, executor):
    assert shop.sweep(discount=[0.9, 7], executor=executor)["status"].tolist() == ["optimal", "error"]
    with pytest.raises(sl.ModelError, match="prize"):
        shop.sweep(prize=[1, 2], executor=executor)


def test_shards_are_merged(shop):
    for k in (1, 2):
        shop.sweep({"price": range(1, 4)}, shard=f"{k}/2", out=f"{k}.csv")
    assert sl.merge("1.csv", "2.csv")["value"].tolist() == approx([100, 200, 300])


def test_ctrl_c_keeps_the_finished_shards(shop):
    class Interrupted(Future):
        def result(self):
            raise KeyboardInterrupt

    class FinishesOne:
        futures = ()

        def submit(self, work):
            future = Interrupted() if self.futures else Future()
            if not self.futures:
                future.set_result(work())
            self.futures += (future,)
            return future

    executor = FinishesOne()
    with pytest.warns(sl.ModelWarning, match="1 of its 2 rows"):
        assert shop.sweep(price=[1, 2], executor=executor)["value"].tolist() == approx([100])
    assert executor.futures[1].cancelled()


def test_names_are_told_from_flags():
    model = sl.Model("""discount 0.5; param periods := 1; param price := 1;
        var x{t} >= periods; minimize cost{t}: price * x[t];""")
    assert model.sweep(periods=[1, 2], price=3, horizon=1)["value"].tolist() == approx([3, 6])
