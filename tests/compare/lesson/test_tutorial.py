"""The tutorial runs as a student gets it, and each printed solution passes its own checks."""

import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient

TUTORIAL = Path(__file__).parents[3] / "docs" / "tutorial.ipynb"

# It forgets that a job released late can be in a late slot without having waited.
SUBTLY_FALSE = """
def by_slot(model):
    for j in model.jobs:
        model.problem += model.F[j] >= sum(k * model.data.p * model.X[j, k] for k in model.batches)

assert try_cuts(by_slot) is None
"""


def test_the_tutorial_and_its_solutions_run(tmp_path):
    notebook = nbformat.read(TUTORIAL, as_version=4)
    nbformat.validate(notebook)
    exercises = sum(cell.source.startswith("## Exercise") for cell in notebook.cells)
    solved = 0
    for place, cell in enumerate(notebook.cells):
        if code := re.search(r"<summary>Solution.*```python\n(.*)```", cell.source, re.DOTALL):
            assert "assert " in code[1]
            notebook.cells[place] = nbformat.v4.new_code_cell(code[1])
            solved += 1
    assert solved == exercises > 0
    notebook.cells.append(nbformat.v4.new_code_cell(SUBTLY_FALSE))

    NotebookClient(notebook, timeout=600, startup_timeout=600).execute(cwd=tmp_path)

    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 5
    assert any("confirmed: the optimum is 7942" in data.get("text/html", "") for data in shown)

    def output_of(code):
        return str(next(x.outputs for x in notebook.cells if code in x.source and "outputs" in x))

    false_cut = output_of("F[j] >= 1.5 * v[j] * p")
    assert "The shrunk counterexample has 1 job" in false_cut
    assert "LP bound" not in false_cut
    assert "The shrunk counterexample has 2 jobs" in output_of("by_slot")
    assert "LP bound 4480" in output_of("F[j] >= v[j] * p")
    for words in "The checker rejects", "before batch 1 ends", "<img":
        assert words in output_of("add(BS[k] >= BS[k - 1])")
