"""The model of Korkmaz (2004), section 3.1.

    X[j, k]   the volume of job j in batch k        v[j]  its volume
    J[j, k]   1 if batch k holds any of job j       r[j]  its release
    BS[k]     the start of batch k                  m     the number of batch slots
    BC[k]     its completion                        M     a large number
    F[j]      job j's volume-weighted flow time

Jobs and batches count from 1, as they do there. The thesis writes i, V and R for j, v and r.
"""

from collections import Counter
from collections.abc import Callable, Collection
from functools import partial

from pulp import LpBinary, LpContinuous, LpVariable, lpSum

from instances import Claim, Control, InputError, Instance, Schedule
from instances.features import refuse_features
from instances.fields import whole
from milp.claims.limits import refuse_large_model
from milp.claims.plan import Load, Plan, pour
from milp.claims.progress import on_the_clock
from milp.data import Data, batches_for
from milp.engines import DEFAULT_ENGINE, solving
from milp.linear.formulation import Formulation
from milp.linear.model import LinearModel, Rows, Values, name_of


class ThesisModel(LinearModel):
    """`slots` is m and `big_m` is M, in the units of `data`; both default to the safe choice.

    `without` lists constraints, by number, to leave out.
    """

    def __init__(
        self,
        data: Data,
        *,
        slots: int | None = None,
        big_m: int | None = None,
        without: Collection[int] = (),
        control: Control | None = None,
    ) -> None:
        refuse_features(data.instance.features, "milp-thesis")
        super().__init__("milp_thesis", data)
        self.m = m = enough_slots(data) if slots is None else whole(slots, "slots", least=1)
        self.M = smallest_m(data, m) if big_m is None else whole(big_m, "big_m", least=0)
        self.caveat = _caveat(data, m, self.M, without)
        refuse_large_model("milp-thesis", _nonzeros(data, m))

        self.r = dict(enumerate(data.release, start=1))
        self.v = dict(enumerate(data.volume, start=1))
        self.R, self.V = self.r, self.v  # the thesis's names, which are public too
        self.f = dict(enumerate(data.family, start=1))
        self.jobs, self.batches = list(self.v), range(1, m + 1)
        self.pairs = [(j, k) for j in self.jobs for k in self.batches]

        def variable(name: str, *indices: int, most: int, kind: str = LpContinuous) -> LpVariable:
            return self.problem.add_variable(name_of(name, *indices), 0, most, kind)

        end = _last_completion(data, m)
        self.X, self.J = {}, {}
        for j, k in on_the_clock(self.pairs, control):
            self.X[j, k] = variable("X", j, k, most=self.v[j])
            self.J[j, k] = variable("J", j, k, most=1, kind=LpBinary)
        self.BS = {k: variable("BS", k, most=end - data.p) for k in self.batches}
        self.BC = {k: variable("BC", k, most=end) for k in self.batches}
        self.F = {j: variable("F", j, most=self.v[j] * (end - self.r[j])) for j in self.jobs}

        self.problem.setObjective(lpSum(self.F.values()))
        self.constrain((c for number, c in CONSTRAINTS.items() if number not in without), control)

    def raw_plan(self, values: Values) -> Plan:
        """The solution as it stands, only rounded. It is invalid if the model allows that."""
        loads = []
        for k in self.batches:
            held = {j - 1: round(values.get(self.X[j, k], 0)) for j in self.jobs}
            if portions := {job: volume for job, volume in held.items() if volume}:
                family = self.data.family[max(portions, key=held.__getitem__)]
                loads.append(Load(round(values.get(self.BS[k], 0)), family, portions))
        return Plan(self.data, loads)

    def formulation(self) -> Formulation:
        """The model with any rows added since, to be solved and validated like a user's own."""
        if self.data.cost_unit != 1:
            raise InputError("a Formulation is in the instance's units: use rescale=False")

        def schedule(value: Callable[[LpVariable], float]) -> Schedule:
            values = {variable: value(variable) for variable in self.problem.variables()}
            # Added rows can make portions or starts fractional. Rounding those would spoil a
            # good solution, so then its batches are filled afresh.
            amounts = (values.get(each, 0) for each in (*self.X.values(), *self.BS.values()))
            is_whole = all(abs(amount - round(amount)) < 1e-4 for amount in amounts)
            plan = None if is_whole else self.plan(values)
            return (plan or self.raw_plan(values)).schedule()

        return Formulation(self.problem, schedule)

    def plan(self, values: Values) -> Plan | None:
        batches, due = [], [0 for _ in self.jobs]
        for k in self.batches:
            start = round(values.get(self.BS[k], 0))
            held = [j for j in self.jobs if values.get(self.J[j, k], 0) > 0.5]
            if held:
                batches.append((start, self.f[held[0]]))
            for j in held:
                if values.get(self.X[j, k], 0) > 1e-6:
                    due[j - 1] = start
        return pour(self.data, batches, due)

    def values(self, plan: Plan) -> Values | None:
        if len(plan.loads) > self.m:
            return None
        values = {self.F[j + 1]: self.data.cost(j, start) for j, start in plan.finish.items()}
        end = 0
        for k in self.batches:
            start, _, portions = plan.loads[k - 1] if k <= len(plan.loads) else Load(end, 0, {})
            end = start + self.data.p
            values |= {self.BS[k]: start, self.BC[k]: end}
            for j, volume in portions.items():
                values |= {self.X[j + 1, k]: volume, self.J[j + 1, k]: 1}
        return values


