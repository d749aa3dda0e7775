import pytest

import longboot
from tests.plugin.conftest import registry_as_it_was  # noqa: F401


@pytest.fixture
def x():
    return longboot.simulate("arfima", 300, d=0.3)
