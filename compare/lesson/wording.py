"""Jobs, batches, branches and sums in words."""

from collections.abc import Iterable, Sequence

from compare.presentation.formatting import listing
from instances import Batch, Instance, Job
from instances.display import share

TIMES = "\N{MULTIPLICATION SIGN}"


def jobs_of(jobs: Sequence[Job]) -> str:
    """For a handful only."""
    return ("job " if len(jobs) == 1 else "jobs ") + listing(job.id for job in jobs)


def contents(instance: Instance, batch: Batch, most: int = 8) -> str:
    """Such as `1 (50), 3 (20 of 48)`."""
    whole = {job.id: job.volume for job in instance.jobs}
    parts = [share(x.job, x.volume, whole[x.job]) for x in batch.portions[:most]]
    if (rest := len(batch.portions) - most) > 0:
        parts.append(f"and {rest:,} more")
    return ", ".join(parts)


def products(pairs: Iterable[tuple[int, int]]) -> str:
    """A sum of products, written out."""
    return " + ".join(f"{a} {TIMES} {b if b >= 0 else f'({b})'}" for a, b in pairs)


def branch_name(family: str | None) -> str:
    return "wait" if family is None else f"family {family}"
