import ast
from pathlib import Path

import pytest

import longboot
from tests import helpers

LAYOUT = [
    *("version", "limits", "errors", "files", "numerics", "components", "sample", "targets"),
    *("dgps", "estimators", "bootstraps", "inference", "method", "metrics", "config", "study"),
    *("execution", "series", "analysis", "reporting", "plugin", "api", "cli"),
]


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


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(prefix + alias.name).split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "longboot" and len(name) > 1)


def test_imports_point_up_the_layout():
    root = Path(longboot.__file__).parent
    downward = [
        (str(path.relative_to(root)), layer)
        for path in root.rglob("*.py")
        if not (own := path.relative_to(root).parts[0].removesuffix(".py")).startswith("__")
        for layer in imported_layers(path)
        if LAYOUT.index(layer) > LAYOUT.index(own)
    ]
    assert downward == []
