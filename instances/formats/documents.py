"""Instances, schedules, certificates and runs as JSON documents (plain dicts and lists)."""

import re
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from numbers import Integral
from typing import Any

from instances.certificate import Certificate
from instances.errors import InputError
from instances.fields import label
from instances.formats.json_objects import Members, array
from instances.formats.notices import Notify, ignore
from instances.formats.values.numbers import parse_whole
from instances.formats.values.reactor import SAME_UNIT, SETTINGS, Settings, in_unit, parse_setting
from instances.formats.values.stamps import stamp_in
from instances.formats.values.units import doubt_about_weights, require_one_unit
from instances.formats.values.whole_jobs import settle
from instances.problem import OPTIONAL_FIELDS, Instance, Job, check_job_count
from instances.result import Result
from instances.schedule import MAX_START, Batch, Portion, Schedule
from instances.text import brief
from instances.units import Scale, Units

FORMAT = 1
# Only what goes beyond the thesis's problem has format 2, so that a reader of format 1 refuses it.
GENERAL_FORMAT = 2
UNITS_FORMAT = 3  # likewise, of an instance with units

_SCALES = ("time", "volume", "weight")
_STEP = re.compile(r"\d{1,20}(\.\d{1,20}|/[1-9]\d{0,20})?")


def instance_to_document(instance: Instance) -> dict[str, Any]:
    fields = ("id", "release", "volume", "family", *OPTIONAL_FIELDS)
    document = {
        "format": FORMAT if instance.is_plain else GENERAL_FORMAT,
        "name": instance.name,
        "capacity": instance.capacity,
        "processing_time": instance.processing_time,
    }
    if not instance.is_plain:
        document |= {"reactors": instance.reactors, "splitting": instance.splitting}
        document["objective"] = str(instance.objective)
    if instance.units is not None:
        document |= {"format": UNITS_FORMAT, "units": units_to_document(instance.units)}
    document["jobs"] = [
        {field: value for field in fields if (value := getattr(job, field)) is not None}
        for job in instance.jobs
    ]
    return document


def units_to_document(units: Units) -> dict[str, Any]:
    document: dict[str, Any] = {
        name: {"step": str(getattr(units, name).step), "unit": getattr(units, name).unit}
        for name in _SCALES
    }
    return document | ({} if units.origin is None else {"origin": units.origin.isoformat()})


def instance_from_document(
    document: object, name: str = "instance", given: Settings | None = None, notify: Notify = ignore
) -> Instance:
    """`name` is for a document that has none. The `given` settings replace the document's."""
    _check_format(document)
    given = given or {}
    has_units = isinstance(document, dict) and document.get("format") == UNITS_FORMAT
    top = Members(["jobs", *["units"] * has_units], ["format", "name", *SETTINGS], guarded=True)
    fields = top.of(document, "the instance")
    _check_format(fields)  # again, as its key may be spelt another way
    if fields.get("format", FORMAT) == FORMAT and type(fields.get("objective")) in (int, Decimal):
        notify(f"ignored the objective's value, {fields.pop('objective')}")
    entries = array(fields["jobs"], "jobs")
    check_job_count(len(entries))
    members = Members(["release", "volume", "family"], ["id", *OPTIONAL_FIELDS], guarded=True)
    jobs = [_job(members, entry, place) for place, entry in enumerate(entries, start=1)]
    stated = {f: parse_setting(f, fields[f], f) for f in SETTINGS if f in fields}
    for setting, others in SAME_UNIT.items():
        lacking = next((job for job in jobs if getattr(job, setting, None) is None), None)
        if lacking and setting not in {*stated, *given}:
            own = f", nor has job {lacking.id!r}" if setting in OPTIONAL_FIELDS else ""
            flag = setting.replace("_", "-")
            raise InputError(f"the instance has no {setting!r}{own}; add it, or give --{flag}")
        units = [unit for field in (*others, setting) for unit in members.units(field)]
        require_one_unit([*units, *(() if setting in given else top.units(setting))])
        if units and setting in given:  # so that `12.5t` is converted to the keys' kilograms
            given = {**given, setting: in_unit(given[setting], units[0])}
    for doubt in filter(None, map(doubt_about_weights, members.units("weight"))):
        raise InputError(
            f"{doubt}; call it volume if it fills the reactor, drop the unit if it is that cost, "
            "or start its name with # to have it ignored"
        )
    top.report(notify)
    members.report(notify)
    if fields.get("name") not in (None, ""):
        name = fields["name"]
    scales = _units(fields["units"]) if has_units else None
    return settle(jobs, name, stated, given, notify, units=scales)


def format_of(schedule: Schedule | None) -> int:
    """That of any document which holds the schedule."""
    several = schedule is not None and any(batch.reactor != 1 for batch in schedule.batches)
    return GENERAL_FORMAT if several else FORMAT


