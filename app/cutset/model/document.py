"""A document: flat tables of immutable values, changed only through transactions that can be inverted."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from cutset.model.errors import CutsetError
from cutset.model.limits import MAX_SYMBOLS
from cutset.model.records import CauseGroup, Container, EventRecord, Parameter
from cutset.model.symbols import CONDITIONS, GATES, PRIMARY_EVENTS, SIDE_KINDS, Branch, Kind, Symbol, Tree

Table = Literal["symbols", "trees", "records", "parameters", "groups", "containers", "settings"]
DATABASE_TABLES: tuple[Table, ...] = ("records", "parameters", "groups")
TABLES: tuple[Table, ...] = ("symbols", "trees", *DATABASE_TABLES, "containers", "settings")

Change = dict[tuple[Table, Any], tuple[Any, Any]]
"""(table, key) -> (value before, value after), where None means absent."""

Rows = dict[Table, dict[str, Any]]
"""The contents of an event database, by table and ID."""


def inverse(change: Change) -> Change:
    return {place: (after, before) for place, (before, after) in change.items()}


class Database(NamedTuple):
    """The associated event database."""

    path: Path
    shared: bool = False  # chosen by the user, so Save As keeps using it and makes no copy


@dataclass
class Provenance:
    """Where a document came from. It is neither saved nor undone."""

    path: Path | None = None  # the native file that Save writes
    digest: str = ""  # of that file as last read or written
    sources: list[Path] = field(default_factory=list)  # every file that was read
    stored: dict[Path, Rows] = field(default_factory=dict)  # each database as last read or written
    warnings: list[str] = field(default_factory=list)
    missing: list[Path] = field(default_factory=list)  # files that it names but that were not found
    guessed_encoding: str = ""


class Document:
    """One or more fault trees with their event data. Symbols have integer keys; a tree has its top event's key."""

    def __init__(self) -> None:
        self.symbols: dict[int, Symbol] = {}
        self.trees: dict[int, Tree] = {}
        self.records: dict[str, EventRecord] = {}
        self.parameters: dict[str, Parameter] = {}
        self.groups: dict[str, CauseGroup] = {}
        self.containers: dict[str, Container] = {}
        self.settings: dict[str, Any] = {"mission_time": 1.0}
        self.options: dict[str, dict[str, Any]] = {}  # each analysis dialog's last choices; saved, but not undone
        self.provenance = Provenance()
        self.parents: dict[int, int] = {}
        self.tree_keys: dict[str, int] = {}
        self._next_key = 1
        self._change: Change | None = None

    @property
    def mission_time(self) -> float:
        return self.settings["mission_time"]

    @property
    def database(self) -> Database | None:
        return self.settings.get("database")

    @property
    def warnings(self) -> list[str]:
        """What the reader guessed, skipped or did not find."""
        return self.provenance.warnings

    @property
    def name(self) -> str:
        path = self.provenance.path or next(iter(self.provenance.sources), None)
        return path.stem if path else "Untitled"

    def snapshot(self) -> "Document":
        """An independent copy. It shares the immutable values, so it costs little."""
        copy = Document()
        for name in (*TABLES, "options", "parents", "tree_keys"):
            setattr(copy, name, dict(getattr(self, name)))
        copy._next_key = self._next_key
        copy.provenance = Provenance(self.provenance.path, sources=list(self.provenance.sources))
        return copy

    # Changing

    def put(self, table: Table, key: Any, value: Any) -> None:
        """Set one row, or remove it with None."""
        rows = getattr(self, table)
        before = rows.get(key)
        if self._change is not None:
            self._change[table, key] = (self._change.get((table, key), (before,))[0], value)
        if value is None:
            rows.pop(key, None)
        else:
            rows[key] = value
        if table == "symbols":
            self._next_key = max(self._next_key, key + 1)
            _reindex(self.parents, key, before.children if before else (), value.children if value else ())
        elif table == "trees":
            _reindex(self.tree_keys, key, [before.name] if before else [], [value.name] if value else [])

    def update(self, key: int, **fields: Any) -> None:
        self.put("symbols", key, self.symbols[key]._replace(**fields))

    def apply(self, change: Change) -> None:
        for (table, key), (_, after) in change.items():
            self.put(table, key, after)

    @contextmanager
    def transaction(self) -> Iterator[Change]:
        """Collect what is changed inside into one Change; take it all back if an exception leaves."""
        change: Change = {}
        self._change = change
        try:
            yield change
        except BaseException:
            self._change = None
            self.apply(inverse(change))
            raise
        self._change = None
        for place in [place for place, (before, after) in change.items() if before == after]:
            del change[place]

    def add_branch(self, branch: Branch) -> int:
        """Give the symbols keys and return the first, which has no parent yet."""
        if len(self.symbols) + len(branch) > MAX_SYMBOLS:
            raise CutsetError(f"A document holds at most {MAX_SYMBOLS:,} symbols. Split the model over several files.")
        first = self._next_key
        children: list[list[int]] = [[] for _ in branch]
        path: list[int] = []
        for index, (depth, symbol) in enumerate(branch):
            del path[depth:]
            if path:
                siblings = children[path[-1]]
                siblings.insert(0 if symbol.kind in SIDE_KINDS else len(siblings), first + index)
            path.append(index)
        for index, ((_, symbol), below) in enumerate(zip(branch, children, strict=True)):
            self.put("symbols", first + index, symbol._replace(children=tuple(below)) if below else symbol)
        return first

    def add_tree(self, tree: Tree, branch: Branch) -> int:
        top = self.add_branch(branch)
        self.put("trees", top, tree)
        return top

    # Looking

    def walk(self, key: int) -> Iterator[int]:
        """The symbol and all below it on its page, in pre-order."""
        pending = [key]
        while pending:
            key = pending.pop()
            yield key
            pending.extend(reversed(self.symbols[key].children))

    def branch(self, key: int) -> Branch:
        rows, pending = [], [(0, key)]
        while pending:
            depth, key = pending.pop()
            symbol = self.symbols[key]
            rows.append((depth, symbol._replace(children=()) if symbol.children else symbol))
            pending.extend((depth + 1, child) for child in reversed(symbol.children))
        return rows

    def ancestors(self, key: int) -> Iterator[int]:
        while key in self.parents:
            key = self.parents[key]
            yield key

    def top_of(self, key: int) -> int:
        while key in self.parents:
            key = self.parents[key]
        return key

    def event_of(self, key: int) -> int:
        """The event that a gate, condition or transfer-out is drawn as part of; any other symbol itself."""
        while self.symbols[key].kind in GATES or self.symbols[key].kind in SIDE_KINDS:
            key = self.parents[key]
        return key

    def inputs(self, key: int) -> tuple[int, ...]:
        """The children that are drawn below the symbol."""
        children = self.symbols[key].children
        return children if self.side(key) is None else children[1:]

    def side(self, key: int) -> int | None:
        """The symbol's condition or transfer-out."""
        children = self.symbols[key].children
        return children[0] if children and self.symbols[children[0]].kind in SIDE_KINDS else None

    def target(self, symbol: Symbol) -> int | None:
        """The top event that a transfer-in leads to, when it is in this document."""
        return self.tree_keys.get(symbol.id) if symbol.kind is Kind.TRANSFER_IN and not symbol.file else None

    def record_of(self, symbol: Symbol) -> EventRecord | None:
        return self.records.get(symbol.id) if symbol.kind in PRIMARY_EVENTS else None

    def kind_of(self, symbol: Symbol) -> Kind:
        """The record's type holds over the symbol's, except that it cannot turn an input into a condition or back."""
        record = self.record_of(symbol)
        if record and (record.kind in CONDITIONS) == (symbol.kind in CONDITIONS):
            return record.kind
        return symbol.kind

    def uses(self, event_id: str) -> list[int]:
        return [key for key, symbol in self.symbols.items() if symbol.id == event_id and symbol.kind in PRIMARY_EVENTS]

    def transfers_to(self, top: int) -> list[int]:
        return [key for key, symbol in self.symbols.items() if self.target(symbol) == top]

    def has_outside_transfers(self) -> bool:
        return any(symbol.file for symbol in self.symbols.values())

    def groups_by_member(self) -> dict[str, CauseGroup]:
        return {member: group for group in self.groups.values() for member in group.members}

    def rows(self) -> Rows:
        return {table: dict(getattr(self, table)) for table in DATABASE_TABLES}


def _reindex(index: dict[Any, int], key: int, before: Iterable[Any], after: Iterable[Any]) -> None:
    for entry in before:
        if index.get(entry) == key:
            del index[entry]
    for entry in after:
        index[entry] = key


def new_document() -> Document:
    document = Document()
    document.add_tree(Tree("Main"), [(0, Symbol(Kind.INTERMEDIATE, "TOP"))])
    return document
