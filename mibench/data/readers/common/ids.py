"""The subjects, sessions and runs that a file gives for its epochs, and the splitting of the epochs by them."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.common.event_fields import text_of
from mibench.data.readers.contents import Contents, Mark

SUBJECT_WORDS = "(person|subject|subj|participant|patient)[_ ]?(s|ids?)?|groups"
ID_WORDS = {"subject": SUBJECT_WORDS, "session": "session[_ ]?(s|ids?)?", "run": "run[_ ]?(s|ids?)?"}


def texts_of(values: Any) -> list[str]:
    """Return the values as strings, with "" for missing values."""
    return ["" if text == "None" else text for text in map(text_of, np.ravel(np.asarray(values, dtype=object)))]


def id_columns(table: Any) -> dict[str, list[str]]:
    """Return each trial's subject, session and run, from the columns with such names in a data frame or a mapping."""
    columns = {
        role: next((table[title] for title in table if re.fullmatch(words, str(title), re.IGNORECASE)), None)
        for role, words in ({} if table is None else ID_WORDS).items()
    }
    return {role: texts_of(column) for role, column in columns.items() if column is not None}


def ids_in(table: Any) -> dict[str, list[str]]:
    """Return the `id_columns` of a table, and refuse one with missing values."""
    ids = id_columns(table)
    if lacking := [role for role, values in ids.items() if "" in values]:
        raise InputError(f"Some trials have no {lacking[0]}. Give one for each, or leave those trials out.")
    return ids


def split_by_ids(contents: Contents, ids: dict[str, list[str]], source: str) -> list[Contents]:
    """Split epochs into one recording for each combination of subject, session and run.

    `ids` holds a value per epoch, or a single value for all.
    """
    contents.ids |= {role: values[0] for role, values in ids.items() if len(set(values)) == 1}
    varying = {role: values for role, values in ids.items() if len(set(values)) > 1}
    if not varying:
        return [contents]
    for role, values in varying.items():
        if contents.signals.ndim != 3 or len(values) != len(contents.signals):
            raise InputError(f"{source} has {len(values)} {role} ids, which is not one per trial. Give one for each.")
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*varying.values(), strict=True)):
        groups.setdefault(key, []).append(row)

    def of_rows(event_sources: dict[str, list[Mark]], rows: list[int]) -> dict[str, list[Mark]]:
        return {name: [marks[row] for row in rows] for name, marks in event_sources.items()}

    return [
        replace(
            contents,
            signals=contents.signals[rows],
            events=of_rows(contents.events, rows),
            alias_events=of_rows(contents.alias_events, rows),
            candidate_events=of_rows(contents.candidate_events, rows),
            optional_events=of_rows(contents.optional_events, rows),
            flaws=[
                flaw._replace(start=(number := rows.index(int(flaw.start))), end=number)
                for flaw in contents.flaws
                if flaw.start in rows
            ],
            doubts=list(contents.doubts),
            ids=contents.ids | dict(zip(varying, key, strict=True)),
            names=list(contents.names),
            kinds=list(contents.kinds),
            notes=list(contents.notes),
        )
        for key, rows in groups.items()
    ]
