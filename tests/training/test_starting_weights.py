"""`trainer.init`, and the caveats on weights that have seen a test subject."""

import shutil
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import torch
from safetensors.torch import save_file
from torch.testing import assert_close

import mibench
from mibench.config.composing import compose
from mibench.evaluation.judge.starting_weights import RunData, TrainingData, starting_weights_caveats
from mibench.runs.starting_data import starting_data
from tests.evaluation.judge import recordings as lab
from tests.support import OWN_MODELS, QUICK
from tests.training.own import RECORDER, probabilities, run, seen

BRIEF = [*QUICK, "model=power", "trainer.max_epochs=2"]


def train(*overrides, **options):
    return mibench.train(*BRIEF, *overrides, config_dir=OWN_MODELS[1], **options)


def starting_weights():
    return {name.removeprefix("network."): value for name, value in seen()["start"][0].items()}


def caveats(finished):
    found = finished.result["caveats"]
    return {one["code"]: one["severity"] for one in found if one["code"] in ("trained_on", "starting_weights")}


def test_a_network_starts_from_a_saved_models_weights():
    model = train("dataset.subjects=6-9")
    finished = run("model=power", RECORDER, f"trainer.init={model.path}")
    assert_close(starting_weights(), model.module.state_dict(), rtol=0, atol=0)
    assert caveats(finished) == {}


def test_a_convnet_under_a_head_can_start_from_another():
    model = train("model=convnet_luelm", "dataset.subjects=6-9")
    run("model=convnet_mlp", RECORDER, f"trainer.init={model.path}", "trainer.max_epochs=1")
    assert_close(starting_weights(), model.module.state_dict(), rtol=0, atol=0)


def test_a_layer_of_another_shape_starts_anew_with_a_note():
    model = train("dataset.subjects=6-9", "dataset.task=four_class")
    finished = run("model=power", RECORDER, f"trainer.init={model.path}")
    assert torch.equal(starting_weights()["norm.weight"], model.module.norm.weight)
    assert any("layer.weight, layer.bias, which start anew" in note for note in finished.result["notes"])


def test_weights_move_into_and_out_of_a_module_that_wraps_the_network():
    inner = train("dataset.subjects=6-9")
    wrapped = ["model=smoothed", f"trainer.init={inner.path}"]
    run(*wrapped, RECORDER)
    assert torch.equal(starting_weights()["net.layer.weight"], inner.module.layer.weight)
    outer = train("dataset.subjects=6-9", *wrapped)
    run("model=power", RECORDER, f"trainer.init={outer.path}")
    assert_close(starting_weights(), outer.module.net.state_dict(), rtol=0, atol=0)


@pytest.mark.parametrize(
    "override",
    [
        "+model.checkpoint=mine.ckpt",
        "+model.checkpoint=[{teacher:[mine.ckpt]}]",
        "callbacks.teacher={_target_:own_parts.Teacher,_args_:[mine.ckpt]}",
        "+model.checkpoint=pretrained",
    ],
)
def test_a_checkpoint_that_a_users_class_loads_itself_is_in_the_key_and_gets_a_caution(override):
    runs = []
    for content in (b"old", b"new"):
        Path("pretrained").mkdir(exist_ok=True)
        for name in ("mine.ckpt", "pretrained/model.safetensors"):
            Path(name).write_bytes(content)
        runs.append(run("model=power", override))
    assert (runs[0].path != runs[1].path, caveats(runs[0])) == (True, {"starting_weights": "caution"})


@pytest.mark.parametrize(("channels", "is_pretrained"), [("[C3,O2,C4]", False), ("[C3,O2,C4,O1]", True)])
def test_the_transformer_is_pretrained_again_only_if_its_frozen_encoder_lacks_weights(channels, is_pretrained):
    brief = ["model=transformer", "trainer.max_epochs=1", "model.pretrain_steps=2", "model.width=16"]
    model = train(*brief, "dataset.subjects=6-9", "dataset.channels=[C3,O2,C4]")
    finished = run(*brief, RECORDER, f"dataset.channels={channels}", f"trainer.init={model.path}")
    name = "encoder.convs.0.weight"
    assert torch.equal(starting_weights()[name], model.module.state_dict()[name]) != is_pretrained
    assert any("model.pretrain_steps=2 is ignored" in line for line in finished.result["warnings"]) != is_pretrained


