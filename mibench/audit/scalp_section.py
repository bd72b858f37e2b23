"""The scalp maps on an audit's page: each set with its picture, its caption and its strongest electrodes."""

from dataclasses import dataclass

from mibench.audit.controls import is_above_chance
from mibench.audit.record import Audit
from mibench.audit.scalp.figures import MOST_DRAWN_MAPS, maps_figure, placed_channels
from mibench.audit.scalp.maps import SCALP_CSV, MapSet
from mibench.core.errors import counted, listing
from mibench.reporting.pages import Picture
from mibench.reporting.tables import Table

_MOST_NAMED_ELECTRODES = 6
_LONGEST_NAME = 24


@dataclass(frozen=True)
class ShownSet:
    kind: str
    stem: str  # The name of the picture's files.
    picture: Picture | None
    caption: str


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def _title_and_label(one: MapSet) -> tuple[str, str]:
    if one.kind == "patterns":
        return f"Patterns for {_short(one.of)}" if one.of else "Patterns", "Correlation with the model's output"
    member = f" of {one.of}" if one.of else ""
    if one.kind == "components":
        return f"Patterns of the spatial filters{member}", "Pattern, relative to its largest value"
    return f"Attributions{member or ' of the network'}", "Contribution to the true class's score"


def _caption(one: MapSet, title: str, rows: str) -> str:
    if one.skipped:
        return f"{title} cannot be shown. {one.skipped}"
    side = "training" if one.kind == "components" else "test"
    sentences = [f"{title}, from {counted(one.n_trials, f'{side} {rows}')}."]
    if one.change is not None:
        total = sum(sum(scalp_map.values) for scalp_map in one.maps)
        sentences.append(f"The score changes by {one.change:.3g} on average, and these maps add up to {total:.3g}.")
    if one.after:
        sentences.append(f"Each channel is drawn at its electrode, though {listing(one.after)} may have mixed them.")
    placed = placed_channels(one)
    if unplaced := [name for index, name in enumerate(one.channels) if index not in placed]:
        sentences.append(f"No position is known for {listing(unplaced)}, whose values are in {SCALP_CSV}.")
    if placed and len(one.maps) > MOST_DRAWN_MAPS:
        sentences.append(f"The first {MOST_DRAWN_MAPS} of {len(one.maps)} are drawn, and {SCALP_CSV} has all.")
    return " ".join(sentences)


def shown_sets(audit: Audit) -> list[ShownSet]:
    shown = []
    for one in audit.scalp:
        same_kind = [other.of for other in audit.scalp if other.kind == one.kind]
        stem = one.kind if len(same_kind) == 1 else f"{one.kind}_{same_kind.index(one.of) + 1}"
        title, label = _title_and_label(one)
        figure = maps_figure(one, title, label, mark=audit.mark, is_above_chance=is_above_chance(audit.run))
        caption = _caption(one, title, "window" if audit.scores_windows else "trial")
        shown.append(ShownSet(one.kind, stem, Picture.of(title, figure) if figure else None, caption))
    return shown


def electrode_table(audit: Audit) -> Table:
    """Return the electrodes of each map that are clearly not zero, with those that have no position."""
    rows = []
    for one in audit.scalp:
        for scalp_map in (scalp_map for scalp_map in one.maps if scalp_map.thresholds):
            clear = (f"{one.channels[index]} {scalp_map.values[index]:+.2g}" for index in scalp_map.clear_channels())
            electrodes = listing(clear, _MOST_NAMED_ELECTRODES) or "none"
            rows.append([_title_and_label(one)[0], scalp_map.band, scalp_map.name, electrodes])
    return ["figure", "band", "map", "electrodes that are clearly not zero, the largest first"], rows
