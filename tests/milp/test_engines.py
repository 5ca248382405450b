"""The same promises from every engine. All models here are within the bundled licences."""

import signal
import threading
from math import inf

import psutil
import pulp
import pytest

from compare.solvers.registry import LINEAR_ENGINES
from instances import Control, InputError, Status, Stop, check, sample
from milp import strong, thesis
from milp.claims.plan import longest_queue_first
from milp.claims.progress import Progress
from milp.data import Data
from milp.engines import ENGINES, solving
from milp.engines.matrix import Matrix
from milp.engines.search import Failure, Search
from milp.thesis import ThesisModel
from tests.cases import make
from tests.engines import needs_engine
from tests.exhaustive import optimum
from tests.milp.support import SAMPLE_OPTIMUM, SMALL, SPLIT, assert_proves, assert_unproved

HARD, HARD_OPTIMUM, _ = SMALL["two-open-splits"]  # the thesis's model needs a tree for it


# These two would spend seconds on cuts and strong branching before the tests have seen enough.
HASTE = {
    "cbc": {"passCuts": 12, "strongBranching": 0},
    "scip": {"separating/maxroundsroot": 1, "branching/mostinf/priority": 10**6},
}


def run(model, engine, control=None):
    progress = Progress(model.data, control or Control())
    return solving.run(model, progress, engine=engine, parameters=HASTE.get(engine)).claim


def search(instance, engine, control):
    return run(ThesisModel(Data.of(instance)), engine, control)


def test_the_runner_knows_every_engine():
    assert {key: engine.name for key, engine in ENGINES.items()} == LINEAR_ENGINES


@pytest.mark.parametrize("solve", [thesis.solve, strong.solve])
@pytest.mark.parametrize("presolve", [True, False])
def test_it_proves_the_optimum_in_silence(engine, solve, presolve, capfd):
    assert_proves(solve, SPLIT, 5281, engine=engine, presolve=presolve)
    assert capfd.readouterr() == ("", "")


def test_the_gap_is_closed_completely(engine):
    """Beside this fixed cost, every schedule lies within a default gap of 1e-4."""
    model = ThesisModel(Data.of(SPLIT))
    fixed = model.problem.add_variable("fixed", 1, 1)
    model.problem.setObjective(model.problem.objective + 10**8 * fixed - 10**8)
    claim = run(model, engine)
    assert (claim.status, claim.bound) == (Status.OPTIMAL, 5281)


def test_every_kind_of_bound_and_row_is_passed_on(engine):
    problem = pulp.LpProblem("kinds")
    free, below = problem.add_variable("a"), problem.add_variable("b", None, -2)
    whole, third = problem.add_variable("c", -5, None, "Integer"), problem.add_variable("d", 0)
    problem += free - below - whole + third
    problem += free >= -3.5
    problem += 2 * whole <= 15
    problem += 3 * third == 1
    problem += pulp.lpSum([]) <= 1
    matrix, driver = Matrix(problem), ENGINES[engine].driver()
    for each, most in (matrix, 7), (matrix.relaxed(), 7.5):
        ending = driver.solve(Search(each, Control()))
        assert ending.reason is Stop.DONE
        assert list(ending.solution) == pytest.approx([-3.5, -2, most, 1 / 3], abs=1e-12)
        assert ending.bound == pytest.approx(-3.5 + 2 - most + 1 / 3)


def test_bounds_and_incumbents_come_while_it_runs(engine, monkeypatch):
    """The first bound ends the search, so that bound cannot have come at its end."""
    monkeypatch.setattr(ENGINES[engine].driver(), "_PATIENCE", 60, raising=False)
    schedules, bounds = [], []
    control = Control(on_incumbent=schedules.append)

    def on_bound(bound):
        bounds.append(bound)
        control.interrupted = bool(schedules) or engine == "cbc"  # whose schedule comes last

    control.on_bound = on_bound
    claim = search(sample(), engine, control)
    assert claim.stop == Stop.INTERRUPTED
    assert_unproved(claim, sample(), SAMPLE_OPTIMUM)
    assert bounds == sorted(set(bounds))
    assert (schedules[-1], bounds[-1]) == (claim.schedule, claim.bound)


