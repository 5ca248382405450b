"""What a MILP solver does with a fractional solution, on the thesis's model of a few jobs."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from compare.lesson.best_first import Proof, Step, best_first, figure, tree
from compare.lesson.blocks import Blocks, Callout, Heading, Picture
from compare.lesson.excerpts import say_if_fewer, trial_jobs
from compare.lesson.study import Study
from compare.lesson.trials import readable_data
from compare.lesson.wording import jobs_of
from compare.presentation.charts.style import COLOURS, Chart, drawing
from compare.presentation.table import Column, Table
from instances import InputError, Instance, Stop, sample
from instances.display import counted
from milp.engines import DEFAULT_ENGINE, find_engine
from milp.engines.matrix import Matrix
from milp.engines.search import Failure, Search
from milp.thesis import ThesisModel

_JOBS, _BATCHES = 3, 4  # which keeps the whole search under a second
_DRAWN = 20  # nodes
_WHOLE = 1e-6  # HiGHS's own tolerance

Pair = tuple[int, int]  # a job and a slot


class Solution(NamedTuple):
    """The LP's optimum with some binaries fixed."""

    fixed: Mapping[Pair, int]
    J: Mapping[Pair, float]  # slot by slot; empty if the LP is infeasible
    F: Sequence[float] = ()  # in the instance's units

    @property
    def fractional(self) -> list[Pair]:
        return [pair for pair, value in self.J.items() if _WHOLE < value < 1 - _WHOLE]


def lp_branching(study: Study) -> Blocks:
    yield (
        "If the LP's solution is fractional, a MILP solver picks one such binary and makes two "
        "children: in one it is fixed at 0, and in the other at 1. Every schedule is in one of "
        "them, and the fractional solution is in neither. So a child's bound is never below its "
        "parent's, and is often above it."
    )
    try:
        handful = trial_jobs(study.instance, _JOBS, _BATCHES)[0]
        search = branch_on_lp(study, handful)
    except InputError as refusal:
        yield Callout("cap", f"There is no tree for this instance: {refusal}.")
    else:
        why = f"{jobs_of(handful.jobs)}, to keep the tree small"
        yield from say_if_fewer(handful, study.instance, why)
        yield from _worked(study, handful, search)
        if not search.taken[0].solved:
            return
    handful = trial_jobs(sample(), _JOBS, _BATCHES)[0]
    yield Heading(f"Instead, {jobs_of(handful.jobs)} of the thesis's sample")
    yield from _worked(study, handful, branch_on_lp(study, handful))


def _worked(study: Study, instance: Instance, search: Proof[Solution]) -> Blocks:
    study.confirm(instance, search.optimum, "branching on the LP")
    root = search.taken[0]
    yield _solution(instance, root, "The root's LP")
    if root.solved:
        yield Callout("finding", "Every J is already whole, so there is nothing to branch on.")
    else:
        yield from _first_branching(instance, root)
        yield from _whole_tree(study, instance, search)


def branch_on_lp(study: Study, instance: Instance) -> Proof[Solution]:
    model = ThesisModel(readable_data(instance))
    engine, control = find_engine(DEFAULT_ENGINE), study.control()
    relaxed = Matrix(model.problem).relaxed()
    if caveat := relaxed.caveat(engine):
        raise InputError(caveat)
    pairs = [(j, k) for k in model.batches for j in model.jobs]
    place = {variable: i for i, variable in enumerate(relaxed.columns)}
    binaries = [place[model.J[pair]] for pair in pairs]

    def solved(fixed: Mapping[Pair, int], branch: str) -> Step[Solution]:
        relaxed.lower[binaries] = [fixed.get(pair, 0) for pair in pairs]
        relaxed.upper[binaries] = [fixed.get(pair, 1) for pair in pairs]
        ending = engine.driver().solve(Search(relaxed, control))
        if ending.reason in (Failure.INFEASIBLE, Failure.EITHER):
            return Step(Solution(fixed, {}), inf, False, branch, "")
        if ending.reason is not Stop.DONE or ending.solution is None or control.due():
            raise InputError(f"HiGHS did not solve every LP within {study.limit}")
        values = relaxed.values(ending.solution)
        # Rounding removes the LP's noise, so that equal bounds compare as equal.
        F = [round(values[each], 4) * model.data.cost_unit for each in model.F.values()]
        solution = Solution(fixed, {pair: values[model.J[pair]] for pair in pairs}, F)
        count = len(solution.fractional)
        note = f"{count} fractional" if count else "all whole"
        return Step(solution, sum(F), not count, branch, note)

    def children(parent: Solution) -> Iterator[Step[Solution]]:
        pair = parent.fractional[0]
        for value in 0, 1:
            yield solved({**parent.fixed, pair: value}, f"{_name(pair)} = {value}")

    return best_first(solved({}, ""), children)


