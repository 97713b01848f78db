"""Fuzzes the readers of instances, solutions and configs. Needs `pip install atheris`.

python -m scripts.fuzz CORPUS_FOLDER -max_total_time=300
"""

import logging
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path


def read_every_way(path: Path) -> list[str]:
    """The messages of the readers that refuse the file. Any other error is a fault."""
    from shopsched import InputError, Instance, verify
    from shopsched.experiment.config import read_config
    from shopsched.formats.options import FORMATS
    from shopsched.formats.readings import Request
    from shopsched.formats.shop_file import read_file

    shop = Instance.from_jobs([[(0, 5)]])
    readers: list[Callable[[], object]] = [
        *(partial(read_file, path, Request(name)) for name in (None, *FORMATS) if name != "xlsx"),
        partial(verify, shop, path),
        partial(read_config, str(path)),
    ]
    messages = []
    for reader in readers:
        try:
            reader()
        except InputError as error:
            messages.append(str(error))
    return messages


def main() -> None:
    import atheris

    logging.disable()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")

        def try_one(data: bytes) -> None:
            path.write_bytes(data)
            read_every_way(path)

        with atheris.instrument_imports(include=["shopsched.formats", "shopsched.model"]):
            try_one(b"")
        atheris.Setup(sys.argv, try_one)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
