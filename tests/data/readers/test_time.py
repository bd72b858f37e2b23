"""Estimating the rate and the gaps from timestamps, and checking a rate against the mains frequency."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mibench.data.readers.tables.timestamps import fit_timing
from tests.data import writers as w
from tests.data.reading import cut_all, read_one, remarks_on


def gaps_in(timing):
    return (np.flatnonzero(np.diff(timing.positions) > 1) + 1).tolist()


@given(
    rate=st.sampled_from([125, 250]),
    burst=st.sampled_from([1, 4, 12]),
    backlog=st.sampled_from([0.3, 1, 2]),
    catch_up=st.sampled_from([3, 15, 30]),
    lost=st.sampled_from([0, 3]),
    seed=st.integers(0, 100),
)
def test_a_temporary_delay_is_not_counted_as_lost_samples(rate, burst, backlog, catch_up, lost, seed):
    rows = np.arange(144 * rate)
    sent = (rows // burst + 1) * burst / rate
    delay = np.interp(sent, [20, 22, 22 + catch_up], [0, backlog, 0])
    stamps = (
        1.7e9 + sent + delay + np.random.default_rng(seed).uniform(0, 0.004, len(rows)) + lost * (rows >= 96 * rate)
    )
    timing = fit_timing(stamps)
    assert (timing.nominal_rate, gaps_in(timing)) == (rate, [96 * rate] * bool(lost))
    assert timing.clock[21 * rate] - timing.clock[0] == pytest.approx(21, abs=0.05)


@pytest.mark.parametrize("form", ["written one by one", "one to a packet"])
def test_timestamps_given_per_packet_show_the_rate_and_no_gaps(form):
    rows = np.arange(15_000)
    stamps = (
        (rows // 12 + 1) * 12 / 250 + rows % 12 * 3e-5 if form[0] == "w" else np.where(rows % 10, np.nan, rows / 250)
    )
    timing = fit_timing(1.7e9 + stamps)
    assert (timing.nominal_rate, gaps_in(timing)) == (250, [])


def test_dates_with_the_day_first_run_past_midnight(tmp_path):
    sample = w.make_sample(n_trials=2)
    start = datetime.datetime(2024, 3, 1, 23, 59, 55)
    stamps = [f"{start + datetime.timedelta(seconds=at):%d.%m.%Y %H:%M:%S.%f}" for at in sample.times]
    w.write_text(
        tmp_path / "a.csv", w.columns_text({"time": stamps} | dict(zip(sample.names, sample.signals, strict=True)))
    )
    assert read_one(tmp_path).signals.shape == sample.signals.shape


def test_frequent_losses_do_not_lower_the_rate():
    kept = np.flatnonzero(np.arange(30_000) % 50 != 49)
    timing = fit_timing(kept / 250)
    assert (timing.nominal_rate, timing.positions.tolist()) == (250, kept.tolist())


def test_a_clock_restart_is_a_gap_and_a_single_wrong_timestamp_is_not():
    stamps = 100 + np.arange(10_000) / 250
    stamps[2000], stamps[6000:] = 0, stamps[6000:] - 20
    timing = fit_timing(stamps)
    assert (timing.nominal_rate, gaps_in(timing)) == (250, [6000])


def test_rates_and_losses_of_real_wireless_recordings(real_data):
    whole, lossy, bursty = cut_all(real_data / "labs" / "bci4als", [1, 2, 3], pattern="{subject}/{session}/*")
    assert [(len(part.events), one.doubts, one.sfreq) for one, part in (whole, bursty)] == [
        (15, (), 125),
        (30, (), 125),
    ]
    recording, part = lossy
    assert np.isnan(recording.signals[0]).mean() == pytest.approx(0.25, abs=0.01)
    assert len(part.events) + len(part.dropped) == 30 and 5 <= len(part.events) <= 12


def with_hum(rate, hum, seed=0):
    sample = w.make_sample(seed, sfreq=rate)
    return sample.but(signals=sample.signals + 20 * np.sin(2 * np.pi * hum * sample.times))


@pytest.mark.parametrize(
    ("rate", "hum", "given_rate", "suggested"),
    [
        (256, 50, 250, 256),
        (250, 60, 256, 250),
        (125, 50, 250, 125),
        (500, 60, 250, 500),
        (250, 50, 250, None),
        (100, 60, 100, None),  # The mains frequency is aliased to 40 Hz.
        (250, 10, 250, None),
        (250, 62.5, 250, None),  # This interference comes from the amplifier itself.
        (256, 0, 250, None),
    ],
)
def test_the_users_rate_is_checked_against_the_mains_frequency(tmp_path, rate, hum, given_rate, suggested):
    np.savez(tmp_path / "a.npz", data=with_hum(rate, hum).signals)
    doubts = read_one(tmp_path, sfreq=given_rate).doubts
    assert [f"{suggested} Hz" in text or f"at {suggested} or" in text for _, text in doubts] == [True] * bool(suggested)


def test_a_notch_confirms_the_rate_beside_its_harmonic(tmp_path):
    from scipy.signal import butter, sosfiltfilt

    notched = sosfiltfilt(butter(4, [49, 51], "bandstop", fs=250, output="sos"), with_hum(250, 100).signals)
    np.savez(tmp_path / "a.npz", data=notched)
    assert read_one(tmp_path, sfreq=250).doubts == ()


@pytest.mark.parametrize(("hum", "words"), [(50, "confirms the rate"), (0, "If they are right")])
def test_mains_noise_decides_between_a_stated_rate_and_the_timestamps(tmp_path, hum, words):
    sample = with_hum(250, hum)
    w.write_xdf(tmp_path / "a.xdf", [("Amp", "EEG", 250, sample.names, 1.1 * sample.times, sample.signals.T)])
    ((code, text),) = read_one(tmp_path).doubts
    assert code == "doubtful_rate" and words in text and "227.3 Hz" in text


def test_very_different_measured_rates_across_files_raise_a_doubt(tmp_path):
    for seed, time_scale in enumerate((1, 1.3)):
        sample = w.make_sample(seed)
        w.write_text(tmp_path / f"run{seed}.csv", w.table_text(sample, times=time_scale * sample.times))
    ((code, text),) = remarks_on(tmp_path).doubts
    assert code == "doubtful_rate" and "Hz for run1.csv and 250 Hz for run0.csv" in text
    assert remarks_on(tmp_path, sfreq=250).doubts == ()