def _solution(instance: Instance, step: Step[Solution], title: str) -> Table:
    J, slots = step.state.J, sorted({k for _, k in step.state.J})
    return Table(
        ("j", "Job", *(Column(f"J[j,{k}]", _share) for k in slots), Column("F[j]", figure)),
        [
            (j, job.id, *(J[j, k] for k in slots), cost)
            for j, (job, cost) in enumerate(zip(instance.jobs, step.state.F, strict=True), start=1)
        ],
        f"{title}: bound {figure(step.bound)}",
    )


def _first_branching(instance: Instance, root: Step[Solution]) -> Blocks:
    j, k = pair = root.state.fractional[0]
    yield Heading("One branching")
    yield (
        f"Take the first fractional binary of the earliest slot, {_name(pair)} = "
        f"{_share(root.state.J[pair])}. Either job {instance.jobs[j - 1].id} stays out of slot "
        f"{k}, or it may use the slot and pays in full for it, since row (8) is then switched on."
    )
    for child in sorted(root.children, key=lambda child: child.branch):
        if child.bound == inf:
            yield f"With {child.branch} the LP is infeasible, so that child holds no schedule."
        else:
            yield _solution(instance, child, f"The child with {child.branch}")
    before, after = figure(root.bound), figure(root.children[0].bound)
    change = f"stays at {before}" if before == after else f"rises from {before} to {after}"
    yield Callout(
        "finding",
        f"The optimum could be in either child, so the lower of their bounds counts. It {change}.",
    )


def _whole_tree(study: Study, instance: Instance, search: Proof[Solution]) -> Blocks:
    yield Heading("The bound rises")
    yield (
        "Go on in the same way, always at the open node with the lowest bound, which is the "
        "bound of the whole search. Once that node's J are all whole, it is a schedule that "
        "nothing can beat, and the other open nodes are pruned."
    )
    most, bounds = min(study.nodes, _DRAWN), [step.bound for step in search.taken]
    yield tree(search, most, "Branching on the LP")
    yield f"At these nodes the bound is {', '.join(map(figure, bounds[:most]))}."
    yield Picture(partial(_rising, bounds), "The proof ends when the bound reaches a schedule.")
    solves = 1 + sum(len(step.children) for step in search.taken)
    yield Callout(
        "finding",
        f"It takes {solves} LPs to prove {figure(search.optimum)} optimal for "
        f"{counted(len(instance.jobs), 'job')}. HiGHS adds cuts and chooses its binaries with "
        "more care, but a weak LP costs it nodes in the same way.",
    )


def _rising(bounds: Sequence[float]) -> Chart:
    with drawing(6.5, 3) as chart:
        axes = chart.subplots()
        axes.axhline(bounds[-1], color=COLOURS[2], ls="--", label="the optimum")
        nodes = range(1, len(bounds) + 1)
        axes.step(nodes, bounds, where="post", marker=".", label="the lowest open bound")
        axes.set(xlabel="Node", ylabel="Cost")
        axes.locator_params(axis="x", integer=True)
        axes.legend(loc="lower right", fontsize=9)
    return chart


def _name(pair: Pair) -> str:
    return "J[{},{}]".format(*pair)


def _share(value: float) -> str:
    """A fraction never shows as 0 or 1."""
    if _WHOLE < value < 1 - _WHOLE:
        return f"{value:.2f}" if 0.01 <= value <= 0.99 else f"{value:.6f}"
    return str(round(value))
