"""The saved value of a formula is used only if nothing shows it to be out of date."""

import re

import pytest

from tests.instances.orders import BOOK, JOBS, cells, refused, with_sheet, workbook

DAYS = (0, 4, 2, 5)  # a third of each release
RIGHT, ZEROS, OLD = (0, 12, 6, 15), (0, 0, 0, 0), (0, 12, 9, 15)


def saved(formula, values, asks, helper=None):
    """A workbook whose releases are formulas. `asks`: it wants to be calculated when opened."""
    rows = [[*row, day] for row, day in zip(cells(BOOK), ("# day", *DAYS), strict=True)]
    for number, row in enumerate(rows[1:], start=2):
        row[1] = formula.format(number)
        row += [helper.format(number)] if helper else []
    data = workbook(
        edit=lambda book: setattr(book.calculation, "fullCalcOnLoad", asks),
        Orders=rows,
        Rates=[[3]],
    )
    results = iter([x for value in values for x in (value, 0)] if helper else values)

    def calculate(xml):
        return re.sub(rb"<v ?(/>|></v>)", lambda _: b"<v>%d</v>" % next(results), xml)

    return with_sheet(data, calculate)


SIMPLE = ["=E{}*3", "=ROUND((E{}-MIN(E:E))*3,0)", "=$E{}*Rates!$A$1", "=SUM(E{0},E{0}*2)"]
OTHER = "=IF(E{0}>0,E{0}*3,0)"


@pytest.mark.parametrize("asks", [True, False])
@pytest.mark.parametrize("formula", SIMPLE)
def test_simple_formulas_are_worked_out(load, notices, formula, asks):
    assert load(saved(formula, RIGHT, asks), ".xlsx").jobs == JOBS
    assert "out of date" not in "".join(notices)
    for values, row in ((ZEROS, 3), (OLD, 4)):
        with refused(f"row {row}, column B: release is a formula whose saved value is not its"):
            load(saved(formula, values, asks), ".xlsx")


def test_other_formulas_are_judged_by_what_the_workbook_asks(load, notices):
    assert load(saved(OTHER, RIGHT, asks=False), ".xlsx").jobs == JOBS
    assert "out of date" not in "".join(notices)
    assert load(saved(OTHER, RIGHT, asks=True), ".xlsx").jobs == JOBS
    assert "saved values may be out of date" in "".join(notices)
    with refused("release is a formula whose saved value"):
        load(saved(OTHER, ZEROS, asks=True), ".xlsx")


def test_a_formula_is_as_stale_as_its_inputs(load):
    with refused("row 3, column B: release is a formula whose saved value"):
        load(saved("=F{}*3", ZEROS, asks=False, helper="=E{}"), ".xlsx")


def test_formulas_that_were_filled_down_are_worked_out(load):
    def share(xml):
        xml = xml.replace(b"<f>E2*3", b'<f t="shared" si="0" ref="B2:B5">E2*3')
        return re.sub(rb"<f>E\d\*3</f>", b'<f t="shared" si="0"/>', xml)

    assert load(with_sheet(saved("=E{}*3", RIGHT, False), share), ".xlsx").jobs == JOBS
    with refused("row 4, column B: release is a formula"):
        load(with_sheet(saved("=E{}*3", OLD, False), share), ".xlsx")


def test_a_setting_can_be_stale_too(load):
    with refused("row 1: capacity is a formula with no saved value"):
        load(workbook([["Capacity", "=9*5"], *cells(BOOK)]), ".xlsx")
