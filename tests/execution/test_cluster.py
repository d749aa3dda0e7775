"""One real cluster on the loopback interface serves all of these tests."""

import contextlib
import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from longboot.errors import InputError
from longboot.execution import cluster
from longboot.execution.cluster import ClusterWorkers
from tests.helpers import call_cli, run, write_config

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def dask(folder, *arguments):
    """Start a Dask command. A `longboot.py` in its working folder hides the real one."""
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(folder, address, name, threads=1):
    return dask(folder, "worker", address, "--no-nanny", f"--name={name}", f"--nthreads={threads}")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Of a scheduler with one worker, which has three threads and another working directory."""
    folder = tmp_path_factory.mktemp("cluster")
    file = folder / "scheduler.json"
    with dask(folder, "scheduler", "--port=0", f"--scheduler-file={file}"):
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with worker(folder, address, "steady", threads=3):
            yield address


@pytest.fixture(scope="module")
def client(address):
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(1, timeout=120)
        yield client


def test_a_cluster_gives_the_bytes_of_a_local_run(address, client, tmp_path):
    done = call_cli(
        "run", write_config(tmp_path), "--scheduler", address, "--out", tmp_path / "remote"
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "remote" / "summary.csv").read_bytes() == run(tmp_path).summary.read_bytes()


def test_a_run_survives_losing_a_worker(address, client, tmp_path):
    with worker(tmp_path, address, "doomed") as doomed, ThreadPoolExecutor(1) as background:
        client.wait_for_workers(2, timeout=120)
        (victim,) = [name for name, threads in client.nthreads().items() if threads == 1]
        with ClusterWorkers(address) as workers:
            running = background.submit(run, tmp_path / "remote", workers=workers)
            until(
                lambda: client.processing()[victim]
            )  # its first job is slow, as it loads the libraries
            doomed.kill()
            assert running.result().summary.read_bytes() == run(tmp_path).summary.read_bytes()


def test_a_worker_of_another_version_is_refused_late_and_at_the_start(address, client, tmp_path):
    (tmp_path / "longboot.py").write_text("__version__ = '0.0.1'")
    with ClusterWorkers(address) as workers, worker(tmp_path, address, "old", threads=8):
        client.wait_for_workers(2, timeout=120)
        with pytest.raises(InputError, match=r"worker tcp://127\.0\.0\.1:\d+ has longboot 0\.0\.1"):
            run(tmp_path / "late", workers=workers)
        done = call_cli(
            "run", write_config(tmp_path), "--scheduler", address, "--out", tmp_path / "early"
        )
    until(lambda: len(client.nthreads()) == 1)
    assert done.returncode == 2
    assert "has longboot 0.0.1" in done.stderr
    assert not (tmp_path / "early").exists()


@pytest.fixture
def vacant():
    """An address that is ours, and where nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_an_address_with_no_scheduler_is_refused(vacant, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        ClusterWorkers(vacant)


@pytest.mark.parametrize(
    "text", ["", "tcp://", "127.0.0.1", "127.0.0.1:0", "127.0.0.1:99999", "a b:c"]
)
def test_a_malformed_address_is_refused_before_dask_sees_it(text, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="is not tcp://HOST:PORT"):
        ClusterWorkers(text)


def test_without_dask_the_extra_is_named(vacant, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[dask\]"):
        ClusterWorkers(vacant)
