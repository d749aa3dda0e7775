import errno
import os
import sys

import pytest

from longboot.errors import explain_os_error, is_out_of_space


def os_error(code, *paths):
    return OSError(code, os.strerror(code), *paths)


@pytest.mark.parametrize(
    ("code", "fix"),
    [
        (errno.ENOSPC, "free some space"),
        (errno.EACCES, "check the permissions"),
        (errno.EMFILE, "ulimit -n"),
        (errno.ESTALE, "network folder"),
        (errno.ENAMETOOLONG, "shorter path"),
        (errno.EROFS, "can be written"),
    ],
)
def test_an_error_names_its_file_its_cause_and_its_fix(code, fix):
    words = explain_os_error(os_error(code, "out/summary.csv"))
    assert words.startswith(f"out/summary.csv: {os.strerror(code)}; ") and fix in words


def test_only_a_full_disk_says_to_free_space():
    codes = {code for code in errno.errorcode if "free some" in explain_os_error(os_error(code))}
    assert codes == {errno.ENOSPC, errno.EDQUOT}
    assert all(is_out_of_space(os_error(code)) for code in codes)
    assert not is_out_of_space(os_error(errno.EACCES))


def test_the_file_named_is_the_given_one_or_the_destination():
    renaming = os_error(errno.EIO, ".scratch", None, "summary.csv")
    assert explain_os_error(renaming).startswith("summary.csv: ")
    assert explain_os_error(renaming, "out").startswith("out: ")
    assert explain_os_error(OSError("no code")) == "no code"


def test_windows_errors_get_their_own_fixes(monkeypatch):
    shared = os_error(errno.EINVAL, "summary.csv")
    shared.winerror = 32
    errors = [shared, os_error(errno.EACCES, "summary.csv"), os_error(errno.ENOENT, "a" * 260)]
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        in_use, denied, too_long = map(explain_os_error, errors)
    assert "Excel" in in_use and "Excel" in denied and "under 260 characters" in too_long
