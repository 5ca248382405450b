"""Instances, schedules and certificates to and from files. The suffix picks the format."""

import json
import logging
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from instances.certificate import Certificate
from instances.errors import InputError
from instances.fields import described, label, path_of, require
from instances.formats import delimited, documents, frames, plans, published
from instances.formats.cells import label_cell
from instances.formats.decoding import decode
from instances.formats.disk import read_bytes, write_bytes
from instances.formats.grid import Grid, Origin
from instances.formats.json_text import format_json, parse_json
from instances.formats.limits import MAX_FRACTIONS, MAX_MEMBERS, MAX_OBJECTS, check_limit
from instances.formats.notices import Notify, ignore
from instances.formats.questions import Keywords, Unsettled, asking_all, merged
from instances.formats.tables.find.headings import find_headings
from instances.formats.tables.read import jobs, schedules
from instances.formats.tables.shape import Shape
from instances.formats.tables.write import instance_to_rows
from instances.formats.values.choices import Choices, checked_choices
from instances.formats.values.reactor import SETTINGS, checked
from instances.problem import MAX_JOBS, Instance, settings_in_words
from instances.schedule import Schedule
from instances.text import brief, printable

if TYPE_CHECKING:
    from pandas import DataFrame

SUFFIXES = (".json", ".csv", ".tsv", ".xlsx")

_LIKE_PUBLISHED = re.compile(rb"[-0-9.\s]++(End Problem|\Z)")
_LOG = logging.getLogger("reactorbench")


def read(
    path: "str | os.PathLike[str] | DataFrame",
    capacity: float | Decimal | Fraction | str | None = None,
    processing_time: float | Decimal | Fraction | timedelta | str | None = None,
    *,
    reactors: int | None = None,
    splitting: bool | None = None,
    objective: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    units: Mapping[str, str] | Sequence[str] | None = None,
    fill: Mapping[str, str] | Sequence[str] | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    format: str | None = None,
    pick: int | str | None = None,
    notify: Notify | None = None,
) -> Instance:
    """The instance in a JSON, CSV, TSV or xlsx file, a published `format`, or a pandas DataFrame.

    The five settings replace the file's. The first two may have decimals and units, as in "12.5t"
    and "1:30". A table of plain numbers with neither gets 100 and 10.

    Seven keywords settle what a table leaves open, as in `columns={"due": "Deliver by"}`,
    `ignore=["Priority"]`, `units={"processing_time": "h"}`, `fill={"release": "2027-03-01"}`,
    `sheet="Week 9"`, `date_order="dmy"` and `decimal="comma"`.

    `pick` is the number or the name of one instance in a file that has several.
    `notify` gets a line for each thing assumed, replaced or skipped. By default they are logged.
    """
    values = capacity, processing_time, reactors, splitting, objective
    choices = columns, ignore, units, fill, sheet, date_order, decimal
    keywords = dict(zip((*SETTINGS, *Choices.__match_args__), (*values, *choices), strict=True))
    found = read_all(path, format=format, pick=pick, notify=notify, **keywords)
    if len(found) > 1:
        raise InputError(f"{path} has {len(found)} instances: give pick=1, say, or use read_all")
    return found[0]


