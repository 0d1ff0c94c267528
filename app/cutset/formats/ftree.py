"""The text of a native `.ftree` document: JSON, with one symbol a line."""

import json
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cutset.formats.fields import Fields, amount, expect, from_fields, to_fields
from cutset.formats.files import is_file, locate, relative
from cutset.model.document import Database, Document
from cutset.model.errors import CutsetError, FileError
from cutset.model.placement import first_breach
from cutset.model.records import Container
from cutset.model.symbols import Branch, Symbol, Tree

FORMAT_NAME = "cutset-fault-tree"
FORMAT_VERSION = 1
MIGRATIONS: dict[int, Callable[[Fields], None]] = {}
"""version -> the step that brings parsed JSON to the next version"""

_dump = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


class _BadSymbolError(CutsetError):
    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def branch_to_fields(branch: Branch, folder: Path | None = None) -> list[Fields]:
    """With a folder, the paths of other files are relative to it."""
    return [
        {"depth": depth}
        | to_fields(symbol._replace(file=relative(Path(symbol.file), folder)) if symbol.file and folder else symbol)
        for depth, symbol in branch
    ]


def branch_from_fields(entries: Any, folder: Path | None = None, *, is_tree: bool) -> Branch:
    branch: Branch = []
    for entry in expect(entries, list, "'symbols'"):
        try:
            fields = dict(expect(entry, dict))
            depth = expect(fields.pop("depth", None), int, "'depth'")
            symbol = from_fields(Symbol, fields)
        except CutsetError as error:
            raise _BadSymbolError(len(branch), str(error)) from None
        branch.append((depth, symbol._replace(file=str(_find(symbol.file, folder))) if symbol.file else symbol))
    if not branch:
        raise CutsetError("A tree has no symbols.")
    if breach := first_breach(branch, is_tree=is_tree):
        raise _BadSymbolError(*breach)
    return branch


def write_ftree(document: Document, folder: Path | None, database: Database | None) -> str:
    header: Fields = {"format": FORMAT_NAME, "version": FORMAT_VERSION}
    if database:
        header["database"] = relative(database.path, folder) if folder else str(database.path)
        header["database_shared"] = database.shared
    header["mission_time"] = document.mission_time
    if top := document.settings.get("top"):
        header["top"] = top
    header["options"] = {name: dict(sorted(options.items())) for name, options in sorted(document.options.items())}
    members = [f" {_dump(name)}: {_dump(value)}" for name, value in header.items()]
    if document.containers:
        containers = [f"  {_dump(to_fields(container))}" for _, container in sorted(document.containers.items())]
        members.append(' "containers": [\n' + ",\n".join(containers) + "\n ]")
    trees = []
    for top, tree in sorted(document.trees.items()):
        symbols = ",\n".join(f"   {_dump(fields)}" for fields in branch_to_fields(document.branch(top), folder))
        trees.append(f'  {{"name": {_dump(tree.name)}, "note": {_dump(tree.note)}, "symbols": [\n{symbols}\n  ]}}')
    members.append(' "trees": [\n' + ",\n".join(trees) + "\n ]")
    return "{\n" + ",\n".join(members) + "\n}\n"


def read_ftree(document: Document, text: str, path: Path, folder: Path | None) -> None:
    """Fill an empty document with the drawing and the settings. The database is only named, not read."""
    content = _parse(text, path)
    field, rows_before = "", 0
    try:
        field = "mission_time"
        document.put("settings", field, amount(content.get(field, 1.0)))
        field = "top"
        document.put("settings", field, expect(content.get(field, ""), str) or None)
        field = "options"
        document.options = {
            name: expect(options, dict) for name, options in expect(content.get(field, {}), dict).items()
        }
        field = "database"
        if written := expect(content.get(field, ""), str):
            shared = expect(content.get("database_shared", False), bool)
            document.put("settings", field, Database(_find(written, folder), shared))
        field = "containers"
        for entry in expect(content.get(field, []), list):
            container = from_fields(Container, expect(entry, dict))
            document.put("containers", container.id, container)
        field = "trees"
        for entry in expect(content.get(field), list, "'trees'"):
            name = expect(expect(entry, dict).get("name"), str, "A tree's name")
            if not name or name in document.tree_keys:
                raise CutsetError(f"Each tree needs a name of its own, and '{name}' is not one.")
            branch = branch_from_fields(entry.get("symbols"), folder, is_tree=True)
            document.add_tree(Tree(name, expect(entry.get("note", ""), str)), branch)
            rows_before += len(branch)
        if not document.trees:
            raise CutsetError("The document holds no tree.")
    except _BadSymbolError as error:
        raise FileError(path, str(error), _line(text, r'\{\s*"(depth|kind)"', rows_before + error.row)) from None
    except CutsetError as error:
        raise FileError(path, str(error), _line(text, f'"{field}"', 0)) from None


def _find(written: str, folder: Path | None) -> Path:
    """We write an absolute path only for another drive, so where it still holds it is what the user chose."""
    path = Path(written)
    return path if folder is None or (path.is_absolute() and is_file(path)) else locate(written, folder)


def _parse(text: str, path: Path) -> Fields:
    def finite(word: str) -> float:
        if not math.isfinite(float(word)):
            raise FileError(path, f"{word} is not a usable number.", _line(text, re.escape(word), 0))
        return float(word)

    try:
        content = json.loads(text, parse_constant=finite, parse_float=finite)
    except json.JSONDecodeError as error:
        raise FileError(
            path, f"The file is damaged or cut short ({error.msg}). Restore it from a backup.", error.lineno
        ) from None
    except (RecursionError, ValueError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT_NAME:
        raise FileError(path, f'This is not a Cutset document, which starts with "format": "{FORMAT_NAME}".', 1)
    version, line = content.get("version"), _line(text, '"version"', 0)
    if type(version) is int and version > FORMAT_VERSION:
        raise FileError(
            path,
            f"The file has format version {version}, and this Cutset reads up to {FORMAT_VERSION}. Upgrade Cutset.",
            line,
        )
    if type(version) is not int or (version != FORMAT_VERSION and version not in MIGRATIONS):
        raise FileError(path, "The format version is missing or unknown.", line)
    for step in range(version, FORMAT_VERSION):
        MIGRATIONS[step](content)
    return content


def _line(text: str, pattern: str, occurrence: int) -> int:
    starts = [match.start() for match in re.finditer(pattern, text)] or [0]
    return text.count("\n", 0, starts[min(occurrence, len(starts) - 1)]) + 1
