"""The members in a pool's settings, and the names that their subjects, classes and messages get in the pool."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby

from mibench.core import shell
from mibench.core.components import TARGET, Component
from mibench.core.errors import InputError
from mibench.data.cleaning.class_map import ClassMap, event_key
from mibench.data.dataset import natural_key

MEMBER_NAME = "member_name"  # A member's section has this key beside those of its dataset.
MEMBERS_EXAMPLE = "\"dataset.members=['eegmmi dataset.subjects=1-20','recordings dataset.root=my_eeg']\""
POOL = "mibench.data.pool.Pool"


def is_pool(dataset: Component) -> bool:
    return dataset.target == POOL


def members_of(dataset: Component) -> dict[str, Component]:
    """Return each member's dataset by its name, in order, or nothing if this is not a pool. Nothing is imported."""
    sections = dataset.settings.get("members") if is_pool(dataset) else None
    return {
        str(section.get(MEMBER_NAME)): Component.parse(section, "dataset.members").without(MEMBER_NAME)
        for section in (sections if isinstance(sections, list) else ())
        if isinstance(section, dict) and TARGET in section
    }


def with_members(pool: Component, members: Mapping[str, Component]) -> Component:
    """Return the pool with these members. This is the inverse of `members_of`."""
    return pool.with_settings(members=[{MEMBER_NAME: name} | one.section() for name, one in members.items()])


def split_subject(subject: str) -> tuple[str, str]:
    """Split the id of a pool's subject, such as "eegmmi:3", into the member's name and its own id."""
    member, colon, own = subject.partition(":")
    return (member, own) if colon else ("", subject)


def own_ids(subjects: Iterable[str], member: str) -> list[str]:
    """Return the ids that those of a pool's subjects who are in this member have there."""
    return [own for name, own in map(split_subject, subjects) if name == member]


def pooled_class(classes: ClassMap, own: str) -> str | None:
    """Return the one of a pool's `classes` that lists a member's class or has its name, or None if there is none."""
    return classes.label(own) or next((name for name in classes.names if event_key(name) == event_key(own)), None)


def in_member(name: str, text: object) -> str:
    """Return a member's note, doubt or error with its name, and with the place for the keys that it mentions."""
    place = " (Set such keys within that member, in dataset.members.)" if "dataset." in str(text) else ""
    return f"In member {name}: {text}{place}"


@contextmanager
def naming_member(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(in_member(name, error)) from error


def subjects_override(kept: Collection[str], present: Collection[str]) -> str:
    """Return the override that keeps some of a pool's subjects, such as dataset.subjects=[eegmmi,lab:1-4,lab:9]."""
    items = []
    for member in dict.fromkeys(split_subject(subject)[0] for subject in present):
        ids = sorted(own_ids(kept, member), key=natural_key)
        items += (
            [member] if len(ids) == len(own_ids(present, member)) else [f"{member}:{one}" for one in _as_ranges(ids)]
        )
    return shell.word(f"dataset.subjects=[{','.join(items)}]")


def _as_ranges(ids: Sequence[str]) -> Iterator[str]:
    for _, items in groupby(enumerate(ids), lambda item: int(item[1]) - item[0] if item[1].isdecimal() else item[1]):
        first, *others = (one for _, one in items)
        yield f"{first}-{others[-1]}" if others else first
