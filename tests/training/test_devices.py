"""The tests of GPU support that can run without a GPU."""

import subprocess
import sys
from dataclasses import replace

import pytest
import torch
from torch.utils._python_dispatch import TorchDispatchMode

import mibench
from mibench.runs import jobs
from mibench.runs.design import load_and_split
from mibench.runs.engines import engine
from mibench.training import devices
from tests.models.networks.test_networks import NETWORKS
from tests.support import QUICK, SMALL, job_of


class MpsRestrictions(TorchDispatchMode):
    """Fails on what Apple's MPS does not support: double precision, and `random_` over all 64 bits."""

    def __torch_dispatch__(self, operator, types, args=(), kwargs=None):
        result = operator(*args, **kwargs or {})
        if isinstance(result, torch.Tensor) and result.is_meta:
            assert result.dtype not in (torch.float64, torch.complex128), operator
            assert operator.overloadpacket is not torch.ops.aten.random_
        return result


@pytest.mark.parametrize("name", NETWORKS)
def test_a_training_step_stays_on_its_device_and_uses_only_what_mps_supports(name):
    """torch's meta device has shapes and no values, so any use of numpy or the CPU fails there."""
    network = NETWORKS[name](n_chans=12, n_times=240, n_outputs=2).to("meta").train()
    with MpsRestrictions():
        scores = network(torch.empty(16, 12, 240, device="meta"))
        scores.sum().backward()
    assert (scores.shape, scores.is_meta) == ((16, 2), True)


@pytest.fixture
def with_gpu(monkeypatch):
    def plug_in():
        for module in (devices, jobs):
            monkeypatch.setattr(module, "best_device", lambda: "cuda")

    return plug_in


@pytest.mark.parametrize("model", [["model=eegnet"], ["model=ensemble", "model.members=[csp_lda,eegnet]"]])
def test_a_gpu_run_has_its_own_cache_keys_and_folder_and_one_worker(model, with_gpu, monkeypatch):
    def identity(*overrides):
        job = job_of(*SMALL, *overrides)
        return job.fingerprint, load_and_split(job).tasks()[0].key, engine.worker_count(job.config)

    monkeypatch.setattr(engine.loky, "cpu_count", lambda: 2)
    on_cpu, classical = identity(*model), identity("model=csp_lda")
    with_gpu()
    assert all(cpu != gpu for cpu, gpu in zip(on_cpu, identity(*model), strict=True))
    assert (identity(*model)[2], identity(*model, "jobs=3")[2]) == (1, 3)
    assert identity(*model, "trainer.accelerator=cpu") == on_cpu
    assert identity("model=csp_lda") == classical


def test_folds_for_other_machines_are_keyed_by_their_device_and_not_by_this_ones(with_gpu):
    job = job_of(*SMALL, "model=eegnet")
    sent = load_and_split(replace(job, request=replace(job.request, device="cuda"))).tasks()[0]
    with_gpu()
    assert (sent.key, sent.config.trainer.accelerator) == (load_and_split(job).tasks()[0].key, "cuda")


def test_the_device_is_shown_and_recorded(cli):
    _, shown = cli("run", *QUICK, "model=convnet", "trainer.max_epochs=1", "trainer.accelerator=cpu", "output_dir=a")
    assert ("trained on cpu" in shown, mibench.load_run("a").result["device"]) == (True, "cpu")
    assert "device" not in mibench.run(*QUICK, "model=csp_lda").result


@pytest.mark.skipif(bool(torch.version.cuda or torch.version.hip), reason="this torch is built for a GPU")
def test_a_cpu_build_is_known_without_importing_torch():
    code = "import sys, mibench.training.devices as d; print(d.best_device(), 'torch' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["cpu", "False"]


@pytest.mark.parametrize(
    ("built_for", "has_driver", "expected"),
    [("cuda", True, True), ("cuda", False, False), ("hip", False, True), ("xpu", True, False)],
)
def test_a_gpu_is_possible_only_if_torchs_build_and_the_driver_allow_it(
    built_for, has_driver, expected, tmp_path, monkeypatch
):
    kinds = {kind: "13.0" if kind == built_for else None for kind in ("cuda", "hip", "xpu")}
    (tmp_path / "version.py").write_text("".join(f"{kind}: Optional[str] = {v!r}\n" for kind, v in kinds.items()))
    monkeypatch.setattr(torch.__spec__, "origin", str(tmp_path / "__init__.py"))
    monkeypatch.setattr(devices, "_has_nvidia_driver", lambda: has_driver)
    assert devices._may_have_gpu() is expected
