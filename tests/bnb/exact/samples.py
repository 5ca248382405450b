"""Instances with their optima, for the tests of every rule."""

from functools import cache

from bnb.exact.problem import rules
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.relaxation.tables import FLUID
from tests.bnb.exact.rig import crowded, reduced, rigged, search
from tests.cases import known, random_instance
from tests.exhaustive import optimum

SHIFTS = {"fluid": FLUID, "exact cells": 0, "cells of 2": 1, "cells of 8": 3}


def switched(names):
    """All rules and none, and each of the named ones off and alone."""
    return {
        "all": rules.ALL,
        "none": 0,
        **{f"without {name}": rules.ALL & ~getattr(rules, name) for name in names},
        **{f"only {name}": getattr(rules, name) for name in names},
    }


@cache
def small():
    drawn = [random_instance(seed, oversize=seed % 3 == 0) for seed in range(100)]
    drawn += [crowded(seed, 6) for seed in range(40)]
    stored = [(case.instance, case.best) for case in known("small").values()]
    return stored + [(instance, optimum(instance)) for instance in drawn]


@cache
def medium():
    """Too large for exhaustive search. The search with no rule and no tuning stands in for it."""
    cases = []
    for seed in range(120):
        instance = crowded(seed, 10, oversize=seed % 6 == 0)
        problem, unit = reduced(instance)
        dual, _ = rigged(instance, greedy_incumbent(problem).cost * unit, rules=0, shift=FLUID)
        cases.append((instance, search(dual, first_width=4096, tuning=False) * unit))
    return cases
