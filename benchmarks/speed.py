"""The speed of the exact search: python -m benchmarks.speed [PART...]

Prints the tables of docs/benchmarks.md. Every run is checked, and a contradiction ends it.
"""

import argparse
from dataclasses import replace
from itertools import islice
from pathlib import Path
from shutil import rmtree
from statistics import geometric_mean, mean, median

from benchmarks.measuring import charged, draw, mean_seconds, measure, proved, table
from compare.presentation.formatting import duration, percent
from compare.runs.machine import this_machine
from instances import Instance, generate
from instances.generator import THESIS_SETS, parse_set

STORES = Path(__file__).parents[1] / "build" / "opponents"  # for `reactorbench report`
CLASSES = [f"{volumes}/{arrivals}" for volumes in "SBM" for arrivals in "FAL"]
# Korkmaz (2004), section 4.3.2: at least half of the runs met the node limit.
UNSOLVED = (
    *("J50/F2/B/F", "J50/F2/B/A", "J50/F2/B/L", "J50/F2/M/A", "J33/F3/B/F", "J33/F3/B/A"),
    *("J50/F2/M/L", "J33/F3/B/L", "J25/F4/B/F", "J20/F5/B/F", "J16/F6/B/F", "J16/F8/B/F"),
    "J16/F10/B/F",
)

slow: list[Instance] = []  # proved in over 2 s by the parts run so far


def design() -> None:
    """The thesis's 1,260 instances, 60 s each."""
    instances = draw(THESIS_SETS, 10)
    measured = measure(instances, ["bnb"], 60)
    pairs = list(zip(instances, measured.runs["bnb"], strict=True))
    slow.extend(instance for instance, run in pairs if 2 < charged(run, 60) < 60)
    rows = []
    for jobs in (16, 20, 25, 33, 50, None):
        runs = [run for instance, run in pairs if jobs in (len(instance.jobs), None)]
        times = [run.seconds for run in runs]
        summary = map(duration, (median(times), max(times), sum(times)))
        rows.append([jobs or "All", f"{proved(runs)} of {len(runs)}", *summary])
    table(["Jobs", "Proved", "Median", "Slowest", "Total"], rows)
    print(f"Peak memory {measured.peak_mb} MB.\n")


def opponents() -> None:
    """One instance of each 16-job set (60 s) and 20-job set (30 s). Means charge 30 s at most."""
    solvers, rows, ratios = ["bnb", "milp", "cpsat"], [], []
    for jobs, limit in ((16, 60), (20, 30)):
        sets = [name for name in THESIS_SETS if parse_set(name).jobs == jobs]
        store = STORES / f"{jobs}-jobs"
        rmtree(store, ignore_errors=True)  # or it would resume, and mix two runs' times
        runs = measure(draw(sets), solvers, limit, store).runs
        faster = [
            min(charged(milp, 30), charged(cpsat, 30)) / charged(bnb, 30)
            for bnb, milp, cpsat in zip(*(runs[solver] for solver in solvers), strict=True)
        ]
        ratios += faster
        cells = [f"{proved(runs[s])}, {duration(mean_seconds(runs[s], 30))}" for s in solvers]
        rows.append([f"{len(sets)} of {jobs} jobs", *cells, f"{geometric_mean(faster):.0f}"])
    rows.append(["All", "", "", "", f"{geometric_mean(ratios):.0f}"])
    table(["Instances", *(f"{s}: proved, mean" for s in solvers), "Times faster"], rows)


def thesis() -> None:
    """The sets that the thesis left unsolved, ten instances each. Times are means."""
    rows = []
    for name in UNSOLVED:
        runs = measure(draw([name], 10), ["bnb", "bnb-fdlb"], 60).runs
        ours, theirs = runs["bnb"], runs["bnb-fdlb"]
        excess = [
            other.objective / run.objective - 1
            for run, other in zip(ours, theirs, strict=True)
            if run.objective and other.objective
        ]
        rows.append(
            [
                name,
                f"{proved(ours)}, {duration(mean(run.seconds for run in ours))}",
                f"{sum(run.stop == 'done' for run in theirs)}, "
                f"{duration(mean(run.seconds for run in theirs))}",
                f"{sum(value > 0 for value in excess)}, by {mean(excess):.1%}",
            ]
        )
    table(["Set", "bnb: proved, time", "bnb-fdlb: finished, time", "bnb is better"], rows)


