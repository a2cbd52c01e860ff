import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

# Without cached bytecode, every process that a test starts would compile the library again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_modifyitems(items):
    """Whole runs go first, so that no core is left alone with a long one at the end."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared") and not (SHARED / "data").is_dir():
        pytest.skip("needs real data that cannot be bundled, in a folder 'shared' beside the clone")


@pytest.fixture(scope="session")
def shared():
    return SHARED
