"""What all charts share: their look, safe labels, and saving."""

import io
import logging
import warnings
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from shopsched.errors import printable
from shopsched.files import write_atomically
from shopsched.plans.charts.fonts import add_fallback_fonts

INK = "#222222"
GRID = "#e3e3e3"

Style = dict[str, Any]

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
_DASHES = ("-", "--", "-.", ":")
_LONGEST_LABEL = 48

_log = logging.getLogger(__name__)


class Chart(Figure):
    """A notebook shows a plain figure only once pyplot has set up its backend."""

    def _repr_png_(self) -> bytes:
        return image_of(self, "png")


def as_label(name: str) -> str:
    """A user's name, which matplotlib must not take for a formula."""
    text = printable(name)
    short = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
    return short.replace("$", r"\$")


def styles_of(labels: Iterable[str]) -> dict[str, Style]:
    return {
        label: {
            "color": _COLOURS[at % len(_COLOURS)],
            "linestyle": _DASHES[at // len(_COLOURS) % len(_DASHES)],
        }
        for at, label in enumerate(labels)
    }


def new_chart(
    title: str, x_label: str, y_label: str, size: tuple[float, float] = (5.2, 3.6)
) -> tuple[Figure, Axes]:
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    axes.set_title(title, loc="left", fontsize=11)
    axes.set(xlabel=x_label, ylabel=y_label)
    tidy_axes(axes)
    return figure, axes


def tidy_axes(axes: Axes) -> None:
    axes.set_axisbelow(True)
    axes.grid(color=GRID)
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)


def add_legend(figure: Figure, labels: Sequence[str], styles: dict[str, Style]) -> None:
    names = list(map(as_label, labels))
    columns = max(1, int(figure.get_figwidth() * 13) // (max(map(len, names), default=0) + 8))
    figure.set_figheight(figure.get_figheight() + 0.18 * (len(names) // columns))
    handles = [Line2D([], [], **styles[label]) for label in labels]
    named_legend(figure, handles, names, ncols=columns, fontsize=9)


def named_legend(
    figure: Figure, handles: Sequence[Artist], names: Sequence[str], **look: Any
) -> None:
    """The names are set afterwards, since one that starts with an underscore would be left out."""
    legend = figure.legend(
        handles, ["-"] * len(names), loc="outside lower center", frameon=False, **look
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)


def image_of(figure: Figure, format: str, dpi: float = 130) -> bytes:
    """An SVG keeps its text as text, so there the viewer's fonts count and not ours."""
    image = io.BytesIO()
    add_fallback_fonts(figure)
    with mpl.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(image, format=format, dpi=dpi)
    if format != "svg" and any("Glyph" in str(each.message) for each in caught):
        _warn_of_missing_letters()
    return image.getvalue()


@cache
def _warn_of_missing_letters() -> None:
    _log.warning(
        "No installed font has all letters of the names. Install one that has, such as Noto "
        "Sans CJK, or save the chart as .svg."
    )


def save_figure(figure: Figure, path: Path) -> None:
    """The file's suffix chooses the format."""
    write_atomically(path, image_of(figure, path.suffix[1:].lower()))
