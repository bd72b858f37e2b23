import json
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
import torch
from mne.decoding import CSP, LinearModel
from scipy import fft
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from mibench.audit.inspection_task import summarise_inspections, with_inspection
from mibench.audit.record import Audit
from mibench.audit.scalp import attributions, components
from mibench.audit.scalp.bands import Band, class_outputs
from mibench.audit.scalp.figures import maps_figure
from mibench.audit.scalp.maps import MapSet, ScalpMap
from mibench.audit.scalp.patterns import output_patterns
from mibench.core.components import Component
from mibench.data.trials import Trials
from mibench.models.base import FitContext, softmax
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.filters import butterworth
from tests.support import QUICK, design_of, job_of, load, noise_trials, read_rows

NAMES = ["C3", "Cz", "C4", "P3", "P4", "Oz"]
SOURCE = np.array([1.0, 0.5, 0.0, 0.3, 0.0, 0.0])
BANDS = [Band(0, 0, 4), Band(1, 4, 8), Band(2, 8, 13), Band(3, 13, 30), Band(4, 30, 40)]


def after(*steps):
    lda = {"_target_": "sklearn.discriminant_analysis.LinearDiscriminantAnalysis"}
    return Component("sklearn.pipeline.make_pipeline", {"_args_": [*steps, lda]})


MNE_CSP = after({"_target_": "mne.decoding.Scaler", "scalings": "mean"}, {"_target_": "mne.decoding.CSP"})
RIEMANN_CSP = after({"_target_": "pyriemann.estimation.Covariances"}, {"_target_": "pyriemann.spatialfilters.CSP"})


def linear_network(gradient):
    return Component("tests.audit.planted.network_with_gradient", {"gradient": gradient})


def planted(n_classes=2, n_times=160, count=160):
    """A 10 Hz source that is strongest in class "b", under spatially correlated noise."""
    rng, y = np.random.default_rng(0), np.arange(count) % n_classes
    mixing = np.eye(6) + 0.8 * rng.normal(size=(6, 6))
    rhythm = butterworth(rng.normal(size=(count, 1, n_times)), 80, 9, 12) * np.where(y == 1, 12, 2)[:, None, None]
    signals = mixing @ rng.normal(size=(count, 6, n_times)) + SOURCE[:, None] * rhythm
    subject = np.arange(count) * 2 // count
    return Trials(signals, y, sfreq=80, ch_names=NAMES, classes=list("abc"[:n_classes]), subject=subject)


def fitted(trials, model, *overrides):
    """`model` is the name of a built-in one, or a user's own as a `Component`."""
    config = job_of(f"model={model if isinstance(model, str) else 'eegnet'}", *overrides).config
    pipeline = Pipeline(config if isinstance(model, str) else replace(config, model=model))
    is_valid = np.arange(len(trials)) % 16 < 2
    with mne.use_log_level("error"):
        pipeline.fit(trials.take(~is_valid), trials.take(is_valid), FitContext())
    return pipeline


def cosines(ours, theirs):
    ours, theirs = (one / np.linalg.norm(one, axis=-1, keepdims=True) for one in (ours, theirs))
    return np.abs(ours @ theirs.T)


def csp_of_mne(trials):
    """mibench's CSP shrinks each trial's covariance, which MNE's does only on request."""
    with mne.use_log_level("error"):
        return CSP(6, reg="oas", cov_est="epoch").fit(trials.X.astype(float), trials.y)


def strongest(one, band, name):
    (found,) = (scalp_map for scalp_map in one.maps if scalp_map.band == band and scalp_map.name.startswith(name))
    return {one.channels[index]: found.values[index] for index in found.clear_channels()}


