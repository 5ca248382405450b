"""The five features in JSON and in tables."""

import json
from dataclasses import replace
from itertools import product

import pytest
from openpyxl.workbook.defined_name import DefinedName

from instances import (
    Batch,
    Certificate,
    Instance,
    Job,
    Portion,
    Schedule,
    read,
    read_certificate,
    read_schedule,
    write,
    write_certificate,
    write_schedule,
)
from instances.formats.documents import instance_to_document, result_to_document
from instances.formats.files import SUFFIXES
from tests.instances.formats.tables.test_settings import beside
from tests.instances.formats.test_json import RUN
from tests.instances.orders import BOOK, JOBS, cells, refused, workbook

DOCUMENT = """{"format": 2, "capacity": 100, "reactors": 2, "splitting": false, "jobs": [
 {"id": "A", "release": 2, "volume": 50, "family": "x",
  "processing_time": 8, "weight": 3, "due": 20},
 {"id": "B", "release": 0, "volume": 9, "family": "x", "processing_time": 5, "weight": null}]}"""
PLANT = Instance(
    [Job("A", 2, 50, "x", 8, 3, 20), Job("B", 0, 9, "x", 5)], 100, 10, "orders", 2, False
)
PLAN = Schedule([Batch(2, "x", [Portion("A", 50)]), Batch(2, "x", [Portion("B", 9)], reactor=2)])
PLAN_CSV = "batch,start,family,job,volume,end,reactor\n1,2,x,A,50,10,1\n2,2,x,B,9,7,2\n"


def book(*columns):
    """The four jobs, with more columns that are each written as `heading,A's,C's,B's,D's`."""
    more = zip(*(column.split(",") for column in columns), strict=True)
    return "".join(",".join((a, *b)) + "\n" for a, b in zip(BOOK.splitlines(), more, strict=True))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_combination_reads_back(tmp_path, suffix):
    path = tmp_path / f"orders{suffix}"
    times = [(None, None), (7, 7), (7, None), (10, 3)]
    dues = [(None, None), (0, None), (0, "flow-time")]
    step = 1 if suffix == ".csv" else 7
    cases = list(product(times, (None, 0), dues, (1, 3), (True, False)))
    for time, weight, (due, objective), reactors, splitting in cases[::step]:
        jobs = [Job("A", 0, 4, "x", time[0], weight, due), Job("B", 1, 5, "y", time[1])]
        instance = Instance(jobs, 100, 6, "orders", reactors, splitting, objective)
        write(instance, path)
        assert read(path) == instance


def test_a_job_that_looks_like_a_total_reads_back(tmp_path):
    instance = Instance([*JOBS, Job("Summe", 33, 140, "4", weight=2)], name="orders")
    write(instance, tmp_path / "orders.csv")
    assert read(tmp_path / "orders.csv") == instance


@pytest.mark.parametrize("version", ['"format": 2, ', '"format": 1, ', '"format": null, ', ""])
def test_the_keys_count_whatever_the_format(load, notices, version):
    assert load(DOCUMENT.replace('"format": 2, ', version), ".json") == PLANT
    assert notices == ["the objective is tardiness, since jobs have due dates"]


def test_a_key_that_is_set_aside_may_come_first(load):
    text = '{"capacity": 9, "p": 3, "jobs": [{"#duration": 5, "r": 0, "v": 1, "f": 1}]}'
    assert load(text, ".json").processing_time == 3


def test_only_what_needs_format_2_has_it(tmp_path):
    assert instance_to_document(PLANT)["format"] == 2
    assert instance_to_document(Instance([Job("A", 0, 5, "x", 7, 5)]))["format"] == 1
    assert "reactor" not in json.dumps(result_to_document(RUN))
    run = result_to_document(replace(RUN, schedule=PLAN))
    assert run["format"] == run["schedule"]["format"] == 2
    path = tmp_path / "saved.json"
    write_schedule(PLAN, path)
    assert (read_schedule(path), json.loads(path.read_text())["format"]) == (PLAN, 2)
    write_certificate(Certificate(0, PLAN), path)
    assert (read_certificate(path).schedule, json.loads(path.read_text())["format"]) == (PLAN, 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"processing_time": 5, ', "", "no 'processing_time', nor has job 'B'"),
        ("false", "true", "or use --no-splitting"),
        ("false", '"perhaps"', "splitting must be yes or no, not 'perhaps'"),
        ("false", "-1", "splitting must be yes or no"),
        ('"splitting"', '"no_splitting"', "the key 'no_splitting'"),
        ('"reactors": 2', '"reactors": 2.5', "reactors must be a whole number"),
        ('"reactors": 2', '"objective": 2', "objective must be flow-time or tardiness"),
        ("20", '"2024-01-05"', "job 'A': due must be a whole number"),
        ('"weight": 3', '"weight": -3', "job 'A': weight must be at least 0"),
        ('"weight": 3', '"wieght": 3', "did you mean 'weight'?"),
        ('"weight": 3', '"weight_kg": 3', "call it volume if it fills the reactor"),
        ('"release": 2', '"due (d)": 2, "release (h)": 2', "both give the due"),
        ('"processing_time": 8, "weight": 3, "due"', '"p (h)": 8, "due (d)"', "in one unit"),
    ],
)
def test_bad_documents_are_refused(load, old, new, message):
    with refused(message):
        load(DOCUMENT.replace(old, new), ".json")


