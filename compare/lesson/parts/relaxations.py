"""The sizes and LP bounds of the two MILPs, and why the big-M model's bound is poor."""

from functools import partial

from compare.lesson.blocks import Aside, Block, Blocks, Callout, Heading, Legend, Picture
from compare.lesson.excerpts import first_jobs, say_if_fewer
from compare.lesson.formulation import STRONG, Formula
from compare.lesson.study import Study
from compare.lesson.trials import readable_data, say_if_rescaled
from compare.presentation.charts.style import COLOURS, Chart, drawing
from compare.presentation.table import Cell, Column, Table
from milp.data import Data
from milp.highs import relaxation
from milp.strong import StrongModel
from milp.thesis import ThesisModel


def relaxations(study: Study) -> Blocks:
    yield (
        "A MILP solver starts from the LP relaxation, in which each binary may be a fraction, and "
        "branches to close the gap between that bound and the best schedule. Two correct models "
        "of one problem can leave it very different amounts of work."
    )
    worked = first_jobs(study.instance)
    yield from say_if_fewer(worked, study.instance)
    optimum, data = study.optimum(worked), Data.of(worked)
    rows: list[list[Cell]] = []
    bounds = []
    for name, model in ("milp-thesis", ThesisModel(data)), ("milp", StrongModel(data)):
        bound = relaxation(model, study.time_limit)
        share = None if bound is None or optimum is None else bound / optimum
        rows.append([name, *model.size, bound, optimum, share])
        bounds.append(bound)
    sizes = [Column(each, ",") for each in ("Variables", "Binaries", "Rows", "Nonzeros")]
    results = [Column("LP bound", "z.1f"), Column("Optimum", "d"), Column("Share", "z.1%")]
    yield Table(["Model", *sizes, *results], rows, "The two models, as the solvers build them")
    weak, strong = bounds
    if weak is None or strong is None or optimum is None:
        yield Callout("cap", f"A dash marks a figure that was not reached within {study.limit}.")
    else:
        yield Callout(
            "finding",
            f"Before any branching, the thesis's model knows {weak / optimum:z.1%} of the "
            f"optimum and the time-indexed model {strong / optimum:.1%}.",
        )
    yield from _why_weak(ThesisModel(readable_data(worked)))
    yield from _the_other_way()


def _why_weak(model: ThesisModel) -> Blocks:
    yield Heading("Why big M is weak")
    yield from say_if_rescaled(model.data)
    # The first job, in a batch that starts at its release, costs v * p.
    cost, big_m = model.v[1] * model.data.p, model.M
    if model.m * (big_m - cost) < big_m:
        yield (
            "The LP escapes row (8) by spreading a job thinly over many slots. Here there are too "
            "few for that: try an instance with more jobs."
        )
        return
    job = model.data.instance.jobs[0].id
    yield f"Put job {job} in a batch that starts at its release. Row (8) then reads:"
    yield Formula(
        rf"F \ge {cost} - {big_m} \, (1 - J)",
        f"F >= {cost} - {big_m} * (1 - J)",
        f"At J = 1 it charges the true {cost}. From about J = {1 - cost / big_m:.3f} down it "
        f"charges nothing. The LP needs only J = 1/{model.m} in each of the {model.m} slots to "
        "hold the whole job. And M cannot be small: it must cover the flow time that the job "
        "would have in the last slot.",
    )
    caption = "What a fractional assignment pays. The LP never sees the gap between the lines."
    yield Picture(partial(_charges, cost, big_m), caption)


def _charges(cost: int, big_m: int) -> Chart:
    with drawing(6.5, 3) as chart:
        axes, knee, top = chart.subplots(), 1 - cost / big_m, float(cost)
        axes.fill([0, knee, 1], [0, 0, top], color=COLOURS[2], alpha=0.08, lw=0)
        axes.plot([0, 1], [0, top], color=COLOURS[0], label=f"in proportion: {cost} J")
        row = f"row (8): {cost} - {big_m} (1 - J), or 0"
        axes.plot([0, knee, 1], [0, 0, top], color=COLOURS[2], lw=2.2, label=row)
        axes.set(xlabel="J, the share of the job assigned to the batch", ylabel="Cost charged")
        axes.legend(loc="upper left", fontsize=9)
    return chart


def _the_other_way() -> Blocks:
    yield Heading("How the strong model avoids it")
    yield (
        "The model called milp has a binary for each job and each time t at which its last batch "
        "could start. The cost of that choice is known in advance, so it goes into the objective, "
        "and half of a choice pays half of its cost."
    )
    yield STRONG.objective
    rest: list[Block] = [Legend(STRONG.data + STRONG.variables), *STRONG.constraints.values()]
    yield Aside("The whole time-indexed model", rest)
