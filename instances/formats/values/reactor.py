"""Which capacity and processing time apply: the caller's, else the file's, else the thesis's."""

from collections.abc import Mapping

from instances.fields import whole
from instances.formats.notices import Notify
from instances.problem import DEFAULT_CAPACITY, DEFAULT_PROCESSING_TIME

REACTOR = {"capacity": DEFAULT_CAPACITY, "processing_time": DEFAULT_PROCESSING_TIME}
SAME_UNIT = {"capacity": "volume", "processing_time": "release"}


def settle(
    stated: Mapping[str, int], given: Mapping[str, int | None], notify: Notify
) -> tuple[int, int]:
    """The capacity and the processing time. Overriding the file's is never silent."""

    def choose(field: str) -> int:
        if given[field] is None:
            return stated.get(field, REACTOR[field])
        value = whole(given[field], field, least=1)
        if stated.get(field, value) != value:
            notify(f"{field.replace('_', ' ')} {value} replaces the file's {stated[field]}")
        return value

    return choose("capacity"), choose("processing_time")
