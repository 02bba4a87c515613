"""Converts many inputs into one directory."""

import gc
import os
import signal
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from admconv.base.errors import WriteError
from admconv.base.report import Report
from admconv.formats import Format
from admconv.jobs.convert import convert_one
from admconv.jobs.files import remove_leftovers
from admconv.jobs.inputs.folders import adm_or_else_gpx, find_inputs
from admconv.jobs.job import OnProgress, Outcome, Settings
from admconv.jobs.outputs.saving import FileId, file_ids
from admconv.jobs.pipeline import blamed_on
from admconv.jobs.signals import deaf_children, exit_on_termination
from admconv.operations.naming.names import shared_start

if TYPE_CHECKING:
    from concurrent.futures import Future

# Every card has these, so they tell no two apart.
_COMMON_FOLDERS = ("garmin", "userdata")


class Task(NamedTuple):
    source: str
    target: str
    format_name: str
    settings: Settings
    inputs: frozenset[FileId]


class Progress(Protocol):
    """A row for each file that is being converted."""

    enabled: bool

    def update(self, row: str, label: str, fraction: float) -> None: ...

    def remove(self, row: str) -> None: ...


class Batch:
    def __init__(
        self, arguments: Sequence[str], folder: str, format: Format, settings: Settings
    ) -> None:
        # What there is to say about the search for inputs.
        self.report = Report()
        sources, self._problems = find_inputs(arguments, adm_or_else_gpx, self.report)
        if sources:
            with blamed_on(folder, WriteError):
                os.makedirs(folder, exist_ok=True)
        extension = format.extensions[0] if format.extensions else f".{format.name}"
        inputs = file_ids(sources)
        self._tasks = [
            Task(source, os.path.join(folder, stem + extension), format.name, settings, inputs)
            for source, stem in zip(sources, output_stems(sources), strict=True)
        ]

    def __len__(self) -> int:
        return len(self._tasks) + len(self._problems)

    def run(self, jobs: int, bars: Progress) -> Iterator[Outcome]:
        """An outcome for each input, in their order."""
        yield from self._problems
        reads_stdin = any(task.source == "-" for task in self._tasks)
        jobs = 1 if reads_stdin else min(jobs, len(self._tasks))
        yield from (
            _in_parallel(self._tasks, jobs, bars) if jobs > 1 else _in_turn(self._tasks, bars)
        )


def output_stems(sources: list[str]) -> list[str]:
    """Each input's own stem, with the folders that set it apart from others of that name."""
    paths = [PurePath(os.path.abspath("stdin" if source == "-" else source)) for source in sources]
    namesakes: dict[str, list[PurePath]] = {}
    for path in paths:
        namesakes.setdefault(path.stem.casefold(), []).append(path)
    shared = {
        stem: shared_start([path.parent.parts for path in group])
        for stem, group in namesakes.items()
    }
    stems = []
    for path in paths:
        own = path.parent.parts[max(shared[path.stem.casefold()], 1) :]
        telling = [folder for folder in own if folder.lower() not in _COMMON_FOLDERS]
        stems.append("-".join([*telling, path.stem]))

    # Cards and macOS ignore letter case.
    taken = {stem.casefold() for stem in stems}
    seen: Counter[str] = Counter()
    for index, stem in enumerate(stems):
        seen[stem.casefold()] += 1
        if (number := seen[stem.casefold()]) > 1:
            while f"{stem}-{number}".casefold() in taken:
                number += 1
            stems[index] = f"{stem}-{number}"
            taken.add(stems[index].casefold())
    return stems


def _convert(task: Task, on_progress: OnProgress | None) -> Outcome:
    outcome = convert_one(*task, on_progress)
    # Parsers and figures hold a file's points in cycles, which would pile up.
    gc.collect()
    return outcome


def _in_turn(tasks: list[Task], bars: Progress) -> Iterator[Outcome]:
    for task in tasks:
        yield _convert(task, lambda label, done: bars.update("file", label, done))


_updates: Any = None


def _start_worker(updates: Any) -> None:
    global _updates
    _updates = updates
    # Ctrl-C is the parent's to handle. It ends the workers, which then clean up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_on_termination()


def _convert_in_worker(task: Task) -> Outcome:
    def send(label: str, done: float) -> None:
        _updates.put((task.source, label, done))

    try:
        return _convert(task, send if _updates else None)
    except SystemExit:
        os._exit(1)  # The pool would take it for a result, and hand out the next job.


def _in_parallel(tasks: list[Task], jobs: int, bars: Progress) -> Iterator[Outcome]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # The same start on every system, and one that is safe beside the progress bar's thread.
    context = multiprocessing.get_context("spawn")
    # With its first queue, Python starts a process of its own, which a hang-up would kill.
    with deaf_children():
        updates = context.SimpleQueue() if bars.enabled else None
        # Windows can wait for 61 processes at most.
        pool = ProcessPoolExecutor(min(jobs, 61), context, _start_worker, (updates,))
    workers: list[int] = []
    try:
        with deaf_children():
            futures = [pool.submit(_convert_in_worker, task) for task in tasks]
            workers += [child.pid for child in multiprocessing.active_children() if child.pid]
        for task, future in zip(tasks, futures, strict=True):
            yield _wait_for(task.source, future, updates, bars)
    except BaseException:
        for child in multiprocessing.active_children():
            child.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        # On Windows, and when memory runs out, a worker is ended with no chance to tidy up.
        for folder in {os.path.dirname(os.path.realpath(task.target)) for task in tasks}:
            remove_leftovers(folder, workers)


def _wait_for(source: str, future: "Future[Outcome]", updates: Any, bars: Progress) -> Outcome:
    from concurrent.futures import BrokenExecutor, wait

    finished = False
    while not finished:
        finished = bool(wait([future], timeout=0.1).done)
        while updates and not updates.empty():
            bars.update(*updates.get())
    bars.remove(source)
    try:
        return future.result()
    except BrokenExecutor:
        return Outcome(source, error=f"{source}: a worker died, perhaps for lack of memory")
