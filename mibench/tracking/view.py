"""The view of the MLflow UI that `mibench ui` opens: the latest runs with their scores, caveats and swept keys."""

import json
from typing import Any

from mibench.tracking import entities, store

_SHARE_KEY = "mibench"
_ML_WORKFLOW_QUERY = "workflowType=machine_learning"  # Without this the UI shows language-model traces.
ALL_EXPERIMENTS = f"#/experiments?{_ML_WORKFLOW_QUERY}"


def latest_runs_page(uri: str) -> str:
    """Store the view in the experiment that was last written to, and return its address within the UI."""
    client = store.open_client(uri)
    experiments = [experiment.experiment_id for experiment in client.search_experiments()]
    if (run := _latest(client, experiments, "tags.`mlflow.source.name` = 'mibench'")) is None:
        return ALL_EXPERIMENTS
    experiment = run.info.experiment_id
    sweep = _latest(client, [experiment], "tags.`mibench.kind` = 'sweep'")
    swept = json.loads(sweep.data.tags.get(entities.SWEPT_TAG, "[]")) if sweep else []
    with store.exclusive(uri):
        client.set_experiment_tag(experiment, f"mlflow.sharedViewState.{_SHARE_KEY}", json.dumps(_view(swept)))
    return f"#/experiments/{experiment}/runs?viewStateShareKey={_SHARE_KEY}&{_ML_WORKFLOW_QUERY}"


def _latest(client: Any, experiments: list[str], condition: str) -> Any:
    """Return the most recently started run that meets `condition`, or None."""
    return next(iter(client.search_runs(experiments, condition, max_results=1, order_by=["start_time DESC"])), None)


def _view(swept: list[str]) -> dict[str, Any]:
    """Return the state of the UI's table of runs: its columns, their widths and the order of its rows."""
    # The widths are in pixels. A narrow window shows only the first columns, so the caveats come right after the score.
    widths = {
        **{f"params.`{key}`": 30 + 7 * len(key) for key in swept},
        "metrics.`accuracy`": 85,
        "tags.`caveats`": 140,
        "metrics.`accuracy_low`": 110,
        "metrics.`accuracy_high`": 115,
        "metrics.`chance`": 80,
    }
    return {
        "selectedColumns": list(widths),
        "columnOrder": list(widths),
        "columnWidths": widths,
        # The UI collapses a sweep's jobs only when runs are sorted by start time, and a stored view cannot expand them.
        # Sorting by end time shows the jobs, and puts the sweep above them because it ends last.
        "orderByKey": "attributes.`end_time`",
        "orderByAsc": False,
    }
