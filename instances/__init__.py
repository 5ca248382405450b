"""The problem: instances, schedules, results, the checker, files and the generator."""

from instances.certificate import Certificate
from instances.checker import check
from instances.errors import InputError, InvalidSchedule
from instances.formats.files import (
    read,
    read_certificate,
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

__all__ = [
    "Batch",
    "Certificate",
    "Claim",
    "Control",
    "InputError",
    "Instance",
    "InvalidSchedule",
    "Job",
    "Portion",
    "Result",
    "Schedule",
    "Status",
    "Stop",
    "check",
    "generate",
    "read",
    "read_certificate",
    "read_schedule",
    "sample",
    "write",
    "write_certificate",
    "write_schedule",
]
