"""The facts about a pool's recordings: those of each member, what it loses, and whom it shares with the others."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from mibench.core.errors import InputError, counted, listing
from mibench.data.copies import copies_between
from mibench.data.dataset import Dataset, Outline, Remarks
from mibench.data.electrodes.names import find_channels, is_eog, site_of
from mibench.data.members import in_member, split_subject
from mibench.data.notes import merged
from mibench.data.people import comparable_id, share_ids
from mibench.data.pool import Member, Pool, with_pooled_spelling
from mibench.data.recording import Doubt, Recording
from mibench.data.trials import NO_BLOCK, Trials
from mibench.preprocessing.epoching import Cut, TrialFormat, choose_format
from mibench.preprocessing.eyes import eye_channels
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.recording_facts import FactsCollector, PoolFacts, RecordingFacts
from mibench.preprocessing.regions import EYES, region_channels

_PER_TRIAL = ("files", "signature_bits", "band_powers", "eye_potentials")


def notes_on_dataset(
    dataset: Dataset, preprocessing: PreprocessingConfig, remarks: Remarks, file_notes: Sequence[tuple[str, str]]
) -> list[str]:
    """Return the notes on a dataset that has been read. Those on a pool's files are merged within each member."""
    if not isinstance(dataset, Pool):
        return [*remarks.notes, *merged(file_notes)]
    by_member = defaultdict(list)
    for source, note in file_notes:
        member, _, file = source.partition("/")
        by_member[member].append((file, note))
    of_files = [in_member(name, line) for name, notes in by_member.items() for line in merged(notes)]
    return [*_pooling_notes(dataset, preprocessing), *remarks.notes, *of_files]


def _pooling_notes(pool: Pool, preprocessing: PreprocessingConfig) -> list[str]:
    """Say what each member has lost, against a run of it alone."""
    pooled, notes = choose_format(preprocessing, pool.declared_outline())[0], []
    for member in pool.surveyed:
        lost = "; ".join(_losses(pool, member, choose_format(preprocessing, member.outline)[0], pooled))
        notes.append(f"Member {member.name} loses {lost or 'nothing'}.")
    if len(pool.surveyed) > 1 and (others := [name for name in pooled.ch_names if not (site_of(name) or is_eog(name))]):
        notes.append(
            f"The members' channels {listing(others, 6)} are matched by their names, which are not 10-10 sites. "
            "Check that each lies at the same place in every member."
        )
    return notes


def _losses(pool: Pool, member: Member, alone: TrialFormat, pooled: TrialFormat) -> Iterator[str]:
    kept = find_channels(pooled.ch_names, alone.ch_names)[0]
    if lost := [name for index, name in enumerate(alone.ch_names) if index not in kept]:
        yield f"{len(lost)} of its {len(alone.ch_names)} channels ({listing(lost, 6)})"
    if classes := [f"{name} ({counted(n, 'trial')})" for name, n in member.cues.items() if not pool.class_of(name)]:
        yield f"the class{'es' * (len(classes) > 1)} {listing(classes)}"
    if alone.sfreq != pooled.sfreq:
        yield f"its rate of {alone.sfreq:g} Hz, for {pooled.sfreq:g} Hz"
    if max(pooled.tmin - alone.tmin, alone.tmax - pooled.tmax) > 1 / pooled.sfreq:
        yield (
            f"{alone.tmax - alone.tmin - pooled.tmax + pooled.tmin:.3g} s of each trial "
            f"({alone.tmin:g} to {alone.tmax:.3g} s becomes {pooled.tmin:g} to {pooled.tmax:.3g} s)"
        )


@dataclass(frozen=True)
class _Entry:
    """What identifies one of a member's recordings."""

    subject: str
    origin: tuple[str, str, str, str] | None  # Its file's SHA-256, and its own subject, session and run.
    cue_names: frozenset[str]


