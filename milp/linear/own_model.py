"""A user's formulation as a model like the built-in ones, and the faults that it can have."""

import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from operator import mul
from pathlib import Path
from typing import Any

import pulp

from instances import Claim, Feature, InputError, Instance, InvalidSchedule, Schedule
from instances.fields import described
from milp.claims.plan import Load, Plan
from milp.data import Data
from milp.linear.formulation import Formulation
from milp.linear.model import Fault, LinearModel, Values

Builder = Callable[[Instance], object]
Judge = Callable[[Instance, Schedule], object]  # raises `InvalidSchedule`

_LIBRARIES = ("pulp", "instances", __name__)


def formulation_of(build: Builder, instance: Instance) -> Formulation:
    """What `build` returns, if it is fit to be solved."""
    with _blamed("The model cannot be built: its function", but=InputError):
        built = build(instance)
    if not isinstance(built, Formulation):
        raise Fault(
            f"The model's function returned {type(built).__name__}, "
            "not milp.Formulation(problem, schedule)."
            + " A solver takes (instance, control)."
            * isinstance(built, Claim | Schedule)
        )
    problem = built.problem
    if not isinstance(problem, pulp.LpProblem) or not callable(built.schedule):
        raise Fault(
            "A Formulation takes a pulp.LpProblem and then a function, "
            f"not {type(problem).__name__} and {type(built.schedule).__name__}."
        )
    if problem.sense != pulp.LpMinimize:
        raise Fault("The model maximises. It must minimise the instance's objective.")
    objective = problem.objective
    may_be_free = {Feature.WEIGHTS, Feature.DUE_DATES} & set(instance.features)
    if objective is None or not (objective.constant or len(objective) or may_be_free):
        raise Fault("The model has no objective. Give it the instance's, by `problem += ...`.")
    if not (names := Counter(variable.name for variable in problem.variables())):
        raise Fault("The model has no variables.")
    [(name, count)] = names.most_common(1)
    if count > 1:
        raise Fault(
            f"The model has {count} variables with one name, {name!r}. Name variables by indices: "
            "PuLP turns ids such as R-1 and R_1 into the same text."
        )
    if problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2:
        raise Fault("The model has special ordered sets. Write them as binaries and constraints.")
    return built


class OwnModel(LinearModel):
    """`data` must be in the instance's own units. Its schedules are taken as they are."""

    def __init__(self, data: Data, build: Builder, judge: Judge) -> None:
        super().__init__("own", data)
        self._formulation, self._judge = formulation_of(build, data.instance), judge
        self.problem = self._formulation.problem
        self._is_lp = not self.problem.isMIP()
        if self._is_lp:
            self.notes.append("the model has no integer variables")

    def plan(self, values: Values) -> Plan:
        lp = ", which has no integer variables," if self._is_lp else ""
        failed = f"The solution of the model{lp} cannot be decoded: schedule(value)"
        with _blamed(failed):
            schedule = self._formulation.schedule(lambda term: self._value(term, values))
        if not isinstance(schedule, Schedule):
            raise Fault(f"{failed} returned {described(schedule)}, not a Schedule.")
        try:
            self._judge(self.data.instance, schedule)
        except InvalidSchedule as invalid:
            raise Fault(
                f"{failed} returned an invalid schedule, in which {invalid.violations[0]}. "
                "Either a constraint is missing, or the solution is misread.",
                schedule,
            ) from None
        number = {job.id: j for j, job in enumerate(self.data.instance.jobs)}
        loads = []
        for batch in sorted(schedule.batches, key=lambda batch: batch.start):
            portions: Counter[int] = Counter()
            for portion in batch.portions:
                portions[number[portion.job]] += portion.volume
            loads.append(Load(batch.start, self.data.family[min(portions)], portions))
        return Plan(self.data, loads)

    def values(self, plan: Plan) -> Values | None:
        if (start := self._formulation.start) is None:
            self.notes.append("the engine began cold, since the Formulation has no `start`")
            return None
        with _blamed("The warm start cannot be encoded: start(schedule)"):
            values = start(plan.schedule())
            return None if values is None else {key: float(x) for key, x in values.items()}

    def audit(self, values: Values, bound: int | None, best: Plan | None) -> None:
        """A solution may be valued above its schedule, by slack that a better one would not have.

        So the objective is too high only if the bound is. It is too low if any solution's is.
        """
        objective = self.problem.objective
        stated, cost = self._value(objective, values), self.plan(values).cost
        loose = sum(abs(c) for variable, c in objective.items() if variable.cat != pulp.LpInteger)
        too_low = stated < cost - 0.5 - 1e-4 * loose  # each may be off by the engine's tolerance
        if too_low or (bound or 0) > cost:
            raise Fault(
                f"The model misstates the objective: it gives {stated:.12g} for a solution whose "
                f"schedule costs {cost}. {_likely_cause(self.data, stated, cost)}"
            )
        if bound is not None and best is not None and bound > best.cost:
            raise Fault(
                f"The model cuts off a valid schedule, or overcharges it: its bound is {bound}, "
                f"and the schedule costs {best.cost}."
            )

    def _value(self, term: Any, values: Values) -> float:
        if isinstance(term, pulp.LpAffineExpression):
            return float(term.constant + sum(c * self._value(v, values) for v, c in term.items()))
        if not isinstance(term, pulp.LpVariable):
            return float(term)
        if (value := values.get(term)) is None:
            if not any("appears in no" in note for note in self.notes):
                self.notes.append(
                    f"the variable {term.name} appears in no constraint and not in the objective, "
                    "so it is read as the value nearest to 0 within its bounds"
                )
            lower, upper = term.lowBound, term.upBound
            value = min(max(0, -inf if lower is None else lower), inf if upper is None else upper)
        return float(round(value) if term.cat == pulp.LpInteger else value)


def _likely_cause(data: Data, stated: float, cost: int) -> str:
    weight = "weight" if Feature.WEIGHTS in data.instance.features else "volume"
    date = "due date" if Feature.DUE_DATES in data.instance.features else "release"
    dates, durations = (sum(map(mul, data.weight, times)) for times in (data.due, data.time))
    for constant, words in (
        (-dates, f"minus the sum of {weight} * {date}"),
        (durations, f"the sum of {weight} * processing time"),
        (durations - dates, f"the sum of {weight} * (processing time - {date})"),
    ):
        if abs(stated + constant - cost) < 0.5:
            return f"It seems to lack a constant: {words}."
    ratio = stated / cost if cost else 1
    for factor, verb in ((ratio, "multiplied"), (1 / (ratio or inf), "divided")):
        if factor > 1.5 and abs(factor - round(factor)) < 1e-6:
            return f"It seems to be scaled: {verb} by {round(factor)}."
    other = "an invalid cut" if stated > cost else "a missing constraint"
    return f"That is {abs(stated - cost):.12g} off: look for a constant, a factor or {other}."


@contextmanager
def _blamed(who: str, but: type[Exception] = MemoryError) -> Iterator[None]:
    """An error in the user's code as a fault, with the user's own last line."""
    try:
        yield
    except (MemoryError, but):
        raise
    except Exception as error:
        place = ""
        for frame, line in traceback.walk_tb(error.__traceback__):
            if not str(frame.f_globals.get("__name__")).startswith((*_LIBRARIES, "contextlib")):
                place = f" ({Path(frame.f_code.co_filename).name}, line {line})"
        raise Fault(f"{who} raised {type(error).__name__}: {error}{place}.") from None