def read_all(
    path: "str | os.PathLike[str] | DataFrame",
    *,
    format: str | None = None,
    pick: int | str | None = None,
    notify: Notify | None = None,
    **settings: object,
) -> list[Instance]:
    """Every instance in a file, such as the 125 in one of OR-Library. The keywords are `read`'s."""
    frame = path if frames.is_frame(path) else None
    path = path_of(path, "path") if frame is None else Path("DataFrame")
    warn = _about(path, notify, _LOG.warning)
    with _blaming(path):
        data, name = read_bytes(path) if frame is None else b"", _name_of(path)
        chosen = checked_choices(settings)
        given = checked({k: v for k, v in settings.items() if k not in Choices.__match_args__})
        grids = None
        if frame is not None:
            grids = [frames.read_grid(frame)]
        elif format is not None or _is_json(path):
            text = decode(data, warn)
            if chosen:
                warn(f"only a table has a use for {', '.join(chosen)}")
        elif _LIKE_PUBLISHED.match(data) and path.suffix.lower() not in SUFFIXES:
            formats = ", ".join(published.FORMATS)
            raise InputError(f"it is a list of numbers; give --format with one of {formats}")
        else:
            grids = _grids(path, data, jobs.SHAPE._replace(choices=Choices(**chosen)), warn)

        def attempt(answers: Keywords, tell: Notify) -> list[Instance]:
            tried = {**given, **checked({f: answers.get(f) for f in SETTINGS})}
            if grids is not None:
                choices = Choices(**checked_choices(merged(chosen, answers)))
                return [jobs.instance_from_grids(grids, name, tried, choices, tell)]
            if format is not None:
                return published.instances_from_text(text, format, name, tried, tell)
            return [documents.instance_from_document(parse_json(text, MAX_JOBS), name, tried, tell)]

        found = asking_all(attempt, warn)
        if grids is not None:
            _about(path, notify, _LOG.info)(settings_in_words(found[0]))
        found = found if pick is None else [_picked(found, pick)]
    _report_similar_families(found[0], warn)
    return found


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Save an instance, replacing any file at `path`. `read` gives back an equal one."""
    require(Instance, instance, "instance")
    path = path_of(path, "path")
    if _is_json(path):
        write_bytes(path, format_json(documents.instance_to_document(instance)).encode())
    else:
        _write_table(path, instance_to_rows(instance, _name_of(path), _cell_for(path)))


def read_schedule(
    path: str | os.PathLike[str], *, instance: Instance | None = None, notify: Notify | None = None
) -> Schedule:
    """The schedule in a file: a run or a bare schedule in JSON, or a table of portions.

    Given the `instance`, a table is read in its dates and units, and there is a notice if the
    `end` column disagrees with it.
    """
    if instance is None:
        return _read_plan(path, None, None, notify)[1]
    plan = read_plan(path, instance, notify=notify)
    if plan.instance is not instance:
        raise InputError(f"{path} is finer than the instance's whole numbers; use read_plan")
    return plan.schedule


def read_plan(
    path: str | os.PathLike[str],
    instance: Instance,
    *,
    date_order: str | None = None,
    notify: Notify | None = None,
) -> plans.Plan:
    """A schedule that may have been edited by hand, with the instance to check it against.

    That is `instance` itself, unless a start or a volume needs it in finer steps.
    """
    require(Instance, instance, "instance")
    finer, schedule, names, summary = _read_plan(path, instance, date_order, notify)
    instance = finer or instance
    schedule = schedule.in_terms(instance.terms) if instance.units else schedule
    return plans.Plan(instance, schedule, names, summary)


def read_summary(path: Path) -> dict[str, str]:
    """What a saved plan says that it was made with, if it can be read and says anything."""
    try:
        data = read_bytes(path)
        if _is_json(path):
            return plans.pop_summary(parse_json(decode(data, ignore)), None)
        return plans.without_summary(_grids(path, data, schedules.SHAPE, ignore))[1]
    except InputError:
        return {}


def _read_plan(
    path: str | os.PathLike[str],
    instance: Instance | None,
    date_order: str | None,
    notify: Notify | None,
) -> tuple[Instance | None, Schedule, Sequence[str], dict[str, str]]:
    path = path_of(path, "path")
    warn = _about(path, notify, _LOG.warning)
    with _blaming(path):
        data = read_bytes(path)
        if _is_json(path):
            document = parse_json(decode(data, warn))
            summary = plans.pop_summary(document, instance)
            return instance, documents.schedule_from_document(document, warn), (), summary
        grids, summary = plans.without_summary(_grids(path, data, schedules.SHAPE, warn))
        saved = plans.on_saved_clock(instance, summary)
        finer, schedule, names = schedules.schedule_from_grids(grids, saved, date_order, warn)
        return instance if finer is saved else finer, schedule, names, summary


def write_schedule(
    schedule: Schedule, path: str | os.PathLike[str], *, instance: Instance | None = None
) -> None:
    """Save a schedule, replacing any file at `path`. `read_schedule` gives back an equal one.

    Given the `instance`, a table is in its dates and units, and shows when each batch ends and on
    which reactor. A workbook may then have sheets of orders and of settings too.
    """
    require(Schedule, schedule, "schedule")
    if instance is not None:
        require(Instance, instance, "instance")
    path = path_of(path, "path")
    if _is_json(path):
        document = {"format": documents.FORMAT} | documents.schedule_to_document(schedule)
        if instance is not None and instance.units is not None:
            document[plans.SUMMARY_KEY] = plans.summary_for_json(instance, schedule)
        write_bytes(path, format_json(document).encode())
    elif instance is None:
        _write_table(path, schedules.schedule_to_rows(schedule, _cell_for(path)))
    elif path.suffix.lower() == ".xlsx":
        write_bytes(path, plans.plan_to_workbook(instance, schedule, _cell_for(path)))
    else:
        _write_table(path, plans.plan_to_rows(instance, schedule, _cell_for(path)))


def read_certificate(path: str | os.PathLike[str]) -> Certificate:
    """The certificate in a file, which is JSON whatever its name. Only `verify` judges it."""
    path = path_of(path, "path")
    with _blaming(path):
        text = decode(read_bytes(path), ignore)
        check_limit(text.count("{"), MAX_OBJECTS, "objects")
        check_limit(text.count(":"), MAX_MEMBERS, "keys")
        return documents.certificate_from_document(parse_json(text, most_fractions=MAX_FRACTIONS))


def write_certificate(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """Save a certificate as compact JSON, replacing any file at `path`."""
    require(Certificate, certificate, "certificate")
    path = path_of(path, "path")
    document = documents.certificate_to_document(certificate)
    try:
        text = json.dumps(document, separators=(",", ":"), allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the hints must be plain JSON data: {error}") from None
    write_bytes(path, f"{text}\n".encode())


def _picked(found: Sequence[Instance], pick: int | str) -> Instance:
    for number, instance in enumerate(found, start=1):
        if str(pick) in (str(number), instance.name):
            return instance
    raise InputError(
        f"it has no instance {brief(pick)}; pick a number from 1 to {len(found)}, or a name such "
        f"as {found[0].name}"
    )


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


def _grids(path: Path, data: bytes, shape: Shape, notify: Notify) -> list[Grid]:
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        from instances.formats.xlsx.reader import read_grids

        return read_grids(data, shape.check_rows)
    if suffix in (".csv", ".tsv", ".txt"):  # Excel saves its tab-separated formats as .txt

        def headings(grid: Grid) -> int:
            return len(find_headings(grid, shape).fields)

        grid = delimited.read_grid(decode(data, notify), headings, shape.check_rows)
        rows = (line.cells for line in grid.lines)
        is_ours = suffix in SUFFIXES and data == delimited.format_rows(rows, _separator(suffix))
        return [replace(grid, origin=Origin.MAYBE_OURS) if is_ours else grid]
    raise InputError(f"unknown file type; save it as one of {', '.join(SUFFIXES)}")


def _cell_for(path: Path) -> Callable[[str], str]:
    return partial(label_cell, typed=path.suffix.lower() == ".xlsx")


def _write_table(path: Path, rows: Sequence[Sequence[object]]) -> None:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"cannot write {path}: end its name with one of {', '.join(SUFFIXES)}")
    if suffix == ".xlsx":
        from instances.formats.xlsx.writer import format_rows

        write_bytes(path, format_rows(rows))
    else:
        write_bytes(path, delimited.format_rows(rows, _separator(suffix)))


def _separator(suffix: str) -> str:
    return "\t" if suffix == ".tsv" else ","


def _name_of(path: Path) -> str:
    try:
        return label(printable(os.fsencode(path.stem).decode(errors="replace")), "name")
    except InputError:  # a file's name can be blank, or too long once escaped
        return "instance"


def _report_similar_families(instance: Instance, notify: Notify) -> None:
    first_spelling: dict[str, str] = {}
    for family in instance.families:
        key = re.sub(r"^0+|[.,]0+$|[ _-]", "", family.casefold())
        if (first := first_spelling.setdefault(key, family)) != family:
            notify(f"{first!r} and {family!r} look alike but count as different families")
            return


def _about(path: Path, notify: Notify | None, default: Notify) -> Notify:
    tell = default if notify is None else notify
    if not callable(tell):
        raise InputError(f"notify must be a function, such as print, not {described(tell)}")
    return lambda notice: tell(printable(f"{path}: {notice}"))


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except Unsettled as error:
        raise Unsettled(f"{path}: {error.text}", error.answers) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
