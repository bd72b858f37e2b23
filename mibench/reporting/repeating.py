"""The lines under "To repeat it" on the page of a run, a sweep or an audit. They are read from its folder alone."""

from dataclasses import dataclass
from pathlib import Path

from mibench.core.errors import listing
from mibench.core.provenance import CODE, REQUIREMENTS, Provenance
from mibench.evaluation.stored import AUDIT


@dataclass(frozen=True)
class Repeating:
    command: str  # It has FOLDER in place of a path, since a page cannot know where its folder has been moved.
    sentences: list[str]  # What the folder holds, the git commit, and what a rerun needs besides.


def how_to_repeat(folder: Path) -> Repeating | None:
    """Return None for a folder that does not record its code, such as an earlier release's or a score of `predict`."""
    if not (provenance := Provenance.read(folder)):
        return None
    command = f"mibench {'audit' if (folder / AUDIT).is_file() else 'run'} --config-path FOLDER"
    sentences = ["FOLDER is the folder of these results."]
    if provenance.files:
        sentences.append(f"Its {CODE}/ holds {listing(provenance.files)}.")
    for state in provenance.git:
        subject = "These files are" if len(state.files) == len(provenance.files) else f"{listing(state.files)}:"
        changes = f"uncommitted changes in {listing(state.uncommitted)}" if state.uncommitted else "no changes"
        sentences.append(f"{subject} from git commit {state.commit}, with {changes}.")
    sentences.append(f"Its {REQUIREMENTS} has the versions of the packages.")
    if provenance.not_stored:
        sentences.append(f"It does not hold {'; '.join(provenance.not_stored)}.")
    return Repeating(command + (" --trust" if provenance.modules else ""), sentences)
