"""A Dask cluster on loopback gives the results of a local run, even if a worker dies."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import feeds
import pytest
from feed_flow import notes
from rows import event, scenario, written

from ruleproof.audit import work
from ruleproof.base import distribution, remote
from ruleproof.base.disk import read_text
from ruleproof.base.errors import BadInput
from ruleproof.proofs.options import Options

distributed = pytest.importorskip("distributed", reason="the extra 'dask' is not installed")


@pytest.fixture
def cluster():
    """A scheduler in this process, and two workers in processes of their own."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False, "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, **options) as local, ExitStack() as stack:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address, "--nthreads=1"]
        command += ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-nanny", "--no-dashboard"]
        processes = [stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)) for _ in range(2)]
        for process in processes:
            stack.callback(process.kill)
        local.wait_for_workers(2, timeout=120)
        yield local, processes


def kill_one_at_work(local, processes, killed):
    for _ in range(6000):
        if all(worker.processing for worker in list(local.scheduler.workers.values())):
            os.kill(processes[0].pid, signal.SIGKILL)
            killed.append(True)
            return
        time.sleep(0.01)


def test_results_are_those_of_a_local_run_though_a_worker_is_killed(cli, cluster):
    def verdicts(ran):
        return ran.status, [each | {"seconds": 0} for each in ran.json["results"]]

    local, processes = cluster
    names = ["orders-accepted-by-the-rule", "cut-keeps-its-place", "larger-order-never-gets-less"]
    verify = ["verify", "psx-price-time", "--json", "--no-cache", *(f"--only={name}" for name in names)]
    killed = []
    killer = threading.Thread(target=kill_one_at_work, args=(local, processes, killed))
    killer.start()
    remote = cli(*verify, "--scheduler", local.scheduler_address)
    killer.join()
    assert killed and processes[0].wait(10) == -signal.SIGKILL
    assert verdicts(remote) == verdicts(cli(*verify))
    assert (remote.status, len(remote.json["results"])) == (0, 3)

    orders = [event("order", id=side, side=side, size=100, price="1.00") for side in ("buy", "sell")]
    log = written(scenario(*orders, event("trade", buy="buy", sell="sell", size=50), rulebook="psx-price-time"))
    audited = cli("audit", log, "--json", "--scheduler", local.scheduler_address)
    assert (audited.status, audited.json) == (1, cli("audit", log, "--json").json)


@pytest.mark.long
def test_a_feeds_symbols_are_shared_over_the_workers(cli, cluster, monkeypatch):
    monkeypatch.setattr(work, "SMALLEST_FILE_SHARED", 0)
    data, faults = feeds.itch(notes(1200, 3, 10, faults=0.2))
    Path("day.itch").write_bytes(data)
    audit, before = ["audit", "day.itch", "--rulebook", "psx-price-time", "--json"], cluster[0].scheduler.n_tasks
    remote = cli(*audit, "--scheduler", cluster[0].scheduler_address).json
    assert cluster[0].scheduler.n_tasks == before + 2
    assert remote == cli(*audit, "--jobs", "1").json and [each["row"] for each in remote["findings"]] == list(faults)


@pytest.mark.long
def test_a_killed_job_is_tried_again_and_the_loss_of_every_worker_is_told(cli, cluster, monkeypatch):
    local, processes = cluster
    options = Options(scheduler=local.scheduler_address)
    once = "import os; os.path.exists('tried') or (os.mkdir('tried'), os.kill(os.getpid(), 9))"
    assert list(distribution.each(exec, [(once, {})], options)) == [(0, None)] and os.path.exists("tried")
    with pytest.raises(BadInput, match="its process died"):
        list(distribution.each(os._exit, [(9,)], options))

    Path("mine.py").write_text("def obtainable(size, minimum, left):\n    return size")
    Path("r.toml").write_text('base = "psx-price-time"\n[clauses]\nobtainable = "mine.py"')
    ran = cli("verify", "r.toml", "--only", "no-allocation-above-size", "--json", "--scheduler", options.scheduler)
    assert (ran.status, ran.json["results"][0]["verdict"]) == (1, "refuted")

    monkeypatch.setattr(distribution, "SECONDS_TO_CONNECT", 2)
    kill_all = f"import os; [os.kill(pid, 9) for pid in sorted({[e.pid for e in processes]}, key=os.getppid().__eq__)]"
    with pytest.raises(BadInput, match="has no workers"):
        list(distribution.each(exec, [(kill_all, {})], options))
    ran = cli("audit", "r.toml", "--scheduler", options.scheduler)
    assert (ran.status, ran.err.count("has no workers")) == (2, 2)


def test_a_worker_with_other_code_or_another_copy_of_a_file_is_refused(monkeypatch, tmp_path):
    for name in ("here", "there"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "r.toml").write_text(name)
    monkeypatch.chdir(tmp_path / "here")
    job, version = pickle.dumps(partial(read_text, Path("r.toml"))), remote.sources()
    reply = remote.apart(job, version, str(tmp_path / "there"))
    assert str(remote.answer_in(reply)).startswith("r.toml: a Dask worker has another copy")
    Path("r.toml").write_text("there")
    assert remote.answer_in(reply) == "there"

    read = Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * (path.name == "cli.py"))
    assert "another version" in str(remote.answer_in(remote.apart(job, version, ".")))


def refuse(number):
    raise BadInput("refused", f"job {number}")


def test_bad_input_in_a_local_job_is_raised_here():
    assert dict(distribution.each(pow, [(2, 3), (3, 2)], Options(jobs=2))) == {0: 8, 1: 9}
    with pytest.raises(BadInput, match="refused"):
        list(distribution.each(refuse, [(0,), (1,)], Options(jobs=2)))


def test_an_address_that_is_none_is_bad_input(cli):
    ran = cli("verify", "psx-price-time", "--scheduler", "nonsense://127.0.0.1:1")
    assert (ran.status, "--scheduler" in ran.err) == (2, True)
