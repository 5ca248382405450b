# The store `released/format-1.sqlite` names these two by this module.
from tests.compare.toy_solvers import false_optimum, raising

__all__ = ["false_optimum", "raising"]
