from benchmarks.report import one_job_a_batch
from instances import Claim, Status


def solve(instance, control):
    return Claim(status=Status.FEASIBLE, schedule=one_job_a_batch(instance))
