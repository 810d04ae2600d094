import doctest
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import shadowlp as sl

ROOT = Path(__file__).parents[2]

# The machine is mended when worn, so v0 = 10 + 0.95 (0.7 v0 + 0.3 v1) and v1 = -5 + 0.95 v0.
CHECKS = """
assert result["stock"]["2028-08"] == 60
assert model.compare(horizon=12).differences.loc["stock", "rival"] == 0
assert machine.sigma.tolist() == [0, 1]
assert np.allclose(machine.v, np.linalg.solve([[1 - 0.665, -0.285], [-0.95, 1]], [10, -5]))
"""
LONG_RUN = "rain.solve(tol=1e-16, time_limit=2).status"


def test_the_manual_shows_what_happens():
    outcome = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert outcome.attempted > 0
    assert outcome.failed == 0
    assert doctest.testmod(sl).failed == 0


def test_the_tutorial_runs_and_a_long_run_shows_progress():
    notebook = nbformat.read(ROOT / "python/tutorial.ipynb", as_version=4)
    notebook.cells += [nbformat.v4.new_code_cell(CHECKS), nbformat.v4.new_code_cell(LONG_RUN)]
    NotebookClient(notebook, timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("&lt;svg" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert any("Ctrl-C keeps the bounds" in output.get("text", "") for output in notebook.cells[-1].outputs)
