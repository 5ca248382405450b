"""The CP-SAT model: the formulation of `milp.strong` in clauses and whole numbers.

    run[f, t]       true if a batch of family f starts at time t
    finish[j, t]    true if that batch is the last to hold any of job j
    ran[f, t]       how many of run[f, .] are true up to t
    done[j, t]      true if job j finishes in a batch that starts by t

With several reactors, `run` counts batches. Whole jobs are as in `milp.linear.whole`.

In names, jobs and families count from 1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from instances import Control
from milp.claims.limits import refuse_large_number, unsafe_number
from milp.claims.plan import Plan
from milp.claims.progress import on_the_clock
from milp.data import Data, batches_for
from milp.linear import whole
from milp.times.demands import Demand, capacity_demands, cover_demands, large_families
from milp.times.grid import Grid

Variables = dict[tuple[int, int], IntVar]

MAX_COST_SUM = 10**18  # CP-SAT needs every sum of terms to stay well inside 64 bits
# The presolve of CP-SAT 9.15 adds up a row's Boolean coefficients in 32 bits. Once that wraps, at
# 2**31, it can cut off the optimum (or-tools issue 5293). The limit is half of that.
SAFE_ROW_SUM = 2**30


class ConstraintModel:
    """The model of the solver `cpsat`, for jobs that may be split."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        data.refuse_whole_jobs("ConstraintModel")
        self.grid = grid = Grid(data)
        self.data = data = grid.data
        self.control = control
        self.cp = CpModel()

        runs = [(f, t) for f in data.families for t in grid.for_family(f)]
        finishes = [(j, t) for j in data.jobs for t in grid.for_job(j)]
        costs = [data.cost(j, t) for j, t in finishes]
        refuse_large_number("CP-SAT", sum(costs), MAX_COST_SUM)

        self.run = self._variables("run", runs, data.reactors)
        self.finish = self._variables("finish", finishes)
        large = large_families(data)
        self.done = self._variables(
            "done", ((j, t) for j, t in finishes if data.family[j] in large)
        )
        self.ran: Variables = {}
        for f in sorted(large):
            most = sum(batches_for(data.volume[j], data.capacity) for j in data.members[f])
            self.ran |= self._variables("ran", ((f, t) for t in grid.for_family(f)), most)
        self.idle: dict[int, IntVar] = {}  # only where `one_at_a_time` needs it
        if data.reactors > 1 or min(data.time) < data.p:
            self.idle = {t: self.cp.new_int_var(0, data.reactors, f"idle_{t}") for t in grid.times}

        self.cp.minimize(LinearExpr.weighted_sum(list(self.finish.values()), costs))
        for constraint in CONSTRAINTS:
            constraint(self)

    def _variables(self, name: str, keys: Iterable[tuple[int, int]], most: int = 1) -> Variables:
        return {
            (i, t): self.cp.new_int_var(0, most, f"{name}_{i + 1}_{t}")
            for i, t in on_the_clock(keys, self.control)
        }

    @property
    def caveat(self) -> str | None:
        """Why CP-SAT's word cannot be taken on this model, if it cannot.

        Presolve may replace `done` and `ran` by the Booleans that they sum, so a family's
        capacity row is measured as if it had: a volume for each `finish`, and B for each `run`.
        """
        data, sums = self.data, Counter[int]()
        for j, _ in self.done:
            sums[data.family[j]] += data.volume[j]
        for f, _ in self.ran:
            sums[f] += data.capacity * data.reactors
        largest = max(sums.values(), default=0)
        return unsafe_number("CP-SAT", "a capacity row with a sum", largest, SAFE_ROW_SUM)

    def plan(self, solution: Sequence[int]) -> Plan | None:
        def chosen(variables: Variables) -> list[tuple[int, int]]:
            return [key for key, x in variables.items() for _ in range(solution[x.index])]

        return self.grid.plan(chosen(self.finish), chosen(self.run))

    def hint(self, plan: Plan) -> None:
        """Every variable is hinted, so that CP-SAT can take the plan as it is."""
        if (counts := self.grid.values(plan)) is None:
            return
        groups = zip((self.run, self.finish, self.ran, self.done), counts, strict=True)
        for variables, count in groups:
            for key, variable in on_the_clock(variables.items(), self.control):
                self.cp.add_hint(variable, count[key])
        for t, free in self.grid.idle(plan).items() if self.idle else ():
            self.cp.add_hint(self.idle[t], free)


