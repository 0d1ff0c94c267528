"""Edits of the event database, and of the links to it. Call them inside a transaction."""

from cutset.model import edits, placement
from cutset.model.causes import check_group
from cutset.model.document import Document
from cutset.model.errors import CutsetError, RuleError
from cutset.model.evaluation import Evaluator
from cutset.model.expressions import Expression, Reference, references, rewrite
from cutset.model.naming import required_name
from cutset.model.operators import FINITE, NOT_NEGATIVE
from cutset.model.records import CauseGroup, EventRecord, Parameter
from cutset.model.symbols import CONDITIONS, PRIMARY_EVENTS, Kind


def check_record(document: Document, record: EventRecord) -> None:
    try:
        if record.model is not None:
            Evaluator(document.parameters, document.mission_time).probability(record.model)
        if record.cost is not None:
            NOT_NEGATIVE.check("cost", record.cost)
    except CutsetError as error:
        raise RuleError(f"Event {record.id}: {error}.") from None


def store_record(document: Document, record: EventRecord, replacing: str | None = None) -> None:
    """Add a record, or put it in the place of the one whose ID is `replacing`, renaming every use."""
    record = record._replace(id=required_name(record.id, "ID of an event"), dispute="")
    check_record(document, record)
    if record.id != replacing:
        if record.id in document.records:
            raise RuleError(f"There is already a record {record.id}. Choose another ID.")
        if replacing is not None:
            if document.uses(record.id):
                raise RuleError(f"Another event is already drawn as {record.id}. Choose another ID.")
            _rename_event(document, replacing, record.id)
    document.put("records", record.id, record)
    if group := group_of(document, record.id):
        for member in group.members:
            if member in document.records:
                document.put("records", member, document.records[member]._replace(model=record.model))


def delete_record(document: Document, event_id: str) -> None:
    if group := group_of(document, event_id):
        raise RuleError(f"{event_id} is in the common-cause group {group.id}. Take it out of the group first.")
    document.put("records", event_id, None)


def link(document: Document, key: int, event_id: str) -> None:
    """Join a primary event to a record. The symbol takes the record's type where its place allows."""
    if document.symbols[key].kind not in PRIMARY_EVENTS:
        raise RuleError("Only a primary event can be linked to a record.")
    if cause := refusal_to_place(document, key, event_id):
        raise RuleError(cause)
    document.update(key, id=event_id, text="")
    document.update(key, kind=document.kind_of(document.symbols[key]))


def refusal_to_place(document: Document, key: int, event_id: str) -> str | None:
    kind, record = document.symbols[key].kind, document.records.get(event_id)
    if record is None:
        return f"This document has no record {event_id}."
    if kind not in PRIMARY_EVENTS:
        return placement.refusal_to_add(document, key, record.kind)
    if record.kind is Kind.COMMENT_CONDITION and kind not in CONDITIONS:
        return f"{event_id} is a condition that is not analysed, so it cannot be an input."
    return None


def place_record(document: Document, key: int, event_id: str) -> int:
    """Link a primary event to the record; under any other symbol, draw a new event for it. Returns that event."""
    if cause := refusal_to_place(document, key, event_id):
        raise RuleError(cause)
    if document.symbols[key].kind not in PRIMARY_EVENTS:
        key = edits.add_symbol(document, key, document.records[event_id].kind)
    link(document, key, event_id)
    return key


def describe_event(document: Document, key: int, event_id: str, description: str, model: Expression | None) -> None:
    """Give one drawn event its ID and data.

    A known ID links it. A new one renames its record, unless that is drawn elsewhere too: then it gets a copy.
    """
    symbol = document.symbols[key]
    event_id = required_name(event_id, "ID of an event")
    record = document.records.get(event_id) or document.record_of(symbol)
    if record is None and model is None:
        document.update(key, id=event_id, text=description)
        return
    record = record or EventRecord(event_id, symbol.kind, dormant=symbol.dormant)
    is_rename = record.id != event_id and document.uses(record.id) == [key] and not document.uses(event_id)
    is_rename &= not (document.database and document.database.shared)  # other documents may use the old one
    changed = record._replace(id=event_id, description=description, model=model)
    if document.records.get(event_id) != changed:
        store_record(document, changed, record.id if is_rename or event_id in document.records else None)
    link(document, key, event_id)