def test_a_pattern_is_mnes_for_a_linear_model_and_leaves_out_the_electrode_that_cancels_noise():
    rng, y = np.random.default_rng(0), np.arange(600) % 2
    levels = np.outer(2 * y - 1, [1, 0, 0]) + np.outer(rng.normal(size=600), [1, 1, 0]) + rng.normal(0, 0.2, (600, 3))
    signals = levels[..., None] * (np.arange(40) >= 20)
    model = LinearModel(LinearDiscriminantAnalysis()).fit(levels, y)
    trials = Trials(signals, y, sfreq=80, ch_names=NAMES[:3], classes=["a", "b"])
    (found,) = output_patterns([(trials, model.predict_proba(levels))], BANDS[:1])
    assert (found.of, found.maps[0].name) == ("b", "amplitude at 0.25 to 0.5 s")
    assert cosines(found.maps[0].values * levels.std(axis=0), model.patterns_) > 0.999
    assert abs(model.filters_[1]) > 0.8 * abs(model.filters_[0])
    assert list(strongest(found, "0-4 Hz", "amplitude")) == ["C3"]


def test_patterns_mark_noise_at_most_as_often_as_they_say_although_subjects_differ():
    rng, marked = np.random.default_rng(0), []
    for seed in range(100):
        trials = noise_trials(per_session=5, shape=(8, 80), seed=seed)
        level = trials.subject.astype(float)
        trials = trials.with_signals(trials.X * 2 ** level[:, None, None])
        probabilities = softmax(np.outer(rng.normal(size=len(trials)) + level, [-1, 1]))
        (found,) = output_patterns([(trials, probabilities)], BANDS[:4])
        marked.append(any(one.clear_channels() for one in found.maps))
    assert np.mean(marked) <= 0.05


def test_each_of_three_classes_has_its_patterns_even_from_probabilities_of_0_and_1():
    trials = planted(3)
    found = output_patterns([(trials, np.eye(3)[trials.y])], BANDS[1:3])
    assert [one.of for one in found] == ["a", "b", "c"]
    assert [np.sign(strongest(one, "8-13 Hz", "power")["C3"]) for one in found] == [-1, 1, -1]
    assert not strongest(found[1], "4-8 Hz", "power").keys() - {"C3", "Cz", "P3"}


def test_patterns_say_when_folds_have_single_trials():
    trials = planted(count=20)
    (found,) = output_patterns([(trials.take([row]), np.array([[0.4, 0.6]])) for row in range(20)], BANDS)
    assert "protocol.folds" in found.skipped


@pytest.mark.parametrize(
    ("model", "overrides"),
    [
        ("csp_lda", ""),
        ("csp_lda", "preprocessing.align=euclidean preprocessing.window=1"),
        ("csp_lda", "preprocessing.standardise=true preprocessing.pca=6 augmentation=subsample"),
        ("fbcsp", "model.features.bands=[[4,8],[8,13]]"),
        ("ensemble", "model.members=[slow_lda,csp_lda]"),
        (MNE_CSP, ""),
        (RIEMANN_CSP, ""),
    ],
)
def test_the_first_component_has_the_pattern_of_the_planted_source(model, overrides):
    trials = planted()
    (found,) = components.component_patterns(fitted(trials, model, *overrides.split()), trials, 0).values()
    assert found["channels"] == NAMES
    assert found["patterns"][0] == pytest.approx(SOURCE, abs=0.15)


def test_the_patterns_of_csp_are_mnes():
    trials = planted()
    ours = components.component_patterns(fitted(trials, "csp_lda"), trials, 0)[""]["patterns"]
    csp = csp_of_mne(trials)
    assert cosines(ours[0], csp.patterns_[0]) > 0.995
    # MNE's patterns are those of the shrunk covariance, which moves those of weak components a little.
    assert np.diag(cosines(ours, csp.filters_ @ np.cov(np.hstack(trials.X)))).min() > 0.995
    pipeline = fitted(trials, after({"_target_": "mne.decoding.CSP", "n_components": 2}))
    ours = components.component_patterns(pipeline, trials, 0)[""]["patterns"]
    assert np.diag(cosines(ours, pipeline.decoder.fitted_object()[0].patterns_)) == pytest.approx([1, 1], abs=1e-3)


def test_the_patterns_of_csp_are_mnes_on_real_recordings(real_data):
    _, trials = load("model=csp_lda", "dataset=eegmmi", f"dataset.root={real_data / 'eegmmi'}", "dataset.subjects=1-2")
    ours = components.component_patterns(fitted(trials, "csp_lda"), trials, 0)[""]["patterns"]
    assert np.diag(cosines(ours, csp_of_mne(trials).patterns_)).min() > 0.99


