"""Which notes surely give a setting, and which only may."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.grid import Aside, Grid, Line
from instances.formats.questions import Question
from instances.formats.tables.classify.entries import Number, entries_of
from instances.formats.tables.classify.groups import Group, Statistics
from instances.formats.tables.classify.notes import (
    Statement,
    find_statements,
    setting_hinted,
    setting_named,
)
from instances.formats.tables.classify.rows import Rows
from instances.formats.values.names import is_set_aside, key
from instances.formats.values.numbers import number_in, split_unit
from instances.formats.values.reactor import REACTOR
from instances.formats.values.units import MEASURES, is_unit, parse_unit, unit_in_name
from instances.problem import OPTIONAL_FIELDS
from instances.text import brief

_OTHER_SHEET = 200  # rows and columns of it that are searched
_FEW_LINES = 20  # a sheet with no more may be one of settings
_FEW_SETTINGS = 4  # so many labels and numbers in one column are no block of settings
_VAGUE = ("p", "pj", "duration", "dauer", "duree")  # away from the table, these can mean anything
_NO_SPLITTING = re.compile(r"(no|without)(job)?splitting|splitting(is)?(not|forbidden|off)")
_SEVERAL = re.compile(r"\d|\b(two|three|four|five|six|seven|eight|nine|ten|several)\b", re.I)
_SET_UP = re.compile(r"(setup|changeover|cleaning)(time)?")
# Labels of the numbers that describe a document. One that is missing costs a refusal, no more.
_OF_DOCUMENT = re.compile(
    r"\b(week|wk|kw|woche|kalenderwoche|semaine|semana|settimana|hafta|неделя|year|jahr|année|año"
    r"|anno|ano|y\u0131l|год|month|monat|mois|mes|quarter|period|periode|date|datum|fecha|page|seite"
    r"|p[aá]gina|sheet|versi[oó]ne?|versão|версия|rev|revision|plant|werk|usine|planta"
    r"|site|line|linie|ligne|client|mandant|company|customer|user|report|plan|scenario|instance"
    r"|table|seed|orders|jobs|id|no|nr|code)\b|[周週年月页頁版]",
    re.IGNORECASE,
)
# Numbers that name something rather than measure it: years, postcodes, accounts.
_YEAR = re.compile(r"(199|20[0-4])\d(?<!2000)")
_CODE = re.compile(rf"{_YEAR.pattern}|0\d+|\d{{5,}}(?<!00)")


class Note(NamedTuple):
    statement: Statement
    where: str
    field: str | None  # the setting that it surely gives
    may_give: Sequence[str] = ()


def near_notes(rows: Rows) -> Iterator[Note]:
    """Those above, beside and below the table."""
    table = rows.table
    lines = {line.number: line for line in rows.around()}
    statements, figures = find_statements(list(lines.values())), _Figures(rows)
    statements += _under_titles(rows, {cell for found in statements for cell in found.cells})
    records = {line.number for line in rows.records} if lines else set()
    for found in statements:
        number, place = found.cells[0]
        where, field = table.grid.line_name(found.line), setting_named(found.label)
        if number in records and table.headings.cell(place):  # may be a remark on one job
            if field and found.explicit and key(found.label) not in _VAGUE:
                is_block = setting_named(re.split("[:=]", table.headings.cell(place))[0])
                is_sure = field in REACTOR or len(found.cells) > 1 or is_block
                yield Note(found, where, field if is_sure else None, [field])
        elif field and found.unit != "%" and (found.explicit or len(found.label) > 2):
            is_title = not (found.explicit or found.unit) and _YEAR.fullmatch(found.value)
            is_name = field == "reactors" and not found.explicit  # as in `Reactors 3 and 4`
            yield Note(found, where, None if is_title or is_name else field, [field])
        elif not is_set_aside(found.line.text()) and found.unit != "%":
            is_heading = number == table.headings.number and found.cells[-1][0] != number
            # A lone label and number is a setting's form, but one in most rows is a job's data.
            column = sum(other.cells[0][1] == place for other in statements[:_FEW_LINES])
            is_apart = number not in records or column < min(len(records), _FEW_SETTINGS)
            may_give = _may_give(found, is_apart and number != table.headings.number)
            if is_heading or (may_give and figures.explain(found)):
                may_give = []
            yield Note(found, where, None, may_give)
    yield from _without_number(table.grid.line_name, lines, statements, records)


def _under_titles(rows: Rows, taken: set[tuple[int, int]]) -> Iterator[Statement]:
    """Above the table, the numbers that are left over and have a label of any kind over them."""
    above = [line for line in rows.notes if line.number < rows.table.headings.number]
    for labels, line in pairwise(above):
        for place, (label, cell) in enumerate(zip(labels.cells, line.cells, strict=False)):
            cells = [(labels.number, place), (line.number, place)]
            if label[:1].isalpha() and number_in(cell) is not None and taken.isdisjoint(cells):
                yield Statement(label, cell, "", labels, cells)


def outside_notes(asides: Sequence[Aside]) -> Iterator[Note]:
    """Those in defined names, text boxes and comments. Only a label that is known counts."""
    for where, text, value, is_binding in asides:
        if is_set_aside(text):
            continue
        line = Line(0, [text])  # in no row
        named = [Statement(text, *split_unit(value), line, [(0, 0)])]
        for found in named if value else find_statements([line]):
            field = setting_named(found.label)
            is_sure = is_binding and found.explicit
            meant = field or setting_hinted(found.label)
            if meant and found.unit != "%" and (is_sure or key(found.label) not in _VAGUE):
                yield Note(found, where, field if is_sure else None, [meant])


@dataclass
class _Figures:
    """Tells a figure of the table, such as `Orders: 4` or `soap: 90 kg`, from a setting."""

    rows: Rows

    @cached_property
    def _statistics(self) -> Statistics:
        return Group(entries_of(self.rows.table, self.rows.records)).statistics()

    @cached_property
    def _sums(self) -> list[Number]:
        """Those of the jobs' weights and own times."""
        table, records = self.rows.table, self.rows.records
        columns = ([*filter(None, table.column(records, field))] for field in OPTIONAL_FIELDS)
        return [sum(number_in(cell) or 0 for cell in cells) for cells in columns if len(cells) > 1]

    def explain(self, found: Statement) -> bool:
        if setting_hinted(found.label) or (value := number_in(found.value)) is None:
            return False
        volumes, families = self._statistics.volumes, self._statistics.families
        return (
            volumes.statistic(value) in ("sum", "count", "average")
            or value == len(families)
            or value in self._sums
            or not families.isdisjoint([found.label, *found.label.split()])
        )


