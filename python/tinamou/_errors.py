"""The exceptions of the package."""


class Error(Exception):
    """A query that has no meaning, or a question that has no answer yet."""

    __module__ = "tinamou"


class UnsupportedError(Error):
    """A function uses something that `check` cannot follow exactly."""

    __module__ = "tinamou"

    def __init__(self, cause: str, filename: str, line: int) -> None:
        super().__init__(cause, filename, line)
        self.cause = cause
        self.filename = filename
        self.line = line

    def __str__(self) -> str:
        return f"{self.filename}, line {self.line}: {self.cause}"
