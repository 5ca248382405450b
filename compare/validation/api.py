"""`validate`, from Python."""

from compare.runs.progress import Progress
from compare.runs.run import Limits
from compare.solvers.entry import Solvers, parse_entries
from compare.validation.hunt import Outcome, hunt
from compare.validation.kinds import cases_for


def validate(
    solvers: Solvers,
    *,
    count: int = 200,
    seed: int = 0,
    jobs: int = 5,
    kind: str | None = None,
    time_limit: float = 10.0,
    workers: int = 1,
    progress: Progress | None = None,
) -> Outcome:
    """Look for a contradiction on `count` instances of at most `jobs` jobs, and shrink it.

    `kind` is the command's `--kind`: without it, what all the solvers take is drawn.
    The result's `counterexample` is None if there is none. Otherwise its `shrunk` is the
    comparison on the smallest instance found that fails.
    """
    entries = parse_entries(solvers, Limits(time_limit=time_limit))
    instances = cases_for(entries, kind, count, seed, jobs)
    outcome = Outcome()
    hunt(instances, entries, workers, progress or Progress(), outcome)
    return outcome
