"""CSV and TSV as people save them."""

import logging
from dataclasses import replace

import pytest

from instances import read, sample
from tests.instances.orders import CSV, ORDERS, refused

HEAD, BODY = CSV.split("\n", 1)
SEMICOLONS = CSV.replace(",", ";")
SIDEWAYS = "job,A,B,C\nrelease,2,1600,0\nvolume,50,36,48\nfamily,1,2,1\n"
DEFAULTS = "capacity 100, processing time 10"


def with_column(heading, *values):
    cells = [heading, *(values * 3)[:3]]
    return "".join(f"{row},{cell}\n" for row, cell in zip(CSV.splitlines(), cells, strict=True))


SAME = {
    "clean": CSV,
    "crlf": CSV.replace("\n", "\r\n"),
    "cr": CSV.replace("\n", "\r"),
    "dos end": CSV + "\x1a",
    "semicolons": SEMICOLONS,
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", " | "),
    "quotes": "\n".join('"' + row.replace(",", '", "') + '"' for row in CSV.splitlines()),
    "heading case": " JOB #,Release_Time (min),VOLUME [l],FAMİLY\n" + BODY,
    "numpy heading": "# " + CSV,
    "empty rows": "\n,,,\n" + CSV.replace("\n", "\n \n,,,\n"),
    "trailing separators": CSV.replace("\n", ",\n"),
    "trailing separators in the data": HEAD + "\n" + BODY.replace("\n", ",\n"),
    "column order": "\n".join(",".join(row.split(",")[::-1]) for row in CSV.splitlines()),
    "points": HEAD + "\nA,2.0,50.00,1.0\nB,1.6e3,3.6E+01,2.0\nC,0.000,+48,1\n",
    "commas": "job;release;volume;family\nA;2,0;50,0;1,0\nB;1.600,0;36,00;2,0\nC;0,0;48,0;1,0\n",
    "grouped": CSV.replace("1600", "1\xa0600"),
    "grouped with decimals": CSV.replace("1600", '"1,600.00"'),
    "other digits": CSV.replace("50", "\uff15\uff10").replace("36", "٣٦"),
    "empty weights": with_column("weight", ""),
    "sideways": SIDEWAYS,
    "sideways with a title": "Week 3\n\n" + SIDEWAYS.replace(",", ",,"),
}


@pytest.mark.parametrize("form", SAME)
def test_harmless_forms_read_as_the_clean_file(load, notices, form):
    assert load(SAME[form]) == ORDERS
    assert notices == [DEFAULTS]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (
            "Orders, by a, b, c\n\n" + SEMICOLONS,
            "skipped before the headings: 'Orders, by a, b, c'",
        ),
        ("sep=;\n" + SEMICOLONS, "skipped before the headings: 'sep='"),
        (with_column("Customer", "Acme"), "ignored columns: 'Customer'"),
        (with_column("Product", "soap"), "ignored columns: 'Product'"),
        (with_column("# due date", 5), "ignored columns: '# due date'"),
        (with_column("# processing time", 5, 6), "ignored columns: '# processing time'"),
        (with_column("", "late"), "ignored columns: 'column E'"),
        (SIDEWAYS + "note,x\n", "ignored rows: 'note'"),
        (CSV.replace("volume", "Qty"), "read 'Qty' as volume"),
        (CSV + "Total,,134,\n", "skipped the totals in row 5"),
        (CSV + "Sum,1602,134,4\n", "skipped the totals in row 5"),
    ],
)
def test_what_is_skipped_or_assumed_is_reported(load, notices, text, notice):
    assert load(text) == ORDERS
    assert notices == [notice, DEFAULTS]


