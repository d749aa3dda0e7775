import pytest

from longboot.components.base import REGISTRY


@pytest.fixture(autouse=True)
def registry_as_it_was():
    import longboot.plugin  # noqa: F401 (it registers the built-in kinds)

    before = {slot: dict(kinds) for slot, kinds in REGISTRY.items()}
    yield
    REGISTRY.update(before)
