"""Inside a worker process: give the certificate in a file its hints."""

from bnb.exact.hints import hints
from bnb.exact.solver import prepare
from instances import (
    Certificate,
    Claim,
    Control,
    Instance,
    Status,
    read_certificate,
    write_certificate,
)

__all__ = ["prepare", "solve"]


def solve(instance: Instance, control: Control, file: str) -> Claim:
    bare = read_certificate(file)
    bound, found = hints(instance, bare.schedule, bare.bound, control)
    write_certificate(Certificate(bound, bare.schedule, found), file)
    return Claim(status=Status.NO_SOLUTION, bound=bound)


vars(solve)["features"] = "all"  # or the gate would take it for a solver of the thesis's problem