def beyond() -> None:
    """100 jobs with 2, 4 and 8 families, one instance of each class."""
    _by_class({f"F{families}": (f"J100/F{families}", 1) for families in (2, 4, 8)})


def far() -> None:
    """J200/F4, two instances of each class."""
    _by_class({str(number): ("J200/F4", number) for number in (1, 2)})


def _by_class(columns: dict[str, tuple[str, int]]) -> None:
    """With 60 s and 4 GB each, the time to a proof or the gap left. A column is a set's beginning
    and an instance's number."""
    instances = [
        generate(f"{size}/{name}", number)[-1]
        for name in CLASSES
        for size, number in columns.values()
    ]
    measured = measure(instances, ["bnb"], 60, memory=4 * 10**9)
    runs = measured.runs["bnb"]
    slow.extend(i for i, run in zip(instances, runs, strict=True) if 2 < charged(run, 60) < 60)
    cells = (duration(run.seconds) if proved([run]) else percent(run.gap) for run in runs)
    table(["Class", *columns], [[name, *islice(cells, len(columns))] for name in CLASSES])
    print(f"Proved {proved(runs)} of {len(runs)}. Peak memory {measured.peak_mb} MB.\n")


def large() -> None:
    """One instance each, 15 s."""
    rows = []
    for name in (f"J{jobs}/{kind}" for kind in ("F8/M/L", "F4/B/F") for jobs in (200, 2000, 20000)):
        measured = measure(draw([name]), ["bnb"], 15)
        (run,) = measured.runs["bnb"]
        rows.append([name, duration(run.seconds), percent(run.gap), f"{measured.peak_mb} MB"])
    table(["Set", "Time", "Gap", "Peak memory"], rows)


def units() -> None:
    """Four families of 20 jobs, in the nine classes, 15 s each."""
    sets = [f"J20/F4/{name}" for name in CLASSES]
    plain = draw(sets)
    variants = {
        "As generated": plain,
        "Times x 3,600 from a Unix timestamp, volumes x 1,000": list(map(_rescaled, plain)),
        "Drawn with capacity 10,000 and processing time 3,600": [
            generate(name, 1, capacity=10_000, processing_time=3_600)[0] for name in sets
        ],
    }
    rows = []
    for name, instances in variants.items():
        runs = measure(instances, ["bnb"], 15).runs["bnb"]
        times = map(duration, (mean_seconds(runs, 15), max(run.seconds for run in runs)))
        rows.append([name, proved(runs), sum(run.nodes or 0 for run in runs), *times])
    table(["Units", "Proved", "Nodes", "Geometric mean", "Slowest"], rows)


def _rescaled(instance: Instance) -> Instance:
    jobs = [
        replace(job, release=1_800_000_000 + 3600 * job.release, volume=1000 * job.volume)
        for job in instance.jobs
    ]
    return Instance(jobs, 1000 * instance.capacity, 3600 * instance.processing_time, instance.name)


def threads() -> None:
    """The instances of `design`, `beyond` and `far` that were proved in over 2 s, again."""
    if not slow:
        print("None: run this part after `design` or `beyond`.\n")
        return
    measured = measure(slow, ["bnb", "bnb[threads=2]"], 120)
    one, two = measured.runs.values()
    ratios = [a.seconds / b.seconds for a, b in zip(one, two, strict=True)]
    same = sum(a.objective == b.objective == b.bound for a, b in zip(one, two, strict=True))
    summary = (f"{value:.2f}" for value in (geometric_mean(ratios), min(ratios), max(ratios)))
    table(
        ["Instances", "Same optimum", "Times faster with two threads", "Least", "Most"],
        [[len(slow), same, *summary]],
    )
    print(f"The host withheld {measured.withheld:.0%} of the time that the cores had work.\n")


def main() -> None:
    parts = {f.__name__: f for f in (design, opponents, thesis, beyond, far, large, units, threads)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of: {', '.join(parts)}")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"unknown part {min(unknown)!r}: choose from {', '.join(parts)}")
    machine = this_machine()
    print(f"{machine.cpu}, {machine.cores} cores, {machine.versions}\n")
    for name in chosen:
        print(f"## {name}\n\n{parts[name].__doc__}\n", flush=True)
        parts[name]()


if __name__ == "__main__":
    main()
