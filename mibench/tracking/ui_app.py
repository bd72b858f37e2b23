"""MLflow's server as a plugin, whose first page also puts mibench's view into the browser's storage.

The UI keeps its columns and its mode there. A view that an address applies is gone after a reload.
"""

import os
from importlib import resources
from pathlib import Path
from typing import Any

from jinja2.utils import htmlsafe_json_dumps

from mibench.tracking import store, view

# Older releases wrote a run's description as a block of code, whose long lines push the metrics off the page.
_STYLE = '[data-testid="note-editor-preview-content"] pre { white-space: pre-wrap; overflow-wrap: anywhere }'


def create_app() -> Any:
    """Return the application for `mlflow server --app-name mibench`."""
    mlflow = store.import_mlflow()
    from flask import Response, request
    from mlflow.server import app as flask_app
    from mlflow.server.fastapi_app import app

    script = resources.files("mibench.tracking").joinpath("view.js").read_text("utf-8")

    @flask_app.before_request
    def first_page() -> Response | None:
        if request.path != "/" or view.STORE_VARIABLE not in os.environ:
            return None
        views = htmlsafe_json_dumps(view.views(mlflow.MlflowClient(os.environ[view.STORE_VARIABLE])))
        page = Path(str(flask_app.static_folder), "index.html").read_text("utf-8")
        added = f"<style>{_STYLE}</style><script>{script}\nofferViews({views});</script>"
        page = page.replace("<head>", f"<head>{added}", 1)
        return Response(page, mimetype="text/html", headers={"Cache-Control": "no-store"})

    return app