def test_starting_weights_replace_the_pretraining_of_a_users_network_too():
    model, own = train("dataset.subjects=6-9"), ["model=power", "model._target_=own_parts.Pretrained", RECORDER]
    run(*own)
    assert (starting_weights()["layer.weight"] == 1).all()
    finished = run(*own, f"trainer.init={model.path}")
    assert_close(starting_weights(), model.module.state_dict(), rtol=0, atol=0)
    assert any("pretraining is skipped" in note for note in finished.result["notes"])


def test_weights_for_other_channels_get_a_note():
    model = train("dataset.subjects=6-9", "dataset.channels=[C3,C4]")
    finished = run("model=power", "dataset.channels=[O1,O2]", f"trainer.init={model.path}")
    assert "other channels" in finished.result["notes"][0]


def test_other_weights_in_the_same_folder_miss_the_cache():
    found = []
    for seed in (1, 2):
        shutil.rmtree("start", ignore_errors=True)
        train("dataset.subjects=6-9", f"seed={seed}", "output_dir=start")
        found.append(probabilities(run("model=power", "trainer.init=start")))
    assert not np.array_equal(*found)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("", {"trained_on": "invalid"}),
        ("dataset.sessions=[2]", {"trained_on": "invalid"}),
        ("dataset.subjects=1-4", {}),
        ("dataset.seed=1", {}),
    ],
)
def test_weights_that_saw_a_test_subject_make_the_score_invalid(source, expected):
    finished = run("model=power", "protocol.test_subjects=5", f"trainer.init={train(*source.split()).path}")
    assert (caveats(finished), finished.name.startswith("[INVALID]")) == (expected, bool(expected))


def test_they_do_so_through_a_further_model_and_in_an_ensemble():
    first = train("dataset.subjects=4-6")
    second = train("dataset.subjects=7-9", f"trainer.init={first.path}")
    shutil.rmtree(first.path)
    member = f"model.members=[csp_lda,'power trainer.init={second.path}']"
    assert caveats(run("model=ensemble", member, "protocol.test_subjects=5")) == {"trained_on": "invalid"}
    assert mibench.load_model(second.path, trust=True).classes == second.classes


def test_a_kept_model_may_start_a_run_on_its_own_test_subject_only():
    kept = run("model=power", "protocol.test_subjects=5", "keep_models=true").model(1)
    marks = [
        caveats(run("model=power", f"protocol.test_subjects={one}", f"trainer.init={kept.path}")) for one in (5, 4)
    ]
    assert marks == [{}, {"trained_on": "invalid"}]


def test_recordings_are_recognised_by_their_content_and_any_others_get_a_caution():
    def people(folder, seeds):
        for subject, seed in seeds.items():
            lab.save_continuous(f"sub-{subject}", *lab.random_order(seed, count=12))
        Path("data").rename(folder)
        return [*lab.OWN, f"dataset.root={folder}", "model=power", "trainer.max_epochs=1", "protocol=loso"]

    model = mibench.train(*people("first", {1: 1, 2: 2, 3: 3}), config_dir=OWN_MODELS[1])
    others = {"renamed": {7: 1, 8: 5, 9: 6}, "same_id": {1: 4, 8: 5, 9: 6}, "new": {7: 4, 8: 5, 9: 6}}
    runs = (
        mibench.run(*people(*one), f"trainer.init={model.path}", config_dir=OWN_MODELS[1]) for one in others.items()
    )
    assert list(map(caveats, runs)) == [{"trained_on": "invalid"}, *[{"starting_weights": "caution"}] * 2]


