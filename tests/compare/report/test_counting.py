"""How runs are counted. The limit is 15 s and the shift 1 s, unless a test says otherwise."""

from dataclasses import replace
from math import inf

import pytest

from compare.report import audit_tables, figures, headlines, performance_tables
from compare.report.statistics.per_campaign import Analysis
from compare.runs import optima
from compare.runs.run import CLAIMED_OPTIMUM, REFUSED, Limits
from instances import InputError, Status, Stop
from tests.compare.report.campaigns import MACHINE, WORKED, X2, campaign, run

approx = pytest.approx


def rows(table):
    """By first cell, then by heading."""
    headings = [column.heading for column in table.columns]
    return {row[0]: dict(zip(headings, row, strict=True)) for row in table.rows}


def column(table, heading):
    return [row[heading] for row in rows(table).values()]


def curves(plate):
    steps = [line for line in plate.chart.axes[0].lines if line.get_drawstyle() == "steps-post"]
    return [dict(line.get_xydata().tolist()) for line in steps]


@pytest.mark.parametrize(
    ("heading", "fast", "slow", "virtual_best"),
    [
        ("Runs", 3, 3, 3),
        ("Solved", 2, 2, 3),
        # Times 1, 3, 15 and 3, 15, 0; the best are 1, 3, 0. Add 1, multiply, take the cube root.
        ("Time (s)", 128 ** (1 / 3) - 1, 3, 1),
        ("Relative time", (128 ** (1 / 3) - 1) / 3, 1, 1 / 3),
        # Gaps 0, 0, 100 (nothing) and 0, (250 - 150) / 250 = 40, 0.
        ("Gap (%)", 100 / 3, 40 / 3, 0),
        # Over the runs with a schedule: 0, 0 and 0, (250 - 200) / 200 = 25, 0.
        ("Excess (%)", 0, 25 / 3, 0),
        ("Best found", 2, 2, 3),
        ("No schedule", 1, 0, 0),
        # 1, 3, 15 and 3, 5 + 10 * 50 / 250 = 7, 0; the best are 1, 3, 0.
        ("Primal integral (s)", 19 / 3, 10 / 3, 4 / 3),
    ],
)
def test_results_by_solver(heading, fast, slow, virtual_best):
    assert column(performance_tables.solvers(Analysis(WORKED)), heading) == approx(
        [fast, slow, virtual_best]
    )


def test_the_shift_is_used_and_stated():
    # slow: ((3 + 10) * (15 + 10) * (0 + 10)) ^ (1/3) - 10
    table = performance_tables.solvers(Analysis(WORKED, shift=10))
    assert rows(table)["slow"]["Time (s)"] == approx(3250 ** (1 / 3) - 10)
    assert "shifted by 10 s, with unsolved runs counted at 15 s" in table.note


def test_results_by_set():
    # The J100 set: sqrt(2 * 4) - 1 for fast and the virtual best, sqrt(4 * 16) - 1 = 7 for slow.
    analysis, fast = Analysis(WORKED), approx(8**0.5 - 1)
    assert performance_tables.sets_solved(analysis).rows == [
        ("J20/F3/B/L", 1, 0, 1, 1),
        ("J100/F2/S/F", 2, 2, 1, 2),
    ]
    assert performance_tables.sets_time(analysis).rows[1] == (
        "J100/F2/S/F",
        2,
        fast,
        approx(7),
        fast,
    )
    # Slow there: gaps 0 and 40, excesses 0 and 25, primal integrals 3 and 7.
    assert performance_tables.sets(analysis).rows[4][6:] == approx((20, 12.5, 1, 0, 5))
    assert [row[3] for row in performance_tables.sizes(analysis).rows] == [
        1,
        1,
        1,
        1,
        0,
        1,
        0,
        1,
        1,
    ]


def test_profile_and_cactus():
    # Ratios: fast 1, 1, unsolved; slow 3, unsolved, 1. The axis ends at 1.5 times the largest.
    analysis = Analysis(WORKED)
    assert curves(figures.profile(analysis)) == [{1: 2, 4.5: 2}, {1: 1, 3: 2, 4.5: 2}]
    # Times: fast 1, 3; slow 0, 3; virtual best 0, 1, 3. Zero is drawn at the left edge.
    edge = 1 / 1.5
    assert curves(figures.cactus(analysis)) == [
        {edge: 0, 1: 1, 3: 2, 15: 2},
        {edge: 1, 3: 2, 15: 2},
        {edge: 1, 1: 2, 3: 3, 15: 3},
    ]


