"""Starting a campaign: every instance through every entry with every seed."""

from collections.abc import Iterable
from os import PathLike

from compare.campaign.results import Campaign
from compare.runs.progress import Progress
from compare.runs.run import DEFAULT_LIMITS, Limits
from compare.solvers.entry import Entry, Solvers, parse_entries
from compare.solvers.registry import DEFAULT_SOLVERS
from instances import InputError, Instance
from instances.fields import described, flag, listed, path_of, require, whole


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
    rerun: Solvers = (),
    verify: bool = False,
) -> Campaign:
    """Run each solver on each instance with the seeds 0 to `seeds` - 1.

    With `out`, runs are saved in that folder as they finish, and those already there are not made
    again. `scheduler` is the address of a Dask cluster to use in place of local `workers`.
    Without `schedules`, the runs returned have none, which saves memory; the store still does.
    `rerun` names solvers whose stored runs are set aside and made again.
    With `verify`, each instance's best bound then gets a certificate, which is verified.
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
        rerun=rerun,
        verify=verify,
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
    rerun: Solvers = (),
    verify: bool = False,
) -> Campaign:
    from compare.campaign.dispatch import Dispatch  # importing the package should stay quick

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
    again = [rerun] if isinstance(rerun, str) or callable(rerun) else list(listed(rerun, "rerun"))
    if again and folder is None:
        raise InputError("a rerun replaces stored runs, so name their folder with --out")
    schedules, verify = flag(schedules, "schedules"), flag(verify, "verify")
    dispatch = Dispatch(chosen, entries, list(seeds), schedules, again, verify)
    workers = whole(workers, "the number of workers", least=1)
    try:
        dispatch.run(workers, folder, scheduler, progress or Progress())
    except KeyboardInterrupt:
        raise Interrupted(Campaign(dispatch.comparisons())) from None
    return Campaign(dispatch.comparisons())
