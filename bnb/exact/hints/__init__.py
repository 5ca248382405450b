"""The hints of a certificate: multipliers with which a verifier can prove a bound again.

They come from a second search, so a solve that needs none pays nothing. That search knows the
bound from the start, obeys only the verifier's rules, and keeps a script. Nothing here is trusted.
"""

from collections.abc import Sequence

from bnb.exact.hints import general, thesis
from bnb.exact.hints.attempts import Group, Kind
from bnb.exact.large_instances.strategy import DIRECT_JOBS
from bnb.jit.signals import holding_signals
from instances import Control, Instance, Schedule


def hints(
    instance: Instance, schedule: Schedule, bound: int, control: Control
) -> tuple[int, list[Group]]:
    """`bound`, or a lower one if time or memory runs out, and the hints that prove it."""
    kind: Kind = general if instance.features else thesis
    reached, alone = kind.simple_bounds(instance)
    best: list[Group] = []
    with holding_signals(control):
        for as_a_whole in (True, False) if len(instance.jobs) <= DIRECT_JOBS else (False, True):
            if reached >= bound:
                break
            claims = [(list(alone), bound)]
            if not as_a_whole:
                claims = kind.groups(instance, schedule, bound, control)
            groups = [
                group for claim in claims for group in _prove(kind, instance, *claim, control)
            ]
            grouped = {job for group in groups for job in group["jobs"]}
            total = sum(group["bound"] for group in groups)
            total += sum(cost for job, cost in alone.items() if job not in grouped)
            if total > reached:
                reached, best = total, groups
    return min(reached, bound), best


def _prove(
    kind: Kind, instance: Instance, jobs: Sequence[int], bound: int, control: Control
) -> list[Group]:
    """One group for `jobs`, or none. A search that falls short is repeated for what it reached."""
    while bound > 0 and not control.due():
        bound, group = kind.attempt(instance, jobs, bound, control)
        if group:
            return [group]
    return []
