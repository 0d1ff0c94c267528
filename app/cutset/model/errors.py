"""Mistakes that a user can put right. Any other exception is a bug of ours."""

from pathlib import Path


class CutsetError(Exception):
    """A problem with a file, a model or a setting. The message names the cause and, where there is one, the remedy."""


class FileError(CutsetError):
    """A file that cannot be read or written."""

    def __init__(self, path: Path | str, cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path, self.cause, self.line = path, cause, line

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}: {self.cause}" if self.line else f"{self.path}: {self.cause}"


class RuleError(CutsetError):
    """An edit that would break a placement or naming rule."""
