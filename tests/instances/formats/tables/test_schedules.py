import json

import pytest

from instances import Batch, Portion, Schedule, read_schedule, write_schedule
from tests.instances.orders import CSV as INSTANCE_CSV
from tests.instances.orders import cells, refused, workbook

SCHEDULE = Schedule(
    [Batch(2, "x", [Portion("A", 50), Portion("C", 48)]), Batch(16, "y", [Portion("7", 36)])]
)
CSV = "batch,start,family,job,volume\n1,2,x,A,50\n1,2,x,C,48\n2,16,y,7,36\n"
BARE = """{"batches": [
 {"start": 2, "family": "x", "portions": [{"job": "A", "volume": 50}, {"job": "C", "volume": 48}]},
 {"start": 16, "family": "y", "portions": [{"job": 7, "volume": 36.0}]}]}"""


def test_the_csv_format(tmp_path):
    write_schedule(SCHEDULE, tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_bytes() == CSV.encode()


@pytest.mark.parametrize(
    ("text", "suffix"),
    [
        (BARE, ".json"),
        (json.dumps({"format": 1, "solver": "mine", "schedule": json.loads(BARE)}), ".json"),
        (CSV, ".csv"),
        ("Plan\nJob;Volume;Family;Start time\nA;50,0;x;2\n7;36;y;16\nC;48;x;2\n", ".csv"),
    ],
    ids=["bare", "run", "table", "sorted by job and without batch numbers"],
)
def test_forms_of_a_schedule(load, text, suffix):
    assert load(text, suffix, read_schedule) == SCHEDULE


def test_two_batches_at_one_time_are_left_for_the_checker(load):
    schedule = load(CSV.replace("1,2,x,C", "3,2,x,C"), ".csv", read_schedule)
    assert [batch.start for batch in schedule.batches] == [2, 2, 16]


@pytest.mark.parametrize(
    ("text", "suffix", "message"),
    [
        ('{"status": "error", "schedule": null}', ".json", "the run has no schedule"),
        ('{"schedule": {"batches": []}, "batches": []}', ".json", "two schedules"),
        ('{"jobs": []}', ".json", "the schedule has no 'batches'; its keys are 'jobs'"),
        (BARE.replace("16", "16.5"), ".json", "batch 2: start must be a whole number, not 16.5"),
        (BARE.replace('"job": 7, ', ""), ".json", "batch 2: a portion has no 'job'"),
        (CSV.replace("2,x,C", "3,x,C"), ".csv", "row 3: batch 1 has start 3"),
        (CSV.replace("48", ""), ".csv", "row 3, column E: volume is empty"),
        (INSTANCE_CSV, ".csv", "no heading for start"),
    ],
)
def test_bad_schedule_files_are_refused(load, text, suffix, message):
    with refused(message):
        load(text, suffix, read_schedule)


@pytest.mark.parametrize(
    "text",
    [
        CSV + "Yhteensä,,,,134",
        CSV + "Yhteensä,20,2,3,134",
        CSV.replace("2,16", ",,,Väli,98\n2,16") + ",,,Väli,36",
        CSV.replace("1,2,x,A", ",h,,,kg\n1,2,x,A") + "\nCost: 2020",
        CSV + "\nCost,2020",
        CSV.replace("2,16", "batch,start,family,job,volume\n2,16"),
    ],
)
def test_rows_that_are_no_portions_are_skipped(load, notices, text):
    assert load(text, ".csv", read_schedule) == SCHEDULE
    assert notices[0].startswith("skipped")


def test_a_batch_can_be_merged_over_its_portions(load):
    def merge(book):
        for column in "ABC":
            book.active.merge_cells(f"{column}2:{column}3")

    assert load(workbook(cells(CSV), merge), ".xlsx", read_schedule) == SCHEDULE
