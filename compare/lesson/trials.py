"""Solve the thesis's model with something changed, and put its answer through the checker."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from bnb.thesis.solvers import search_filb
from compare.lesson.blocks import Blocks, Callout
from compare.lesson.study import SolverFault, Study
from compare.presentation.formatting import listing
from instances import Control, Instance, InvalidSchedule, Schedule, Status, Stop, check
from milp import highs
from milp.claims.progress import Progress
from milp.data import Data
from milp.engines import SAFE_COEFFICIENT
from milp.thesis import ThesisModel, enough_slots, smallest_m

ATTEMPTS = 4  # handfuls of jobs given to HiGHS in search of one that makes a point


class Trial(NamedTuple):
    model: ThesisModel
    finished: bool  # HiGHS came to an answer: a solution, or that there is none
    reported: int | None = None  # the model's own objective
    schedule: Schedule | None = None  # HiGHS's solution as it stands
    cost: int | None = None  # the checker's figure, if it is valid
    violations: tuple[str, ...] = ()

    @property
    def misleads(self) -> bool:
        return self.reported != self.cost


def readable_data(instance: Instance) -> Data:
    """The instance's own units, which a class recognises, unless they would make M unsafe."""
    own = Data.of(instance, rescale=False)
    return own if smallest_m(own, enough_slots(own)) <= SAFE_COEFFICIENT else Data.of(instance)


def say_if_rescaled(data: Data) -> Blocks:
    changes = [
        *[f"time from {data.origin}"] * bool(data.origin),
        *[f"time in steps of {data.time_unit}"] * (data.time_unit > 1),
        *[f"volume in steps of {data.volume_unit}"] * (data.volume_unit > 1),
    ]
    if changes:
        yield Callout(
            "cap",
            f"To keep its numbers small, the model counts {listing(changes)}. Its rows and M are "
            "in those units; objectives and schedules are in the instance's.",
        )


def promising(
    study: Study, handfuls: Iterable[Instance], test: Callable[[Instance], bool]
) -> Iterator[Instance]:
    """The first few that pass `test`, which may ask `guess`."""
    study.compile()
    yield from islice(filter(test, handfuls), ATTEMPTS)


def guess(handful: Instance) -> Schedule:
    """A good schedule, far sooner than HiGHS has one. It only chooses what is worth a trial."""
    return search_filb(handful, Control()).schedule or Schedule([])


def trial(
    study: Study,
    instance: Instance,
    *,
    slots: int | None = None,
    big_m: int | None = None,
    without: Collection[int] = (),
    presolve: bool = True,
) -> Trial:
    data = readable_data(instance)
    model = ThesisModel(data, slots=slots, big_m=big_m, without=without)
    outcome = highs.run(model, Progress(data, study.control()), presolve=presolve)
    claim = outcome.claim
    if claim.status is Status.ERROR and claim.infeasible:
        raise SolverFault(f"milp-thesis failed on jobs of {instance.name}: {claim.message}")
    finished = claim.stop is Stop.DONE and claim.status is not Status.ERROR
    if outcome.values is None or not finished:
        return Trial(model, finished)
    reported = round(claim.measures["model_objective"])
    batches = model.raw_plan(outcome.values).schedule().batches
    schedule = Schedule(sorted(batches, key=lambda batch: batch.start))
    try:
        return Trial(model, True, reported, schedule, check(instance, schedule))
    except InvalidSchedule as invalid:
        return Trial(model, True, reported, schedule, violations=invalid.violations)
