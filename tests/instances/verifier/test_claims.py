"""True claims are verified, and false ones never are. benchmarks/mutations.py runs these too."""

import random

import pytest

from instances import Batch, Certificate, InputError, Portion, Schedule, check
from instances.verifier import limits, search, verdict
from instances.verifier.hints import read_hints
from tests.cases import make
from tests.instances.verifier.cases import poor_schedule, random_hint, solved, with_cases

# Two copies of one busy period, and a job on its own. The batches of a and b cannot be shared, so
# each copy costs 6 * 10 + 5 * 20 = 160, where its simple bound is 116.
APART = make(
    *[(release, volume, family) for release in (0, 50) for volume, family in [(6, "a"), (5, "b")]],
    (100, 3, "a"),
    capacity=10,
)
FIRST, SECOND, LAST = [0, 1], [2, 3], [4]


def answer(instance, bound, hints=None):
    found = verdict.verify(instance, Certificate(bound, poor_schedule(instance), hints))
    assert found.answer != "refuted" or check(instance, found.better) < bound
    assert (found.bound, found.verified) == (bound, found.answer == "verified")
    assert not found.optimal
    return found.answer


def searched(monkeypatch, bound, *groups):
    """The answer on APART, and the sizes of the groups that it needed tables for."""
    sizes, grid = [], search.Grid
    monkeypatch.setattr(
        search, "Grid", lambda g, *rest: sizes.append(len(g.jobs)) or grid(g, *rest)
    )
    return answer(APART, bound, [{"jobs": jobs, "bound": b} for jobs, b in groups]), sizes


@pytest.mark.parametrize("largest", ["no hints", None, 10**30])
def test_the_optimum_is_verified_and_one_more_is_refuted(largest):
    for seed in range(120 if largest is None else 40):
        instance, best = solved(seed)
        rng = random.Random(seed)
        hints = None if largest == "no hints" else [random_hint(instance, rng, largest)]
        assert answer(instance, best, hints) == "verified"
        assert answer(instance, best + 1, hints) == "refuted"


@pytest.mark.parametrize(
    ("bound", "groups", "result"),
    [
        (350, [(FIRST, 160), (SECOND, 160)], ("verified", [2, 2])),
        (350, [(FIRST, 160), (SECOND, 160), (LAST, 30)], ("verified", [2, 2])),
        (300, [(FIRST, 160)], ("verified", [2])),  # with the simple bound of the others, 140
        (250, [(FIRST, 160), (SECOND, 160)], ("verified", [])),  # the whole's simple bound
        (160 + 140 + 8, [(FIRST, 160)], ("verified", [5])),
        (350, [(FIRST, 161), (SECOND, 160)], ("verified", [2, 2, 5])),  # a false group
        (351, [(FIRST, 161), (SECOND, 160)], ("refuted", [2, 2, 5])),
        (351, [(FIRST, 160), (SECOND, 160), (LAST, 30)], ("refuted", [5])),
        (351, [(FIRST, 10**40), (SECOND, 160)], ("refuted", [2, 2, 5])),
        (351, [(FIRST, 160), (SECOND, 160), (FIRST, 160)], ("refuted", [5])),
        (351, [(FIRST, 160), (SECOND, 160), ([-5, -4], 160)], ("refuted", [5])),
        (351, [([0, 0, 1, 1, 1], 400)], ("refuted", [5])),
        (351, [([0, 1, 2, 3, 5], 351)], ("refuted", [5])),
        (351, [([0, 1, 2, 3, 4], 350)], ("refuted", [5])),
        (351, [([0, 1, 2, 3, 4], 351)], ("refuted", [5])),
    ],
)
def test_only_the_true_bounds_of_disjoint_groups_add_up(monkeypatch, bound, groups, result):
    assert searched(monkeypatch, bound, *groups) == result


def test_steps_do_what_they_say(monkeypatch):
    """Each is filled once, in order, and eliminates and expands only if it asks to."""
    events, bounds, children = [], search.Bounds, search.children

    class Spy(bounds):
        def __init__(self, group, claim, grid, step, limits):
            events.append(f"cell {step.cell}")
            super().__init__(group, claim, grid, step, limits)

        def eliminate(self, labels):
            events.append("eliminate")

    monkeypatch.setattr(search, "Bounds", Spy)
    monkeypatch.setattr(search, "children", lambda a, b: events.append(a.time) or children(a, b))

    def followed(bound, *steps, rows=((0, 6, "a"), (0, 5, "b"))):
        events.clear()
        hint = {"jobs": [*range(len(rows))], "bound": bound, "times": [0], "steps": steps}
        answer(make(*rows, capacity=10), bound, [hint])
        return events

    def step(cell, price=0, **more):
        return {"cell": cell, "ticks": [price], **more}

    assert followed(161, step(1), step(2, eliminate=True, until=0), step(3)) == [
        *["cell 1", "cell 2", "eliminate", 0, "cell 3", 1]
    ]
    assert followed(161, step(1, until=99), step(2)) == ["cell 1", 0, 1]
    assert followed(160, step(1, 5, eliminate=True), step(2)) == ["cell 1"]  # the root is pruned
    assert followed(161, step(1, 20, until=0)) == ["cell 1", 0, 1]  # a weak bound of 2
    assert followed(161, step(1, 25)) == ["cell 1", "cell 0", 0, 1]  # one below 0 is of no use
    apart = [(0, 6, "a"), (1, 5, "b"), (1, 4, "c")]
    assert followed(400, step(1, until=10), step(2), rows=apart)[:5] == [
        "cell 1",
        0,
        10,
        "cell 2",
        11,
    ]


