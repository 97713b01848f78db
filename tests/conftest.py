import errno
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

# Tests keep out of the user's cache, and a mirror is always set so that none can go online.
os.environ["SHOPSCHED_CACHE"] = str(ROOT / ".cache")
os.environ["XDG_DATA_HOME"] = str(ROOT / ".cache" / "data")
os.environ["SHOPSCHED_MIRROR"] = str(ROOT.parent / "shared" / "instances")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file in the test's folder, and returns its path."""

    def write_file(content, name="shop.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture(params=[errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP], ids=errno.errorcode.get)
def no_locks(request, monkeypatch):
    """A file system that has none."""

    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr("fcntl.flock", refuse)


@pytest.fixture
def shared():
    """Third-party instance files, which the project may read but not hold."""
    folder = ROOT.parent / "shared"
    if not (folder / "instances").is_dir():
        give_up = pytest.fail if os.environ.get("SHOPSCHED_REQUIRE_SHARED") else pytest.skip
        give_up("needs third-party instance files in ../shared")
    return folder
