"""What differs between systems. Windows and macOS are imitated."""

import errno
import io
import os
import shlex
import sys
from pathlib import Path, PureWindowsPath
from unittest import mock

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import longboot
from longboot import cli, platforms
from longboot.config.loading import load_config
from longboot.execution.run import prepare_run
from tests import helpers

NOISY_PLUGIN = """
from longboot import plugin

print("loading")

@plugin.dgp
def noisy(n, rng):
    print("drawing")
    return rng.standard_normal(n)

@plugin.estimator
def chatty(x):
    print("estimating")
    return x[0]
"""
LEGACY_LOCALES = {
    "cp1252": {"PYTHONIOENCODING": "cp1252"},
    "C": {"PYTHONIOENCODING": "", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
}
ALPHA = "\N{GREEK SMALL LETTER ALPHA}"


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


def test_init_suggests_a_command_for_the_users_shell(windows, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = Path("my study", "study.yaml")
    assert f'longboot run "{path}"' in helpers.call_cli("init", "my study").stdout


@pytest.mark.parametrize("locale", LEGACY_LOCALES)
def test_redirected_output_is_utf8_in_any_locale(locale, tmp_path):
    rows = "".join(f"{k * k % 17},{k * k % 13}\n" for k in range(40))
    (tmp_path / "a.csv").write_text(f"{ALPHA},b\n{rows}", encoding="utf-8")
    options = {"cwd": tmp_path, "env": LEGACY_LOCALES[locale]}
    assert f"--column '{ALPHA}'" in helpers.run_cli("analyze", "a.csv", **options).stderr
    line = "analyze a.csv --column 1 --estimator gph"
    assert ALPHA in helpers.run_cli(*line.split(), **options).stdout


@pytest.mark.parametrize("command", ["table --format csv", "export"])
def test_csv_on_the_standard_output_of_windows_has_plain_line_ends(command, tmp_path, monkeypatch):
    arguments = [*command.split(), str(helpers.run(tmp_path, **helpers.PLAIN).path)]
    expected = helpers.call_cli(*arguments).stdout
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, "cp1252", newline="\r\n"))
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    monkeypatch.setattr(sys, "argv", ["longboot", *arguments])
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with pytest.raises(SystemExit, match="0"):
        cli.main()
    assert written.getvalue() == expected.encode()
    assert expected.count("\n") > 2


@pytest.mark.parametrize(
    ("command", "start"),
    [
        ("simulate --dgp noisy --n 8", "series_1\n"),
        ("analyze nile --estimator chatty --format json", "{"),
        ("schema", "{"),
    ],
)
def test_what_a_plugin_prints_stays_out_of_the_results(command, start, tmp_path):
    (tmp_path / "noisy.py").write_text(NOISY_PLUGIN, encoding="utf-8")
    done = helpers.run_cli(*command.split(), "--plugin", "noisy.py", cwd=tmp_path)
    assert done.stdout.startswith(start), done.stderr
    assert "loading" in done.stderr


def test_windows_reports_a_closed_pipe_as_an_invalid_argument(windows):
    assert platforms.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not platforms.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?b"))


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (OSError(errno.EROFS, "Read-only", "a.svg"), "a.svg: Read-only; use a folder that can be"),
        (MemoryError(), "not enough memory"),
    ],
)
def test_a_fault_of_the_machine_is_put_in_words(error, words):
    with mock.patch("longboot.api.simulation.simulate", side_effect=error):
        done = helpers.call_cli("simulate", "--dgp", "arfima", "--n", 8)
    assert done.returncode == 1
    assert words in done.stderr


UNFIT_FOR_WINDOWS = ["CON", "nul", "com1.old", "Aux .txt", "a:b", "a?b", "C:", "<a>", 'a"b', "a|b*"]


@pytest.mark.parametrize("name", [*UNFIT_FOR_WINDOWS, "a.", "a "])
def test_unix_keeps_every_name(name, unix):
    assert platforms.folder_name(name) == name
    assert platforms.file_name_fault(name) is None


