from dataclasses import replace

import pytest

from compare import Campaign, Comparison, Run
from compare.reproduce.agreement import agreement, rank_correlation
from compare.reproduce.conclusions import CONCLUSIONS, conclusions
from compare.reproduce.excess import excess_by_set
from compare.reproduce.experiment import Experiment, chosen_sets
from compare.reproduce.lindo import SOLVERS, Lindo
from compare.reproduce.measures import MEASURES, NODES, ROOT, published
from compare.reproduce.sampling_error import simulated_samples
from compare.reproduce.thesis_tables import appendices, chapter_4
from instances import Status, Stop, generate, sample
from instances.generator import THESIS_SETS, parse_set
from instances.result import TracePoint

SET = "J16/F6/S/F"


def run(solver, status, objective, **fields):
    fields = {"stop": Stop.DONE, "engine": solver} | fields
    return Run(instance="x", solver=solver, status=status, objective=objective, **fields)


def search(solver, objective, nodes=10, stop=Stop.DONE):
    status = Status.RESTRICTED if stop is Stop.DONE else Status.FEASIBLE
    measures = dict.fromkeys([*MEASURES, "cpu_seconds"], 1) | {"heuristic": 110}
    return run(solver, status, objective, nodes=nodes, stop=stop, measures=measures)


def proof(objective, solver="bnb", **fields):
    return run(solver, Status.OPTIMAL, objective, bound=objective, **fields)


def test_the_published_data_add_up_to_the_thesiss_totals():
    assert tuple(published()) == THESIS_SETS
    figures = {row[0]: row[1:] for row in agreement(published()).rows}
    assert figures["Runs at the node limit, published"] == ("106 of 1,260", "124 of 1,260")
    assert [round(s / 3600) for s in figures["CPU seconds in all, published"]] == [51, 82]


def test_the_tables_hold_what_the_thesis_prints():
    tables = chapter_4(published())
    assert list(tables) == [f"table-4.{number}" for number in range(1, 22)]

    def first_cells(number):
        rows = tables[f"table-4.{number}"].rows
        return [row[-9] for row in rows if row[2] == "published"]  # small jobs, frequent arrivals

    assert first_cells(1) == [2, 11, 2, 18]
    assert first_cells(10) == [148.3, 249, 110.1, 391.7, 819.3, 982.4]
    assert first_cells(16) == pytest.approx([6.3, 6.7, 6.1] * 2, abs=0.06)
    assert first_cells(21) == pytest.approx([29.7, 21.1, 14.8, 50.4, 52.0, 60.3], abs=0.06)
    assert tables["table-4.3"].rows[0][4:7] == (44.9, 222076.3, 1222970.4)
    assert tables["table-4.13"].rows[4] == ("Loose", "published", "2 of 30", "20 of 30", "4 of 30")
    assert [len(table.rows) for table in appendices(published()).values()] == [2016, 126, 126]


def test_rank_correlation():
    # Ranks 1, 2.5, 2.5, 4 against 1, 2, 3, 4: 4.5 / sqrt(4.5 * 5).
    assert rank_correlation([1, 7, 7, 900], [1, 2, 3, 4]) == pytest.approx(0.9**0.5)
    assert rank_correlation([3, 2, 1], [1, 20, 300]) == pytest.approx(-1)
    assert rank_correlation([1], [1]) is None


def changed(change):
    def statistics(result):
        return {key: change(key[2], value) for key, value in result.statistics.items()}

    return {name: replace(r, statistics=statistics(r)) for name, r in published().items()}


def test_agreement_is_ours_against_the_published():
    ours = changed(lambda measure, v: {NODES: 2 * v, ROOT: v - 3}.get(measure, v))
    nodes, root, heuristic = [1, 2], [1, 3, -3], [1, 0, 0]
    assert [row[1] for row in agreement(ours).rows[:8]] == pytest.approx(nodes + root + heuristic)


def test_every_conclusion_can_hold_and_can_fail():
    def opposite(measure, value):
        return {NODES: 1 / (value + 1), "seconds": 601}.get(measure, -value)

    def steady(name):  # families always count, and arrivals count far more but for 16 jobs
        design = parse_set(name)
        nodes = design.families * (1 if design.jobs == 16 else 100) ** "LAF".index(design.arrivals)
        statistics = dict.fromkeys(published()[name].statistics, nodes)
        return replace(published()[name], statistics=statistics, at_node_limit={"FDLB": 0})

    worlds = [published(), changed(opposite), {name: steady(name) for name in THESIS_SETS}]
    for claim, test in CONCLUSIONS.items():
        assert {finding.holds for finding in map(test, worlds) if finding} == {True, False}, claim


