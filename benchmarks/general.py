"""The speed of bnb on the general problem: python -m benchmarks.general [PART...] [--data FOLDER]

Prints the tables of docs/benchmarks.md. The part `published` needs other people's instances, in the
form that benchmarks/published.py describes.
"""

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random
from statistics import geometric_mean, median

from benchmarks.measuring import charged, draw, mean_seconds, measure, proved, table
from benchmarks.published import published
from compare.presentation.formatting import duration, percent
from compare.runs.machine import this_machine
from instances import Instance, read
from instances.formats.notices import ignore
from instances.problem import Objective

PEERS = ["milp", "cpsat", "cpsat-intervals"]


def plant_sets(jobs: int, splitting: bool, classes: str = "SF SA BF BA MF MA") -> list[str]:
    """Four families, one to three reactors, own times, weights, and both objectives."""
    return [
        f"J{jobs}/F4/{volumes}/{arrivals}/R{reactors}/P/W{objective}{'' if splitting else '/N'}"
        for volumes, arrivals in map(tuple, classes.split())
        for reactors in (1, 2, 3)
        for objective in ("", "/T")
    ]


def plants(given: argparse.Namespace) -> None:
    """Three instances of each of 36 sets, or one with 40 jobs."""
    rows = []
    for jobs, splitting, count in (30, False, 3), (20, True, 3), (40, True, 1):
        runs = measure(draw(plant_sets(jobs, splitting), count), ["bnb"], given.seconds).runs["bnb"]
        times = [run.seconds for run in runs]
        name = f"{jobs} jobs, {'with splitting' if splitting else 'whole'}"
        rows.append(
            [name, f"{proved(runs)} of {len(runs)}", *map(duration, (median(times), max(times)))]
        )
    table(["Plants", "Proved", "Median", "Slowest"], rows)


def opponents(given: argparse.Namespace) -> None:
    """Plants of 16 jobs with frequent arrivals. A run with no proof counts as the limit."""
    rows, ratios, limit = [], [], given.seconds
    for splitting in (False, True):
        instances = draw(plant_sets(16, splitting, "MF BF"))
        runs = measure(instances, ["bnb", *PEERS], limit).runs
        faster = [
            min(charged(peer, limit) for peer in peers) / charged(bnb, limit)
            for bnb, *peers in zip(*runs.values(), strict=True)
        ]
        ratios += faster
        cells = [f"{proved(each)}, {duration(mean_seconds(each, limit))}" for each in runs.values()]
        name = f"{len(instances)} {'with splitting' if splitting else 'of whole jobs'}"
        rows.append([name, *cells, f"{geometric_mean(faster):.0f}"])
    rows.append(["All", *[""] * len(runs), f"{geometric_mean(ratios):.0f}"])
    table(["Instances", *(f"{name}: proved, mean" for name in runs), "Times faster"], rows)


def large(_: argparse.Namespace) -> None:
    """5,000 jobs on 10 reactors, 12 s each."""
    rows = []
    for kind in ("M/L/R10/P/W", "M/F/R10/P/W/N", "M/A/R10/P/W/T/N"):
        measured = measure(draw([f"J5000/F8/{kind}"]), ["bnb"], 12)
        (run,) = measured.runs["bnb"]
        rows.append(
            [f"J5000/F8/{kind}", duration(run.seconds), percent(run.gap), f"{measured.peak_mb} MB"]
        )
    table(["Set", "Time", "Gap", "Peak memory"], rows)


def orders(_: argparse.Namespace) -> None:
    """The order books in tests/data/orders, from the file to the plan."""
    books = Path(__file__).parents[1] / "tests" / "data" / "orders"
    week = [
        read(books / "week.xlsx", "12.5", reactors=r, splitting=s, objective=o, notify=ignore)
        for r, s, o in product((1, 2), (False, True), Objective)
    ]
    runs = measure([replace(w, name=f"week-{k}") for k, w in enumerate(week)], ["bnb"], 5)
    count, slowest = proved(runs.runs["bnb"]), max(run.seconds for run in runs.runs["bnb"])
    print(f"week.xlsx: {count} of 8 proved, the slowest in {duration(slowest)}\n")

    rows = []
    for objective, limit in ("tardiness", 10), ("flow-time", 10), ("flow-time", 60):
        busy = read(
            books / "busy-week.csv", "12.5t", reactors=3, objective=objective, notify=ignore
        )
        for stamps, book in ("minute", busy), ("second", _to_the_second(busy)):
            measured = measure([book], ["bnb"], limit)
            (run,) = measured.runs["bnb"]
            cost = f"{(run.objective or 0) / (60 if book is busy else 3600):,.1f}"
            cells = duration(run.seconds), cost, percent(run.gap), f"{measured.peak_mb} MB"
            rows.append([objective, stamps, *cells])
    table(["busy-week.csv", "Stamps", "Time", "Weighted hours", "Gap", "Peak memory"], rows)


def _to_the_second(book: Instance) -> Instance:
    """A book in minutes, with up to 59 seconds added to each date."""
    random = Random(0)
    jobs = [
        replace(
            job,
            release=60 * job.release + random.randrange(60),
            due=60 * (job.due or 0) + random.randrange(60),
            processing_time=60 * book.time_of(job),
        )
        for job in book.jobs
    ]
    return replace(book, jobs=jobs, units=None)


def main() -> None:
    parts = {f.__name__: f for f in (plants, opponents, large, orders, published)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of: {', '.join(parts)}")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="the published instances")
    parser.add_argument(
        "--seconds", type=float, default=10, help="for each run, but in large and orders"
    )
    parser.add_argument(
        "--sets", nargs="+", default=[], metavar="SET", help="of those, such as queiroga-50"
    )
    parser.add_argument(
        "--verify", type=float, metavar="SECONDS", help="verify each new proof, within so long"
    )
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)!r}: choose from {', '.join(parts)}")
    machine = this_machine()
    print(f"{machine.cpu}, {machine.cores} cores, {machine.versions}\n")
    for name in given.parts or parts:
        print(f"## {name}\n\n{parts[name].__doc__}\n", flush=True)
        parts[name](given)


if __name__ == "__main__":
    main()
