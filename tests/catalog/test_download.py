import errno
import hashlib
import io
import socket
import threading
import time
from contextlib import ExitStack
from email.utils import formatdate
from functools import partial
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from shopsched import InputError
from shopsched.catalog import transfer
from shopsched.catalog.download import cached_path, fetch, is_cached
from shopsched.catalog.entries import entries
from tests.commands import in_process

CONTENT = b"1 1\n0 5\n"
ENTRY = entries()["car1"]._replace(
    path="flow shop/a.txt", sha256=hashlib.sha256(CONTENT).hexdigest()
)
CUT = (200, {"Content-Length": "999"})


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Makes a server on loopback the mirror."""
    monkeypatch.setenv("SHOPSCHED_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ExitStack() as stack:

        def start(handler):
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler))
            threading.Thread(target=server.serve_forever, args=[0.01]).start()
            stack.callback(server.shutdown)
            monkeypatch.setenv("SHOPSCHED_MIRROR", f"http://127.0.0.1:{server.server_port}")

        yield start


@pytest.fixture(params=["folder", "file URL", "server"])
def original(request, write, tmp_path, monkeypatch, serve):
    """The file on a mirror of each kind."""
    folder = tmp_path / "mirror"
    if request.param == "server":
        serve(partial(SimpleHTTPRequestHandler, directory=folder))
    else:
        base = str(folder) if request.param == "folder" else folder.as_uri()
        monkeypatch.setenv("SHOPSCHED_MIRROR", base)
    return write(CONTENT, f"mirror/{ENTRY.path}")


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(transfer, "time", SimpleNamespace(sleep=taken.append))
    return taken


def answering(*answers):
    """A server that gives these answers in turn, and then the file. None is no answer at all."""
    left = iter(answers)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if (answer := next(left, (200, {}))) is None:
                self.rfile.read()
                return
            self.send_response(answer[0])
            for header in answer[1].items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(CONTENT)

    return Handler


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
    assert list(cached_path(ENTRY).parent.glob("*")) == []


def test_a_missing_file_is_reported(original):
    original.unlink()
    with pytest.raises(InputError, match=r"answered 404|No such file"):
        fetch(ENTRY)


def test_offline_says_at_once_what_to_set(tmp_path, monkeypatch, pauses):
    monkeypatch.setenv("SHOPSCHED_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SHOPSCHED_MIRROR", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InputError, match=r"no connection\. Set SHOPSCHED_MIRROR"):
            fetch(ENTRY)
    assert pauses == []


def test_a_mirror_checked_out_with_crlf(original):
    original.write_bytes(CONTENT.replace(b"\n", b"\r\n"))
    assert fetch(ENTRY).read_bytes() == CONTENT
    assert is_cached(ENTRY)


def test_an_archive_is_checked_whole_and_unpacked(original):
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("any name", CONTENT)
    (path := original.with_suffix(".zip")).write_bytes(packed.getvalue())
    digest = hashlib.sha256(packed.getvalue()).hexdigest()
    entry = ENTRY._replace(path="flow shop/a.zip", sha256=digest)
    fetch(entry).write_bytes(b"1 1\n0 6\n")
    path.unlink()
    assert fetch(entry).read_bytes() == CONTENT


def test_a_read_only_cache_is_named_as_the_cause(original, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    cached_path(ENTRY).parent.mkdir(parents=True)
    monkeypatch.setattr("pathlib.Path.write_bytes", refuse)
    with pytest.raises(InputError, match=r"cannot store .* Read-only .* SHOPSCHED_CACHE"):
        fetch(ENTRY)


def test_passing_faults_are_waited_out(serve, pauses):
    serve(answering((429, {"Retry-After": "30"}), (503, {"Retry-After": "soon"}), CUT))
    assert fetch(ENTRY).read_bytes() == CONTENT
    assert pauses == [30, 2, 4]


def test_retry_after_may_be_a_date(serve, pauses):
    serve(answering((403, {"Retry-After": formatdate(time.time() + 200, usegmt=True)})))
    assert fetch(ENTRY).read_bytes() == CONTENT
    assert 1 < pauses[0] <= 200


@pytest.mark.parametrize(
    ("answer", "cause", "retries"),
    [
        (CUT, "the transfer was cut short", 4),
        ((429, {}), "the server answered 429", 4),
        ((429, {"Retry-After": "3600"}), "429 and asks to wait 3600 s", 0),
        ((403, {}), "the server answered 403", 0),
    ],
)
def test_a_lasting_fault_is_named(serve, pauses, answer, cause, retries):
    serve(answering(*[answer] * 9))
    with pytest.raises(InputError, match=cause):
        fetch(ENTRY)
    assert len(pauses) == retries


def test_a_silent_server_is_named(serve, pauses, monkeypatch):
    monkeypatch.setattr(transfer, "_READ_SECONDS", 0.05)
    serve(answering(*[None] * 5))
    with pytest.raises(InputError, match="the server was silent"):
        fetch(ENTRY)


def test_fetch_goes_on_past_a_missing_file(original, monkeypatch):
    monkeypatch.setitem(entries(), "car3", last := ENTRY._replace(name="car3"))
    done = in_process("instances", "fetch", "car[123]")
    assert (done.returncode, is_cached(last)) == (2, True)
    assert "cannot fetch car1" in done.stderr
    assert "Also not fetched: car2" in done.stderr
