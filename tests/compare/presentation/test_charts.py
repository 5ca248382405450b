import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import pytest

from benchmarks.report import one_job_a_batch
from compare import charts
from compare.presentation.charts.gantt.timeline import Timeline
from instances import (
    Batch,
    InputError,
    Instance,
    Job,
    Portion,
    Result,
    Schedule,
    Status,
    Stop,
    check,
    generate,
)
from instances.result import TracePoint
from tests.cases import make
from tests.compare.awkward_names import CONTROL, CONTROL_SHOWN, NAMES

pytestmark = pytest.mark.filterwarnings("error")

# Job 2 is split, and the reactor idles before 2 and from 22 to 30.
SMALL = make((2, 60, "a"), (0, 70, "a"), (30, 25, "b"))
SPLIT = Schedule(
    [
        Batch(2, "a", [Portion(1, 60), Portion(2, 40)]),
        Batch(12, "a", [Portion(2, 30)]),
        Batch(30, "b", [Portion(3, 25)]),
    ]
)


def rectangles(collection):
    return [tuple(path.get_extents().bounds) for path in collection.get_paths()]


def svg_texts(chart, folder):
    charts.save(chart, folder / "chart.svg")
    texts = ElementTree.parse(folder / "chart.svg").iterfind(".//{*}text")
    return ["".join(text.itertext()) for text in texts]


def test_gantt_shows_fill_splits_releases_and_idle_time():
    upper, lower = charts.gantt(SMALL, SPLIT).axes
    idle, whole, split, vessels = upper.collections
    assert rectangles(idle) == [(0, 0, 2, 1), (22, 0, 8, 1)]
    assert rectangles(whole) == [(2, 0, 10, 60), (30, 0, 10, 25)]
    assert rectangles(split) == [(2, 60, 10, 40), (12, 0, 10, 30)]
    assert rectangles(vessels) == [(start, 0, 10, 100) for start in (2, 12, 30)]
    assert split.get_hatch()
    assert not whole.get_hatch()
    assert {"100%", "30%", "25%"} <= {text.get_text() for text in upper.texts}

    assert [label.get_text() for label in lower.get_yticklabels()] == ["2", "1", "3"]
    assert list(lower.lines[0].get_xdata()) == [0, 2, 30]
    assert [text.get_text() for text in lower.texts] == ["60", "40 of 70", "30 of 70", "25"]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_any_name_is_drawn_in_each_format_without_a_warning(suffix, start, tmp_path, caplog):
    names = [*NAMES, "x" * 500]
    instance = Instance([Job(name, 0, 50, name) for name in names])
    chart = charts.gantt(instance, one_job_a_batch(instance), title=CONTROL + "\ud800" + NAMES[3])
    charts.save(chart, tmp_path / f"chart.{suffix}")
    assert (tmp_path / f"chart.{suffix}").read_bytes().startswith(start)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def test_names_are_not_read_as_formulas(tmp_path):
    names = ["$x^2$", r"\$1 \alpha", "_a", "<b>&", "反应器"]
    instance = Instance([Job(name, 0, 50, name) for name in names])
    texts = svg_texts(charts.gantt(instance, one_job_a_batch(instance), CONTROL), tmp_path)
    assert {*names, *(f"family {name}" for name in names), CONTROL_SHOWN} <= set(texts)


def test_another_suffix_or_an_unwritable_file_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        charts.save(charts.Chart(), "chart.jpg")
    (tmp_path / "file").touch()
    with charts.drawing() as chart, pytest.raises(InputError, match=r"chart\.svg"):
        charts.save(chart, tmp_path / "file" / "chart.svg")


def test_a_hundred_jobs_are_each_named_legibly():
    (instance,) = generate("J100/F12/M/A", count=1)
    chart = charts.gantt(instance, one_job_a_batch(instance))
    chart.draw_without_rendering()
    labels = chart.axes[1].get_yticklabels()
    # Twelve families share ten colours, so the rows name them.
    assert [label.get_text() for label in labels] == [f"{j.id} ({j.family})" for j in instance.jobs]
    assert min(label.get_size() for label in labels) >= 6
    middles = [label.get_window_extent().y0 * 72 / chart.dpi for label in labels]
    assert min(above - below for above, below in pairwise(middles)) >= labels[0].get_size()


def test_many_jobs_become_a_backlog_whose_area_is_the_objective():
    (instance,) = generate("J2000/F8/M/L", count=1)
    schedule = one_job_a_batch(instance)
    chart = charts.gantt(instance, schedule)
    outline = chart.axes[1].collections[-1].get_paths()[0].vertices
    area = sum((x1 - x0) * (y0 + y1) / 2 for (x0, y0), (x1, y1) in pairwise(outline))
    assert abs(area) == check(instance, schedule)
    assert max(chart.get_size_inches()) <= 13
    assert not any(axes.texts for axes in chart.axes)


def test_huge_times_keep_their_precision_and_long_idle_stretches_shrink(tmp_path):
    start = 10**18 - 10**7
    instance = make((start + 1, 50, 1), (start + 3, 50, 1), (start + 10**6, 50, 1))
    schedule = one_job_a_batch(instance)
    timeline = Timeline(instance, schedule, until=None)
    assert [timeline.place(batch.start) for batch in schedule.batches] == [0, 10, 30]
    texts = svg_texts(charts.gantt(instance, schedule), tmp_path)
    assert {f"Time since {start + 1} (idle stretches shortened)", "999,999"} <= set(texts)


def test_times_beyond_64_bits_are_drawn():
    big = 10**18
    instance = make(*[(0, big, 1)] * 30, capacity=big, processing_time=big)
    chart = charts.gantt(instance, one_job_a_batch(instance))
    chart.draw_without_rendering()
    assert chart.axes[1].get_xlim()[1] >= 30 * big


@pytest.mark.parametrize(
    "batches",
    [[], [Batch(-5, "a", [Portion(1, 160), Portion(3, 25), Portion(9, 1)]), Batch(0, "z", [])]],
)
def test_an_invalid_schedule_is_drawn_whole(batches):
    upper, _ = charts.gantt(SMALL, Schedule(batches)).axes
    for batch in batches:
        assert upper.get_ylim()[1] > batch.volume
    assert upper.get_xlim()[1] >= 30


def test_progress_draws_incumbent_and_bound_to_the_end_of_the_run(tmp_path):
    trace = (TracePoint(0.1, None, 50), TracePoint(1, 140, 50), TracePoint(2, 110, 90))
    common = {"instance": "x", "stop": Stop.TIME_LIMIT, "seconds": 5}
    runs = [
        Result(
            solver="_$a$", status=Status.FEASIBLE, objective=110, bound=95, trace=trace, **common
        ),
        Result(solver="none", status=Status.NO_SOLUTION, **common),
    ]
    chart = charts.progress(runs)
    bound, incumbent = (line.get_xydata().tolist() for line in chart.axes[0].lines)
    assert incumbent == [[1, 140], [2, 110], [5, 110]]
    assert bound == [[0.1, 50], [1, 50], [2, 90], [5, 95]]
    assert {"_$a$", "none"} <= set(svg_texts(chart, tmp_path))


def test_charts_ignore_and_keep_the_users_settings():
    plain = charts.embed(charts.gantt(SMALL, SPLIT))
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        assert charts.embed(charts.gantt(SMALL, SPLIT)) == plain
        assert matplotlib.rcParams["font.size"] == 30


def test_tables_load_no_matplotlib_and_charts_no_pyplot():
    code = (
        "import sys, compare.presentation.table; assert 'matplotlib' not in sys.modules;"
        "import compare.charts; assert 'matplotlib.pyplot' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
