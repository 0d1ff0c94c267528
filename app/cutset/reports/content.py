"""What a report is made of, whatever shows or writes it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from cutset.analysis.listing import EventSet, Listing
from cutset.engine.runtime import Array

Style = Literal["text", "events", "whole", "number", "signed", "plain", "percent"]
Row = tuple[Any, ...]


class Column(NamedTuple):
    title: str
    style: Style = "number"

    @property
    def is_numeric(self) -> bool:
        return self.style not in ("text", "events")


def show(value: Any, style: Style = "number") -> str:
    """Numbers have OpenFTA's seven digits."""
    if value is None:
        return "-"
    if style == "events":
        return " ".join(f'"{name}"' if " " in name and name[0] != "[" else name for name in value) or "(no event)"
    if style in ("text", "whole"):
        return str(value)
    if math.isinf(value):
        return "infinite"
    return format(value, {"number": ".6E", "signed": "+.6E", "plain": ".10g", "percent": ".2%"}[style])


def flat_cells(row: Row) -> list[Any]:
    """For spreadsheets: a set of events as text, and numbers as they are."""
    return [show(cell, "events") if isinstance(cell, tuple) else cell for cell in row]


class SetRows:
    """Rows of number, order, events and probability, made only when they are looked at."""

    def __init__(self, listing: Listing, *, by_order: bool = False) -> None:
        self._listing = listing
        self._places = np.argsort(listing.orders, kind="stable") if by_order else np.arange(len(listing.block))

    def __len__(self) -> int:
        return len(self._listing)

    def __getitem__(self, index: int) -> Row:
        return self._row(index, self._listing[self._places[index]])

    def __iter__(self) -> Iterator[Row]:
        sets = self._listing.select(self._places) if self._listing.is_held else iter(self._listing)
        return (self._row(index, one) for index, one in enumerate(sets))

    def sort_key(self, column: int) -> Array:
        if column == 0:
            return np.arange(len(self))
        listing = self._listing
        return (listing.orders if column == 1 else listing.alphabetical() if column == 2 else listing.probabilities)[
            self._places
        ]

    @staticmethod
    def _row(index: int, one: EventSet) -> Row:
        return index + 1, len(one.events), one.events, one.probability


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    rows: Sequence[Row] | SetRows
    grouped_by: int | None = None  # a column that the text report shows as sub-headings
    symbols: Sequence[int] = ()  # for each row, the symbol that it is about

    def order(self, column: int) -> Array:
        """The row numbers, sorted by one column."""
        if isinstance(self.rows, SetRows):
            return np.argsort(self.rows.sort_key(column), kind="stable")
        cells = [(row[column] is not None, row[column] if row[column] is not None else 0) for row in self.rows]
        return np.array(sorted(range(len(cells)), key=cells.__getitem__), np.int64)

    def events(self, row: int) -> tuple[str, ...]:
        """The events that a row is about."""
        return next(
            (cell for cell, column in zip(self.rows[row], self.columns, strict=True) if column.style == "events"), ()
        )


class Series(NamedTuple):
    name: str
    x: Sequence[Any]
    y: Sequence[Any]


@dataclass(frozen=True)
class Chart:
    """`columns` and `bars` have labels as x. A `tornado` has a low and a high series, a `histogram` edges as x."""

    kind: Literal["columns", "bars", "lines", "tornado", "histogram"]
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    band: tuple[str, Sequence[float], Sequence[float]] | None = None  # around the first series
    mark: tuple[str, float] | None = None  # a reference line
    log_x: bool = False


@dataclass(frozen=True)
class Section:
    heading: str
    table: Table | None = None
    chart: Chart | None = None
    text: tuple[str, ...] = ()


class Figure(NamedTuple):
    """One headline value. Reports are compared by these."""

    label: str
    value: Any
    style: Style = "number"
    remark: str = ""

    def __str__(self) -> str:
        return f"{show(self.value, self.style)} {self.remark}".rstrip()


@dataclass
class Report:
    title: str
    method: str
    figures: list[Figure]
    sections: list[Section]
    verdict: str = ""  # the last line
    shading: dict[str, float] = field(default_factory=dict)  # by event, from 0 to 1
    facts: list[tuple[str, str]] = field(default_factory=list)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


Builders = dict[type, Callable[[Any], Report]]
"""For each type of result, the function that makes its report."""


def set_table(listing: Listing, title: str = "Cut set", *, by_order: bool = False, last: str = "Probability") -> Table:
    by_order = by_order and listing.is_held
    columns = Column("#", "whole"), Column("Order", "whole"), Column(title, "events"), Column(last)
    return Table(columns, SetRows(listing, by_order=by_order), 1 if by_order else None)


def listed_note(listed: int, count: int, which: str = "most probable") -> tuple[str, ...]:
    return (f"Listed: the {listed} {which} of {count}.",) if listed < count else ()


def counts_section(heading: str, by_order: dict[int, int], noun: str) -> Section:
    rows = [*((str(order), count) for order, count in by_order.items()), ("ALL", sum(by_order.values()))]
    heights = [float(min(count, 10**300)) for count in by_order.values()]
    chart = Chart("columns", "Order", noun, (Series(noun, list(by_order), heights),)) if by_order else None
    return Section(heading, Table((Column("Order", "text"), Column("Number", "whole")), rows), chart)


def top_bars(values: dict[str, float], label: str, most: int = 15) -> Chart | None:
    names = sorted(values, key=lambda name: -abs(values[name]))[:most]
    return Chart("bars", label, "", (Series(label, names, [values[name] for name in names]),)) if names else None
