"""What the runner adds to a run: python -m benchmarks.overhead

The 1,260 default instances go through one solver into a new store. The overhead is the wall time
that the solver's own clock does not account for: handing over instances, checking schedules and
saving runs.
"""

import argparse
from tempfile import TemporaryDirectory
from time import perf_counter

from compare import run_campaign, solve
from compare.runs.machine import this_machine
from instances import generate
from instances.generator import THESIS_SETS

TARGET = 0.020  # seconds a run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="heuristic")
    parser.add_argument("--disk", default=".", help="the folder whose disk takes the store")
    arguments = parser.parse_args()

    instances = [instance for name in THESIS_SETS for instance in generate(name)]
    solve(instances[0], arguments.solver)  # compiling happens once a machine, not once a campaign
    with TemporaryDirectory(dir=arguments.disk) as folder:
        started = perf_counter()
        campaign = run_campaign(instances, arguments.solver, out=folder)
        finished = perf_counter()
        run_campaign(instances, arguments.solver, out=folder)
        resuming = perf_counter() - finished

    runs, machine = campaign.runs, this_machine()
    solving = sum(run.seconds for run in runs)
    overhead = (finished - started - solving) / len(runs)
    print(f"{machine.cpu}, {machine.cores} cores")
    print(f"{len(runs):,} runs of {arguments.solver} in {finished - started:.2f} s")
    print(f"solving:  {solving / len(runs) * 1000:.2f} ms a run")
    print(f"overhead: {overhead * 1000:.2f} ms a run (target: under {TARGET * 1000:.0f} ms)")
    print(f"the same campaign again, all stored: {resuming:.2f} s")
    return int(campaign.failed or overhead >= TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
