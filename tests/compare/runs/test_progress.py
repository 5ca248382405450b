"""How far a solver is compiled: one line on a terminal, and a line for each part in a log."""

import sys

import pytest

from compare.cli.progress_bar import TerminalProgress
from compare.runs.progress import Progress

SAID = ["Compiling.", "Compiled 1 of 2 parts.", "Compiled 2 of 2 parts."]


@pytest.mark.parametrize(("terminal", "between"), [(True, "\r"), (False, "\n")])
def test_from_python(capsys, monkeypatch, terminal, between):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    for text in SAID:
        Progress().notice(text)
    assert capsys.readouterr().err == f"{SAID[0]}\n{SAID[1]}{between}{SAID[2]}\n"


def test_from_a_command_into_a_log(capsys):
    with TerminalProgress() as progress:
        for text in SAID:
            progress.notice(text)
    assert capsys.readouterr().err.splitlines() == SAID