def store_parameter(document: Document, parameter: Parameter, replacing: str | None = None) -> None:
    name = required_name(parameter.id, "name of a parameter")
    if name != replacing:
        if name in document.parameters:
            raise RuleError(f"There is already a parameter {name}. Choose another name.")
        if replacing is not None:
            document.put("parameters", replacing, None)
            _rename_parameter(document, replacing, name)
    broken_before = _unsound_records(document) if replacing == name else set()
    document.put("parameters", name, parameter._replace(id=name))
    try:
        Evaluator(document.parameters, document.mission_time).within("value", FINITE, Reference(name))
    except CutsetError as error:
        raise RuleError(f"Parameter {name}: {error}.") from None
    for event_id in sorted(_unsound_records(document) - broken_before) if replacing else ():
        check_record(document, document.records[event_id])


def delete_parameter(document: Document, name: str) -> None:
    if users := parameter_users(document).get(name):
        raise RuleError(f"The parameter {name} is used by {', '.join(users[:5])}. Change those first.")
    document.put("parameters", name, None)


def parameter_users(document: Document) -> dict[str, list[str]]:
    owned = [(record.id, record.model) for record in document.records.values()]
    owned += [(parameter.id, parameter.value) for parameter in document.parameters.values()]
    owned += [(group.id, factor) for group in document.groups.values() for factor in group.factors]
    users: dict[str, list[str]] = {}
    for owner, expression in owned:
        for name in references(expression) if isinstance(expression, tuple) else ():
            users.setdefault(name, []).append(owner)
    return users


def group_of(document: Document, event_id: str) -> CauseGroup | None:
    return next((group for group in document.groups.values() if event_id in group.members), None)


def store_group(document: Document, group: CauseGroup, replacing: str | None = None) -> None:
    name = required_name(group.id, "name of a group")
    if replacing is not None:
        document.put("groups", replacing, None)
    if name in document.groups:
        raise RuleError(f"There is already a group {name}. Choose another name.")
    document.put("groups", name, group._replace(id=name))
    if fault := group_fault(document, document.groups[name], Evaluator(document.parameters, document.mission_time)):
        raise RuleError(fault)


def group_fault(document: Document, group: CauseGroup, evaluator: Evaluator) -> str | None:
    try:
        check_group(group, evaluator)
        for other in document.groups.values():
            if other is not group and (both := set(other.members) & set(group.members)):
                raise CutsetError(f"{min(both)} is also in the group {other.id}, and an event can be in only one")
        for member in group.members:
            if member not in document.records:
                raise CutsetError(f"its member {member} is not in the database")
            if document.records[member].model != document.records[group.members[0]].model:
                raise CutsetError(f"{group.members[0]} and {member} must have the same failure model and values")
    except CutsetError as error:
        return f"Common-cause group {group.id}: {error}."
    return None


def _unsound_records(document: Document) -> set[str]:
    evaluator = Evaluator(document.parameters, document.mission_time)
    unsound = set()
    for record in document.records.values():
        if isinstance(record.model, tuple) and references(record.model):
            try:
                evaluator.probability(record.model)
            except CutsetError:
                unsound.add(record.id)
    return unsound


def _rename_event(document: Document, old: str, new: str) -> None:
    document.put("records", old, None)
    for key in document.uses(old):
        document.update(key, id=new)
    if group := group_of(document, old):
        members = tuple(new if member == old else member for member in group.members)
        document.put("groups", group.id, group._replace(members=members))


def _rename_parameter(document: Document, old: str, new: str) -> None:
    def renamed(expression: Expression) -> Expression:
        return rewrite(expression, lambda part: Reference(new) if part == Reference(old) else part)

    for record in list(document.records.values()):
        if isinstance(record.model, tuple):
            document.put("records", record.id, record._replace(model=renamed(record.model)))
    for parameter in list(document.parameters.values()):
        document.put("parameters", parameter.id, parameter._replace(value=renamed(parameter.value)))
    for group in list(document.groups.values()):
        document.put("groups", group.id, group._replace(factors=tuple(map(renamed, group.factors))))
