import pytest

from tests import helpers


@pytest.mark.parametrize(("command", "status"), [("--help", 0), ("run study.yaml", 2)])
def test_help_and_config_errors_import_nothing_heavy(tmp_path, command, status):
    helpers.write_config(
        tmp_path, dgp={"kind": "arfima", "ar": [0.5, 1.5]}, bootstrap=["sieve", "spectral_density"]
    )
    done = helpers.run_cli(*command.split(), cwd=tmp_path, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == status
    assert "typer" in imported
    assert not imported & {"scipy", "numba", "pandas", "pyarrow", "matplotlib"}


def imported_by(*arguments, cwd):
    """The modules that a command and its workers import."""
    done = helpers.run_cli(*arguments, cwd=cwd, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0, done.stderr
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.mark.parametrize(
    ("command", "needless"),
    [
        ("analyze nile", {"pyarrow", "loky", "scipy.fft", "scipy.ndimage"}),
        ("run study.yaml --out {}", {"scipy.special"}),
    ],
)
def test_with_stored_kernels_a_command_imports_only_what_it_uses(tmp_path, command, needless):
    helpers.write_config(tmp_path, estimator="local_whittle", bootstrap="sieve", inference="basic")
    for attempt in ("first", "second"):  # The first may have had to compile.
        imported = imported_by(*command.format(attempt).split(), cwd=tmp_path)
        if "numba.np.linalg" not in imported:
            break
    assert "numba" in imported
    assert not imported & {"numba.np.linalg", "scipy.linalg", "pandas", "matplotlib", *needless}
