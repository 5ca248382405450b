"""Solving a model from Python with HiGHS, the default engine."""

from milp.engines.search import Parameter
from milp.engines.solving import relaxation, run

__all__ = ["Parameter", "relaxation", "run"]
