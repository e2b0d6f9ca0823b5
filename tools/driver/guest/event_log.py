"""A run's event log, while it waits among the temporary files. Losing it costs no other result."""

import errno
from pathlib import Path

from .. import home
from .streams import to_descriptor

lost: dict[Path, int] = {}  # the error, for each log that could not be written


class EventLog:
    def __init__(self, path: Path) -> None:
        self.path, self.file = path, open(path, "wb", buffering=0)

    def __call__(self, data: bytes) -> None:
        """An empty packet starts the log afresh."""
        try:
            if self.path not in lost:
                to_descriptor(self.file.fileno())(data)
        except OSError as error:
            lost[self.path], data = error.errno or errno.EIO, b""
        if not data:
            self.file.truncate(self.file.seek(0))

    def close(self) -> None:
        self.file.close()


def check_whole(logs: list[Path | None]) -> None:
    """Raises the error with which any of them was lost."""
    for log in logs:
        if log in lost:
            raise OSError(lost[log], home.scratch_is_full(lost[log]))
