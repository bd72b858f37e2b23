import functools

import pytest

import mibench
from tests.bci.people import TRAINING


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    """A model for some overrides, trained once."""

    @functools.cache
    def train(*overrides):
        return mibench.train(*TRAINING, *overrides, f"output_dir={tmp_path_factory.mktemp('model')}")

    return train


@pytest.fixture
def bci(trained):
    return trained("experiment=bci")
