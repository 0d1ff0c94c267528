"""Reading OpenPED's event database, `.ped`."""

import re
from collections.abc import Iterator
from pathlib import Path

from cutset.model import laws
from cutset.model.errors import CutsetError, FileError
from cutset.model.numbers import excerpt, read_number
from cutset.model.records import EventRecord
from cutset.model.symbols import Kind

EVENT_LETTERS = {
    "B": Kind.BASIC,
    "U": Kind.UNDEVELOPED,
    "E": Kind.EXTERNAL,
    "C": Kind.CONDITION,
    "N": Kind.COMMENT_CONDITION,
}
_START = re.compile(r"([^;\n]+);([^;\n]*); *([BEUCN])(D?) *;", re.IGNORECASE)
_FORM = "ID;group;TYPE;description;value;RATE;"


def read_ped(text: str, path: Path) -> Iterator[tuple[int, EventRecord]]:
    """Each record with its line. Nothing is escaped, so the description is whatever lies between the outer fields."""
    entries: list[tuple[int, str]] = []
    for number, line in enumerate(text.replace("\0", " ").split("\n"), 1):
        if _START.match(line.strip()):
            entries.append((number, line.strip()))
        elif entries and line.strip() and _split(entries[-1][1]) is None:
            entries[-1] = (entries[-1][0], f"{entries[-1][1]}\n{line.strip()}")
        elif line.strip("; \t"):
            raise FileError(path, f"Expected a record '{_FORM}', but found {excerpt(line)}.", number)
    for number, entry in entries:
        if (fields := _split(entry)) is None:
            raise FileError(path, f"The record is cut short or malformed. Expected '{_FORM}'.", number)
        start, description, value, is_rate = fields
        try:
            model = (laws.RATE if is_rate else laws.FIXED).build(read_number(value, small=True)) if value else None
        except CutsetError as error:
            raise FileError(path, f"The value of {start[1]}: {error}", number) from None
        kind = EVENT_LETTERS[start[3].upper()]
        yield number, EventRecord(start[1].strip(), kind, description, model, bool(start[4]), start[2].strip())


def _split(entry: str) -> tuple[re.Match[str], str, str, bool] | None:
    start = _START.match(entry)
    assert start
    fields = entry[start.end() :].split(";")
    # The value must have its semicolon: without one, the file may have been cut off in the middle of the number.
    if len(fields) < 3 or fields[-1].strip().upper() not in ("", "L"):
        return None
    marks = ""
    while len(fields) > 2 and fields[-1].strip().upper() in ("", "L"):
        marks += fields.pop().strip()
    return start, ";".join(fields[:-1]), fields[-1].strip(), bool(marks)
