"""Numbers with no unit: when they take their neighbours', and when that must be asked."""

from collections.abc import Callable, Iterable, Mapping
from statistics import median_low

from instances.formats.notices import Notify
from instances.formats.questions import Question
from instances.formats.values.amounts import Amount
from instances.formats.values.quantities import Quantity
from instances.formats.values.units import TIME, Unit, is_unit

_MOST_BATCHES = 20  # for the median order, and
_MOST_ORDERS = 100  # of the largest in one batch, before a unit seems to be mistaken
_LONGEST_IN_HOURS = 24  # a longer batch is likelier to be given in minutes
_SAMPLE = 1000  # orders, for their median
_THOUSANDS = {"g": "kg", "kg": "t", "ml": "l", "l": "m3"}
_THOUSANDTHS = {large: small for small, large in _THOUSANDS.items()}


def with_units(
    kind: Mapping[str, Quantity],
    measure: str,
    remarks: Callable[[str], Iterable[Unit]],
    is_strict: bool,
    notify: Notify,
) -> dict[str, Quantity]:
    """Those of one measure that lack a unit, each with the one unit that the others have.

    Beside dates, which is when it `is_strict`, a duration takes a unit only from a remark.
    """
    bare = {name: each for name, each in kind.items() if each.unit is None}
    in_file = [each for each in kind.values() if not each.is_given]
    stated = [] if is_strict else [each.unit for each in in_file if each.unit]
    given = [] if is_strict else [q.unit for q in kind.values() if q.unit and q.is_given]
    noted = list(remarks(measure)) if any(each.unit is None for each in in_file) else []
    units = list({unit.name: unit for unit in [*stated, *noted] or given}.values())
    if not bare or not (is_strict or stated or given or len(in_file) > 1):
        return {
            name: each._replace(unit=units[0]) for name, each in bare.items() if len(units) == 1
        }
    for each in bare.values():
        if len(units) > 1 or (is_strict and (each.is_given or not units)):
            raise _which_unit(each, units, measure)
    if units and (is_strict or not (stated or noted)):
        fields = " and the ".join(dict.fromkeys(q.field.replace("_", " ") for q in bare.values()))
        notify(f"took the {fields} to be in {units[0].written}, as {units[0].where} is")
    return {name: each._replace(unit=units[0]) for name, each in bare.items() if units}


def _which_unit(bare: Quantity, units: list[Unit], measure: str) -> Question:
    index, value = next((i, value) for i, value in enumerate(bare.values) if value is not None)
    if len(units) > 1:
        beside = " and ".join(f"{unit.where} is in {unit.written!r}" for unit in units[:2])
    else:
        beside = "the releases are dates or times of day"
    guess = units[-1].name if len(units) > 1 else "h"
    if (
        measure == TIME
        and len(units) < 2
        and max(filter(None, bare.values), default=0) > _LONGEST_IN_HOURS
    ):
        guess = "min"
    text = f"{bare.where(index)} has no unit, while {beside}; "
    if bare.is_given:
        option = f"{Amount(value)}{guess}"
        return Question(f"{text}add one, as in {option}", **{bare.field: option})
    text += f"say which with --unit {bare.field}=UNIT"
    return Question(text, units={bare.field: guess})


def question_capacity(volumes: Quantity, capacity: Quantity, is_dated: bool) -> None:
    """Refuse what looks like 12.5 tonnes against kilograms, or the reverse, if a unit is unsaid."""
    values, size = list(filter(None, volumes.values)), capacity.values[0] or 1
    unit = volumes.unit or capacity.unit
    usual = Amount(median_low(values[:: len(values) // _SAMPLE + 1]), volumes.unit)
    is_small = usual.value > _MOST_BATCHES * size
    is_large = (unit or is_dated) and size > _MOST_ORDERS * max(values)
    if (volumes.unit and capacity.unit) or not (is_small or is_large):
        return
    text = f"{capacity.where(0)} is far {'below' if is_small else 'above'} a usual order of {usual}"
    lower, higher = (_THOUSANDTHS, _THOUSANDS) if is_small else (_THOUSANDS, _THOUSANDTHS)
    if unit is None:
        of_volumes, of_capacity = ("kg", "t") if is_small else ("t", "kg")
    elif volumes.unit:
        of_volumes, of_capacity = unit.name, higher.get(unit.name, unit.name)
    else:
        of_volumes, of_capacity = lower.get(unit.name, unit.name), unit.name
    units = {} if volumes.unit else {"volume": of_volumes}
    answer: dict[str, object] = {}
    if capacity.unit is None and capacity.is_given and is_unit(of_capacity):
        answer["capacity"] = f"{Amount(size)}{of_capacity}"
    elif capacity.unit is None:
        units["capacity"] = of_capacity
    raise Question(
        f"{text}, so the two may be in different units; give each its unit, even if it is the same",
        **answer,
        **({"units": units} if units else {}),
    )
