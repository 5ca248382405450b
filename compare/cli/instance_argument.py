"""From an INSTANCE argument to instances."""

import os
import re
from dataclasses import replace
from pathlib import Path

from compare.presentation.terminal import tell
from instances import InputError, Instance, generate, read, sample
from instances.formats.files import SUFFIXES
from instances.generator import THESIS_SETS
from instances.problem import DEFAULT_CAPACITY, DEFAULT_PROCESSING_TIME

ALL_SETS = "all"
_LIKE_A_SET = re.compile(r"J\d+[/-]F[^.]*", re.IGNORECASE)


def read_instances(
    source: str, capacity: int | None = None, processing_time: int | None = None, count: int = 1
) -> list[Instance]:
    """`sample`, a file, a folder's files, or the first `count` instances of a set or of `all`."""
    if source == "sample":
        if os.path.exists(source):
            tell("Using the thesis's sample; write ./sample for the one in this folder.")
        given = sample()
        return [
            replace(
                given,
                capacity=given.capacity if capacity is None else capacity,
                processing_time=(
                    given.processing_time if processing_time is None else processing_time
                ),
            )
        ]
    if os.path.isdir(source):
        return [read(path, capacity, processing_time, notify=tell) for path in _files(source)]
    if not os.path.exists(source):
        if source == ALL_SETS or _LIKE_A_SET.fullmatch(source):
            return generate_sets(source, count, 0, capacity, processing_time)
        if not Path(source).suffix:
            raise InputError(
                f"{source}: no such file or folder; an instance can also be 'sample' or a set "
                "name such as J25/F4/B/F"
            )
    return [read(source, capacity, processing_time, notify=tell)]


def read_instance(
    source: str, capacity: int | None = None, processing_time: int | None = None
) -> Instance:
    """For commands that take one instance."""
    found = read_instances(source, capacity, processing_time)
    if len(found) > 1:
        raise InputError(f"{source} has {len(found)} instances, and this command takes one")
    return found[0]


def generate_sets(
    name: str, count: int, seed: int, capacity: int | None, processing_time: int | None
) -> list[Instance]:
    reactor = {
        "capacity": DEFAULT_CAPACITY if capacity is None else capacity,
        "processing_time": DEFAULT_PROCESSING_TIME if processing_time is None else processing_time,
    }
    sets = THESIS_SETS if name == ALL_SETS else [name]
    return [instance for each in sets for instance in generate(each, count, seed, **reactor)]


def _files(folder: str) -> list[Path]:
    files = [
        path
        for path in sorted(Path(folder).iterdir())
        # Names that begin so are hidden files and Excel's locks.
        if path.suffix.lower() in SUFFIXES
        and path.is_file()
        and not path.name.startswith((".", "~$"))
    ]
    if not files:
        raise InputError(f"the folder {folder} has no instance files ({', '.join(SUFFIXES)})")
    return files
