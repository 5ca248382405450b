"""Telling things apart: an instance by its content, and namesakes by a number."""

import json
from collections.abc import Iterable
from dataclasses import replace
from hashlib import sha256

from instances import Instance
from instances.fields import MAX_LABEL
from instances.formats.documents import units_to_document


def distinct(names: Iterable[str]) -> list[str]:
    """`a`, `a`, `b` become `a`, `a (2)`, `b`."""
    given = list(names)
    taken, copies = set(given), dict.fromkeys(given, 0)
    result = []
    for name in given:
        copies[name] += 1
        if copies[name] == 1:
            result.append(name)
            continue
        while (numbered := f"{name[: MAX_LABEL - 10]} ({copies[name]})") in taken:
            copies[name] += 1
        result.append(numbered)
        taken.add(numbered)
    return result


def named_apart(instances: list[Instance]) -> list[Instance]:
    names = distinct(instance.name for instance in instances)
    return [
        instance if instance.name == name else replace(instance, name=name)
        for instance, name in zip(instances, names, strict=True)
    ]


def fingerprint(instance: Instance) -> str:
    """A hash of the content: neither the name nor the order of the jobs changes it.

    Stores and the shipped optima are keyed by it, so it must never change.
    """
    jobs = sorted((job.id, job.release, job.volume, job.family) for job in instance.jobs)
    content: list[object] = [instance.capacity, instance.processing_time, jobs]
    if not instance.is_plain:
        more = sorted(
            (j.id, instance.time_of(j), instance.weight_of(j), j.due) for j in instance.jobs
        )
        content = [
            instance.capacity,
            jobs,
            more,
            instance.reactors,
            instance.splitting,
            instance.objective,
        ]
    if instance.units is not None:  # or a store would give next week's orders this week's dates
        content.append(units_to_document(instance.units))
    return sha256(json.dumps(content).encode()).hexdigest()[:32]
