"""IDs and tree names: what is allowed, and finding unused ones."""

import re
from collections.abc import Container
from functools import lru_cache

from cutset.model.document import Document
from cutset.model.errors import RuleError
from cutset.model.symbols import CONDITIONS, GATES, Kind

_PREFIXES = {
    Kind.INTERMEDIATE: "E",
    Kind.BASIC: "B",
    Kind.UNDEVELOPED: "U",
    Kind.EXTERNAL: "H",
    **dict.fromkeys(CONDITIONS, "C"),
    **dict.fromkeys(GATES, "G"),
}


def clean_name(text: str) -> str:
    return " ".join(text.split())


@lru_cache(maxsize=2**18)
def natural_order(name: str) -> str:
    """A sort key by which B2 comes before B10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), name.casefold())


def required_name(text: str, what: str) -> str:
    if not (name := clean_name(text)):
        raise RuleError(f"The {what} cannot be empty.")
    return name


def unused_name(wanted: str, taken: Container[str], separator: str = "_") -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}{separator}{number}"
    return name


class FreshIds:
    """Hands out IDs that no symbol or record of the document has."""

    def __init__(self, document: Document) -> None:
        self.taken = {symbol.id for symbol in document.symbols.values()} | document.records.keys()
        self._counts: dict[str, int] = {}

    def next(self, kind: Kind) -> str:
        if not (prefix := _PREFIXES.get(kind)):
            return ""
        number, step = self._counts.get(prefix, 1), 1
        # Strides that double and then halve find the end of a long run of taken numbers in a few steps.
        while f"{prefix}{number + step}" in self.taken and f"{prefix}{number}" in self.taken:
            number, step = number + step, step * 2
        while f"{prefix}{number}" in self.taken:
            step = max(step // 2, 1)
            number += step if step == 1 or f"{prefix}{number + step}" in self.taken else 0
        self._counts[prefix] = number
        self.taken.add(f"{prefix}{number}")
        return f"{prefix}{number}"
