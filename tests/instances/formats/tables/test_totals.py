"""Totals are found by arithmetic and by how unlike a job they look, in words that no list has."""

import random
from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from instances import InputError, Instance, Job, read, write
from tests.instances.formats.test_properties import seeded
from tests.instances.orders import BOOK, DYE, HEAD, JOBS, SOAP, cells, refused, workbook

NUMBERED = HEAD + "1,0,40,1\n2,12,50,1\n3,6,30,2\n4,15,20,2\n"
NO_IDS = "release,volume,family\n0,40,soap\n12,50,soap\n6,30,dye\n15,20,dye\n"
NAMED = HEAD + "Meier,0,40,soap\nBauer,12,50,soap\nKoch,6,30,dye\nLang,15,20,dye\n"

TOTALS = {
    "sums": BOOK + "Yhteensä,33,140,4",
    "latest release": BOOK + "Összesen,15,140,2",
    "dash": BOOK + "المجموع,0,140,-",
    "word for all": BOOK + "Celkem,33,140,vše",
    "no label": BOOK + ",,140,",
    "no id": BOOK + ",33,140,4",
    "label under the families": BOOK + ",,140,Jumla",
    "label under the releases": BOOK + ",Jumla,140,",
    "numbered too": NUMBERED + "5,Total,140,",
    "count for an id": NUMBERED + "4,33,140,",
    "numbered families": NUMBERED + "Yhteensä,15,140,2",
    "no ids": NO_IDS + "33,140,4",
    "first": HEAD + "Yhteensä,33,140,4\n" + SOAP + DYE,
    "first and last": HEAD + "Yhteensä,33,140,4\n" + SOAP + DYE + "Yhteensä,33,140,4",
    "above the headings": "Yhteensä,33,140,4\n" + BOOK,
    "in the middle": HEAD + SOAP + "Yhteensä,33,140,4\n" + DYE,
    "statistics": BOOK + "Keskiarvo,8.25,35,\nYhteensä,33,140,\nSuurin,15,50,\nLkm,4,4,4",
    "rounded average": BOOK + "Keskiarvo,8,35,2",
    "count alone": BOOK + "Tilauksia,4,,",
    "subtotals": HEAD + SOAP + "Väli,,90,\n" + DYE + "Väli,,50,\nKaikki,,140,",
    "subtotals in full": HEAD + SOAP + "Väli,12,90,soap\n" + DYE + "Väli,15,50,dye",
    "subtotals without ids": HEAD + SOAP + ",,90,soap\n" + DYE + ",,50,dye",
    "subtotals above": HEAD + "soap,,90,\n" + SOAP + "dye,,50,\n" + DYE,
    "subtotals at the end": BOOK + "\n,,90,soap\n,,50,dye\n,,140,",
    "subtotals and averages": HEAD + SOAP + "Väli,,90,\nKa,,45,\n" + DYE + "Väli,,50,\nKa,,25,",
    "under a rule": BOOK + "---,---,---,---\nΣ,33,140,",
    "with a unit": BOOK + "Yhteensä,,140 kg,",
}


@pytest.mark.parametrize("sideways", [False, True], ids=["upright", "sideways"])
@pytest.mark.parametrize("form", TOTALS)
def test_totals_are_skipped_with_a_notice(load, notices, form, sideways):
    rows = [row.split(",") for row in TOTALS[form].splitlines() if row]
    text = "\n".join(map(",".join, zip(*rows, strict=True) if sideways else rows))
    jobs = load(text).jobs
    assert [(job.release, job.volume) for job in jobs] == [(j.release, j.volume) for j in JOBS]
    assert "skipped the totals in" in notices[0]