def test_other_sessions_are_recognised_whatever_ids_and_folder_they_are_read_with():
    for subject, session in product(range(1, 7), (1, 2)):
        lab.save_continuous(f"sub-0{subject}_ses-{session}", *lab.random_order(10 * subject + session, count=12))
    brief = [*lab.OWN, "model=power", "trainer.max_epochs=1", "protocol=loso"]
    model = mibench.train(*brief, "dataset.subjects=1-3", "dataset.sessions=[1]", config_dir=OWN_MODELS[1])

    def caveats_with(*overrides):
        return caveats(mibench.run(*brief, f"trainer.init={model.path}", *overrides, config_dir=OWN_MODELS[1]))

    shutil.copytree("data", "copy")
    pattern = "dataset.pattern='{subject}_ses-{session}_raw.fif'"
    assert caveats_with("dataset.root=copy", "dataset.sessions=[2]", pattern) == {"trained_on": "invalid"}
    assert caveats_with("dataset.root=copy", "dataset.subjects=4-6") == {}
    assert caveats_with("dataset.exclude=*ses-1*", pattern) == {"trained_on": "invalid"}


def test_two_groups_in_one_folder_may_share_their_numbers():
    for seed, subject in enumerate(("S1", "S2", "P1", "P2", "P3")):
        lab.save_continuous(subject, *lab.random_order(seed, count=12))
    brief = [*lab.OWN, "dataset.pattern='{subject}_raw.fif'", "model=power", "trainer.max_epochs=1", "protocol=loso"]
    model = mibench.train(*brief, "dataset.subjects=[S1,S2]", config_dir=OWN_MODELS[1])
    others = ["dataset.subjects=[P1,P2,P3]", f"trainer.init={model.path}"]
    assert caveats(mibench.run(*brief, *others, config_dir=OWN_MODELS[1])) == {}


@pytest.mark.parametrize(
    ("subject", "expected"), [("sub-007", ["caution"]), ("patient07", ["caution"]), ("S07", ["caution"]), ("70", [])]
)
def test_a_folder_with_the_ids_of_a_public_dataset_may_be_a_copy_of_it(subject, expected):
    lab.save_continuous("sub-1", *lab.random_order(count=2))
    config = compose([*lab.OWN, "model=eegnet"])
    data = TrainingData(weights="start", population="Eegmmi", subjects=["7"], files={"0a1b": "S007R04.edf"})
    found = starting_weights_caveats(config, [data], RunData(config.dataset.build(), {}, [subject]))
    assert [caveat.severity for caveat in found] == expected


def test_a_saved_model_that_a_users_class_loads_is_judged_as_starting_weights_are():
    teacher = f"callbacks.teacher={{_target_:own_parts.Teacher,checkpoint:{train('dataset.subjects=1-4').path}}}"
    marks = [caveats(run("model=power", f"protocol.test_subjects={one}", teacher)) for one in (5, 4)]
    assert marks == [{}, {"trained_on": "invalid"}]


def test_the_person_whom_the_weights_were_calibrated_on_is_recognised_in_their_other_sessions():
    for subject, session in product(range(1, 7), (1, 2)):
        lab.save_continuous(f"sub-{subject}_ses-{session}", *lab.random_order(10 * subject + session, count=12))
    lab.save_continuous("visitor", *lab.random_order(99, count=12))
    Path("data/visitor_raw.fif").rename("visitor_raw.fif")
    brief = [*lab.OWN, "model=power", "trainer.max_epochs=1", "protocol=loso"]
    model = mibench.train(*brief, "dataset.subjects=1-2", config_dir=OWN_MODELS[1])

    def caveats_from(start, subjects):
        selection = [f"dataset.subjects={subjects}", "dataset.sessions=[2]", f"trainer.init={start.path}"]
        return caveats(mibench.run(*brief, *selection, config_dir=OWN_MODELS[1]))

    calibrated = model.calibrate("data/sub-3_ses-1_raw.fif")
    assert caveats_from(calibrated, "3-5") == {"trained_on": "invalid"}
    assert caveats_from(calibrated, "4-6") == {}
    assert caveats_from(model.calibrate("visitor_raw.fif"), "4-6") == {"starting_weights": "caution"}
    further = mibench.train(*brief, "dataset.subjects=1-2", f"trainer.init={calibrated.path}", config_dir=OWN_MODELS[1])
    assert caveats_from(further, "3-5") == {"trained_on": "invalid"}