def _may_give(found: Statement, is_apart: bool) -> list[str]:
    """The settings that a note with an unknown label could be meant for."""
    hinted = setting_hinted(found.label)
    is_title = re.search(r"capacity \w{3,}$", found.label.lower())  # as `Capacity plan 2027` is
    if hinted and (found.explicit or found.unit or not is_title):
        return [hinted]
    if number_in(found.value) is None or not (found.explicit or is_apart):
        return []
    brackets = re.findall(r"[(\[]([^()\[\]]*)[)\]]", found.label)
    by_unit = [f for f in REACTOR if any(is_unit(u, MEASURES[f]) for u in (found.unit, *brackets))]
    if _OF_DOCUMENT.search(found.label) or _CODE.fullmatch(found.value):
        # `Orders of the next 14 days` is a title, but `Orders for the 45 l tank` says more.
        return [field for field in by_unit if found.explicit or field == "capacity"]
    return by_unit or list(REACTOR if is_apart and found.explicit else ())


def _without_number(
    name_of: Callable[[Line], str],
    lines: Mapping[int, Line],
    statements: Sequence[Statement],
    records: set[int],
) -> Iterator[Note]:
    """A setting's name with a value that is no number, or with a number that is not beside it."""
    taken = {cell for found in statements for cell in found.cells}
    for number, line in lines.items():
        for place, cell in enumerate(line.cells):
            name, *rest = re.split("[:=]", cell, maxsplit=1)
            if (number, place) in taken or len(name) <= 2 or is_set_aside(name):
                continue
            field = setting_hinted(name) if name[0].isdecimal() else None
            if _NO_SPLITTING.search(key(name)):
                field = "splitting"
            if field and number not in records:
                yield Note(
                    Statement(cell, "", "", line, [(number, place)]), name_of(line), None, [field]
                )
            if (field := setting_named(name)) is None or field == "objective":
                continue
            after = "".join(rest).strip() or line.cell(place + 1)
            near = [
                lines[n].cell(p)
                for n in range(number - 2, number + 3)
                for p in range(max(0, place - 2), place + 3)
                if n in lines and (n, p) not in taken and number_in(lines[n].cell(p)) is not None
            ]
            if field == "reactors" and not _SEVERAL.search(after):
                after = ""  # a name, as in `Machines: north hall`
            is_worded = after and number not in records and not setting_named(after)
            if near or (is_worded and not is_unit(after)):
                found = Statement(name, near[0] if near else after, "", line, [(number, place)])
                yield Note(found, name_of(line), None, [field])


