"""How a pool's members may be written, and the names that they get."""

from pathlib import Path

import pytest

from mibench.config.composing import compose
from mibench.config.schema import Config
from mibench.core.components import Component
from mibench.core.errors import InputError
from mibench.data.members import members_of, split_subject
from mibench.tracking.entities import parameters
from tests.support import job_of, pool


def test_a_member_is_the_dataset_that_its_overrides_give_and_is_stored_whole():
    text = (
        r"recordings root=C:\my data\o'brien (1) dataset.classes={left: [769], right: [770]} channels='[C3, C4]' "
        r"""pattern={subject}/*.edf "exclude=a b=c" sfreq=250"""
    )
    Path("own.yaml").write_text(f"defaults: [mibench, _self_]\ntext: >-\n  {text}\n")
    members = "dataset.members=['${text}','dataset=eegmmi dataset.subjects=[1,3-4] executed=true']"
    config = compose(["dataset=pool", members], config_file=Path("own.yaml").absolute())
    (own_name, own), (name, executed) = members_of(config.dataset).items()
    assert (own_name, name) == ("o_brien_1", "eegmmi_executed")
    assert executed == compose(["dataset=eegmmi", "dataset.subjects=[1,3-4]", "dataset.executed=true"]).dataset
    assert {key: value for key, value in own.settings.items() if value and value is not True} == {
        "root": r"C:\my data\o'brien (1)",
        "classes": {"left": [769], "right": [770]},
        "channels": ["C3", "C4"],
        "pattern": "{subject}/*.edf",
        "exclude": "a b=c",
        "sfreq": 250,
    }
    config.write(Path())
    again = compose(["dataset.members.0.root=moved, [2]"], config_file=Path("config.yaml").absolute())
    assert members_of(again.dataset) == {own_name: own.with_settings(root="moved, [2]"), name: executed}
    logged = parameters(Config.read(Path()))
    assert (logged["dataset.members"], logged["dataset.member2.executed"]) == (
        '["o_brien_1", "eegmmi_executed"]',
        "true",
    )


def test_members_come_from_a_users_files_and_may_be_mappings():
    Path("conf/dataset").mkdir(parents=True)
    Path("conf/dataset/lab.yaml").write_text("defaults: [simulated, _self_]\nseed: ${seed}\n")
    Path("conf/dataset/both.yaml").write_text(
        "defaults: [pool, _self_]\nmembers:\n- lab trials=8\n- {dataset: lab, member_name: second, sfreq: 128}\n"
    )
    job = job_of("dataset=both", "seed=7", config_dir=Path("conf"))
    lab, second = (members := members_of(job.config.dataset)).values()
    assert (list(members), job.short_name) == (["lab", "second"], "convnet_luelm on both")
    assert (lab.settings["seed"], lab.settings["trials"], second.settings["sfreq"]) == (7, 8, 128)
    with pytest.raises(InputError, match="cannot be a member of a pool"):
        compose(pool("both"), "conf")


def test_names_are_unique_and_tell_the_members_apart():
    members = ["eegmmi", "eegmmi task=fists_feet", "recordings root=a/raw/", "recordings root=b/raw"]
    members += ["recordings root=2024", "moabb name=Cho2017", "bciiv2b", "bciiv2b", "bciiv2b member_name=bciiv2b_2"]
    job = job_of(*pool(*members))
    assert list(members_of(job.config.dataset)) == [
        *("eegmmi_left_right", "eegmmi_fists_feet", "a_raw", "b_raw"),
        *("data_2024", "Cho2017", "bciiv2b", "bciiv2b_3", "bciiv2b_2"),
    ]
    assert job.name == "convnet_luelm on pool of 9"


def test_the_helpers_for_stored_pools_import_nothing():
    stored = Component("mibench.data.pool.Pool", {"members": [{"member_name": "x", "_target_": "nowhere.X", "a": 1}]})
    assert members_of(stored) == {"x": Component("nowhere.X", {"a": 1})}
    assert members_of(Component("own.Pool", stored.settings)) == {}
    assert split_subject("lab:12:30") == ("lab", "12:30")


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["dataset=pool"], "needs its members"),
        (pool("eegmi"), "In member 1 of the pool ('eegmi'): dataset=eegmi is not known. Did you mean 'eegmmi'?"),
        (pool("eegmmi", "eegmmi subject=1"), "In member 2 of the pool ('eegmmi subject=1'): There is no setting"),
        (pool("simulated preprocessing.l_freq=8"), "preprocessing.l_freq belongs to the whole run"),
        (pool("simulated trials=1"), "dataset.trials=1 is out of range"),
        (pool("simulated member_name=a:b"), "cannot name a member"),
        ([*pool("simulated"), "dataset.root=x"], "Give it to a member"),
        ([*pool("simulated"), "dataset.subjects=simulate:1"], "Did you mean 'simulated'?"),
        ([*pool("simulated"), "dataset.subjects=simulated:11"], "subject 11 of member simulated, which has only"),
        ([*pool("simulated"), "dataset.subjects=[1,anna]"], "names anna, which is neither"),
    ],
)
def test_a_wrong_member_is_refused_with_its_cause(overrides, words):
    with pytest.raises(InputError) as refusal:
        compose(overrides).dataset.build()
    assert words in str(refusal.value)
