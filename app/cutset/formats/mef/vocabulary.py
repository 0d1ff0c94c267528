"""What the reader and the writer share: element names, and the attributes that carry Cutset's own fields."""

import json
from contextlib import suppress
from typing import Any

from cutset.formats.fields import from_fields, to_fields
from cutset.model.errors import CutsetError
from cutset.model.records import EventRecord
from cutset.model.symbols import Kind, Origin

MISSION_TIME = 8760.0
CONNECTIVES = {
    "and": Kind.AND,
    "or": Kind.OR,
    "not": Kind.NOT,
    "xor": Kind.PARITY,
    "iff": Kind.IFF,
    "nand": Kind.NAND,
    "nor": Kind.NOR,
    "atleast": Kind.VOTING,
    "cardinality": Kind.CARDINALITY,
    "imply": Kind.IMPLY,
}
_PREFIX = "cutset-"
_CARRIED = ("kind", "dormant", "group", "tags", "cost", "flags")


def carried_attributes(record: EventRecord) -> list[tuple[str, str, str]]:
    fields = to_fields(record)
    return [(_PREFIX + name, json.dumps(fields[name], ensure_ascii=False), "") for name in _CARRIED if name in fields]


def with_carried_fields(record: EventRecord) -> EventRecord:
    """Turn the attributes that `carried_attributes` wrote back into fields. A malformed one stays an attribute."""
    assert record.origin
    fields: dict[str, Any] = {}
    others = []
    for attribute in record.origin.attributes:
        name = attribute[0].removeprefix(_PREFIX)
        if attribute[0].startswith(_PREFIX) and name in _CARRIED:
            with suppress(CutsetError, ValueError, RecursionError):
                fields[name] = getattr(from_fields(EventRecord, {"id": "", name: json.loads(attribute[1])}), name)
                continue
        others.append(attribute)
    return record._replace(origin=Origin(record.origin.scope, tuple(others)), **fields) if fields else record
