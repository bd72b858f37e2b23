"""Finds or creates the MLflow experiment that a configuration names."""

import os
from itertools import chain, count
from typing import Any

from mibench.config.schema import Config
from mibench.tracking import store
from mibench.tracking.relocation import ARTIFACTS

_CURRENT_USER = "/api/2.0/preview/scim/v2/Me"


def experiment_name(config: Config) -> str:
    return config.mlflow.experiment or os.environ.get("MLFLOW_EXPERIMENT_NAME") or "mibench"


def full_name(uri: str, name: str) -> str:
    """Return the name as the store wants it. Databricks takes only a path, so a plain name goes to the user's home."""
    if not store.is_databricks(uri) or name.startswith("/"):
        return name
    from mlflow.utils.databricks_utils import get_databricks_host_creds
    from mlflow.utils.rest_utils import http_request_safe

    user = http_request_safe(get_databricks_host_creds(uri), _CURRENT_USER, "GET").json()
    return f"/Users/{user['userName']}/{name}"


def find_experiment(client: Any, name: str) -> tuple[str, Any]:
    """Return the first of `name`, "name (2)" and so on that was not deleted, with its experiment or None.

    A deleted experiment is not restored, because that would bring back all its runs.
    """
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    found = ((one, client.get_experiment_by_name(one)) for one in names)
    return next((one, it) for one, it in found if it is None or it.lifecycle_stage == "active")


def open_experiment(client: Any, uri: str, name: str) -> tuple[str, str]:
    """Return the name and the id of the experiment that `find_experiment` gives. It is created if it does not exist."""
    with store.exclusive(uri):
        name, experiment = find_experiment(client, name)
        if experiment is None:
            path = store.database_path(uri)
            artifacts = (path.parent / ARTIFACTS).as_uri() if path else None
            # Without this tag the UI opens the experiment in its view for language-model traces.
            tags = {"mlflow.experimentKind": "custom_model_development"}
            try:
                return name, client.create_experiment(name, artifacts, tags)
            except store.import_mlflow().exceptions.MlflowException:
                experiment = client.get_experiment_by_name(name)  # Another client may have just created it.
                if experiment is None:
                    raise
        return name, experiment.experiment_id


def all_experiment_ids(client: Any) -> list[str]:
    return [experiment.experiment_id for experiment in client.search_experiments()]