class PoolCollector:
    """Collects the `RecordingFacts` of a pool, with the methods of a `FactsCollector`.

    Each member has a collector of its own, so that its blocks, overlaps and marks are found as in a run of it alone.
    """

    def __init__(
        self,
        pool: Pool,
        trial_format: TrialFormat,
        passband: tuple[float, float],
        hash_of: Callable[[str], str | None],
    ) -> None:
        """`hash_of` returns the SHA-256 of the file that a recording's `source` names, if it has one."""
        self.doubts: list[Doubt] = []
        self._members, self._hash_of = {member.name: member for member in pool.surveyed}, hash_of
        outline = pool.declared_outline()
        outlines = {name: _own_outline(member, outline) for name, member in self._members.items()}
        channels = {name: [*one.all_channels, *self._members[name].spare_eog] for name, one in outlines.items()}
        regions = region_channels(outline.all_channels) | {EYES: _eye_channels(list(channels.values()))}
        self._without_eyes = [name for name, own in channels.items() if not set(regions[EYES]) <= set(own)]
        self._collectors = {
            name: FactsCollector(one, trial_format, passband, regions=regions) for name, one in outlines.items()
        }
        self._entries: dict[str, list[_Entry]] = {name: [] for name in self._members}

    def add(self, recording: Recording, part: Cut) -> None:
        member, own = split_subject(recording.subject)
        self._collectors[member].add(recording, part)
        if part.events:
            sha256 = self._hash_of(recording.source)
            origin = (sha256, own, recording.session, recording.run) if sha256 else None
            self._entries[member].append(_Entry(recording.subject, origin, frozenset(cue.name for cue in part.events)))

    def with_positions(self, trials: Trials) -> Trials:
        members = np.array([split_subject(subject)[0] for subject in trials.subject.tolist()])
        placed, n_trials, n_blocks = [], 0, 0
        for name, collector in self._collectors.items():
            if not self._entries[name]:
                raise InputError(
                    f"Every trial of member {name} was dropped. Check preprocessing.tmin and preprocessing.tmax, or "
                    "run that member alone to see the reasons."
                )
            own = collector.with_positions(trials.take(np.flatnonzero(members == name)))
            own.track, own.block = own.track + n_trials, np.where(own.block == NO_BLOCK, NO_BLOCK, own.block + n_blocks)
            n_trials, n_blocks = n_trials + len(own), max(n_blocks, own.block.max())
            placed.append(own)
        joined = trials.take(np.arange(len(trials)))
        for column in ("track", "position", "in_order", "block"):
            setattr(joined, column, np.concatenate([getattr(own, column) for own in placed]))
        return joined

    def recording_facts(self) -> RecordingFacts:
        of_members = {name: collector.recording_facts() for name, collector in self._collectors.items()}
        parts = list(of_members.values())
        firsts = dict(zip(of_members, np.cumsum([0, *map(len, self._entries.values())]).tolist(), strict=False))
        per_trial: dict[str, Any] = {name: np.concatenate([getattr(one, name) for one in parts]) for name in _PER_TRIAL}
        marks, ends = defaultdict[str, list[str]](list), [one.signal_end for one in parts if one.signal_end is not None]
        for mark, subjects in (item for one in parts for item in one.class_processing.items()):
            marks[mark] += subjects
        cleaned = [one.cleaned_eye_potentials for one in parts if one.cleaned_eye_potentials is not None]
        doubts = [[code, in_member(name, text)] for name, one in of_members.items() for code, text in one.doubts]
        return replace(
            parts[0],
            **per_trial,
            recordings=np.concatenate([one.recordings + firsts[name] for name, one in of_members.items()]),
            class_processing=dict(marks),
            signal_end=max(ends) if len(ends) == len(parts) else None,  # A filter reads as far as any member reaches.
            has_unplaced_epochs=any(one.has_unplaced_epochs for one in parts),
            is_resampled=any(one.is_resampled for one in parts),
            knows_cue=True,
            doubts=[*map(list, self.doubts), *doubts],
            signal_l_freq=min(one.signal_l_freq for one in parts),
            cleaned_eye_potentials=np.concatenate(cleaned) if len(cleaned) == len(parts) else None,
            pool=self._pool_facts(of_members, firsts),
        )

    def _pool_facts(self, of_members: dict[str, RecordingFacts], firsts: dict[str, int]) -> PoolFacts:
        """`firsts` has the number that each member's first recording has in the pool."""
        copies, same_people, similar = [], [], []
        for one, other in combinations(of_members, 2):
            pairs = sorted(self._same_recordings(one, other, of_members))
            copies += [[first + firsts[one], second + firsts[other]] for first, second in pairs]
            linked = {(self._entries[one][a].subject, self._entries[other][b].subject) for a, b in pairs}
            same_ids = self._same_ids(one, other)
            are_same = share_ids(self._members[one].component, self._members[other].component)
            # If every copy has kept its subject's id, then so has the rest of the member.
            if are_same or (linked and linked <= same_ids):
                linked |= same_ids
            elif are_same is None and not linked and _could_be_one_study(self._members[one], self._members[other]):
                similar += [list(pair) for pair in sorted(same_ids)]
            same_people += sorted(linked)
        return PoolFacts(
            person_of=_person_of(same_people),
            copies=copies,
            similar=similar,
            without_eyes=self._without_eyes,
            unplaced_cues={name: one.signal_end or 0.0 for name, one in of_members.items() if not one.knows_cue},
        )

    def _same_recordings(self, one: str, other: str, of_members: dict[str, RecordingFacts]) -> set[tuple[int, int]]:
        """Return the numbers of the recordings that two members both hold, known by their signals or their files."""
        own, others = of_members[one], of_members[other]
        rows = copies_between(own.signatures, others.signatures)
        pairs = set(zip(own.recordings[rows[:, 0]].tolist(), others.recordings[rows[:, 1]].tolist(), strict=True))
        numbers = {entry.origin: number for number, entry in enumerate(self._entries[one]) if entry.origin}
        for second, entry in enumerate(self._entries[other]):
            # One file may hold two tasks, such as real and imagined movement, of which each member takes one.
            if entry.origin in numbers and entry.cue_names & self._entries[one][numbers[entry.origin]].cue_names:
                pairs.add((numbers[entry.origin], second))
        return pairs

    def _same_ids(self, one: str, other: str) -> set[tuple[str, str]]:
        own, others = (
            {comparable_id(split_subject(entry.subject)[1]): entry.subject for entry in self._entries[name]}
            for name in (one, other)
        )
        return {(own[key], others[key]) for key in own.keys() & others.keys()}


