"""`dataset=pool`: several datasets as one, with their subjects and files kept apart."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from mibench.core.components import Component, Section
from mibench.core.errors import InputError, listing, suggest
from mibench.core.hashing import digest
from mibench.data.cleaning.class_map import Classes, ClassMap, event_key
from mibench.data.dataset import Dataset, Inventory, NoClasses, Outline, Remarks, parse_ids
from mibench.data.electrodes.names import find_channels, pick_channels
from mibench.data.members import (
    MEMBERS_EXAMPLE,
    POOL,
    in_member,
    members_of,
    naming_member,
    pooled_class,
    split_subject,
)
from mibench.data.people import folder_of
from mibench.data.recording import Doubt, Recording


@dataclass(frozen=True)
class _PooledInventory(Inventory):
    """The members' files, each named MEMBER/NAME."""

    of_members: dict[str, Inventory] = field(default_factory=dict)

    def signal_file(self, source: str) -> str | None:
        member, _, own = source.partition("/")
        name = self.of_members[member].signal_file(own)
        return name and f"{member}/{name}"


@dataclass
class Member:
    """One dataset of a pool, and what it has before it is joined to the others."""

    name: str
    component: Component
    dataset: Dataset
    classes: tuple[str, ...] = ()
    outline: Outline = field(default_factory=lambda: Outline(0.0, (), (), (0.0, 0.0), is_epoched=False))
    spare_eog: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)
    cues: Counter[str] = field(default_factory=Counter)  # By its own classes. They are counted while it is read.


