import multiprocessing
import os
import shlex
import shutil
from concurrent.futures import ProcessPoolExecutor

import pytest

pytest.register_assert_rewrite("tests.released.support")

from tests.helpers import call_cli  # noqa: E402
from tests.released.support import INPUTS, STUDY  # noqa: E402


@pytest.fixture(scope="session")
def command():
    """Run a command line in a folder, and require an exit status.

    All of them share one other process, so the kinds that plugins register never reach other tests.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:

        def run(folder, line, status=0):
            process.submit(os.chdir, folder).result()
            result = process.submit(call_cli, *shlex.split(line)).result()
            assert result.returncode == status, result.stdout + result.stderr
            return result

        yield run


@pytest.fixture
def folder(tmp_path):
    """A copy of the release's inputs, with its stored study as `study`."""
    copy = shutil.copytree(INPUTS, tmp_path / "work")
    shutil.copytree(STUDY, copy / "study")
    return copy
