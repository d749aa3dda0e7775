"""What is checked and said before a study runs."""

from collections.abc import Sequence

from longboot.config.loading import Config
from longboot.errors import warn
from longboot.study.expansion import Study, expand
from longboot.study.references import check_published, check_tables
from longboot.study.selection import select
from longboot.study.validity import study_warnings


def open_study(config: Config, only: Sequence[str] = ()) -> tuple[Study, Study]:
    """The whole study, and the part of it to run."""
    whole = expand(config)
    if config.published:
        check_published(config.published, whole.plan)
    check_tables(whole)
    study = select(whole, only)
    for warning in [*config.warnings, *study_warnings(study)]:
        warn(warning)
    return whole, study
