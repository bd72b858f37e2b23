"""Naming of a file's channels, by `dataset.channel_names`, a device's default montage or the file's own labels."""

from collections.abc import Mapping, Sequence
from typing import Any

from mibench.core.errors import InputError, listing
from mibench.data.electrodes.caps import UNKNOWN_CAP, cap_of
from mibench.data.electrodes.headsets import default_sites
from mibench.data.electrodes.names import channel_kind, distinct_names, find_channels, names_a_site
from mibench.data.readers.contents import Contents

ChannelNames = Sequence[Any] | Mapping[Any, Any] | None


def name_channels(contents: Contents, given: ChannelNames, wanted: Sequence[str] | None, source: str) -> None:
    """Rename the channels in place. `given` is `dataset.channel_names`, and `wanted` is `dataset.channels`.

    A list names the channels by position, and a mapping gives new names for old ones. With neither, a known device's
    channels get its default sites.
    """
    rows = contents.eeg_rows
    present = [contents.names[row] for row in rows]
    cap = cap_of(present, has_status=any(name.lower() in ("status", "trig1") for name in contents.names))
    renamed: dict[int, str] = {}
    if isinstance(given, Mapping):
        for old, new in given.items():
            renamed |= dict.fromkeys(find_channels([str(old)], contents.names)[0], str(new))
        if missing := find_channels([str(old) for old in given], contents.names)[1]:
            contents.notes.append(f"it has no {listing(missing)} for dataset.channel_names to rename.")
    elif given is None:
        default = contents.default_sites or default_sites(present, contents.names)
        # The numbered names are kept if they are asked for, as they may be by a trained model.
        is_asked_by_number = bool(wanted and find_channels(wanted, present)[0])
        if default and len(default.sites) == len(rows) and not is_asked_by_number:
            renamed = dict(zip(rows, default.sites, strict=True))
            contents.notes.append(
                f"its channels are taken as {default.device}'s default sites ({listing(default.sites, 16)}). "
                "If yours were elsewhere, list them in dataset.channel_names."
            )
    elif present and not cap and all(map(names_a_site, present)):
        if distinct_names(present) != distinct_names([str(name) for name in given]):
            contents.notes.append("it names its own sites, which a list in dataset.channel_names does not replace.")
    else:
        renamed = dict(zip(_listed_rows(contents, len(given), source), map(str, given), strict=True))
    kinds = {row: channel_kind(name) for row, name in renamed.items()}
    if cap:
        renamed = _with_cap(contents, [row for row in rows if row not in renamed], cap) | renamed
    for row, name in renamed.items():
        if contents.names[row] in contents.marked_bad:
            contents.marked_bad.append(name)
        contents.flaws = [
            flaw._replace(channel=name) if flaw.channel == contents.names[row] else flaw for flaw in contents.flaws
        ]
        contents.names[row], contents.kinds[row] = name, kinds.get(row, "eeg")


def _listed_rows(contents: Contents, count: int, source: str) -> Sequence[int]:
    """Return the rows that a list of `count` names applies to.

    They are the first of these sets that has the right size: the EEG channels, the channels with EEG names, all but the
    trigger channels, and all channels.
    """
    named_eeg = [row for row, name in enumerate(contents.names) if channel_kind(name) == "eeg"]
    signal_rows = [row for row, kind in enumerate(contents.kinds) if kind != "trigger"]
    for rows in (contents.eeg_rows, named_eeg, signal_rows, range(len(contents.names))):
        if len(rows) == count:
            return rows
    present = [contents.names[row] for row in contents.eeg_rows]
    raise InputError(
        f"dataset.channel_names has {count} names, and {source} has {len(present)} EEG channels: "
        f"{listing(present)}. Give one name for each, in order."
    )


def _with_cap(contents: Contents, rows: list[int], cap: str) -> dict[int, str]:
    """Return new names such as `C3@biosemi128` for these rows, and add a note about the cap."""
    if cap == UNKNOWN_CAP:  # Only the labels that could be mistaken for 10-10 sites need the suffix.
        rows = [row for row in rows if names_a_site(contents.names[row])]
        note = "its labels are electrode numbers, not 10-10 sites. dataset.channel_names can name their sites."
    else:
        note = (
            f"its labels and positions are taken as those of BioSemi's {cap.removeprefix('biosemi')}-electrode cap. "
            "A 10-10 site, such as C3 in dataset.channels, stands for the electrode nearest to it."
        )
    contents.notes += [note] if rows else []
    return {row: f"{contents.names[row].upper()}@{cap}" for row in rows}
