"""The slot formulation: one slot for each window of length `p`, in which a batch may start.

Two batches start at least `p` apart, so no window holds two starts. A slot is named by the time
`t` at which its window opens, and starts at `t` plus an offset. An offset need only be a phase:
the time from the opening of a window to a release in it.

    run[f, t]           1 if slot t holds a batch of family f
    finish[j, t]        1 if that batch is the last to hold any of job j
    ready[j]            1 if job j may use the slot of the window in which it is released
    used[t]             the sum of run[., t]
    ran[f, t]           the sum of run[f, .] up to t
    done[j, t]          the sum of finish[j, .] up to t
    late[t, phase]      1 if the slot's offset is at least that phase
    offset[f, t, part]  the offset in one part of the window if the slot is family f's, else 0
    delay[j, t, part]   the same if job j finishes in the slot, else 0

In names, jobs and families count from 1.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import inf

from pulp import LpAffineExpression, LpBinary, LpContinuous, LpVariable, lpSum

from instances import Claim, Control, Instance
from instances.features import refuse_features
from milp.claims.limits import refuse_large_model
from milp.claims.plan import Plan, pour
from milp.claims.progress import on_the_clock
from milp.data import Data
from milp.engines import DEFAULT_ENGINE, solving
from milp.linear.model import LinearModel, Rows, Values, name_of, weighted_sum
from milp.strong import HIGHS_TUNING
from milp.times.demands import Demand, capacity_demands, cover_demands
from milp.times.grid import waves
from milp.times.windows import Windows

Key = tuple[int, ...]
Variables = dict[Key, LpVariable]

_TUNING: dict[str, solving.Parameters] = {
    "highs": HIGHS_TUNING,
}


class SlotModel(LinearModel):
    """The model of the solver `milp-slots`."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        refuse_many_slots(data)
        self.windows = windows = Windows(data)
        data = windows.data
        super().__init__("milp_slots", data)
        add, steps, head_end = self.problem.add_variable, windows.steps, windows.head_end

        def variables(name: str, keys: Iterable[Key], kind: str = LpContinuous) -> Variables:
            return {
                (i, *rest): add(name_of(name, i + 1, *rest), 0, None, kind)
                for i, *rest in on_the_clock(keys, control)
            }

        runs = [(f, t) for f in data.families for t in windows.for_family(f)]
        finishes = [(j, t) for j in data.jobs for t in windows.for_job(j)]
        self.run = variables("run", runs, LpBinary)
        self.finish = variables("finish", finishes, LpBinary)
        self.ready = [add(name_of("ready", j + 1), 0, 1, LpBinary) for j in data.jobs]
        self.used = {t: add(name_of("used", t), 0, 1) for t in windows.times}
        self.ran = variables("ran", runs)
        self.done = variables("done", finishes)
        self.late = {
            (t, phase): add(name_of("late", t, phase), 0, 1)
            for t in on_the_clock(steps, control)
            for phase in windows.phases(t)
        }
        offsets = ((f, t, part) for f, t in runs for part in steps.get(t, ()))
        self.offset = variables("offset", offsets)
        # The first slot of a tail stands for all of that tail.
        delays = ((j, t) for j, t in finishes if t <= head_end[j] + data.p)
        self.delay = variables(
            "delay", ((j, t, part) for j, t in delays for part in steps[min(t, head_end[j])])
        )
        self.families: dict[int, list[int]] = defaultdict(list)  # those that each slot may hold
        for f, t in runs:
            self.families[t].append(f)

        costs = [(finish, data.cost(j, t)) for (j, t), finish in self.finish.items()]
        costs += [(delay, data.volume[j]) for (j, _, _), delay in self.delay.items()]
        self.problem.setObjective(weighted_sum(costs))
        self.constrain(CONSTRAINTS, control)

    def waits(self, family: int, t: int, phase: int) -> LpVariable | int:
        """1 if slot `t` is the family's, and waits for one of its jobs until `phase` or later."""
        release, members = self.data.release, self.data.members[family]
        late = (j for j in members if t + phase <= release[j] < t + self.data.p)
        return next((self.ready[j] for j in late), 0)

    def plan(self, values: Values) -> Plan | None:
        def chosen(variables: Variables) -> list[Key]:
            return [key for key, variable in variables.items() if values.get(variable, 0) > 0.5]

        data = self.data
        ready = (data.release[j] for j in data.jobs if values.get(self.ready[j], 0) > 0.5)
        waited = {self.windows.around(release): release for release in sorted(ready)}
        due = {key[0]: key[1] for key in chosen(self.finish)}
        batches = [(waited.get(t, t), f) for f, t in chosen(self.run)]
        return pour(data, batches, [due.get(j, inf) for j in data.jobs])

    def values(self, plan: Plan) -> Values | None:
        data, windows = self.data, self.windows
        if any(start > windows.last_start(j) for j, start in plan.finish.items()):
            return None
        values: dict[LpVariable, float] = defaultdict(float)
        for load in plan.loads:
            f, t = data.family[min(load.portions)], windows.around(load.start)
            values[self.run[f, t]] = values[self.used[t]] = 1
            for later in windows.between(t, windows.last_start(min(load.portions))):
                values[self.ran[f, later]] += 1
            for j in data.members[f]:
                values[self.ready[j]] += t <= data.release[j] <= load.start
            for part, steps in windows.steps.get(t, {}).items():
                values[self.offset[f, t, part]] = windows.climbed(t, part, load.start - t)
                values |= {self.late[t, a]: 1 for a in steps if t + a <= load.start}
        for j, start in plan.finish.items():
            t, end = windows.around(start), windows.head_end[j]
            values[self.finish[j, t]] = 1
            values |= {self.done[j, later]: 1 for later in windows.for_job(j) if later >= t}
            for part in windows.steps[min(t, end)]:
                delay = self.delay[j, min(t, end + data.p), part]
                values[delay] = windows.climbed(min(t, end), part, start - t)
        return values