def test_a_component_recurs_in_any_order_and_sign_but_only_in_its_band():
    def fold(patterns, bands):
        return {"": {"patterns": np.array(patterns), "bands": bands, "channels": NAMES[:2], "n_trials": 9}}

    folds = [fold([[1, 0], [0, 1]], ["x", "x"]), fold([[0.1, -1], [1, 0]], ["x", "y"]), {}]
    (found,) = components.summarise_components(folds)
    assert ([one.found_in_folds for one in found.maps], found.n_folds) == ([1, 2], 2)


@pytest.mark.parametrize("steps", [[], ["preprocessing.pca=4", "preprocessing.window=1", "preprocessing.stride=0.5"]])
def test_a_linear_networks_attributions_are_what_replacing_each_part_changes(steps):
    trials = planted(3, count=48)
    pipeline = fitted(trials, linear_network("whole"), "trainer.max_epochs=1", *steps)
    found = attributions.attribute(pipeline, trials, 1, seed=0)[""]
    ((end, start),) = attributions._pairs(trials, 1, seed=0)
    assert trials.subject[end] == trials.subject[start]
    assert trials.y[end] != trials.y[start]
    starts, ends = (pipeline.cut_windows(trials.take([row])) for row in (start, end))

    def score(coefficients):
        windows = pipeline.transform_windows(starts.with_signals(fft.idct(coefficients)))
        return (np.log(pipeline.classify(windows))[:, [trials.y[end], trials.y[start]]] @ [1, -1]).mean()

    frequencies, expected = np.arange(starts.n_times) * 40 / starts.n_times, np.empty((6, 5))
    for channel, band in np.ndindex(6, 5):
        part = np.outer(np.arange(6) == channel, (frequencies >= BANDS[band].low) & (frequencies < BANDS[band].high))
        expected[channel, band] = score(np.where(part, fft.dct(ends.X), fft.dct(starts.X))) - score(fft.dct(starts.X))
    assert found["values"][0] == pytest.approx(expected, abs=1e-4)
    assert np.abs(expected).max() > 0.01


@pytest.mark.parametrize("model", ["convnet_luelm", "convnet_mlp"])
def test_the_scores_with_a_gradient_are_those_of_the_head(model):
    trials = planted(count=32)
    pipeline = fitted(trials, model, "trainer.max_epochs=1")
    scores = pipeline.decoder.torch_scores(torch.from_numpy(trials.X).requires_grad_()).detach().numpy()
    weights = softmax(scores) if model == "convnet_luelm" else 1 + np.tanh(scores)
    assert weights / weights.sum(axis=1, keepdims=True) == pytest.approx(pipeline.predict(trials).trials, abs=1e-4)
    found = attributions.attribute(pipeline, trials, 16, seed=0)[""]
    assert np.corrcoef(found["values"].sum(axis=(1, 2)), found["changes"])[0, 1] > 0.98


@pytest.mark.parametrize("model", ["shallow_convnet", "welch_mlp"])
def test_attributions_find_the_planted_source(model):
    trials = planted(count=240)
    train, test = (trials.take(rows) for rows in trials.groups("subject"))
    pipeline = fitted(train, model, "trainer.max_epochs=6", "preprocessing.tmax=null")
    (found,) = attributions.summarise_attributions([attributions.attribute(pipeline, test, 40, seed=0)], 80)
    marked = strongest(found, "8-13 Hz", "attribution")
    assert next(iter(marked)) == "C3"
    assert marked["C3"] == max(max(one.values) for one in found.maps)
    assert not any(one.clear_channels() for one in found.maps if one.band in ("0-4 Hz", "30-40 Hz"))
    assert sum(sum(one.values) for one in found.maps) == pytest.approx(found.change, rel=0.05)


@pytest.mark.parametrize(
    ("model", "overrides", "reason"),
    [
        (linear_network("none"), [], "gives no gradient"),
        (linear_network("half"), [], "do not add up"),
        ("welch_mlp", ["preprocessing.pca=3"], "features that do not each belong to one electrode"),
        (linear_network("whole"), ["preprocessing.steps.c._target_=pyriemann.estimation.Covariances"], "do not keep"),
    ],
)
def test_attributions_that_cannot_be_computed_give_the_reason(model, overrides, reason):
    trials = planted(count=32)
    found = attributions.attribute(fitted(trials, model, *overrides, "trainer.max_epochs=1"), trials, 8, seed=0)
    (summary,) = attributions.summarise_attributions([found], 80)
    assert reason in summary.skipped
    assert not summary.maps


