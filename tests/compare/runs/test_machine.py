"""Cores, memory and the CPU's name, from the files and programs that other systems have."""

import os
from types import SimpleNamespace

import psutil
import pytest

from bnb import resources
from compare.runs import machine

GIB = 2**30


@pytest.fixture
def host(tmp_path, monkeypatch):
    """Put this process in control groups on a host with 64 cores, and 200 of 256 GiB free."""
    memory = SimpleNamespace(total=256 * GIB, available=200 * GIB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(psutil.Process, "cpu_affinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(resources, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(resources, "_GROUPS", tmp_path)

    def write(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    return write


CONTAINER = {
    "membership": "0::/",
    "cpu.max": "250000 100000",
    "memory.max": 8 * GIB,
    "memory.high": "max",
    "memory.current": 5 * GIB,
    "memory.stat": f"anon {2 * GIB}\nactive_file {GIB}\ninactive_file {2 * GIB}",
}
OLD_CONTAINER = {  # its own group is mounted as the top
    "membership": "4:memory:/docker/a1\n3:cpuset:/docker/a1\n2:cpu,cpuacct:/docker/a1\n0::/",
    "cpu/cpu.cfs_quota_us": 50000,
    "cpu/cpu.cfs_period_us": 100000,
    "memory/memory.limit_in_bytes": 4 * GIB,
    "memory/memory.usage_in_bytes": 3 * GIB,
    "memory/memory.stat": f"inactive_file 0\ntotal_inactive_file {2 * GIB}",
}
STEP_OF_A_JOB = {  # the limits are the job's, and its other steps have taken most of the memory
    "membership": "0::/job:7/step",
    "job:7/cpu.max": "400000 100000",
    "job:7/memory.high": 16 * GIB,
    "job:7/memory.current": 15 * GIB,
    "job:7/step/cpu.max": "max 100000",
    "job:7/step/memory.max": 32 * GIB,
    "job:7/step/memory.current": GIB,
}
UNLIMITED = {
    "membership": "4:memory:/\n2:cpu,cpuacct:/",
    "cpu/cpu.cfs_quota_us": -1,
    "cpu/cpu.cfs_period_us": 100000,
    "memory/memory.limit_in_bytes": 2**63 - 4096,
}
GENEROUS = {"membership": "0::/", "cpu.max": "9900000 100000", "memory.max": 999 * GIB}


@pytest.mark.parametrize(
    ("files", "cores", "memory", "free"),
    [
        (CONTAINER, 2, 8, 6),
        (OLD_CONTAINER, 1, 4, 3),
        (STEP_OF_A_JOB, 4, 16, 1),
        (UNLIMITED, 64, 256, 200),
        (GENEROUS, 64, 256, 200),
        ({}, 64, 256, 200),
    ],
)
def test_the_tightest_limit_counts(host, files, cores, memory, free):
    host(files)
    found = machine.this_machine.__wrapped__()
    assert (found.cores, found.memory_gib, resources.free_memory()) == (cores, memory, free * GIB)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_a_process_pinned_to_one_core_has_one():
    usual = os.sched_getaffinity(os.getpid())
    os.sched_setaffinity(os.getpid(), {min(usual)})
    try:
        assert resources.usable_cores() == 1
    finally:
        os.sched_setaffinity(os.getpid(), usual)


ARM = "processor\t: 0\nCPU implementer\t: 0x41\nCPU part\t: 0xd0c\n\n" * 2
TWO_KINDS = "  Model name:  Cortex-A55\n  BIOS Model name: Board\n  Model name:  Cortex-A76\n"


@pytest.mark.parametrize(
    ("system", "info", "output", "name"),
    [
        ("Linux", "model\t: 1\nmodel name\t: AMD EPYC 7763\n" * 2, "", "AMD EPYC 7763"),
        ("Linux", ARM, "Vendor ID:  ARM\nModel name:  Neoverse-N1\n", "Neoverse-N1"),
        ("Linux", ARM, TWO_KINDS, "Cortex-A55 + Cortex-A76"),
        ("Linux", ARM, "Model name:  -\n", "ARM implementer 0x41, part 0xd0c"),
        ("Darwin", None, "Apple M2 Pro\n", "Apple M2 Pro"),
        ("Windows", None, "", "what platform says"),
    ],
)
def test_the_cpu_is_named(tmp_path, monkeypatch, system, info, output, name):
    if info is not None:
        (tmp_path / "cpuinfo").write_text(info)
    monkeypatch.setattr(machine, "_CPU_INFO", tmp_path / "cpuinfo")
    monkeypatch.setattr(machine, "_output", lambda *command: output)
    monkeypatch.setattr("platform.system", lambda: system)
    monkeypatch.setattr("platform.processor", lambda: "what platform says")
    assert machine._cpu() == name


def test_a_missing_program_says_nothing(tmp_path):
    assert machine._output(str(tmp_path / "lscpu")) == ""
