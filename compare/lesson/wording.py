"""Jobs, batches and branches in words."""

from compare.presentation.formatting import listing
from instances import Batch, Instance
from instances.display import share


def jobs_of(instance: Instance) -> str:
    """For a handful only."""
    return ("job " if len(instance.jobs) == 1 else "jobs ") + listing(j.id for j in instance.jobs)


def contents(instance: Instance, batch: Batch, most: int = 8) -> str:
    """Such as `1 (50), 3 (20 of 48)`."""
    whole = {job.id: job.volume for job in instance.jobs}
    parts = [share(x.job, x.volume, whole[x.job]) for x in batch.portions[:most]]
    if (rest := len(batch.portions) - most) > 0:
        parts.append(f"and {rest:,} more")
    return ", ".join(parts)


def branch_name(family: str | None) -> str:
    return "wait" if family is None else f"family {family}"