@dataclass(kw_only=True)
class Pool(Dataset):
    """Several datasets as one. `conf/dataset/pool.yaml` explains each key.

    A recording keeps its rate and all its channels here. Only its ids, its cues' classes and the spelling of the common
    channels change, and the rest happens when trials are cut, as for any dataset.
    """

    members: list[Section] | None = None
    classes: Classes = None

    def __post_init__(self) -> None:
        self.given = members_of(Component(POOL, {"members": self.members}))
        if not self.given:
            raise InputError(f"dataset=pool needs its members, as in {MEMBERS_EXAMPLE}.")
        self._chosen_classes = None if self.classes is None else ClassMap(self.classes)
        self.selected: dict[str, Member] = {}
        for name, component in _with_subjects(self.given, parse_ids(self.subjects)).items():
            with naming_member(name):
                self.selected[name] = Member(name, component, component.build())

    def inventory(self) -> Inventory:
        found = {}
        for name, member in self.selected.items():
            with naming_member(name):
                found[name] = member.dataset.inventory()
        notes = [in_member(name, note) for name, one in found.items() for note in one.notes]
        if left_out := [name for name in self.given if name not in found]:
            notes.append(f"dataset.subjects leaves out the whole of member {listing(left_out)}.")
        # The folders' paths do not matter, but members that share one also share their people.
        folders = [folder_of(member.component) for member in self.selected.values()]
        return _PooledInventory(
            files={f"{name}/{file}": path for name, one in found.items() for file, path in one.files.items()},
            notes=tuple(notes),
            version=digest([one.version for one in found.values()], [one and folders.index(one) for one in folders]),
            in_memory_hashes={
                f"{name}/{source}": sha256
                for name, one in found.items()
                for source, sha256 in one.in_memory_hashes.items()
            },
            of_members=found,
        )

    def class_names(self) -> tuple[str, ...]:
        return self._class_map.names

    def declared_outline(self) -> Outline:
        outlines = [member.outline for member in self.surveyed]
        offered = _common_channels([one.ch_names for one in outlines])
        wanted = offered if self.channels is None else self.channels
        if not offered or (isinstance(wanted, list) and find_channels(wanted, offered)[1]):
            raise self._channels_error(offered)
        all_channels = _common_channels([one.all_channels for one in outlines])
        picks = pick_channels(wanted, all_channels, key="dataset.channels", source="The pool")
        # A continuous recording has signal around its trials, so only epochs limit the span that can be asked for.
        limits = [one.span for one in outlines if one.is_epoched] or [one.span for one in outlines]
        span = max(start for start, _ in limits), min(end for _, end in limits)
        if span[0] >= span[1]:
            spans = "; ".join(
                f"{one.name} has {one.outline.span[0]:g} to {one.outline.span[1]:g} s" for one in self.surveyed
            )
            raise InputError(
                f"The members' epochs have no time in common: {spans}. Check each one's dataset.epoch_start."
            )
        return Outline(
            sfreq=min(one.sfreq for one in outlines),
            all_channels=all_channels,
            ch_names=tuple(all_channels[pick] for pick in picks),
            span=span,
            is_epoched=any(one.is_epoched for one in outlines),
            trial_end=min(min(one.span[1], one.trial_end) for one in outlines),
        )

    def recordings(self) -> Iterator[Recording]:
        common = self.declared_outline().all_channels
        for member in self.surveyed:
            labels, events = {own: self.class_of(own) for own in member.classes}, Counter[str]()
            member.cues.clear()
            with naming_member(member.name):
                for recording in member.dataset.recordings():
                    member.cues.update(str(cue.label) for cue in recording.cues)
                    events.update(event.name for event in recording.events)
                    pooled = _as_pooled(recording, member.name, labels, common)
                    if pooled.cues or not recording.cues:  # A run of other classes is counted among the lost trials.
                        yield pooled
                if not any(labels[own] for own in member.cues):
                    raise InputError(
                        f"No event cues the class {listing(self.class_names())}. Events found: "
                        f"{listing((f'{name} ({count})' for name, count in events.most_common()), 20) or 'none'}. "
                        "Say which are the cues with dataset.classes."
                    )

    def has_simulated_signals(self) -> bool:
        return any(member.dataset.has_simulated_signals() for member in self.selected.values())

    def remarks(self) -> Remarks:
        notes, doubts = [], []
        for member in self.surveyed:
            with naming_member(member.name):
                remarks = member.dataset.remarks()
            notes += [in_member(member.name, note) for note in (*member.notes, *remarks.notes)]
            doubts += [Doubt(code, in_member(member.name, text)) for code, text in remarks.doubts]
        return Remarks(tuple(notes), tuple(doubts))

    def class_of(self, own: str) -> str | None:
        """Return the pool's class for one of a member's, or None if the pool leaves it out."""
        return pooled_class(self._class_map, own)

    @cached_property
    def surveyed(self) -> list[Member]:
        """The selected members with their classes and outlines, for which each one's first recording is read."""
        members, without_classes = list(self.selected.values()), []
        for member in members:
            with naming_member(member.name), suppress(NoClasses):
                member.classes = member.dataset.class_names()
            without_classes += [] if member.classes else [member]
        for member in members:
            with naming_member(member.name):
                if member in without_classes:
                    self._give_classes(member, [one for one in members if one not in without_classes])
                if (first := next(iter(member.dataset.recordings()), None)) is None:
                    raise InputError("It has no recordings. Check dataset.root and dataset.subjects.")
                member.outline, member.spare_eog = Outline.of(member.dataset, first), tuple(first.spare_eog)
        return members

    def _give_classes(self, member: Member, others: Sequence[Member]) -> None:
        """Have a folder whose cues were not named look for the pool's classes among its events."""
        if classes := self.classes or _common_classes(others):
            member.dataset = member.component.with_settings(classes=classes).build()
            member.notes.append(f"It names no classes, so its cues are the events of {listing(classes)}.")
        member.classes = member.dataset.class_names()

    @cached_property
    def _class_map(self) -> ClassMap:
        members = self.surveyed
        each = "; ".join(f"{member.name} has {listing(member.classes)}" for member in members)
        advice = (
            "Name a member's classes as the others do, within its text in dataset.members, as in "
            "dataset.classes={left_hand:[1],right_hand:[2]}."
        )
        if not (classes := self._chosen_classes):
            if len(common := _common_classes(members)) < 2:
                shared = f"only the class {common[0]}" if common else "no class"
                raise InputError(f"The members have {shared} in common: {each}. {advice}")
            return ClassMap(common)
        found = [{pooled_class(classes, own) for own in member.classes} for member in members]
        if absent := [name for name in classes.names if not any(name in names for names in found)]:
            raise InputError(f"dataset.classes names {listing(absent)}, which no member has: {each}.")
        if idle := [member.name for member, names in zip(members, found, strict=True) if not names - {None}]:
            raise InputError(f"Member {listing(idle)} has none of dataset.classes: {each}. {advice}")
        return classes

    def _channels_error(self, offered: Sequence[str]) -> InputError:
        each = "; ".join(f"{one.name} has {listing(one.outline.ch_names, 64)}" for one in self.surveyed)
        if not offered:
            return InputError(
                f"The members have no channel in common: {each}. If a member's channels are only numbered, name them "
                "with dataset.channel_names, within its text in dataset.members."
            )
        missing = find_channels(self.channels or (), offered)[1]
        lacking = (one.name for one in self.surveyed if find_channels(missing, one.outline.ch_names)[1])
        return InputError(
            f"dataset.channels names {listing(missing)}, which member {listing(lacking)} lacks. "
            f"Choose among the channels that all members have: {listing(offered, 80)}."
        )


