"""The SQLite event database, `.pedb`."""

import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sql

from cutset.formats.fields import ROW_TYPES, from_fields, to_fields
from cutset.formats.files import is_file, replacing
from cutset.model.document import DATABASE_TABLES, Rows, Table
from cutset.model.errors import CutsetError, FileError
from cutset.model.limits import MAX_FILE_BYTES

APPLICATION_ID = int.from_bytes(b"PEDB")
SCHEMA_VERSION = 1
MIGRATIONS: dict[int, Callable[[sql.Connection], None]] = {}
"""version -> the step to the next version. Reading runs them on a copy in memory, saving on the file."""

LOCK_WAIT_SECONDS = 2.0

_METADATA = sql.MetaData()
_JSON_COLUMNS = {"tags", "flags", "origin", "members", "factors"}
_COLUMN_TYPES: dict[str, Any] = {"dormant": sql.Boolean, "cost": sql.Float}


def _table(name: str, *columns: str) -> sql.Table:
    """NULL stands for a field's default."""
    others = [sql.Column(column, _COLUMN_TYPES.get(column, sql.Text)) for column in columns]
    return sql.Table(name, _METADATA, sql.Column("id", sql.Text, primary_key=True), *others)


_TABLES: dict[Table, sql.Table] = {
    "records": _table(
        "event", "kind", "description", "model", "dormant", "group", "tags", "cost", "flags", "dispute", "origin"
    ),
    "parameters": _table("parameter", "value", "description", "unit", "origin"),
    "groups": _table("common_cause_group", "model", "members", "factors", "description", "origin"),
}

Clash = tuple[Table, str, Any, Any]
"""table, ID, our row, the file's row; None for a deleted one"""


def read_database(path: Path) -> Rows:
    if is_file(path) and path.stat().st_size > MAX_FILE_BYTES:
        raise FileError(path, f"The database is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    with _transaction(path, "BEGIN") as connection:
        if _version(connection, path) == SCHEMA_VERSION:
            return _read(connection, path)
        with _transaction(path, "BEGIN", copy_of=connection.connection.driver_connection) as copy:
            _migrate(copy, path)
            return _read(copy, path)


def create_database(path: Path, rows: Rows) -> None:
    with replacing(path) as temporary, _transaction(temporary, "BEGIN", shown=path) as connection:
        connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.exec_driver_sql(f"PRAGMA user_version = {SCHEMA_VERSION}")
        _METADATA.create_all(connection)
        for table in DATABASE_TABLES:
            _insert(connection, table, [row for _, row in sorted(rows[table].items())])


def update_database(path: Path, before: Rows, after: Rows, *, overwrite: bool = False) -> list[Clash]:
    """Write the rows that differ between `before` and `after`, in one transaction.

    If someone else has changed any of the same rows since `before`, nothing is written and those rows are returned.
    """
    changed = {table: changed_ids(before[table], after[table]) for table in DATABASE_TABLES}
    if not any(changed.values()):
        return []
    with _transaction(path, "BEGIN IMMEDIATE") as connection:
        _migrate(connection, path)
        current = _read(connection, path)
        clashes: list[Clash] = [
            (table, key, after[table].get(key), current[table].get(key))
            for table, keys in changed.items()
            for key in keys
            if current[table].get(key) not in (before[table].get(key), after[table].get(key))
        ]
        if clashes and not overwrite:
            connection.rollback()
            return clashes
        for table, keys in changed.items():
            if keys:
                delete = _TABLES[table].delete().where(_TABLES[table].c.id == sql.bindparam("key"))
                connection.execute(delete, [{"key": key} for key in keys])
                _insert(connection, table, [after[table][key] for key in keys if key in after[table]])
    return []


def changed_ids(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    return sorted(key for key in before.keys() | after.keys() if before.get(key) != after.get(key))


@contextmanager
def _transaction(path: Path, begin: str, *, shown: Path | None = None, copy_of: Any = None) -> Iterator[sql.Connection]:
    def connect() -> sqlite3.Connection:
        # Even a reader opens for writing if it may: only so can it roll back what a killed writer left half done.
        connection = sqlite3.connect(":memory:" if copy_of else path, timeout=LOCK_WAIT_SECONDS, isolation_level=None)
        if copy_of:
            copy_of.backup(connection)
        return connection

    if not is_file(path):
        raise FileError(path, "There is no such database. Check its name and folder.")
    try:
        with sql.create_engine("sqlite://", creator=connect, poolclass=sql.NullPool).connect() as connection:
            connection.exec_driver_sql(begin)
            yield connection
            connection.commit()
    except sql.exc.DBAPIError as error:
        raise FileError(shown or path, _explain(str(error.orig))) from None
    except UnicodeDecodeError:
        raise FileError(shown or path, _explain("unreadable text")) from None


def _explain(cause: str) -> str:
    if "locked" in cause:
        return "Another program has locked the database. Close it there, and try again."
    if "not a database" in cause:
        return "This is not a Cutset event database. Choose a .pedb file."
    if any(word in cause for word in ("readonly", "full", "I/O", "unable to open")):
        return f"The database cannot be used here ({cause}), and was left as it was. Save to another place."
    return f"The database is damaged ({cause}). Restore it from a backup."


def _version(connection: sql.Connection, path: Path) -> int:
    version = connection.exec_driver_sql("PRAGMA user_version").scalar_one()
    if connection.exec_driver_sql("PRAGMA application_id").scalar() != APPLICATION_ID:
        raise FileError(path, _explain("not a database"))
    if version > SCHEMA_VERSION:
        raise FileError(
            path, f"The database has version {version}, and this Cutset reads up to {SCHEMA_VERSION}. Upgrade Cutset."
        )
    if version != SCHEMA_VERSION and version not in MIGRATIONS:
        raise FileError(path, _explain(f"unknown version {version}"))
    return version


def _migrate(connection: sql.Connection, path: Path) -> None:
    for version in range(_version(connection, path), SCHEMA_VERSION):
        MIGRATIONS[version](connection)
        connection.exec_driver_sql(f"PRAGMA user_version = {version + 1}")


def _read(connection: sql.Connection, path: Path) -> Rows:
    rows: Rows = {}
    for table in DATABASE_TABLES:
        rows[table] = {}
        names = [column.name for column in _TABLES[table].columns]
        for values in connection.execute(sql.select(_TABLES[table])):
            try:
                fields = {
                    name: json.loads(value) if name in _JSON_COLUMNS else value
                    for name, value in zip(names, values, strict=True)
                    if value is not None
                }
                rows[table][values[0]] = from_fields(ROW_TYPES[table], fields)
            except (CutsetError, ValueError, TypeError, RecursionError) as error:
                raise FileError(
                    path, f"The row {values[0]} of table {_TABLES[table].name} is damaged: {error}"
                ) from None
    return rows


def _insert(connection: sql.Connection, table: Table, rows: list[Any]) -> None:
    empty = {column.name: None for column in _TABLES[table].columns}
    values = [
        empty | {name: json.dumps(value) if name in _JSON_COLUMNS else value for name, value in to_fields(row).items()}
        for row in rows
    ]
    if values:
        connection.execute(_TABLES[table].insert(), values)
