"""The tutorial runs as a student gets it, and each printed solution passes its own checks."""

import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient

TUTORIAL = Path(__file__).parents[3] / "docs" / "tutorial.ipynb"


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

    NotebookClient(notebook, timeout=600, startup_timeout=600).execute(cwd=tmp_path)

    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 3
    assert any("confirmed: the optimum is 7942" in data.get("text/html", "") for data in shown)
