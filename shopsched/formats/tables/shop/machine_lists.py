"""Tells a list of machines from one machine's name, where no table says which there are."""

import re
from collections import Counter

from shopsched.errors import quote
from shopsched.formats.decoding.column import Column
from shopsched.formats.tables import vocabulary
from shopsched.formats.tables.numbering import differ_in_numbers_alone, key_of
from shopsched.formats.tables.shop.cells import listed

_CHOICES = re.compile(r" ?[,/、，] ?| (?:or|oder|ou) ")  # noqa: RUF001
_TOGETHER = re.compile(r" ?[+&] ?| and ")
_RANGE = re.compile(r"([^\W\d]+ ?)([0-9]+) ?[-–~] ?\1([0-9]+)")
_AFTER_A_NUMBER = re.compile(r"(?<=[0-9]) ")
_ANY = ("any", "all", "*")


def names_in(column: Column, notes: list[str]) -> list[list[str]]:
    """For each of its texts."""
    items = [listed(text) or [text] for text in column.texts]
    distinct = dict.fromkeys(item for each in items for item in each)
    alone = set(map(key_of, distinct))
    uses = Counter(key_of(part) for item in distinct for part in set(_CHOICES.split(item)))

    def are_machines(parts: list[str]) -> bool:
        is_series = differ_in_numbers_alone(parts) and len(set(parts)) > 1
        return len(parts) > 1 and (
            is_series or all(key_of(p) in alone or vocabulary.is_label(p, "machine") for p in parts)
        )

    def names(item: str, code: int) -> list[str]:
        joined = _TOGETHER.split(item)
        is_sum = "+" in item and all(joined) and not alone.isdisjoint(map(key_of, joined))
        if is_sum or are_machines(joined):
            raise column.blame(code, at_once(item))
        if item.lower() in _ANY or _RANGE.fullmatch(item):
            raise column.blame(code, f"list the machines that {quote(item)} means, parted by |")
        parts = _CHOICES.split(item)
        is_shared = len(parts) > 1 and "/" not in item and all(uses[key_of(p)] > 1 for p in parts)
        if is_shared or are_machines(parts):
            return parts
        for words in (item.split(" "), _AFTER_A_NUMBER.split(item)):
            if are_machines(words):
                return words
        if len(parts) > 1 or (len(joined) > 1 and all(joined)):
            notes.append(
                f"{column.origin.name}: {quote(item)} is taken as one machine. If it lists "
                "several to choose from, part them by |."
            )
        return [item]

    return [[n for item in each for n in names(item, code)] for code, each in enumerate(items)]


def is_several_at_once(name: str) -> bool:
    return bool(_TOGETHER.search(name))


def at_once(cell: str) -> str:
    return (
        f"{quote(cell)} asks for several machines at once, which shopsched does not support. "
        "If any one of them will do, part them by |"
    )
