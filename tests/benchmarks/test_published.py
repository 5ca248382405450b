"""The benchmark against published values tells new results from known ones."""

import json
from argparse import Namespace
from dataclasses import replace

import pytest

from benchmarks.published import published, reached_soon
from compare import solve
from instances import sample

# Whichever job goes second is late by 2, so the optimum is 2.
JOBS = [
    {"id": name, "release": 0, "volume": 1, "family": "a", "weight": weight, "due": 2}
    for name, weight in (("light", 1), ("heavy", 3))
]
PLANT = {"format": 2, "capacity": 1, "processing_time": 2, "splitting": False, "jobs": JOBS}


def report(folder, capsys, figures, **given):
    rows = [
        {"name": name, "instance": PLANT | {"objective": "tardiness"}, "best": best, "bound": bound}
        for name, (best, bound) in figures.items()
    ]
    (folder / "toy.jsonl").write_text("\n".join(map(json.dumps, rows)))
    published(Namespace(**{"data": folder, "seconds": 10, "sets": [], "verify": None} | given))
    lines = [line.strip("|").split("|") for line in capsys.readouterr().out.splitlines()]
    return {name.strip(): [cell.strip() for cell in cells] for name, *cells in lines}


def test_it_lists_better_values_and_first_proofs(tmp_path, capsys):
    figures = {"known": (2, 2), "open": (2, 1), "beaten": (4, None)}
    found = report(tmp_path, capsys, figures, verify=30)
    assert found["toy"][:1] + found["toy"][2:] == ["3 of 3", "2", "1", "3", "-25.00%", "0.00%"]
    assert found["open"] == ["2", "1", "2", "2", "optimum verified"]
    assert found["beaten"] == ["4", "None", "2", "2", "optimum verified"]
    assert "known" not in found


def test_it_verifies_only_when_asked(tmp_path, capsys):
    found = report(tmp_path, capsys, {"open": (2, None)}, sets=["toy"])
    assert found["open"][-1] == "proved, not sent to the verifier"


@pytest.mark.parametrize("figures", [(1, None), (3, 3)])
def test_it_stops_at_a_contradiction(tmp_path, capsys, figures):
    with pytest.raises(SystemExit, match="contradict ours on wrong"):
        report(tmp_path, capsys, {"wrong": figures})


def test_it_names_the_sets(tmp_path, capsys):
    with pytest.raises(SystemExit, match=r"no set other\. Choose from: toy"):
        report(tmp_path, capsys, {"known": (2, 2)}, sets=["other"])


def test_a_value_counts_as_reached_only_within_ten_seconds():
    trace = [(0.1, None, 0), (9, 7, 0), (11, 5, 0)]
    run = replace(solve(sample(), "heuristic"), seconds=60, trace=trace)
    assert [reached_soon(run, value) for value in (7, 5)] == [True, False]
