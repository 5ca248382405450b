"""The hardware and software that a run was made on."""

import os
import platform
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from bnb.resources import usable_cores, usable_memory

_CPU_INFO = Path("/proc/cpuinfo")
_PACKAGES = ("reactorbench", "numba", "numpy", "pulp", "highspy", "ortools")


@dataclass(frozen=True)
class Machine:
    """`versions` has Python, the packages, and a checksum of the code of a user's solver."""

    host: str
    cpu: str
    cores: int
    memory_gib: int
    system: str
    versions: dict[str, str] = field(hash=False)

    def differences(self, earlier: "Machine") -> Iterator[str]:
        """What could make this machine's results or timings differ from `earlier`'s."""
        before, now = (
            {"CPU": m.cpu, "cores": m.cores, "memory (GiB)": m.memory_gib, **m.versions}
            for m in (earlier, self)
        )
        for key, value in now.items():
            if before.get(key, value) != value:
                yield f"{key} was {before[key]} and is {value}"


@cache
def this_machine() -> Machine:
    return Machine(
        host=platform.node(),
        cpu=_cpu(),
        cores=usable_cores(),
        memory_gib=round(usable_memory() / 2**30),
        system=f"{platform.system()} {platform.release()} {platform.machine()}",
        versions=versions(),
    )


def versions() -> dict[str, str]:
    """The versions of everything that solves, read without importing any of it."""
    from importlib import metadata

    found = dict.fromkeys(_PACKAGES, "not installed")
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found | {"python": platform.python_version()}


def _cpu() -> str:
    """The model's name. Outside Windows, `platform` knows only the architecture."""
    if platform.system() == "Darwin":
        name = _output("/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string").strip()
    else:
        # On ARM the kernel gives only the numbers of the maker and the part, which lscpu can name.
        info = _CPU_INFO.read_text(errors="replace") if os.access(_CPU_INFO, os.R_OK) else ""
        name = _field(info, "model name") or _field(_output("lscpu"), "Model name")
        if not name and (part := _field(info, "CPU part")):
            name = f"ARM implementer {_field(info, 'CPU implementer')}, part {part}"
    return name or platform.processor() or platform.machine()


def _field(text: str, key: str) -> str:
    """The values of the lines `key: value`. There are several where the cores are of two kinds."""
    lines = (line.partition(":") for line in text.splitlines())
    values = (value.strip() for name, _, value in lines if name.strip() == key)
    return " + ".join(dict.fromkeys(value for value in values if value not in ("", "-")))


def _output(*command: str) -> str:
    english = os.environ | {"LC_ALL": "C"}
    try:
        done = subprocess.run(command, capture_output=True, env=english, timeout=10)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return done.stdout.decode(errors="replace")
