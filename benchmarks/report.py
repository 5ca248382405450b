"""The time and memory of `reactorbench report` on 12,600 runs: python -m benchmarks.report

The runs are made up, ten to each of the thesis's 1,260 instances, with traces of up to 200 points.
Nothing is solved, so the report says nothing about any solver.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from compare.campaign.store.writer import open_store
from compare.runs.machine import this_machine
from compare.runs.optima import stored_optimum
from compare.runs.run import Run
from compare.solvers.entry import Entry, parse_entry
from instances import Batch, Instance, Portion, Schedule, Status, Stop, check, generate
from instances.generator import THESIS_SETS
from instances.result import TracePoint

SOLVERS, SEEDS = 5, 2
MOST_SECONDS, MOST_BYTES = 30, 10**9


def one_job_a_batch(instance: Instance) -> Schedule:
    """A valid schedule, for jobs that fit the reactor."""
    batches, free = [], 0
    for job in sorted(instance.jobs, key=lambda job: job.release):
        batches.append(Batch(max(free, job.release), job.family, [Portion(job.id, job.volume)]))
        free = batches[-1].start + instance.processing_time
    return Schedule(batches)


def fill_store(folder: Path, instances: list[Instance]) -> None:
    rng = random.Random(0)
    entries = [parse_entry(f"made_up_{k}:solve") for k in range(SOLVERS)]
    with open_store(folder) as store:
        for instance in instances:
            schedule = one_job_a_batch(instance)
            optimum = stored_optimum(instance) or check(instance, schedule)
            for k, entry in enumerate(entries):
                typical = len(instance.jobs) ** 3 * 6**k * rng.lognormvariate(-13, 1.5)
                for seed in range(SEEDS):
                    needed = typical * rng.lognormvariate(0, 0.3)
                    store.save(instance, entry, _run(entry, seed, needed, optimum, schedule, rng))


def _run(
    entry: Entry, seed: int, needed: float, optimum: int, schedule: Schedule, rng: random.Random
) -> Run:
    """A run whose incumbent and bound would meet after `needed` seconds."""
    seconds = min(needed, entry.limits.time_limit)
    trace = []
    for moment in [*sorted(seconds * rng.random() for _ in range(rng.randrange(200))), seconds]:
        left = optimum * (1 - (moment / needed) ** 0.1)
        trace.append(TracePoint(moment, optimum + int(left / 4), optimum - int(left / 2)))
    return Run(
        instance="",
        solver=entry.label,
        engine=entry.engine,
        seed=seed,
        machine=this_machine(),
        status=Status.OPTIMAL if seconds == needed else Status.FEASIBLE,
        stop=Stop.DONE if seconds == needed else Stop.TIME_LIMIT,
        objective=trace[-1].objective,
        bound=trace[-1].bound,
        seconds=seconds,
        nodes=int(1000 * seconds),
        schedule=schedule,
        trace=tuple(trace),
    )


def measure(folder: Path) -> tuple[float, float, int]:
    """Wall seconds, CPU seconds and peak resident bytes of the whole command."""
    command = [sys.executable, "-m", "compare.cli", "report", str(folder)]
    started, cpu, peak = time.perf_counter(), 0.0, 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                cpu, peak = sum(process.cpu_times()[:2]), max(peak, process.memory_info().rss)
            time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"the report failed with exit code {process.returncode}")
    return time.perf_counter() - started, cpu, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder to leave it all in")
    keep = parser.parse_args().keep
    instances = [instance for name in THESIS_SETS for instance in generate(name)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        print("Filling the store...", file=sys.stderr)
        fill_store(folder, instances)
        wall, cpu, peak = measure(folder)
    print(
        f"{len(instances) * SOLVERS * SEEDS:,} runs: {wall:.1f} s ({cpu:.1f} s of CPU), "
        f"{peak / 1e6:.0f} MB. The target is {MOST_SECONDS} s and {MOST_BYTES / 1e6:.0f} MB."
    )
    sys.exit(wall > MOST_SECONDS or peak > MOST_BYTES)


if __name__ == "__main__":
    main()