def schedule_to_document(schedule: Schedule) -> dict[str, Any]:
    several = format_of(schedule) == GENERAL_FORMAT
    return {
        **({"format": GENERAL_FORMAT} if several else {}),
        "batches": [
            {
                "start": batch.start,
                **({"reactor": batch.reactor} if several else {}),
                "family": batch.family,
                "portions": [{"job": part.job, "volume": part.volume} for part in batch.portions],
            }
            for batch in schedule.batches
        ],
    }


def schedule_from_document(document: object, notify: Notify = ignore) -> Schedule:
    """The schedule in a run or in a bare schedule."""
    _check_format(document)
    if isinstance(document, dict) and "schedule" in document:
        if "batches" in document:
            raise InputError("there are two schedules, under 'schedule' and under 'batches'")
        document = document["schedule"]
        if document is None:
            raise InputError("the run has no schedule")
    top = Members(["batches"], ["format"])
    batch_members, part_members = (
        Members(["start", "family", "portions"], ["reactor"]),
        Members(["job", "volume"]),
    )
    batches = []
    for number, entry in enumerate(
        array(top.of(document, "the schedule")["batches"], "batches"), 1
    ):
        try:
            batch = batch_members.of(entry, "the entry")
            parts = (part_members.of(p, "a portion") for p in array(batch["portions"], "portions"))
            portions = [Portion(p["job"], parse_whole(p["volume"], "a volume")) for p in parts]
            start = parse_whole(batch["start"], "start", most=MAX_START)
            reactor = parse_whole(batch.get("reactor", 1), "reactor")
            batches.append(Batch(start, batch["family"], portions, reactor))
        except InputError as error:
            raise InputError(f"batch {number}: {error}") from None
    for members in (top, batch_members, part_members):
        members.report(notify)
    return Schedule(batches)


def certificate_to_document(certificate: Certificate) -> dict[str, Any]:
    return {
        "format": format_of(certificate.schedule),
        "bound": certificate.bound,
        "schedule": schedule_to_document(certificate.schedule),
        "hints": certificate.hints,
    }


def certificate_from_document(document: object) -> Certificate:
    fields = Members(["bound", "schedule"], ["format", "hints"]).of(document, "the certificate")
    _check_format(fields)
    schedule = schedule_from_document(fields["schedule"])
    return Certificate(fields["bound"], schedule, fields.get("hints"))


def result_to_document(result: Result) -> dict[str, Any]:
    return {
        "format": format_of(result.schedule),
        "instance": result.instance,
        "solver": result.solver,
        "status": result.status.value,
        "stop": result.stop.value,
        "objective": result.objective,
        "bound": result.bound,
        "seconds": result.seconds,
        "nodes": result.nodes,
        "schedule": None if result.schedule is None else schedule_to_document(result.schedule),
        "claimed": result.claimed,
        "violations": list(result.violations),
        "message": result.message,
        "measures": {name: _json_number(value) for name, value in result.measures.items()},
        "trace": [list(point) for point in result.trace],
    }


def _check_format(document: object) -> None:
    version = document.get("format") if isinstance(document, dict) else None
    if version is not None and parse_whole(version, "format") not in range(1, UNITS_FORMAT + 1):
        raise InputError(f"format {version} is unknown: this release reads formats 1 to 3")


def _units(document: object) -> Units:
    fields = Members(_SCALES, ["origin"], guarded=True).of(document, "units")
    scales = []
    for name in _SCALES:
        scale = Members(["step", "unit"]).of(fields[name], f"units: {name}")
        if not _STEP.fullmatch(step := str(scale["step"])):
            raise InputError(f"units: the step of {name} must be like 1/60, not {brief(step)}")
        scales.append(Scale(Fraction(step), scale["unit"]))
    try:
        origin = datetime.fromisoformat(fields["origin"]) if "origin" in fields else None
    except (TypeError, ValueError):
        raise InputError(
            f"units: the origin must be like 2027-03-01T00:00:00, not {brief(fields['origin'])}"
        ) from None
    time, volume, weight = scales
    return Units(time, volume, weight, origin)


def _job(members: Members, entry: object, place: int) -> Job:
    job = members.of(entry, f"entry {place} of jobs")
    id_ = str(place) if job.get("id") is None else label(job["id"], f"entry {place} of jobs: id")
    release, volume = job["release"], job["volume"]
    if type(release) is not int or type(volume) is not int:
        release = _whole(release, f"job {id_!r}: release")
        volume = _whole(volume, f"job {id_!r}: volume")
    own = {
        field: _whole(job[field], f"job {id_!r}: {field}")
        for field in OPTIONAL_FIELDS
        if field in job
    }
    return Job(id_, release, volume, job["family"], **own)


def _whole(value: object, what: str) -> int:
    try:
        return parse_whole(value, what)
    except InputError as error:
        if isinstance(value, Decimal) or (isinstance(value, str) and stamp_in(value)):
            cause = str(error).partition("; ")[0]
            raise InputError(f"{cause}; for dates and decimals, use CSV or xlsx") from None
        raise


def _json_number(value: float) -> int | float | str:
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isfinite(value) else str(float(value))  # JSON has no inf or nan
