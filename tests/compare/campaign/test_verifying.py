"""`--verify` and `--certificate`, with certificates made on the spot."""

import csv
import json
import shutil
import signal
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from threading import Event

import pytest

from compare import Limits, Progress, Verdict, certify, cross_check, load, run_campaign, solve
from compare.campaign.launch import Interrupted
from compare.report import audit_tables, headlines
from compare.report.statistics.per_campaign import Analysis
from compare.runs.verdicts import Answer
from compare.solvers.entry import parse_entry
from compare.workers.certificates import steps
from instances import (
    Certificate,
    InputError,
    check,
    generate,
    read,
    read_certificate,
    sample,
    verify,
    write,
)
from instances.formats.documents import schedule_from_document
from tests.compare.support import PAIR, Recorder, invoke, own, posix_only

(LARGER,) = generate("J20/F5/M/A", 1)
WEAK = own("weak_bound")  # on PAIR, a schedule of 300 and a bound of 150


@pytest.fixture
def pair(tmp_path):
    write(PAIR, tmp_path / "pair.json")
    return tmp_path / "pair.json"


@pytest.fixture
def made(monkeypatch):
    """The name of each step that is run."""
    names, step = [], steps._step
    monkeypatch.setattr(steps, "_step", lambda *given: names.append(given[0]) or step(*given))
    return names


def only(campaign):
    (comparison,) = campaign.comparisons
    return comparison


def test_a_run_with_any_seed_and_in_any_units_is_certified(tmp_path):
    jobs = [replace(j, release=10**9 + 60 * j.release, volume=7 * j.volume) for j in LARGER.jobs]
    instance = replace(LARGER, jobs=jobs, capacity=700, processing_time=600)
    write(instance, source := tmp_path / "plant.json")
    done = invoke("solve", source, "--seed", 3, "--certificate", tmp_path / "proof", "--json")
    certificate = read_certificate(tmp_path / "proof")
    assert certificate.bound == json.loads(done.stdout)["objective"]
    assert certificate.hints
    assert verify(instance, certificate).optimal
    assert "this is optimal" in done.stderr


@pytest.mark.parametrize(
    ("solver", "bound", "words"),
    [
        (WEAK, 150, "none costs less than 150, which leaves a gap"),
        (own("simple"), 0, "says nothing about the optimum"),
        (own("false_optimum"), 200, "below the run's 300"),
    ],
)
def test_solve_says_what_the_file_claims(pair, solver, bound, words):
    done = invoke("solve", pair, "--solver", solver, "--certificate", pair.with_name("proof"))
    found = verify(PAIR, read_certificate(pair.with_name("proof")))
    assert (found.verified, found.bound, found.objective) == (True, bound, 300)
    assert words in done.stderr


def test_a_bad_path_is_refused_before_solving(pair):
    plan = pair.with_name("plan.json")
    for path in (pair, pair.parent, pair.parent / "no" / "proof", plan):
        done = invoke("solve", pair, "--save", plan, "--certificate", path)
        assert (done.exit_code, done.stdout) == (2, "")


@posix_only
def test_ctrl_c_during_the_hints_keeps_the_schedule_and_the_bound(pair, monkeypatch):
    monkeypatch.setattr(steps, "execute", lambda *_: signal.default_int_handler(2, None))
    done = invoke("solve", pair, "--certificate", pair.with_name("proof"), "--json")
    assert (done.exit_code, json.loads(done.stdout)["objective"]) == (130, 200)
    assert verify(PAIR, read_certificate(pair.with_name("proof"))).optimal


def test_certify_refuses_a_run_that_it_cannot_use():
    run = solve(PAIR)
    with pytest.raises(InputError, match="no schedule"):
        certify(PAIR, replace(run, schedule=None))
    with pytest.raises(InputError, match="another instance"):
        certify(replace(PAIR, processing_time=5), run)


