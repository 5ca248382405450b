"""The tables that say what was found and how: verdicts, runs, settings and machines."""

from collections import Counter

from compare.presentation.formatting import hundredths, per_cent, three_digits
from compare.presentation.table import Cell, Column, Table
from compare.report.statistics.formulas import distance
from compare.report.statistics.per_campaign import Analysis
from compare.report.statistics.per_run import NO_LIMIT
from compare.runs.verdicts import Verdict
from instances import Status
from instances.problem import settings_in_words
from instances.terms import Terms

_MEANINGS = {
    Verdict.CONTRADICTION: "A schedule fails the checker, or a claim is shown to be false",
    Verdict.CONFIRMED: "Two proofs agree, and differ in both engine and formulation",
    Verdict.PROVED: "The optimum is proved, but not twice independently",
    Verdict.OPEN: "No solver proves an optimum",
}
_LONGEST_MESSAGE = 300


def verdicts(analysis: Analysis) -> Table:
    counts = Counter(comparison.verdict for comparison in analysis.campaign.comparisons)
    rows: list[list[Cell]] = [[v.value, counts[v], meaning] for v, meaning in _MEANINGS.items()]
    columns: list[str | Column] = ["Verdict", Column("Instances", ","), "Meaning"]
    if analysis.campaign.verification is not None:
        verified = Counter(each.verdict for each in analysis.campaign.comparisons if each.verified)
        columns.insert(2, Column("Optimum verified", ","))
        for row, verdict in zip(rows, _MEANINGS, strict=True):
            row.insert(2, verified[verdict])
    return Table(columns, rows, "Instances by verdict.")


def contradictions(analysis: Analysis) -> Table:
    comparisons = analysis.campaign.comparisons
    rows = [(each.name, conflict) for each in comparisons for conflict in each.conflicts]
    return Table(["Instance", "Conflict"], rows, "Contradictions.")


def failures(analysis: Analysis) -> Table:
    """Every stored run that failed, since each sets the exit code; and the refusals."""
    rows = [
        (run.instance, run.solver, run.seed, _ending(run.message or str(run.stop)))
        for run in analysis.campaign.runs
        if run.refusal is not None or (run.status is Status.ERROR and not run.violations)
    ]
    return Table(["Instance", "Solver", "Seed", "Cause"], rows, "Errors and refusals.")


def instances(analysis: Analysis) -> Table:
    """Those that need attention come first."""
    rank = {Verdict.CONTRADICTION: 0, Verdict.OPEN: 1}
    general = any(each.instance.features for each in analysis.campaign.comparisons)
    asked, unit = analysis.campaign.verification is not None, _unit_column(analysis)
    rows = []
    for each in sorted(analysis.campaign.comparisons, key=lambda c: rank.get(c.verdict, 2)):
        gap = None if each.best is None or each.bound is None else distance(each.bound, each.best)
        about: list[Cell] = [len(each.instance.jobs), len(each.instance.families)]
        about += [settings_in_words(each.instance)] * general
        terms = each.instance.terms
        costs = [
            _cost(terms, each.best),
            _cost(terms, each.bound),
            *[terms.unit("cost")] * len(unit),
        ]
        row = (each.name, *about, each.verdict.value, *costs, per_cent(gap))
        rows.append((*row, each.verification, _cost(terms, each.verified_bound)) if asked else row)
    numbers = [Column("Best", "d"), Column("Bound", "d"), *unit, Column("Gap (%)", hundredths)]
    verified: list[str | Column] = ["Verified", Column("Verified bound", "d")] if asked else []
    headings = ["Instance", "Jobs", "Families", *["Problem"] * general, "Verdict"]
    return Table([*headings, *numbers, *verified], rows, "Instances.")


def runs(analysis: Analysis) -> Table:
    unit = _unit_column(analysis)
    return Table(
        [
            *("Instance", "Solver", "Seed", "Outcome"),
            *(Column("Objective", "d"), Column("Bound", "d"), *unit, Column("Nodes", "d")),
            *(Column(f"{h} (s)", three_digits) for h in ("Used", "Charged", "Primal integral")),
        ],
        [
            (
                *(s.run.instance, s.run.solver, s.run.seed, s.outcome.value),
                *(_cost(s.run.terms, cost) for cost in (s.run.objective, s.run.bound)),
                *[s.run.terms.unit("cost")] * len(unit),
                *(s.run.nodes, s.run.seconds, s.seconds, s.primal_integral),
            )
            for s in analysis.scores
        ],
        "Runs.",
    )


def settings(analysis: Analysis) -> Table:
    rows = []
    for solver, scores in analysis.by_solver.items():
        run, seeds = scores[0].run, sorted({each.run.seed for each in scores})
        limits = run.limits
        rows.append(
            (
                solver,
                run.engine,
                limits.time_limit if limits.time_limit < NO_LIMIT else None,
                limits.memory_limit and limits.memory_limit / 2**20,
                *(limits.node_limit, limits.iteration_limit, limits.threads),
                max((each.run.workers for each in scores if each.run.workers), default=None),
                _ranged(seeds),
            )
        )
    columns = [Column("Time limit (s)", ",g"), Column("Memory limit (MiB)", ",.0f")]
    columns += [Column(heading, ",") for heading in ("Node limit", "Iteration limit", "Threads")]
    columns.append(Column("Workers", ","))
    note = (
        "A dash means that the campaign set no such limit; a solver may have one of its own. "
        "Workers are the most runs made at a time on one host."
    )
    return Table(["Solver", "Engine", *columns, "Seeds"], rows, "Settings.", note)


def labels(analysis: Analysis) -> Table:
    rows = [(name, analysis.spelling(name)) for name in analysis.solvers]
    labelled = [(name, spelling) for name, spelling in rows if name != spelling]
    return Table(["Label", "Solver and options"], labelled, "What the labels stand for.")


def machines(analysis: Analysis) -> Table:
    """A cluster's identical hosts share a row."""
    hosts: dict[tuple[Cell, ...], Counter[str]] = {}
    for machine, count in Counter(each.run.machine for each in analysis.scores).items():
        if machine is not None:
            software = ", ".join(f"{name} {version}" for name, version in machine.versions.items())
            hardware = f"{machine.cpu}, {machine.cores} cores, {machine.memory_gib} GiB"
            kind = (f"{hardware}; {machine.system}", software)
            hosts.setdefault(kind, Counter())[machine.host] += count
    rows = [(", ".join(sorted(runs)), runs.total(), *kind) for kind, runs in hosts.items()]
    return Table(["Hosts", Column("Runs", ","), "Hardware", "Software"], rows, "Machines.")


def _unit_column(analysis: Analysis) -> list[Column]:
    return [Column("Unit")] * any(each.instance.units for each in analysis.campaign.comparisons)


def _cost(terms: Terms, cost: int | None) -> Cell:
    return cost if cost is None or terms.units is None else terms.figure("cost", cost)


def _ending(message: str) -> str:
    """A long message is cut in the middle: a traceback ends with its cause."""
    text, half = " ".join(message.split()), _LONGEST_MESSAGE // 2
    return text if len(text) <= _LONGEST_MESSAGE else f"{text[:half]} ... {text[-half:]}"


def _ranged(seeds: list[int]) -> str:
    if len(seeds) > 2 and seeds[-1] - seeds[0] == len(seeds) - 1:
        return f"{seeds[0]} to {seeds[-1]}"
    return ", ".join(map(str, seeds))