def test_no_time_axis_cuts_off_a_quick_solver():
    quick = run("x", "quick", 4e-5, 100, 100, trace=[(2e-5, 110, 90)])
    plates = figures.plates(Analysis(campaign(quick, run("x", "slow", 3, 100, 100))))
    assert curves(plates["cactus"])[0] == {4e-5 / 1.5: 0, 4e-5: 1, 15: 1}
    for name in ("incumbents", "bounds", "progress-1"):
        (axes,) = plates[name].chart.axes
        assert axes.get_xlim()[0] == 2e-5 / 1.5
        assert axes.xaxis.get_major_formatter()(1e-5) == "0.00001"


@pytest.mark.parametrize(("kind", "slow_at_last"), [("incumbents", 20 / 3), ("bounds", 25 / 3)])
def test_mean_distances_over_time(kind, slow_at_last):
    # At first only slow has anything, on one instance. At last fast has nothing on one, and slow
    # is off on one: its incumbent by 50 / 250, its bound by 50 / 200.
    fast, slow = (list(c.values()) for c in curves(figures.over_time(Analysis(WORKED), kind)))
    assert [fast[0], fast[-1]] == approx([100, 100 / 3])
    assert [slow[0], slow[-1]] == approx([200 / 3, slow_at_last])


@pytest.mark.parametrize(
    ("outcome", "fields"),
    [
        ("refuted", {"objective": 120, "bound": 120}),
        ("refuted", {"objective": 120, "bound": 101}),
        ("refuted", {"objective": 120, "measures": {CLAIMED_OPTIMUM: 120}}),
        ("refuted", {"status": Status.ERROR, "violations": ("batch 1 is empty",)}),
        ("error", {"status": Status.ERROR, "stop": Stop.CRASH}),
        ("refused", {"stop": Stop.DONE, "message": REFUSED + "too large"}),
        ("restricted", {"objective": 100, "status": Status.RESTRICTED, "stop": Stop.DONE}),
        ("no proof", {"objective": 100, "stop": Stop.DONE}),
        ("time limit", {"objective": 100, "bound": 99}),
        ("memory limit", {"stop": Stop.MEMORY_LIMIT}),
        ("other limit", {"stop": Stop.NODE_LIMIT}),
    ],
)
def test_an_unsolved_run_is_charged_the_limit_however_soon_it_ends(outcome, fields):
    analysis = Analysis(campaign(run("a", "sound", 3, 100, 100), run("a", "other", 0.1, **fields)))
    table = performance_tables.solvers(analysis)
    assert column(table, "Solved") == [1, 0, 1]
    assert column(table, "Time (s)") == approx([3, 15, 3])
    assert column(performance_tables.outcomes(analysis), outcome.capitalize()) == [0, 1]
    assert column(performance_tables.outcomes(analysis), "Median time used (s)") == [3, 0.1]


def test_a_refuted_run_keeps_its_schedule_and_loses_its_bound():
    analysis = Analysis(campaign(run("a", "sound", 3, 100, 100), run("a", "liar", 1, 125, 125)))
    liar = rows(performance_tables.solvers(analysis))["liar"]
    # 1 s with nothing, then 14 s at 25 / 125.
    assert (liar["Gap (%)"], liar["Excess (%)"], liar["Primal integral (s)"]) == (
        None,
        25,
        approx(3.8),
    )
    assert "with no bound: liar" in figures.over_time(analysis, "bounds").caption
    assert headlines.headline(analysis) == "Contradictions on 1 of 1 instance."
    assert "liar calls 125 optimal" in audit_tables.contradictions(analysis).rows[0][1]


def test_a_solver_left_out_still_refutes_and_sets_the_best_value():
    made = campaign(run("a", "sound", 3, 100, 100), run("a", "liar", 1, 125, 125))
    analysis = Analysis(made, solvers=["liar"])
    assert column(performance_tables.solvers(analysis), "Solved") == [0]
    assert column(performance_tables.solvers(analysis), "Excess (%)") == [25]
    assert "also rest on sound" in headlines.cautions(analysis)[0]


def test_a_stored_optimum_is_the_best_known_value(monkeypatch):
    made = campaign(run("a", "one", 1, 110), run("a", "two", 1, 110, 110))
    known = {optima.fingerprint(made.comparisons[0].instance): 100}
    monkeypatch.setattr(optima, "_optima", lambda: known)
    analysis = Analysis(made)
    assert column(performance_tables.solvers(analysis), "Excess (%)") == approx([10, 10, 10])
    assert column(performance_tables.outcomes(analysis), "Refuted") == [0, 1]
    assert "held against a stored optimum" in headlines.headline(analysis)