@pytest.mark.parametrize(
    ("solver", "verdict", "verified", "bound", "words"),
    [
        ("bnb", "proved", True, 200, "The optimum of 200 is verified."),
        (WEAK, "open", False, 150, "Only a lower bound of 150 is verified."),
        (own("simple"), "open", False, None, "Nothing is verified: no run has a bound"),
    ],
)
def test_an_optimum_is_kept_apart_from_a_lower_bound(pair, solver, verdict, verified, bound, words):
    done = invoke("compare", pair, "--solvers", solver, "--verify", "--json")
    (found,) = json.loads(done.stdout)["instances"]
    assert (done.exit_code, found["verdict"]) == (0, verdict)
    assert (found["verified"], found["verified_bound"]) == (verified, bound)
    assert words in found["sentence"]


@pytest.mark.parametrize("liar", ["false_optimum", "false_bound"])
def test_a_refutation_is_a_contradiction_until_the_solver_is_mended(pair, tmp_path, liar):
    command = ("compare", pair, "--solvers", own(liar), "--out", tmp_path / "runs")
    assert invoke(*command).exit_code == 0
    done = invoke(*command, "--verify", "--json")
    (found,) = json.loads(done.stdout)["instances"]
    assert (done.exit_code, found["verdict"], found["verified"]) == (1, "contradiction", False)
    assert check(PAIR, schedule_from_document(found["answer"]["better"])) == 200
    assert "better schedule, which costs 200" in invoke(*command).stdout
    stored = only(load(tmp_path / "runs"))
    assert (stored.verdict, stored.proofs, stored.bound) == (Verdict.CONTRADICTION, [], None)
    mended = cross_check(PAIR, "bnb").answered_by([stored.answer])
    assert (mended.verdict, mended.answer) == (Verdict.PROVED, None)


def test_a_campaign_certifies_each_claim_once(tmp_path, made):
    def campaign(*solvers, verify=True):
        progress = Recorder()
        found = run_campaign(
            [PAIR], solvers, out=tmp_path, verify=verify, schedules=False, progress=progress
        )
        return only(found).verification, len(progress.runs), len(made)

    assert campaign(WEAK, verify=False) == (None, 1, 0)
    assert campaign(WEAK) == campaign(WEAK) == ("lower bound", 0, 2)
    assert campaign(WEAK, "bnb", verify=False) == (None, 1, 2)
    assert only(load(tmp_path)).answer is None  # that about 150 does not cover 200
    assert campaign(WEAK, "bnb") == ("optimum", 0, 4)
    assert campaign(WEAK) == ("lower bound", 0, 4)
    assert only(load(tmp_path)).verified


def test_a_released_store_is_certified(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "released/fb2e94a/campaign.sqlite", tmp_path)
    old = next(each for each in load(tmp_path).comparisons if each.proofs)
    assert old.answer is None
    run_campaign([old.instance], "bnb", out=tmp_path, verify=True)
    assert [each.name for each in load(tmp_path).comparisons if each.verified] == [old.name]


def test_a_crashed_step_is_undecided_and_is_tried_again(tmp_path, monkeypatch):
    progress = Recorder()
    with monkeypatch.context() as patch:
        patch.setattr(steps, "parse_entry", lambda *_, file: parse_entry(own("exiting")))
        found = only(run_campaign([PAIR], "bnb", out=tmp_path, verify=True, progress=progress))
    assert (found.verdict, found.verification, found.failed) == (Verdict.PROVED, "undecided", False)
    assert "giving up" in found.sentence
    assert "gets no hints" in progress.notices[-1]
    assert only(run_campaign([PAIR], "bnb", out=tmp_path, verify=True)).verified