def _with_subjects(members: dict[str, Component], ids: list[str] | None) -> dict[str, Component]:
    """Hand the pool's `dataset.subjects` down to the members, so that no other subject is downloaded or read."""
    if ids is None:
        return members
    named: dict[str, list[str]] = defaultdict(list)
    for member, own in (split_subject(one) for one in ids if one not in members):
        if member and member not in members:
            raise InputError(
                f"dataset.subjects names {member}:{own}, but the pool has no member {member}."
                f"{suggest(member, members)} It has: {listing(members)}."
            )
        named[member].append(own)
    selected, unused = {}, set(named[""])
    for name, component in members.items():
        with naming_member(name):
            offered = parse_ids(component.settings.get("subjects"))
        if missing := [own for own in named[name] if offered and own not in offered]:
            raise InputError(
                f"dataset.subjects names subject {listing(missing)} of member {name}, "
                f"which has only {listing(offered or (), 60)}."
            )
        chosen = [own for own in (*named[name], *named[""]) if not offered or own in offered]
        unused -= set(chosen)
        if name in ids or chosen:
            selected[name] = component if name in ids else component.with_settings(subjects=chosen)
    if unknown := [own for own in named[""] if own in unused]:
        raise InputError(
            f"dataset.subjects names {listing(unknown)}, which is neither a member "
            f"({listing(members)}) nor a subject of one. Write it like [{next(iter(members))}:1-20]."
        )
    return selected


def _common_classes(members: Sequence[Member]) -> list[str]:
    keys = [set(map(event_key, member.classes)) for member in members]
    return [name for member in members[:1] for name in member.classes if all(event_key(name) in one for one in keys)]


def _common_channels(channels: Sequence[Sequence[str]]) -> tuple[str, ...]:
    """Return the channels that every list has, as the first list spells them.

    A cap with lettered banks answers to 10-10 names, but not the other way round, so each list's spelling is tried.
    """
    shared = (
        tuple(name for name in names if not any(find_channels([name], other)[1] for other in channels))
        for names in channels
    )
    return max(shared, key=len)


def with_pooled_spelling(ch_names: Sequence[str], common: Sequence[str]) -> tuple[str, ...]:
    """Return a member's channels, with those that are among the pool's `common` ones spelled as they are there."""
    picks, missing = find_channels(common, ch_names)
    spelling = dict(zip(picks, (name for name in common if name not in missing), strict=True))
    return tuple(spelling.get(index, name) for index, name in enumerate(ch_names))


def _as_pooled(recording: Recording, member: str, labels: Mapping[str, str | None], common: Sequence[str]) -> Recording:
    """Return a member's recording as the pool's. A trial keeps its number, also if other classes are left out."""
    events = list(recording.events)
    for number, index in enumerate(recording.indices_of(recording.cues), 1):
        events[index] = replace(events[index], label=labels[str(events[index].label)], number=number)
    return replace(
        recording,
        events=tuple(events),
        ch_names=with_pooled_spelling(recording.ch_names, common),
        subject=f"{member}:{recording.subject}",
        source=f"{member}/{recording.source}",
    )
