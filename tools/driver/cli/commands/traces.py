"""What sim and replay share: the names of their traces, digests of them, and opt for a report."""

import hashlib
import os
import threading
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Iterator

from ... import Options, simulator
from ...failure import Failure
from ...results import provenance
from ...results.result import Result


def names_of(options: Options) -> dict[str, str]:
    """Each trace's path, by the name that its rows have: the file's, if that tells it apart."""
    if options.is_typed or options.trace == "-":
        return {"typed" if options.is_typed else "stdin": options.trace}
    names = [Path(trace).name for trace in options.traces]
    return {name if names.count(name) == 1 else trace: trace
            for name, trace in zip(names, options.traces)}


def is_pipe(trace: str) -> bool:
    return trace == "-" or (os.path.exists(trace) and not os.path.isfile(trace))


def pump(source: int, sink: int, copy: IO[bytes] | None, name: str, errors: list[OSError]) -> None:
    digest = provenance.inputs[name] = hashlib.sha256()
    with suppress(BrokenPipeError), open(sink, "wb") as pipe:
        try:
            while data := os.read(source, 1 << 20):
                digest.update(data)
                for file in filter(None, (copy, pipe)):
                    file.write(data)
                    file.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            errors.append(error)


@contextmanager
def opened(options: Options, name: str, trace: str,
           copy: Path | None = None) -> Iterator[tuple[str, IO[bytes] | None]]:
    """
    The simulator's operand, and its standard input. A pipe can be read only once, so its digest
    and its copy are made on the way. The reader's limits then stop endless input.
    """
    if options.is_typed or not is_pipe(trace) or os.path.isdir(trace) or not (options.json or copy):
        yield trace, None
        if options.json and not options.is_typed:
            provenance.inputs[name] = provenance.file_digest(trace)
        return
    with ExitStack() as stack:
        source = 0 if trace == "-" else stack.enter_context(open(trace, "rb")).fileno()
        file = stack.enter_context(open(copy, "wb", buffering=0)) if copy else None
        reading, writing = os.pipe()
        errors: list[OSError] = []
        threading.Thread(target=pump, args=(source, writing, file, name, errors),
                         daemon=True).start()
        try:
            yield "-", stack.enter_context(open(reading, "rb"))
        finally:
            if errors:
                raise Failure(f"cannot read the trace, or keep a copy of it: {errors[0].strerror}")


def optimum(options: Options, paths: dict[str, str], words: list[str], name: str,
            sizes: list[int]) -> list[Result]:
    """For the report's curves. It has no view, as it was not one of the runs."""
    rows = simulator.simulate(paths[name], [*simulator.plan_flags("opt", sizes), *words,
                                            f"--jobs={options.jobs}"], quiet=True)
    return [{"workload": name, "policy": row["policy"], "frames": row["frames"],
             "references": row["references"], "counters": row["counters"]} for row in rows]
