"""The public names of a PuLP problem's form as arrays."""

from milp.engines import SAFE_COEFFICIENT
from milp.engines.matrix import Matrix, Vector

__all__ = ["SAFE_COEFFICIENT", "Matrix", "Vector"]
