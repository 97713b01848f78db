"""How many cores this process may keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# The files that hold a quota and its period, in version 2 and 1 of Linux's control groups.
_QUOTA_FILES = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}


def available_cores(root: Path = Path("/")) -> int:
    """A container sees all its host's cores, and is slowed down if it uses more than its quota."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([visible or 1, *_quotas(root)])


def _quotas(root: Path) -> Iterator[int]:
    """Of our control group and of those above it, in cores. Some containers see only the top."""
    for controller, group in _own_groups(root):
        for level in (group, *group.parents):
            folder = root / "sys/fs/cgroup" / controller / level
            with suppress(OSError, ValueError):
                text = b" ".join((folder / name).read_bytes() for name in _QUOTA_FILES[controller])
                quota, period = map(int, text.split())
                if quota > 0:
                    yield math.ceil(quota / period)


def _own_groups(root: Path) -> Iterator[tuple[str, Path]]:
    with suppress(OSError, ValueError):
        for line in os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines():
            _, controllers, group = line.split(":", 2)
            for controller in _QUOTA_FILES.keys() & controllers.split(","):
                yield controller, Path(group.lstrip("/"))
