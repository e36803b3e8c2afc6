"""A real Dask cluster on loopback. The tests run in order, and the later ones damage it."""

import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import dask.config
import pytest

from benchmarks.parallel_cluster import LoopbackCluster
from fzn_backend.engines import ENGINES
from fzn_backend.errors import InputError
from fzn_backend.lowering import lower
from fzn_backend.options import Options
from fzn_backend.parallel import dispatch, portfolio
from fzn_backend.parallel.cluster import Cluster
from fzn_backend.parallel.members import Job
from fzn_backend.parser import parse
from propagator.sharing import Exchange
from tests.fzn_backend.native_runs import run
from tests.fzn_backend.parallel.puzzles import QUEENS, pigeons, queens
from tests.fzn_backend.parallel.waiting import PATIENCE_S, wait_until
from tests.fzn_backend.test_few_paths import strip


@pytest.fixture(scope="module")
def cluster():
    with LoopbackCluster(workers=2) as started:
        yield started


def set_pace(monkeypatch, seconds, splits):
    monkeypatch.setattr(dispatch, "_PACES", ((3, seconds, splits), (float("inf"), seconds, 0)))


def is_proof(worker):
    """Run it to its end."""
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        try:
            next(worker)
        except StopIteration as ending:
            return ending.value
    pytest.fail("the worker does not end")


def hopeless_job():
    model = parse(pigeons(21, 20, "minimize top"))
    return Job(lower(model), model.goal, model.outputs, {}, Options())


def test_tilings_are_listed_and_nothing_stays_behind(cluster):
    text, names, solutions = strip(5)
    outcome = run(text, cluster=cluster.address)
    assert (outcome.values(*names), outcome.complete) == (solutions, True)
    assert outcome.statistics["coverNodes"] > 0
    assert not [name for name in cluster.scheduler.worker_plugins if name.startswith("mddsat")]


def test_the_cluster_alone_proves_an_optimum_and_a_refutation(cluster, monkeypatch):
    def idle(_member, _team, _opening):
        yield from ()
        return False

    monkeypatch.setattr(portfolio, "race", idle)
    set_pace(monkeypatch, 0, 2)
    best = run(pigeons(7, 9, "minimize top"), cluster=cluster.address)
    assert (best.solutions[-1]["top"], best.complete) == (7, True)
    none = run(pigeons(7, 6), all_solutions=False, cluster=cluster.address)
    assert (none.solutions, none.complete) == ([], True)
    assert none.statistics["cubes"] > 1


def test_a_bound_reaches_a_running_task(cluster, monkeypatch):
    set_pace(monkeypatch, 10 * PATIENCE_S, 0)
    connection, exchange = Cluster(cluster.address, None), Exchange()
    dispatcher = dispatch.Dispatcher(connection, exchange, print)
    steps = dispatcher.run("proving", hopeless_job())
    try:
        assert next(steps) == []
        exchange.cut_upper(1)
        assert is_proof(steps)
    finally:
        connection.close()
    assert dispatcher.counters()["tasks"] == dispatcher.counters()["cubes"] == 1


def test_a_killed_worker_loses_and_repeats_no_solution(cluster, monkeypatch):
    set_pace(monkeypatch, 0.002, 3)
    options = Options(all_solutions=True, cluster=cluster.address)
    search = ENGINES["native"](parse(queens(9)[0]), options)
    solutions = search.solutions()
    found = [next(solutions)]
    # A frozen worker still gets cubes, and certainly holds them when it dies.
    victim = cluster.workers[0]
    (state,) = (worker for worker in cluster.scheduler.workers.values() if worker.name == 0)
    victim.send_signal(signal.SIGSTOP)
    with ThreadPoolExecutor() as pool:
        holding = pool.submit(wait_until, lambda: state.processing)
        holding.add_done_callback(lambda _: victim.kill())
        found += solutions
    holding.result()
    assert len(set(map(tuple, found))) == len(found) == QUEENS[9]
    assert search.complete
    assert len(cluster.scheduler.workers) == 1


def test_another_version_on_a_worker_is_an_error(cluster, tmp_path, monkeypatch, capfd):
    (tmp_path / "mddsat-0.0.1.dist-info").mkdir()
    (tmp_path / "mddsat-0.0.1.dist-info" / "METADATA").write_text("Name: mddsat\nVersion: 0.0.1\n")
    fault = r"worker tcp://127\.0\.0\.1:\d+ has mddsat 0\.0\.1, but this is mddsat"
    connection = Cluster(cluster.address, None)
    connection.client.run(exec, f"import sys; sys.path.insert(0, {str(tmp_path)!r})")
    try:
        with pytest.raises(InputError, match=fault):
            run(queens(6)[0], cluster=cluster.address)
        # As if the worker had joined after the check.
        monkeypatch.setattr(Cluster, "_check_versions", lambda _: None)
        with pytest.raises(InputError, match=fault):
            run(queens(6)[0], cluster=cluster.address)
        steps = dispatch.Dispatcher(connection, Exchange(), print).run("proving", hopeless_job())
        assert not is_proof(steps)
        assert "goes on without the cluster" in capfd.readouterr().err
    finally:
        connection.client.run(exec, "import sys; del sys.path[0]")
        connection.close()


def test_a_worker_without_mddsat_is_an_error(cluster):
    connection = Cluster(cluster.address, None)
    connection.client.run(exec, "import sys; sys.modules['fzn_backend.version'] = None")
    try:
        with pytest.raises(InputError, match="has no mddsat that can search cubes"):
            run(queens(6)[0], cluster=cluster.address)
    finally:
        connection.client.run(exec, "import sys; del sys.modules['fzn_backend.version']")
        connection.close()


def test_a_lost_scheduler_is_an_error_and_no_proof(cluster):
    options = Options(all_solutions=True, cluster=cluster.address)
    search = ENGINES["native"](parse(queens(16)[0]), options)
    solutions = search.solutions()
    next(solutions)
    cluster.close()
    with pytest.raises(InputError, match=r"the Dask cluster at .*; see its scheduler"):
        list(solutions)
    assert not search.complete


def test_an_unreachable_scheduler_is_an_error():
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):
        deaf.bind(("127.0.0.1", 0))  # the port is ours, and nothing listens on it
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            run(queens(6)[0], cluster=address)


def test_without_dask_the_error_says_what_to_install(monkeypatch):
    monkeypatch.delitem(sys.modules, "fzn_backend.parallel.cluster")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install distributed"):
        run(queens(6)[0], cluster="tcp://127.0.0.1:0")
