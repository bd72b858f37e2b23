"""The processes that work beside one command's own."""

import importlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass

from mibench.runs.engines.engine import Engine
from mibench.runs.jobs import Job
from mibench.runs.uploads import Uploads


@dataclass(frozen=True)
class Crew:
    engine: Engine
    uploads: Uploads

    def prepare(self, jobs: Sequence[Job]) -> None:
        """Check the jobs and read their data, while the other processes import their libraries."""
        if jobs and not self.engine.warm_up():  # the folds wait for their imports, so those go first
            self.uploads.warm_up()
        for job in jobs:
            job.prepare()
        self.uploads.open()

    def meanwhile(self) -> None:
        """What this process can do ahead while others fit the folds."""
        self.uploads.open_here()
        importlib.import_module("mibench.reporting.run_files")

    def finish(self, show: Callable[[], None] | None) -> None:
        """Show the outcome, and then wait for the uploads, even if it could not be shown."""
        self.engine.close()
        try:
            if show:
                show()
        except (Exception, SystemExit):  # the second is how rich answers a closed pipe
            self.uploads.wait()
            raise
        self.uploads.wait()


@contextmanager
def hired(jobs: Sequence[Job], *, is_command: bool) -> Iterator[Crew]:
    """No process starts until it is needed."""
    configs = [job.config for job in jobs]
    with closing(Engine(configs)) as engine, closing(Uploads(configs[0], apart=is_command)) as uploads:
        yield Crew(engine, uploads)
