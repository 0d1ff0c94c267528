"""From a drawn tree to the engine's Boolean graph."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cutset.engine.graph import FALSE, TRUE, Graph, event_literal
from cutset.engine.sequencing import OrderGate
from cutset.model.causes import causes
from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator
from cutset.model.naming import unused_name
from cutset.model.records import CauseGroup, EventRecord
from cutset.model.symbols import PRIMARY_EVENTS, Kind, Symbol
from cutset.model.transfers import reach

_ALL_TIMES = np.append(0, np.geomspace(1e-3, 1e9, 50))


class Event(NamedTuple):
    """One independent variable: a primary event, or one cause of a common-cause group."""

    name: str
    record: EventRecord
    group: CauseGroup | None = None
    members: tuple[str, ...] = ()  # those that this cause fails


def switch_state(document: Document, record: EventRecord | None) -> int | None:
    """TRUE or FALSE for an external event that is exactly 1 or 0, at all times."""
    if record and record.kind is Kind.EXTERNAL and record.model is not None:
        with suppress(CutsetError):
            values = Evaluator(document.parameters, _ALL_TIMES).probability(record.model)
            for state in (TRUE, FALSE):
                if np.all(values == state):
                    return state
    return None


class Logic:
    """The graph of everything that `tops` depend on, which must be free of errors.

    With `keep_order`, each PRIORITY AND is one more variable, after the events, and is listed in `order_gates`.
    """

    def __init__(
        self, document: Document, tops: Sequence[int], *, common_cause: bool = True, keep_order: bool = False
    ) -> None:
        self.document = document
        self.events: list[Event] = []
        self.kinds: Counter[Kind] = Counter()
        self.order_gates: list[OrderGate] = []
        self._keep_order = keep_order
        self._causes: dict[str, dict[tuple[str, ...], int]] = {}
        self.causes_of: dict[str, list[int]] = {}  # for each primary event, the variables that fail it
        group_of = document.groups_by_member() if common_cause else {}
        for key in reach(document, *tops):
            symbol = document.symbols[key]
            self.kinds[kind := document.kind_of(symbol)] += 1
            if kind in PRIMARY_EVENTS and kind is not Kind.COMMENT_CONDITION and symbol.id not in self.causes_of:
                record = document.records.get(symbol.id) or EventRecord(symbol.id, kind, symbol.text)
                if switch_state(document, record) is None:
                    self._add_event(record, group_of.get(symbol.id))
        self.graph = Graph(len(self.events) + keep_order * self.kinds[Kind.PRIORITY_AND])
        self.literals: dict[int, int] = {}
        for top in tops:
            self._translate(top)

    def literal_of_event(self, event_id: str) -> int:
        state = switch_state(self.document, self.document.records.get(event_id))
        return self.graph.any_of(map(event_literal, self.causes_of[event_id])) if state is None else state

    def _add_event(self, record: EventRecord, group: CauseGroup | None) -> None:
        variables = self.causes_of[record.id] = []
        if group is None:
            variables.append(len(self.events))
            self.events.append(Event(record.id, record))
            return
        known = self._causes.setdefault(group.id, {})
        for members in causes(group):
            if record.id in members:
                variables.append(known.setdefault(members, len(self.events)))
                if variables[-1] == len(self.events):
                    name = (
                        unused_name(f"[{' '.join(members)}]", self.document.records) if len(members) > 1 else record.id
                    )
                    self.events.append(Event(name, record, group, members))

    def _translate(self, top: int) -> None:
        document, literals, pending = self.document, self.literals, [top]
        while pending:
            symbol = document.symbols[key := pending[-1]]
            below = (document.tree_keys[symbol.id],) if symbol.kind is Kind.TRANSFER_IN else symbol.children
            if waiting := [child for child in below if child not in literals]:
                pending += reversed(waiting)
                continue
            pending.pop()
            if key not in literals:
                literals[key] = self._literal(key, symbol, [literals[child] for child in below])

    def _literal(self, key: int, symbol: Symbol, below: list[int]) -> int:
        kind = self.document.kind_of(symbol)
        if kind in (Kind.TRUE, Kind.COMMENT_CONDITION, Kind.TRANSFER_OUT):
            return TRUE
        if kind is Kind.FALSE:
            return FALSE
        if kind in PRIMARY_EVENTS:
            return self.literal_of_event(symbol.id)
        if kind in (Kind.INTERMEDIATE, Kind.TRANSFER_IN):
            return below[-1]
        sides = int(self.document.side(key) is not None)
        if kind is Kind.PRIORITY_AND and self._keep_order:
            output = event_literal(len(self.events) + len(self.order_gates))
            self.order_gates.append(OrderGate(output >> 1, tuple(below[sides:]), self.graph.size))
        else:
            output = _gate_literal(self.graph, symbol, below[sides:])
        return self.graph.all_of([output, below[0]]) if sides else output


def _gate_literal(graph: Graph, gate: Symbol, inputs: list[int]) -> int:
    match gate.kind:
        case Kind.OR:
            return graph.any_of(inputs)
        case Kind.NOT | Kind.NOR:
            return graph.any_of(inputs) ^ 1
        case Kind.NAND:
            return graph.all_of(inputs) ^ 1
        case Kind.VOTING:
            return graph.at_least(gate.at_least, inputs)
        case Kind.XOR:
            return graph.between(1, 1, inputs)
        case Kind.CARDINALITY:
            return graph.between(gate.at_least, gate.at_most, inputs)
        case Kind.PARITY:
            return graph.parity(inputs)
        case Kind.IFF:  # associative, so true when an even number of inputs is false
            return graph.parity([literal ^ 1 for literal in inputs]) ^ 1
        case Kind.IMPLY:
            return graph.any_of([inputs[0] ^ 1, inputs[1]])
    return graph.all_of(inputs)
