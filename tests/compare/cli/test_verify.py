"""`reactorbench verify`, on certificates whose hints `bnb` makes on the spot."""

import json
from dataclasses import replace

import pytest

import instances
from bnb.exact.hints import hints
from bnb.exact.solver import solve
from instances import Certificate, Control, check, generate, sample, verify, write_certificate
from instances.formats.documents import schedule_from_document
from tests.compare.support import invoke
from tests.instances.verifier.cases import poor_schedule


def certificate_of(instance):
    claim = solve(instance, Control())
    _, found = hints(instance, claim.schedule, claim.bound, Control())
    return Certificate(claim.bound, claim.schedule, found)


@pytest.fixture
def saved(tmp_path):
    def save(**changes):
        write_certificate(replace(certificate_of(sample()), **changes), tmp_path / "proof.json")
        return tmp_path / "proof.json"

    return save


@pytest.mark.parametrize(
    ("name", "reactor"),
    [
        ("J25/F2/B/F", {}),
        ("J33/F1/M/F", {}),
        ("J16/F6/B/F", {}),
        ("J16/F2/B/F", {"capacity": 10_000, "processing_time": 61}),
        ("J30/F4/M/F/R2/P/W/T/N", {}),
        ("J20/F4/B/F/R3/P/W", {}),
        ("J12/F3/M/F/R2/P/W/T", {"processing_time": 1000}),
    ],
)
def test_real_hints_prove_the_optimum_and_nothing_above_it(name, reactor):
    [instance] = generate(name, 1, **reactor)
    true = certificate_of(instance)
    assert verify(instance, true).optimal
    found = verify(instance, Certificate(true.bound + 1, poor_schedule(instance), true.hints))
    assert (found.answer, check(instance, found.better)) == ("refuted", true.bound)


def test_an_optimum_is_verified(saved):
    result = invoke("verify", "sample", saved())
    assert result.exit_code == 0
    assert result.stdout.startswith("verified: no schedule costs less than 7942.")
    assert result.stdout.endswith("so it is optimal.\n")


@pytest.mark.parametrize("junk", [None, [], "junk", [{"jobs": 1.5}]])
def test_a_gap_is_verified_but_not_optimal_whatever_the_hints(saved, junk):
    result = invoke("verify", "sample", saved(bound=7900, hints=junk), "--json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["verified"], found["optimal"]) == (0, True, False)
    assert (found["bound"], found["objective"], found["better"]) == (7900, 7942, None)


def test_a_refutation_shows_the_better_schedule(saved):
    path = saved(bound=7943, schedule=poor_schedule(sample()))
    result = invoke("verify", "sample", path)
    assert (result.exit_code, result.stdout.split()[:2]) == (1, ["batch", "start"])
    assert "refuted: a schedule costs 7942" in result.stdout
    found = json.loads(invoke("verify", "sample", path, "--json").stdout)
    assert (found["verified"], check(sample(), schedule_from_document(found["better"]))) == (
        False,
        7942,
    )


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["J16/F6/S/A"], "not valid for this instance"),
        (["sample", "--time-limit", 1e-9], "time limit"),
    ],
)
def test_undecided_exits_with_1(saved, arguments, reason):
    result = invoke("verify", *arguments, saved())
    assert (result.exit_code, result.stdout[:10], reason in result.stdout) == (
        1,
        "undecided:",
        True,
    )


def test_a_file_that_is_cut_off_exits_with_2(saved):
    path = saved()
    path.write_bytes(path.read_bytes()[:-20])
    result = invoke("verify", "sample", path, "--json")
    assert (result.exit_code, result.stdout, "not valid JSON" in result.stderr) == (2, "", True)


def test_ctrl_c_leaves_it_undecided(saved, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(instances, "verify", interrupt)
    result = invoke("verify", "sample", saved(), "--json")
    assert (result.exit_code, json.loads(result.stdout)["answer"]) == (130, "undecided")
