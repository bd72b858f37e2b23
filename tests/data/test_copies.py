"""A recording is recognised in a changed copy, and never in another recording. The signals are simulated."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import butter, lfilter, resample_poly, sosfilt, sosfiltfilt

from mibench.data.copies import Signatures, copies_across_recordings, copies_within_recordings, is_copy_of
from mibench.data.signatures import signature_channels, signatures_of

SFREQ, SECONDS, ONSETS = 200, 3, 2 + 5 * np.arange(16)
BAND = butter(4, [8, 30], "band", fs=SFREQ, output="sos")
CHANGES = {
    "zero phase": lambda signals: (sosfiltfilt(BAND, signals), SFREQ),
    "causal": lambda signals: (sosfilt(BAND, signals), SFREQ),
    "narrow": lambda signals: (sosfilt(butter(4, [8, 14], "band", fs=SFREQ, output="sos"), signals), SFREQ),
    "average reference": lambda signals: (signals - signals.mean(axis=0), SFREQ),
    "one reference": lambda signals: (signals - signals[0], SFREQ),
    "resampled": lambda signals: (resample_poly(signals, 16, 25, axis=1), 128),
    "in volts, with an offset": lambda signals: (1e-6 * signals.round() + 0.02, SFREQ),
    "z-scored": lambda signals: (signals / signals.std(axis=1, keepdims=True), SFREQ),
    "later": lambda signals: (signals[:, 130:], SFREQ),
}


def recording(seed, n_chans=8):
    rng = np.random.default_rng(seed)
    mixing = np.eye(n_chans) + rng.normal(0.3, 0.2, (n_chans, n_chans))
    return mixing @ lfilter([1], [1, -0.9], rng.normal(0, 5, (n_chans, 85 * SFREQ)))


def bits_of(signals, sfreq=SFREQ, onsets=ONSETS):
    trials = np.stack([signals[:, round(onset * sfreq) :][:, : SECONDS * sfreq] for onset in onsets])
    return signatures_of(trials, sfreq, SECONDS)


def joined(*parts):
    return Signatures(np.concatenate(parts), np.repeat(np.arange(len(parts)), list(map(len, parts))))


def copied_recordings(signatures):
    return [signatures.recording[pairs[0]].tolist() for pairs in copies_across_recordings(signatures)]


@pytest.mark.parametrize("change", CHANGES)
@settings(max_examples=5)
@given(seed=st.integers(0, 10**6))
def test_a_changed_cropped_and_shuffled_copy_is_found_among_other_recordings(change, seed):
    originals = [bits_of(recording(seed + number)) for number in range(4)]
    kept = np.random.default_rng(seed).permutation(ONSETS[4:])
    copy = bits_of(*CHANGES[change](recording(seed + 2)), kept)
    assert copied_recordings(joined(*originals, copy)) == [[2, 4]]
    new = joined(bits_of(recording(seed + 9)), copy)
    assert is_copy_of(new, joined(*originals).shortened()).tolist() == [False] * 16 + [True] * 12


@pytest.mark.parametrize("n_chans", [1, 2, 8])
@pytest.mark.parametrize("size", [0, 1, 3, 10, 100, 10_000])
def test_people_with_the_same_cues_and_the_same_evoked_responses_are_not_copies(n_chans, size):
    y, responses = np.random.default_rng(0).permutation(16) % 2, size * recording(99, n_chans)
    people = [recording(seed, n_chans) + 50 * np.sin(np.pi * np.arange(85 * SFREQ) / 2) for seed in range(12)]
    for signals in people:
        for onset, label in zip(ONSETS, y, strict=True):
            signals[:, onset * SFREQ :][:, :600] += responses[:, label * 600 :][:, :600]
    signatures = joined(*map(bits_of, people))
    assert copied_recordings(signatures) == []
    assert len(copies_within_recordings(signatures)) == 0


def test_flat_recordings_are_not_copies():
    assert copied_recordings(joined(*[bits_of(np.zeros((8, 85 * SFREQ)))] * 2)) == []


def test_one_copy_is_found_among_a_thousand_recordings():
    rng = np.random.default_rng(0)
    parts = list(rng.integers(0, 256, (1000, 16, *bits_of(recording(0)).shape[1:]), dtype=np.uint8))
    parts[123], parts[877] = bits_of(recording(0)), bits_of(*CHANGES["causal"](recording(0)))
    assert copied_recordings(joined(*parts)) == [[123, 877]]


def test_copies_are_found_among_files_of_one_trial():
    bits = np.concatenate([bits_of(recording(0)), bits_of(*CHANGES["zero phase"](recording(0)))])
    pairs = copies_within_recordings(Signatures(bits, np.arange(32)))
    assert len(pairs) > 10
    assert (np.ptp(pairs, axis=1) == 16).all()


def test_pieces_of_three_trials_from_several_recordings_are_found_together():
    originals = joined(*(bits_of(recording(seed)) for seed in range(10)))
    for first, are_copies in ((0, True), (20, False)):
        pieces = joined(*(bits_of(*CHANGES["causal"](recording(first + n)), ONSETS[:3]) for n in range(4)))
        assert is_copy_of(pieces, originals.shortened()).tolist() == [are_copies] * 12
        found = copied_recordings(Signatures.concatenate([originals, pieces]))
        assert sorted(found) == [[n, 10 + n] for n in range(4)] * are_copies


def test_the_channels_do_not_depend_on_their_order_or_spelling():
    names = [f"{row}{column}" for row in ("F", "C", "P", "FC") for column in range(1, 7)]
    spelled = tuple(f"EEG {name.lower()}-REF" for name in reversed(names))
    assert [name[4:-4].upper() for name in signature_channels(spelled)] == signature_channels(tuple(names))


def test_a_signature_is_the_fine_structure_of_the_spectrum_and_has_no_amplitude_or_sign():
    """Saved models hold these bits, so this also pins version 1 of their computation."""
    trial = recording(0, 2)[:, : 2 * SFREQ]
    bits = signatures_of(trial[None], SFREQ, 2)
    assert bits.shape == (1, 5, 40)
    for window, start in enumerate(range(0, SFREQ + 1, SFREQ // 4)):
        difference = (trial[0] - trial[1])[start : start + SFREQ]
        log_power = np.log(np.abs(np.fft.rfft(difference * np.hanning(SFREQ + 1)[:-1])))
        is_peak = 2 * log_power[4:44] > log_power[2:42] + log_power[6:46]
        assert bits[0, window].tolist() == (255 * is_peak).tolist()
    assert np.array_equal(signatures_of(-8 * trial[None], SFREQ, 2), bits)
