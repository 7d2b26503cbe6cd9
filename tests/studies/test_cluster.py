"""Against a real scheduler and two workers, each a process of its own on 127.0.0.1."""

import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import joblib
import pandas as pd
import pytest

from mdh_core.errors import InputError
from mdh_core.studies import cluster as cluster_module
from mdh_core.studies.efficiency import efficiency_study
from mdh_core.studies.parallel import cluster, fan_out
from mdh_core.studies.power.sensitivity import sensitivity
from mdh_core.studies.power.study import rejection_rates
from mdh_core.studies.processes import simulate
from mdh_core.studies.rolling.study import rolling
from mdh_core.studies.screen.study import screen
from mdh_ui.cli import main

distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")


class Nodes(ExitStack):
    def __init__(self, folder, workers):
        super().__init__()
        self.folder = folder
        self.scheduler, self.address = self.start()
        self.workers = [self.start(self.address)[0] for _ in range(workers)]

    def start(self, *arguments):
        command = [sys.executable, Path(__file__).with_name("dask_node.py"), *arguments]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        node = self.enter_context(
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment)
        )
        self.callback(node.kill)
        address = node.stdout.readline().strip()
        assert address.startswith("tcp://127.0.0.1:")
        return node, address

    @property
    def pids(self):
        return {worker.pid for worker in self.workers}


@pytest.fixture(scope="module")
def nodes(tmp_path_factory):
    with Nodes(tmp_path_factory.mktemp("dask"), workers=2) as started:
        yield started


@pytest.fixture(autouse=True)
def no_host_scheduler(monkeypatch):
    monkeypatch.delenv("MDH_SCHEDULER", raising=False)


def who_works():
    return set(fan_out(lambda _: time.sleep(0.02) or os.getpid(), range(12)))


Y = simulate("garch", n=600, seed=1)
FRAME = pd.DataFrame({f"series {seed}": simulate("ar1", n=300, seed=seed, phi=0.1) for seed in range(40)})
STUDIES = {
    "simulation": lambda **how: rejection_rates(
        ["arch", "bilinear"], "mdd_test", n=80, replications=30, **how
    ),
    "sensitivity": lambda **how: sensitivity(Y, "mdd_test", strengths=[0.1], replications=10, **how),
    "rolling": lambda **how: rolling(Y, window=200, step=10, test="mddm_test", draws=99, **how),
    "efficiency": lambda **how: efficiency_study(FRAME.iloc[:, :2], breaks=150, draws=99, **how),
    "screen": lambda **how: screen(FRAME, test="mddm_test", draws=99, **how),
}


@pytest.mark.parametrize("name", STUDIES)
def test_numbers_equal_the_local_ones(nodes, name):
    with cluster(nodes.address):
        remote = STUDIES[name]().table
    pd.testing.assert_frame_equal(remote, STUDIES[name]().table, check_exact=True)


def test_every_way_in_reaches_the_workers(nodes, monkeypatch):
    with cluster(nodes.address):
        assert who_works() == nodes.pids
    with distributed.Client(nodes.address), joblib.parallel_config(backend="dask"):
        assert who_works() == nodes.pids
    with cluster(None):
        assert not who_works() & nodes.pids
    monkeypatch.setenv("MDH_SCHEDULER", nodes.address)
    assert who_works() == nodes.pids


def test_the_command_prints_the_same_table(nodes, capsys):
    command = ["replicate", "rolla-2", "--replications", "2", "--draws", "19"]
    assert main(command) == 0
    local = capsys.readouterr().out
    assert main([*command, "--scheduler", nodes.address]) == 0
    assert capsys.readouterr().out == local


def test_a_jobs_own_error_is_not_blamed_on_the_cluster(nodes):
    def fail(_):
        raise FileNotFoundError("the job's own")

    with cluster(nodes.address), pytest.raises(FileNotFoundError, match="the job's own"):
        list(fan_out(fail, range(3)))


@pytest.mark.parametrize("name", ["simulation", "rolling", "screen"])
def test_a_worker_stopped_midway_changes_nothing(nodes, name):
    victim = nodes.workers.pop(0)

    def stop_a_worker(done):
        if 0.2 < done < 1:
            victim.kill()

    with cluster(nodes.address):
        remote = STUDIES[name](progress=stop_a_worker).table
    assert victim.wait(10) != 0
    nodes.workers.append(nodes.start(nodes.address)[0])
    pd.testing.assert_frame_equal(remote, STUDIES[name]().table, check_exact=True)


def test_no_workers_and_then_no_scheduler_are_explained(tmp_path, monkeypatch):
    with Nodes(tmp_path, workers=0) as empty, cluster(empty.address):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="no workers"):
            patch.setattr(cluster_module, "WORKER_PATIENCE_SECONDS", 0.3)
            who_works()
        with pytest.raises(InputError, match="was lost"):
            list(fan_out(abs, range(3), progress=lambda _: empty.scheduler.kill()))


def test_an_absent_scheduler_is_explained(monkeypatch, capsys):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:  # ours, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert main(["replicate", "rolla-2", "--scheduler", address]) == 2
        assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err
        monkeypatch.setenv("MDH_SCHEDULER", address)
        with pytest.raises(InputError, match="MDH_SCHEDULER"):
            who_works()


@pytest.mark.parametrize("address", ["127.0.0.1", "nonsense://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_explained(address):
    with pytest.raises(InputError, match="tcp://host:8786"), cluster(address):
        pass


def test_a_missing_extra_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"dask\[distributed\]"), cluster("tcp://127.0.0.1:1"):
        pass
