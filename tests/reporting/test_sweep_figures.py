import itertools
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from msgspec.structs import replace

from mibench.evaluation.result import SPLIT_WINDOWS, SplitFacts
from mibench.evaluation.stored import StoredRun
from mibench.reporting.column import fit_to_column
from mibench.reporting.style import as_png
from mibench.reporting.sweep_figures import sweep_figure
from mibench.reporting.tables import sweep_table
from tests.reporting.columns import column_faults
from tests.support import QUICK

RESULT = StoredRun.open(Path(__file__).parent.parent / "released/v1/run").result
SPLIT = SplitFacts(validation_share=0.15, validation_units=[], available={"max_subjects": 25, "max_trials": 12000})
RESULT = replace(RESULT, split=SPLIT)


def grid(score, **keys):
    """Return a result for each combination of values. Validation ranks them in the opposite order to the test."""
    results = []
    for values in itertools.product(*keys.values()):
        accuracy = score(*values)
        metrics = replace(
            RESULT.metrics, accuracy=accuracy, accuracy_low=accuracy - 0.05, accuracy_high=accuracy + 0.05
        )
        swept, validation = (
            dict(zip(keys, map(str, values), strict=True)),
            replace(RESULT.validation, accuracy=1 - accuracy),
        )
        results.append(replace(RESULT, swept=swept, metrics=metrics, validation=validation, leaky=False, caveats=[]))
    return results


def heat_maps(figure):
    return {axes.get_title(): axes.images[0] for axes in figure.axes if axes.images}


def test_two_keys_give_a_heat_map_with_a_panel_per_further_value_and_the_mean_over_seeds():
    keys = {"seed": [0, 1, 2, 3, 4], "optimizer": ["b", "a"], "fc1": [100, 20, 3, 4], "fc2": [1, 2, 3]}
    figure = sweep_figure(grid(lambda seed, name, x, y: x / 1000 + y / 10 + seed / 100 + (name == "a") / 5, **keys))
    panels, expected = heat_maps(figure), np.add.outer([0.1, 0.2, 0.3], [0.003, 0.004, 0.02, 0.1]) + 0.02
    assert list(panels) == ["optimizer=b", "optimizer=a"]
    np.testing.assert_allclose(panels["optimizer=b"].get_array(), expected)
    np.testing.assert_allclose(panels["optimizer=a"].get_array(), expected + 0.2)
    assert panels["optimizer=a"].get_clim() == panels["optimizer=b"].get_clim()
    axes = figure.axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == ["3", "4", "20", "100"]
    assert f"0.123\n±{np.std(range(5), ddof=1) / 100:.3f}" in [text.get_text() for text in axes.texts]
    assert axes.patches[0].get_xy() == (-0.5, -0.5)  # This cell is the best on validation and the worst on test.


def test_the_papers_grid_has_labels_that_fit_and_noise_gets_no_strong_colours():
    rng, widths = np.random.default_rng(0), range(50, 251, 10)
    figure = sweep_figure(grid(lambda *_: rng.normal(0.8, 0.003), fc1=widths, fc2=widths, optimizer="abc"))
    as_png(figure)
    for axes in figure.axes[:3]:
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert len(boxes) >= 5
        assert not any(left.overlaps(right) for left, right in itertools.pairwise(boxes))
        assert np.ptp(axes.images[0].get_clim()) == pytest.approx(0.1)


def test_failed_and_invalid_jobs_leave_empty_cells_and_names_stay_text():
    results = grid(lambda *_: 0.7, a=["$\\frac{$", "_x", "y"], b=[1, 2, 3])
    results[0] = replace(results[0], leaky=True, caveats=[SPLIT_WINDOWS])
    figure = sweep_figure(results[:-1])
    as_png(figure)
    assert np.argwhere(heat_maps(figure)[""].get_array().mask).tolist() == [[0, 0], [2, 2]]
    assert "invalid jobs left out" in figure.texts[0].get_text()


def test_a_sparse_search_and_one_key_with_seeds_are_drawn_as_curves():
    assert not heat_maps(sweep_figure(grid(lambda *_: 0.7, a=range(6), b=range(6))[::7]))
    figure = sweep_figure(grid(lambda width, seed: width / 100 + seed / 50, neurons=[50, 60], seed=[0, 1, 2]))
    np.testing.assert_allclose(figure.axes[0].lines[0].get_xydata(), [[50, 0.52], [60, 0.62]])
    assert not any(sweep_figure(grid(lambda _: 0.7, n_filters=[2, 4])).axes[0].get_xticks() % 1)


@pytest.mark.parametrize("values", [[50, 60], ["relu", "tanh"]])
@pytest.mark.parametrize(("n_subjects", "is_drawn"), [(1, True), (3, False), (4, True)])
def test_an_interval_is_drawn_only_where_the_terminal_shows_it(values, n_subjects, is_drawn):
    results = [replace(result, n_subjects=n_subjects) for result in grid(lambda _: 0.7, a=values)]
    (axes,) = sweep_figure(results).axes
    heights = {round(y, 6) for one in axes.collections for path in one.get_paths() for _, y in path.vertices}
    assert ({0.65, 0.75} <= heights) == is_drawn
    assert any("95% interval" in text.get_text() for text in axes.get_legend().get_texts()) == is_drawn


def frames(figure):
    """Return the panel, column and row of each framed cell."""
    return {(axes.get_title(), *np.add(one.get_xy(), 0.5)) for axes in figure.axes for one in axes.patches}


