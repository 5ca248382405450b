"""One instance at a time, from Python."""

from dataclasses import replace
from threading import Event

from compare.campaign.launch import run_campaign, run_entries
from compare.runs.progress import Progress
from compare.runs.run import DEFAULT_TIME_LIMIT, Limits, Run
from compare.runs.tidying import tidied
from compare.runs.verdicts import Comparison
from compare.solvers.entry import Solver, Solvers, parse_entries, parse_entry
from compare.solvers.registry import DEFAULT_SOLVERS
from instances import Certificate, InputError, Instance, Status, check
from instances.fields import require, whole

_LARGEST_SEED = 2**31 - 1  # what HiGHS and CP-SAT take


def solve(
    instance: Instance,
    solver: Solver = "bnb",
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    node_limit: int | None = None,
    iteration_limit: int | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    seed: int = 0,
    progress: Progress | None = None,
    **options: bool | int | float | Solver,
) -> Run:
    """Run one solver in a worker process, and check what it returns.

    `solver` is a name or a function, and `memory_limit` is in bytes. Other keywords are the
    solver's options, such as `presolve=False` or `warm_start=True`. Raises `InputError` if the
    solver will not take the instance. An instance with units gets a plan in which no batch waits
    for no reason, as from the command `solve`.
    """
    limits = Limits(
        time_limit=time_limit,
        node_limit=node_limit,
        iteration_limit=iteration_limit,
        memory_limit=memory_limit,
        threads=threads,
    )
    entry, *others = parse_entries([solver], limits)
    if others:
        raise InputError(f"{solver!r} names several solvers; compare them, or choose one")
    if options:
        entry = parse_entry(solver, limits, **options)
    if whole(seed, "the seed", least=0) > _LARGEST_SEED:
        raise InputError(f"the seed must be at most {_LARGEST_SEED}, not {seed}")
    campaign = run_entries([instance], [entry], seeds=[int(seed)], progress=progress)
    (comparison,) = campaign.comparisons
    (run,) = comparison.runs
    if run.refusal is not None:
        raise InputError(f"{run.solver} refuses {instance.name}: {run.refusal}")
    if comparison.conflicts and not run.violations:  # it disagrees with a stored optimum
        run = replace(run, status=Status.ERROR, bound=None, violations=comparison.conflicts)
    return run if instance.units is None else tidied(instance, run)


def cross_check(
    instance: Instance,
    solvers: Solvers = DEFAULT_SOLVERS,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    node_limit: int | None = None,
    iteration_limit: int | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    seeds: int = 1,
    workers: int = 1,
    progress: Progress | None = None,
    verify: bool = False,
) -> Comparison:
    """Run several solvers on one instance, and hold their claims against each other."""
    limits = Limits(
        time_limit=time_limit,
        node_limit=node_limit,
        iteration_limit=iteration_limit,
        memory_limit=memory_limit,
        threads=threads,
    )
    campaign = run_campaign(
        [instance], solvers, limits, seeds=seeds, workers=workers, progress=progress, verify=verify
    )
    return campaign.comparisons[0]


def certify(
    instance: Instance,
    run: Run,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Certificate:
    """A certificate of any solver's run, for `instances.verify` to judge.

    Its bound is the run's, or 0 if that has none. It is lower if the search for hints falls short
    within `time_limit`, which is four times the run's unless given.
    """
    from compare.workers.certificates.steps import add_hints, case_of

    require(Run, run, "the run")
    require(Progress, progress := progress or Progress(), "progress")
    if run.schedule is None:
        raise InputError(f"the run of {run.solver} has no schedule to certify")
    if check(instance, run.schedule) != run.objective:
        raise InputError(f"this run was made on another instance than {instance.name}")
    case = case_of(instance, Certificate(run.bound or 0, run.schedule), run.limits)
    if time_limit is not None:
        case = case._replace(for_hints=replace(case.for_hints, time_limit=time_limit))
    return add_hints(case, progress, Event())[0] if run.bound else case.claim
