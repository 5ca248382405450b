import csv
import json
import os
import signal
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from bnb.resources import usable_cores
from compare import Limits, Progress, load, run_campaign
from compare.campaign.exports import campaign_to_document, write_csv
from compare.campaign.launch import Interrupted
from compare.campaign.store import schema
from compare.campaign.store.writer import open_store
from instances import InputError, generate
from tests.cases import make
from tests.compare.support import (
    PAIR,
    Recorder,
    by_file,
    gone,
    invoke,
    own,
    posix_only,
    started,
    starts,
    wait_until,
)

SIMPLE = own("simple")


def edit(folder, statement):
    with closing(sqlite3.connect(folder / schema.FILE_NAME)) as connection, connection:
        connection.execute(statement)


@pytest.mark.parametrize("local_disk", [True, False])
def test_what_is_loaded_is_what_was_run(tmp_path, monkeypatch, local_disk):
    monkeypatch.setattr("compare.campaign.store.writer._is_local", lambda _: local_disk)
    huge = replace(make(*[(0, 10**18, 1)] * 11, capacity=10**18, processing_time=10**18), name="h")
    solvers = [own("introspective"), own("invalid"), own("false_bound[threads=2]")]
    made = run_campaign([PAIR, huge], solvers, seeds=2, out=tmp_path)
    # The jobs end at 1 to 11 times 10**18, so the last start is past 64 bits, as is the cost.
    assert made.comparisons[1].best == 66 * 10**36
    write_csv(made, tmp_path / "runs.csv")
    assert f",{66 * 10**36}," in (tmp_path / "runs.csv").read_text()
    assert f'"start": {10**19},' in json.dumps(campaign_to_document(made))
    assert load(tmp_path, schedules=True) == made
    assert load(tmp_path).runs == tuple(replace(run, schedule=None) for run in made.runs)
    assert [path.name for path in tmp_path.glob("campaign*")] == [schema.FILE_NAME]
    (machine,) = made.machines
    assert {"python", "highspy", "ortools", "numba"} <= machine.versions.keys()


@pytest.mark.parametrize(
    ("change", "reused"),
    [
        ({}, 1),
        ({"instances": [replace(PAIR, name="renamed", jobs=PAIR.jobs[::-1])]}, 1),
        ({"seeds": 2}, 1),
        ({"instances": [replace(PAIR, capacity=50)]}, 0),
        ({"solvers": own("simple[delay=1]")}, 0),
        ({"limits": Limits(time_limit=5)}, 0),
    ],
)
def test_a_run_is_known_by_content_and_settings(tmp_path, change, reused):
    first = {"instances": [PAIR], "solvers": SIMPLE, "out": tmp_path}
    run_campaign(**first)
    progress = Recorder()
    campaign = run_campaign(**first | change, progress=progress)
    assert len(progress.runs) == len(campaign.runs) - reused
    assert progress.notices == []
    assert {run.instance for run in campaign.runs} == {campaign.comparisons[0].name}


def test_namesakes_stay_apart_and_equal_content_is_run_once(tmp_path):
    other, alias = replace(PAIR, processing_time=1), replace(PAIR, name="alias")
    progress = Recorder()
    made = run_campaign([PAIR, other, PAIR, alias], SIMPLE, out=tmp_path, progress=progress)
    expected = [("instance", 300), ("instance (2)", 30), ("alias", 300)]
    assert [(each.name, each.best) for each in made.comparisons] == expected
    assert len(progress.runs) == 2
    run_campaign([replace(PAIR, processing_time=2)], SIMPLE, out=tmp_path)
    assert len({each.name for each in load(tmp_path).comparisons}) == 3


def test_entries_that_differ_in_limits_are_loaded_apart(tmp_path):
    for seconds in (5, 60):
        run_campaign([PAIR], SIMPLE, Limits(time_limit=seconds), out=tmp_path)
    assert list(load(tmp_path).solvers) == [f"{SIMPLE} (time_limit={s})" for s in (5, 60)]


def test_other_versions_and_hardware_get_a_warning(tmp_path):
    run_campaign([PAIR], SIMPLE, out=tmp_path)
    older = "json_set(document, '$.cpu', 'abacus', '$.versions.highspy', '0.1')"
    edit(tmp_path, f"UPDATE machines SET document = {older}")
    progress = Recorder()
    run_campaign([PAIR], SIMPLE, seeds=3, out=tmp_path, progress=progress)
    (warning,) = progress.notices
    assert "CPU was abacus" in warning
    assert "highspy was 0.1" in warning


def test_an_edited_solver_is_reloaded_and_its_stored_runs_get_a_warning(tmp_path):
    file, progress = tmp_path / "mine.py", Recorder()
    code = "from instances import Claim\ndef solve(i, c): return Claim(status='feasible', nodes={})"
    for seeds, nodes in ((1, 1), (2, 22)):
        file.write_text(code.format(nodes))
        made = run_campaign([PAIR], f"{file}:solve", seeds=seeds, out=tmp_path, progress=progress)
    assert [run.nodes for run in made.runs] == [1, 22]
    assert "code of mine was" in progress.notices[0]