def one_family(model: SlotModel) -> Rows:
    """A slot holds one batch at most."""
    for t, used in model.used.items():
        yield (t,), used == lpSum(model.run[f, t] for f in model.families[t])


def finish_once(model: SlotModel) -> Rows:
    """Each job has one last batch."""
    for j in model.data.jobs:
        yield (j + 1,), model.done[j, model.windows.for_job(j)[-1]] == 1


def finish_in_a_batch(model: SlotModel) -> Rows:
    """It is a batch of the job's family, which the job may use."""
    for (j, t), finish in model.finish.items():
        batch = model.ready[j] if t == model.windows.home[j] else model.run[model.data.family[j], t]
        yield (j + 1, t), finish <= batch


def ready_in_order(model: SlotModel) -> Rows:
    """A slot that waits for a job is its family's, and has waited for the older ones too."""
    for f, members in enumerate(model.data.members):
        above: dict[int, LpVariable] = {}
        for j in members:
            t = model.windows.home[j]
            yield (j + 1,), model.ready[j] <= above.get(t, model.run[f, t])
            above[t] = model.ready[j]


def wait_for_releases(model: SlotModel) -> Rows:
    """A slot that waits for a job starts no earlier than its release. One family at most does."""
    for t, phase in sorted({(t, model.windows.phase[j]) for j, t in enumerate(model.windows.home)}):
        if phase:
            waits = lpSum(model.waits(f, t, phase) for f in model.families[t])
            yield (t, phase), model.late[t, phase] >= waits


def late_in_order(model: SlotModel) -> Rows:
    """An offset that reaches a phase has passed the lower ones. An empty slot has none."""
    for t in model.windows.steps:
        above = model.used[t]
        for phase in model.windows.phases(t):
            yield (t, phase), model.late[t, phase] <= above
            above = model.late[t, phase]


def one_at_a_time(model: SlotModel) -> Rows:
    """A batch is at least as late in its window as a batch in the window before."""
    for (t, phase), late in model.late.items():
        if (before := model.late.get((t - model.data.p, phase))) is not None:
            yield (t, phase), late >= before - (1 - model.used[t])


def sum_offsets(model: SlotModel) -> Rows:
    """A slot's offset is the sum of the steps that it has climbed."""
    for t, parts in model.windows.steps.items():
        for part, steps in parts.items():
            climbed = weighted_sum((model.late[t, phase], step) for phase, step in steps.items())
            yield (t, part), _offset(model, t, part) == climbed


def offset_of_a_family(model: SlotModel) -> Rows:
    """It goes to the family that the slot holds."""
    for (f, t, part), offset in model.offset.items():
        yield (f + 1, t, part), offset <= model.windows.climbed(t, part) * model.run[f, t]


