"""Certify bnb's optima, and verify them: python -m benchmarks.certificates design|beyond

`design` is the thesis's 1,260 instances, and `beyond` three of each class of J100/F4. bnb has 60 s
for each. What it proves gets 4 minutes for its hints and 10 for the verifier, or `--seconds`,
all on one thread.
"""

import argparse
from collections.abc import Sequence
from contextlib import closing
from statistics import median
from threading import Event

from benchmarks.measuring import draw, table, watching_memory
from benchmarks.speed import CLASSES
from compare import Limits, Progress, run_campaign
from compare.campaign.store.schema import to_json
from compare.presentation.formatting import duration
from compare.workers.certificates.steps import Case, Certified, case_of
from compare.workers.local import Local
from compare.workers.pool import POOL
from instances import Certificate, Instance
from instances.formats.documents import certificate_to_document
from instances.generator import THESIS_SETS

PARTS = {"design": (THESIS_SETS, 10), "beyond": ([f"J100/F4/{kind}" for kind in CLASSES], 3)}
HEADINGS = [
    *("Jobs", "Verified"),
    *(f"{step}: {x}" for step in ("Hints", "Verifier") for x in ("median", "slowest", "total")),
    *("kB: median", "kB: largest", "Peak MB"),
]
SLOW = 5.0  # seconds


def optima(instances: Sequence[Instance], workers: int, seconds: float) -> list[Case]:
    campaign = run_campaign(instances, "bnb", Limits(time_limit=60), workers=workers)
    cases = []
    for comparison in campaign.comparisons:
        (run,) = comparison.runs
        if comparison.proofs and run.schedule is not None and run.bound is not None:
            claim = Certificate(run.bound, run.schedule)
            case = case_of(comparison.instance, claim, run.limits)
            cases.append(case._replace(for_verifier=Limits(time_limit=seconds)))
        else:
            print(f"{comparison.name} is left out. {comparison.sentence}", flush=True)
    return cases


def certify(cases: Sequence[Case], workers: int) -> tuple[dict[str, Certified], int]:
    """What came of each, by name, and the peak memory of a worker."""
    results = {}

    def deliver(case: Case, found: Certified) -> None:
        results[case.instance.name] = found
        if not is_verified(found) or found.hints_seconds + found.verifier_seconds > SLOW:
            print(describe(case.instance.name, found), flush=True)

    POOL.shrink(keep=0)  # bnb's own workers are not to be measured
    with watching_memory() as peak_mb, closing(Local(workers, Progress(), Event())) as local:
        local.certify(cases, deliver)
    return results, peak_mb()


def is_verified(found: Certified) -> bool:
    return found.answer.bound == found.answer.claimed


def kilobytes(found: Certified) -> float:
    return len(to_json(certificate_to_document(found.certificate))) / 1000


def describe(name: str, found: Certified) -> str:
    word = "verified"
    if not is_verified(found):
        word = f"{'REFUTED' if found.answer.is_final else 'undecided'} ({found.answer.reason})"
    times = f"hints {duration(found.hints_seconds)}, verifier {duration(found.verifier_seconds)}"
    return f"{name}: {word}; {times}, {kilobytes(found):,.0f} kB"


def row(size: object, results: Sequence[Certified], peak_mb: int) -> list[object]:
    cells = [size, f"{sum(map(is_verified, results)):,} of {len(results):,}"]
    for times in ([r.hints_seconds for r in results], [r.verifier_seconds for r in results]):
        cells += map(duration, (median(times), max(times), sum(times)))
    sizes = list(map(kilobytes, results))
    return [*cells, f"{median(sizes):,.1f}", f"{max(sizes):,.0f}", f"{peak_mb:,}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--workers", type=int, default=1, help="instances at a time")
    parser.add_argument("--count", type=int, help="instances of each set")
    parser.add_argument("--seconds", type=float, default=600, help="for the verifier")
    arguments = parser.parse_args()
    sets, count = PARTS[arguments.part]
    instances = draw(sets, arguments.count or count)
    results: dict[str, Certified] = {}
    rows, peaks = [], []
    for jobs in sorted({len(instance.jobs) for instance in instances}):
        chosen = [instance for instance in instances if len(instance.jobs) == jobs]
        if cases := optima(chosen, arguments.workers, arguments.seconds):
            found, peak = certify(cases, arguments.workers)
            results |= found
            peaks.append(peak)
            rows.append(row(jobs, list(found.values()), peak))
            table(HEADINGS, rows[-1:])  # a run that is cut short keeps these
    if len(rows) > 1:
        table(HEADINGS, [*rows, row("All", list(results.values()), max(peaks))])
    print(f"bnb proved {len(results):,} of {len(instances):,}.")
    if failed := [describe(name, each) for name, each in results.items() if not is_verified(each)]:
        raise SystemExit("\n".join(["Not verified:", *failed]))


if __name__ == "__main__":
    main()
