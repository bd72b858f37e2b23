"""Simulated motor-imagery EEG with effects of known size. It is seeded, and the tests use it as ground truth."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from mibench.core.errors import InputError, check_choice, counted
from mibench.core.ranges import Name, NotNegative, Positive, Seed, Share, check_value, whole
from mibench.data.dataset import Dataset, IdSelection, Inventory, parse_ids
from mibench.data.eegmmi import CHANNELS, TASKS
from mibench.data.electrodes.positions import position
from mibench.data.recording import Event, Recording
from mibench.data.selection import RecordingSelection

_MONTAGES = {
    8: ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"),
    19: (
        *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz"),
        *("C4", "T8", "P7", "P3", "Pz", "P4", "P8", "O1", "O2"),
    ),
    64: CHANNELS,
}
_TRIAL_SECONDS, _REST_SECONDS = 4.1, 3.0
# These are the hand areas of the left and right hemispheres, and the foot area.
_MOTOR_SOURCES = np.array([(-0.5, 0.0), (0.5, 0.0), (0.0, 0.0)])
# For each class, these give the motor sources that desynchronise and the direction of gaze as (right, up).
_DESYNCHRONISED = {"left_hand": [1], "right_hand": [0], "both_fists": [0, 1], "both_feet": [2], "rest": []}
_GAZE = {"left_hand": (-1, 0), "right_hand": (1, 0), "both_fists": (0, 1), "both_feet": (0, -1), "rest": (0, 0)}
_BACKGROUND_SOURCES = 24
_MUSCLE_SFREQ = 128
_MOST_SESSIONS = 100


@dataclass(kw_only=True)
class Simulated(Dataset):
    """Simulated subjects with one run per session. `conf/dataset/simulated.yaml` explains each key."""

    subjects: IdSelection = "1-10"
    task: Name = "left_right"
    sessions: IdSelection = 2  # A single number is the number of sessions, not a session's id.
    runs: IdSelection = None
    trials: Annotated[int, whole(4, 5000)] = 40
    n_chans: int = 19
    sfreq: Positive = 160.0
    effect: Share = 0.7
    gaze: NotNegative = 0.0
    muscle: NotNegative = 0.0
    anticipation: Share = 0.0
    seed: Seed = 0

    def _subject_ids(self) -> list[str]:
        ids = parse_ids(self.subjects or "1-10") or []
        if not all(subject.isdecimal() for subject in ids):
            raise InputError("Simulated subjects are numbers. Write dataset.subjects like 1-20.")
        return ids

    def _session_numbers(self) -> list[int]:
        if not isinstance(self.sessions, str | list | tuple | None):
            check_value("dataset.sessions", self.sessions, Annotated[int, whole(1, _MOST_SESSIONS)])
        chosen = f"1-{self.sessions or 2}" if isinstance(self.sessions, int | None) else self.sessions
        selection = RecordingSelection(sessions=chosen, runs=self.runs)
        selection.check(({"session": str(n + 1), "run": "1"} for n in range(_MOST_SESSIONS)), "Simulated data")
        return [int(session) for session in selection.wanted["session"]]

    def inventory(self) -> Inventory:
        self._session_numbers()
        check_choice("dataset.task", self.task, TASKS)
        check_choice("dataset.n_chans", self.n_chans, _MONTAGES)
        if self.sfreq < 64:
            raise InputError(f"dataset.sfreq={self.sfreq} cannot hold the beta rhythm. Use 64 or more.")
        notes = [f"Simulated EEG, {counted(len(self._subject_ids()), 'subject')}: no real recording is used."]
        if self.muscle and self.sfreq < _MUSCLE_SFREQ:
            notes.append(f"dataset.muscle is ignored: it needs a dataset.sfreq of {_MUSCLE_SFREQ} or more.")
        if self.runs is not None:
            notes.append("dataset.runs is ignored: each simulated session has one run.")
        return Inventory(notes=tuple(notes))

    def class_names(self) -> tuple[str, ...]:
        return TASKS[self.task]

    def has_simulated_signals(self) -> bool:
        return True

    def trial_seconds(self) -> float:
        return _TRIAL_SECONDS

    def recordings(self) -> Iterator[Recording]:
        for subject in self._subject_ids():
            for session in self._session_numbers():
                yield self._record(int(subject), session)

    def _record(self, subject: int, session: int) -> Recording:
        """Simulate one session: background activity, occipital alpha, motor rhythms with ERD, EOG and EMG."""
        subject_rng = np.random.default_rng([self.seed, subject, 0])
        rng = np.random.default_rng([self.seed, subject, session])
        labels = rng.permutation(np.resize(rng.permutation(self.class_names()), self.trials)).tolist()
        gaps = _TRIAL_SECONDS + _REST_SECONDS + rng.uniform(0, 0.5, self.trials)
        onsets = np.round((np.cumsum(gaps) - _TRIAL_SECONDS) * self.sfreq) / self.sfreq
        # The length is rounded up to a multiple of 16 s, which makes the FFTs fast.
        seconds = 16 * np.ceil((onsets[-1] + _TRIAL_SECONDS + _REST_SECONDS) / 16)
        head = _HeadModel(_MONTAGES[self.n_chans], self.sfreq, round(seconds * self.sfreq), rng)

        background_sources = subject_rng.uniform(-1, 1, (_BACKGROUND_SOURCES, 2))
        signals = head.lead_field(background_sources, 0.35) @ head.pink_noise(_BACKGROUND_SOURCES) * 7
        signals += rng.standard_normal(signals.shape, dtype=np.float32)
        mu, beta = subject_rng.uniform(9.5, 12), subject_rng.uniform(19, 24)
        signals += head.lead_field(np.array([(0.0, -0.9)]), 0.4) @ head.rhythm(1, mu - 0.5, 0.8) * 8

        depth = min(0.95, self.effect * subject_rng.uniform(0.7, 1.15))
        active = np.array([[source in _DESYNCHRONISED[label] for source in range(3)] for label in labels])
        erd = head.time_course(onsets, active * depth * rng.uniform(0.8, 1.05, (self.trials, 1)), 0.4, _TRIAL_SECONDS)
        erd += head.time_course(onsets, active * self.anticipation, -2.2, 0.0)
        rhythms = (head.rhythm(3, mu, 1.0) * 12 + head.rhythm(3, beta, 2.0) * 6) * subject_rng.uniform(0.8, 1.25)
        motor_sources = _MOTOR_SOURCES + subject_rng.normal(0, 0.04, (3, 2))
        signals += head.lead_field(motor_sources, 0.25) @ (rhythms * (1 - erd).clip(0))

        # The eyes are a constant dipole, so a glance shifts the frontal potential for as long as it lasts.
        right, left, up = head.lead_field(np.array([(0.8, 0.7), (-0.8, 0.7), (0.0, 1.1)]), 0.35).T
        direction = np.array([_GAZE[label] for label in labels])
        glances = 40 * self.gaze * direction + rng.normal(0, 4, (self.trials, 2))
        signals += np.stack([right - left, up], axis=1) @ head.time_course(onsets, glances, 0.25, _TRIAL_SECONDS)

        clench = 3 * self.muscle * np.stack([direction @ (1, 1), direction @ (-1, 1)], 1).clip(0)
        tension = 1 + head.time_course(onsets, clench, 0.2, _TRIAL_SECONDS)
        if self.sfreq >= _MUSCLE_SFREQ:
            emg = head.rhythm(2, 52, 5) * 2 * tension
            signals += head.lead_field(np.array([(1.0, 0.1), (-1.0, 0.1)]), 0.25) @ emg

        return Recording(
            signals=signals * subject_rng.uniform(0.8, 1.25),
            sfreq=self.sfreq,
            ch_names=head.ch_names,
            events=tuple(Event(float(onset), label, label) for onset, label in zip(onsets, labels, strict=True)),
            subject=str(subject),
            session=str(session),
            source=f"simulated subject {subject}, session {session}",
        )


@dataclass(frozen=True)
class _HeadModel:
    """Generates source signals of unit variance, and projects them to the electrodes."""

    ch_names: tuple[str, ...]
    sfreq: float
    n_times: int
    rng: np.random.Generator

    def lead_field(self, sources: np.ndarray, width: float) -> np.ndarray:
        """Return the (channels, sources) gains. Volume conduction is modelled as a Gaussian of the distance."""
        electrodes = np.array([position(name) for name in self.ch_names])
        distance = np.linalg.norm(electrodes[:, None] - sources, axis=2)
        return np.exp(-0.5 * (distance / width) ** 2)

    def _noise(self, count: int, amplitude: np.ndarray) -> np.ndarray:
        """Return `count` noise signals with the given amplitude spectrum."""
        spectrum = self.rng.standard_normal((count, 2 * len(amplitude))).view(complex) * amplitude
        noise = np.fft.irfft(spectrum, self.n_times)
        return noise / noise.std(axis=1, keepdims=True)

    def pink_noise(self, count: int) -> np.ndarray:
        freqs = np.fft.rfftfreq(self.n_times, 1 / self.sfreq)
        return self._noise(count, np.maximum(freqs, 0.5) ** -0.6)

    def rhythm(self, count: int, peak: float, width: float) -> np.ndarray:
        """Return `count` narrow-band signals, whose power spectrum is a Gaussian around `peak` Hz."""
        freqs = np.fft.rfftfreq(self.n_times, 1 / self.sfreq)
        return self._noise(count, np.exp(-0.25 * ((freqs - peak) / width) ** 2))

    def time_course(self, onsets: np.ndarray, heights: np.ndarray, start: float, stop: float) -> np.ndarray:
        """Return a (sources, samples) envelope that is `heights[trial]` from `start` to `stop` s after each cue."""
        length = round((stop - start) * self.sfreq)
        ramp = np.minimum(np.arange(length), np.arange(length)[::-1]) / (0.15 * self.sfreq)
        plateau = np.sin(ramp.clip(0, 1) * np.pi / 2) ** 2
        envelope = np.zeros((heights.shape[1], self.n_times))
        for onset, height in zip(onsets, heights, strict=True):
            first = round((onset + start) * self.sfreq)
            envelope[:, first : first + length] += height[:, None] * plateau
        return envelope
