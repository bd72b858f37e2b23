"""`mibench inspect`: what a dataset holds, before any training."""

from argparse import Namespace
from collections import defaultdict

from mibench.cli import inputs
from mibench.cli.display import print_table, show, warn, working
from mibench.config.overrides import command_line
from mibench.config.request import Request
from mibench.core.errors import counted, listing
from mibench.inspection.findings import design_findings
from mibench.inspection.inspecting import Inspection, inspect_dataset
from mibench.inspection.next_command import suggestion

_MOST_ROWS, _MOST_EVENTS = 16, 200
_LONGEST_EVENT = 80


def main(arguments: Namespace) -> int:
    request = inputs.request(arguments)
    with working():
        found = inspect_dataset(request.compose())
    _show_signals(found)
    _show_events(found)
    for note in found.notes:
        warn(f"Note: {note}")
    if found.figures:
        show(f"Figures in {found.figures[0].parent}: {listing(path.name for path in found.figures)}")
    _show_next(found, request)
    return 0


def _show_signals(found: Inspection) -> None:
    outline, is_mixed = found.outline, len(found.rates) > 1
    rates = ", ".join(
        f"{rate:g} Hz ({count})" if is_mixed else f"{rate:g} Hz" for rate, count in found.rates.most_common()
    )
    show(f"{counted(len(found.subjects), 'subject')}, {counted(found.rates.total(), 'recording')}, {rates}", "bold")
    labels, _, caps = zip(*(name.partition("@") for name in outline.ch_names), strict=True)
    names = f"{', '.join(labels)} (each @{caps[0]})" if caps[0] and len(set(caps)) == 1 else ", ".join(outline.ch_names)
    show(f"{counted(len(outline.ch_names), 'channel')}: {names}")
    start, end = outline.span
    show(f"{'Ready epochs' if outline.is_epoched else 'Trials'}: {start:g} to {end:g} s from the cue")
    bad = [f"{name} ({why} in {listing(dict.fromkeys(files), 1)})" for (name, why), files in found.bad_channels.items()]
    show(f"Bad channels: {listing(bad, 6) or 'none'}\n")
    print_table(["Subject", "Sessions", "Recordings", "Seconds"], _subject_rows(found))
    show()


def _subject_rows(found: Inspection) -> list[list[object]]:
    """A row per subject; of many, a row for all who have as many sessions and recordings."""
    alike: dict[object, list[str]] = defaultdict(list)
    for name, one in found.subjects.items():
        alike[name if len(found.subjects) <= _MOST_ROWS else (len(one.runs), one.runs.total())].append(name)
    rows: list[list[object]] = []
    for names in alike.values():
        first, lengths = found.subjects[names[0]], sorted(round(found.subjects[name].seconds) for name in names)
        sessions = dict.fromkeys(session for name in names for session in found.subjects[name].runs)
        seconds = " to ".join(map(str, dict.fromkeys((lengths[0], lengths[-1]))))
        rows.append([listing(names, 4), listing(sessions, 6), first.runs.total(), seconds])
    return rows


def _show_events(found: Inspection) -> None:
    rows = [
        [(name if len(name) <= _LONGEST_EVENT else f"{name[:_LONGEST_EVENT]}...") or "(no label)", count, label or ""]
        for (name, label), count in found.events.most_common(_MOST_EVENTS)
    ]
    if not rows:
        show("No events.")
    else:
        width = 3 if found.classes else 2
        print_table(["Event", "Count", "Class"][:width], [row[:width] for row in rows[:_MOST_ROWS]])
    if rarer := rows[_MOST_ROWS:]:
        show(f"Rarer: {', '.join(f'{name} ({count})' for name, count, _ in rarer)}")
    if len(found.events) > _MOST_EVENTS:
        show(f"... and {len(found.events) - _MOST_EVENTS} rarer events. dataset.events keeps one source of them.")
    show()


def _show_next(found: Inspection, request: Request) -> None:
    suggested, lines = suggestion(found, request.overrides), list[str]()
    if suggested.overrides:
        with working():
            heading, lines = design_findings(request, suggested.overrides)
    # A doubt is shown once: as a caveat if the suggested design has it, and not at all if the suggestion settles it.
    guesses = {"guessed_subjects": found.one_person, "unplaced_cue": found.cue_guess}
    settled = {code for code, guess in guesses.items() if guess and suggested.overrides}
    for code, text in found.doubts:
        if code not in settled and not any(f"({code})" in line for line in lines):
            warn(f"Note: {text}")
    if suggested.overrides:
        show(f"\n{heading}")
        for line in lines:
            warn(line)
    show()
    for reason in suggested.reasons:
        show(reason)
    if suggested.overrides:
        show("Try next:")
        show("  " + command_line("run", [*request.options, *suggested.overrides]), "bold")
