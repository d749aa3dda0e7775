"""No text that longboot reads or writes depends on the locale."""

import ast

import pytest

from tests.test_layout import nodes_of, offences

TEXT_CALLS = ("open", "read_text", "write_text", "TextIOWrapper", "fdopen")
EXEMPT = {
    "os.open",  # It gives a descriptor.
    "read_text",  # longboot's own function finds a file's encoding.
    "files.read_text",
    "archive.open",  # A file in a zip is always binary.
    "self._archive.open",
}


def calls_without_an_encoding(source, layer):
    for node in nodes_of(source):
        if not isinstance(node, ast.Call) or (name := ast.unparse(node.func)) in EXEMPT:
            continue
        keywords = {keyword.arg: keyword.value for keyword in node.keywords}
        modes = [getattr(each, "value", None) for each in (*node.args[:2], keywords.get("mode"))]
        is_binary = any(mode in ("rb", "wb", "ab", "xb", "r+b", "w+b", "a+b") for mode in modes)
        has_text_pipes = name.startswith("subprocess.") and "text" in keywords
        is_text = has_text_pipes or name.rpartition(".")[2] in TEXT_CALLS
        if is_text and not is_binary and "encoding" not in keywords:
            yield node


def test_every_text_file_is_opened_with_an_encoding():
    assert offences(calls_without_an_encoding) == []


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ("path.read_text()", 1),
        ("path.open('w')", 1),
        ("open(name)", 1),
        ("subprocess.run(command, text=True)", 1),
        ("path.open('rb')", 0),
        ("path.write_text(text, encoding='utf-8')", 0),
    ],
)
def test_the_rule_finds_a_breach(source, count):
    assert len(list(calls_without_an_encoding(source, "cli"))) == count