def _own_outline(member: Member, pooled: Outline) -> Outline:
    """Return a member's outline with the channels that the pool takes from it."""
    all_channels = with_pooled_spelling(member.outline.all_channels, pooled.all_channels)
    return replace(member.outline, all_channels=all_channels, ch_names=pooled.ch_names)


def _eye_channels(channels: Sequence[Sequence[str]]) -> list[str]:
    """Return the eye channels that are common to the members that have any, or else those of the first such member."""
    first, *others = [names for names in channels if eye_channels(names)] or [[]]
    return eye_channels([name for name in first if all(name in names for names in others)]) or eye_channels(first)


def _could_be_one_study(one: Member, other: Member) -> bool:
    """Return whether two members have the same rate, and one has all the channels of the other."""
    fewer, more = sorted((one.outline.all_channels, other.outline.all_channels), key=len)
    return one.outline.sfreq == other.outline.sfreq and not find_channels(fewer, more)[1]


def _person_of(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """Return one subject of each person for that person's other subjects, from pairs that are the same person."""
    person_of: dict[str, str] = {}
    for pair in pairs:
        kept, other = (person_of.get(subject, subject) for subject in pair)
        if kept != other:
            person_of = {subject: kept if one == other else one for subject, one in person_of.items()} | {other: kept}
    return person_of
