"""What is wrong with a tree, and which analyses that stops."""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator
from cutset.model.placement import EXACT_INPUTS
from cutset.model.record_edits import group_fault
from cutset.model.symbols import CONDITIONS, GATES, PRIMARY_EVENTS, Kind, Symbol
from cutset.model.transfers import loops, reach, transfer_map

ERROR, WARNING = "error", "warning"


class Stops(IntEnum):
    NOTHING = 0
    NUMBERS = 1  # cut sets can still be found
    EVERYTHING = 2


class Finding(NamedTuple):
    severity: str
    where: str
    message: str
    symbol: int
    stops: Stops


_Fault = tuple[str, Stops, str]


def _error(message: str) -> _Fault:
    return ERROR, Stops.EVERYTHING, message


def _warning(message: str) -> _Fault:
    return WARNING, Stops.NOTHING, message


def find_faults(document: Document, tops: Sequence[int] = (), time: float | None = None) -> list[Finding]:
    """Check what `tops` depend on, or the whole document. Transfers to other files must have been resolved."""
    keys = (
        list(reach(document, *tops)) if tops else [key for top in sorted(document.trees) for key in document.walk(top)]
    )
    checked, findings = set(keys), check_symbols(document, keys, time)
    if any(document.symbols[key].kind is Kind.TRANSFER_IN for key in keys):
        leads = transfer_map(document)
        for loop in loops(leads):
            if checked.intersection(loop):
                names = " -> ".join(document.trees[tree].name for tree in [*loop, loop[0]])
                fault = _error(f"The transfers form a loop: {names}. Remove one of them.")
                findings.append(_finding(document, leads[loop[-1]][loop[0]], loop[-1], fault))
    return findings


def check_symbols(document: Document, keys: Iterable[int], time: float | None = None) -> list[Finding]:
    """The faults of single symbols. Those of a record are given once, at the first symbol that uses it."""
    evaluator = Evaluator(document.parameters, document.mission_time if time is None else time)
    unchecked_groups = document.groups_by_member()
    events: set[str] = set()
    tops: dict[int, int] = {}
    findings = []
    for key in keys:
        symbol = document.symbols[key]
        tops[key] = tops.get(document.parents.get(key, 0)) or document.top_of(key)
        faults = list(_symbol_faults(document, key, symbol))
        if (
            symbol.kind in PRIMARY_EVENTS
            and symbol.id
            and symbol.id not in events
            and not _is_comment(document, symbol)
        ):
            events.add(symbol.id)
            faults += _record_faults(document, symbol, evaluator)
            if group := unchecked_groups.get(symbol.id):
                faults += [_error(fault)] if (fault := group_fault(document, group, evaluator)) else []
                for member in group.members:
                    unchecked_groups.pop(member, None)
        findings += [_finding(document, key, tops[key], fault) for fault in faults]
    return findings


def _is_comment(document: Document, symbol: Symbol) -> bool:
    return document.kind_of(symbol) is Kind.COMMENT_CONDITION


def _finding(document: Document, key: int, top: int, fault: _Fault) -> Finding:
    symbol = document.symbols[key]
    above = document.symbols[document.parents[key]].id if key in document.parents else ""
    label = symbol.id or (f"{symbol.kind.title} under {above}" if above else symbol.kind.title)
    return Finding(fault[0], f"{document.trees[top].name}: {label}", fault[2], key, fault[1])


def _symbol_faults(document: Document, key: int, symbol: Symbol) -> Iterator[_Fault]:
    kind = symbol.kind
    unnamed = not symbol.id and not symbol.origin  # other formats have no IDs for connectives and nested formulas
    if kind in PRIMARY_EVENTS:
        record = document.records.get(symbol.id)
        if _is_comment(document, symbol):
            if record is None:
                yield _warning("The condition is not in the database.")
            elif record.dispute:
                yield _error(record.dispute)
        elif not symbol.id:
            yield _error("The event has no ID. Link it to a record.")
        elif record and record.kind is Kind.COMMENT_CONDITION and kind not in CONDITIONS:
            yield _error(f"{symbol.id} is an input here, but its record is a condition that is not analysed.")
    elif kind is Kind.TRANSFER_IN:
        if symbol.file:
            yield _error(symbol.text or f"The transfer to {Path(symbol.file).name} has not been read.")
        elif not symbol.id:
            yield _error("The transfer has no target. Choose the tree that it leads to.")
        elif symbol.id not in document.tree_keys:
            yield _error(f"The transfer leads to {symbol.id}, which is not defined.")
    elif kind is Kind.INTERMEDIATE:
        if not document.inputs(key):
            yield _error("The intermediate event has no child. Develop it, or make it an undeveloped event.")
        if unnamed:
            yield _warning("The intermediate event has no ID.")
    elif kind in GATES:
        yield from _gate_faults(document, key, symbol)
        if unnamed:
            yield _warning("The gate has no ID.")


def _gate_faults(document: Document, key: int, gate: Symbol) -> Iterator[_Fault]:
    inputs = len(document.inputs(key))
    has_condition = document.side(key) is not None
    if gate.kind is Kind.INHIBIT:
        if inputs != 1 or not has_condition:
            yield _error("An INHIBIT gate needs one input and one condition.")
    elif gate.kind in EXACT_INPUTS:
        if inputs != EXACT_INPUTS[gate.kind]:
            yield _error(f"The {gate.kind.title} has {inputs} inputs, but needs {EXACT_INPUTS[gate.kind]}.")
    elif inputs == 0:
        yield _error("The gate has no inputs.")
    elif gate.at_least > inputs:
        yield _error(f"The gate needs {gate.at_least} failed inputs, but has only {inputs}.")
    elif inputs == 1:
        yield _warning("The gate has only one input.")


def _record_faults(document: Document, symbol: Symbol, evaluator: Evaluator) -> Iterator[_Fault]:
    record = document.records.get(symbol.id)
    if record is None:
        yield ERROR, Stops.NUMBERS, f"The event {symbol.id} is not in the database. Give it a record, or link it."
    elif record.dispute:
        yield _error(record.dispute)
    elif record.model is None:
        yield WARNING, Stops.NUMBERS, f"The event {symbol.id} has no probability."
    else:
        try:
            evaluator.probability(record.model)
        except CutsetError as error:
            yield ERROR, Stops.NUMBERS, f"Event {symbol.id}: {error}."
