"""The examples in the pages on plugins, run as they are written."""

import re
from pathlib import Path

import longboot
from longboot import plugin
from tests import helpers

DOCS = Path(longboot.__file__).parents[1] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def follow(text):
    """Save a tutorial's files and run its commands. Return what each prints."""
    for name, content in re.findall(r"`([\w.]+)`:\n\n```\w+\n(.*?)```", text, re.DOTALL):
        Path(name).write_text(content, encoding="utf-8")
    printed = []
    for command in re.findall(r"^longboot (.*)$", text, re.MULTILINE):
        arguments, _, target = command.partition(" > ")
        done = helpers.call_cli(*arguments.split())
        assert done.returncode == 0, done.stdout + done.stderr
        printed.append(done.stdout)
        if target:
            Path(target).write_text(done.stdout, encoding="utf-8")
    return printed


def test_the_estimators_tutorial_runs_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(page("tutorial.md"))
    assert r"\toprule" in Path("coverage.tex").read_text(encoding="utf-8")


def test_the_statistics_tutorial_prints_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page("tutorial-test.md")
    printed = " ".join(" ".join(follow(text)).split())
    shown = blocks(text, "text")
    assert shown
    for table in shown:
        assert " ".join(table.split()) in printed
    assert r"\toprule" in Path("power.tex").read_text(encoding="utf-8")


def test_the_manuals_examples_pass_their_checks_and_all_run(tmp_path):
    text = page("plugins.md")
    code = "\n\n".join(blocks(text, "python"))
    (tmp_path / "mine.py").write_text(code, encoding="utf-8")
    (tmp_path / "study.yaml").write_text(*blocks(text, "yaml"), encoding="utf-8")
    checked = helpers.call_cli("check", tmp_path / "mine.py")
    assert checked.returncode == 0, checked.stdout

    done = helpers.call_cli("run", tmp_path / "study.yaml", "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    summary = longboot.load(tmp_path / "out")
    assert not summary["failures"].any()
    kinds = re.findall(r"^@plugin.*\ndef (\w+)", code, re.M) + re.findall(r'kind = "(\w+)"', code)
    assert [kind for kind in kinds if kind not in summary.to_csv()] == []


def test_the_manual_names_everything_that_is_exported():
    named = set(re.findall(r"plugin\.(\w+)", page("plugins.md")))
    assert set(plugin.__all__) - named == set()
