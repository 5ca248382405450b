from dataclasses import replace

import pytest

from compare import Comparison, Run, Verdict, solve
from compare.cli.totals import seed_rows, solver_rows
from compare.runs import optima
from compare.runs.identity import fingerprint
from compare.runs.run import CLAIMED_OPTIMUM
from instances import Status, Stop, generate, sample
from tests.compare.support import PAIR, own


def run(solver, objective=None, bound=None, status=Status.FEASIBLE, engine=None, **more):
    figures = {"objective": objective, "bound": bound, "status": status, "stop": Stop.DONE}
    return Run(instance="pair", solver=solver, engine=engine or solver, **figures, **more)


def proof(solver, value, **more):
    return run(solver, value, value, Status.OPTIMAL, **more)


def compare(*runs):
    return Comparison(PAIR, runs)


@pytest.fixture
def stored(monkeypatch):
    monkeypatch.setattr(optima, "_optima", lambda: {fingerprint(PAIR): 200})


def test_two_engines_confirm():
    comparison = compare(proof("a", 200), proof("b", 200), run("c", 300, 100))
    assert comparison.sentence == "confirmed: the optimum is 200, proved by a and b."
    assert (comparison.best, comparison.bound, comparison.failed) == (200, 200, False)


def test_one_engine_only_proves_however_many_entries_or_seeds_it_has():
    runs = proof("a", 200), proof("a", 200, seed=1), proof("b", 200, engine="a")
    assert compare(*runs).verdict is Verdict.PROVED


@pytest.mark.parametrize(
    ("pairs", "ending"),
    [
        (["aX", "aY"], "they share one formulation, so they do not confirm each other."),
        (["aX", "bX"], "they share one engine, so they do not confirm each other."),
        (
            ["aX", "aX2"],
            "they share one formulation and engine, so they do not confirm each other.",
        ),
        (["aX", "aY", "bX"], "proved by aX, aY and bX."),
    ],
)
def test_two_proofs_must_differ_in_both_formulation_and_engine(pairs, ending):
    comparison = compare(*(proof(p, 200, formulation=p[0], engine=p[1]) for p in pairs))
    assert comparison.sentence.endswith(ending)
    assert comparison.verdict is (Verdict.PROVED if "share" in ending else Verdict.CONFIRMED)


def test_without_a_proof_the_best_schedule_and_bound_give_the_gap():
    comparison = compare(run("a", 300, 150), run("b", 200, 100))
    assert (comparison.verdict, comparison.optimum) == (Verdict.OPEN, None)
    assert "costs 200 and the best bound is 150, a gap of 25.00%" in comparison.sentence


def test_a_restricted_value_above_the_optimum_is_an_excess():
    restricted = run("b", 300, status=Status.RESTRICTED)
    comparison = compare(proof("a", 200), restricted)
    assert (comparison.verdict, comparison.excess(restricted)) == (Verdict.PROVED, 0.5)


@pytest.mark.parametrize(
    ("liar", "words"),
    [
        (proof("x", 300), "x calls 300 optimal, but a has a checked schedule of 200"),
        (run("x", 300, 201), "x gives a bound of 201, but a has a checked schedule of 200"),
        (run("x", 300, measures={CLAIMED_OPTIMUM: 300}), "x calls 300 optimal, but a has"),
        (run("x", measures={CLAIMED_OPTIMUM: 199}), "a calls 200 optimal, but x calls 199 optimal"),
        (run("x", status=Status.ERROR, violations=("batch 1 is empty",)), "x: batch 1 is empty"),
    ],
)
def test_one_false_claim_outweighs_two_proofs(liar, words):
    comparison = compare(proof("a", 200), proof("b", 200), liar)
    assert (comparison.verdict, comparison.failed) == (Verdict.CONTRADICTION, True)
    assert words in comparison.sentence
    assert (comparison.bound, comparison.optimum) == (200, None)


def test_a_crash_fails_the_comparison_without_contradicting_it():
    comparison = compare(proof("a", 200), run("x", status=Status.ERROR))
    assert (comparison.verdict, comparison.failed) == (Verdict.PROVED, True)


@pytest.mark.parametrize("liar", [proof("x", 300), run("x", 300, 201), run("x", 199)])
def test_a_stored_optimum_contradicts(stored, liar):
    assert compare(liar).verdict is Verdict.CONTRADICTION
    assert "the stored optimum is 200" in compare(liar).sentence


def test_a_stored_optimum_gives_the_excess_but_is_no_engine(stored):
    assert compare(proof("a", 200)).verdict is Verdict.PROVED
    assert "matches the stored optimum" in compare(proof("a", 200)).sentence
    guess = run("a", 300)
    assert (compare(guess).verdict, compare(guess).excess(guess)) == (Verdict.OPEN, 0.5)


def test_solve_holds_a_lone_solver_against_the_stored_optimum(stored):
    result = solve(PAIR, own("false_optimum"))
    assert (result.status, result.bound) == (Status.ERROR, None)


def test_every_shipped_optimum_belongs_to_a_default_instance():
    rows = optima._OPTIMA.read_text().splitlines()
    assert rows[0] == "name,fingerprint,optimum"
    for name, content, _ in (row.split(",") for row in rows[1::25]):
        set_name, _, number = name.rpartition("-")
        assert fingerprint(generate(set_name, int(number))[-1]) == content


def test_the_fingerprint_is_of_the_content_alone_and_never_changes():
    instance = sample()
    assert fingerprint(instance) == "941e97a4b4fbc174331ad2df8cd77386"
    same = replace(instance, name="other", jobs=instance.jobs[::-1])
    assert fingerprint(same) == fingerprint(instance)
    first, *rest = instance.jobs
    changes = [{"id": "x"}, {"release": 3}, {"volume": 3}, {"family": "x"}]
    others = [replace(instance, jobs=[replace(first, **change), *rest]) for change in changes]
    others += [replace(instance, capacity=99), replace(instance, processing_time=9)]
    assert len(set(map(fingerprint, [instance, *others]))) == 7


def test_names_stay_text_in_a_notebook():
    runs = (proof("<b>", 200, message="<script>"),)
    page = Comparison(replace(PAIR, name="<i>"), runs)._repr_html_()
    assert "<td>&lt;b&gt;</td><td>optimal</td><td>200</td>" in page
    assert "<b>&lt;i&gt;</b>" in page
    assert [page.count(tag) for tag in ("<b>", "<i>", "<script>")] == [1, 0, 0]


def test_a_refuted_optimum_is_not_counted_as_one():
    runs = proof("a", 200), proof("b", 300), proof("b", 200, seed=1)
    summary = [row[:3] for row in solver_rows([compare(*runs)])]
    assert summary == [["solver", "runs", "optimal"], ["a", "1", "1"], ["b", "2", "1"]]
    assert [row[1] for row in seed_rows(compare(*runs))[1:]] == ["1 of 1 seeds", "1 of 2 seeds"]


def test_nor_is_one_that_only_the_stored_optimum_refutes(stored):
    assert solver_rows([compare(proof("a", 300))])[1][:3] == ["a", "1", "0"]
