"""Checks of a figure that is one column wide, on the texts that matplotlib really draws."""

import itertools
import re
from unittest import mock
from xml.etree import ElementTree

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from mibench.reporting.column import fit_to_column
from mibench.reporting.style import default_style


def faults(figure):
    """Return what is too small, cut off or overlapping."""
    drawn, draw = [], Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn.append((text.get_text(), text.get_fontsize(), text.get_window_extent(renderer).padded(-0.5)))
        draw(text, renderer)

    with default_style({"text.hinting": "no_hinting"}), mock.patch.object(Text, "draw", record):
        FigureCanvasAgg(figure).draw()
    found = [f"small: {text}" for text, size, _ in drawn if size < 7]
    found += [f"cut off: {text}" for text, _, box in drawn if figure.bbox.count_contains(box.corners()) < 4]
    found += [f"{a[0]} overlaps {b[0]}" for a, b in itertools.combinations(drawn, 2) if a[2].overlaps(b[2])]
    found += ["panels overlap" for a, b in itertools.combinations(figure.axes, 2) if a.bbox.overlaps(b.bbox)]
    found += ["tiny panel" for axes in figure.axes if max(axes.bbox.size) < 0.5 * figure.dpi]
    return found + ["too tall for a page"] * bool(figure.get_figheight() > 9.5)


def column_faults(figure):
    return faults(fit_to_column(figure, footnote="Simulated data"))


def svg_texts(path):
    """Check an SVG file's width, font sizes and vector content, and return its lines of text."""
    root = ElementTree.parse(path).getroot()
    assert root.get("width") == "252pt"
    assert not root.findall(".//{*}image")
    texts = root.findall(".//{*}text")
    assert texts
    assert not root.findall(".//{*}tspan")  # Mathematical text would be made of these.
    assert min(float(re.search(r"([\d.]+)px", text.get("style"))[1]) for text in texts) >= 7
    return [text.text for text in texts]


def check_pdf(path):
    content = path.read_bytes()
    assert re.search(rb"/MediaBox \[ 0 0 252 ", content)
    assert b"/FontFile2" in content
    assert not re.search(rb"/Subtype /Image|/Type3|/CreationDate", content)