def portion(model: ThesisModel) -> Rows:
    """(1) A batch holds some of a job only if it says so."""
    X, J, v = model.X, model.J, model.v
    for j, k in model.pairs:
        yield (j, k), X[j, k] <= v[j] * J[j, k]


def volume(model: ThesisModel) -> Rows:
    """(2) A job's portions add up to its volume."""
    X, v = model.X, model.v
    for j in model.jobs:
        yield (j,), lpSum(X[j, k] for k in model.batches) == v[j]


def capacity(model: ThesisModel) -> Rows:
    """(3) A batch fits in the reactor."""
    X = model.X
    for k in model.batches:
        yield (k,), lpSum(X[j, k] for j in model.jobs) <= model.data.capacity


def family(model: ThesisModel) -> Rows:
    """(4) A batch holds one family.

    The right side is the mean, over the other families, of the share of their jobs that stay out
    of the batch. It is 1 only if they all do. With one family the thesis divides by zero, and
    there is nothing to forbid.
    """
    J, family_of = model.J, model.f
    N = Counter(family_of.values())
    NF = len(N)
    if NF == 1:
        return
    for k in model.batches:
        absent = {f: 1 - lpSum(J[j, k] for j in model.jobs if family_of[j] == f) / N[f] for f in N}
        mean = {own: lpSum(absent[f] for f in N if f != own) / (NF - 1) for own in N}
        for j in model.jobs:
            yield (j, k), J[j, k] <= mean[family_of[j]]


def sequence(model: ThesisModel) -> Rows:
    """(5) A batch starts once the one before is complete."""
    BS, BC = model.BS, model.BC
    for k in model.batches[1:]:
        yield (k,), BS[k] >= BC[k - 1]


def release(model: ThesisModel) -> Rows:
    """(6) A batch starts once its jobs are released."""
    BS, J, r, M = model.BS, model.J, model.r, model.M
    for j, k in model.pairs:
        yield (j, k), BS[k] >= r[j] - M * (1 - J[j, k])


def duration(model: ThesisModel) -> Rows:
    """(7) A batch takes the processing time."""
    BS, BC = model.BS, model.BC
    for k in model.batches:
        yield (k,), BC[k] == BS[k] + model.data.p


def flow(model: ThesisModel) -> Rows:
    """(8) A job's flow time runs to the end of the last batch that holds any of it."""
    F, BC, J, v, r, M = model.F, model.BC, model.J, model.v, model.r, model.M
    for j, k in model.pairs:
        yield (j, k), F[j] >= v[j] * (BC[k] - r[j]) - M * (1 - J[j, k])


CONSTRAINTS = {
    1: portion,
    2: volume,
    3: capacity,
    4: family,
    5: sequence,
    6: release,
    7: duration,
    8: flow,
}


def enough_slots(data: Data) -> int:
    """An m that loses no optimum: as many batches as the jobs would take if each ran alone.

    Some optimal schedule has only batches that are full or leave none of their family waiting.
    Between two of the latter, whole jobs are packed without waste.
    """
    return sum(batches_for(volume, data.capacity) for volume in data.volume)


def smallest_m(data: Data, slots: int) -> int:
    """The least M at which (6) and (8) ask nothing of a job that is not in the batch."""
    refuse_features(data.instance.features, "milp-thesis")
    end = _last_completion(data, slots)
    flows = (v * (end - r) for v, r in zip(data.volume, data.release, strict=True))
    return max(*data.release, *flows)


def _last_completion(data: Data, slots: int) -> int:
    """No batch gains by waiting beyond the last release."""
    return max(data.release) + slots * data.p


def _caveat(data: Data, slots: int, big_m: int, without: Collection[int]) -> str | None:
    if unknown := set(without) - CONSTRAINTS.keys():
        raise InputError(f"there is no constraint ({unknown.pop()}); they run from (1) to (8)")
    if without:
        return f"constraint ({min(without)}) is left out"
    if slots < enough_slots(data):
        return f"{slots} slots may be too few ({enough_slots(data)} always suffice)"
    if big_m < smallest_m(data, slots):
        return f"M = {big_m:,} may cut off schedules ({smallest_m(data, slots):,} cannot)"
    return None


def _nonzeros(data: Data, slots: int) -> int:
    n = len(data.jobs)
    mixed_pairs = n * n - sum(len(members) ** 2 for members in data.members)
    return slots * (10 * n + mixed_pairs + 4)


def solve(
    instance: Instance,
    control: Control,
    *,
    engine: str = DEFAULT_ENGINE,
    presolve: bool = True,
    slots: int | None = None,
    big_m: int | None = None,
) -> Claim:
    """The solver `milp-thesis`. With too few slots or an unsafe M it claims a schedule only."""
    build = partial(ThesisModel, slots=slots, big_m=big_m)
    return solving.solve(build, Data.of(instance), control, engine=engine, presolve=presolve)