@pytest.mark.parametrize("narrow", [False, True])
def test_a_cell_is_framed_only_among_cells_that_differ_in_settings_alone(narrow):
    def draw(score, **keys):
        figure = sweep_figure(grid(score, **keys), narrow=narrow)
        return frames(figure), " ".join(text.get_text() for text in figure.texts)

    framed, caption = draw(lambda *_: 0.7, model=["a", "b"], **{"preprocessing.channels": ["[C3,C4]", "null"]})
    assert (framed, "Framed" in caption) == (set(), False)
    framed, caption = draw(lambda model, width: 0.7 - 0.1 * (width == len(model)), model=["a", "bb"], width=[1, 2, 3])
    assert framed == {("", 0, 0), ("", 1, 1)}
    assert "Framed: best on validation for each model." in caption
    framed, _ = draw(lambda x, y, z: 0.7 - 0.01 * (x + y + z), x=[1, 2, 3], y=[1, 2, 3], z=[1, 2])
    assert framed == {("z=2", 2, 2)}


@pytest.mark.parametrize(("key", "label"), [("max_subjects", "Training subjects"), ("max_trials", "Training trials")])
def test_a_limit_of_the_training_side_gives_a_learning_curve_for_each_model(key, label):
    keys = {"model": list("abcde"), f"protocol.{key}": [16, 8, 2, 4], "seed": [0, 1]}
    results = grid(lambda model, n, seed: 0.5 + n / 100 + (model == "b") / 5 + seed / 50, **keys)
    (axes,) = sweep_figure([replace(result, n_subjects=20) for result in results]).axes
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_xscale()) == (label, "Test accuracy", "log")
    assert [one.get_text() for one in axes.get_xticklabels()] == ["2", "4", "8", "16"]
    legend = [text.get_text() for text in axes.get_legend().get_texts()]
    assert legend == [*(f"model={name}" for name in "abcde"), "SD over seeds", "chance"]
    np.testing.assert_allclose(axes.lines[1].get_xydata(), [[2, 0.73], [4, 0.75], [8, 0.79], [16, 0.87]])
    assert {0.48, 0.58, 0.62, 0.72} <= set(axes.collections[0].get_paths()[0].vertices[:, 1].round(6))


def test_no_limit_and_one_that_no_fold_reached_are_drawn_at_the_true_size():
    scores = {10: 0.6, 20: 0.7, 30: 0.75, "null": 0.75}
    results = grid(scores.get, **{"protocol.max_subjects": scores})
    (axes,) = sweep_figure(results).axes
    assert [one.get_text() for one in axes.get_xticklabels()] == ["10", "20", "25"]
    np.testing.assert_allclose(axes.lines[0].get_xydata(), [[10, 0.6], [20, 0.7], [25, 0.75]])
    (axes,) = sweep_figure([replace(one, split=replace(SPLIT, available={})) for one in results]).axes
    assert [one.get_text() for one in axes.get_xticklabels()] == ["10", "20", "30", "null"]


MODELS = ["csp_lda", "st_cnn_lstm_attention", "$x^2$", "_own"]
SHAPES = {
    "powers of ten": {"optimizer.lr": [1e-5, 1e-3, 1e-1], "seed": [0, 1]},
    "many names": {"model": [f"model_{number}" for number in range(30)]},
    "the papers' grid": {"fc1": range(50, 251, 10), "fc2": range(50, 251, 10), "optimizer": "abc"},
    "long names": {
        "model": MODELS,
        "dataset.channels": ["[C3,Cz,C4]", f"[{'Fp1,' * 20}]"],
        "preprocessing.align": "ab",
    },
    "learning curve": {"protocol.max_trials": [10, 100, 1000, 2000, 5000, 10000, "null"], "model": MODELS},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_plot_fits_a_column(shape):
    rng = np.random.default_rng(0)
    figure = sweep_figure(grid(lambda *_: rng.normal(0.7, 0.05), **SHAPES[shape]), narrow=True)
    assert column_faults(figure) == []
    if shape == "many names":
        shown = [one.get_text() for axes in fit_to_column(figure).axes for one in axes.get_xticklabels()]
        assert shown == SHAPES[shape]["model"]


def test_a_sweep_of_seeds_alone_keeps_its_rows_and_adds_their_mean():
    _, rows = sweep_table(grid(lambda seed: 0.6 + seed / 10, seed=[0, 1, 2]))
    assert [(row[0], *row[2:4]) for row in rows][2:] == [("2", "0.800", "-"), ("mean", "0.700", "0.100")]


@pytest.mark.slow
def test_a_sweep_shows_the_mean_over_seeds_in_each_output(cli):
    keys = ["model=csp_lda", "model.features.n_filters=1,4", "seed=0,1,2", "dataset.effect=0.1"]
    status, output = cli("run", "-m", *QUICK, *keys, "output_dir=s")
    expected = pd.read_csv("s/sweep.csv").groupby("model.features.n_filters").accuracy.agg(["mean", "std"])
    np.testing.assert_allclose(pd.read_csv("s/settings.csv")[["accuracy", "accuracy_sd"]], expected)
    assert (status, len(json.loads(Path("s/sweep.json").read_text())["jobs"])) == (0, 6)
    for text in (output, Path("s/report.html").read_text()):
        assert all(f"{value:.3f}" in text for value in expected.to_numpy().flat)
    score = json.loads(Path("s/sweep.json").read_text())["selected"]["accuracy"]
    assert re.findall(r"in each fold, scores (\S+) .*?, as the mean of 3 seeds: quote this", text) == [f"{score:.3f}"]
    assert f"The sweep's score is {score:.3f}" in output
    assert f"The accuracy was {score:.3f}." in text
    assert f'"score">{round(score, 3):.1%}<' in text
