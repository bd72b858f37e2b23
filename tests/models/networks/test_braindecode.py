"""`model=braindecode` and braindecode's transforms, against the library itself.

They run in their own process, because braindecode needs a copy of torchaudio that loads beside a CPU build of torch.
"""

import subprocess
import sys
from pathlib import Path

import pytest

import mibench
from scripts.bench.torchaudio_copy import copy_without_libraries
from tests.support import QUICK

pytestmark = pytest.mark.slow

CHECKS = f"""
import sys
sys.path.insert(0, "imports")
import numpy as np, pytest, torch, mibench
from braindecode.models import EEGConformer
from safetensors.torch import save_file

def run(*overrides):
    return mibench.run({QUICK}, "protocol=holdout", "trainer.max_epochs=1", "model=braindecode", *overrides)

reference = EEGConformer(n_chans=8, n_times=656, n_outputs=2, num_layers=2)
save_file(reference.state_dict(), "weights/model.safetensors")
conformer = ["model.name=EEGConformer", "+model.num_layers=2", "keep_models=true"]
finished = run(*conformer, "trainer.init=weights", "optimizer=gd", "optimizer.lr=1e-20")
model = mibench.load_run(finished.path).model(1)
assert type(model.module) is EEGConformer and "package braindecode" in finished.result["users_code"]
torch.testing.assert_close(list(model.module.parameters()), list(reference.parameters()))
assert model.transform(np.random.randn(3, 8, 656)).shape == (3, 32)

# FBCNet filters with torchaudio, and finds the simulated rhythm only if those filters work.
filter_bank = run("model.name=FBCNet", "trainer.max_epochs=8", "trainer.batch_size=16")
assert filter_bank.metrics["accuracy"] > 0.75, filter_bank.metrics

plain = run().predictions
for name, setting in (("SignFlip", "probability=0.5"), ("Mixup", "alpha=1.0")):
    transform = [f"augmentation._target_=braindecode.augmentation.{{name}}", f"+augmentation.{{setting}}"]
    first, second = (run(*transform, "fresh=true").predictions for _ in range(2))
    assert first.equals(second) and not first.equals(plain)

for wrong, words in {{"model.name=EEGConformr": "'EEGConformer'", "+model.dropprob=0.1": "'drop_prob'"}}.items():
    with pytest.raises(mibench.InputError, match=f"Did you mean {{words}}"):
        run(wrong)
for name in ("Labram", "CBraMod"):  # They take only multiples of 200 samples.
    with pytest.raises(mibench.InputError, match=f"{{name}}.*656.*preprocessing.tmax"):
        run(f"model.name={{name}}")
run("model.name=Labram", "+model.num_layers=1", "preprocessing.tmax=3.75")
"""


def test_its_networks_weights_and_transforms():
    Path("weights").mkdir()
    copy_without_libraries(Path("imports"))
    done = subprocess.run([sys.executable, "-c", CHECKS], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-3000:]


def test_without_the_extra_the_message_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "braindecode.models", None)
    with pytest.raises(mibench.InputError, match=r"pip install \"\.\[braindecode\]\""):
        mibench.run(*QUICK, "model=braindecode")
