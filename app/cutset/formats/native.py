"""Opening and saving a native document together with its event database."""

import hashlib
from collections.abc import Container
from pathlib import Path
from typing import Any

from cutset.formats.database import Clash, changed_ids, create_database, read_database, update_database
from cutset.formats.decoding import read_text
from cutset.formats.fields import to_fields
from cutset.formats.files import flush_to_disk, is_file, read_bytes, replacing, same_file
from cutset.formats.ftree import read_ftree, write_ftree
from cutset.model.clippings import rows_used
from cutset.model.document import DATABASE_TABLES, Database, Document, Rows
from cutset.model.errors import CutsetError

DRAWING, ROWS = "drawing", "rows"
_CLASHES_SHOWN = 12


class ConflictError(CutsetError):
    """Another window or program changed what this save would write. Nothing was saved."""

    def __init__(self, message: str, clashes: list[Clash]) -> None:
        super().__init__(message)
        self.clashes = clashes  # empty when it is the drawing that changed


def read_native(path: Path, encoding: str | None = None) -> Document:
    document = Document()
    read_ftree(document, read_text(path, document.provenance, encoding).content, path, path.parent)
    document.provenance.path, document.provenance.digest = path, _digest(read_bytes(path))
    if database := document.database:
        if is_file(database.path):
            rows = document.provenance.stored[database.path] = read_database(database.path)
            document.provenance.sources.append(database.path)
            for table in DATABASE_TABLES:
                getattr(document, table).update(rows[table])
        else:
            document.provenance.missing.append(database.path)
            document.warnings.append(f"The database {database.path} was not found, so the events have no data.")
    for file in sorted({Path(symbol.file) for symbol in document.symbols.values() if symbol.file}):
        if not is_file(file):
            document.provenance.missing.append(file)
            document.warnings.append(f"A transfer leads to {file}, which was not found.")
    return document


def save_native(document: Document, path: Path, *, despite: Container[str] = ()) -> None:
    """The drawing is written out first but put in place last, so that a failure leaves both old files as they were.

    `despite` names the conflicts, DRAWING or ROWS, in which ours is to win.
    """
    provenance, rows = document.provenance, document.rows()
    in_place = provenance.path is not None and same_file(path, provenance.path)
    if in_place and DRAWING not in despite and is_file(path) and _digest(read_bytes(path)) != provenance.digest:
        raise ConflictError(f"{path} was changed by another window or program after it was opened here.", [])
    database = document.database
    if database is None or not (in_place or database.shared):
        database = Database(_own_database(path, rows))
        provenance.stored.pop(database.path, None)
    content = write_ftree(document, path.parent, database).encode()
    with replacing(path) as temporary:
        temporary.write_bytes(content)
        flush_to_disk(temporary)  # a full disk may show only now
        if is_file(database.path):
            before = provenance.stored.get(database.path) or {table: {} for table in DATABASE_TABLES}
            if clashes := update_database(database.path, before, rows, overwrite=ROWS in despite):
                raise ConflictError(_describe(database.path, clashes), clashes)
            provenance.stored[database.path] = rows
        elif any(rows.values()) or database.path not in provenance.missing:
            create_database(database.path, rows)
            provenance.stored[database.path] = rows
    document.settings["database"] = database
    provenance.path, provenance.digest = path, _digest(content)


def associate(document: Document, path: Path) -> list[str]:
    """Use the database at `path`, whose rows hold. Returns those that change what the trees mean.

    Rows that it lacks stay, to be added at the next save, if the trees use them or they are saved nowhere else.
    """
    rows = read_database(path)
    used = rows_used(document, list(document.symbols))
    saved = document.provenance.stored.get(document.database.path, {}) if document.database else {}
    changed = [
        f"{table[:-1]} {key}"
        for table in DATABASE_TABLES
        for key, row in used[table].items()
        if key in rows[table] and rows[table][key]._replace(description=row.description, origin=row.origin) != row
    ]
    changed += [
        f"group {key} (new)"
        for key, group in rows["groups"].items()
        if key not in used["groups"] and used["records"].keys() & group.members
    ]
    for table in DATABASE_TABLES:
        for key, row in saved.get(table, {}).items():
            if key not in used[table] and getattr(document, table).get(key) == row:
                document.put(table, key, None)
        for key, row in rows[table].items():
            document.put(table, key, row)
    document.put("settings", "database", Database(path, shared=True))
    document.provenance.stored[path] = rows
    return changed


def take_outside_changes(document: Document, *, also: tuple[Clash, ...] = ()) -> None:
    """Bring in the rows that others changed. Those changed here too stay, unless they are among `also`."""
    if (database := document.database) is None or database.path not in document.provenance.stored:
        return
    stored = document.provenance.stored[database.path]
    current = read_database(database.path)
    yielded = {(table, key) for table, key, _, _ in also}
    for table in DATABASE_TABLES:
        for key in changed_ids(stored[table], current[table]):
            row = current[table].get(key)
            if getattr(document, table).get(key) in (stored[table].get(key), row) or (table, key) in yielded:
                document.put(table, key, row)
                if row is None:
                    del stored[table][key]
                else:
                    stored[table][key] = row


def _own_database(path: Path, rows: Rows) -> Path:
    """A name beside the document. A database with other contents may serve other documents, so it is never replaced."""
    candidate, number = path.with_suffix(".pedb"), 1
    while candidate.exists():
        try:
            if read_database(candidate) == rows:
                break
        except CutsetError:
            pass
        number += 1
        candidate = path.with_name(f"{path.stem}-{number}.pedb")
    return candidate


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _describe(path: Path, clashes: list[Clash]) -> str:
    lines = [f"{key}: here {_state(ours, theirs)}; there {_state(theirs, ours)}" for _, key, ours, theirs in clashes]
    if len(lines) > _CLASHES_SHOWN:
        lines[_CLASHES_SHOWN:] = [f"and {len(lines) - _CLASHES_SHOWN} more"]
    return f"Another window or program has changed the same rows of {path}:\n" + "\n".join(lines)


def _state(row: Any, other: Any) -> str:
    if row is None or other is None:
        return "deleted" if row is None else "changed"
    fields, others = to_fields(row), to_fields(other)
    return ", ".join(f"{name} = {fields.get(name, 'unset')}" for name in changed_ids(fields, others))
