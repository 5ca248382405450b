"""A real Dask cluster on this machine."""

import shutil
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from compare import Limits, load, run_campaign
from instances import Claim, InputError, Status, Stop, generate
from tests.compare.support import (
    PAIR,
    SOLVERS,
    Recorder,
    by_file,
    gone,
    posix_only,
    started,
    starts,
    wait_until,
)
from tests.engines import EXAMPLE, needs_engine
from tests.exhaustive import optimum

distributed = pytest.importorskip("distributed")
pytestmark = posix_only


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with distributed.LocalCluster(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        n_workers=2,
        threads_per_worker=1,
        local_directory=tmp_path_factory.mktemp("dask"),
    ) as cluster:
        yield cluster.scheduler_address


def test_limits_and_the_checker_hold_on_a_cluster(address):
    solvers = [by_file(name) for name in ("hanging", "segfaulting", "invalid")]
    campaign = run_campaign([PAIR], solvers, Limits(time_limit=0.5), scheduler=address)
    hung, crashed, invalid = campaign.runs
    assert (hung.stop, hung.objective) == (Stop.TIME_LIMIT, 300)
    assert hung.workers == 2
    assert (crashed.stop, invalid.status) == (Stop.CRASH, Status.ERROR)


def test_certificates_are_made_and_verified_on_a_cluster(address, tmp_path):
    run_campaign([PAIR], by_file("false_optimum"), scheduler=address, out=tmp_path, verify=True)
    (comparison,) = load(tmp_path).comparisons
    assert (comparison.verification, comparison.answer.cost) == ("refuted", 200)


def test_a_misspelt_option_is_refused_on_a_cluster(address):
    with pytest.raises(InputError, match="unknown option 'dealy'"):
        run_campaign([PAIR], by_file("simple[dealy=1]"), scheduler=address)


def test_a_solver_file_travels_with_its_runs_and_crowding_gets_a_warning(address, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(
        "from instances import Claim\n"
        "def solve(i, c): return Claim(status='no-solution', message=__file__)\n"
    )
    progress, limits = Recorder(), Limits(threads=psutil.cpu_count())
    (run,) = run_campaign(
        [PAIR], f"{file}:solve", limits, scheduler=address, progress=progress
    ).runs
    assert run.message.endswith("mine.py")
    assert run.message != str(file)
    assert "exceed the cores" in progress.notices[0]


def test_imports_and_functions_travel_too_and_no_process_stays_behind(address, tmp_path):
    (tmp_path / "mine.py").write_text("from helper import solve")
    for nodes in (1, 2):
        (tmp_path / "helper.py").write_text(
            "import os, instances\n"
            "def solve(i, c, unused=0): return instances.Claim(\n"
            f"    status='no-solution', nodes={nodes}, measures={{'pid': os.getpid()}})"
        )
        solvers = [f"{tmp_path / 'mine.py'}:solve{options}" for options in ("", "[unused=1]")]
        runs = run_campaign([PAIR], solvers, scheduler=address).runs
        assert {(run.nodes, run.engine) for run in runs} == {(nodes, "helper:solve")}
        wait_until(lambda runs=runs: all(gone(run.measures["pid"]) for run in runs))
    function = lambda instance, control: Claim(status="no-solution", nodes=3)  # noqa: E731
    assert run_campaign([PAIR], function, scheduler=address).runs[0].nodes == 3


def test_a_formulation_travels_and_is_one_on_every_worker(address, tmp_path):
    (tmp_path / "mine.py").write_text(EXAMPLE)
    solvers = [
        f"model:{tmp_path}/mine.py:build[engine={e}]" for e in ("highs", needs_engine("scip"))
    ]
    (comparison,) = run_campaign([PAIR], solvers, scheduler=address).comparisons
    assert (comparison.verdict, len(comparison.proofs)) == ("proved", 2)
    assert {(run.formulation, run.measures["lp_bound"]) for run in comparison.runs} == {
        ("mine:build", 200)
    }


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl for a certificate")
def test_tls_works_with_certificates_and_says_how_to_give_them(tmp_path):
    key, cert = str(tmp_path / "key.pem"), str(tmp_path / "cert.pem")
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test"
    subprocess.run(
        [*request.split(), "-keyout", key, "-out", cert], check=True, capture_output=True
    )
    roles = {role: {"key": key, "cert": cert} for role in ("client", "scheduler", "worker")}
    configure = pytest.importorskip("dask").config.set
    settings = {
        "distributed.comm.tls": {
            "ca-file": cert,
            "min-version": 1.2,
            "max-version": None,
            "ciphers": None,
            **roles,
        }
    }
    with configure(settings):
        security = distributed.Security()
    with distributed.LocalCluster(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        protocol="tls://",
        security=security,
        n_workers=1,
        processes=False,
        local_directory=tmp_path,
    ) as cluster:
        with pytest.raises(InputError, match="DASK_DISTRIBUTED__COMM__TLS__CA_FILE"):
            run_campaign([PAIR], by_file("simple"), scheduler=cluster.scheduler_address)
        with configure(settings):
            campaign = run_campaign([PAIR], by_file("simple"), scheduler=cluster.scheduler_address)
    assert campaign.runs[0].objective == 300


def test_a_server_that_says_nothing_is_given_up(monkeypatch):
    monkeypatch.setattr("compare.workers.cluster.connecting._PATIENCE", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        with pytest.raises(InputError, match="did not answer"):
            run_campaign([PAIR], by_file("simple"), scheduler=address)


def test_ctrl_c_stops_the_runs_on_the_cluster(address, tmp_path):
    pids = tmp_path / "pids"
    command = ("compare", "--solvers", by_file(f"hanging[pids={pids}]"), "--scheduler", address)
    with started(
        *command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as client:
        wait_until(pids.exists)
        client.send_signal(signal.SIGINT)
        assert "Traceback" not in client.communicate()[1]
    assert client.returncode == 130
    wait_until(lambda: all(map(gone, pids.read_text().split())))


def test_a_lost_worker_loses_no_run_and_leaves_no_solver_behind(address, tmp_path):
    log, gate, out = tmp_path / "log", tmp_path / "gate", tmp_path / "out"
    instances, solver = generate("J16/F6/S/F", 8), f"{SOLVERS}:logging[log={log},gate={gate}]"
    with ThreadPoolExecutor(1) as thread:
        campaign = thread.submit(run_campaign, instances, solver, out=out, scheduler=address)
        try:
            wait_until(lambda: len(starts(log)) >= 4)
            cut_short, solver_process, dask_worker = starts(log)[3]
            psutil.Process(int(dask_worker)).kill()
            wait_until(lambda: gone(solver_process))
        finally:
            gate.touch()
        assert [run.status for run in campaign.result().runs] == [Status.FEASIBLE] * 8
    assert [instance for instance, _, _ in starts(log)].count(cut_short) == 2
    assert sorted(run.instance for run in load(out).runs) == [each.name for each in instances]


def test_the_general_problem_and_its_gate_hold_on_a_cluster(address):
    file, instances = SOLVERS.with_name("general_solvers.py"), generate("J3/F1/B/F/R2/P/W/T/N", 1)
    solvers = [f"{file}:honest", f"{file}:in_turn"]
    honest, undeclared = run_campaign(instances, solvers, scheduler=address).runs
    assert honest.objective == optimum(instances[0])
    assert "not declared" in undeclared.refusal
