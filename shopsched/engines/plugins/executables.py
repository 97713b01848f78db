"""A program as an algorithm: it reads an instance file and writes a schedule.

It runs inside a batch's worker process, whose time-out ends it and all that it has started.
"""

import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from shopsched.engines.plugins.answers import accept
from shopsched.engines.plugins.functions import Abilities, plugin, request_of
from shopsched.engines.plugins.loading import digest_of
from shopsched.errors import InputError, PluginError, quote
from shopsched.files import is_file
from shopsched.formats.decoding.json_text import is_json, parse_json_value
from shopsched.formats.decoding.text import read_text
from shopsched.formats.solution_file import schedule_from_csv
from shopsched.formats.writers.shops import SUFFIXES, export, usual_format
from shopsched.model.instance import Instance
from shopsched.search.algorithm import Algorithm
from shopsched.search.parameters import Parameters
from shopsched.search.run import Run

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_QUOTED_ERROR_BYTES = 300


def executable_algorithm(
    name: str, command: Sequence[str], folder: Path, format: str | None, abilities: Abilities
) -> Algorithm:
    """`folder` is where the program starts. The files that the command names count as its code."""
    if not any("{instance}" in argument for argument in command):
        raise InputError('the command needs "{instance}" among its arguments')
    program = command[0] if Path(command[0]).name == command[0] else str(folder / command[0])
    if shutil.which(program) is None:
        raise InputError(f"the program {quote(command[0])} is not found, or not executable")
    files = [
        path.read_bytes() for part in command if is_file(path := folder / part) and path.is_file()
    ]
    revision = digest_of(json.dumps([command, format, *map(digest_of, files)]).encode())
    search = _Program(tuple(command), folder.absolute(), format)
    return plugin(name, "An executable", abilities, search, revision)


@dataclass(frozen=True)
class _Program:
    command: tuple[str, ...]
    folder: Path
    format: str | None

    def __call__(self, instance: Instance, params: Parameters, run: Run) -> None:
        request, format = request_of(params, run), self.format or usual_format(instance)
        with tempfile.TemporaryDirectory() as scratch:
            shop = Path(scratch, "instance" + SUFFIXES.get(format, ".txt"))
            solution = Path(scratch, "solution")
            shop.write_bytes(export(instance, format))
            values = {"objective": instance.objective, **request.params, **vars(request)}
            values["params"] = json.dumps(request.params)
            values |= {"instance": shop, "solution": solution, "problem": instance.problem}
            printed = self._run([_filled(part, values) for part in self.command], Path(scratch))
            is_printed = not any("{solution}" in part for part in self.command)
            answer = _read_answer(printed if is_printed else solution)
        accept(answer, instance, run)

    def _run(self, arguments: list[str], scratch: Path) -> Path:
        """Returns the file that holds its output. A pipe could be held open by its children."""
        printed, complaints = scratch / "stdout", scratch / "stderr"
        with printed.open("wb") as output, complaints.open("wb") as errors:
            code = subprocess.call(
                arguments,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                cwd=self.folder if self.folder.is_dir() else scratch,
            )
        if code:
            last = complaints.read_bytes().strip()[-_QUOTED_ERROR_BYTES:].rpartition(b"\n")[2]
            detail = f": {last.decode(errors='replace')}" * bool(last)
            raise PluginError(f"the program ended with code {code}{detail}")
        return printed


def _filled(argument: str, values: dict[str, object]) -> str:
    """Braces around any other word stay as they are."""

    def value(found: re.Match[str]) -> str:
        given = values.get(found[1], found[0])
        return "" if given is None else str(given)

    return _PLACEHOLDER.sub(value, argument)


def _read_answer(path: Path) -> object:
    if not path.is_file() or not path.stat().st_size:
        raise PluginError("the program wrote no schedule")
    origin = Path("its answer")
    try:
        text = read_text(path)
        return parse_json_value(text, origin) if is_json(text) else schedule_from_csv(text, origin)
    except InputError as error:
        raise PluginError(str(error)) from error
