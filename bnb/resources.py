"""The cores and memory that this process may use.

A container or a cluster's job sees all of its host's, but Linux holds it to the limits of its
control group (cgroup) and of every group above that. Versions 1 and 2 name the files differently.
"""

import os
from collections.abc import Iterator
from pathlib import Path

_MEMBERSHIP = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """How many threads can run at full speed, so a quota of 2.5 cores counts as 2."""
    import psutil

    if hasattr(psutil.Process, "cpu_affinity"):  # macOS has none
        cores = len(psutil.Process().cpu_affinity())
    else:
        cores = os.cpu_count() or 1
    for group in _groups("cpu"):
        match _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:
                cores = min(cores, quota // period)
    return max(cores, 1)


def usable_memory() -> int:
    """In bytes, whether taken or not."""
    import psutil

    return min([psutil.virtual_memory().total, *(limit for _, limit in _memory_limits())])


def free_memory() -> int:
    """The bytes that can still be taken. Cached files count as free, since they give way."""
    import psutil

    free = psutil.virtual_memory().available
    for group, limit in _memory_limits():
        used = sum(_numbers(group, "memory.current", "memory.usage_in_bytes"))
        words = _read(group / "memory.stat").split()
        counts = dict(zip(words[::2], words[1::2], strict=False))
        for kind in ("active_file", "inactive_file"):  # version 1 adds subgroups only in `total_`
            used -= int(counts.get(f"total_{kind}", counts.get(kind, 0)))
        free = min(free, limit - max(used, 0))
    return max(free, 0)


def _memory_limits() -> Iterator[tuple[Path, int]]:
    for group in _groups("memory"):
        for limit in _numbers(group, "memory.max", "memory.high", "memory.limit_in_bytes"):
            if limit < 2**62:  # version 1 writes "no limit" as nearly 2**63
                yield group, limit


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it.

    A container may be told its group's full path, yet have that group mounted as the top. The
    deeper folders are then missing, and the top has the limits.
    """
    for line in _read(_MEMBERSHIP).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):  # version 2 names none
            group = Path(path.lstrip("/"))
            top = _GROUPS / controller if controllers else _GROUPS
            yield from (top / each for each in (group, *group.parents))


def _numbers(group: Path, *files: str) -> list[int]:
    """Without `max` and -1, which mean that there is no limit."""
    return [int(word) for file in files for word in _read(group / file).split() if word.isdigit()]


def _read(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""
