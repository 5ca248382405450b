"""Rows that are neither records nor totals."""

import pytest

from tests.instances.orders import BOOK, DYE, HEAD, JOBS, SOAP, refused


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (HEAD + SOAP + HEAD.upper() + DYE, "skipped as headings or units: row 4"),
        (HEAD + "-,[h],[kg],text\n" + SOAP + DYE, "skipped as headings or units: row 2"),
        (HEAD + ",tuntia,säkkiä,\n" + SOAP + DYE, "skipped as headings or units: row 2"),
        (HEAD + "Week 1\n" + SOAP + "Week 2\n" + HEAD + DYE, "as notes: 'Week 1', 'Week 2'"),
        (HEAD + "soap\n" + SOAP + ",,,dye\n" + DYE, "skipped as notes: 'soap', 'dye'"),
        (BOOK + "\nPrinted,2027-03-01\nPage 1 of 1", "'Printed 2027-03-01', 'Page 1 of 1'"),
        (BOOK + "# Version,3", "skipped as notes: '# Version 3'"),
    ],
)
def test_they_are_skipped_with_a_notice(load, notices, text, notice):
    assert load(text).jobs == JOBS
    assert notice in "\n".join(notices)


def test_a_second_table_with_other_columns_is_refused(load):
    with refused("row 4 starts a second table, with its headings in another order"):
        load(HEAD + SOAP + "job,volume,release,family\n" + DYE)
