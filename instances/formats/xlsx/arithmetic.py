"""Working out simple formulas, to check the values that were saved with them."""

import ast
import math
import operator
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from statistics import fmean
from typing import Any

from instances.formats.xlsx.styles import DIGITS
from instances.formats.xlsx.worksheet import Value

Operand = Value | list[float]  # one cell, or the numbers in a range

_LONGEST = 500  # characters


def _round(number: float, digits: float) -> float:
    shown = Decimal(f"{number:.{DIGITS}g}")
    return float(shown.quantize(Decimal(10) ** -int(digits), ROUND_HALF_UP))


_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_OF_NUMBERS: dict[str, Callable[..., float]] = {"ROUND": _round, "ABS": abs, "INT": math.floor}
_OF_RANGES: dict[str, Callable[..., float]] = {"SUM": sum, "MIN": min, "MAX": max, "AVERAGE": fmean}


def calculate(pattern: str, operands: Sequence[Operand]) -> Value:
    """The value of a formula with `_0` for its first operand, or None if it is not simple."""
    try:
        value = _value(_tree(pattern), operands)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return None
    return None if isinstance(value, list) else value


@lru_cache(maxsize=1024)
def _tree(pattern: str) -> ast.expr | None:
    # Python reads + - * / and calls as a spreadsheet does, but not # or quotation marks.
    if len(pattern) > _LONGEST or (pattern != '""' and set(pattern) & set("#\"'")):
        return None
    try:
        return ast.parse(pattern, mode="eval").body
    except SyntaxError:
        return None


def _value(node: ast.expr | None, operands: Sequence[Operand]) -> Operand:
    match node:
        case ast.Constant(int() | float() | str() as constant):
            return constant
        case ast.Name(name) if name.startswith("_"):
            return operands[int(name[1:])]
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_number(_value(operand, operands)))
        case ast.BinOp(left, sign, right):
            sides = [_number(_value(side, operands)) for side in (left, right)]
            return _OPERATORS[type(sign)](*sides)
        case ast.Call(ast.Name(name), arguments, []):
            values: list[Any] = [_value(argument, operands) for argument in arguments]
            if name.upper() in _OF_NUMBERS:
                return _OF_NUMBERS[name.upper()](*map(_number, values))
            ranges = [v if isinstance(v, list) else [_number(v)] for v in values if v is not None]
            return _OF_RANGES[name.upper()](x for numbers in ranges for x in numbers)
    raise TypeError("not simple")


def _number(operand: Operand) -> float:
    if isinstance(operand, str | list):
        raise TypeError("not a number")
    return float(operand or 0)
