"""Schedules, runs and campaigns as pandas DataFrames. pandas is imported only when one is made."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, NamedTuple

from compare.campaign.exports import run_record, run_records
from compare.campaign.results import Campaign
from compare.runs.run import Run
from compare.runs.verdicts import Comparison
from instances import InputError, Instance, Schedule
from instances.fields import require, tuple_of
from instances.plan import KINDS, plan_tables

if TYPE_CHECKING:
    from pandas import DataFrame

# A column's type must not depend on which values happen to be missing or whole.
_PLAN_TYPES = dict.fromkeys(("job", "family", "batches"), "string")
_RUN_TYPES = {
    **dict.fromkeys(("gap", "excess", "seconds", "cost", "cost_bound"), "Float64"),
    **dict.fromkeys(("message", "minimises"), "string"),
}


class PlanFrames(NamedTuple):
    batches: "DataFrame"  # a row for each portion
    orders: "DataFrame"  # a row for each job


def plan_frames(instance: Instance, schedule: Schedule) -> PlanFrames:
    """The two tables of a saved workbook, in the instance's dates and units."""
    require(Instance, instance, "the instance")
    require(Schedule, schedule, "the schedule")
    tables, units, types = plan_tables(instance, schedule), instance.units, dict(_PLAN_TYPES)
    if units is not None:
        types |= dict.fromkeys(KINDS, "Float64")
    if origin := instance.terms.origin:
        dates = _pandas().Series([origin]).dt.as_unit("us").dtype  # with its offset, if any
        types |= {name: dates for name, kind in KINDS.items() if kind == "time"}
    frames = PlanFrames(**{name: _frame(columns, types) for name, columns in tables.items()})
    if origin:
        late_by = frames.orders["completion"] - frames.orders["due"]
        frames.orders["late_by"] = late_by.clip(lower=timedelta(0))
    for frame in frames if units else ():
        amounts = frame.select_dtypes("Float64")
        frame.attrs["units"] = {name: instance.terms.unit(KINDS[name]) for name in amounts}
    return frames


def runs_frame(runs: Campaign | Comparison | Run | Iterable[Run]) -> "DataFrame":
    """A row for each run, with the columns of `compare --csv`.

    Runs alone lack those that need the instance or the other runs, such as the verdict.
    """
    if isinstance(runs, Campaign | Comparison):
        rows = run_records(runs.comparisons if isinstance(runs, Campaign) else [runs])
    else:
        listed = tuple_of(Run, [runs] if isinstance(runs, Run) else runs, "runs")
        rows = [{"instance": run.instance} | run_record(run, None) for run in listed]
    names = dict.fromkeys(name for row in rows for name in row)
    return _frame({name: [row.get(name) for row in rows] for name in names}, _RUN_TYPES)


def _frame(columns: dict[str, list[Any]], types: dict[str, Any]) -> "DataFrame":
    pandas = _pandas()

    def typed(name: str, values: Sequence[Any]) -> Any:
        kind = types.get(name) or _type_of([value for value in values if value is not None])
        if plain := {"Float64": float, "string": str}.get(str(kind)):  # from a Decimal or an enum
            values = [None if value is None else plain(value) for value in values]
        return pandas.Series(values, dtype=kind)

    frame: DataFrame = pandas.DataFrame({name: typed(name, v) for name, v in columns.items()})
    return frame


def _type_of(values: Sequence[Any]) -> str:
    """A whole number beyond 64 bits stays a Python int, since a float would round it."""
    kinds = set(map(type, values))
    if kinds <= {int}:
        return "Int64" if all(-(2**63) <= n < 2**63 for n in values) else "object"
    return "boolean" if kinds == {bool} else "Float64" if kinds <= {int, float} else "string"


def _pandas() -> Any:
    try:
        import pandas
    except ModuleNotFoundError:
        raise InputError("a DataFrame needs pandas: pip install pandas") from None
    return pandas
