"""Lets a `mibench.estimator` that an earlier release pickled be loaded.

A pickle names each class by its module. Where that module still exists, it keeps the old name as an alias. The modules
below have moved, so this file re-exports their classes under the old module names. It is imported with `Estimator`,
which a pickle always names before the objects inside it. Python loads each old module only when a pickle asks for it,
so that a classical model does not have to import torch.
"""

import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType

_LAYERS = "mibench.models.networks.layers"
_RUNNING = "mibench.preprocessing.running_alignment"
MOVED_CLASSES = {
    "mibench.models.networks.chunk_encoder": {"ChunkEncoder": f"{_LAYERS}.chunk_encoder:ChunkEncoder"},
    "mibench.models.networks.folded_norm": {"FoldedNorm": f"{_LAYERS}.folded_norm:FoldedNorm"},
    "mibench.models.networks.memo": {"Memo": f"{_LAYERS}.memo:Memo"},
    "mibench.models.networks.time_major": {"SplitKernel": f"{_LAYERS}.time_major:SplitKernel"},
    "mibench.models.scikit": {"ScikitDecoder": "mibench.models.scikit_decoder:ScikitDecoder"},
    "mibench.models.settings": {"PipelineConfig": "mibench.models.pipeline_config:PipelineConfig"},
    "mibench.preprocessing.following": {
        "Follow": f"{_RUNNING}:RunningAlignment",
        "LogWhiten": "mibench.preprocessing.alignment:LogEuclideanWhiten",
        "_Memory": f"{_RUNNING}:_Memory",
    },
    "mibench.preprocessing.recipe": {"Recipe": "mibench.preprocessing.preprocessing_config:PreprocessingConfig"},
    "mibench.training.settings": {
        "TrainerSettings": "mibench.training.trainer_config:TrainerSettings",
        "Training": "mibench.training.trainer_config:Training",
    },
}


class _MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED_CLASSES else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update({old: resolve_name(new) for old, new in MOVED_CLASSES[module.__name__].items()})


def allow_moved_modules() -> None:
    """Make the old module names importable."""
    sys.meta_path.append(_MovedModules())
