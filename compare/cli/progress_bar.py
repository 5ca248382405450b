"""A campaign's progress on standard error: live on a terminal, and a line now and then in a log."""

import sys
from collections.abc import Sequence
from time import monotonic
from typing import Self

from rich import progress as bars
from rich.console import Console

from compare.presentation.terminal import tell
from compare.runs.progress import COMPILED, Progress
from compare.runs.run import Run
from instances import Instance
from instances.terms import Terms
from instances.text import printable

_LOG_INTERVAL = 5.0  # seconds


class TerminalProgress(Progress):
    """Use it as a context manager, and print results after it."""

    def __init__(self, instances: Sequence[Instance] = ()) -> None:
        """Given the `instances`, costs are in their units."""
        self._terms = {instance.name: instance.terms for instance in reversed(instances)}
        # A namesake runs under another name, and its figures are left out if they may be scaled.
        self._otherwise = None if any(each.units for each in instances) else Terms()
        console = Console(stderr=True)
        self._live = sys.stderr.isatty() and console.is_interactive
        self._bars = bars.Progress(
            bars.SpinnerColumn(),
            bars.BarColumn(bar_width=20),
            bars.MofNCompleteColumn(),
            bars.TimeElapsedColumn(),
            bars.TextColumn("{task.description}", markup=False),
            console=console,
            transient=True,
            refresh_per_second=4,  # drawing must not take the solvers' time
            redirect_stdout=False,
            disable=not self._live,
        )
        self._bar = self._bars.add_task("loading the solvers", total=None)
        self._done = self._total = 0
        self._logged = monotonic()

    def __enter__(self) -> Self:
        self._bars.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bars.stop()

    def planned(self, total: int, stored: int) -> None:
        self._done, self._total = stored, total
        self._bars.update(self._bar, total=total, completed=stored)
        if stored:
            self.notice(f"{stored:,} of {total:,} runs are already stored.")

    def advanced(
        self, instance: str, solver: str, objective: int | None, bound: int | None
    ) -> None:
        text = f"{solver} on {instance}"
        terms = self._terms.get(instance, self._otherwise)
        if terms and (objective is not None or bound is not None):
            cost = "-" if objective is None else terms.cost(objective)
            text += f": objective {cost}, bound {terms.figure('cost', bound)}"
        self._show(text)

    def finished(self, run: Run) -> None:
        self._done += 1
        self._show(f"{run.solver} on {run.instance}: {run.status}")

    def notice(self, text: str) -> None:
        if self._live and COMPILED.match(text):
            self._show(text)
        elif self._live:
            self._bars.console.out(printable(text), highlight=False)
        else:
            tell(text)

    def _show(self, text: str) -> None:
        self._bars.update(self._bar, completed=self._done, description=printable(text))
        if not self._live and monotonic() > self._logged + _LOG_INTERVAL:
            self._logged = monotonic()
            tell(f"[{self._done}/{self._total}] {text}")
