"""Local worker processes, and the kinds of program that start them."""

import os
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import pytest
import threadpoolctl

from longboot.errors import RunError
from longboot.execution.workers import LocalWorkers

UNGUARDED = """
from longboot.execution.workers import LocalWorkers

print("began")
with LocalWorkers(1) as workers:
    print(workers.submit(lambda: print("noise") or 42).result())
"""


def python(folder, *arguments, **options):
    command = [sys.executable, *arguments]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=120, **options
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def workers():
    with LocalWorkers(2) as workers:
        yield workers


def test_a_worker_may_print_raise_or_die(workers):
    assert workers.submit(os.write, 1, b"noise\n").result() == 6
    assert isinstance(workers.submit(int, "x").exception(), ValueError)
    assert isinstance(workers.submit(os._exit, 1).exception(), BrokenExecutor)
    assert workers.submit(pow, 2, 3).result() == 8


def test_whatever_a_call_raises_comes_back_and_the_worker_lives_on():
    class UnpicklableError(Exception):
        def __init__(self, what, where):
            super().__init__(f"{what} at {where}")

    class NeedsModule:
        def __reduce__(self):
            return __import__, ("no_such_module",)

    def throw(kind, *arguments):
        raise kind(*arguments)

    calls = {
        "UnpicklableError: this at that": (throw, UnpicklableError, "this", "that"),
        "raised KeyboardInterrupt": (throw, KeyboardInterrupt),
        "raised SystemExit": (sys.exit, 0),
        "cannot load its job.*no_such_module": (id, NeedsModule()),
        "memory ran out": (throw, MemoryError),
    }
    with LocalWorkers(1) as workers:
        process = workers.submit(os.getpid).result()
        for message, call in calls.items():
            with pytest.raises(RunError, match=message):
                workers.submit(*call).result()
        assert workers.submit(os.getpid).result() == process


def test_a_worker_outlives_the_thread_that_first_asked_for_it():
    with LocalWorkers(1) as workers:
        with ThreadPoolExecutor(1) as passing:
            process = passing.submit(lambda: workers.submit(os.getpid).result()).result()
        assert workers.submit(os.getpid).result() == process


def test_python_may_print_as_it_starts(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(r"print('welcome\n', end='', flush=True)")
    (tmp_path / "script.py").write_text(UNGUARDED)
    path = os.pathsep.join([str(tmp_path), *sys.path])
    done = python(tmp_path, "script.py", env=os.environ | {"PYTHONPATH": path})
    assert done.stdout.count("welcome") > 1
    assert (done.stdout.replace("welcome\n", ""), done.stderr) == ("began\n42\n", "noise\n")


def test_a_death_leaves_the_other_workers_job_running(workers, tmp_path):
    def wait_for(path):
        while not path.exists():
            time.sleep(0.01)
        return "done"

    waiting = workers.submit(wait_for, tmp_path / "go")
    assert isinstance(workers.submit(os._exit, 1).exception(), BrokenExecutor)
    (tmp_path / "go").touch()
    assert waiting.result() == "done"


def test_only_the_workers_get_one_thread_and_the_malloc_settings(monkeypatch):
    def settings():
        import scipy.linalg  # noqa: F401

        threads = {pool["num_threads"] for pool in threadpoolctl.threadpool_info()}
        return threads, dict(os.environ)

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    before = dict(os.environ)
    with LocalWorkers(1) as workers:
        threads, environment = workers.submit(settings).result()
    assert threads <= {1} and environment["OPENBLAS_NUM_THREADS"] == "1"
    assert environment["MALLOC_TRIM_THRESHOLD_"] == str(2**27)
    assert "PYTHONSAFEPATH" not in environment
    assert dict(os.environ) == before


@pytest.mark.parametrize("arguments", [["script.py"], ["-m", "script"], ["-"], ["-c", UNGUARDED]])
def test_a_program_needs_no_main_guard(tmp_path, arguments):
    (tmp_path / "script.py").write_text(UNGUARDED)
    done = python(tmp_path, *arguments, input=UNGUARDED)
    assert (done.stdout, done.stderr) == ("began\n42\n", "noise\n")


def test_files_in_the_working_folder_do_not_replace_pythons_modules(tmp_path):
    (folder := tmp_path / "work").mkdir()
    for name in ("random", "signal"):
        (folder / f"{name}.py").write_text("raise SystemExit('the wrong module')")
    (tmp_path / "script.py").write_text(UNGUARDED)
    assert python(folder, tmp_path / "script.py").stderr == "noise\n"


def test_a_notebook_may_import_from_a_folder_that_it_has_moved_to(tmp_path, monkeypatch):
    (tmp_path / "neighbour.py").write_text("ANSWER = 42")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    with LocalWorkers(1) as workers:
        assert workers.submit(lambda: __import__("neighbour").ANSWER).result() == 42


def test_a_worker_of_the_users_own_pool_can_start_workers(tmp_path):
    program = f"""
import multiprocessing

with multiprocessing.get_context("spawn").Pool(1) as pool:
    pool.apply(exec, ({UNGUARDED + "import sys; sys.stdout.flush()"!r}, {{}}))
"""
    assert python(tmp_path, "-c", program).stdout == "began\n42\n"


def test_a_worker_that_started_early_finds_modules_in_a_folder_added_since(tmp_path, monkeypatch):
    (tmp_path / "beside_a_plugin.py").write_text("VALUE = 7\n", encoding="utf-8")
    with LocalWorkers(1) as workers:
        workers.start_one()
        monkeypatch.syspath_prepend(tmp_path)
        assert workers.submit(lambda: __import__("beside_a_plugin").VALUE).result() == 7


def test_a_worker_that_is_killed_while_it_gets_ready_costs_no_job():
    with LocalWorkers(1) as workers:
        workers.start_one()
        (early,) = workers._process_by_thread.values()
        early.kill()
        workers._threads.submit(lambda: None).result()  # The thread has given up on it.
        while early.is_alive():
            time.sleep(0.01)
        assert workers.submit(abs, -3).result() == 3
