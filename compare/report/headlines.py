"""What a reader must know first: the verdicts in a sentence, and what weakens the comparison."""

from collections import Counter
from collections.abc import Iterator

from compare.presentation.formatting import listing
from compare.report.statistics.per_campaign import Analysis
from compare.report.statistics.per_run import NO_LIMIT
from compare.runs.verdicts import Verdict
from instances import Status
from instances.display import counted

_LIMITS = {"memory_limit": "memory limits", "threads": "numbers of threads"}


def headline(analysis: Analysis) -> str:
    campaign = analysis.campaign
    counts = Counter(comparison.verdict for comparison in campaign.comparisons)
    total = counted(len(campaign.comparisons), "instance")
    tally = [f"{counts[v]:,} {v}" for v in Verdict if counts[v] and v is not Verdict.CONTRADICTION]
    if contradicted := counts[Verdict.CONTRADICTION]:
        sentences = [f"Contradictions on {contradicted:,} of {total}."]
        sentences += [f"The rest: {listing(tally)}."] if tally else []
    else:
        sentences = [f"No contradiction on {total}: {listing(tally)}."]
    if errors := sum(run.status is Status.ERROR and not run.violations for run in campaign.runs):
        sentences.append(f"{counted(errors, 'run')} ended in an error.")
    if held := sum(comparison.stored_optimum is not None for comparison in campaign.comparisons):
        sentences.append(
            f"The runs on {counted(held, 'instance')} were also held against a stored optimum."
        )
    return " ".join(sentences)


def cautions(analysis: Analysis) -> list[str]:
    return [*_missing_runs(analysis), *_mixed_limits(analysis), *_mixed_machines(analysis)]


def _missing_runs(analysis: Analysis) -> Iterator[str]:
    if left_out := [name for name in analysis.campaign.solvers if name not in analysis.solvers]:
        yield f"The verdicts also rest on {listing(left_out)}, left out of the comparison."
    if not analysis.common:
        yield (
            "No instance was run by every solver, so the results by solver are on different "
            "instances and cannot be compared. Choose solvers with --solver."
        )
    elif missing := analysis.cases * len(analysis.solvers) - len(analysis.scores):
        yield (
            f"The campaign lacks {counted(missing, 'run')}. Solvers are compared on the "
            f"{analysis.overall[0].cases:,} of {analysis.cases:,} pairs of instance and seed that "
            "all of them have run."
        )


def _mixed_limits(analysis: Analysis) -> Iterator[str]:
    limits = [scores[0].run.limits for scores in analysis.by_solver.values()]
    if len({each.time_limit for each in limits}) > 1:
        yield (
            "The solvers had different time limits. An unsolved run is counted at the longest "
            "limit on its instance, which favours the solvers that had more time."
        )
    if any(each.time_limit >= NO_LIMIT for each in limits):
        yield "Where there was no time limit, the campaign's longest run stands in for it."
    for field, what in _LIMITS.items():
        if len({getattr(each, field) for each in limits}) > 1:
            yield f"The solvers had different {what}."


def _mixed_machines(analysis: Analysis) -> Iterator[str]:
    machines = dict.fromkeys(each.run.machine for each in analysis.scores if each.run.machine)
    values: dict[str, dict[object, None]] = {}
    for machine in filter(None, machines):
        hardware = {"CPU": machine.cpu, "cores": machine.cores, "GiB of memory": machine.memory_gib}
        for name, value in (hardware | machine.versions).items():
            values.setdefault(name, {})[value] = None
    mixed = [
        f"{name} ({', '.join(map(str, seen))})" for name, seen in values.items() if len(seen) > 1
    ]
    if mixed:
        yield f"Times may not be comparable, since the runs differ in {listing(mixed)}."