def test_the_table_as_the_thesis_prints_it(load):
    table = """Table 3.1
        Job #    1  2  3  4  5  6  7  8  9  10 11 12
        Rel.time 2  6  8  11 14 20 22 28 33 37 43 46
        Family   1  2  1  1  2  2  1  2  2  1  2  1
        Volume   50 36 48 21 24 30 44 52 32 33 41 37"""
    text = "\n".join("\t".join(row.split()) for row in table.splitlines()).replace("\t#", " #")
    assert load(text, ".TSV").jobs == sample().jobs


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("", "is empty"),
        ("0", "must be above 0, not 0"),
        ("\u22125", "must be above 0, not -5"),
        ("1 1/2", "must be a number, not '1 1/2'"),
        ("1,600", "is ambiguous"),
        ("1.600", "is ambiguous"),
        ("2024-01-05", "must be a number"),
        ("05.01.2024", "must be a number"),
        ("5-Jan", "must be a number"),
        ("08:30", "must be a number"),
        ("NaN", "must be a number, not 'NaN'"),
        ("5²", "must be a number"),
        ("1_0", "must be a number"),
        ("50%", "must be a number"),
        ("1e400", "is too large"),
        ("1e" + "9" * 30, "is out of range"),
        pytest.param("9" * 5000, "is too large", id="5000 digits"),
    ],
)
def test_a_bad_number_is_named_by_row_and_column(load, cell, message):
    with refused(f"orders.csv: row 3, column C: volume {message}"):
        load(SEMICOLONS.replace("36", cell))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD, "no jobs"),
        (CSV.replace("release", "#release"), "no heading for release"),
        (",,\n,,\n", "the file is empty"),
        (BODY, "no heading for release, volume, family: row 1 has 'A', '2', '50', '1'"),
        (CSV.replace("family", "famly"), "no heading for family: row 1 has 'job', 'release'"),
        (CSV.replace("A,2", "A,-2"), "row 2, column B: release must be at least 0, not -2"),
        (SIDEWAYS.replace("36", "x"), "row 3, column C: volume must be a number"),
        (CSV.replace("C,", "A,"), "duplicate job id 'A', in row 2 and row 4"),
        (CSV.replace("B,", ","), "row 3, column A: job is empty"),
        (CSV.replace("36,2", "36"), "row 3, column D: family is empty"),
        (CSV.replace("36,2", "36,#N/A"), "family holds the spreadsheet error #N/A"),
        (CSV.replace("B", "B\0"), r"row 3, column A: job holds the unprintable character '\x00'"),
        (CSV.replace("36", "36,0"), "row 3 has 5 cells but there are 4 headings"),
        (with_column("note", "").replace("36", "36,0"), "row 3 has 6 cells"),
        (CSV.replace("36,2", '36,"2'), "row 3 cannot be split into cells"),
        (with_column("Volume ", 1), "'volume' and 'Volume' both give the volume"),
        ("Z,1,5,1\n" + CSV, "row 1 looks like data but comes before the headings in row 2"),
        (CSV + CSV, "duplicate job id 'A'"),
        (with_column("instance", "a", "b"), "several instances, 'a', 'b'"),
        (with_column("capacty", 50), "column E ('capacty') is unknown: did you mean 'capacity'?"),
        (with_column("Capacity", 50, 60), "row 3, column E: capacity ('Capacity') is 60"),
        ("Capacity: 60\n" + with_column("capacity", 50), "is 50, but 60 earlier"),
        ("Capacity: 60 k\n" + CSV, "row 1: capacity must be a number, not '60 k'"),
        (SIDEWAYS + "priority,1,2,3\n", "row 5 ('priority') would change the problem"),
    ],
)
def test_bad_tables_are_refused(load, text, message):
    with refused(message):
        load(text)


@pytest.mark.parametrize(
    "heading",
    ["Net weight", "Reactor", "Machine", "Payment due", "deadline", "Set-up (h)", "Priority"],
)
def test_a_column_of_another_problem_is_refused(load, heading):
    with refused(f"column E ({heading!r}) would change the problem"):
        load(with_column(heading, 3))


@pytest.mark.parametrize(
    "text",
    [
        with_column("Capacity,ProcessingTime", "60,7"),
        with_column("capacity,p", "60,7", ",", ","),
        "Capacity (l),60\nprocessing time = 7\n" + CSV,
        "Capacity: 60\nProcessing time,7\n" + SIDEWAYS,
        f"{HEAD},,capacity,60,processing time,7\n{BODY}",
    ],
)
def test_a_table_can_state_its_reactor(load, notices, text):
    assert load(text) == replace(ORDERS, capacity=60, processing_time=7)
    assert notices[-1] == "capacity 60, processing time 7"


def test_arguments_replace_what_the_table_states(load, notices):
    instance = load(with_column("capacity", 60), capacity=70, processing_time=7)
    assert instance == replace(ORDERS, capacity=70, processing_time=7)
    assert notices == ["capacity 70 replaces the file's 60", "capacity 70, processing time 7"]
    with refused("capacity must be at least 1, not 0"):
        load(CSV, capacity=0)


@pytest.mark.parametrize(
    "ids", [["1.0", "1.1", "1.10"], ["007", "7", "7E5"], ["'t", "NA", "Total"]]
)
def test_ids_are_kept_as_typed(load, ids):
    text = HEAD + "".join(f"\n{id_},0,5,1" for id_ in ids)
    assert [job.id for job in load(text).jobs] == ids


def test_jobs_without_ids_are_numbered(load):
    assert [job.id for job in load("r,v,f\n0,5,1\n0,5,1").jobs] == ["1", "2"]


def test_families_that_look_alike_are_reported(load, notices):
    assert load("release,volume,family\n0,5,Blue\n0,5,blue").families == ("Blue", "blue")
    assert notices[-1] == "'Blue' and 'blue' look alike but count as different families"


def test_notices_are_logged_by_default(tmp_path, caplog):
    path = tmp_path / "orders.txt"
    path.write_text(with_column("Customer", "Acme"))
    with caplog.at_level(logging.INFO):
        read(path)
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"]
    assert caplog.messages == [f"{path}: ignored columns: 'Customer'", f"{path}: {DEFAULTS}"]