def test_ctrl_c_is_raised_and_leaves_nothing_running(engine, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    before = threading.active_count(), psutil.Process().children()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        control = Control(on_bound=lambda _: signal.raise_signal(signal.SIGINT))
        with pytest.raises(KeyboardInterrupt):
            search(sample(), engine, control)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert threading.active_count() <= before[0]
    assert set(psutil.Process().children()) <= set(before[1])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("seconds", [0.0, 0.2])
def test_its_own_time_limit(engine, seconds, monkeypatch):
    """The run's clock has no limit here, so only the engine can end the search."""
    monkeypatch.setattr(Control, "remaining", lambda _: seconds)
    claim = thesis.solve(sample(), Control(), engine=engine, slots=14)
    assert claim.stop == Stop.TIME_LIMIT
    assert_unproved(claim, sample(), SAMPLE_OPTIMUM)


def test_a_node_limit(engine):
    claim = search(HARD, engine, Control(node_limit=2))
    assert claim.stop == Stop.NODE_LIMIT
    assert claim.nodes < 10
    assert_unproved(claim, HARD, HARD_OPTIMUM)


def test_an_iteration_limit_is_kept_or_said_to_be_lacking(engine):
    if engine == "cbc":
        claim = assert_proves(thesis.solve, SPLIT, 5281, Control(iteration_limit=1), engine=engine)
        assert claim.message == "CBC has no iteration limit"
    else:
        claim = search(sample(), engine, Control(iteration_limit=300))
        assert claim.stop == Stop.ITERATION_LIMIT
        assert 300 <= claim.measures["iterations"] < 20_000
        assert_unproved(claim, sample(), SAMPLE_OPTIMUM)


def test_threads_can_change_or_are_said_to_be_lacking(engine):
    for threads in (2, 1):
        claim = assert_proves(thesis.solve, SPLIT, 5281, Control(threads=threads), engine=engine)
        assert ("one thread" in (claim.message or "")) == (engine == "scip" and threads == 2)


def test_a_seed_repeats_its_search_and_another_does_not(engine):
    instance = SMALL["small-job-must-wait"].instance

    def work(seed):
        control = Control(seed=seed, node_limit=20)
        return search(instance, engine, control).measures["iterations"]

    first = work(2**40)
    assert work(2**40) == first
    assert any(work(seed) != first for seed in range(5))


def test_a_warm_start_reaches_the_engine(engine):
    """Without costs, the first solution that the engine has is its last."""
    model = ThesisModel(Data.of(HARD))
    matrix = Matrix(model.problem).without_costs()
    values = model.values(longest_queue_first(model.data))
    start = matrix.vector(values)
    cold, warm = (
        ENGINES[engine].driver().solve(Search(matrix, Control(), False, start=each)).solution
        for each in (None, start)
    )
    chosen = [[round(x[i]) for i in matrix.integer.nonzero()[0]] for x in (cold, warm, start)]
    assert chosen[0] != chosen[1] == chosen[2]


def test_infeasible_and_unbounded_are_told_apart(engine):
    model = ThesisModel(Data.of(SPLIT))
    model.problem.setObjective(model.problem.objective - model.problem.add_variable("gift", 0))
    claim = run(model, engine)
    assert (claim.status, claim.bound, claim.infeasible) == (Status.ERROR, None, False)
    assert claim.message.startswith("The model is unbounded")
    model.problem += 2 * pulp.lpSum(model.J.values()) == 7
    claim = run(model, engine)
    assert (claim.status, claim.bound, claim.infeasible) == (Status.ERROR, None, True)
    assert claim.message.startswith("The model is infeasible:")


def test_an_engine_that_calls_a_sound_model_infeasible_is_blamed_itself(monkeypatch):
    driver = ENGINES["highs"].driver()
    solve, lies = driver.solve, [Failure.EITHER]
    monkeypatch.setattr(
        driver, "solve", lambda s: solve(s)._replace(reason=lies.pop()) if lies else solve(s)
    )
    claim = run(ThesisModel(Data.of(SPLIT)), "highs")
    assert (claim.status, claim.infeasible) == (Status.ERROR, False)
    assert claim.message.startswith("HiGHS ended with")


def test_beyond_its_range_there_is_only_a_schedule(engine):
    safe = ENGINES[engine].safe_coefficient
    instance = make((0, safe - 1, "a"), (1, safe - 2, "a"), capacity=safe + 1, processing_time=3)
    bounds = []
    claim = strong.solve(instance, Control(on_bound=bounds.append), engine=engine)
    assert (claim.status, claim.bound, bounds) == (Status.FEASIBLE, None, [])
    assert check(instance, claim.schedule) >= optimum(instance)
    assert f"numerically unsafe in {ENGINES[engine].name}" in claim.message


@pytest.mark.parametrize("name", ["gurobi", "cplex"])
def test_the_size_limit_of_a_licence_is_a_refusal(name):
    try:
        claim = strong.solve(sample(), Control(), engine=needs_engine(name))
    except InputError as error:
        assert "3,363 rows and 1,911 columns are over the size limit" in str(error)  # noqa: PT017
    else:  # a full licence
        assert (claim.status, claim.objective) == (Status.OPTIMAL, SAMPLE_OPTIMUM)


def test_the_options_of_highs_are_refused_for_another_engine():
    with pytest.raises(InputError, match="mip_allow_restart is HiGHS's own"):
        strong.solve(SPLIT, Control(), engine="scip", mip_allow_restart=False)


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("Continuous objective value is 1.23457e+06 - 0.00 seconds", 1234565),
        (
            "Cbc0010I After 0 nodes, 1 on tree, 1e+50 best solution, best possible 2752.5 (1 s)",
            2752.5,
        ),
        (
            "Cbc0005I Partial search - best objective -90 (best possible -80), took 1 iterations",
            -90,
        ),
        ("Cbc0038I Pass   1: suminf.    0.43902 (2) obj. 25344 iterations 95", -inf),
    ],
)
def test_a_bound_in_the_log_of_cbc_is_rounded_down(line, printed):
    bound = ENGINES[needs_engine("cbc")].driver().bound_in(line)
    assert printed - 2e-5 * abs(printed) <= bound <= printed
