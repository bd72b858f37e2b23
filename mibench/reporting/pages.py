"""Self-contained HTML pages and their pictures. Templates escape everything, and no page runs a script."""

import base64
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import jinja2
from matplotlib.figure import Figure

import mibench
from mibench.core.files import write_text
from mibench.reporting.column import encode, fit_to_column
from mibench.reporting.fonts import missing_letters
from mibench.reporting.style import as_png, default_style, save
from mibench.reporting.tables import percent

_PAGE_HEIGHT = 9.5  # In inches, within the margins.


@dataclass(frozen=True)
class Picture:
    """A PNG image for a page. `description` is its alternative text, and a wide image takes a whole row."""

    description: str
    png: bytes
    is_wide: bool = False
    draw: Callable[[], Figure] | None = None  # It gives `write_figures` the figure. It is None if only the PNG is left.

    @classmethod
    def of(cls, description: str, figure: Figure, *, narrow: Callable[[], Figure] | None = None) -> Self:
        """Draw a figure for a page, and keep it for `write_figures`.

        `narrow` draws the same in another arrangement, if this one cannot be squeezed into a paper's column. The
        docstring of `mibench.reporting.column` says when that is so, and what else a figure's author has to do.
        """
        return cls(description, as_png(figure), figure.get_figwidth() > 6, narrow or (lambda: figure))

    @property
    def uri(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


@default_style()
def write_figures(
    pictures: Mapping[str, Picture], folder: Path, formats: Sequence[str], *, simulated: bool
) -> tuple[list[Path], list[str]]:
    """Write each picture one column wide, as `folder/STEM.FORMAT`. Return the paths, and notes on any faults.

    The formats are `pdf`, `svg` and `png`. With `simulated`, each figure says that its data are simulated. Make the
    pictures under `default_style` too, so that the user's matplotlibrc has no effect on the files.
    """
    paths, notes = [], []
    for stem, picture in pictures.items() if formats else ():
        if picture.draw is None:
            notes.append(f"{stem}.png cannot be drawn again, because the release that wrote it did not store its data.")
            continue
        figure = fit_to_column(picture.draw(), footnote="Simulated data" if simulated else "")
        if (height := figure.get_figheight()) > _PAGE_HEIGHT:
            notes.append(f"The figure {stem} is {height:.0f} inches tall, because one page has no room for it.")
        if (letters := missing_letters(figure)) and set(formats) != {"svg"}:
            notes.append(f"No installed TrueType font has {letters}, so boxes stand in their place. SVG keeps them.")
        for file_format in formats:
            paths.append(folder / f"{stem}.{file_format}")
            save(encode(figure, file_format), paths[-1])
    return paths, list(dict.fromkeys(notes))


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(mibench.__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["percent"] = percent
    return environment


def render(template: str, **content: Any) -> str:
    """Return the HTML of `template`, whose path is relative to the mibench package."""
    return _environment().get_template(template).render(version=mibench.__version__, **content)


def write_page(path: Path, template: str, **content: Any) -> None:
    write_text(path, render(template, **content))
