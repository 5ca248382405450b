"""What the tests of engines and of users' formulations share."""

import os
import re
from pathlib import Path

import pytest

from instances import InputError
from milp.engines import ENGINES

_PAGE = Path(__file__).parents[1] / "docs" / "formulations.md"
EXAMPLE = re.search(r"(?s)```python\n(# mine\.py\n.*?)```", _PAGE.read_text(encoding="utf-8"))[1]


def needs_engine(name):
    """In CI a free engine must be there. The others do not install on every system."""
    try:
        ENGINES[name].driver().version()
    except InputError as error:
        is_required = os.getenv("CI") and name not in ("gurobi", "cplex")
        (pytest.fail if is_required else pytest.skip)(str(error))
    return name


def example(old="", new=""):
    """The `build` of the docs' example, with a piece of its text replaced."""
    assert old in EXAMPLE
    names = {"__name__": "mine"}
    exec(compile(EXAMPLE.replace(old, new, 1), "mine.py", "exec"), names)
    return names["build"]
