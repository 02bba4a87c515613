"""Converts many inputs into one directory."""

import gc
import os
import signal
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import PurePath
from typing import Any

from admconv.adm.container import SECTOR, has_signature, unmask
from admconv.cli import exit_on_termination
from admconv.cli.messages import say
from admconv.cli.progress import ProgressBars
from admconv.cli.work import (
    FileId,
    OnProgress,
    Outcome,
    Settings,
    convert_one,
    file_ids,
    show_outcome,
)
from admconv.errors import WriteError
from admconv.formats import Format
from admconv.operations.names import shared_start
from admconv.pipeline import blamed_on
from admconv.report import counted

_LITTER_FOLDERS = ("$recycle.bin", "system volume information", "__macosx")
# Every card has these, so they tell no two apart.
_COMMON_FOLDERS = ("garmin", "userdata")

Job = tuple[str, str, str, Settings, frozenset[FileId]]


def run_batch(
    arguments: list[str], folder: str, format: Format, settings: Settings, jobs: int
) -> bool:
    """Whether every input was converted."""
    sources, problems = _find_inputs(arguments)
    if sources:
        with blamed_on(folder, WriteError):
            os.makedirs(folder, exist_ok=True)
    extension = format.extensions[0] if format.extensions else f".{format.name}"
    inputs = file_ids(sources)
    work: list[Job] = [
        (source, os.path.join(folder, stem + extension), format.name, settings, inputs)
        for source, stem in zip(sources, output_stems(sources), strict=True)
    ]

    failed = []
    total = len(work) + len(problems)
    with ProgressBars(settings.quiet) as bars:
        jobs = min(jobs, len(work)) if "-" not in sources else 1
        outcomes = _in_parallel(work, jobs, bars) if jobs > 1 else _in_turn(work, bars)
        for done, outcome in enumerate(chain(problems, outcomes), 1):
            bars.update("files", f"{done} of {counted(total, 'file')}", done / total)
            show_outcome(outcome, settings, name_source=True)
            if outcome.error:
                failed.append(outcome.source)
    summary = f"Converted {total - len(failed)} of {counted(total, 'file')}"
    if failed:
        say(f"{summary}. Failed: {', '.join(failed)}", "error")
    elif not settings.quiet:
        say(summary)
    return not failed


def _find_inputs(arguments: list[str]) -> tuple[list[str], list[Outcome]]:
    sources: dict[str, str] = {}
    problems: list[Outcome] = []

    def unreadable(error: OSError) -> None:
        problems.append(Outcome(error.filename, error=f"{error.filename}: {error.strerror}"))

    for argument in arguments:
        found = [argument]
        if argument != "-" and os.path.isdir(argument):
            found = []
            for folder, children, names in os.walk(argument, onerror=unreadable):
                children[:] = sorted(
                    c for c in children if c[0] != "." and c.lower() not in _LITTER_FOLDERS
                )
                paths = (os.path.join(folder, name) for name in sorted(names) if name[0] != ".")
                found += filter(_is_user_data, paths)
            if not found:
                problems.append(
                    Outcome(argument, error=f"{argument}: this directory has no ADM files")
                )
        for path in found:
            sources.setdefault(path if path == "-" else os.path.realpath(path), path)
    return list(sources.values()), problems


def _is_user_data(path: str) -> bool:
    """By its extension, or under another one by its header, which sets it apart from a map."""
    if not os.path.isfile(path):
        return False
    if path.lower().endswith(".adm"):
        return True
    try:
        with open(path, "rb") as file:
            head = file.read(SECTOR)
    except OSError:
        return False
    return has_signature(head) and unmask(head[0x49:0x51], head[0]) == b"USERDATA"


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
        stems.append("-".join([*(f for f in own if f.lower() not in _COMMON_FOLDERS), path.stem]))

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


def _convert(job: Job, on_progress: OnProgress | None) -> Outcome:
    outcome = convert_one(*job, on_progress)
    # Parsers and figures hold a file's points in cycles, which would pile up.
    gc.collect()
    return outcome


def _in_turn(work: list[Job], bars: ProgressBars) -> Iterator[Outcome]:
    for job in work:
        yield _convert(job, lambda label, done: bars.update("file", label, done))


_updates: Any = None


def _start_worker(updates: Any) -> None:
    global _updates
    _updates = updates
    # Ctrl-C is the parent's to handle. It ends the workers, which then clean up.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_on_termination()


def _convert_in_worker(job: Job) -> Outcome:
    def send(label: str, done: float) -> None:
        _updates.put((job[0], label, done))

    try:
        return _convert(job, send if _updates else None)
    except SystemExit:
        os._exit(1)  # The pool would take it for a result, and hand out the next job.


def _in_parallel(work: list[Job], jobs: int, bars: ProgressBars) -> Iterator[Outcome]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor, wait
    from concurrent.futures.process import BrokenProcessPool

    # The same start on every system, and one that is safe beside the progress bar's thread.
    context = multiprocessing.get_context("spawn")
    updates = context.SimpleQueue() if bars.enabled else None
    # Windows can wait for 61 processes at most.
    pool = ProcessPoolExecutor(min(jobs, 61), context, _start_worker, (updates,))
    try:
        futures = [pool.submit(_convert_in_worker, job) for job in work]
        for (source, *_), future in zip(work, futures, strict=True):
            while True:
                finished = wait([future], timeout=0.1).done
                while updates and not updates.empty():
                    bars.update(*updates.get())
                if finished:
                    break
            bars.remove(source)
            try:
                yield future.result()
            except BrokenProcessPool:
                yield Outcome(source, error=f"{source}: a worker died, perhaps for lack of memory")
    except BaseException:
        for child in multiprocessing.active_children():
            child.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