def delay_in_the_head(model: SlotModel) -> Rows:
    """A job that finishes in a slot waits for its offset. M is the most that the offset can be."""
    for (j, t, part), delay in model.delay.items():
        if t <= model.windows.head_end[j]:
            f = model.data.family[j]
            excused = model.windows.climbed(t, part) * (model.run[f, t] - model.finish[j, t])
            yield (j + 1, t, part), delay >= model.offset[f, t, part] - excused


def delay_in_the_tail(model: SlotModel) -> Rows:
    """A job that outlasts the head waits for the head's last offset."""
    for (j, t, part), delay in model.delay.items():
        if t > (end := model.windows.head_end[j]):
            excused = model.windows.climbed(end, part) * model.done[j, end]
            yield (j + 1, part), delay >= _offset(model, end, part) - excused


def count_batches(model: SlotModel) -> Rows:
    """`ran` sums `run`."""
    for (f, t), ran in model.ran.items():
        yield (f + 1, t), ran == model.run[f, t] + model.ran.get((f, t - model.data.p), 0)


def count_finishes(model: SlotModel) -> Rows:
    """`done` sums `finish`."""
    for (j, t), done in model.done.items():
        yield (j + 1, t), done == model.finish[j, t] + model.done.get((j, t - model.data.p), 0)


def capacity(model: SlotModel) -> Rows:
    """Finished jobs fit in the batches that their family has run since their release."""
    return _demands(model, capacity_demands(model.windows))


def cover(model: SlotModel) -> Rows:
    """The same in whole batches, for chosen sets of jobs."""
    return _demands(model, cover_demands(model.windows))


def own_offset(model: SlotModel) -> Rows:
    """A family that waits for its own job bears that offset, and cannot pass it to another."""
    for (f, t, part), offset in model.offset.items():
        steps = model.windows.steps[t][part].items()
        waited = lpSum(step * model.waits(f, t, phase) for phase, step in steps)
        if len(waited):
            yield (f + 1, t, part), offset >= waited


def own_delay(model: SlotModel) -> Rows:
    """A job that finishes in the window of its release has waited at least for that release."""
    for j, t in enumerate(model.windows.home):
        for part in model.windows.steps[t]:
            if least := model.windows.climbed(t, part, model.windows.phase[j]):
                yield (j + 1, part), model.delay[j, t, part] >= least * model.finish[j, t]


DEFINITION = (
    one_family,
    finish_once,
    finish_in_a_batch,
    ready_in_order,
    wait_for_releases,
    late_in_order,
    one_at_a_time,
    sum_offsets,
    offset_of_a_family,
    delay_in_the_head,
    delay_in_the_tail,
    count_batches,
    count_finishes,
    capacity,
)
STRENGTHENINGS = (cover, own_offset, own_delay)
CONSTRAINTS = DEFINITION + STRENGTHENINGS


def _offset(model: SlotModel, t: int, part: int) -> LpAffineExpression:
    return lpSum(model.offset[f, t, part] for f in model.families[t])


def _demands(model: SlotModel, demands: Iterable[Demand]) -> Rows:
    for number, (f, _, times, weights, per_batch, slack) in enumerate(demands, start=1):
        first = next(iter(weights))
        before = model.ran[f, model.windows.home[first]] - model.ready[first]
        for t in times:
            terms = [(model.done[j, t], w) for j, w in weights.items() if (j, t) in model.done]
            if sum(w for _, w in terms) > per_batch + slack:  # or else one batch is enough
                batches = model.ran[f, t] - before
                yield (number, t), weighted_sum(terms) <= per_batch * batches + slack


def refuse_many_slots(data: Data) -> None:
    """In each window a job is in about 18 entries, and in a capacity row for each older job.

    Any feature is refused too: a slot holds one batch of length `p`, whose jobs cost their volume.
    """
    refuse_features(data.instance.features, "milp-slots")
    nonzeros = 0
    for jobs, last_start in waves(data):
        older: Counter[int] = Counter()
        for j in jobs:
            older[data.family[j]] += 1
            windows = (last_start - data.release[j]) // data.p + 1
            nonzeros += (18 + older[data.family[j]]) * windows
    refuse_large_model("slot", nonzeros)


def solve(
    instance: Instance, control: Control, *, engine: str = DEFAULT_ENGINE, presolve: bool = True
) -> Claim:
    """The solver `milp-slots`."""
    data = Data.of(instance)
    refuse_many_slots(data)
    return solving.solve(
        SlotModel, data, control, engine=engine, presolve=presolve, greedy=True, tuning=_TUNING
    )