@pytest.mark.parametrize("name", ["console", "com10", "my study", "a.con", "d=0.4", "CON-shards"])
def test_windows_keeps_the_names_that_it_accepts(name, windows):
    assert platforms.folder_name(name) == name
    assert platforms.file_name_fault(name) is None


def test_names_that_windows_refuses_get_folders_of_their_own(windows):
    folders = [platforms.folder_name(name) for name in UNFIT_FOR_WINDOWS]
    assert all(map(platforms.file_name_fault, UNFIT_FOR_WINDOWS))
    assert not any(map(platforms.file_name_fault, folders))
    assert len(set(folders)) == len(folders)
    assert platforms.folder_name("a:b").startswith("a_b-")
    assert platforms.folder_name("final. ") == "final"


@given(st.lists(st.sampled_from([*'a.: ?"*', "CON", "lpt1", "NUL"]), min_size=1).map("".join))
def test_any_name_gives_a_folder_that_windows_accepts(name):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(platforms, "is_windows", lambda: True)
        folder = platforms.folder_name(name)
    assert not set(folder) & set('<>:"/\\|?*')
    assert folder[-1] not in ". "
    assert folder.partition(".")[0].rstrip().upper() not in ("CON", "LPT1", "NUL")


def test_a_name_that_the_locale_cannot_encode_gets_another(unix, monkeypatch):
    monkeypatch.setattr(os, "fsencode", lambda name: name.encode("latin-1"))
    assert platforms.folder_name(f"é{ALPHA}").startswith("é_-")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("analyze nile --plot con.png", "Windows keeps the name CON"),
        ("analyze nile --plot d:0.4?.png", "does not allow"),
        ("init NUL", "Windows keeps the name NUL"),
    ],
)
def test_a_file_that_windows_cannot_name_is_refused(command, words, windows, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = helpers.call_cli(*command.split())
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert words in done.stderr


@pytest.fixture
def calibrate_with_plugin(tmp_path, monkeypatch):
    """Calibrate with a plugin into a folder, and give the plugin's path in the saved config."""
    monkeypatch.setattr("longboot.execution.workers.LocalWorkers", helpers.InProcessWorkers)
    monkeypatch.setattr("longboot.api.analyzing.load_plugin", lambda path: [])
    monkeypatch.setattr("longboot.config.study_keys.load_plugin", lambda path: [])
    (tmp_path / "mine.py").touch()

    def calibrate(out):
        x = longboot.simulate("arfima", 200, d=0.2)
        options = {"estimator": "gph", "inference": "asymptotic", "plugin": tmp_path / "mine.py"}
        config = longboot.analyze(x, calibrate=True, out=out, **options).calibration.config
        return yaml.safe_load(config.read_text(encoding="utf-8"))["plugins"][0]

    return calibrate


def test_a_calibration_on_another_drive_names_its_plugin_in_full(calibrate_with_plugin, tmp_path):
    with mock.patch("os.path.relpath", side_effect=ValueError("path is on mount 'C:'")):
        assert calibrate_with_plugin(tmp_path / "out") == (tmp_path / "mine.py").as_posix()


@pytest.mark.skipif(os.name != "posix", reason="making a link needs a privilege on Windows")
def test_a_calibration_in_a_linked_folder_finds_its_plugin(calibrate_with_plugin, tmp_path):
    (tmp_path / "scratch/user").mkdir(parents=True)
    (tmp_path / "results").symlink_to(tmp_path / "scratch/user")
    assert calibrate_with_plugin(tmp_path / "results/out") == "../../../mine.py"


def test_a_study_with_a_name_that_windows_refuses_gets_a_safe_folder(windows, tmp_path):
    config = load_config(helpers.write_config(tmp_path, name="CON"))
    assert prepare_run(config).folder.path.name.startswith("_CON-")
