"""A sweep's claimed folder, with its record and its parent run in MLflow."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION, write_record
from mibench.evaluation.result import Caveat, mark_of, with_mark
from mibench.evaluation.stored import SWEEP, SweepRecord, SweptJob
from mibench.runs.attempts import Attempt
from mibench.runs.folders import claimed, earlier_record, output_folder
from mibench.runs.jobs import Job
from mibench.runs.storing_code import store_code
from mibench.runs.uploads.entries import parent_entry, with_settings
from mibench.runs.uploads.uploader import Uploader
from mibench.tracking.entry import Entry
from mibench.tracking.receipts import RECEIPT


def default_folder(first: Job, fingerprint: str) -> Path:
    return output_folder(first.config, f"sweep-{first.default_folder_name(fingerprint)}")


def job_id(sweep_id: str, number: int) -> str:
    """Return the id of a sweep's job. A launcher's node can work it out too, before the job has a folder."""
    return digest(sweep_id, number)[:32]


@dataclass(frozen=True)
class SweepFolder:
    path: Path
    fingerprint: str
    command: str
    attempt: Attempt
    uploader: Uploader
    was_complete: bool  # Whether an earlier command has finished this sweep, and `fresh` is not set.

    def running_record(
        self,
        jobs: Sequence[Job],
        swept: Sequence[str],
        listed: list[SweptJob],
        caveats: Sequence[Sequence[Caveat]],
        name: str | None = None,
    ) -> SweepRecord:
        """Return the record of the unfinished sweep. It is marked LEAKY if any job is, and INVALID if every job is."""
        what = " of ".join(filter(None, ("sweep", ", ".join(swept))))
        name = name or (f"{what}: {jobs[0].short_name}" if len({job.short_name for job in jobs}) == 1 else what)
        marks, run_names = {mark_of(of_job) for of_job in caveats}, {job.config.mlflow.run_name for job in jobs}
        mark, run_name = "LEAKY" if "LEAKY" in marks else min(marks), run_names.pop()
        return SweepRecord(
            format_version=FORMAT_VERSION,
            name=with_mark(name, mark),
            label=with_mark(run_name, mark) if run_name and not run_names else None,
            fingerprint=self.fingerprint,
            command=self.command,
            swept=list(swept),
            status="running",
            jobs=listed,
            **self.attempt.fields(),
        )

    def finished_record(self, label: str | None) -> SweepRecord:
        """Return the record that an earlier command has finished. If `label` is new, it is stored."""
        if (record := SweepRecord.read(self.path)).label != label:
            write_record(self.path / SWEEP, record := replace(record, label=label))
        return record

    def entry(self, record: SweepRecord, jobs: Sequence[Job]) -> Entry:
        """Return the parent run's entry, with the parameters and the tags that the jobs share."""
        entry = with_settings(parent_entry(record, self.path), record, [job.config for job in jobs])
        return replace(entry, is_new=self.attempt.is_new)

    def begin(self, record: SweepRecord, entry: Entry, jobs: Sequence[Job], *, was_searched: bool) -> None:
        """Mark the sweep as running, in its folder and in MLflow, and store the code of all its jobs."""
        write_record(self.path / SWEEP, record)
        store_code(self.path, jobs, was_searched=was_searched)
        (self.path / RECEIPT).unlink(missing_ok=True)
        self.uploader.add(entry)


@contextmanager
def claimed_sweep(
    folder: Path, first: Job, fingerprint: str, command: str, *, in_background: bool
) -> Iterator[SweepFolder]:
    """Claim the sweep's folder. The block ends once MLflow has all that was added to the uploader."""
    earlier_record(folder, SWEEP, fingerprint)  # This refuses a folder that holds other work, before it is claimed.
    with claimed(folder), Uploader(first.config, folder, in_background=in_background) as uploader:
        earlier, resumes = earlier_record(folder, SWEEP, fingerprint) or {}, not first.config.fresh
        attempt = Attempt.starting_now(folder, earlier, resumes=resumes)
        yield SweepFolder(
            folder, fingerprint, command, attempt, uploader, resumes and earlier.get("status") == COMPLETE
        )
