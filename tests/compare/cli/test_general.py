"""What the commands and charts show of the general problem."""

import csv
import json
from dataclasses import replace
from itertools import pairwise

import pytest

from compare import charts, load, run_campaign
from instances import Batch, Instance, Job, Portion, Schedule, check, generate, write
from instances.generator import set_of
from tests.compare.general_solvers import in_turn
from tests.compare.presentation.test_charts import rectangles
from tests.compare.support import invoke

HONEST = "tests.compare.general_solvers:honest"
# Only b is late: it runs with a, which is longer, or else the dearer c would wait.
JOBS = [Job("a", 0, 60, "x", 8, 9, 8), Job("b", 0, 40, "x", 6, 2, 5), Job("c", 1, 50, "y", 4, 9, 5)]
PLANT = Instance(JOBS, name="plant", reactors=2, splitting=False)
PLAN = Schedule(
    [Batch(0, "x", [Portion("a", 60), Portion("b", 40)]), Batch(1, "y", [Portion("c", 50)], 2)]
)


@pytest.fixture
def plant(tmp_path):
    write(PLANT, tmp_path / "plant.json")
    return tmp_path / "plant.json"


def lines(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_solve_shows_the_objective_reactors_ends_and_late_jobs(plant):
    shown = lines(invoke("solve", plant, "--solver", HONEST))
    assert shown[0].endswith("2 reactors, no splitting, least weighted tardiness")
    assert shown[3:5] == ["1 2 0 8 x 100 a (60), b (40)", "2 1 1 5 y 50 c (50)"]
    assert {"Late: 1 of 3 jobs.", "b 5 8 3 2 6"} <= set(shown)


def test_exports_say_what_is_minimised(plant, tmp_path):
    result = invoke("compare", plant, "--solvers", HONEST, "--json", "--csv", tmp_path / "r.csv")
    (found,) = json.loads(result.stdout)["instances"]
    (row,) = csv.DictReader((tmp_path / "r.csv").read_text().splitlines())
    assert (found["minimises"], found["reactors"], found["processing_time"]) == (
        "tardiness",
        2,
        None,
    )
    assert (row["minimises"], row["reactors"], row["objective"]) == ("tardiness", "2", "6")


def test_the_store_and_the_seeds_keep_every_feature(tmp_path):
    easy = replace(PLANT, jobs=[replace(job, due=99) for job in JOBS], name="easy")
    made = run_campaign([PLANT, easy], HONEST, seeds=2, out=tmp_path)
    loaded = load(tmp_path, schedules=True)
    assert [each.instance for each in loaded.comparisons] == [PLANT, easy]
    assert [run.schedule for run in loaded.runs] == [run.schedule for run in made.runs]
    assert [(run.objective, run.gap) for run in loaded.runs] == [(6, 0), (6, 0), (0, 0), (0, 0)]


def test_a_set_with_more_factors_is_a_set_of_its_own():
    assert set_of(generate("J8/F2/M/A/R2/W/T", 1, seed=3)[0].name) == "J8/F2/M/A/R2/W/T"


def test_explain_teaches_the_problem_and_names_what_it_leaves_out(plant, tmp_path):
    result = invoke("explain", plant, "--solver", HONEST, "--out", tmp_path / "lesson.html")
    text = " ".join(lines(result))
    assert result.exit_code == 0
    assert "sum(w[j] * max(0, C[j] - d[j])" in text
    assert "b x 40 0 6 2 5 8 6" in text
    assert "Total 6" in text
    assert "Left out: model, relaxations," in text
    assert "FDLB" not in text
    assert "What does not apply" in (tmp_path / "lesson.html").read_text("utf-8")


def test_gantt_has_lanes_own_lengths_and_lateness():
    upper, lower = charts.gantt(PLANT, PLAN).axes
    _, portions, _, vessels = upper.collections
    first, second = rectangles(vessels)
    assert [label.get_text() for label in upper.get_yticklabels()] == ["1", "2"]
    assert (first[::2], second) == ((0, 8), (1, 0, 4, 100))
    assert first[1] > 100
    assert [width for _, _, width, _ in rectangles(portions)] == [8, 6, 4]
    assert list(lower.lines[-1].get_xdata()) == [8, 5, 5]
    assert [line[:, 0].tolist() for line in lower.collections[-1].get_segments()] == [[5, 8]]
    assert [text.get_text() for text in lower.texts if "+" in text.get_text()] == [" +3"]


@pytest.mark.parametrize("factors", ["R10/P/W/T/N", "R3/W", "T"])
def test_the_area_under_a_backlog_is_the_objective(factors):
    (instance,) = generate(f"J300/F4/M/F/{factors}", count=1)
    schedule = in_turn(instance, None)
    outline = charts.gantt(instance, schedule).axes[1].collections[-1].get_paths()[0].vertices
    area = sum((x1 - x0) * (y0 + y1) / 2 for (x0, y0), (x1, y1) in pairwise(outline))
    assert abs(area) == check(instance, schedule)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "batches", [[], [Batch(-4, "x", [Portion("a", 500), Portion("?", 1)], 7), Batch(0, "y", [], 0)]]
)
def test_an_invalid_schedule_is_drawn_as_it_is(batches):
    chart = charts.gantt(PLANT, Schedule(batches))
    chart.draw_without_rendering()
    lanes = [label.get_text() for label in chart.axes[0].get_yticklabels()]
    assert lanes == (["0", "1", "2", "7"] if batches else ["1", "2"])


def test_portions_that_run_at_once_share_one_label_in_their_row():
    instance = Instance([Job("a", 0, 131, "x")], reactors=2)
    plan = Schedule([Batch(0, "x", [Portion("a", 100)]), Batch(1, "x", [Portion("a", 31)], 2)])
    texts = {text.get_text() for text in charts.gantt(instance, plan).axes[1].texts}
    assert texts == {"131"}
