import pytest

from packviz.formats.options import ProblemOptions
from packviz.formats.read import read


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file, and gives its path."""

    def save(content, name="sample.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def opened(saved):
    """Reads text or bytes as a file, with options."""
    return lambda content, name="sample.txt", **options: read(saved(content, name), ProblemOptions(**options))
