"""Event records as the rows of a table."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from cutset.formats.ped import EVENT_LETTERS
from cutset.formats.spreadsheets import UNUSABLE, Grid
from cutset.model import laws
from cutset.model.document import Document
from cutset.model.errors import CutsetError, FileError
from cutset.model.expressions import Expression, call
from cutset.model.formulas import read_formula, write_formula
from cutset.model.naming import required_name
from cutset.model.numbers import excerpt, is_number, read_number
from cutset.model.record_edits import check_record, group_of, store_record
from cutset.model.records import EventRecord, read_flags, read_tags, write_flags
from cutset.model.symbols import PRIMARY_EVENTS, Kind, Symbol

HEADER = (
    "ID",
    "Type",
    "Description",
    "Probability",
    "Failure rate",
    "Model",
    "Dormant",
    "Group",
    "Tags",
    "Cost",
    "Attributes",
)
_HEADER_ROWS = 100  # how far down the header may be
_COLUMN_NAMES = {  # the likeliest first
    "id": "id, event id, identifier, code, event code, event name, event, basic event, name, label, tag",
    "kind": "type, event type, kind",
    "description": "description, event description, desc, text, label, name, event name, event, comment, notes",
    "probability": "probability, failure probability, probability of failure, prob, p, q, unavailability, pfd, value",
    "rate": "failure rate, rate, lambda, λ, constant failure rate, failure rate λ, fit, mttf, mtbf",
    "model": "model, failure model, formula",
    "dormant": "dormant",
    "group": "group",
    "tags": "tags",
    "cost": "cost",
    "flags": "attributes, flags",
}
_VALUES = ("probability", "rate", "model")
_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "x", "d", "l", "1"), True),
    **dict.fromkeys(("no", "n", "false", "0", "-", ""), False),
}
_RATE_UNITS = {
    **dict.fromkeys(("", "h", "hr", "hour", "hours", "hrs", "unit time"), laws.PER_HOUR),
    **dict.fromkeys(("y", "yr", "year", "years", "a"), laws.PER_YEAR),
    "fit": laws.FIT,
}


class _Column(NamedTuple):
    place: int
    name: str
    unit: str


@dataclass
class ImportPlan:
    """What an import would do. Nothing is imported while any row is bad."""

    added: list[EventRecord] = field(default_factory=list)
    changed: list[tuple[EventRecord, EventRecord]] = field(default_factory=list)
    unchanged: int = 0
    bad_rows: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def summary(self) -> str:
        return f"{len(self.added)} added, {len(self.changed)} changed, {self.unchanged} unchanged"

    def refusal(self) -> str:
        return "\n".join(["Nothing was imported.", *(f"  row {row}: {cause}" for row, cause in self.bad_rows)])

    def apply(self, document: Document) -> None:
        if self.bad_rows:
            raise CutsetError(self.refusal())
        for record in self.added:
            store_record(document, record)
        for _, record in self.changed:
            store_record(document, record, record.id)


def table_rows(records: Iterable[EventRecord]) -> Iterator[tuple[Any, ...]]:
    yield HEADER
    for record in records:
        values: list[Any] = [None, None, None]
        if record.model is not None:
            law, (first, *_) = laws.recognise(record.model)
            if isinstance(first, float) and law in (laws.FIXED, laws.RATE):
                values[law is laws.RATE] = first
            else:
                values[2] = write_formula(record.model)
        rest = (
            "yes" if record.dormant else "no",
            record.group,
            ", ".join(record.tags),
            record.cost,
            write_flags(record.flags),
        )
        yield record.id, str(record.kind), record.description, *values, *rest


def differences(before: EventRecord, after: EventRecord) -> str:
    header, old, new = table_rows([before, after])
    cells = [
        (title, *("empty" if cell in (None, "") else cell for cell in pair))
        for title, *pair in zip(header, old, new, strict=True)
    ]
    return "; ".join(f"{title}: {was} → {now}" for title, was, now in cells if was != now) or "dispute settled"


def plan_import(
    document: Document, grids: Iterable[Grid], source: Path | str, *, header_optional: bool = False
) -> ImportPlan:
    """A record keeps the fields that the table has no column for.

    With `header_optional`, rows without a header are an ID, then in any order a probability and a description.
    """
    grids, plan = list(grids), ImportPlan()
    found = [(columns, row, grid) for grid in grids for row, columns in _headers(grid)]
    if found:
        columns, start, grid = max(found, key=lambda one: len(one[0]))
        header, rows = grid[start][1], grid[start + 1 :]
        used = {column.place for column in columns.values()}
        if ignored := [title.strip() for place, title in enumerate(header) if place not in used and title.strip()]:
            plan.warnings.append(f"These columns are not used: {', '.join(ignored)}.")
        if Path(source).suffix.lower() == ".xlsx" and len({id(one[2]) for one in found}) > 1:
            plan.warnings.append("Several sheets hold events. Only the one with the most known columns is read.")
        _check_units(columns, source, grid[start][0])
    elif header_optional and grids and (columns := _guessed_columns(grids[0])):
        rows, header = grids[0], [""] * max(len(cells) for _, cells in grids[0])
    else:
        raise FileError(
            source,
            "No header row was found. It needs a column ID, and one such as Probability, Failure rate or Description.",
            1,
        )
    drawn = {symbol.id: symbol for symbol in document.symbols.values() if symbol.kind in PRIMARY_EVENTS}
    seen: dict[str, tuple[int, EventRecord]] = {}
    for number, cells in rows:
        if any(cell.strip() for cell in cells) and cells != header:
            try:
                record = _record(document, drawn, cells, columns, len(header))
                earlier_row, earlier = seen.setdefault(record.id, (number, record))
                if earlier != record:
                    raise CutsetError(f"{record.id} is also in row {earlier_row}, with other values.")
            except CutsetError as error:
                plan.bad_rows.append((number, str(error)))
    for number, record in seen.values():
        known = document.records.get(record.id)
        if (group := group_of(document, record.id)) and any(
            (seen[member][1] if member in seen else document.records.get(member, record)).model != record.model
            for member in group.members
        ):
            plan.bad_rows.append((number, f"All members of the common-cause group {group.id} need the same value."))
        elif known is None:
            plan.added.append(record)
        elif known != record:
            plan.changed.append((known, record))
        else:
            plan.unchanged += 1
    if blank := [record.id for record in plan.added if record.model is None]:
        plan.warnings.append(f"New records without a value: {', '.join(blank[:10])}{', ...' * (len(blank) > 10)}")
    plan.bad_rows.sort()
    return plan


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[\W_]+", " ", re.sub("(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", text).casefold()).split())


def _headers(grid: Grid) -> Iterator[tuple[int, dict[str, _Column]]]:
    for row, (_, cells) in enumerate(grid[:_HEADER_ROWS]):
        titles = [
            re.split(r"(?i)[(\[/]|[ _](?:per|in)[ _]|(?=%)|[ _](?=fit$)", cell.strip(), maxsplit=1) for cell in cells
        ]
        free = [
            _Column(place, _plain(title[0]), "".join(title[1:]).strip(" )]").lower())
            for place, title in enumerate(titles)
        ]
        columns: dict[str, _Column] = {}
        for role, names in _COLUMN_NAMES.items():
            if matches := [column for name in names.split(", ") for column in free if column.name == name]:
                free.remove(matches[0])
                columns[role] = matches[0]
        if "id" in columns and len(columns) > 1:
            yield row, columns
            return


def _guessed_columns(grid: Grid) -> dict[str, _Column]:
    first = next((cells for _, cells in grid if any(cells)), [])
    roles = ["id", *("probability" if is_number(cell) else "description" for cell in first[1:])]
    if len(roles) < 2 or len(set(roles)) < len(roles):
        return {}
    return {role: _Column(place, role, "") for place, role in enumerate(roles)}


def _rate_unit(column: _Column) -> str | None:
    return (
        laws.FIT if column.name == "fit" else _RATE_UNITS.get(_plain(re.sub(r"^(1 ?/|/|per )|\^?-1$", "", column.unit)))
    )


def _check_units(columns: dict[str, _Column], source: Path | str, row: int) -> None:
    if "rate" in columns and _rate_unit(columns["rate"]) is None:
        raise FileError(
            source, f"The unit {excerpt(columns['rate'].unit)} is unknown. Use per hour, per year or FIT.", row
        )
    if "probability" in columns and _plain(columns["probability"].unit) not in (
        "",
        "demand",
        "per demand",
        "percent",
        "0 1",
    ):
        raise FileError(
            source,
            f"A probability has no unit {excerpt(columns['probability'].unit)}. "
            "Call the column 'Failure rate' if it is one.",
            row,
        )


def _record(
    document: Document, drawn: dict[str, Symbol], cells: list[str], columns: dict[str, _Column], width: int
) -> EventRecord:
    if any(cell.strip() for cell in cells[width:]):
        raise CutsetError(
            "The row has more cells than the header. Put quotes around text, and around numbers with a decimal comma."
        )
    given = {role: cells[column.place] if column.place < len(cells) else "" for role, column in columns.items()}
    for cell in [*given.values(), *cells[:1]]:
        if cell.startswith(UNUSABLE):
            raise CutsetError(cell[1:])
    name = required_name(given["id"], "ID")
    if name.casefold() in ("total", "totals", "sum") and name not in drawn and name not in document.records:
        raise CutsetError("This looks like a row of totals. Remove it, or first make an event of that name.")
    symbol = drawn.get(name, Symbol(Kind.BASIC))
    known = document.records.get(name) or EventRecord(name, symbol.kind, symbol.text, dormant=symbol.dormant)
    readers: dict[str, Any] = {
        "kind": lambda text: _kind(text) if text else known.kind,
        "description": lambda text: known.description if text == known.description.strip() else text,
        "dormant": _yes_or_no,
        "group": str,
        "tags": read_tags,
        "cost": lambda text: read_number(text) if text else None,
        "flags": read_flags,
    }
    record = known._replace(**{role: read(given[role].strip()) for role, read in readers.items() if role in given})
    model = _model(
        {role: given[role].strip() for role in _VALUES if given.get(role, "").strip() not in ("", "-")}, columns
    )
    if model is not None:
        record = record._replace(model=model, dispute="")
    check_record(document, record)
    return record


def _model(values: dict[str, str], columns: dict[str, _Column]) -> Expression | None:
    if "probability" in values and not is_number(flag := values.get("rate", "1")) and flag.lower() in _YES_NO:
        # OpenPED's layout: one value, and a tick that makes it a rate.
        values = {"rate" if _YES_NO[flag.lower()] else "probability": values["probability"]}
    if len(values) > 1:
        raise CutsetError(f"The row has both a {' and a '.join(values)}. Keep one.")
    if "model" in values:
        return read_formula(values["model"], small=True)
    if "probability" in values:
        in_percent = "%" in columns["probability"].unit or "percent" in columns["probability"].unit
        return read_number(
            values["probability"].removesuffix("%") + "%" if in_percent else values["probability"], small=True
        )
    if "rate" not in values:
        return None
    unit = _rate_unit(columns["rate"]) or laws.PER_HOUR
    if columns["rate"].name in ("mttf", "mtbf"):
        return laws.RATE.build(laws.with_unit(call("div", 1.0, read_number(values["rate"])), unit))
    return laws.RATE.build(laws.with_unit(read_number(values["rate"], small=unit != laws.FIT), unit))


def _yes_or_no(text: str) -> bool:
    if text.lower() not in _YES_NO:
        raise CutsetError(f"Dormant must be yes or no, not {excerpt(text)}.")
    return _YES_NO[text.lower()]


_KINDS = {
    **{letter.lower(): kind for letter, kind in EVENT_LETTERS.items()},
    **{_plain(name): kind for kind in PRIMARY_EVENTS for name in (kind, kind.title, kind.title.replace("sed", "zed"))},
    "house": Kind.EXTERNAL,
    "house event": Kind.EXTERNAL,
    "conditioning": Kind.CONDITION,
}


def _kind(text: str) -> Kind:
    if _plain(text) not in _KINDS:
        raise CutsetError(f"The type {excerpt(text)} is not one of: {', '.join(PRIMARY_EVENTS)}.")
    return _KINDS[_plain(text)]