def test_more_threads_than_cores_get_a_warning():
    progress = Recorder()
    run_campaign([PAIR], SIMPLE, Limits(threads=usable_cores() + 1), progress=progress)
    assert "exceed the cores" in progress.notices[0]


def test_a_second_writer_is_refused_and_a_reader_is_not(tmp_path):
    run_campaign([PAIR], SIMPLE, out=tmp_path)
    with open_store(tmp_path), started("compare", "--out", tmp_path) as second:
        assert "another campaign is writing" in second.communicate()[1]
        assert second.returncode == 2
        assert len(load(tmp_path).runs) == 1


def test_a_full_disk_is_a_clear_error_and_loses_nothing(tmp_path, monkeypatch):
    def small_disk(path, connect=schema.connect):
        connection = connect(path)
        connection.execute("PRAGMA max_page_count = 20")
        return connection

    instances, progress = generate("J50/F2/M/L", 20), Recorder()
    with monkeypatch.context() as patch:
        patch.setattr(schema, "connect", small_disk)
        with pytest.raises(InputError, match="disk is full; the runs saved so far are safe"):
            run_campaign(instances, SIMPLE, out=tmp_path, progress=progress)
    assert load(tmp_path, schedules=True).runs == tuple(progress.runs) != ()
    run_campaign(instances, SIMPLE, out=tmp_path, progress=progress)
    assert len(progress.runs) == len(load(tmp_path).runs) == 20


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda folder: edit(folder, "PRAGMA user_version = 99"), "has format 99"),
        (lambda folder: edit(folder, "PRAGMA application_id = 1"), "not a reactorbench store"),
        (lambda folder: (folder / schema.FILE_NAME).write_text("notes " * 99), "not a database"),
    ],
)
def test_a_file_that_is_not_our_store_is_refused_and_left_alone(tmp_path, spoil, words):
    run_campaign([PAIR], SIMPLE, out=tmp_path)
    spoil(tmp_path)
    before = (tmp_path / schema.FILE_NAME).read_bytes()
    for use in (load, lambda folder: run_campaign([PAIR], SIMPLE, seeds=2, out=folder)):
        with pytest.raises(InputError, match=words):
            use(tmp_path)
    assert (tmp_path / schema.FILE_NAME).read_bytes() == before


@posix_only
@pytest.mark.parametrize(("name", "code"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_stopped_campaign_resumes_with_no_run_lost_or_repeated(tmp_path, name, code):
    log, gate, out = tmp_path / "log", tmp_path / "gate", tmp_path / "out"
    solver = by_file(f"logging[log={log},gate={gate}]")
    command = ("compare", "J16/F6/S/F", "--count", 6, "--solvers", solver, "--out", out, "--json")
    with started(
        *command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as first:
        wait_until(lambda: len(starts(log)) == 4)
        os.kill(first.pid, getattr(signal, name))
        output, errors = first.communicate()
    assert (first.returncode, "Traceback" in errors) == (code, False)
    if name == "SIGINT":
        stops = [run["stop"] for each in json.loads(output)["instances"] for run in each["runs"]]
        assert stops == ["done", "done", "done", "interrupted"]
    wait_until(lambda: gone(starts(log)[-1][1]))
    assert len(load(out).runs) == 3

    gate.touch()
    assert invoke(*command).exit_code == 0
    # Only the fourth, which never finished, began twice.
    assert [int(instance[-2:]) for instance, _, _ in starts(log)] == [1, 2, 3, 4, 4, 5, 6]
    assert len(load(out).runs) == 6


@pytest.mark.parametrize("solver", ["obliging", "obliging[rude=true]"])
def test_a_run_cut_short_is_not_stored_whatever_its_solver_says(tmp_path, solver):
    class CtrlC(Progress):
        def advanced(self, instance, solver, objective, bound):
            if bound:
                raise KeyboardInterrupt

    with pytest.raises(Interrupted):
        run_campaign([PAIR], own(solver), out=tmp_path, progress=CtrlC())
    assert load(tmp_path).runs == ()


def test_each_run_records_how_many_were_made_at_a_time(tmp_path):
    run_campaign([PAIR], SIMPLE, seeds=2, workers=2, out=tmp_path)
    resumed = run_campaign([PAIR], SIMPLE, seeds=3, workers=2, out=tmp_path)
    assert [run.workers for run in load(tmp_path).runs] == [2, 2, 1]
    write_csv(resumed, tmp_path / "runs.csv")
    rows = csv.DictReader((tmp_path / "runs.csv").read_text().splitlines())
    assert [row["workers"] for row in rows] == ["2", "2", "1"]


def test_the_csv_has_a_row_for_each_run_and_no_formula(tmp_path):
    campaign = run_campaign([replace(PAIR, name="=1+1")], own("introspective"), seeds=2)
    write_csv(campaign, tmp_path / "runs.csv")
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    found = [(row["instance"], row["objective"], row["measure:seed"]) for row in rows]
    assert found == [("'=1+1", "300", "0"), ("'=1+1", "300", "1")]
