"""The problem: instances, schedules, results, the checker, files and the generator."""

from instances.certificate import Certificate
from instances.checker import check
from instances.errors import InputError, InvalidSchedule
from instances.features import Feature
from instances.formats.files import (
    read,
    read_all,
    read_certificate,
    read_plan,
    read_schedule,
    write,
    write_certificate,
    write_schedule,
)
from instances.generator import generate
from instances.problem import Instance, Job
from instances.result import Result, Status, Stop
from instances.schedule import Batch, Portion, Schedule
from instances.solving import Claim, Control
from instances.thesis_sample import sample
from instances.units import Scale, Units
from instances.verifier.verdict import Verification, verify

__all__ = [
    "Batch",
    "Certificate",
    "Claim",
    "Control",
    "Feature",
    "InputError",
    "Instance",
    "InvalidSchedule",
    "Job",
    "Portion",
    "Result",
    "Scale",
    "Schedule",
    "Status",
    "Stop",
    "Units",
    "Verification",
    "check",
    "generate",
    "read",
    "read_all",
    "read_certificate",
    "read_plan",
    "read_schedule",
    "sample",
    "verify",
    "write",
    "write_certificate",
    "write_schedule",
]
