"""A student's model, solved as it stands, with the checker's word on what it returns."""

from dataclasses import dataclass, replace
from html import escape

import numpy as np

from compare.api import solve
from compare.lesson.overlap_chart import schedule_chart
from compare.presentation.charts.saving import embed
from instances import Control, InputError, Instance, InvalidSchedule, Schedule, Status, Stop, check
from milp.data import Data
from milp.engines import DEFAULT_ENGINE, find_engine
from milp.engines.matrix import Matrix
from milp.engines.search import Search
from milp.engines.supervisor import Supervisor
from milp.linear.model import Fault
from milp.linear.own_model import Builder, OwnModel

_MOST_VIOLATIONS = 8


@dataclass(frozen=True)
class Judgement:
    """In a notebook it shows as its sentence, its violations and a chart of its schedule."""

    instance: Instance
    sentence: str
    reported: float | None = None  # the model's own objective
    schedule: Schedule | None = None  # valid or not
    cost: int | None = None  # the checker's figure, if it is valid
    violations: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n  - ".join([self.sentence, *self._points()])

    def _repr_html_(self) -> str:
        points = "".join(f"<li>{escape(point)}</li>" for point in self._points())
        html = f"<p><b>{escape(self.sentence)}</b></p><ul>{points}</ul>"
        if self.schedule is not None and self.schedule.batches:
            chart = schedule_chart(self.instance, self.schedule, "The model's schedule")
            html += f'<img src="{embed(chart)}" alt="A chart of the schedule">'
        return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'

    def _points(self) -> list[str]:
        rest = len(self.violations) - _MOST_VIOLATIONS
        return [*self.violations[:_MOST_VIOLATIONS], *[f"and {rest} more"] * (rest > 0)]


def judge(instance: Instance, build: Builder, *, time_limit: float = 10.0) -> Judgement:
    """Solve `build(instance)` with HiGHS, and hold its best solution against the checker and bnb.

    `compare.solve` stops at the first invalid schedule and drops it. This goes on to the model's
    own optimum, which shows best what the model gets wrong.
    """
    try:
        model = OwnModel(Data.of(instance, rescale=False), build, check)
    except Fault as fault:
        raise InputError(str(fault)) from None
    engine, matrix = find_engine(DEFAULT_ENGINE), Matrix(model.problem)
    matrix.refuse_large_numbers(engine)
    search = Search(matrix, Control(time_limit=time_limit))
    ending = Supervisor(search.control).run(
        lambda: engine.driver().solve(search), search.ask_to_stop
    )
    doubt = matrix.caveat(engine)
    if ending.reason in (Stop.TIME_LIMIT, Stop.INTERRUPTED):
        doubt = f"it stopped at the time limit of {time_limit:g} s"
    note = f" HiGHS has proved nothing: {doubt}." if doubt else ""
    if ending.solution is None:
        return Judgement(instance, f"There is no solution. HiGHS says: {ending.status}.{note}")

    values = matrix.values(ending.solution)
    reported = round(matrix.objective(np.asarray(ending.solution)), 2) + 0.0
    try:
        schedule = model.plan(values).schedule()
    except Fault as fault:
        if fault.schedule is None:
            raise InputError(str(fault)) from None
        schedule = Schedule(sorted(fault.schedule.batches, key=lambda batch: batch.start))
    found = Judgement(instance, f"The model reports {reported:.12g}.", reported, schedule)
    try:
        found = replace(found, cost=(cost := check(instance, schedule)))
        verdict = _on_a_valid_one(instance, reported, cost, not doubt, time_limit)
    except InvalidSchedule as invalid:
        found = replace(found, violations=invalid.violations)
        verdict = "The checker rejects its schedule."
    return replace(found, sentence=f"{found.sentence} {verdict}{note}")


def _on_a_valid_one(
    instance: Instance, reported: float, cost: int, proved: bool, time_limit: float
) -> str:
    verdict = f"The checker accepts its schedule, at a cost of {cost}"
    if proved and abs(reported - cost) >= 0.5:
        return f"{verdict}. So the model misstates the objective."
    best = solve(instance, "bnb", time_limit=time_limit)
    if best.objective is not None and best.objective < cost:
        blame = " The model forbids that one, or overcharges it." * proved
        return f"{verdict}, but bnb has one of {best.objective}.{blame}"
    return verdict + ", which bnb proves optimal" * (best.status is Status.OPTIMAL) + "."