@pytest.mark.parametrize(
    ("instances", "stopped", "verdict"),
    [
        (1, [1, 1, 0, 0, 0], "the sample cannot tell: 4 of 10 runs"),
        (1, [1, 1, 1, 0, 0], "the sample cannot tell: 6 of 10 runs"),
        (5, [0, 0, 0, 0, 1], "fails: 2 of 50 runs"),
        (5, [5, 5, 5, 5, 4], "holds: 48 of 50 runs"),
        (10, [5, 5, 5, 5, 4], "fails: 48 of 100 runs"),
    ],
)
def test_a_small_sample_decides_only_what_is_beyond_chance(instances, stopped, verdict):
    by_families = sorted(THESIS_SETS, key=lambda name: parse_set(name).families)
    hardest = {parse_set(name).jobs: name for name in by_families if name.endswith("B/F")}
    ours = {
        name: replace(published()[name], instances=instances, at_node_limit={"FDLB": k, "FILB": k})
        for name, k in zip(hardest.values(), stopped, strict=True)
    }
    (row,) = (row for row in conclusions(ours).rows if "defeat the search" in row[0])
    assert row[2].startswith(verdict)


def test_noise_fails_no_true_conclusion_and_hides_no_clear_failure():
    single = {name: replace(result, instances=1) for name, result in published().items()}
    families = CONCLUSIONS["More families are harder"]
    unlucky = min(simulated_samples(single), key=lambda sample: families(sample).lead)
    assert families(unlucky).lead < families(published()).lead - 0.1
    rows = conclusions(unlucky).rows
    failed = [claim for claim, _, here in rows if here.startswith("fails")]
    assert failed == ["More frequent arrivals are harder, all else equal"]


def test_one_set_decides_few_conclusions():
    verdicts = [row[2] for row in conclusions({SET: published()[SET]}).rows]
    assert verdicts.count("needs more sets") == len(CONCLUSIONS) - 3


def test_the_report_counts_only_what_is_known():
    limit, late = {"nodes": 40, "stop": Stop.NODE_LIMIT}, {"stop": Stop.TIME_LIMIT}
    runs = [
        (search("bnb-fdlb", 104), search("bnb-filb", 102), proof(100)),
        (search("bnb-fdlb", 110, **limit), search("bnb-filb", 110, **limit), proof(100)),
        (search("bnb-fdlb", 100), search("bnb-filb", 100), proof(100)),
        (search("bnb-fdlb", 105), search("bnb-filb", 105), run("bnb", Status.FEASIBLE, 101)),
        (search("bnb-fdlb", 105, **late), search("bnb-filb", 105), proof(100)),
    ]
    found = Experiment(Campaign(tuple(map(Comparison, generate(SET, 5, seed=1), runs))))

    # Excesses of 2%, 10% and 0%; the 10% had met the node limit. The fourth is not proved.
    assert excess_by_set(found.sets).rows == [(SET, 3, 2, 4.0, 10.0, 2, 1, 1)]
    above, unproved, cut_off = found.findings()
    assert "on 2 of 3 instances, by 4.00% on average" in above
    assert "not proved on 1 of 4 instances" in unproved
    assert "beat the thesis's value on 1" in unproved
    assert "on 1 of the 3 instances" in cut_off
    assert "On 1 of 5 instances" in found.cautions()[0]

    # Nodes of 10, 40, 10 and 10: the squares about the mean add up to 675, and 675 / 3 = 15 ** 2.
    result = found.results[SET]
    statistics = [result.statistics["FDLB", name, NODES] for name in ("mean", "max", "min", "sd")]
    assert statistics == [17.5, 40, 10, 15]
    assert (result.at_node_limit, result.heuristic_is_best) == ({"FDLB": 1, "FILB": 1}, 1)


@pytest.mark.parametrize(
    ("choices", "count"), [(["j16-f6-s-f"], 1), (["J16", "J16/F6"], 27), (["*/B/F, J50/F1"], 22)]
)
def test_choosing_sets(choices, count):
    assert len(chosen_sets(choices)) == count


@pytest.mark.parametrize(
    ("stand_in", "phrases"),
    [
        (
            proof(7942, "milp-thesis", seconds=80, trace=(TracePoint(2, 7942, None),)),
            ["proves 7942 optimal in 80.00 s", "solver holds here", "matched that after 2.00 s"],
        ),
        (
            proof(7942, "milp-thesis", seconds=0.3, trace=(TracePoint(0.2, 7942, None),)),
            ["does not hold here", "first: milp-thesis in 0.30 s and"],
        ),
        (
            run("milp-thesis", Status.FEASIBLE, 8000, bound=4000, stop=Stop.ITERATION_LIMIT),
            ["stops at 8000 with a gap of 50.00%", "iteration-limit", "did not match"],
        ),
        (run("milp-thesis", Status.NO_SOLUTION, None), ["has no schedule"]),
        (proof(8000, "milp-thesis"), ["No conclusion can be drawn"]),
    ],
)
def test_the_lindo_conclusion_follows_the_results(stand_in, phrases):
    searches = [run(name, Status.RESTRICTED, 7942, seconds=1) for name in SOLVERS[3:5]]
    runs = stand_in, *searches, proof(7942, seconds=1)
    conclusion = " ".join(Lindo(Comparison(sample(), runs)).conclusion())
    assert all(phrase in conclusion for phrase in phrases), conclusion
