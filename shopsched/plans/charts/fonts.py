"""Finds installed fonts for the letters that matplotlib's own lacks, such as Chinese ones."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_SANS_SERIF = re.compile("sans|hei|gothic|pingfang|msyh|malgun|meiryo", re.IGNORECASE)
_STYLED = re.compile("bold|bd|black|light|thin|medium|italic|oblique|mono", re.IGNORECASE)


def add_fallback_fonts(figure: Figure) -> None:
    """They are set on each text, so they hold wherever the figure is shown or saved."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    letters = frozenset("".join(text.get_text() for text in texts))
    if families := _families_for(letters):
        for text in texts:
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))


@cache
def _families_for(letters: frozenset[str]) -> list[str]:
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    missing, families = _lacking(usual, frozenset(filter(str.isprintable, letters))), []
    # Matplotlib's own list is as old as its first start, so it may lack a font installed since.
    for path in sorted(font_manager.findSystemFonts() if missing else (), key=_preference):
        with suppress(OSError, RuntimeError):
            if missing and (rest := _lacking(font := FT2Font(path), missing)) != missing:
                font_manager.fontManager.addfont(path)
                missing = rest
                families.append(font.family_name)
    return families


def _lacking(font: FT2Font, letters: frozenset[str]) -> frozenset[str]:
    return frozenset(letter for letter in letters if not font.get_char_index(ord(letter)))


def _preference(path: str) -> tuple[bool, bool, str]:
    name = Path(path).name
    return not _SANS_SERIF.search(name), bool(_STYLED.search(name)), name
