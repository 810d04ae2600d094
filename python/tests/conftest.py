import pytest

import shadowlp as sl


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shop():
    """Buys each period's demand at 2 a unit, so its cost is twice the discounted demand."""
    return sl.Model("""discount 0.9;
        param price := 2;
        param capacity := 100;
        param demand{t} := [10] then repeat;
        var buy{t} >= 0, <= capacity;
        minimize cost{t}: price * buy[t];
        subject to meet{t}: buy[t] >= demand[t];""")


@pytest.fixture
def newsvendor():
    """Orders at 1 before a demand of 0, 10 or 20, and pays 4 for a shortage. Ordering 20 is best, and costs 20."""
    return sl.Model("""discount 0.5;
        param penalty := 4;
        random demand{t} ~ uniform({0, 10, 20});
        var order{t} >= 0, before demand;
        var short{t} >= 0;
        minimize cost{t}: order[t] + penalty * short[t];
        subject to meet{t}: order[t] + short[t] >= demand[t];""")
