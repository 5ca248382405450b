"""Whether a certificate's claim is true."""

from collections.abc import Callable
from dataclasses import dataclass

from instances.certificate import Certificate
from instances.checker import check
from instances.errors import InvalidSchedule
from instances.fields import require
from instances.problem import Instance
from instances.schedule import Schedule
from instances.verifier.hints import Hint, read_hints
from instances.verifier.limits import DEFAULT_TIME_LIMIT, Limits, Undecided, not_collecting


@dataclass(frozen=True)
class Verification:
    """What `verify` made of a certificate."""

    verified: bool  # the schedule is valid, and no schedule costs less than the bound
    bound: int  # as the certificate claims it
    objective: int | None  # of the certificate's schedule, if that is valid
    reason: str
    better: Schedule | None = None  # valid and cheaper than the bound, which it refutes

    @property
    def optimal(self) -> bool:
        return self.verified and self.bound == self.objective

    @property
    def answer(self) -> str:
        return "verified" if self.verified else "undecided" if self.better is None else "refuted"


def verify(
    instance: Instance,
    certificate: Certificate,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Callable[[str], None] | None = None,
) -> Verification:
    """Check that the schedule is valid, and that no schedule costs less than the bound.

    `progress` is called many times a second, with a few words on what is being done.
    """
    require(Certificate, certificate, "the certificate")
    limits, bound, objective = Limits(time_limit, progress), certificate.bound, None
    try:
        objective = check(instance, certificate.schedule)
        better: Schedule | None = certificate.schedule
        if objective >= bound:
            hints = read_hints(certificate.hints, len(instance.jobs), limits)
            better = _schedule_below(instance, bound, hints, limits)
        if better is None:
            return Verification(True, bound, objective, f"no schedule costs less than {bound}")
        if (cost := check(instance, better)) >= bound:
            raise Undecided(f"the verifier is at fault: its better schedule costs {cost}")
        reason = f"a schedule costs {cost}, which is less than the bound of {bound}"
        return Verification(False, bound, objective, reason, better)
    except InvalidSchedule as error:
        whose = "certificate's" if objective is None else "verifier's own"
        reason = f"the {whose} schedule is not valid for this instance: {error.violations[0]}"
    except Undecided as error:
        reason = str(error)
    except MemoryError:
        reason = "the machine's memory ran out"
    return Verification(False, bound, objective, reason)


@not_collecting()
def _schedule_below(
    instance: Instance, bound: int, hints: list[Hint], limits: Limits
) -> Schedule | None:
    from instances.verifier.search import rules_for, search  # NumPy is slow to import

    if bound == 0:  # no cost is negative, and perhaps no job counts
        return None
    rules = rules_for(instance)
    everything = set(rules.positions)
    listed = [position for hint in hints for position in hint.jobs]
    if len(everything.intersection(listed)) < len(listed):  # the groups must be disjoint (7)
        hints, listed = [], []
    whole = next((h for h in hints if len(h.jobs) == len(everything)), Hint([*everything], bound))
    group = rules.group(instance, whole.jobs)
    if whole not in hints and group.simple_bound() * group.cost_unit < bound:
        proved = 0
        if others := [*everything.difference(listed)]:
            rest = rules.group(instance, others)
            proved = rest.simple_bound() * rest.cost_unit
        if proved + sum(hint.bound for hint in hints) >= bound:
            for jobs, claimed, steps in limits.each(hints):
                part = min(claimed, bound)
                if search(rules, rules.group(instance, jobs), part, steps, limits) is None:
                    proved += part
        if proved >= bound:
            return None
    found = search(rules, group, bound, whole.steps, limits)
    return None if found is None else rules.schedule_of(instance, group, found)
