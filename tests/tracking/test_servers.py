"""Logging to a real `mlflow server` on loopback, directly and through a proxy that makes it misbehave."""

import json
import shutil
import socket
import threading
import urllib.request
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.error import HTTPError

import pytest

from mibench.runs.uploads import uploader
from mibench.tracking import store
from tests.support import (
    HELD,
    SMALL,
    artifacts_of,
    curve_of,
    finish,
    free_port,
    kill_tree,
    mlflow_runs,
    mlflow_server,
    start,
    wait_for,
)

pytestmark = pytest.mark.slow

CSP = ["run", *SMALL, "model=csp_lda", "jobs=1"]


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory, empty_database):
    folder = tmp_path_factory.mktemp("server")
    shutil.copy(empty_database, folder / "server.db")
    with mlflow_server(folder) as address:
        yield address


@pytest.fixture
def server(shared_server, monkeypatch):
    """The server, with no experiment left from another test."""
    client = store.open_client(shared_server)
    for experiment in client.search_experiments(filter_string="name != 'Default'"):
        client.rename_experiment(experiment.experiment_id, uuid.uuid4().hex)
        client.delete_experiment(experiment.experiment_id)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", shared_server)
    return shared_server


@pytest.fixture
def proxy(server, monkeypatch):
    """Return a function that starts a proxy. Its `answer(path, body, forward)` returns a status and a body."""
    started = []

    def start_proxy(answer):
        class Handler(BaseHTTPRequestHandler):
            def handle_any(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))

                def forward():
                    headers = {"Content-Type": self.headers.get("Content-Type", "application/octet-stream")}
                    request = urllib.request.Request(server + self.path, body or None, headers, method=self.command)
                    try:
                        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
                            return response.status, response.read()
                    except HTTPError as error:
                        return error.code, error.read()

                status, content = answer(self.path, body, forward)
                self.send_response(status)
                self.send_header("Content-Length", str(len(content)))
                self.end_headers()
                self.wfile.write(content)

            do_GET = do_POST = do_PUT = do_PATCH = handle_any

            def log_message(self, *_):
                pass

        started.append(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=started[-1].serve_forever, daemon=True).start()
        monkeypatch.setenv("MLFLOW_TRACKING_URI", address := f"http://127.0.0.1:{started[-1].server_port}")
        return address

    yield start_proxy
    for one in started:
        one.shutdown()


def refusal(status, code):
    return status, json.dumps({"error_code": code, "message": "Refused by the proxy."}).encode()


def assert_one_complete_run_per_job(uri, n_jobs):
    (parent,), jobs = mlflow_runs(uri, "sweep"), mlflow_runs(uri)
    assert [run.info.status for run in (parent, *jobs)] == ["FINISHED"] * (1 + n_jobs)
    assert "sweep.csv" in artifacts_of(parent, uri)
    for job in jobs:
        result = json.loads(Path(job.data.tags["mibench.folder"], "result.json").read_text())
        assert job.data.metrics["accuracy"] == round(result["metrics"]["accuracy"], 4)
        assert (job.data.tags["mlflow.parentRunId"], "seed" in job.data.params) == (parent.info.run_id, True)
        assert artifacts_of(job, uri) >= {"result.json", "predictions.csv", "roc.png"}
        assert len(curve_of(job, "accuracy", uri)) == len(job.inputs.dataset_inputs) == 1
    return jobs


def test_a_server_that_is_stopped_and_started_midway_ends_with_one_run_per_job(tmp_path, empty_database, monkeypatch):
    shutil.copy(empty_database, "server.db")
    port, process = free_port(), None
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{port}")
    Path("hold3").touch()
    try:
        with mlflow_server(tmp_path, port) as uri:
            process = start("run", "-m", *HELD, "seed=0,1,2", "jobs=1", "output_dir=s")
            wait_for(lambda: any(len(curve_of(run, uri=uri)) == 2 for run in mlflow_runs(uri)))
        Path("hold3").unlink()
        assert any(line.startswith("Results:") for line in process.stdout)  # The training did not wait for the server.
        with mlflow_server(tmp_path, port) as uri:
            status, output = finish(process)
            assert (status, "mibench upload" in output) == (0, False), output
            for job in assert_one_complete_run_per_job(uri, 3):
                assert curve_of(job, "curves/square_fold1", uri) == [(1, 1), (2, 4), (3, 9), (4, 16)]
    finally:
        if process:
            kill_tree(process.pid)


