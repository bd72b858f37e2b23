"""From the arguments of `predict` and `export` to the saved model that they name."""

from argparse import Namespace

from mibench.config.composing import user_folder
from mibench.deployment.saved import SavedModel, open_model


def named_model(arguments: Namespace) -> SavedModel:
    if arguments.trust:
        user_folder(arguments.config_dir)
    return open_model(arguments.model, trust=arguments.trust)
