"""No solver meets a feature that it has not declared."""

import json
import sys
from functools import partial, wraps
from pathlib import Path

import pytest

from bnb.exact.solver import solve as bnb
from bnb.thesis import solvers as thesis
from bnb.thesis.trace import heuristic_decisions
from bnb.thesis.tree import search_tree
from compare import Verdict, cross_check, load, run_campaign, solve
from compare.solvers.gate import gate_of
from instances import Control, Feature, InputError, Instance, Job, Status, write
from instances.features import parse_features
from tests.compare import general_solvers
from tests.compare.support import Recorder, invoke

WEIGHTED = Instance([Job("a", 0, 60, 1, weight=1), Job("b", 0, 60, 1, weight=5)], name="weighted")
PLANT = Instance(WEIGHTED.jobs, name="plant", reactors=2)
IGNORED_DUE = Instance([Job("a", 0, 60, 1, due=3)], objective="flow-time")
OLD, HONEST = (f"tests.compare.general_solvers:{name}" for name in ("in_turn", "honest"))

PROGRAM = """
import json, sys
instance = json.load(sys.stdin)
batches = [
    {"start": 0, "reactor": k, "family": "1", "portions": [{"job": job["id"], "volume": 60}]}
    for k, job in enumerate(instance["jobs"], 1)
]
print(json.dumps({"schedule": {"batches": batches}, "measures": {"format": instance["format"]}}))
"""


def test_a_refusal_is_stored_until_the_line_that_it_names_is_added(tmp_path):
    file, out = tmp_path / "old.py", tmp_path / "runs"
    file.write_text(Path(general_solvers.__file__).read_text())

    def campaign():
        runs = run_campaign([WEIGHTED, PLANT], f"{file}:in_turn", out=out, progress=seen).runs
        return [run.refusal or run.objective for run in runs], seen.plan

    seen = Recorder()
    (weights, both), _ = campaign()
    assert "it takes weights and several reactors" in both
    assert campaign() == ([weights, both], (2, 2))

    file.write_text(file.read_text() + weights.partition("add the line ")[2] + "\n")
    (objective, reactors), plan = campaign()
    assert (objective, plan) == (110, (2, 0))
    assert reactors.endswith('in_turn.features = ["weights", "reactors"]')
    assert "it takes several reactors." in reactors
    assert [run.objective for run in load(out).runs] == [110, None]


def test_a_notebook_function_declares_in_the_same_way():
    def mine(instance, control):
        return general_solvers.in_turn(instance, control)

    with pytest.raises(InputError, match=r'mine.features = \["weights"\]'):
        solve(WEIGHTED, mine)
    mine.features = [Feature.WEIGHTS]
    assert solve(WEIGHTED, partial(mine)).objective == 110
    mine.features = ["wieghts"]
    with pytest.raises(InputError, match="did you mean weights"):
        solve(IGNORED_DUE, mine)


def test_a_formulation_is_refused_before_it_is_built():
    def build(instance):
        raise AssertionError

    with pytest.raises(InputError, match=r'build.features = \["weights"\]'):
        solve(WEIGHTED, build)


def test_nor_is_it_exported(tmp_path):
    (tmp_path / "old.py").write_text("def build(instance): raise AssertionError")
    model = f"model:{tmp_path / 'old.py'}:build"
    result = invoke("export", "J3/F1/M/A/W", "--model", model, "--to", tmp_path / "old.lp")
    assert result.exit_code == 2
    assert "refuses J3-F1-M-A-W-01: it has not declared that it takes weights" in result.stderr


def test_a_wrapper_does_not_pass_for_the_built_in_solver():
    assert gate_of(partial(bnb, graphs=False)).admit(PLANT, {}) is PLANT
    with pytest.raises(InputError, match="not declared"):
        gate_of(wraps(bnb)(lambda instance, control: None)).admit(PLANT, {})


def test_a_program_declares_by_an_option(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    program = f'exec:"{sys.executable}" -S "{tmp_path / "program.py"}"'
    with pytest.raises(InputError, match=r"option \[features=weights\+reactors\]"):
        solve(PLANT, f"{program}[features=weights]")
    run = solve(PLANT, f"{program}[features=weights+reactors]")
    assert (run.objective, run.measures["format"]) == (60, 2)
    assert solve(IGNORED_DUE, program).measures["format"] == 1
    with pytest.raises(InputError, match="unknown feature 'al'"):
        solve(IGNORED_DUE, f"{program}[features=al]")


@pytest.mark.parametrize("given", ["all", '"all"', Feature, ",".join(Feature), {*Feature}])
def test_ways_to_declare_everything(given):
    assert parse_features(given) == tuple(Feature)


def test_a_warm_start_obeys_the_gate():
    run = solve(WEIGHTED, HONEST, warm_start=OLD)
    assert run.status is Status.FEASIBLE
    assert "It started cold" in run.message
    assert "not declared that it takes weights" in run.message


@pytest.mark.parametrize(
    "call",
    [
        partial(thesis.heuristic, control=Control()),
        partial(thesis.search_fdlb, control=Control()),
        partial(thesis.search_filb, control=Control()),
        partial(search_tree, bound="fdlb"),
        heuristic_decisions,
    ],
)
def test_the_procedures_of_the_thesis_refuse_by_name(call):
    with pytest.raises(InputError, match="cannot express weights and several reactors"):
        list(call(PLANT))


def test_refusals_beside_a_proof_leave_the_verdict_sound(tmp_path):
    whole = Instance(WEIGHTED.jobs, name="whole", reactors=2, splitting=False)
    write(whole, path := tmp_path / "whole.json")
    result = invoke("compare", path, "--solvers", f"heuristic,{OLD},{HONEST}", "--json")
    (found,) = json.loads(result.stdout)["instances"]
    assert (result.exit_code, found["verdict"], found["best"]) == (0, "proved", 60)
    assert [run["status"] for run in found["runs"]] == ["no-solution", "no-solution", "optimal"]
    assert invoke("compare", path, "--solvers", f"heuristic,{OLD}").exit_code == 2
    assert cross_check(whole, [OLD]).verdict is Verdict.OPEN
