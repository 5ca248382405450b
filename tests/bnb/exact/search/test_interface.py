"""The search knows no problem: it solves another one through the same interface."""

import os
import subprocess
import sys
from pathlib import Path


def test_whole_jobs_on_several_reactors_match_exhaustive_search(tmp_path):
    """In a process of its own, so that its kernels stay out of the solver's cache."""
    done = subprocess.run(
        [sys.executable, "-m", "tests.bnb.exact.search.other_problem"],
        cwd=Path(__file__).parents[4],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.stdout == "agreed\n", done.stderr