def test_any_cases_verify_the_optimum_and_refute_one_more():
    for seed in range(100):
        instance, best = solved(seed)
        hint = with_cases(instance, random.Random(seed))
        assert [answer(instance, b, [hint]) for b in (best, best + 1)] == ["verified", "refuted"]


def test_each_case_takes_its_labels_and_gets_all_starts_back(monkeypatch):
    """Any of the three jobs can run first. Here no label is hopeless or has a child later on."""
    events, starts, children = [], [], search.children

    class Spy(search.Bounds):
        def __init__(self, group, claim, grid, step, limits):
            super().__init__(group, claim, grid, step, limits)
            events.append(f"{limits.doing}, cell {step.cell}")
            starts.append(sum(len(times) for living in grid.starts for times in living.values()))

    def expand(label, bounds):
        events.append(sorted(bounds.group.unfinished(label)))
        return () if label.parent else children(label, bounds)

    monkeypatch.setattr(search, "Bounds", Spy)
    monkeypatch.setattr(search, "children", expand)
    cases = [
        {"finished": [1], "steps": [{"cell": 3, "eliminate": True}, {"cell": 4}]},
        {"finished": [1], "steps": [{"cell": 5}]},  # the first has left it nothing
        {"unfinished": [1, 2]},
    ]

    def followed(*cases):
        events.clear()
        steps = [{"cell": 1, "until": 0}, {"cell": 2, "cases": cases}]
        instance = make((0, 6, "a"), (0, 5, "b"), (0, 4, "c"), capacity=10)
        answer(instance, 330, [{"jobs": [2, 0, 1], "bound": 0, "steps": steps}])
        return [*events]

    common = [
        *["step 1 of 2, cell 1", [0, 1, 2], "step 2 of 2, cell 2"],
        *["step 1 of 2 of case 1, cell 3", "step 2 of 2 of case 1, cell 4", [0, 2]],
        *["step 1 of 1 of case 3, cell 0", [1, 2]],
    ]
    assert followed(*cases) == [*common, "step 2 of 2, cell 2", [0, 1]]
    assert [count == starts[0] for count in starts] == [True, True, True, False, True, True]
    assert followed(*cases, {}) == [*common, "step 1 of 1 of case 4, cell 0", [0, 1]]


@pytest.mark.parametrize("value", [None, 1, "1", [0.5], [[1]], [None], [{"cases": 1}], {"a": 1}])
def test_malformed_cases_change_no_answer(value):
    for cases in [value, *([{key: value}] for key in ("finished", "unfinished", "steps"))]:
        hint = {"jobs": [*range(5)], "bound": 0, "steps": [{"until": 0}, {"cases": cases}]}
        assert [answer(APART, bound, [hint]) for bound in (350, 351)] == ["verified", "refuted"]


def test_the_steps_of_cases_count_against_the_limit(monkeypatch):
    monkeypatch.setattr("instances.verifier.hints.MAX_STEPS", 4)

    def steps(*cases):
        hint = {"jobs": [0], "bound": 0, "steps": [{"cases": cases}]}
        return len(read_hints([hint], 1, limits.Limits(60))[0].steps)

    assert [steps({"steps": [{}, {}]}, {}), steps({"steps": [{}, {}]}, {}, {})] == [1, 0]


def test_a_schedule_at_the_bound_is_optimal_and_one_below_refutes_it():
    instance, schedule = make((5, 60, "x")), Schedule([Batch(5, "x", [Portion(1, 60)])])
    found = [verdict.verify(instance, Certificate(bound, schedule)) for bound in (599, 600, 601)]
    assert [(f.answer, f.objective, f.optimal, f.better) for f in found] == [
        ("verified", 600, False, None),
        ("verified", 600, True, None),
        ("refuted", 600, False, schedule),
    ]
    assert found[2].better is schedule


def test_only_a_certificate_is_taken():
    with pytest.raises(InputError, match="must be of type Certificate"):
        verdict.verify(APART, {"bound": 0})


def test_a_schedule_that_is_not_valid_is_never_verified():
    found = verdict.verify(make((0, 60, "x")), Certificate(0, poor_schedule(APART)))
    assert (found.answer, found.verified, found.objective) == ("undecided", False, None)
    assert "the certificate's schedule is not valid for this instance: batch 1" in found.reason


@pytest.mark.parametrize(
    ("witness", "reason"),
    [(poor_schedule(APART), "at fault"), (Schedule([]), "verifier's own schedule is not valid")],
)
def test_a_refutation_is_checked_before_it_is_believed(monkeypatch, witness, reason):
    monkeypatch.setattr(search, "schedule_of", lambda *_: witness)
    found = verdict.verify(
        APART, Certificate(check(APART, poor_schedule(APART)), poor_schedule(APART))
    )
    assert (found.answer, found.optimal, reason in found.reason) == ("undecided", False, True)


@pytest.mark.parametrize("error", [limits.Undecided("the memory is full"), MemoryError()])
def test_running_out_of_room_is_undecided(monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(search, "children", fail)
    assert answer(APART, 351) == "undecided"
