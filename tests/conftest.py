import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmarks and lists, which are not part of the project."""
    folder = os.environ.get("PACKVIZ_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PACKVIZ_DATA does not name the folder of public data")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def _application(qapp):
    """An export would otherwise start an application with no screen, and the window tests would inherit it."""
