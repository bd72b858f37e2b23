"""`mibench inspect`: prints a summary of a dataset, and suggests a `run` command for it."""

from argparse import Namespace
from collections import defaultdict

from mibench.cli import folder_inputs, inputs
from mibench.cli.display import print_table, show, warn, working
from mibench.cli.figure_files import FIGURES, figure_formats, show_figures
from mibench.config.overrides import command_line
from mibench.config.request import Request
from mibench.core.errors import counted, listing
from mibench.inspection.findings import design_findings
from mibench.inspection.inspecting import Inspection, inspect_dataset
from mibench.inspection.next_command import suggest_command

_MAX_ROWS, _MAX_EVENTS = 16, 200
_MAX_EVENT_NAME_LENGTH = 80


def main(arguments: Namespace) -> int:
    # `figures` is a key of this command only, so neither Hydra nor the suggested `run` command gets it.
    own = [word for word in arguments.overrides if word.lstrip("+").startswith(f"{FIGURES}=")]
    formats = figure_formats(folder_inputs.folders_and_settings(own, (FIGURES,))[1])
    request = inputs.request(arguments).with_overrides([word for word in arguments.overrides if word not in own])
    with working():
        inspection = inspect_dataset(request.compose(), formats)
    _show_signals(inspection)
    _show_events(inspection)
    for note in inspection.notes:
        warn(f"Note: {note}")
    if formats and not any(label for _, label in inspection.events):
        warn("Note: There are no figures, because no event has a class. Name the classes with dataset.classes.")
    show_figures(inspection.figures, [])
    _show_next_command(inspection, request)
    return 0


def _show_signals(inspection: Inspection) -> None:
    outline, is_mixed = inspection.outline, len(inspection.rates) > 1
    rates = ", ".join(
        f"{rate:g} Hz ({count})" if is_mixed else f"{rate:g} Hz" for rate, count in inspection.rates.most_common()
    )
    show(
        f"{counted(len(inspection.subjects), 'subject')}, {counted(inspection.rates.total(), 'recording')}, {rates}",
        "bold",
    )
    labels, _, caps = zip(*(name.partition("@") for name in outline.ch_names), strict=True)
    names = f"{', '.join(labels)} (each @{caps[0]})" if caps[0] and len(set(caps)) == 1 else ", ".join(outline.ch_names)
    show(f"{counted(len(outline.ch_names), 'channel')}: {names}")
    start, end = outline.span
    show(f"{'Ready epochs' if outline.is_epoched else 'Trials'}: {start:g} to {end:g} s from the cue")
    bad = [
        f"{name} ({why} in {listing(dict.fromkeys(files), 1)})"
        for (name, why), files in inspection.bad_channels.items()
    ]
    show(f"Bad channels: {listing(bad, 6) or 'none'}\n")
    print_table(["Subject", "Sessions", "Recordings", "Seconds"], _subject_rows(inspection))
    show()


def _subject_rows(inspection: Inspection) -> list[list[object]]:
    """Return a table row per subject. If there are many, those with equal numbers of sessions and runs share a row."""
    groups: dict[object, list[str]] = defaultdict(list)
    for name, one in inspection.subjects.items():
        groups[name if len(inspection.subjects) <= _MAX_ROWS else (len(one.runs), one.runs.total())].append(name)
    rows: list[list[object]] = []
    for names in groups.values():
        first = inspection.subjects[names[0]]
        lengths = sorted(round(inspection.subjects[name].seconds) for name in names)
        sessions = dict.fromkeys(session for name in names for session in inspection.subjects[name].runs)
        seconds = " to ".join(map(str, dict.fromkeys((lengths[0], lengths[-1]))))
        rows.append([listing(names, 4), listing(sessions, 6), first.runs.total(), seconds])
    return rows


def _show_events(inspection: Inspection) -> None:
    rows = [
        [
            (name if len(name) <= _MAX_EVENT_NAME_LENGTH else f"{name[:_MAX_EVENT_NAME_LENGTH]}...") or "(no label)",
            count,
            label or "",
        ]
        for (name, label), count in inspection.events.most_common(_MAX_EVENTS)
    ]
    if not rows:
        show("No events.")
    else:
        width = 3 if inspection.classes else 2
        print_table(["Event", "Count", "Class"][:width], [row[:width] for row in rows[:_MAX_ROWS]])
    if rarer := rows[_MAX_ROWS:]:
        show(f"Rarer: {', '.join(f'{name} ({count})' for name, count, _ in rarer)}")
    if len(inspection.events) > _MAX_EVENTS:
        show(f"... and {len(inspection.events) - _MAX_EVENTS} rarer events. dataset.events keeps one source of them.")
    show()
    if inspection.other_sources:
        show("These fields could be the classes too. dataset.events chooses one.")
        fields = [
            [name, listing((f"{value} ({count})" for value, count in counts.most_common()), 8)]
            for name, counts in inspection.other_sources.items()
        ]
        print_table(["Field", "Values"], fields)
        show()


def _show_next_command(inspection: Inspection, request: Request) -> None:
    suggested, lines = suggest_command(inspection, request.overrides), list[str]()
    if suggested.overrides:
        with working():
            heading, lines = design_findings(request, suggested.overrides)
    # A doubt about the data is printed as a note only if the suggested command does not resolve it, and it is not
    # printed below as a caveat of the suggested design.
    guesses = {"guessed_subjects": inspection.one_person_pattern, "unplaced_cue": inspection.cue_guess}
    resolved = {code for code, guess in guesses.items() if guess and suggested.overrides}
    for code, text in inspection.doubts:
        if code not in resolved and not any(f"({code})" in line for line in lines):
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
