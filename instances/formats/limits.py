"""The largest input that is read. Each limit is checked before the work that it guards."""

from instances.errors import InputError

MAX_BYTES = 100_000_000  # of a file, and of a workbook once unpacked
MAX_ROWS = 1_200_000  # of a sheet, empty ones included
MAX_COLUMNS = 110_000  # a sideways table has one for each job
MAX_VALUES = 10_000_000  # cells of a table, values of a JSON document
# Of a certificate, whose hints may hold anything. A million batches on one reactor fit.
MAX_OBJECTS, MAX_MEMBERS, MAX_FRACTIONS = 2_500_000, 5_300_000, 100_000
MAX_KEYS = 1000  # of a JSON object
MAX_NESTING = 32
MAX_HEADING_ROW = 100  # among the rows that are not empty


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"the file is too large: the limit is {limit:,} {what}")
