import shutil
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from mibench.cli.figure_files import figure_formats
from mibench.core.errors import InputError
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import StoredRun
from mibench.reporting import figures, pages, run_files
from mibench.reporting.column import fit_to_column
from mibench.reporting.fonts import missing_letters
from mibench.reporting.generator_figure import read_generator_arrays
from mibench.reporting.pages import Picture, write_figures
from mibench.reporting.style import figure_text, new_figure, set_title
from tests.reporting.columns import check_pdf, column_faults, faults, svg_texts
from tests.support import SMALL

RELEASED = Path(__file__).parent.parent / "released"
OF_PREDICTIONS = {"subjects", "confusion", "roc", "calibration"}


def predictions_of(subjects, classes):
    rng, n_trials = np.random.default_rng(0), 20 * len(subjects)
    columns = {"subject": np.repeat(subjects, 20), "trial": np.arange(n_trials), "block": np.zeros(n_trials, int)}
    columns |= dict.fromkeys(("session", "run"), np.full(n_trials, "1")) | {"fold": np.ones(n_trials, int)}
    labels = rng.integers(0, len(classes), n_trials)
    return Predictions(columns, labels, rng.dirichlet(np.ones(len(classes)), n_trials), tuple(classes))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


@pytest.fixture
def found_faults(monkeypatch):
    """Collect the faults of each figure that a command writes."""
    found = []

    def fit(*arguments, **settings):
        figure = fit_to_column(*arguments, **settings)
        found.append(faults(figure))
        return figure

    monkeypatch.setattr(pages, "fit_to_column", fit)
    return found


@pytest.mark.parametrize(
    ("name", "stems", "mark"),
    [
        ("131dca8/leaky", {*OF_PREDICTIONS, "accuracy_over_time"}, "LEAKY"),
        ("131dca8/datasets", {"sweep"}, ""),
        ("v1/audit", {"controls", "topography", "regions", "bands", "times"}, ""),
    ],
)
def test_every_figure_of_a_released_folder_is_written_for_a_column(cli, found_faults, name, stems, mark):
    before = contents(RELEASED / name)
    status, output = cli("report", RELEASED / name, "figures=svg", "output_dir=paper")
    paths = list(Path("paper").glob("*.svg"))
    assert status == 0
    assert {path.stem for path in paths} >= stems
    assert found_faults == [[]] * Path("paper/report.html").read_text().count("<img")
    for path in paths:
        texts = svg_texts(path)
        assert path.name in output
        assert "Simulated data" in texts
        assert any(text.startswith("LEAKY: ") for text in texts) == bool(mark)
    assert contents(RELEASED / name) == before


def test_the_files_are_the_same_whatever_the_time_and_the_users_settings(cli, monkeypatch):
    assert cli("report", RELEASED / "v1/run", "figures=[pdf,svg]", "output_dir=first")[0] == 0
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    users = {"font.size": 4.0, "text.usetex": True, "savefig.bbox": "tight", "pdf.fonttype": 3, "axes.grid": True}
    with matplotlib.rc_context(users):
        before = dict(matplotlib.rcParams.copy())
        assert cli("report", RELEASED / "v1/run", "figures=svg,pdf", "output_dir=second")[0] == 0
        assert dict(matplotlib.rcParams.copy()) == before
    assert contents("first") == contents("second")
    for stem in OF_PREDICTIONS:
        check_pdf(Path("first", f"{stem}.pdf"))


def test_generated_trials_are_drawn_again_from_their_arrays_and_an_older_picture_is_named(monkeypatch):
    monkeypatch.setattr(run_files, "prediction_pictures", lambda *_, **__: {})  # These only take time here.
    run = StoredRun.open(Path(shutil.copytree(RELEASED / "v1/run", "run")))
    arrays = {"classes": np.array(["$left$", "right"]), "channel": np.array(["C3"])}
    arrays |= {"frequencies": np.arange(50), "times": np.arange(50) / 25}
    for name in ("real_spectra", "generated_spectra", "real_examples", "generated_examples"):
        arrays[name] = np.random.default_rng(0).normal(size=(2, 50))
    run_files.draw_run(run, run.predictions(), generator=arrays)
    figure = run_files.write_run_page(run, Path("page.html"))["generator"].draw()
    np.testing.assert_array_equal(figure.axes[5].lines[0].get_ydata(), arrays["generated_examples"][1])
    assert column_faults(figure) == []
    for change, cause in (({"times": np.array([{}])}, "not as mibench wrote it"), ({"format_version": 2}, "newer")):
        np.savez("run/generator.npz", **{"format_version": 1} | arrays | change)
        with pytest.raises(InputError, match=cause):
            read_generator_arrays(Path("run/generator.npz"))
    Path("run/generator.npz").unlink()
    picture = run_files.write_run_page(run, Path("page.html"))["generator"]
    paths, (note,) = write_figures({"generator": picture}, Path("old"), ["pdf"], simulated=False)
    assert (paths, picture.png) == ([], Path("run/generator.png").read_bytes())
    assert "generator.png cannot be drawn again" in note


