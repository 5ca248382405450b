"""A model in the syntax of classic LINDO, the package that Korkmaz (2004) used."""

from collections.abc import Iterable, Iterator
from textwrap import wrap

import numpy as np
import pulp

from instances import InputError
from milp.linear.model import LinearModel

MAX_NAME = 8
LINE_WIDTH = 70

_SENSES = {pulp.LpConstraintLE: "<=", pulp.LpConstraintEQ: "=", pulp.LpConstraintGE: ">="}


def lindo_text(model: LinearModel, notes: Iterable[str] = ()) -> str:
    """Variables go on the left and a number on the right; all are non-negative by default."""
    problem = model.problem
    lines = [f"! {line}" for note in notes for line in wrap(note, LINE_WIDTH - 2)]
    lines += [*_wrapped(["MIN", *_terms(problem.objective.items())]), "SUBJECT TO"]
    for constraint, rows in model.rows.items():
        lines.append(f"! {constraint}")
        for row in rows:
            side = f"{_SENSES[row.sense]} {_number(-row.constant)}"
            lines += _wrapped([*_terms(row.items()), side])
    lines.append("END")
    for variable in problem.variables():
        if variable.isBinary():
            lines.append(f"INT {_name(variable)}")
        else:
            lines.append(f"SUB {_name(variable)} {_number(variable.upBound)}")
    return "\n".join(lines) + "\n"


def _terms(terms: Iterable[tuple[pulp.LpVariable, float]]) -> Iterator[str]:
    for place, (variable, coefficient) in enumerate(terms):
        sign = "- " if coefficient < 0 else "+ " if place else ""
        factor = "" if abs(coefficient) == 1 else f"{_number(abs(coefficient))} "
        yield f"{sign}{factor}{_name(variable)}"


def _name(variable: pulp.LpVariable) -> str:
    name: str = variable.name.replace("_", "", 1)
    if len(name) > MAX_NAME:
        raise InputError(f"the model is too large for LINDO's {MAX_NAME}-character names: {name}")
    return name


def _number(value: float) -> str:
    """Without an exponent, which LINDO would read as a variable called E."""
    return np.format_float_positional(value + 0.0, precision=12, fractional=False, trim="-")


def _wrapped(parts: Iterable[str]) -> list[str]:
    """Lines may break between terms, but not inside one."""
    first, *rest = parts
    lines = [first]
    for part in rest:
        if len(lines[-1]) + 1 + len(part) > LINE_WIDTH:
            lines.append(" ")
        lines[-1] += f" {part}"
    return lines
