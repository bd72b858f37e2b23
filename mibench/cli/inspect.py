"""`mibench inspect`: what a dataset holds, before any training."""

from argparse import Namespace

from mibench.cli import inputs
from mibench.cli.display import print_table, show, warn, working
from mibench.config.overrides import command_line
from mibench.config.request import Request
from mibench.core.errors import counted, listing
from mibench.inspection.findings import design_findings
from mibench.inspection.inspecting import Inspection, inspect_dataset
from mibench.inspection.next_command import next_overrides

_MOST_EVENTS = 200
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
    show(f"{counted(len(outline.ch_names), 'channel')}: {', '.join(outline.ch_names)}")
    start, end = outline.span
    show(f"{'Ready epochs' if outline.is_epoched else 'Trials'}: {start:g} to {end:g} s from the cue")
    bad = [f"{name} ({why} in {listing(dict.fromkeys(files), 2)})" for (name, why), files in found.bad_channels.items()]
    show(f"Bad channels: {listing(bad, 40) or 'none'}\n")
    print_table(
        ["Subject", "Sessions", "Recordings", "Seconds"],
        [[name, listing(one.runs, 8), one.runs.total(), f"{one.seconds:.0f}"] for name, one in found.subjects.items()],
    )
    show()


def _show_events(found: Inspection) -> None:
    rows = [
        [(name if len(name) <= _LONGEST_EVENT else f"{name[:_LONGEST_EVENT]}...") or "(no label)", count, label or ""]
        for (name, label), count in found.events.most_common(_MOST_EVENTS)
    ]
    if not rows:
        show("No events.")
    else:
        width = 3 if found.classes else 2
        print_table(["Event", "Count", "Class"][:width], [row[:width] for row in rows])
    if len(found.events) > _MOST_EVENTS:
        show(f"... and {len(found.events) - _MOST_EVENTS} rarer events. dataset.events keeps one source of them.")
    show()


def _show_next(found: Inspection, request: Request) -> None:
    suggestion = next_overrides(found, request.overrides)
    if suggestion is None:
        show(
            "\nThere are too few events to train on. `mibench run` needs at least five cues of each of two classes: "
            "put them in a table NAME_events.tsv beside the file, with the columns onset and label, or name their "
            "source with dataset.events. A trained model needs none: see `mibench predict --sliding`."
        )
        return
    overrides, is_guess = suggestion
    with working():
        heading, lines = design_findings(request, overrides)
    show(f"\n{heading}")
    for line in lines:
        warn(line)
    show("\nTry next (the classes are a guess; check them against the events):" if is_guess else "\nTry next:")
    show("  " + command_line("run", [*request.options, *overrides]), "bold")
