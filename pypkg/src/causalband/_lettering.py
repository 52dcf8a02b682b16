"""Makes users' own labels legible in a plot, whatever their length and script."""

import functools
import unicodedata
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.text import Text

_MOST_LETTERS = 44


def width(text: str) -> int:
    """The text's length in Latin letters."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def legible(label: Any) -> str:
    """The label on one short line. A letter that no installed font has is given by its code."""
    text = "".join(
        letter
        if _has(_default_font(), letter) or _family_with(letter)
        else f"[U+{ord(letter):04X}]"
        for letter in " ".join(str(label).split())[: _MOST_LETTERS + 1]
    )
    if width(text) > _MOST_LETTERS:
        while width(text) > _MOST_LETTERS - 3:
            text = text[:-1]
        text += "..."
    # A dollar sign would start mathematics.
    return text.replace("$", r"\$")


def add_fonts(ax: Axes) -> None:
    """Let each text fall back on installed fonts for the letters that its own font lacks."""
    labels = [ax.xaxis.label, *(t.label1 for t in [*ax.xaxis.majorTicks, *ax.yaxis.majorTicks])]
    legend = ax.get_legend()
    for text in [*labels, *(legend.findobj(Text) if legend else [])]:
        lacking = [c for c in text.get_text() if not c.isascii() and not _has(_default_font(), c)]
        if families := dict.fromkeys(filter(None, map(_family_with, lacking))):
            text.set_fontfamily([*rcParams["font.family"], *families])


def _default_font() -> str:
    return font_manager.findfont(font_manager.FontProperties())


def _has(font: str, letter: str) -> bool:
    try:
        return font_manager.get_font(font).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError):
        # matplotlib's list of fonts outlives the removal of one.
        return False


@functools.cache
def _family_with(letter: str) -> str | None:
    # Last Resort has a box for every letter.
    upright = {
        font.name: font.fname
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400) and "Last Resort" not in font.name
    }
    return next((name for name in sorted(upright) if _has(upright[name], letter)), None)