@pytest.mark.parametrize(
    "row",
    [
        "E,20,140,soap",
        "E,15,140,wax",
        "E,33,140,dye",
        "E,15,50,dye",
        "E,8,35,dye",
        "Rush order,20,140,wax",
        "Rush order,15,140,soap",
        "Total Energies,20,140,soap",
        "Summe,20,10,4711x",
    ],
)
def test_a_real_order_that_equals_the_sum_survives(load, row):
    assert load(BOOK + row).jobs == (*JOBS, Job(*cells(row)[0]))
    assert load(HEAD + row + "\n" + SOAP + DYE).jobs == (Job(*cells(row)[0]), *JOBS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BOOK + "Kaikki,15,140,muut", "row 6 looks like a total (its volume is the sum of 4 other"),
        (BOOK + "E,,140,", "row 6 looks like a total"),
        (NO_IDS + "33,140,kaikki", "row 6 looks like a total"),
        (NO_IDS.replace("6,30", "12,90,soap\n6,30") + "15,50,dye", "row 4 looks like a subtotal"),
        (NO_IDS + "15,140,kaikki", "row 6 looks like a total"),
        (HEAD + "Meier,1,50,1\n101,2,20,1\n102,3,30,1", "row 2 looks like a total"),
        (NO_IDS + "33,140,dye", "row 6 looks like a total"),
        (NAMED + "Kaikki,33,140,dye", "row 6 looks like a total"),
        (NAMED + "Gesamt,15,140,soap", "row 6 looks like a total"),
        (HEAD + SOAP + "Väli,,90,soap\n" + DYE, "row 4 looks like a subtotal"),
        (BOOK + "Yhteensä,33,150,4", "its volume is 150 and the others add up to 140"),
        (BOOK + "Yhteensä,,150,", "is not a job, as it has no release or family, nor a total"),
        (BOOK + "E,20,140,", "row 6, column D: family is empty"),
        (BOOK + "p,20,,soap", "row 6, column C: volume is empty"),
        (BOOK + "Capacity upgrade,20,,soap", "row 6, column C: volume is empty"),
        (BOOK + "E,,,", "row 6, column D: family is empty"),
        (BOOK + "Rush,,,soap", "row 6 ('Rush soap') is not a job"),
        (BOOK + "Rush,soon,lots,wax", "row 6, column B: release must be a number"),
    ],
)
def test_what_may_be_a_job_is_never_dropped(load, text, message):
    with refused(message):
        load(text)


@pytest.mark.parametrize(
    "formula",
    ["=SUM(C2:C5)", "=SUBTOTAL(109,Orders[volume])", "=_xlfn.AGGREGATE(9,5,C$2:C$5)", "=C2+C5"],
)
def test_a_formula_over_the_column_makes_a_total_whatever_its_value(load, notices, formula):
    assert load(workbook([*cells(BOOK), ["Kaikki", 3, formula, "muut"]]), ".xlsx").jobs == JOBS
    assert notices[0] == "skipped the totals in row 6"


def test_chance_sums_cost_no_job(load):
    """Small numbers, so that most tables have a row that is some statistic of the others."""
    rng = random.Random(0)
    for name in [str, "SO-{}".format, lambda k: "ABCDEF"[k - 1]] * 100:
        rows = [(name(k), *(rng.randint(1, 4) for _ in range(3))) for k in range(1, 6)]
        text = HEAD + "\n".join(",".join(map(str, row)) for row in rows)
        assert load(text).jobs == tuple(Job(*row) for row in rows)


@pytest.mark.parametrize(
    "rows",
    [
        "A,0,4,3 B1,2,41,2 Cora,3,47,2 Duna,3,44,2 Echo,4,36,2",
        "1,0,2,4711 2,0,3,x 3,0,2,4711 4,0,3,soap 5,1,2,dye 6,3,2,soap 7,4,1,wax 8,5,3,x",
        "A,0,5,dye Bolt,0,5,soap",
        "Dyk,1,20,71 Ulm,2,10,71 Koch,2,20,71 Duna,3,50,51 Shell,3,50,51 Ito,3,30,51 "
        "Bauer,4,50,71 Acme,5,30,51",
    ],
    ids=["near the average", "a numeric family", "equal volumes", "chance blocks"],
)
def test_untidy_ids_and_families_cost_no_job(load, rows):
    text = rows.replace(" ", "\n")
    assert load(HEAD + text).jobs == tuple(Job(*row) for row in cells(text))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("last", [Job("Summe", 33, 140, 4), Job("Kaikki", 15, 140, "muut")])
def test_a_job_that_looks_like_a_total_reads_back(tmp_path, suffix, last):
    instance = Instance([*JOBS, last], name="orders")
    for saved in (instance, replace(instance, name="other")):
        write(saved, tmp_path / f"orders{suffix}")
        assert read(tmp_path / f"orders{suffix}") == saved


@seeded(200)
@given(
    rows=st.lists(
        st.tuples(st.integers(0, 9), st.integers(1, 60), st.sampled_from(["soap", "dye", "2"])),
        min_size=3,
        max_size=6,
    ),
    named=st.booleans(),
    is_first=st.booleans(),
)
@example(
    rows=[(0, 1, "soap"), (0, 55, "soap"), (0, 56, "2"), (0, 1, "dye")], named=False, is_first=False
)
def test_the_sum_of_all_other_rows_is_never_kept_silently(load, notices, rows, named, is_first):
    *others, (release, _, family) = rows
    total = release, sum(volume for _, volume, _ in others), family
    rows = [total, *others] if is_first else [*others, total]
    names = ["job", "Meier", "Koch", "Lang", "Roth", "Bauer", "Kaikki"]
    table = zip(names, [("release", "volume", "family"), *rows], strict=False)
    notices.clear()
    try:
        load("\n".join(",".join(map(str, [name] * named + [*row])) for name, row in table))
    except InputError as error:
        said = [str(error)]
    else:
        said = [notice for notice in notices if f"row {2 if is_first else len(rows) + 1}" in notice]
    assert "total" in "".join(said)