def test_keywords_apply_before_the_instance_is_judged(load, notices):
    given = {"splitting": False, "reactors": 3, "objective": "flow-time", "processing_time": 4}
    assert load(DOCUMENT.replace("false", "true"), ".json", **given) == replace(PLANT, **given)
    assert notices == [
        "reactors 3 replaces the file's 2",
        "splitting no replaces the file's yes",
        "processing time 4 is not used: every job has its own",
        "the objective is flow-time, so the due dates are not used",
    ]


@pytest.mark.parametrize(
    "headings", [("processing_time", "weight", "due"), ("Duration", "w", "Due date (h)")]
)
def test_columns_with_empty_cells(load, notices, headings):
    time, weight, due = headings
    text = book(f"{time},4,4,,", f"{weight},0,,2,3", f"{due},,0,9,9")
    own = [(4, 0, None), (4, None, 0), (None, 2, 9), (None, 3, 9)]
    for instance in (load(text), load(workbook(cells(text)), ".xlsx")):
        assert [(job.processing_time, job.weight, job.due) for job in instance.jobs] == own
    assert "processing_time is empty for 2 jobs, where it is 10" in notices


@pytest.mark.parametrize(
    ("text", "times"),
    [
        (book("p,4,,,"), [4, 4, 4, 4]),
        (book("p,4,4,6,6"), [4, 4, 6, 6]),
        ("Processing time: 7\n" + book("p,4,4,,"), [4, 4, 7, 7]),
        ("Cycle time: 7\n" + book("p,4,4,6,6"), [4, 4, 6, 6]),
        (book("due,1,2,3,4", ",,,,", "Processing time,4,,,"), [4, 4, 4, 4]),
        (book("due,1,2,3,4", "capacity,60,,,", "p,4,,,"), [4, 4, 4, 4]),
        (book("processing_time,,,,", "weight,,,,", "objective,,,,", "note,a,b,c,d"), [10] * 4),
    ],
)
def test_a_time_is_a_setting_or_the_jobs_own(load, text, times):
    instance = load(text)
    assert list(map(instance.time_of, instance.jobs)) == times


@pytest.mark.parametrize(
    "block",
    [
        "Reactors,2\nSplitting,no\nObjective,flow time",
        "Splitting: not allowed\nNumber of machines = 2\nObjective: minimise weighted flow time",
        "Splitting,Objective,Reactors\nFALSE,flow-time,2",
        "Objective\nflow-time\nSplitting\n0\nReactors\n2",
        "Reactors: 2; splitting: no; objective: flow-time",
    ],
)
def test_settings_stand_wherever_the_capacity_can(load, block):
    right = Instance(JOBS, name="orders", reactors=2, splitting=False)
    for text in (f"{block}\n\n{BOOK}", BOOK + block, *(beside(block, k) for k in (0, 1, 4))):
        assert load(text) == right, text
        with refused("no job has a due date"):
            load(text.replace("flow time", "tardiness").replace("flow-time", "tardiness"))
    assert load(workbook(Plant=cells(block), Orders=cells(BOOK)), ".xlsx") == right


def test_settings_in_defined_names(load):
    def name(book):
        for row, field in enumerate(("Reactors", "Splitting"), start=1):
            book.defined_names.add(DefinedName(field, attr_text=f"Plant!$A${row}"))

    instance = load(workbook(edit=name, Plant=[[2], [False]], Orders=cells(BOOK)), ".xlsx")
    assert (instance.reactors, instance.splitting) == (2, False)


