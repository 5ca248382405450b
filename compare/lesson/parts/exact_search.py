"""The exact search on a handful of jobs: labels, credit, multipliers and pruning."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bnb.thesis.trace import heuristic_decisions
from compare.lesson import labels
from compare.lesson.best_first import Proof, Step, best_first, tree
from compare.lesson.blocks import Blocks, Callout, Heading
from compare.lesson.excerpts import say_if_fewer, trial_jobs
from compare.lesson.formulation import Formula
from compare.lesson.labels import Label, Multipliers
from compare.lesson.study import Study
from compare.lesson.wording import TIMES, jobs_of, products
from compare.presentation.formatting import listing
from compare.presentation.table import Cell, Table
from instances import Instance, Job

_JOBS, _BATCHES = 4, 5  # every plan of a family is listed, and there are soon thousands
_HANDFULS, _MOST_PLANS, _MOST_CHILDREN = 12, 3, 8

_BOUND = Formula(
    r"\text{bound} = \text{cost so far} + \sum_f \text{value}_f"
    r" - \sum_{s \ge t} \mathrm{\lambda}_s",
    "bound = cost so far + the families' values - the multipliers from t on",
    "A real schedule runs one batch at a time, so it pays each multiplier at most once. If we "
    "hand them all back, what is left cannot exceed its cost. That holds for any multipliers, "
    "as long as none is negative.",
)


class Worked(NamedTuple):
    instance: Instance
    incumbent: int  # at the start
    multipliers: Multipliers
    search: Proof[Label]


def exact_search(study: Study) -> Blocks:
    yield (
        "The solver bnb also adds one batch at a time, but it branches on which jobs finish in "
        "the batch, so an exhausted tree is a proof. Here is its method at its simplest."
    )
    study.compile()
    worked = _most_telling(study)
    instance = worked.instance
    yield from say_if_fewer(instance, study.instance, f"{jobs_of(instance.jobs)}, to work by hand")
    yield Table(
        ("Job j", "Family", "Release r", "Volume v"),
        [(job.id, job.family, job.release, job.volume) for job in instance.jobs],
        f"The jobs, with B = {instance.capacity} and p = {instance.processing_time}",
        f"The heuristic's schedule for them costs {worked.incumbent}. It is the first incumbent.",
    )
    yield from _labels_and_credit(worked)
    yield from _root_bound(worked)
    yield from _pruning(study, worked)
    yield (
        "The program does more. It drops a label that another dominates, finds the values by "
        "dynamic programming, with tables that know that a job finishes only as a whole, and "
        "tunes the multipliers again as it advances."
    )


def work_through(instance: Instance) -> Worked:
    incumbent = sum(decision.cost for decision in heuristic_decisions(instance))
    multipliers = labels.tuned(instance, incumbent)

    def step(label: Label, branch: str) -> Step[Label]:
        bound = labels.bound(instance, label, multipliers).total
        held = sum(credit.volume for credit in label.credits)
        note = f"time {label.time}" + f", credit {held}" * bool(held)
        return Step(label, bound, not label.unfinished, branch, note)

    def children(label: Label) -> Iterator[Step[Label]]:
        for move in labels.moves(instance, label):
            finished = jobs_of(move.finished) if move.finished else f"no job of {move.family}"
            yield step(move.child, f"{finished} at {move.start}")

    search = best_first(step(labels.root(instance), ""), children, incumbent)
    return Worked(instance, incumbent, multipliers, search)


def _most_telling(study: Study) -> Worked:
    """Jobs on which the multipliers matter and a label has credit, if any are found."""
    tried = []
    for handful in trial_jobs(study.instance, _JOBS, _BATCHES)[:_HANDFULS]:
        worked = work_through(handful)
        shows = bool(worked.multipliers), bool(_with_credit(worked.search))
        tried.append((sum(shows), worked))
        if all(shows):
            break
    return max(tried, key=lambda each: each[0])[1]


def _with_credit(search: Proof[Label]) -> list[tuple[Step[Label], Step[Label]]]:
    """Parents and children, where the child has credit."""
    return [(s, child) for s in search.taken for child in s.children if child.state.credits]


def _labels_and_credit(worked: Worked) -> Blocks:
    yield Heading("Labels and credit")
    yield (
        "A node is a label, which records all that matters about the batches so far. The root "
        "has no batch yet, and a child has one more. The search does not decide who gets the "
        "room that a batch's finished jobs leave. That room is kept as credit, which a job of "
        "the family may claim later if it had been released when the batch started."
    )
    taken = worked.search.taken
    pairs = _with_credit(worked.search) or [(taken[0], taken[0].children[0])]
    parent, child = min(pairs, key=lambda pair: pair[1] not in taken)
    before, after = parent.state, child.state
    move = next(move for move in labels.moves(worked.instance, before) if move.child == after)
    name = "The root" if parent is taken[0] else f"Node {taken.index(parent) + 1}"
    finished = jobs_of(move.finished) if move.finished else "no job"
    headings = "Time t", "Unfinished jobs", "Credit", "Cost so far"
    yield Table(
        ("Label", name, "Its child"),
        zip(headings, _described(before), _described(after), strict=True),
        f"A batch of family {move.family} starts at {move.start}, and finishes {finished}",
        f"The credit is {worked.instance.capacity} - {sum(job.volume for job in move.finished)}. "
        "A job that claims some of it needs that much less of its own batch."
        if after.credits
        else "No label here has credit: each batch finishes all the waiting jobs of its family, "
        "so nobody could claim any.",
    )
    root = taken[0].state
    terms = products((job.volume, root.time - job.release) for job in root.unfinished)
    volume = sum(job.volume for job in before.unfinished)
    yield (
        "The cost so far counts each unfinished job as if it completed at t, even before its "
        f"release. At the root that is {terms} = {root.cost}. From there, each unit of time adds "
        f"the volume of all unfinished jobs, so the child has {before.cost} + {volume} {TIMES} "
        f"{after.time - before.time} = {after.cost}."
    )


def _described(label: Label) -> tuple[str, ...]:
    credits = "; ".join(
        f"{credit.volume}, open to {jobs_of([*filter(credit.is_open_to, label.unfinished)])}"
        for credit in label.credits
    )
    return str(label.time), _ids(label.unfinished) or "none", credits or "none", str(label.cost)


def _root_bound(worked: Worked) -> Blocks:
    instance, multipliers, root = worked.instance, worked.multipliers, worked.search.taken[0].state
    yield Heading("A price on the reactor's time")
    yield (
        "What makes the problem hard is that the families compete for one reactor. So give each "
        "a reactor of its own, but charge a multiplier λ[t] to any batch that is running at time "
        "t. Also pretend that volume is finished as soon as it is processed. A family's value "
        "is the least that it can then pay, in unfinished volume over time and in multipliers."
    )
    yield _BOUND
    if multipliers:
        prices = listing(f"λ[{tick}] = {price}" for tick, price in multipliers.items())
        yield (
            "To keep the sums short, we price only times that lie p apart. Raise λ where two "
            "families want the reactor, lower it where none does, and repeat. Here that gives "
            f"{prices}, and 0 at all other times."
        )
    else:
        yield "On these jobs no multipliers were found that raise the bound, so all are 0."
    rows = []
    for family, plans in labels.plans(instance, root).items():
        for plan in sorted(plans, key=lambda plan: plan.value(multipliers))[:_MOST_PLANS]:
            starts = listing(str(batch.start) for batch in plan.batches)
            flow, paid = f"{products(plan.held)} = {plan.flow}", _added(plan.paid(multipliers))
            rows.append((family, starts, flow, paid, plan.value(multipliers)))
    yield Table(
        ("Family", "Runs at", "Volume over time", "Multipliers", "Sum"),
        rows,
        f"Each family's cheapest ways to finish on its own, from time {root.time}",
        "A family's first row is its value. Each product is the volume that is unfinished until "
        "a batch ends, times how long that takes.",
    )
    bound, plain = (labels.bound(instance, root, each) for each in (multipliers, {}))
    without = f" With no multipliers it would be only {_sum(plain)}." * bool(multipliers)
    yield Callout("finding", f"The root's bound is {_sum(bound)}.{without}")


def _sum(bound: labels.Bound) -> str:
    values = _added(bound.values.values())
    values = f"({values})" if len(bound.values) > 1 else values
    return f"{bound.cost} + {values} - {bound.handed_back} = {bound.total}"


def _pruning(study: Study, worked: Worked) -> Blocks:
    instance, search = worked.instance, worked.search
    yield Heading("Branch, and prune")
    yield (
        "A batch starts when the reactor is free or at a release of its family, and never after "
        "work has waited for p with the reactor idle. It finishes all the family's waiting jobs "
        "if they fit. Otherwise each set that fits is a child, unless its credit covers every "
        "job left waiting, one of which could then have finished too. A child is pruned if its "
        "bound is not below the incumbent."
    )
    rows: list[tuple[Cell, ...]] = []
    for step in search.taken[0].children[:_MOST_CHILDREN]:
        bound = labels.bound(instance, step.state, worked.multipliers)
        values = _added(bound.values.values())
        fate = "kept for now" if bound.total < worked.incumbent else "pruned"
        rows.append((step.branch, bound.cost, values, bound.handed_back, bound.total, fate))
    rest = len(search.taken[0].children) - len(rows)
    yield Table(
        ("Batch finishes", "Cost so far", "Values", "Handed back", "Bound", "Fate"),
        rows,
        f"The root's children, against the incumbent of {worked.incumbent}",
        "Credit counts in a family's unfinished volume until its next batch ends."
        + f" The other {rest} have no lower bounds than these." * bool(rest),
    )
    yield tree(search, study.nodes, "The search, lowest bound first")
    study.confirm(instance, search.optimum, "the lesson's exact search")
    found = (
        f"The incumbent falls from {worked.incumbent} to {search.optimum}"
        if search.optimum < worked.incumbent
        else f"Nothing beats the heuristic's {worked.incumbent}"
    )
    yield Callout("finding", f"{found}. No label is left open, so that is optimal.")


def _added(terms: Iterable[int]) -> str:
    return " + ".join(map(str, terms)) or "0"


def _ids(jobs: Iterable[Job]) -> str:
    return ", ".join(job.id for job in jobs)
