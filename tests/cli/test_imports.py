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
