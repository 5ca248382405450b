"""Find the size of numbers at which a solver's claims turn false: python -m benchmarks.ranges cpsat

Each row is a band of small instances whose volumes, times or costs lie around a power of two.
Every claim and every streamed bound is held against the optimum that `bnb` proves.
docs/models.md has the commands behind each engine's range, and their results.
"""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from itertools import product
from pathlib import Path
from unittest.mock import patch

from benchmarks.measuring import table
from compare import Limits
from compare.solvers.entry import Entry, parse_entry
from compare.solvers.loading import Solver, load_solver
from compare.validation.cases import SCALES, large_case
from instances import Claim, Control, InputError, Instance, Status, Stop, check, write
from milp.claims.progress import Progress
from milp.data import Data
from milp.highs import relaxation
from milp.strong import StrongModel
from milp.thesis import ThesisModel

OUTCOMES = ("proved", "bound only", "no claim", "refused", "error", "false")
STRADDLING = (31, 32, 53)  # where 32-bit integers, signed and unsigned, and floats give out


def unguarded() -> AbstractContextManager[object]:
    """Within this, the built-in models take their engine's word at any size."""
    return patch.object(Progress, "distrust")


def lp_bound(instance: Instance, control: Control, *, thesis: bool = False) -> Claim:
    """The LP relaxation of `milp` or `milp-thesis`, as the solver `benchmarks.ranges:lp_bound`."""
    data = Data.of(instance)
    progress = Progress(data, control)
    bound = relaxation(ThesisModel(data) if thesis else StrongModel(data), control.time_limit)
    if bound is None:
        return progress.failure("HiGHS did not solve the relaxation")
    progress.raise_bound(bound / data.cost_unit)
    return progress.claim(Stop.DONE)


@cache
def _loaded(target: str, is_model: bool) -> Solver:
    return load_solver(target, [], is_model)


def run(entry: Entry, instance: Instance) -> tuple[Claim, list[int]]:
    """The claim and every bound on the way. A worker process would pass on only some of them."""
    bounds: list[int] = []
    solve, limits = _loaded(entry.target, entry.is_model).solve, entry.limits
    control = Control(time_limit=limits.time_limit, threads=limits.threads, on_bound=bounds.append)
    claim = solve(instance, control, **entry.options)
    assert isinstance(claim, Claim)
    return claim, bounds if claim.bound is None else [*bounds, claim.bound]


def judge(entry: Entry, instance: Instance) -> str:
    """One of `OUTCOMES`."""
    reference, _ = run(parse_entry("bnb", Limits(time_limit=600)), instance)
    if reference.status is not Status.OPTIMAL or reference.schedule is None:
        raise SystemExit(f"bnb did not prove {instance.name}")
    optimum = check(instance, reference.schedule)
    try:
        claim, bounds = run(entry, instance)
    except InputError:
        return "refused"
    cost = None if claim.schedule is None else check(instance, claim.schedule)
    if cost is not None and cost < optimum:
        raise SystemExit(f"bnb is wrong on {instance.name}: it proves {optimum}, but {cost} exists")
    if claim.infeasible or max(bounds, default=0) > optimum:
        return "false"
    if claim.status is Status.OPTIMAL:
        return "proved" if cost == optimum else "false"
    return "error" if claim.status is Status.ERROR else "bound only" if bounds else "no claim"


def tally(entry: Entry, instances: Iterable[Instance], out: Path | None) -> Counter[str]:
    outcomes = Counter[str]()
    for instance in instances:
        outcome = judge(entry, instance)
        outcomes[outcome] += 1
        if outcome == "false" and out is not None:
            out.mkdir(parents=True, exist_ok=True)
            write(instance, out / f"{instance.name}.json")
    return outcomes


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("solver", help="as for compare, such as 'milp[engine=scip]'")
    parser.add_argument("--scales", nargs="+", choices=SCALES, default=SCALES)
    parser.add_argument("--powers", nargs="+", type=int, default=STRADDLING, help="of two")
    parser.add_argument("--count", type=int, default=100, help="instances in each band")
    parser.add_argument("--jobs", type=int, default=4, help="the most jobs in an instance")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each run")
    parser.add_argument("--unguarded", action="store_true", help="ignore the engine's range")
    parser.add_argument("--out", type=Path, help="a folder for the instances with a false claim")
    args = parser.parse_args()

    bands: dict[str, Counter[str]] = {}
    try:
        entry = parse_entry(args.solver, Limits(time_limit=args.time_limit))
        with unguarded() if args.unguarded else nullcontext():
            for scale, power in product(args.scales, args.powers):
                names = (f"{scale}-{power}-{args.seed}-{k + 1}" for k in range(args.count))
                instances = (large_case(name, scale, power, args.jobs) for name in names)
                bands[f"{scale} 2^{power}"] = tally(entry, instances, args.out)
    except InputError as error:
        parser.error(str(error))
    finally:  # Ctrl-C keeps the bands that are done
        total = sum(bands.values(), Counter[str]())
        rows = [
            [band, counts.total(), *(counts[outcome] for outcome in OUTCOMES)]
            for band, counts in (*bands.items(), ("all", total))
        ]
        if bands:
            table([args.solver, "instances", *OUTCOMES], rows)
    if total["false"]:
        raise SystemExit(f"False claims: {total['false']}")


if __name__ == "__main__":
    main()
