"""The strong formulation: time-indexed, without portions and without a big M.

    run[f, t]       1 if a batch of family f starts at time t
    finish[j, t]    1 if that batch is the last to hold any of job j
    idle[t]         1 if the reactor stands free from t to the next time of the grid
    ran[f, t]       the sum of run[f, .] up to t
    done[j, t]      the sum of finish[j, .] up to t

With several reactors, `run` and `idle` count them. `milp.linear.whole` is for whole jobs.

In names, jobs and families count from 1.
"""

from collections.abc import Iterable

from pulp import LpBinary, LpContinuous, LpInteger, LpVariable, lpSum

from instances import Claim, Control, InputError, Instance
from milp.claims.plan import Plan
from milp.claims.progress import on_the_clock
from milp.data import Data
from milp.engines import DEFAULT_ENGINE, RELAXATION, solving
from milp.linear.model import LinearModel, Rows, Values, name_of, weighted_sum
from milp.linear.whole import WholeJobModel
from milp.times.demands import Demand, capacity_demands, cover_demands, large_families
from milp.times.grid import Grid, refuse_large_grid

Variables = dict[tuple[int, int], LpVariable]

# HiGHS's bits for probing, enumeration and dual-fixing probing. Here they take several times as
# long as the search, and remove nothing.
_PROBING_RULES = 1 << 15 | 1 << 16 | 1 << 20
HIGHS_TUNING = {
    "presolve_rule_off": _PROBING_RULES,
    "mip_find_analytic_centre": False,  # costs as much as the root LP, to no effect here
}
_ON_HIGHS = ("highs", RELAXATION)


class StrongModel(LinearModel):
    """The model of the solver `milp`, for jobs that may be split."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        data.refuse_whole_jobs("StrongModel")
        self.grid = grid = Grid(data)
        data = grid.data
        super().__init__("milp", data)

        def variables(
            name: str, keys: Iterable[tuple[int, int]], kind: str, most: int | None = None
        ) -> Variables:
            return {
                (i, t): self.problem.add_variable(name_of(name, i + 1, t), 0, most, kind)
                for i, t in on_the_clock(keys, control)
            }

        runs = [(f, t) for f in data.families for t in grid.for_family(f)]
        finishes = [(j, t) for j in data.jobs for t in grid.for_job(j)]
        self.run = variables("run", runs, LpInteger, data.reactors)
        self.finish = variables("finish", finishes, LpBinary)
        self.idle = {
            t: self.problem.add_variable(name_of("idle", t), 0, data.reactors) for t in grid.times
        }
        large = large_families(data)
        self.ran = variables("ran", ((f, t) for f, t in runs if f in large), LpContinuous)
        self.done = variables(
            "done", ((j, t) for j, t in finishes if data.family[j] in large), LpContinuous
        )

        costs = ((finish, data.cost(j, t)) for (j, t), finish in self.finish.items())
        self.problem.setObjective(weighted_sum(costs))
        self.constrain(CONSTRAINTS, control)

    def plan(self, values: Values) -> Plan | None:
        def chosen(variables: Variables) -> list[tuple[int, int]]:
            return [key for key, x in variables.items() for _ in range(round(values.get(x, 0)))]

        return self.grid.plan(chosen(self.finish), chosen(self.run))

    def values(self, plan: Plan) -> Values | None:
        if (counts := self.grid.values(plan)) is None:
            return None
        groups = zip((self.run, self.finish, self.ran, self.done), counts, strict=True)
        values = {v: count[key] for variables, count in groups for key, v in variables.items()}
        return values | {self.idle[t]: free for t, free in self.grid.idle(plan).items() if free}


def finish_once(model: StrongModel) -> Rows:
    """Each job has one last batch."""
    for j in model.data.jobs:
        yield (j + 1,), lpSum(model.finish[j, t] for t in model.grid.for_job(j)) == 1


def finish_in_a_batch(model: StrongModel) -> Rows:
    """It is a batch of the job's family."""
    for (j, t), finish in model.finish.items():
        yield (j + 1, t), finish <= model.run[model.data.family[j], t]


def one_at_a_time(model: StrongModel) -> Rows:
    """Each reactor is a unit of flow through time. Once free, it starts a batch or idles."""
    batches = ((t, model.data.length(f), run) for (f, t), run in model.run.items())
    for t, terms, reactors in model.grid.flow(batches, model.idle):
        yield (t,), weighted_sum(terms) == reactors


def count_batches(model: StrongModel) -> Rows:
    """`ran` sums `run`. With the sums, a demand has one entry for each job."""
    return _sums(model.grid, model.ran, model.run)


def count_finishes(model: StrongModel) -> Rows:
    """`done` sums `finish`."""
    return _sums(model.grid, model.done, model.finish)


def capacity(model: StrongModel) -> Rows:
    """Finished jobs fit in the batches that their family has run since their release."""
    return _demands(model, capacity_demands(model.grid))


def cover(model: StrongModel) -> Rows:
    """The same in whole batches, for chosen sets of jobs. It forbids no schedule."""
    return _demands(model, cover_demands(model.grid))


CONSTRAINTS = (
    finish_once,
    finish_in_a_batch,
    one_at_a_time,
    count_batches,
    count_finishes,
    capacity,
    cover,
)


def _sums(grid: Grid, totals: Variables, steps: Variables) -> Rows:
    for (i, t), total in totals.items():
        yield (i + 1, t), total == steps[i, t] + totals.get((i, grid.before(t)), 0)


def _demands(model: StrongModel, demands: Iterable[Demand]) -> Rows:
    for number, demand in enumerate(demands, start=1):
        for t in demand.times:
            terms = demand.terms(t, model.done, model.ran)
            yield (number, t), weighted_sum(terms) <= demand.slack


def build(data: Data, *, control: Control | None = None) -> LinearModel:
    """The model of the solver `milp`, for any instance."""
    return (StrongModel if data.splitting else WholeJobModel)(data, control=control)


def solve(
    instance: Instance,
    control: Control,
    *,
    engine: str = DEFAULT_ENGINE,
    presolve: bool = True,
    mip_allow_restart: bool = True,
    mip_heuristic_effort: float = 0.05,
    mip_lp_solver: str = "choose",
    mip_pscost_minreliable: int = 8,
) -> Claim:
    """The solver `milp`. The `mip_` options are HiGHS's own; none of them can weaken a proof."""
    options: solving.Parameters = {
        "mip_allow_restart": mip_allow_restart,
        "mip_heuristic_effort": mip_heuristic_effort,
        "mip_lp_solver": mip_lp_solver,
        "mip_pscost_minreliable": mip_pscost_minreliable,
    }
    for name, value in options.items():
        if value != (solve.__kwdefaults__ or {})[name] and engine.lower() not in _ON_HIGHS:
            raise InputError(f"the option {name} is HiGHS's own, and not for the engine {engine}")
    data = Data.of(instance)
    refuse_large_grid(data)
    tuning = {"highs": {**HIGHS_TUNING, **options}}
    return solving.solve(
        build, data, control, engine=engine, presolve=presolve, greedy=True, tuning=tuning
    )
