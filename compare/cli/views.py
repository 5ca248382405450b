"""Runs and verdicts as the terminal shows them."""

from collections import Counter
from collections.abc import Sequence

from compare.campaign.results import Campaign
from compare.cli.plan_view import say_plan
from compare.cli.totals import seed_rows, solver_rows
from compare.presentation.terminal import say, say_table
from compare.runs.display import run_notes, run_rows
from compare.runs.run import Run
from compare.runs.verdicts import Comparison, Verdict
from instances import Instance, Status
from instances.display import counted
from instances.problem import describe

_COLOURS = {Verdict.CONTRADICTION: "red", Verdict.CONFIRMED: "green", Verdict.PROVED: "green"}
_MOST_TABLES = 20  # a larger campaign gets a line for each instance
_MOST_CONFLICTS = 12


def say_instance(instance: Instance) -> None:
    say(f"{instance.name}: {describe(instance)}", bold=True)


def say_runs(comparison: Comparison) -> None:
    """The table, and under it whatever needs saying."""
    rows = run_rows(comparison.runs, comparison.excess, comparison.instance.terms)
    say_table(rows, left=("solver", "status"))
    if len({run.seed for run in comparison.runs}) > 1:
        say()
        say_table(seed_rows(comparison), left=("solver",))
        say("These ranges are noise and name no winner; `report` tests a campaign for one.")
    conflicts = [f"- {conflict}" for conflict in comparison.conflicts]
    if (unlisted := len(conflicts) - _MOST_CONFLICTS) > 0:
        conflicts[_MOST_CONFLICTS:] = [f"- and {unlisted} more, which --json lists"]
    if notes := run_notes(comparison.runs) + (conflicts if len(conflicts) > 1 else []):
        say("\n" + "\n".join(notes))


def say_verdict(comparison: Comparison, prefix: str = "") -> None:
    say(prefix + comparison.sentence, _COLOURS.get(comparison.verdict), bold=not prefix)


def say_comparison(comparison: Comparison) -> None:
    say_instance(comparison.instance)
    say()
    say_runs(comparison)
    say()
    if comparison.answer is not None and comparison.answer.better is not None:
        cost = comparison.instance.terms.cost(comparison.answer.cost or 0)
        say(f"The verifier's better schedule, which costs {cost}:")
        say_plan(comparison.instance, comparison.answer.better)
        say()
    say_verdict(comparison)


def say_campaign(campaign: Campaign) -> None:
    comparisons = [comparison for comparison in campaign.comparisons if comparison.runs]
    brief = len(comparisons) > _MOST_TABLES
    if brief:
        for comparison in comparisons:
            say_verdict(comparison, prefix=f"{comparison.name}  ")
    shown = [c for c in comparisons if not brief or c.failed or _refused(c.runs)][:_MOST_TABLES]
    for comparison in shown:
        if brief or comparison is not shown[0]:
            say()
        say_comparison(comparison)
    if len(comparisons) > 1:
        say()
        say_table(solver_rows(comparisons), left=("solver",))
        say()
        say(_summary(comparisons), bold=True)
        if campaign.verification is not None:
            say(campaign.verification, bold=True)


def tally(verdicts: Counter[Verdict]) -> str:
    """Such as `3 instances: 2 confirmed, 1 open`."""
    parts = [f"{verdicts[verdict]:,} {verdict}" for verdict in Verdict if verdicts[verdict]]
    return f"{counted(verdicts.total(), 'instance')}: {', '.join(parts)}"


def _summary(comparisons: Sequence[Comparison]) -> str:
    verdicts = Counter(comparison.verdict for comparison in comparisons)
    errors = sum(run.status is Status.ERROR for c in comparisons for run in c.runs)
    failures = f"; {counted(errors, 'run')} ended in error" if errors else ""
    return f"{tally(verdicts)}{failures}."


def _refused(runs: Sequence[Run]) -> bool:
    return any(run.refusal is not None for run in runs)
