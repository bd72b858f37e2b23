"""`mibench inspect`: what a dataset holds, before any training."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mibench.cli import options
from mibench.core.errors import listing

if TYPE_CHECKING:
    from mibench.workflows.inspection import Inspection
    from mibench.workflows.requests import Request

_EXAMPLE = """examples:
  mibench inspect dataset=recordings dataset.root=my_eeg
  mibench inspect dataset=recordings dataset.root=my_eeg 'dataset.classes=[left_hand,right_hand]'"""
_MOST_EVENTS = 200
_LONGEST_EVENT = 80


def main(argv: list[str]) -> int:
    parser = options.job_parser(
        "inspect", "Show what a dataset holds. With classes, also draw spectra and ERD/ERS.", _EXAMPLE
    )
    arguments = options.parse(parser, argv)
    from mibench.cli import display
    from mibench.workflows.inspection import inspect_dataset

    request = options.request(arguments)
    with display.working():
        found = inspect_dataset(request.config())
    _show_signals(found)
    _show_events(found)
    for note in found.notes:
        display.warn(f"Note: {note}")
    if found.figures:
        display.show(f"Figures in {found.figures[0].parent}: {listing(path.name for path in found.figures)}")
    _show_next(found, request)
    return 0


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _show_signals(found: Inspection) -> None:
    from mibench.cli.display import print_table, show

    rates = ", ".join(
        f"{rate:g} Hz" + f" ({count})" * (len(found.rates) > 1) for rate, count in found.rates.most_common()
    )
    show(f"{_count(len(found.subjects), 'subject')}, {_count(found.rates.total(), 'recording')}, {rates}", "bold")
    show(f"{_count(len(found.ch_names), 'channel')}: {', '.join(found.ch_names)}")
    show(f"{'Ready epochs' if found.is_epoched else 'Trials'}: {found.span[0]:g} to {found.span[1]:g} s from the cue")
    bad = [f"{name} ({why} in {listing(dict.fromkeys(files), 2)})" for (name, why), files in found.bad_channels.items()]
    show(f"Bad channels: {listing(bad, 40) or 'none'}\n")
    print_table(
        ["Subject", "Sessions", "Recordings", "Seconds"],
        [[name, listing(one.runs, 8), one.runs.total(), f"{one.seconds:.0f}"] for name, one in found.subjects.items()],
    )
    show()


def _show_events(found: Inspection) -> None:
    from mibench.cli.display import print_table, show

    rows = [
        [name[:_LONGEST_EVENT] + "..." * (len(name) > _LONGEST_EVENT) or "(no label)", count, label or ""]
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
    from mibench.cli.display import show
    from mibench.workflows.next_command import next_overrides
    from mibench.workflows.overrides import command_line

    suggestion = next_overrides(found, request.overrides)
    if suggestion is None:
        show(
            "\nThere are too few events to train on. `mibench run` needs at least five cues of each of two classes: "
            "put them in a table NAME_events.tsv beside the file, with the columns onset and label, or name their "
            "source with dataset.events. A trained model needs none: see `mibench predict --sliding`."
        )
        return
    overrides, is_guess = suggestion
    show("\nTry next (the classes are a guess; check them against the events):" if is_guess else "\nTry next:")
    show("  " + command_line("run", [*request.options, *overrides]), "bold")
