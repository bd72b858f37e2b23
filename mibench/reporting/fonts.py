"""Finds installed fonts for the letters that matplotlib's own font lacks, such as Chinese ones."""

import functools
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_DEFAULT_FAMILY = "DejaVu Sans"


def _has(path: str, letter: str) -> bool:
    """Return whether the font has the letter, and has TrueType outlines, which a PDF needs to embed it as type 42."""
    with suppress(OSError, RuntimeError):  # matplotlib's list of fonts may be older than the files.
        font = FT2Font(path)
        profile = font.get_sfnt_table("maxp")
        return bool(font.get_char_index(ord(letter)) and profile and profile["version"] == (1, 0))
    return False


@functools.cache
def _regular_fonts() -> dict[str, str]:
    """Return the file of each installed family's upright font, by name."""
    # "Last Resort" has a box for every letter.
    fonts = [font for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name]
    return dict(sorted((font.name, font.fname) for font in fonts if (font.style, font.weight) == ("normal", 400)))


@functools.cache
def _family_with(letter: str) -> str | None:
    if _has(font_manager.findfont(_DEFAULT_FAMILY), letter):
        return _DEFAULT_FAMILY
    return next((name for name, path in _regular_fonts().items() if _has(path, letter)), None)


def _letters(figure: Figure) -> list[str]:
    """Return the figure's letters that are not ASCII."""
    return sorted({letter for text in figure.findobj(Text) for letter in text.get_text() if not letter.isascii()})


def add_fallback_fonts(figure: Figure) -> None:
    families = [name for name in dict.fromkeys(map(_family_with, _letters(figure))) if name and name != _DEFAULT_FAMILY]
    if families:
        for text in figure.findobj(Text):
            text.set_fontfamily(["sans-serif", *families])
        for axes in figure.axes:
            axes.tick_params(labelfontfamily=["sans-serif", *families])


def missing_letters(figure: Figure) -> str:
    """Return the figure's letters that no installed font has."""
    return "".join(letter for letter in _letters(figure) if _family_with(letter) is None)