def test_a_probability_of_0_is_no_outlier():
    outputs = class_outputs(np.array([[0, 1], [0.1, 0.9], [0.5, 0.5]]))[:, 1]
    assert 1.5 * outputs[1] > outputs[0] > outputs[1] > outputs[2] == 0


@pytest.mark.parametrize("channels", [["C3"], ["C3", "Cz", "C4"], ["T7", "T3", "mine"]])
def test_noise_and_a_model_at_chance_are_drawn_pale(channels):
    def drawn(value, is_above_chance):
        """Return the depth of the colour at the first electrode, and whether it has a dot."""
        one = ScalpMap(band="x", name="power", values=[value] * len(channels), thresholds=[0.1] * len(channels))
        found = MapSet(kind="patterns", channels=channels, maps=[one])
        panel, _ = maps_figure(found, "", "", mark="", is_above_chance=is_above_chance).axes
        return 1 - panel.collections[0].to_rgba(value)[1], any(line.get_marker() == "o" for line in panel.lines)

    depths, dots = zip(drawn(0.03, True), drawn(0.25, False), drawn(0.25, True), strict=True)
    assert dots == (False, False, True)
    assert max(depths[:2]) < 0.3 < 0.9 < depths[2]


def test_an_audit_maps_the_planted_rhythms_and_the_page_is_drawn_again_from_its_folder(cli):
    assert cli("audit", *QUICK, "dataset.n_chans=19", "model=csp_lda", "dataset.gaze=1", "output_dir=audit")[0] == 0
    patterns, filters = Audit.read(Path("audit")).scalp
    assert (patterns.of, [one.band for one in patterns.maps]) == ("right_hand", ["8-13 Hz", "13-30 Hz"])
    for band in ("8-13 Hz", "13-30 Hz"):
        marked = strongest(patterns, band, "power")
        assert set(list(marked)[:2]) == {"C3", "C4"}
        assert marked["C3"] < 0 < marked["C4"]
    assert {filters.channels[np.argmax(one.values)] for one in filters.maps[:2]} == {"C3", "C4"}
    assert [one.found_in_folds for one in filters.maps[:2]] == [5, 5]
    rows = read_rows("audit/scalp.csv")
    assert [float(row["value"]) for row in rows] == [v for one in patterns.maps + filters.maps for v in one.values]
    assert [row["electrode"] for row in rows] == patterns.channels * 8
    assert Path("audit/patterns.png").exists()
    assert cli("report", "audit", "output_dir=again")[0] == 0
    page = Path("again/report.html").read_text()
    assert page == Path("audit/report.html").read_text()
    assert 'alt="Patterns of the spatial filters"' in page
    assert "Haufe" in page
    assert "not clearly above chance. A model" not in page

    stored = json.loads(Path("audit/audit.json").read_text())
    stored["run"]["p"], stored["scalp"][1]["channels"] = 0.5, [f"<{number}>" for number in range(19)]
    Path("audit/audit.json").write_text(json.dumps(stored))
    assert cli("report", "audit")[0] == 0
    page = Path("audit/report.html").read_text()
    assert "No position is known for &lt;0&gt;, &lt;1&gt;" in page
    assert 'alt="Patterns of the spatial filters"' not in page
    assert "not clearly above chance. A model" in page


def test_a_model_of_slow_potentials_shows_the_glance_and_not_the_rhythms_that_go_with_it():
    design = design_of(*QUICK, "dataset.n_chans=19", "model=slow_lda", "dataset.gaze=1", "protocol.folds=2")
    _, (patterns,) = summarise_inspections(design, [task() for task in with_inspection(design.tasks())])
    assert {one.band for one in patterns.maps} == {"0-4 Hz"}
    marked = strongest(patterns, "0-4 Hz", "amplitude")
    assert set(list(marked)[:2]) == {"F7", "F8"}
    assert marked["F7"] < 0 < marked["F8"]
