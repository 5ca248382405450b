"""What a label holds, which children it has, and when it can be pruned."""

# These register their steps with `search.interface`.
import bnb.exact.branching.batches
import bnb.exact.branching.bounds
import bnb.exact.branching.dominance  # noqa: F401
