import json
import random

from mibench.config import catalog, composing
from mibench.config.flat_choices import FLAT_GROUPS, flat_choices
from mibench.core.sections import as_section


def test_a_choice_read_from_its_file_gives_what_hydra_composes(monkeypatch):
    rng, models = random.Random(0), list(catalog.files("model"))
    choices = [f"{group}={choice}" for group in FLAT_GROUPS for choice in catalog.files(group)]
    requests = [[f"model={rng.choice(models)}", choice] for choice in choices]
    requests += [[f"model={model}", "optimizer=rmsprop", "protocol=kfold", "protocol.folds=3"] for model in models]
    requests += [[f"model={model}", "preprocessing=highpass30"] for model in models]
    requests.append(twice := ["model=eegnet", "protocol=loso", "model=convnet", "protocol=kfold"])
    assert flat_choices(twice) == {"protocol": "kfold"}
    assert [bool(flat_choices(request[:2])) for request in requests].count(True) > len(models)

    def composed():
        return [json.dumps(as_section(composing.compose(request))) for request in requests]

    quickly = composed()
    monkeypatch.setattr(composing, "flat_choices", lambda _: {})
    assert quickly == composed()
