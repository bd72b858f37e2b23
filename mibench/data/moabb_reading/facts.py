"""What is known about each imagery dataset of MOABB 1.7.2, and is wrong or missing in what MOABB returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mibench.data.moabb_reading.flags import FlagReader, bnci_flags, cho_flags
from mibench.data.recording import Doubt


@dataclass(frozen=True, kw_only=True)
class Facts:
    """The corrections for one dataset.

    Times count from the event in the dataset's own files, and not from MOABB's interval. So they stay right if a later
    MOABB corrects its interval.
    """

    cue: float | None = None  # The seconds from that event to the cue, if MOABB's interval does not start at the cue.
    trial_seconds: float | None = None
    # The seconds of each epoch that precede that event, if MOABB joins epochs with no zeros between them.
    epoch_lead: float | None = None
    is_centred_by_class: bool = False  # Whether MOABB subtracts each class's own mean.
    microvolts_per_count: float = 1.0
    class_names: Mapping[str, str] = field(default_factory=dict)  # The right name for each of MOABB's wrong ones.
    # By run, the events whose class is not known, with the name that says so.
    unknown_classes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    recorded_apart: str = ""  # A class that was recorded in a block of its own.
    flags: FlagReader | None = None  # Reads the rejected trials that the files list and MOABB does not.
    has_false_bad_spans: bool = False
    # If the dataset holds both imagined and real movement, this matches "SESSION RUN EVENT" for the real trials.
    real_movement: str = ""
    repeated_subjects: range = range(0)  # These people are also among the other subjects.
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()


def _open_cue(reason: str) -> tuple[Doubt, ...]:
    return (Doubt("unplaced_cue", f"{reason} dataset.epoch_start places the cue, and 0 keeps MOABB's interval."),)


def _beetl(merged: str, meaning: str) -> Facts:
    classes = ("rest", "left_hand", "right_hand", "feet")
    return Facts(
        epoch_lead=0.0,
        unknown_classes={
            # The competition scored three classes, and MOABB reads those labels as if there were four.
            "1finaltest": {merged: meaning},
            # These labels were never published, and MOABB takes those of the final phase in their place.
            "1leaderboardtest": dict.fromkeys(classes, "unlabelled"),
        },
    )


_EXECUTED = "its movements are real, not imagined."
_ATTEMPTED = "its movements are attempted, not imagined."
_SPEECH = "its task is speech, not motor imagery."
_NGUYEN = Facts(
    # The whole of each window is kept, since its overlap with the next one shows which windows are one trial.
    trial_seconds=2.0,
    notes=(_SPEECH, "MOABB cuts each trial into three overlapping windows, and each counts as a trial here."),
)
_NOTHING_TO_CORRECT = (
    *("AlexMI", "BNCI2022_001", "Chang2025", "Dreyer2023A", "Dreyer2023B", "Dreyer2023C", "FakeDataset"),
    *("GrosseWentrup2009", "Jeong2020", "Kaya2018", "Kumar2024", "Lee2019_MI", "Liu2025", "Ma2020", "Rozado2015"),
    *("Shin2017A", "Tavakolan2017", "TrianaGuzman2024", "Yang2025", "Yi2025", "Zhou2016", "Zhou2020"),
    "BCIComp2020UpperLimb",
)

FACTS: dict[str, Facts] = dict.fromkeys(_NOTHING_TO_CORRECT, Facts()) | {
    "AguileraRodriguez2025": Facts(has_false_bad_spans=True, notes=(_SPEECH,)),
    "Beetl2021_A": _beetl("right_hand", "right_hand_or_feet"),
    "Beetl2021_B": _beetl("feet", "feet_or_rest"),
    "BNCI2003_004": Facts(microvolts_per_count=0.1),
    "BNCI2014_001": Facts(flags=bnci_flags),
    "BNCI2014_002": Facts(notes=("its files name no channels, and MOABB's names for them are a guess.",)),
    "BNCI2014_004": Facts(flags=bnci_flags),
    "BNCI2015_001": Facts(
        doubts=_open_cue(
            "MOABB takes the events in its files as the cues. In the other studies from Graz they are the trials' "
            "starts, and this one's cue comes 3 s after that, which would be dataset.epoch_start=-3."
        )
    ),
    "BNCI2015_004": Facts(
        cue=3.0,
        trial_seconds=7.0,
        flags=bnci_flags,
        # The right names are those of MOABB up to 1.2, and follow the dataset's description.
        class_names={
            "math": "word_ass",
            "letter": "subtraction",
            "rotation": "navigation",
            "count": "right_hand",
            "baseline": "feet",
        },
    ),
    "BNCI2019_001": Facts(
        cue=0.0,
        notes=(_ATTEMPTED,),
        doubts=_open_cue(
            "its class events are taken as the cues, as their names say, while MOABB takes them as the trials' starts."
        ),
    ),
    "BNCI2020_001": Facts(notes=(_EXECUTED, "it has no cue, and time 0 is 2 s before the movement starts.")),
    "BNCI2024_001": Facts(
        notes=(_EXECUTED,),
        doubts=_open_cue("each letter is shown for 4.5 s before it is written, and the event may mark either."),
    ),
    "BNCI2025_001": Facts(
        notes=(_EXECUTED,),
        doubts=_open_cue("each reach starts at least 1.4 s after its cue, and the event may mark either."),
    ),
    "BNCI2025_002": Facts(notes=(_ATTEMPTED,)),
    "Brandl2020": Facts(notes=("its runs 1 to 6 are kinds of distraction, and need not be in the order of time.",)),
    "Cho2017": Facts(epoch_lead=2.0, is_centred_by_class=True, flags=cho_flags),
    "Dreyer2023": Facts(repeated_subjects=range(82, 88)),
    "Forenzo2023": Facts(
        notes=("left and right may be swapped, since MOABB reads the same laboratory's other datasets the other way.",)
    ),
    "Gao2026": Facts(notes=("its task is visual imagery, not motor imagery.",)),
    "GuttmannFlury2025_ME": Facts(notes=(_EXECUTED,)),
    "GuttmannFlury2025_MI": Facts(real_movement=r"\S+ 1 .*"),
    "HefmiIch2025": Facts(
        doubts=(Doubt("guessed_subjects", "MOABB infers whose file each is from the order in which they were stored."),)
    ),
    "Kaneshiro2015": Facts(notes=("its trials are responses to pictures, not imagery.",)),
    "Liu2024": Facts(notes=("its classes alternate, and a video of the movement plays during each trial.",)),
    "Nguyen2017_L": _NGUYEN,
    "Nguyen2017_S": _NGUYEN,
    "Nguyen2017_SL": _NGUYEN,
    "Nguyen2017_V": _NGUYEN,
    "Nieto2022": Facts(
        real_movement=r".* pronounced/.*",
        notes=(_SPEECH,),
        doubts=_open_cue("its task starts 0.5 s after the arrow, and MOABB's interval 1 s after the arrow's event."),
    ),
    "Ofner2017": Facts(real_movement=r"0execution .*"),
    "PhysionetMI": Facts(
        real_movement=r"0 (3|4|5|9|10|11) .*",
        notes=("MOABB numbers its runs by task, and not in the order of time. dataset=eegmmi keeps that order.",),
    ),
    "Pressel2016": Facts(real_movement=r"1 .*", notes=(_SPEECH,)),
    "Schirrmeister2017": Facts(notes=(_EXECUTED,)),
    "Shin2017B": Facts(notes=("its task is mental arithmetic, not motor imagery.",)),
    "Stieger2021": Facts(
        epoch_lead=2.0,
        notes=("MOABB leaves out its trials with artifacts, and those that ended before the end of its interval.",),
    ),
    "Wairagkar2018": Facts(notes=(_EXECUTED, "time 0 is the tap, and not a cue.")),
    "Wang2026": Facts(notes=("MOABB leaves out its trials that ended in under 5 s.",)),
    "Weibo2014": Facts(recorded_apart="rest"),
    "Wu2020": Facts(notes=(_EXECUTED,)),
    "Zhang2017": Facts(notes=("which code stands for which task is MOABB's guess.",)),
    "Zuo2025": Facts(notes=("left and right may be swapped, since its own documents disagree on them.",)),
}
NOT_REVIEWED = Facts(
    notes=("mibench has not checked how MOABB reads this dataset. Check its cues and classes with `mibench inspect`.",)
)
