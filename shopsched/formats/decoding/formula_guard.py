"""The mark that keeps a spreadsheet from taking a user's text for a formula."""

# The guard itself is in the list, so that reading can take exactly one off again.
_GUARD = "'"
_NEEDS_GUARD = ("=", "+", "-", "@", "\t", "\r", "\n", _GUARD)


def guarded(value: object) -> object:
    return _GUARD + value if isinstance(value, str) and value.startswith(_NEEDS_GUARD) else value


def unguarded(cell: str) -> str:
    """The text that `guarded` was given for this cell."""
    return cell[1:] if cell.startswith(_GUARD) and cell[1:].startswith(_NEEDS_GUARD) else cell
