"""The script that a worker process starts from.

A pool that a solver starts by `spawn` or `forkserver` runs it too, as `__mp_main__`, and so finds
the same code as the worker. The names here are private, since the user's `__main__` shares them.
"""

import importlib.machinery
import importlib.util
import os
import sys


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: object = None, target: object = None
    ) -> importlib.machinery.ModuleSpec | None:
        # Our packages have common names. They are pinned to the installation that started the
        # worker, so that a user's own `milp.py` or `instances/` cannot take their place.
        if name in ("bnb", "compare", "instances", "milp"):
            root = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
            return importlib.machinery.PathFinder.find_spec(name, [root])
        if name.startswith("reactorbench_solver_"):
            file = os.environ["REACTORBENCH_SOLVER_FILE"]
            return importlib.util.spec_from_file_location(name, file)
        return None


def __getattr__(name: str) -> object:
    """A pool sends a notebook's functions and classes by their names in `__main__`."""
    if not name.startswith("__") and os.getenv("REACTORBENCH_SOLVER_FILE", "").endswith(".pickle"):
        from compare.solvers.loading import unpickled

        if name in (of_main := unpickled().of_main):
            return of_main[name]
    raise AttributeError(f"module '__main__' has no attribute {name!r}")


if __name__ in ("__main__", "__mp_main__"):
    sys.meta_path.insert(0, _Finder)

if __name__ == "__main__":
    from compare.workers.child import serve as _serve

    _serve()
