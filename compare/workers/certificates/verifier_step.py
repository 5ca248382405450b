"""Inside a worker process, which has never loaded `bnb`: verify the certificate in a file."""

from instances import Claim, Control, Instance, Status, read_certificate, verify


def solve(instance: Instance, control: Control, file: str) -> Claim:
    """The bound if it is verified, and the better schedule if it is refuted."""
    found = verify(instance, read_certificate(file), control.time_limit)
    bound = found.bound if found.verified else None
    return Claim(status=Status.FEASIBLE, schedule=found.better, bound=bound, message=found.reason)


vars(solve)["features"] = "all"  # or the gate would take it for a solver of the thesis's problem
