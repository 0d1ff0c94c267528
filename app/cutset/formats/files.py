"""Finding, reading and atomically writing files."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath

from cutset.model.errors import FileError
from cutset.model.limits import MAX_FILE_BYTES


def absolute(path: str | os.PathLike[str]) -> Path:
    return Path(os.path.abspath(path))


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # unlike Path.is_file, it takes any name, however malformed


def same_file(first: Path, second: Path) -> bool:
    return first == second or (is_file(first) and is_file(second) and first.samefile(second))


def read_bytes(path: Path) -> bytes:
    if not is_file(path):
        exists = os.path.exists(path)
        raise FileError(path, "This is not a file." if exists else "There is no such file. Check its name and folder.")
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise FileError(path, f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
        return path.read_bytes()
    except OSError as error:
        raise FileError(path, f"The file cannot be read: {error.strerror}.") from None


def locate(written: str, folder: Path) -> Path:
    """The file that another one names, allowing for another system, another letter case and a moved folder.

    An absolute path yields to a file of that name in `folder`: a copied project must not go on using the original's
    data. When nothing is found, the result is where the file was expected.
    """
    foreign = PureWindowsPath(written)
    parts = foreign.parts[1:] if foreign.anchor else foreign.parts
    tails = [parts[start:] for start in range(len(parts))]
    for tail in tails:
        if found := _match_any_case(folder, tail):
            return found
    if Path(written).is_absolute() and is_file(Path(written)):
        return Path(written)
    return absolute(folder.joinpath(*(parts[-1:] if foreign.anchor else parts)))


def _match_any_case(folder: Path, parts: tuple[str, ...]) -> Path | None:
    for part in parts:
        if not os.path.exists(folder / part):
            with suppress(OSError, ValueError):
                part = min((name for name in os.listdir(folder) if name.casefold() == part.casefold()), default=part)
        folder = folder / part
    return absolute(folder) if is_file(folder) else None


def relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # another drive
        return path.as_posix()


def flush_to_disk(path: Path) -> None:
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary file that takes the place of `path` if the block succeeds. The old file survives a failure."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{uuid.uuid4().hex[:12]}.tmp{target.suffix}")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise FileError(path, "The file is read-only, and was left as it was. Save under another name.")
        temporary.touch(exist_ok=False)
        yield temporary
        flush_to_disk(temporary)
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror or str(error)
        raise FileError(path, f"Not saved: {cause}. Nothing was overwritten; choose another place.") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)
