"""Tables that release 0.1.0 wrote, each with a job that looks like a total."""

from pathlib import Path

import pytest

from instances import Job, read
from tests.instances.orders import JOBS, refused

RELEASED = Path(__file__).parents[2] / "data" / "released-tables"


@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("chance-sum.csv", Job("Rush", 15, 140, "wax")),
        ("chance-sum.tsv", Job("Rush", 15, 140, "wax")),
        ("family-total.csv", Job("Rush", 33, 140, "Total")),
        ("like-a-total.xlsx", Job("Summe", 33, 140, 4)),
    ],
)
def test_they_open_whole(notices, name, last):
    assert read(RELEASED / name, notify=notices.append).jobs == (*JOBS, last)
    assert "read as a job, not as a total: row 6" in notices[0]


def test_the_same_rows_from_a_spreadsheet_are_in_doubt(load):
    with refused("row 6 looks like a total"):
        load((RELEASED / "chance-sum.csv").read_text().replace("\n", "\r\n"))