def far_notes(rows: Rows, grid: Grid) -> Iterator[Note]:
    """Those on another sheet."""

    def name_of(line: Line) -> str:
        return f"{grid.line_name(line)} of the {'hidden ' * grid.hidden}sheet {brief(grid.sheet)}"

    lines = {n: Line(n, cells[:_OTHER_SHEET]) for n, cells, _ in grid.lines[:_OTHER_SHEET]}
    statements, figures = find_statements(list(lines.values())), _Figures(rows)
    is_short = len(lines) <= _FEW_LINES and not grid.hidden
    for found in statements:
        field, is_heading = setting_named(found.label), found.cells[-1][0] != found.line.number
        is_pair = found.explicit and not is_heading and not is_set_aside(found.line.text())
        if found.unit == "%" or (key(found.label) in _VAGUE and not is_pair):
            continue
        if field:
            yield Note(found, name_of(found.line), None if grid.hidden else field, [field])
        elif is_pair and (setting_hinted(found.label) or is_short):
            may_give = _may_give(found, is_apart=False)
            if may_give and figures.explain(found):
                may_give = []
            yield Note(found, name_of(found.line), None, may_give)
    if is_short and len(lines) < len(statements) + 3:  # not a list with headings of its own
        yield from _without_number(name_of, lines, statements, set())


def refuse_doubts(notes: Sequence[Note], missing: Sequence[str]) -> None:
    """A default must not stand in for a setting that the file may give in other words."""
    named = {
        note.statement.value for note in notes if note.field and not note.statement.line.number
    }
    for found, where, _, may_give in notes:
        is_named = len(may_give) > 1 and found.value in named  # its cell has a defined name
        is_harmless = list(may_give) == ["reactors"] and found.value == "1"
        fields = [field.replace("_", " ") for field in may_give if field in missing]
        if fields and not is_named and not is_harmless:
            text = (
                f"{where} ({brief(found.text())}) may give the {' or the '.join(fields)}; if so, "
                f"write '{fields[0]}:' and its value in a cell, and if not, start it with # "
                f"or give {' and '.join('--' + field.replace(' ', '-') for field in fields)}"
            )
            if len(may_give) == 1 and may_give[0] in REACTOR and (number_in(found.value) or 0) > 0:
                unit = parse_unit(found.unit, MEASURES[may_give[0]])
                unit = unit or unit_in_name(found.label, MEASURES[may_give[0]])
                value = found.value + (unit.name if unit and is_unit(unit.name) else "")
                raise Question(text, **{may_give[0]: value})
            raise InputError(text)
        if _SET_UP.fullmatch(key(found.label)) and number_in(found.value):
            raise InputError(
                f"{where} ({brief(found.text())}) would change the problem, which has no set-ups; "
                "delete it, or start it with # to have it ignored"
            )
