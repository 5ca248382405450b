"""Run each of the general search's kernels once, as `bnb.exact.warm_up` does for the thesis's."""

from math import inf

from bnb.exact.general.adapter import Adapter
from bnb.exact.general.parts import Part
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.warm_up import Parts, dual_parts, run_pass
from instances import Control, Instance, Job

_TOY = Instance([Job(str(j), j, 5 + j, str(j % 2), weight=3 + j) for j in range(4)], 10, 4)
_SEQUENCE = Instance([Job(str(j), 0, 1, "a", 1 + j) for j in range(4)], 1, splitting=False)


def halves(second: bool) -> Parts:
    if second:
        return [_anneal, lambda: run_pass(_toy())]
    return [*dual_parts(_toy), _fill_families, _bound_a_sequence]


def _anneal() -> None:
    Part(_TOY, range(4)).improve(Budget(Control()), 1)


def _fill_families() -> None:
    dual = _toy()
    dual.problem.strengthen(inf)
    dual.evaluate()


def _bound_a_sequence() -> None:
    dual = _toy(_SEQUENCE)
    dual.evaluate()
    dual.eliminate()


def _toy(instance: Instance = _TOY) -> Dual:
    part, budget = Part(instance, range(4)), Budget(Control())
    part.incumbent.cost *= 2  # so that no step is skipped for want of a gap
    return Dual(Adapter(part.problem, part.incumbent.solution, budget), part.incumbent, budget)
