"""The rules of the package's layout, checked on its source."""

import ast
import re
from pathlib import Path

import pytest

import longboot
from longboot.components.base import REGISTRY
from longboot.config import catalogue  # noqa: F401 (importing it registers every built-in kind)
from longboot.targets import TARGETS

ROOT = Path(longboot.__file__).parent
LAYOUT = [
    *("version", "limits", "errors", "faults", "platforms", "flags", "files", "locks"),
    *("collector", "numerics", "components", "sample", "detrending", "targets"),
    *("dgps", "estimators", "statistics", "bootstraps", "inference", "method", "metrics"),
    *("config", "study", "execution", "series", "analysis", "reporting", "plugin", "api", "cli"),
]
SOURCES = sorted(ROOT.rglob("*.py"))
FOLDERS = sorted({path.parent for path in SOURCES} - {ROOT / "cli" / "starter"})
TARGET_NAMES = {str(target) for target in TARGETS}
FAMILY_OF_CLASS = {
    kind.__name__: kind.__module__.split(".")[1]
    for kinds in REGISTRY.values()
    for kind in kinds.values()
    if kind.__module__.startswith("longboot.")
}
"""The folder of each built-in class that has a kind."""


def layer_of(path):
    return path.relative_to(ROOT).parts[0].removesuffix(".py")


def nodes_of(source):
    return ast.walk(ast.parse(source))


def offences(find):
    """Where `find(source, layer)` yields a node, in the whole package."""
    return [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in SOURCES
        for node in find(path.read_bytes(), layer_of(path))
    ]


def downward_imports(source, layer):
    if layer.startswith("__"):
        return
    for node in nodes_of(source):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(prefix + alias.name).split(".") for alias in node.names]
            imported = [name[1] for name in names if name[0] == "longboot" and len(name) > 1]
            if any(LAYOUT.index(other) > LAYOUT.index(layer) for other in imported):
                yield node


def is_target(node):
    """Whether an expression is a variable or an attribute called `target` or `..._target`."""
    return re.search(r"(^|[._])target$", ast.unparse(node)) is not None


def holds_target_name(node):
    constants = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
    return any(value in TARGET_NAMES for value in constants)


def branches_on_target_names(source, layer):
    if layer == "targets":
        return
    for node in nodes_of(source):
        if isinstance(node, ast.Compare):
            sides = [node.left, *node.comparators]
        elif isinstance(node, ast.Match):
            sides = [node.subject, *(case.pattern for case in node.cases)]
        else:
            continue
        if any(map(is_target, sides)) and any(map(holds_target_name, sides)):
            yield node


def class_tests_outside_the_family(source, layer):
    for node in nodes_of(source):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass"):
            classes = node.args[1]
        elif isinstance(node, ast.MatchClass):
            classes = node.cls
        else:
            continue
        names = re.findall(r"\w+", ast.unparse(classes))
        if any(FAMILY_OF_CLASS.get(name, layer) != layer for name in names):
            yield node


def test_imports_point_up_the_layout():
    assert offences(downward_imports) == []


def test_no_code_compares_a_target_with_its_name():
    assert offences(branches_on_target_names) == [], "ask the Target for what you need to know"


def test_no_code_outside_a_family_tests_for_one_of_its_classes():
    assert offences(class_tests_outside_the_family) == [], "declare it on the family's base class"


@pytest.mark.parametrize(
    ("find", "source", "allowed_in"),
    [
        (downward_imports, "from longboot.api import running", "cli"),
        (downward_imports, "import longboot.cli.run", "cli"),
        (branches_on_target_names, "method.estimator.target == 'd'", "targets"),
        (branches_on_target_names, "target not in ('mean', 'slope')", "targets"),
        (branches_on_target_names, "match target:\n case 'acf': pass", "targets"),
        (class_tests_outside_the_family, "isinstance(x, int | LocalWhittle)", "estimators"),
        (class_tests_outside_the_family, "issubclass(kind, arfima.Arfima)", "dgps"),
        (class_tests_outside_the_family, "match x:\n case Ratio(): pass", "metrics"),
    ],
)
def test_each_rule_finds_a_breach_and_only_where_it_applies(find, source, allowed_in):
    assert len(list(find(source, "analysis"))) == 1
    assert list(find(source, allowed_in)) == []


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: str(path.relative_to(ROOT.parent)))
def test_a_folder_says_what_it_holds(folder):
    """It needs a summary, and then a paragraph that says more, such as where to begin."""
    docstring = ast.get_docstring(ast.parse((folder / "__init__.py").read_bytes())) or ""
    summary, _, more = docstring.partition("\n\n")
    assert len(summary.split()) >= 3
    assert len(more.split()) >= 8
