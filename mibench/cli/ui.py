"""`mibench ui`: opens the MLflow UI, and starts a server for it unless the store is already on one."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import webbrowser
from argparse import Namespace
from importlib import metadata

import psutil

from mibench.core.errors import InputError, RunError
from mibench.tracking import store, view
from mibench.tracking.failures import short_cause

_STARTUP_SECONDS = 180
_HOW_TO_KEEP_THE_VIEW = (
    "To keep the score columns after a reload, press 'Override saved view' above the table. "
    "To stay out of the GenAI pages, open a run and press 'Model training' at the top left."
)


def main(arguments: Namespace) -> int:
    uri = store.tracking_uri()
    if uri.startswith(("http://", "https://")):
        page = _first_page(uri, keeps_view=False)
        _announce(f"{store.public_uri(uri).rstrip('/')}/{page}", arguments.no_browser)
        if page != view.ALL_EXPERIMENTS:
            print(_HOW_TO_KEEP_THE_VIEW)
        return 0
    port = _free_port(arguments.host, arguments.port)
    # An editable install that is older than this plugin of MLflow does not list it.
    keeps_view = bool(metadata.entry_points(group="mlflow.app", name=view.APP_NAME))
    print("Starting the MLflow UI ...", flush=True)
    page = _first_page(uri, keeps_view=keeps_view)  # This checks the store first, as the server would upgrade it.
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", uri, "--workers", "1"]
    command += ["--app-name", view.APP_NAME] if keeps_view else []
    # Job execution would start several more processes, for features that have no use here.
    disabled_features = dict.fromkeys(("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "MLFLOW_ENABLE_AI_GATEWAY"), "false")
    environment = os.environ | store.QUIET_ENVIRONMENT | disabled_features | {view.STORE_VARIABLE: uri}
    with tempfile.TemporaryFile() as log:
        server = subprocess.Popen(
            [*command, "--host", arguments.host, "--port", str(port)], env=environment, stdout=log, stderr=log
        )
        try:
            if _wait_until_up(server, f"http://{arguments.host}:{port}"):
                _announce(f"http://{arguments.host}:{port}/{page}", arguments.no_browser)
                if not keeps_view:
                    print(_HOW_TO_KEEP_THE_VIEW)
                print("Press Ctrl-C to stop.", flush=True)
                server.wait()
            log.seek(0)
            raise RunError(f"The MLflow server stopped:\n{log.read().decode(errors='replace')[-1500:]}")
        except KeyboardInterrupt:
            return 0
        finally:
            _stop(server)


def _first_page(uri: str, *, keeps_view: bool) -> str:
    """Return the page on which the UI opens: the table of the latest scores, or else the list of experiments."""
    try:
        return view.latest_runs_page(uri, shares_view=not keeps_view)
    except Exception as error:  # This writes to the store, but a read-only store can still be browsed.
        if isinstance(error, InputError) and not isinstance(error, store.ReadOnlyStore):
            raise
        print(f"The table of the latest scores could not be prepared: {short_cause(error)}", file=sys.stderr)
        return view.ALL_EXPERIMENTS


def _free_port(host: str, wanted: int | None) -> int:
    problem: Exception | None = None
    for port in [wanted] if wanted else range(5000, 5100):
        try:
            socket.create_server((host, port)).close()
            return port
        except (OSError, OverflowError) as error:
            problem = error
    raise InputError(f"Cannot listen on {host}:{port} ({problem}). Choose another --port or --host.")


def _wait_until_up(server: subprocess.Popen[bytes], address: str) -> bool:
    opener_without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.time() + _STARTUP_SECONDS
    while server.poll() is None and time.time() < deadline:
        with contextlib.suppress(OSError), opener_without_proxy.open(f"{address}/health", timeout=2):
            return True
        time.sleep(0.3)
    return False


def _announce(address: str, no_browser: bool) -> None:
    """Print the address, and open it in a browser if the machine has a display."""
    print(f"MLflow UI: {address}", flush=True)
    has_screen = sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if has_screen and not no_browser:
        webbrowser.open(address)


def _stop(server: subprocess.Popen[bytes]) -> None:
    """Stop MLflow's process and its children. The web server is a child, and MLflow does not pass on every signal."""
    with contextlib.suppress(psutil.Error):
        for child in psutil.Process(server.pid).children(recursive=True):
            child.send_signal(signal.SIGTERM)
    server.terminate()
    server.wait()
