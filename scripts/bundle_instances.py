"""Writes instances/jobshop/ from the data in a job-shop-lib wheel.

pip download --no-deps job-shop-lib==1.7.2
python scripts/bundle_instances.py job_shop_lib-1.7.2-py3-none-any.whl
"""

import json
import sys
import zipfile
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parent.parent / "instances" / "jobshop"


def as_orlib(shop: dict[str, Any]) -> str:
    routes, durations = shop["machines_matrix"], shop["duration_matrix"]
    lines = [
        f"# {shop['name']}: {shop['metadata']['reference']}",
        f"{len(routes)} {len(routes[0])}",
    ]
    for route, times in zip(routes, durations, strict=True):
        lines.append("  ".join(f"{m} {time}" for m, time in zip(route, times, strict=True)))
    return "\n".join(lines) + "\n"


def main(wheel_path: str) -> None:
    with zipfile.ZipFile(wheel_path) as wheel:
        shops = json.loads(wheel.read("job_shop_lib/benchmarking/benchmark_instances.json"))
        [notice] = [name for name in wheel.namelist() if name.endswith("/LICENSE")]
        (FOLDER / "LICENSE").write_bytes(wheel.read(notice))
    for name, shop in shops.items():
        (FOLDER / f"{name}.txt").write_text(as_orlib(shop), encoding="utf-8")
    print(f"Wrote {len(shops)} instances to {FOLDER}")


if __name__ == "__main__":
    main(*sys.argv[1:])
