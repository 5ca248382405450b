import numpy as np
import pytest

from bnb.exact.general.adapter import Adapter
from bnb.exact.general.local_search import annealing, orders, restarts
from bnb.exact.general.local_search.chains import new_chain
from bnb.exact.general.parts import Part
from bnb.exact.general.plans import carry_out
from bnb.exact.general.solver import costly_jobs
from bnb.exact.problem.plans import Plan
from bnb.exact.search.budget import Budget
from bnb.exact.search.labelling.frontier import Frontier
from instances import Control, Instance, Job, generate
from tests.cases import known_general


def cost_from_scratch(problem, order):
    record = orders.new_record(problem)
    orders.follow(problem, order, orders.first_state(problem), record)
    return (record.finish[:, 1] - problem.due).clip(0) @ problem.weight


@pytest.mark.parametrize("families", [1, 3, 40])
@pytest.mark.parametrize("factors", ["W", "R3/P/W/T", "P/W/T/N", "R4/P/W/N"])
def test_the_changes_add_up_to_the_cost_from_scratch(families, factors):
    (instance,) = generate(f"J80/F{families}/M/F/{factors}", 1)
    part = Part(instance, range(80))
    problem, first = part.problem, orders.order_of(part.incumbent.solution)
    log, present, best = orders.new_record(problem).batch, first.copy(), first.copy()
    chain, excess = new_chain(problem, 80, orders.first_state(problem), 0.0, log), 0.0
    for heat in (10.0, 300.0, 1.0):
        excess = annealing._wander(
            problem, chain, present, best, excess, 50_000, heat, 1.0, np.array([1])
        )
        assert sorted(present >> 1) == [*range(80)]
        assert excess == cost_from_scratch(problem, present) - cost_from_scratch(problem, best)
        assert orders.solution_of(problem, present).cost <= cost_from_scratch(problem, present)
    assert cost_from_scratch(problem, best) < cost_from_scratch(problem, first)


def test_annealing_alone_finds_the_optima_of_small_plants_of_whole_jobs():
    cases = [case for case in known_general() if not case[0].splitting and costly_jobs(case[0])]
    assert len(cases) > 50
    for instance, best in cases:
        part = Part(instance, costly_jobs(instance))
        for heat in (10.0, 1.0):
            start = part.incumbent.solution
            annealing.anneal(part.problem, start, part.incumbent, Budget(Control()), 10_000, heat)
        assert part.incumbent.cost * part.units.cost == best, instance.name


def test_a_job_is_not_split_if_it_fits_in_its_last_batch():
    instance = Instance([Job(j, 0, 60 + j, "a", weight=1) for j in range(3)])
    plan = Plan(start=[0, 10, 20], family=[0, 0, 0], finish=[0, 1, 2])
    problem = Part(instance, range(3)).problem
    held = [load.portions for load in carry_out(problem, plan).loads]
    assert held == [[(0, 60), (1, 40)], [(1, 21), (2, 62)]]  # this split saves a batch
    instance = Instance([Job(j, 0, 90 + j, "a", weight=1) for j in range(3)])
    held = [load.portions for load in carry_out(Part(instance, range(3)).problem, plan).loads]
    assert held == [[(0, 90)], [(1, 91)], [(2, 92)]]


def test_with_no_memory_for_a_new_start_the_incumbent_is_still_annealed():
    (instance,) = generate("J60/F3/M/F/R2/P/W/N", 1)
    part, budget = Part(instance, range(60)), Budget(Control(memory_limit=1))
    adapter, before = Adapter(part.problem, part.incumbent.solution, budget), part.incumbent.cost
    history = np.zeros((budget.memory // 16, 2), np.int64)
    adapter.improve(part.incumbent, adapter.root()[np.newaxis], history, 2_000_000)
    assert part.incumbent.cost < before


def test_a_dive_in_stages_finds_a_schedule_and_leaves_the_proof_alone(monkeypatch):
    monkeypatch.setattr("bnb.exact.search.labelling.passes.WORK_PER_CALL", 2000)
    monkeypatch.setattr(restarts, "anneal", lambda _, start, best, *rest: best.offer(start))
    tunings, tune = [], restarts.Tuner.tune
    monkeypatch.setattr(restarts.Tuner, "tune", lambda *a: tunings.append(tune(*a)))
    (instance,) = generate("J40/F2/M/F/R2/P/W/N", 1)
    part, budget = Part(instance, range(40)), Budget(Control())
    incumbent = part.incumbent
    adapter = Adapter(part.problem, incumbent.solution, budget)
    adapter.solve_subproblems()
    root, cost = adapter.root()[None], incumbent.cost
    before = incumbent.bound, adapter.lr.price.tolist(), root.tolist()
    adapter.improve(incumbent, root, Frontier.at_root(adapter).history, 2 * restarts.HARD_WORK)
    assert len(tunings) > 1
    assert incumbent.cost < cost
    assert (incumbent.bound, adapter.lr.price.tolist(), root.tolist()) == before