@pytest.mark.parametrize(
    ("dataset", "name", "expected"),
    [
        ("eegmmi", "S007R04.edf", ["invalid"]),
        ("eegmmi", "S070R04.edf", []),
        ("eegmmi", "A07T.gdf", ["caution"]),
        ("bciiv2a", "A07T.gdf", ["invalid"]),
        ("bciiv2a", "A03E.mat", []),
        ("bciiv2a", "B0701T.gdf", ["caution"]),
        ("bciiv2b", "B0701T.gdf", ["invalid"]),
    ],
)
def test_in_a_public_dataset_that_person_is_recognised_by_the_files_name(dataset, name, expected):
    config = compose([f"dataset={dataset}", "model=eegnet"])
    data = TrainingData(weights="calibrated", files={"0a1b": name})
    found = starting_weights_caveats(config, [data], RunData(config.dataset.build(), {}, ["7"]))
    assert [caveat.severity for caveat in found] == expected


def test_arrays_from_python_are_recognised_by_their_content():
    X = np.random.default_rng(0).standard_normal((60, 3, 64))
    data = {"X": 20 * X, "y": np.arange(60) % 2, "subject": np.arange(60) // 20, "sfreq": 64}
    brief = ["model=power", "trainer.max_epochs=1", "jobs=1", "mlflow.enabled=false", "protocol=loso"]
    model = mibench.train(*brief, config_dir=OWN_MODELS[1], data=data)
    finished = mibench.run(*brief, f"trainer.init={model.path}", config_dir=OWN_MODELS[1], data=data)
    assert caveats(finished) == {"trained_on": "invalid"}


def test_weights_from_a_safetensors_file_get_a_caution():
    weights = {"layer.weight": torch.ones(2, 8).bfloat16(), "other": torch.ones(1)}
    Path("my weights").mkdir()
    save_file(weights, "my weights/model.safetensors")
    finished = run("model=power", RECORDER, "trainer.init=my weights")
    assert torch.equal(starting_weights()["layer.weight"], torch.ones(2, 8))
    assert caveats(finished) == {"starting_weights": "caution"}
    assert any("no place for these weights of trainer.init: other" in note for note in finished.result["notes"])


@pytest.mark.parametrize(("dataset", "severity"), [("eegmmi", "invalid"), ("bciiv2a", "caution")])
def test_weights_that_were_pretrained_on_eegmmi_cannot_be_scored_on_it(dataset, severity):
    Path("w.safetensors").touch()
    config = compose([f"dataset={dataset}", "model=braindecode", "model.name=Labram", "trainer.init=w.safetensors"])
    found = starting_weights_caveats(config, starting_data(config), RunData(config.dataset.build(), {}, ["1"]))
    assert [caveat.severity for caveat in found] == [severity]


def test_what_cannot_give_weights_is_refused():
    torch.save({}, "weights.pt")
    Path("cut.safetensors").write_bytes(b"\x10\0\0\0")
    damaged = train("output_dir=damaged").path
    (damaged / "state.npz").write_bytes(b"")
    cases = {
        "nowhere": "does not exist",
        "weights.pt": "pickles",
        "cut.safetensors": "damaged",
        damaged: "damaged",
        train("model=csp_lda").path: "classical model",
        train("model=eegnet").path: "None of the weights",
    }
    for path, words in cases.items():
        with pytest.raises(mibench.InputError, match=words):
            run("model=power", f"trainer.init={path}")