def test_inspect_writes_its_figures_for_a_column(cli, found_faults):
    status, output = cli("inspect", *SMALL, "dataset.subjects=1", "dataset.trials=8", "figures=pdf", "output_dir=out")
    assert (status, found_faults) == (0, [[]] * 4)
    assert "figures=" not in output
    for path in Path("out").glob("*.png"):
        check_pdf(path.with_suffix(".pdf"))


@pytest.mark.parametrize(("n_subjects", "n_classes"), [(48, 6), (109, 9), (1, 12)])
def test_many_subjects_and_long_names_fit_a_column(n_subjects, n_classes):
    predictions = predictions_of(
        [f"subject-{n}" for n in range(n_subjects)], [f"both hands {n}" for n in range(n_classes)]
    )
    assert column_faults(figures.subject_figure(predictions, 0.5, mark="INVALID", narrow=True)) == []
    assert column_faults(figures.confusion_figure(predictions)) == []
    assert column_faults(figures.roc_figure(predictions)) == []


def test_names_stay_text(tmp_path):
    names = ["$a^2$", "<b>&amp;", "левая", "右手", r"\$x_$"]
    predictions = predictions_of(["_one", "bell\a", *names], names)
    pictures = {
        "subjects": Picture.of("", figures.subject_figure(predictions, 0.2, narrow=True)),
        "roc": Picture.of("", figures.roc_figure(predictions)),
    }
    assert write_figures(pictures, tmp_path, ["svg"], simulated=False)[1] == []
    assert {"_one", "bell", *names} <= {text.strip() for text in svg_texts(tmp_path / "subjects.svg")}
    texts = svg_texts(tmp_path / "roc.svg")
    assert set(names) <= {text.partition(" (AUC")[0] for text in texts}
    assert "Simulated data" not in texts


def test_a_letter_comes_from_another_font_or_is_reported(tmp_path):
    figure, axes = new_figure()
    axes.set_xticks([0], ["\N{CIRCLED LATIN CAPITAL LETTER A}"])  # Of matplotlib's own fonts, STIX has it.
    set_title(axes, "\U0010fffd")  # This is for private use.
    assert missing_letters(figure) == "\U0010fffd"
    _, (note,) = write_figures({"letters": Picture.of("", figure)}, tmp_path, ["pdf"], simulated=False)
    assert "\U0010fffd" in note
    assert len(fit_to_column(figure).axes[0].get_xticklabels()[0].get_fontfamily()) == 2


@pytest.mark.parametrize("seed", range(3))
def test_wrapping_loses_no_letter_and_cuts_nothing_off(seed):
    rng = np.random.default_rng(seed)
    title, *rows = ("".join(rng.choice(list("Wim  $._=,-\\é"), length)) for length in (190, 60, 60, 30))
    figure, axes = new_figure(9.4, 1.5)
    axes.set_yticks(range(3), map(figure_text, rows))
    axes.set_ylim(-0.5, 2.5)
    set_title(axes, title)
    fitted = fit_to_column(figure)
    assert faults(fitted) == []
    for text, expected in zip([*fitted.texts, *fitted.axes[0].get_yticklabels()], [title, *rows], strict=True):
        assert "".join(text.get_text().replace(r"\$", "$").split()) == "".join(expected.split())


@pytest.mark.parametrize("origin", ["upper", "lower"])
def test_an_image_becomes_paths_of_the_same_colours_and_the_original_is_untouched(tmp_path, origin):
    values = np.random.default_rng(0).choice([0, 0.5, 1, np.nan], (4, 6))
    figure, axes = new_figure()
    figure.colorbar(axes.imshow(values, origin=origin, cmap="viridis", vmin=0, vmax=1))
    picture = Picture.of("", figure)
    write_figures({"map": picture}, tmp_path, ["pdf", "png"], simulated=False)
    check_pdf(tmp_path / "map.pdf")
    assert Image.open(tmp_path / "map.png").width == 3.5 * 600
    assert Picture.of("", figure).png == picture.png
    canvas = FigureCanvasAgg(fitted := fit_to_column(figure))
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    for (row, column), value in np.ndenumerate(values):
        x, y = fitted.axes[0].transData.transform((column, row)).astype(int)
        expected = (1, 1, 1, 1) if np.isnan(value) else matplotlib.colormaps["viridis"](value)
        assert pixels[y, x] / 255 == pytest.approx(expected, abs=0.01)


def test_the_formats_are_read_as_hydra_would_and_others_are_refused(cli):
    given = {"pdf": ["pdf"], "[svg, 'pdf',svg]": ["svg", "pdf"], "PNG": ["png"], "null": []}
    assert {value: figure_formats({"figures": value}) for value in given} == given
    for value in ("eps", "[pdf,jpg]", "[]", "true"):
        with pytest.raises(InputError, match="pdf, svg or png"):
            figure_formats({"figures": value})
    assert cli("report", RELEASED / "v1/run", "figures=eps", "output_dir=out")[0] == 2
    assert not Path("out").exists()
