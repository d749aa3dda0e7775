"""What is checked and said before a study runs."""

from collections.abc import Sequence

from longboot.errors import warn
from longboot.experiment.config import Config
from longboot.experiment.selection import select
from longboot.experiment.study import Study, expand
from longboot.experiment.validity import validity_warnings
from longboot.reporting.named import check_tables
from longboot.reporting.published import check_published


def open_study(config: Config, only: Sequence[str] = ()) -> tuple[Study, Study]:
    """The whole study, and the part of it to run."""
    whole = expand(config)
    if config.published:
        check_published(config.published, whole.plan)
    check_tables(whole)
    study = select(whole, only)
    for warning in [*config.warnings, *validity_warnings(study)]:
        warn(warning)
    return whole, study