def test_what_the_hints_reach_is_verified_if_the_claim_is_not(monkeypatch):
    claim, check_it = Certificate(200, solve(PAIR).schedule), steps._verify

    def giving_up(case, certificate, *rest):
        if certificate.bound == 200:
            return steps.undecided(case, "time ran out")
        return check_it(case, certificate, *rest)

    monkeypatch.setattr(steps, "add_hints", lambda *_: (replace(claim, bound=180), 0.0))
    monkeypatch.setattr(steps, "_verify", giving_up)
    found = steps.certify_case(steps.case_of(PAIR, claim, Limits()), Progress(), Event())
    assert (found.certificate.bound, found.answer) == (180, Answer(200, "time ran out", 180))
    comparison = cross_check(PAIR, "bnb").answered_by([found.answer])
    assert not comparison.verified
    assert comparison.sentence.endswith("180 is verified; 200 is undecided: time ran out.")


def test_ctrl_c_while_verifying_keeps_the_runs_and_stores_no_answer(tmp_path, monkeypatch):
    class Impatient(Progress):
        def notice(self, text):
            raise KeyboardInterrupt

    def waiting(case, progress, stop):
        progress.notice("")
        stop.wait(60)
        return case.claim, 0.0

    monkeypatch.setattr(steps, "add_hints", waiting)
    with pytest.raises(Interrupted) as caught:
        run_campaign([PAIR], WEAK, out=tmp_path, verify=True, progress=Impatient())
    assert only(caught.value.campaign).sentence.endswith("verified: it was interrupted.")
    assert (only(load(tmp_path)).best, only(load(tmp_path)).answer) == (300, None)


def test_the_report_shows_it_and_a_referee_gets_the_files(tmp_path, monkeypatch):
    """Hints go by the jobs' positions, which need not be those of the stored instance."""
    turned = replace(LARGER, jobs=LARGER.jobs[::-1], name="../a")
    run_campaign([replace(LARGER, name="../a"), sample(), PAIR], "heuristic", out=tmp_path)
    run_campaign([turned, sample()], "bnb", out=tmp_path, verify=True)
    analysis = Analysis(load(tmp_path), 1.0, ())
    assert "The optimum is verified on 2 of 3 instances;" in headlines.headline(analysis)
    assert [row[2] for row in audit_tables.verdicts(analysis).rows] == [0, 0, 2, 0]
    assert tuple(audit_tables.instances(analysis).rows[-1][-2:]) == ("optimum", 7942)

    monkeypatch.setattr("compare.report.contents.write_report", lambda *_: tmp_path)
    assert invoke("report", tmp_path, "--certificates", tmp_path / "proofs").exit_code == 0
    first, proof, *others = sorted((tmp_path / "proofs").iterdir(), key=lambda path: path.stem)
    assert (len(others), read(first).jobs) == (2, turned.jobs)
    assert invoke("verify", first, proof).exit_code == 0
    with closing(sqlite3.connect(tmp_path / "campaign.sqlite")) as connection:
        connection.execute("DROP TABLE certificates")
    assert "--verify" in invoke("report", tmp_path, "--certificates", tmp_path / "none").stderr


def test_the_experiment_verifies_even_a_stored_optimum(tmp_path, monkeypatch):
    monkeypatch.setattr("compare.reproduce.experiment.Experiment.write", lambda *_: tmp_path)
    options = ("--sets", "J16/F6/S/L", "--quick", "--verify", "--out", tmp_path)
    done = invoke("reproduce", "experiment", *options)
    assert "The optimum is verified on 1 of 1 instance." in done.stdout
    assert only(load(tmp_path)).verified


def test_only_an_optimal_run_is_verified_in_the_csv(pair, tmp_path):
    solvers = f"bnb,{own('false_optimum')}"
    invoke("compare", pair, "--solvers", solvers, "--verify", "--csv", tmp_path / "runs.csv")
    rows = csv.DictReader((tmp_path / "runs.csv").read_text("utf-8-sig").splitlines())
    assert [(row["objective"], row["verified"]) for row in rows] == [
        ("200", "True"),
        ("300", "False"),
    ]
