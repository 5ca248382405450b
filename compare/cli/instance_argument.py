"""From an INSTANCE argument to instances."""

import os
import re
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from compare.cli.options import NO_READING, Reading, Settings
from compare.presentation.terminal import tell
from instances import InputError, Instance, generate, read_all, sample
from instances.formats.files import SUFFIXES
from instances.formats.values.reactor import GENERAL, REACTOR, SETTINGS, checked
from instances.formats.values.whole_jobs import settle
from instances.generator import THESIS_SETS

ALL_SETS = "all"
_LIKE_A_SET = re.compile(r"J\d+[/-]F[^.]*", re.IGNORECASE)
_PUBLISHED_SUFFIXES = (".txt", ".dat")


def read_instances(source: str, reading: Reading = NO_READING, count: int = 1) -> list[Instance]:
    """`sample`, a file's, a folder's files', or the first `count` of a set or of `all`."""
    is_set = not os.path.exists(source) and (source == ALL_SETS or _LIKE_A_SET.fullmatch(source))
    of_files = [name for name, value in asdict(reading).items() if value and name not in SETTINGS]
    if (is_set or source == "sample") and of_files:
        flag = of_files[0].replace("_", "-").removesuffix("s")
        raise InputError(f"options such as --{flag} are for files, and {source} is none")
    if is_set:
        return generate_sets(source, count, 0, reading)
    if source == "sample":
        if os.path.exists(source):
            tell("Using the thesis's sample; write ./sample for the one in this folder.")
        return [settle(sample().jobs, source, {}, _given(reading), tell)]
    if not os.path.exists(source) and not Path(source).suffix:
        raise InputError(
            f"{source}: no such file or folder; an instance can also be 'sample' or a set "
            "name such as J25/F4/B/F"
        )
    suffixes = _PUBLISHED_SUFFIXES if reading.format else SUFFIXES
    paths = _files(source, suffixes) if os.path.isdir(source) else [Path(source)]
    return [each for path in paths for each in read_all(path, notify=tell, **asdict(reading))]


def read_instance(source: str, reading: Reading = NO_READING) -> Instance:
    """For commands that take one instance."""
    found = read_instances(source, reading)
    if len(found) > 1:
        how = f"; choose it with --pick 1 or --pick {found[0].name}" * os.path.isfile(source)
        raise InputError(f"{source} has {len(found)} instances, and this command takes one{how}")
    return found[0]


def generate_sets(name: str, count: int, seed: int, settings: Settings) -> list[Instance]:
    """The capacity and the time scale what is drawn. The other settings leave the jobs alone."""
    given = _given(settings)
    scale = {field: given.pop(field) for field in REACTOR if field in given}
    for field in (field for field, value in scale.items() if not isinstance(value, int)):
        raise InputError(
            f"a set is drawn in whole numbers, so its {field} cannot be {scale[field]}"
        )
    sets = THESIS_SETS if name == ALL_SETS else [name]
    found = [instance for each in sets for instance in generate(each, count, seed, **scale)]
    if not given:
        return found
    # Only what the set's name spells out can be overridden.
    stated = {f: v for f in GENERAL if (v := getattr(found[0], f)) != getattr(sample(), f)} | scale
    notify = cache(lambda notice: tell(f"{name}: {notice}"))  # once, and not for each instance
    return [settle(each.jobs, each.name, stated, given, notify, "set") for each in found]


def _given(settings: Settings) -> dict[str, Any]:
    return checked({field: getattr(settings, field) for field in SETTINGS})


def _files(folder: str, suffixes: Sequence[str]) -> list[Path]:
    files = [
        path
        for path in sorted(Path(folder).iterdir())
        # Names that begin so are hidden files and Excel's locks.
        if path.suffix.lower() in suffixes
        and path.is_file()
        and not path.name.startswith((".", "~$"))
    ]
    if not files:
        raise InputError(f"the folder {folder} has no instance files ({', '.join(suffixes)})")
    return files
