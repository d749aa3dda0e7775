"""What differs between systems. Windows and macOS are imitated."""

import shlex
from pathlib import PureWindowsPath

import pytest

from longboot import platforms


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(platforms, "is_windows", lambda: True)


@pytest.fixture
def unix(monkeypatch):
    monkeypatch.setattr(platforms, "is_windows", lambda: False)


def test_a_unix_shell_reads_a_suggested_command_back(unix):
    words = ["longboot", "run", "my study/it's.yaml", "--only", "d=0.4,n=$n", ""]
    assert shlex.split(platforms.shell_command(words)) == words


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        ("--replay", "--replay"),
        (PureWindowsPath("C:/results/größe"), r"C:\results\größe"),
        (r"C:\My Studies\a.yaml", r'"C:\My Studies\a.yaml"'),
        ("C:\\My Studies\\", '"C:\\My Studies\\\\"'),
        ("R&D", '"R&D"'),
        ("m=n^0.7,p=1", '"m=n^0.7,p=1"'),
        ("it's", '"it\'s"'),
        ('a"b', '"a""b"'),
        ("", '""'),
    ],
)
def test_a_suggested_command_has_double_quotes_on_windows(windows, word, quoted):
    assert platforms.shell_command(["longboot", word]) == f"longboot {quoted}"
