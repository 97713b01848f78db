"""Locks between processes, on file systems that may have none."""

import errno
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

# From NFS without its lock daemon, Lustre without `flock`, and some FUSE and SMB mounts.
_UNSUPPORTED = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP)


@contextmanager
def locked(path: Path, seconds: float) -> Iterator[bool]:
    """Gives False where the file system has no locks, and raises TimeoutError after `seconds`."""
    from filelock import FileLock

    with ExitStack() as stack:
        is_held = True
        try:
            # The fallback is a marker file, which would outlive a killed process.
            stack.enter_context(FileLock(path, timeout=seconds, fallback_to_soft=False))
        except OSError as error:
            if error.errno not in _UNSUPPORTED:
                raise
            is_held = False
        yield is_held
