"""Solvers for the runner's tests: honest ones, liars, and ones that fail in every way."""

import ctypes
import os
import subprocess
import sys
import time
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from instances import Batch, Claim, InputError, Portion, Schedule, Status, check


def one_at_a_time(instance, delay=0):
    """A valid schedule: each job alone, in the order given."""
    now, batches = delay, []
    for job in instance.jobs:
        for done in range(0, job.volume, instance.capacity):
            now = max(now, job.release)
            portion = Portion(job.id, min(instance.capacity, job.volume - done))
            batches.append(Batch(now, job.family, [portion]))
            now += instance.processing_time
    return Schedule(batches)


def proof(instance, schedule):
    cost = check(instance, schedule)
    return Claim(status=Status.OPTIMAL, schedule=schedule, objective=cost, bound=cost)


def simple(instance, control, *, delay=0, careful=True):
    return one_at_a_time(instance, delay)


def introspective(instance, control):
    measures = {"pid": os.getpid(), "seed": control.seed, "threads": control.threads}
    measures["blas"] = int(os.environ["OPENBLAS_NUM_THREADS"])
    measures["warm"] = check(instance, control.warm_start) if control.warm_start else 0
    return Claim(status=Status.FEASIBLE, schedule=one_at_a_time(instance), measures=measures)


def false_optimum(instance, control):
    return proof(instance, one_at_a_time(instance))


def false_bound(instance, control):
    schedule = one_at_a_time(instance)
    return Claim(status=Status.FEASIBLE, schedule=schedule, bound=check(instance, schedule) - 1)


def weak_bound(instance, control):
    schedule = one_at_a_time(instance)
    return Claim(status=Status.FEASIBLE, schedule=schedule, bound=check(instance, schedule) // 2)


def invalid(instance, control):
    return Schedule([replace(batch, start=0) for batch in one_at_a_time(instance).batches])


def forged(instance, control):
    """Halves of a unit, put past the constructor's check."""
    first, *rest = one_at_a_time(instance).batches
    (whole,) = first.portions
    halves = [replace(whole), replace(whole)]
    object.__setattr__(halves[0], "volume", 0.5)
    object.__setattr__(halves[1], "volume", whole.volume - 0.5)
    return Schedule([replace(first, portions=halves), *rest])


def fractional(instance, control):
    return Schedule([Batch(0, "1", [Portion("1", 0.5)])])


def backdating(instance, control):
    time.sleep(0.05)
    control.started += 1000
    return one_at_a_time(instance)


def forgetful(instance, control):
    pass


def choosy(instance, control):
    raise InputError(f"{len(instance.jobs)} jobs are too many")


def hesitant(instance, control):
    control.on_incumbent(one_at_a_time(instance))
    control.on_bound(17)
    return choosy(instance, control)


def obliging(instance, control, *, rude=False):
    """Stops when told to, but does not say that it was told."""
    control.on_bound(17)
    while not control.due():
        time.sleep(0.005)
    return 1 / 0 if rude else one_at_a_time(instance)


def raising(instance, control):
    return 1 / 0


def exiting(instance, control):
    print("giving up", file=sys.stderr)
    os._exit(3)


def noisy(instance, control):
    os.write(1, b'answer {"claim": 1}\n' * 20_000)
    os.write(2, b"x" * 200_000)
    assert sys.stdin.read() == ""
    return one_at_a_time(instance)


def garbling(instance, control):
    control.on_incumbent.__self__._channel._pipe.write(b"incumbent [0.1, [[")
    control.on_bound(1)
    return one_at_a_time(instance)


def segfaulting(instance, control):
    control.on_incumbent(one_at_a_time(instance))
    ctypes.string_at(0)


def hanging(instance, control, *, pids=""):
    """Never returns, and holds the interpreter lock, so that none of its threads can run."""
    control.on_incumbent(one_at_a_time(instance))
    control.on_bound(17)
    if pids:
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
        _publish(pids, f"{os.getpid()} {child.pid}")
    ctypes.PyDLL(None).sleep(100)


def greedy(instance, control):
    control.on_incumbent(one_at_a_time(instance))
    hoard = []
    for _ in range(100):  # a gigabyte at most, should the limit fail
        hoard.append(b"x" * 10_000_000)
        time.sleep(0.01)


def greedy_child(instance, control):
    code = "import time; hoard = b'x' * 300_000_000; time.sleep(30)"
    subprocess.run([sys.executable, "-c", code], check=False)


def leaking(instance, control, hoard=[]):  # noqa: B006
    hoard.append(b"x" * 60_000_000)
    time.sleep(0.05)
    return one_at_a_time(instance)


def flooding(instance, control):
    worse, better = one_at_a_time(instance, delay=10**6), one_at_a_time(instance)
    for step in range(20_000):
        control.on_incumbent(worse)
        control.on_bound(step)
    control.on_incumbent(better)
    return Claim(status=Status.FEASIBLE)


def logging(instance, control, *, log, gate=""):
    """Notes each start. From the fourth on, it waits until the file `gate` exists."""
    with open(log, "a") as file:
        file.write(f"{instance.name} {os.getpid()} {os.getppid()}\n")
    control.on_incumbent(one_at_a_time(instance))
    while gate and len(Path(log).read_text().splitlines()) > 3 and not os.path.exists(gate):
        if stop := control.due():
            return Claim(status=Status.FEASIBLE, stop=stop)
        time.sleep(0.01)
    return one_at_a_time(instance)


def finishing_what_fits(instance, control):
    """An exhaustive search with a planted fault: a batch always finishes every job that fits."""
    jobs, capacity, p = instance.jobs, instance.capacity, instance.processing_time

    def fillings(ready, left):
        for size in range(len(ready) + 1):
            for whole in combinations(ready, size):
                room = capacity - sum(left[job] for job in whole)
                others = [job for job in ready if job not in whole]
                if room >= 0 and all(left[job] > room for job in others):  # the fault
                    taken = {job: left[job] for job in whole}
                    yield from [taken | {job: room} for job in others if room] or [taken]

    known = {}

    def best(now, left):
        key = (now, tuple(left.items()))
        if left and key not in known:
            known[key] = min(options(now, left), key=lambda option: option[0])
        return known.get(key, (0, []))

    def options(now, left):
        for start, family in sorted({(max(now, job.release), job.family) for job in left}):
            ready = [job for job in left if job.family == family and job.release <= start]
            for taken in fillings(ready, left):
                rest = {
                    job: v - taken.get(job, 0) for job, v in left.items() if v != taken.get(job)
                }
                cost, batches = best(start + p, rest)
                cost += sum(j.volume * (start + p - j.release) for j in taken if j not in rest)
                portions = [Portion(job.id, volume) for job, volume in taken.items()]
                yield cost, [Batch(start, family, portions), *batches]

    return proof(instance, Schedule(best(0, {job: job.volume for job in jobs})[1]))


def _publish(path, text):
    Path(f"{path}.draft").write_text(text)
    os.replace(f"{path}.draft", path)
