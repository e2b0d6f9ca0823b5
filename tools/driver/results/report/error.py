"""The one exception of this package."""


class ReportError(Exception):
    """A report cannot be made. The message is one line that names the cause."""
