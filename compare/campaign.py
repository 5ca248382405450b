"""Campaigns: every instance through every entry with every seed, and only what is missing."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike

from compare.machine import Machine
from compare.progress import Progress
from compare.runs import DEFAULT_LIMITS, Limits, Run
from compare.solvers.entry import Entry, Solvers, parse_entries
from compare.solvers.registry import DEFAULT_SOLVERS
from compare.verdicts import Comparison
from instances import InputError, Instance
from instances.fields import described, flag, listed, path_of, require, tuple_of, whole


@dataclass(frozen=True)
class Campaign:
    """A comparison for each instance. Names of instances and labels of entries are unique."""

    comparisons: tuple[Comparison, ...]

    def __post_init__(self) -> None:
        comparisons = tuple_of(Comparison, self.comparisons, "comparisons")
        object.__setattr__(self, "comparisons", comparisons)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        return tuple(run for comparison in self.comparisons for run in comparison.runs)

    @property
    def solvers(self) -> dict[str, Limits]:
        """The entries' labels, with their limits."""
        return {run.solver: run.limits for run in self.runs}

    @property
    def seeds(self) -> list[int]:
        return sorted({run.seed for run in self.runs})

    @property
    def machines(self) -> list[Machine]:
        return list(dict.fromkeys(run.machine for run in self.runs if run.machine is not None))

    @property
    def failed(self) -> bool:
        """Whether there is a contradiction or a solver error."""
        return any(comparison.failed for comparison in self.comparisons)

    def _repr_html_(self) -> str:
        shown = self.comparisons[:10]
        more = len(self.comparisons) - len(shown)
        tables = "".join(comparison._repr_html_() for comparison in shown)
        return tables + (f"<p>and {more} more instances</p>" if more else "")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a campaign. `campaign` has the finished runs and those that were cut short."""

    def __init__(self, campaign: Campaign) -> None:
        super().__init__()
        self.campaign = campaign

    def __reduce__(self) -> tuple[type, tuple[Campaign]]:
        return Interrupted, (self.campaign,)


def run_campaign(
    instances: Iterable[Instance],
    solvers: Solvers = DEFAULT_SOLVERS,
    limits: Limits = DEFAULT_LIMITS,
    *,
    seeds: int = 1,
    workers: int = 1,
    out: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    schedules: bool = True,
) -> Campaign:
    """Run each solver on each instance with the seeds 0 to `seeds` - 1.

    With `out`, runs are saved in that folder as they finish, and those already there are not made
    again. `scheduler` is the address of a Dask cluster to use in place of local `workers`.
    Without `schedules`, the runs returned have none, which saves memory; the store still does.
    """
    require(Limits, limits, "limits")
    return run_entries(
        instances,
        parse_entries(solvers, limits),
        seeds=range(whole(seeds, "the number of seeds", least=1)),
        workers=workers,
        out=out,
        scheduler=scheduler,
        progress=progress,
        schedules=schedules,
    )


def run_entries(
    instances: Iterable[Instance],
    entries: list[Entry],
    *,
    seeds: Iterable[int] = (0,),
    workers: int = 1,
    out: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    schedules: bool = True,
) -> Campaign:
    from compare.dispatch import Dispatch  # importing the package should stay quick

    if isinstance(instances, str):
        raise InputError(f"instances must be a list of Instance, not {described(instances)}")
    chosen = list(listed(instances, "instances"))
    for instance in chosen:
        if not isinstance(instance, Instance):
            raise InputError(
                f"expected an Instance, not {type(instance).__name__}: "
                "read a file with instances.read"
            )
    if progress is not None and (isinstance(progress, type) or not hasattr(progress, "planned")):
        require(Progress, progress, "progress")
    if scheduler is not None and not hasattr(scheduler, "scheduler_address"):  # a Dask cluster
        require(str, scheduler, "the scheduler's address")
    folder = None if out is None else path_of(out, "out")
    dispatch = Dispatch(chosen, entries, list(seeds), flag(schedules, "schedules"))
    workers = whole(workers, "the number of workers", least=1)
    try:
        dispatch.run(workers, folder, scheduler, progress or Progress())
    except KeyboardInterrupt:
        raise Interrupted(Campaign(dispatch.comparisons())) from None
    return Campaign(dispatch.comparisons())
