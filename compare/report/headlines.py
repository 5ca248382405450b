"""What a reader must know first: the verdicts in a sentence, and what weakens the comparison."""

from collections import Counter
from collections.abc import Iterator

from compare.presentation.formatting import listing
from compare.report.statistics.formulas import floor_matters
from compare.report.statistics.per_campaign import Analysis
from compare.report.statistics.per_run import NO_LIMIT, Score
from compare.runs.verdicts import Verdict
from compare.solvers.registry import OWN
from instances import Feature, Status
from instances.display import counted
from instances.features import in_words
from instances.problem import objective_in_words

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
        among = " among the runs" if analysis.standing else ""
        sentences = [f"No contradiction{among} on {total}: {listing(tally)}."]
    if campaign.verification is not None:
        sentences.append(campaign.verification)
    if errors := sum(run.status is Status.ERROR and not run.violations for run in campaign.runs):
        sentences.append(f"{counted(errors, 'run')} ended in an error.")
    if held := sum(comparison.stored_optimum is not None for comparison in campaign.comparisons):
        sentences.append(
            f"The runs on {counted(held, 'instance')} were also held against a stored optimum."
        )
    if (standing := analysis.standing) is not None:
        sentences.insert(0 if standing.failed else len(sentences), standing.sentence)
    return " ".join(sentences)


def objectives(analysis: Analysis) -> str:
    instances = [comparison.instance for comparison in analysis.campaign.comparisons]
    features = [each for each in Feature if any(each in one.features for one in instances)]
    if not features:
        return "Volume-weighted flow time on one batch reactor (Korkmaz, 2004)."
    kinds = Counter(map(objective_in_words, instances))
    parts = [f"{kind} on {counted(count, 'instance')}" for kind, count in kinds.items()]
    return (
        f"{listing(parts).capitalize()}. The problem is that of Korkmaz (2004), and at least one "
        f"instance adds each of these: {in_words(features)}."
    )


def cautions(analysis: Analysis) -> list[str]:
    found = [*_missing_runs(analysis), *_mixed_limits(analysis), *_mixed_machines(analysis)]
    return [*found, *(analysis.standing.unmatched() if analysis.standing else ())]


def fairness(analysis: Analysis) -> Iterator[str]:
    """What helps or hurts a solver's figures, apart from its search."""
    solvers = analysis.by_solver
    if silent := [name for name, scores in solvers.items() if _streams_nothing(scores)]:
        yield (
            f"The runs of {listing(silent)} streamed nothing of their own before their final "
            "schedule. A schedule counts only from when it arrives, so their primal integral "
            "suffers."
        )
    starts = {name: sum(map(_began_greedy, own)) for name, own in solvers.items()}
    helped = [
        name if count == len(solvers[name]) else f"{name} ({count:,} of {len(solvers[name]):,})"
        for name, count in starts.items()
        if count
    ]
    if helped:
        yield (
            f"The runs of {listing(helped)} began from a built-in greedy schedule. That is on "
            "their clock, and helps their primal integral and excess beside a cold start."
        )
    times = {name: [each.seconds for each in scores] for name, scores in solvers.items()}
    floored = [name for name in times if floor_matters(times[name], analysis.shift)]
    if floored and len(solvers) > 1:
        yield (
            f"The 1 ms floor decides the ratios of {listing(floored)}: shorter times count as "
            "1 ms, so a ratio understates the lead. Larger instances would measure it."
        )
    if superseded := analysis.campaign.superseded:
        yield f"The report leaves out {counted(superseded, 'earlier run')}, set aside for new ones."


def _streams_nothing(scores: list[Score]) -> bool:
    """Whether no run sends more than one schedule of its own, and most send that at the end."""
    late = []
    for run in (each.run for each in scores if each.run.engine != OWN):  # ours wait 10 ms first
        arrivals = {point.objective: point.seconds for point in reversed(run.trace)}
        arrivals.setdefault(run.objective, run.seconds)
        arrivals.pop(None, None)
        own = sorted(arrivals.values())[bool(run.measures.get("greedy_start")) :]
        if len(own) > 1:
            return False
        late += [seconds >= 0.9 * run.seconds for seconds in own]
    return 2 * sum(late) > len(late)


def _began_greedy(score: Score) -> bool:
    """The built-in searches always do, and have no measure for it."""
    run = score.run
    is_search = run.engine == OWN and run.formulation.startswith("bnb")
    return bool(run.measures.get("greedy_start")) or (is_search and run.objective is not None)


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
            "limit on its instance, which favours the solvers that had more time. In a pair, "
            "both are held to the shorter of their limits."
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