def finish_once(model: ConstraintModel) -> None:
    """Each job has one last batch."""
    for j in on_the_clock(model.data.jobs, model.control):
        model.cp.add_exactly_one([model.finish[j, t] for t in model.grid.for_job(j)])


def finish_in_a_batch(model: ConstraintModel) -> None:
    """It is a batch of the job's family."""
    for (j, t), finish in on_the_clock(model.finish.items(), model.control):
        run = model.run[model.data.family[j], t]
        if model.data.reactors == 1:
            model.cp.add_implication(finish, run)
        else:
            model.cp.add(finish <= run)


def one_at_a_time(model: ConstraintModel) -> None:
    """Of the batches that would be under way at time `t`, at most one runs.

    With several reactors or processing times, a flow as in `milp.strong` says it in fewer entries.
    """
    if model.idle:
        batches = ((t, model.data.length(f), run) for (f, t), run in model.run.items())
        for _, terms, reactors in on_the_clock(model.grid.flow(batches, model.idle), model.control):
            model.cp.add(_total(terms) == reactors)
        return
    starting = defaultdict(list)
    for (_, t), run in model.run.items():
        starting[t].append(run)
    for t in on_the_clock(model.grid.times, model.control):
        starts = model.grid.between(t - model.data.p + 1, t)
        model.cp.add_at_most_one([run for start in starts for run in starting[start]])


def count_batches(model: ConstraintModel) -> None:
    """`ran` sums `run`."""
    _sums(model, model.ran, model.run)


def count_finishes(model: ConstraintModel) -> None:
    """`done` sums `finish`."""
    _sums(model, model.done, model.finish)


def capacity(model: ConstraintModel) -> None:
    """Finished jobs fit in the batches that their family has run since their release."""
    _demands(model, capacity_demands(model.grid))


def cover(model: ConstraintModel) -> None:
    """The same in whole batches, for chosen sets of jobs. It forbids no schedule."""
    _demands(model, cover_demands(model.grid))


CONSTRAINTS = (
    finish_once,
    finish_in_a_batch,
    one_at_a_time,
    count_batches,
    count_finishes,
    capacity,
    cover,
)


def _sums(model: ConstraintModel, totals: Variables, steps: Variables) -> None:
    for (i, t), total in on_the_clock(totals.items(), model.control):
        model.cp.add(total == steps[i, t] + totals.get((i, model.grid.before(t)), 0))


def _demands(model: ConstraintModel, demands: Iterable[Demand]) -> None:
    for demand in demands:
        for t in on_the_clock(demand.times, model.control):
            model.cp.add(_total(demand.terms(t, model.done, model.ran)) <= demand.slack)


def _total(terms: Sequence[tuple[IntVar, int]]) -> LinearExpr:
    return LinearExpr.weighted_sum([x for x, _ in terms], [weight for _, weight in terms])


class WholeConstraintModel:
    """The model of the solver `cpsat`, for whole jobs. Presolve makes clauses of its rows."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        self.cp = cp = CpModel()
        self.whole = whole.WholeJobs(
            data, lambda name, most: cp.new_int_var(0, most, name), _total, control
        )
        self.data, self.control = self.whole.data, control
        refuse_large_number("CP-SAT", sum(cost for _, cost in self.whole.costs), MAX_COST_SUM)
        cp.minimize(_total(self.whole.costs))
        for constraint in whole.CONSTRAINTS:
            for _, row in on_the_clock(constraint(self.whole), control):
                cp.add(row)

    @property
    def caveat(self) -> str | None:
        """Why CP-SAT's word cannot be taken on this model, if it cannot."""
        loads = (sum(self.data.volume[j] for j in guests) for guests in self.whole.guests)
        rooms = map(self.whole.room, self.data.jobs)
        sums = (load + room for load, room in zip(loads, rooms, strict=True) if load > room)
        return unsafe_number(
            "CP-SAT", "a capacity row with a sum", max(sums, default=0), SAFE_ROW_SUM
        )

    def plan(self, solution: Sequence[int]) -> Plan | None:
        return self.whole.plan(lambda variable: solution[variable.index])

    def hint(self, plan: Plan) -> None:
        for variable, value in on_the_clock(self.whole.values(plan), self.control):
            self.cp.add_hint(variable, value)
