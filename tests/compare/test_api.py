"""The public functions with NumPy's values and with wrong types, and their results in pandas."""

import copy
import json
import pickle
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

from compare import Campaign, Comparison, Limits, cross_check, load, run_campaign, solve
from compare.campaign.launch import Interrupted
from instances import Control, InputError, Instance, Job, Portion, check, generate
from tests.compare.support import PAIR, own

SIMPLE = own("simple")
NO_NUMBERS = [
    *(np.timedelta64(5, unit) for unit in ("ns", "h")),
    *(np.timedelta64("NaT"), np.datetime64(5, "ns"), np.True_, np.float32("nan"), np.ma.masked),
    *(pd.Timedelta(hours=1), pd.Timestamp(0), pd.NA, pd.NaT, np.array([1, 2]), np.complex64(1)),
]


@pytest.mark.parametrize("value", NO_NUMBERS, ids=repr)
def test_what_is_no_plain_number_is_refused_wherever_one_is_taken(value):
    for call in (
        lambda: Job("1", value, 1, "1"),
        lambda: Job(value, 0, 1, "1"),
        lambda: Portion("1", value),
        lambda: Instance(PAIR.jobs, value),
        lambda: generate("J5/F2/B/F", value),
        lambda: Control(time_limit=value),
        lambda: Limits(time_limit=value),
        lambda: Limits(node_limit=value),
        lambda: solve(PAIR, SIMPLE, seed=value),
        lambda: solve(PAIR, SIMPLE, delay=value),
        lambda: cross_check(PAIR, SIMPLE, workers=value),
    ):
        with pytest.raises(InputError):
            call()


@pytest.mark.parametrize(
    "kind", [np.uint8, np.int64, np.float16, np.float32, np.longdouble, np.array]
)
def test_numpy_numbers_become_plain_ones(kind):
    job, limits = (
        Job(kind(1), kind(2), kind(3), kind(4)),
        Limits(time_limit=kind(5), threads=kind(2)),
    )
    assert repr(job) == repr(Job("1", 2, 3, "4"))
    assert repr(limits) == repr(Limits(time_limit=5, threads=2))


def test_a_short_float_that_may_have_been_rounded_is_refused():
    with pytest.raises(InputError, match="too large to be exact"):
        Job("1", np.float32(1_700_000_001), 1, "1")


def test_numpy_values_are_options():
    run = solve(PAIR, np.str_(SIMPLE), delay=np.int8(5), careful=np.False_, warm_start=np.False_)
    assert run.solver == f"{SIMPLE}[careful=false,delay=5,warm_start=false]"
    assert run.objective == 400


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: check(PAIR, []), "the schedule must be of type Schedule, not the list"),
        (lambda: check("sample", None), "the instance must be of type Instance, not the str"),
        (lambda: generate(25), "name of the set must be of type str, not the int"),
        (lambda: Instance(np.array(3)), "jobs must be a list, not the ndarray"),
        (lambda: solve(None), "an Instance, not NoneType"),
        (lambda: solve(PAIR, ["bnb"]), "not the list"),
        (lambda: solve(PAIR, SIMPLE, progress=print), "progress must be of type Progress"),
        (lambda: cross_check(PAIR, None), "a solver is a function, or is named by text"),
        (lambda: run_campaign(PAIR), "instances must be a list, not the Instance"),
        (lambda: run_campaign([PAIR], SIMPLE, 60), "limits must be of type Limits, not the int"),
        (lambda: run_campaign([PAIR], out=3), "out must be text or a Path, not the int"),
        (lambda: run_campaign([PAIR], scheduler=8786), "address must be of type str"),
        (lambda: run_campaign([PAIR], schedules="no"), "schedules must be True or False"),
        (lambda: load(None), "folder must be text or a Path, not None"),
        (lambda: Comparison(PAIR, [1]), "entry 1 of runs"),
        (lambda: Campaign(None), "comparisons must be a list"),
    ],
)
def test_a_wrong_type_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_results_can_be_tabulated_copied_and_pickled():
    campaign = run_campaign([PAIR], own("introspective"), seeds=2)
    run, (comparison,) = campaign.runs[1], campaign.comparisons
    assert list(pd.DataFrame(campaign.runs)["seed"]) == [0, 1]
    assert json.loads(json.dumps(asdict(run)))["measures"]["seed"] == 1
    for value in (campaign, comparison, run, run.limits, run.machine, run.schedule, PAIR):
        assert list(pd.DataFrame([value])) == list(asdict(value))
        copies = copy.copy(value), copy.deepcopy(value), pickle.loads(pickle.dumps(value))
        assert {*copies, replace(value)} == {value}
    assert pickle.loads(pickle.dumps(Interrupted(campaign))).campaign == campaign
