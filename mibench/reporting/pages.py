"""Self-contained HTML pages. Everything put into a template is escaped, and no page runs a script."""

import base64
import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import jinja2
from matplotlib.figure import Figure

import mibench
from mibench.core.files import write_text
from mibench.reporting.style import as_png
from mibench.reporting.tables import percent


@dataclass(frozen=True)
class Picture:
    """A PNG image for a page. `description` is its alternative text, and a wide image takes a whole row."""

    description: str
    png: bytes
    is_wide: bool = False

    @classmethod
    def of(cls, description: str, figure: Figure) -> Self:
        return cls(description, as_png(figure), figure.get_figwidth() > 6)

    @property
    def uri(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"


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
