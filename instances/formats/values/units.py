"""Units of time and of volume. Two are converted, or refused, but never taken for one."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from instances.errors import InputError
from instances.text import brief
from instances.units import SECONDS

TIME, VOLUME = "time", "volume"
MEASURES = {
    "release": TIME,
    "processing_time": TIME,
    "due": TIME,
    "start": TIME,
    "volume": VOLUME,
    "capacity": VOLUME,
    "weight": VOLUME,  # only so that one in kilograms is noticed, and refused
}

# Spellings of one unit. One that is not here is equal only to itself, so a gap is never unsafe.
_SPELLINGS = {
    TIME: (
        "ms millisecond milliseconds",
        "s sec secs second seconds sek sekunde sekunden seconde secondes segundos secondi сек 秒",
        "min m mn mins minute minutes minuten minuto minutos minuti minut minuty minuter dk dakika "
        "мин минут минуты минутах 分 分钟 分鐘 분",
        "h hh hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur uren godz "
        "godziny hod timmar saat ч час часы часов часах 时 小时 小時 時間 시간",
        "d day days tag tage tagen jour jours dia dias giorni dagen dni gun дн дни дней днях 天 日",
        "wk week weeks woche wochen semaine semaines semanas 周 週",
        "shift shifts schicht schichten",
    ),
    VOLUME: (
        "g gram grams gramm grammes gramos \u0433 克",
        "kg kgs kilo kilos kilogram kilograms kilogramm kilogrammes kilogramos кг 千克 公斤 キロ",
        "t mt ton tons tonne tonnes tonnen tonelada toneladas tonnellate т тонн тонны тоннах 吨 噸 "
        "トン 톤",
        "lb lbs pound pounds",
        "ml millilitre millilitres milliliter milliliters мл 毫升",
        "l lt ltr litre litres liter liters litern litro litros litri л литры литрах 升 リットル",
        "hl hectolitre hectolitres hektoliter",
        "m3 cbm kl м3 立方米",
        "gal gallon gallons",
        "pcs pc piece pieces stk stuck шт",
    ),
}
# Each kind in its least unit. A gallon has two sizes, and a shift or a piece has none.
_SIZES: tuple[dict[str, Fraction], ...] = (
    SECONDS,
    {"g": Fraction(1), "kg": Fraction(1000), "t": Fraction(10**6), "lb": Fraction("453.59237")},
    {"ml": Fraction(1), "l": Fraction(1000), "hl": Fraction(10**5), "m3": Fraction(10**6)},
)
# The words that may stand around a unit that is converted. `working days` and `kg/h` have others.
_HARMLESS = re.compile(
    r"\b(in|en|net|gross|metric|decimal|each|mm|ss|per (batch|job|order)|(from|since|after) .*)\b"
)
# What else headings have in brackets: the symbols of the literature, and remarks.
_NO_UNIT = re.compile(
    r"[a-z] ?[ij]?|int|integer|number|optional|required|planned|earliest|max|maximum|total|net"
    r"|gross|fixed|constant|each|batch|reactor|per (batch|job|order)|(time |volume )?units?|"
)
_LONGEST = 500  # characters that are looked at
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_WORD = re.compile(r"[^\W\d_]+3?|\d+")
_IN_A_NOTE = re.compile(r"(?:[:=(\[]|\b(?:in|en|em|i|w|\u0432)\s)\s*([^\W\d_]+3?)\.?(?!\s*\w)")


class Unit(NamedTuple):
    name: str  # the same for all its spellings
    written: str
    where: str = ""


@lru_cache(maxsize=1024)
def is_unit(text: str, measure: str | None = None) -> bool:
    """Whether `text` is a known unit and no more."""
    word = fold(text[:_LONGEST]).strip("()[]. ")
    return any(word in _names(kind) for kind in ([measure] if measure else _SPELLINGS))


@lru_cache(maxsize=1024)
def parse_unit(text: str, measure: str) -> Unit | None:
    """The unit in `h`, `in hours` or `1000 kg`. An unknown word or two may be one as well."""
    words = _WORD.findall(fold(text[:_LONGEST]))
    for place, word in enumerate(words):
        if word in _names(measure):
            factor = "".join(w for w in words[:place] if w.isdecimal() or w.startswith("thousand"))
            if words[place + 1 :] in (["1000"], ["x", "1000"]):  # as in `kg x 1000`
                factor += "1000"
            return Unit(factor + _names(measure)[word], text)
    if len(words) > 2 or _NO_UNIT.fullmatch(" ".join(words)):
        return None
    return Unit(" ".join(words).removesuffix("s"), text)


def unit_in_name(name: str, measure: str) -> Unit | None:
    """The unit that a heading, a key or a label gives in brackets, or as its last word."""
    name = unicodedata.normalize("NFKC", name[:_LONGEST])
    texts = ["".join(groups) for groups in _BRACKETS.findall(name)]
    words = re.split(r"[\s_/,]+", _BRACKETS.sub("", name).strip())
    texts += [word for word in words[1:][-1:] if is_unit(word, measure)]
    texts.sort(key=lambda text: not is_unit(text, measure))
    return next(filter(None, (parse_unit(text, measure) for text in texts)), None)


def units_in_note(note: str, measure: str) -> Iterator[Unit]:
    """The known units in a remark such as `Volumes in t; times in hours`."""
    note = re.sub(r"\s(and|und|et|y|e)\s", ";", unicodedata.normalize("NFKC", note[:_LONGEST]))
    for word in _IN_A_NOTE.findall(note):
        if is_unit(word, measure) and (unit := parse_unit(word, measure)):
            yield unit


@lru_cache(maxsize=1024)
def ratio(unit: Unit, other: Unit) -> Fraction | None:
    """How many of the `other` make one `unit`, or None if that is not known for sure."""
    if unit.name == other.name:
        return Fraction(1)
    words = {fold(each.written).strip(". ") for each in (unit, other)}
    if "lb" in (unit.name, other.name) and words & {"ton", "tons"}:  # short, long or metric
        return None
    for sizes in _SIZES:
        if (size := _size(unit, sizes)) and (other_size := _size(other, sizes)):
            return size / other_size
    return None


def _size(unit: Unit, sizes: dict[str, Fraction]) -> Fraction | None:
    words = _HARMLESS.sub("", " ".join(_WORD.findall(fold(unit.written[:_LONGEST])))).split()
    name, letters = unit.name, [word for word in words if word != "x" and not word.isdecimal()]
    if sizes is not SECONDS and name[:4] == "1000" and name[4:] in sizes and len(letters) == 1:
        return 1000 * sizes[name[4:]]
    return sizes.get(name) if len(words) == 1 else None


def require_one_unit(units: Iterable[Unit]) -> None:
    first = None
    for unit in units:
        first = first or unit
        if unit.name != first.name:
            raise InputError(
                f"{first.where} is in {brief(first.written)} but {unit.where} is in "
                f"{brief(unit.written)}; give both in one unit"
            )


def doubt_about_weights(unit: Unit | None) -> str | None:
    if unit is None or not is_unit(unit.name.lstrip("0123456789"), VOLUME):
        return None
    return (
        f"{unit.where} is in {brief(unit.written)}, so it may be the job's size and not its cost "
        "for each unit of time"
    )


@lru_cache
def _names(measure: str) -> dict[str, str]:
    units = [fold(spellings).split() for spellings in _SPELLINGS[measure]]
    return {word: words[0] for words in units for word in words}


def fold(text: str) -> str:
    """Without capitals, accents or full-width forms."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return unicodedata.normalize("NFC", bare)  # which puts Korean syllables together again
