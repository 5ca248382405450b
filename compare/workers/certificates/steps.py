"""From a claim to its certificate, and to the verifier's answer.

Each step poses as a solver, and so has a run's supervision: limits, Ctrl-C, and a record of any
crash. The certificate passes between them as the file that a referee would get.
"""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import NamedTuple

from compare.runs.progress import Progress
from compare.runs.run import Limits, Run
from compare.runs.verdicts import Answer
from compare.solvers.entry import parse_entry
from compare.workers.supervisor import Task, execute
from instances import Certificate, InputError, Instance, read_certificate, write_certificate


class Case(NamedTuple):
    """A claim to certify, and what each step may use."""

    instance: Instance
    claim: Certificate  # without hints
    for_hints: Limits
    for_verifier: Limits


class Certified(NamedTuple):
    certificate: Certificate
    answer: Answer
    hints_seconds: float = 0.0
    verifier_seconds: float = 0.0


def case_of(instance: Instance, claim: Certificate, limits: Limits) -> Case:
    """The allowances follow the `limits` of the run that gave the bound, but on one thread."""
    seconds, memory = limits.time_limit * limits.threads, limits.memory_limit
    for_hints = Limits(time_limit=max(20, 4 * seconds), memory_limit=memory)
    return Case(instance, claim, for_hints, replace(for_hints, time_limit=max(60, 10 * seconds)))


def add_hints(case: Case, progress: Progress, stop: Event) -> tuple[Certificate, float]:
    """The certificate, whose bound may fall short of the claim's, and the seconds that it took."""
    run, certificate = _step("hints", case.instance, case.claim, case.for_hints, progress, stop)
    if run.bound is None and not stop.is_set():
        progress.notice(f"Warning: {case.instance.name} gets no hints. {run.message}")
    return certificate, run.seconds


def certify_case(case: Case, progress: Progress, stop: Event) -> Certified:
    """Whatever befalls the steps, this returns an answer."""
    try:
        certificate, seconds = add_hints(case, progress, stop)
        # Hints fall short of a false bound too, so the verifier always gets the claim itself.
        whole = _verify(case, replace(certificate, bound=case.claim.bound), progress, stop)
        if not whole.answer.is_final and certificate.bound < case.claim.bound:
            less = _verify(case, certificate, progress, stop)
            if less.answer.bound is not None or less.answer.better is not None:
                answer = replace(less.answer, reason=whole.answer.reason)
                spent = whole.verifier_seconds + less.verifier_seconds
                return Certified(certificate, answer, seconds, spent)
        return whole._replace(hints_seconds=seconds)
    except (InputError, OSError) as error:  # such as a full disk
        return undecided(case, str(error))


def undecided(case: Case, reason: str) -> Certified:
    return Certified(case.claim, Answer(case.claim.bound, reason))


def _verify(case: Case, certificate: Certificate, progress: Progress, stop: Event) -> Certified:
    if stop.is_set():
        return undecided(case, "it was interrupted")
    run, _ = _step("verifier", case.instance, certificate, case.for_verifier, progress, stop)
    reason = (run.message or "it was interrupted").removesuffix(".")
    answer = Answer(case.claim.bound, reason, run.bound, run.schedule, run.objective)
    return Certified(certificate, answer, verifier_seconds=run.seconds)


def _step(
    name: str,
    instance: Instance,
    certificate: Certificate,
    limits: Limits,
    progress: Progress,
    stop: Event,
) -> tuple[Run, Certificate]:
    """The step's run, and the certificate as it left it."""
    with TemporaryDirectory(prefix="reactorbench-") as folder:
        file = Path(folder, "certificate.json")
        write_certificate(certificate, file)
        entry = parse_entry(f"{__package__}.{name}_step:solve", limits, file=str(file))
        run = execute(Task(instance, replace(entry, label=name), 0), progress, stop)
        return run, read_certificate(file)