def test_a_late_proof_is_no_slower_than_a_time_out():
    table = performance_tables.solvers(Analysis(campaign(run("a", "late", 15.5, 100, 100))))
    assert (column(table, "Solved"), column(table, "Time (s)")) == ([1], [approx(15)])


def test_a_short_limit_does_not_make_a_solver_look_fast():
    analysis = Analysis(campaign(run("a", "brief", 1, limit=1), run("a", "patient", 7, 100, 100)))
    assert column(performance_tables.solvers(analysis), "Time (s)") == approx([15, 7, 7])
    assert "different time limits" in headlines.cautions(analysis)[0]


def test_without_a_limit_the_longest_run_stands_in():
    analysis = Analysis(campaign(run("a", "s", 1, limit=inf), run("b", "s", 7, 9, 9, limit=inf)))
    assert column(performance_tables.solvers(analysis), "Time (s)") == approx([7])
    assert "no time limit" in headlines.cautions(analysis)[0]


def test_solvers_are_compared_on_the_runs_that_all_have():
    # Without slow's run on X2, that instance goes: fast has times 1 and 15, so sqrt(2 * 16) - 1.
    kept = [each for each in WORKED.runs if (each.instance, each.solver) != (X2, "slow")]
    analysis = Analysis(campaign(*kept))
    assert column(performance_tables.solvers(analysis), "Runs") == [2, 2, 2]
    assert rows(performance_tables.solvers(analysis))["fast"]["Time (s)"] == approx(32**0.5 - 1)
    assert column(performance_tables.outcomes(analysis), "Missing") == [0, 1]
    assert column(performance_tables.outcomes(analysis), "Solved") == [2, 2]
    assert "lacks 1 run. Solvers are compared on the 2 of 3" in headlines.cautions(analysis)[0]


def test_solvers_with_no_run_in_common_are_not_ranked():
    analysis = Analysis(campaign(run("a", "one", 1, 5, 5), run("b", "two", 2, 6, 6)))
    assert column(performance_tables.solvers(analysis), "Relative time") == [None, None]
    assert list(figures.plates(analysis)) == ["progress-1", "progress-2"]
    assert "cannot be compared" in headlines.cautions(analysis)[0]


def test_spread_over_seeds():
    made = campaign(
        *(run("a", "s", 1, 100, 100), run("a", "s", 7, 100, 100, seed=1)),
        *(run("b", "s", 1, 200, 200), run("b", "s", 15, 210, seed=1)),
        *(run("c", "s", 15), run("c", "s", 15, seed=1)),
        run("d", "s", 1, 5, 5),  # left out: it lacks a seed
        run("a", "once", 1, 100, 100),
    )
    assert rows(performance_tables.seeds(Analysis(made))) == {
        "s": {
            "Solver": "s",
            "Seeds": 2,
            "Instances": 3,
            "Median ratio": 11,  # of 7 / 1 and 15 / 1; no seed solves c
            "Worst ratio": 15,
            "Solved by some seeds": 1,
            "Objective varies": 1,
        }
    }


def test_differences_in_machines_and_threads_are_pointed_out():
    assert headlines.cautions(Analysis(WORKED)) == []
    newer = replace(MACHINE, versions={"highspy": "1.17"})
    made = campaign(
        run("a", "one", 1),
        run("a", "two", 1, machine=replace(MACHINE, host="twin")),
        run("a", "three", 1, machine=newer, limits=Limits(time_limit=15, threads=2)),
    )
    assert headlines.cautions(Analysis(made)) == [
        "The solvers had different numbers of threads.",
        "Times may not be comparable, since the runs differ in highspy (1.16, 1.17).",
    ]
    assert [row[:2] for row in audit_tables.machines(Analysis(made)).rows] == [
        ("host, twin", 2),
        ("host", 1),
    ]


@pytest.mark.parametrize("shift", [0, -1, inf, float("nan")])
def test_a_senseless_shift_is_refused(shift):
    with pytest.raises(InputError, match="the shift must be"):
        Analysis(WORKED, shift)


def test_numbers_are_shown_without_false_zeros():
    times = [0, 0.00001, 0.00123, 0.9996, 59.96, 12345.6]
    shown = ["0", "<0.0001", "0.0012", "1.00", "60.0", "12,346"]
    assert [performance_tables.three_digits(time) for time in times] == shown
    assert [performance_tables.hundredths(gap) for gap in (0, 0.001, 2.5)] == [
        "0.00",
        "<0.01",
        "2.50",
    ]