@pytest.mark.parametrize("command", ["run", "upload"])
def test_rate_limits_and_lost_answers_lose_no_job_and_double_none(cli, server, proxy, command):
    counts = dict.fromkeys(["experiments", "runs/create", "log-batch", "log-inputs", "artifacts", "runs/update"], 0)

    def answer(path, body, forward):
        if (kind := next((kind for kind in counts if kind in path), None)) is None:
            return forward()
        number = counts[kind] = counts[kind] + 1
        if number in (1, 2):  # MLflow's client repeats a request once by itself.
            return refusal(429, "REQUEST_LIMIT_EXCEEDED")
        answered = forward()
        return refusal(504, "DEADLINE_EXCEEDED") if number == 4 else answered

    proxy(answer)
    status, output = cli(*CSP, "-m", "seed=0,1,2", "output_dir=s", f"mlflow.enabled={command == 'run'}")
    if command == "upload":
        status, output = cli("upload", "s")
    assert (status, "log them later" in output) == (0, False), output
    assert min(counts["runs/create"], counts["log-batch"], counts["artifacts"]) > 4
    assert_one_complete_run_per_job(server, 3)


def test_a_job_that_the_server_refuses_does_not_end_the_others(cli, server, proxy):
    def answer(path, body, forward):
        return refusal(400, "INVALID_PARAMETER_VALUE") if "runs/create" in path and b"seed=1," in body else forward()

    proxy(answer)
    status, output = cli(*CSP, "-m", "seed=0,1,2", "output_dir=s")
    assert (status, output.count("mibench upload s"), "Refused by the proxy" in output) == (0, 1, True), output
    assert sorted(run.data.params["seed"] for run in mlflow_runs(server)) == ["0", "2"]


def test_a_server_that_stays_busy_is_given_up_with_the_way_to_log_later(cli, proxy, monkeypatch):
    monkeypatch.setattr(uploader, "PATIENCE_SECONDS", 1)
    proxy(lambda *_: refusal(503, "TEMPORARILY_UNAVAILABLE"))
    status, output = cli(*CSP, "output_dir=out")
    assert (status, "mibench upload out" in output) == (0, True), output


def test_a_server_that_never_answers_does_not_hold_up_the_score(monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "1000")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{silent.getsockname()[1]}")
        process = start(*CSP)
        assert any(line.startswith("Results:") for line in process.stdout)
    status, output = finish(process)
    assert (status, "mibench upload" in output) == (0, True), output


@pytest.mark.parametrize("again", [["upload", "out"], [*CSP, "output_dir=out"]])
def test_a_run_that_was_deleted_on_the_server_is_uploaded_again(cli, server, again):
    cli(*CSP, "output_dir=out")
    assert "already there" in cli("upload", "out")[1]
    (deleted,) = mlflow_runs()
    store.open_client(server).delete_run(deleted.info.run_id)
    assert "already there" not in cli(*again)[1]
    assert [run.info.status for run in mlflow_runs()] == ["FINISHED"]


def test_a_folder_without_its_receipt_is_not_uploaded_twice(cli, server):
    cli(*CSP, "output_dir=out")
    Path("out/mlflow.json").unlink()
    assert "already there" in cli("upload", "out")[1]
    assert len(mlflow_runs()) == 1


def test_on_databricks_a_plain_name_goes_to_the_users_home(server, proxy, monkeypatch):
    """The proxy stands in for Databricks: it names the user, and refuses an experiment whose name is no path."""

    def answer(path, body, forward):
        if path.endswith("/scim/v2/Me"):
            return 200, b'{"userName": "user@example.org"}'
        if "experiments/create" in path and not json.loads(body)["name"].startswith("/"):
            return refusal(400, "INVALID_PARAMETER_VALUE")
        return forward() if "/mlflow" in path else refusal(404, "ENDPOINT_NOT_FOUND")

    monkeypatch.setenv("DATABRICKS_HOST", proxy(answer))
    monkeypatch.setenv("DATABRICKS_TOKEN", "token")
    monkeypatch.setenv("MLFLOW_ENABLE_DB_SDK", "false")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "databricks")
    client = store.open_client(server)
    # The artifacts of a real workspace lie in its own storage, which the proxy does not imitate.
    home = client.create_experiment("/Users/user@example.org/mibench", Path("artifacts").absolute().as_uri())
    status, output = finish(start(*CSP))
    assert (status, "The experiment is /Users/user@example.org/mibench." in output) == (0, True), output
    assert [(run.info.experiment_id, run.info.status) for run in mlflow_runs(server)] == [(home, "FINISHED")]
    assert finish(start("compare", "mlflow.experiment=mibench"))[0] == 0