@pytest.mark.parametrize(
    "text",
    [
        *(f"{note}\n{BOOK}" for note in ("Objective: ship it all by May", "Reactors: 1")),
        *(f"{note}\n{BOOK}" for note in ("Reactor: R-101", "# Splitting: no", "Objective: 7942")),
        *(book(f"{name},1,2,3,4") for name in ("Height", "OBJECTID", "Factors", "# weight")),
        *(f"{note}\n{BOOK}" for note in ("Machines: north hall", "Log splitting orders")),
        book("Weight (kg),,,,"),
        "#due,job,release,volume,family\n" + "".join(f"5,{r}\n" for r in BOOK.splitlines()[1:]),
    ],
)
def test_what_only_resembles_a_feature_changes_nothing(load, text):
    assert load(text) == Instance(JOBS, name="orders")


@pytest.mark.parametrize(
    "total",
    ["Total,33,140,,10", ",,,,10", "Yhteensä,,,,10", "Total weight: 10", "Summe,33,140,4,10"],
)
def test_a_total_of_the_weights_is_no_job_and_no_setting(load, total):
    instance = load(book("weight,1,2,3,4") + total)
    assert ([job.weight for job in instance.jobs], instance.capacity) == ([1, 2, 3, 4], 100)


WEIGHTS = book("weight,1,2,3,4")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (book("Weight (kg),1,2,3,4"), "column E: weight is in 'kg', so it may be the job's size"),
        (book("Weight,1 t,2 t,3 t,4 t"), "may be the job's size"),
        (book("Weight,1,2,3,4", "Unit,kg,kg,kg,kg"), "may be the job's size"),
        (WEIGHTS.replace("\n", "\n,h,l,,kg\n", 1), "may be the job's size"),
        (BOOK.replace("volume", "Weight (kg)"), "columns={'volume': 'Weight (kg)'}"),
        (book("Priority,1,2,3,4"), "ignore=['Priority']"),
        (book("Deadline,1,2,3,4"), "give --column due=Deadline"),
        (book("due,1,-,3,4"), "for the default, leave the cell empty"),
        (book("due,1,2024-01-05,3,4"), "row 3, column E: due must be a number"),
        ("All times in hours\n" + book("p (min),4,4,6,6"), "release has no unit"),
        (book("p,4,5,6,6"), "jobs 'A' and 'C' of family 'soap' take 4 and 5"),
        ("Processing time: 7\n" + book("p,4,4,4,4"), "is 4, but 7 earlier"),
        (book("splitting,yes,no,yes,yes"), "is no, but yes earlier"),
        (book("note,splitting: no,,,"), "may give the splitting"),
        ("Splitting: sometimes\n" + BOOK, "row 1: splitting must be yes or no"),
        ("No splitting\n" + BOOK, "may give the splitting"),
        ("Objective,makespan\n" + BOOK, "objective must be flow-time or tardiness"),
        ("Objective: keep the makespan short\n" + BOOK, "if it is no setting, start its name"),
        ("Reactors 3 and 4\n" + BOOK, "may give the reactors"),
        ("Reactors: two\n" + BOOK, "may give the reactors"),
        ("3 reactors\n" + BOOK, "may give the reactors"),
        ("Vessels: 3\n" + BOOK, "may give the reactors"),
        (WEIGHTS + "Kaikki,15,140,muut,10\n", "row 6 looks like a total"),
    ],
)
def test_doubtful_tables_are_refused(load, text, message):
    with refused(message):
        load(text)


def test_a_plan_shows_its_ends_and_reactors(tmp_path, load, notices):
    write_schedule(PLAN, tmp_path / "plan.csv", instance=PLANT)
    assert (tmp_path / "plan.csv").read_text() == PLAN_CSV
    assert (load(PLAN_CSV, ".csv", read_schedule, instance=PLANT), notices) == (PLAN, [])
    assert load(PLAN_CSV.replace("9,7", "9,8"), ".csv", read_schedule, instance=PLANT) == PLAN
    assert notices[0].endswith("processing times, which hold: row 3 has '8' for 7")


def test_the_reactor_column_of_a_plan(load):
    unnumbered = "start,family,job,volume,Machine\n2,x,A,50,1\n2,x,B,9,2\n"
    assert load(unnumbered, ".csv", read_schedule) == PLAN
    named = load(PLAN_CSV.replace(",1\n", ",R1\n").replace(",2\n", ",R1\n"), ".csv", read_schedule)
    assert [batch.reactor for batch in named.batches] == [1, 1]
    with refused("row 3: batch 1 has reactor 2, but 1 earlier"):
        load(PLAN_CSV.replace("2,2,x", "1,2,x"), ".csv", read_schedule)
    with refused("row 3, column G: reactor is empty"):
        load(PLAN_CSV.replace("7,2", "7,"), ".csv", read_schedule)
