import hashlib
import socket
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from shopsched import InputError
from shopsched.catalog.download import cached_path, fetch
from shopsched.catalog.entries import entries

CONTENT = b"1 1\n0 5\n"
ENTRY = entries()["car1"]._replace(
    path="flow shop/a.txt", sha256=hashlib.sha256(CONTENT).hexdigest()
)


@pytest.fixture(params=["folder", "file URL", "server"])
def original(request, write, tmp_path, monkeypatch):
    """The file on a mirror of each kind."""
    path, folder = write(CONTENT, f"mirror/{ENTRY.path}"), tmp_path / "mirror"
    monkeypatch.setenv("SHOPSCHED_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        address = f"http://127.0.0.1:{server.server_port}"
        mirrors = {"folder": str(folder), "file URL": folder.as_uri(), "server": address}
        monkeypatch.setenv("SHOPSCHED_MIRROR", mirrors[request.param])
        yield path
        server.shutdown()


def test_a_file_is_fetched_once(original):
    assert fetch(ENTRY).read_bytes() == CONTENT
    original.unlink()
    assert fetch(ENTRY).read_bytes() == CONTENT


def test_a_damaged_copy_is_fetched_again(original):
    fetch(ENTRY).write_bytes(b"1 1\n0 6\n")
    assert fetch(ENTRY).read_bytes() == CONTENT


def test_a_wrong_file_is_not_kept(original):
    original.write_bytes(b"1 1\n0 6\n")
    with pytest.raises(InputError, match="checksum"):
        fetch(ENTRY)
    assert list(cached_path(ENTRY).parent.iterdir()) == []


def test_a_missing_file_is_reported(original):
    original.unlink()
    with pytest.raises(InputError, match=r"answered 404|No such file"):
        fetch(ENTRY)


def test_offline_says_what_to_set(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOPSCHED_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SHOPSCHED_MIRROR", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InputError, match=r"no connection\. Set SHOPSCHED_MIRROR"):
            fetch(ENTRY)
