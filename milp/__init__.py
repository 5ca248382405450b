"""The mixed-integer and constraint models, and the engines that solve them."""

from milp.linear.formulation import Formulation

__all__ = ["Formulation"]
