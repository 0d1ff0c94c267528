"""What the canvas shows beside the symbols of one page, worked out for as much of it as is finished."""

import math
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from cutset.analysis.attacks import Prospect, prospects
from cutset.analysis.diagnosis import ImpossibleEvidenceError, given
from cutset.analysis.logic import Logic
from cutset.analysis.study import budget_of, event_probabilities
from cutset.engine.budget import OverBudgetError
from cutset.formats.documents import with_other_files
from cutset.model.document import Document
from cutset.model.evaluation import Evaluator
from cutset.model.numbers import short_number
from cutset.model.symbols import PRIMARY_EVENTS, Kind
from cutset.model.transfers import dependants
from cutset.model.validation import Finding, Stops, find_faults

PROBABILITIES, COSTS, NOTHING = "probabilities", "costs", "nothing"
TOO_HEAVY = "This tree is too heavy for figures while drawing. Use the Analysis menu."
_MEGABYTES = 1024


class PageFigures(NamedTuple):
    labels: dict[int, str]
    findings: list[Finding]
    message: str = ""  # why there are no labels, or what they are conditional on
    too_heavy: bool = False


def gate_labels(document: Document, pages: Sequence[int]) -> dict[int, str]:
    """For a picture: the exact probabilities, or none if they take long."""
    return page_figures(document, pages, seconds=20.0).labels


def page_figures(
    document: Document,
    pages: Sequence[int],
    shown: str = PROBABILITIES,
    evidence: Mapping[int, bool] | None = None,
    seconds: float = 2.0,
) -> PageFigures:
    whole, evidence = with_other_files(document), evidence or {}
    findings = find_faults(whole, [*pages, *evidence])
    if shown == NOTHING:
        return PageFigures({}, findings)
    least = Stops.NUMBERS if shown == PROBABILITIES else Stops.EVERYTHING
    unsound = _unsound(whole, {one.symbol for one in findings if one.stops >= least})
    if unsound & evidence.keys():
        return PageFigures({}, findings, "A marked symbol is unfinished, so nothing can be said given the marks.")
    silent = {Kind.TRANSFER_OUT, Kind.COMMENT_CONDITION}
    if shown == PROBABILITIES and not evidence:
        silent.update(PRIMARY_EVENTS)  # they show their own record's value
    keys = [
        key
        for page in pages
        for key in whole.walk(page)
        if key not in unsound and whole.kind_of(whole.symbols[key]) not in silent
    ]
    logic = Logic(whole, [*keys, *evidence])
    budget = budget_of({"max_seconds": seconds, "max_memory": _MEGABYTES})
    literals = [logic.literals[key] for key in keys]
    try:
        if shown == COSTS:
            labels = [_prospect_label(one) for one in prospects(logic, literals, budget)] if keys else []
            return PageFigures(dict(zip(keys, labels, strict=True)), findings)
        probabilities = event_probabilities(logic.events, Evaluator(whole.parameters, whole.mission_time))
        chance, values = given(logic, probabilities, evidence, literals, budget)
    except ImpossibleEvidenceError as error:
        return PageFigures({}, findings, str(error))
    except OverBudgetError:
        return PageFigures({}, findings, TOO_HEAVY, True)
    message = (
        f"The picture's probabilities are conditional on the marks, which have probability {short_number(chance)}."
    )
    labels = [f"P = {short_number(value)}" for value in values]
    return PageFigures(dict(zip(keys, labels, strict=True)), findings, message if evidence else "")


def _prospect_label(prospect: Prospect) -> str:
    if prospect.cost == math.inf:
        return "impossible"
    return ", ".join([f"cost {prospect.cost:,.10g}".replace(",", "\N{NARROW NO-BREAK SPACE}"), *prospect.needs])


def _unsound(document: Document, faulty: set[int]) -> set[int]:
    """The faulty symbols, the other uses of their events, and all that depend on any of them."""
    if not faulty:
        return faulty
    events = {document.symbols[key].id for key in faulty if document.symbols[key].kind in PRIMARY_EVENTS}
    events |= {
        member for group in document.groups.values() if events.intersection(group.members) for member in group.members
    }
    return dependants(document, [*faulty, *_symbols_of(document, events)])


def _symbols_of(document: Document, events: Container[str]) -> list[int]:
    return [key for key, symbol in document.symbols.items() if symbol.id in events and symbol.kind in PRIMARY_EVENTS]


def paths_to_top(document: Document, names: Sequence[str], logic: Logic | None = None, top: int = 0) -> set[int]:
    """The events of these names, and the symbols between them and the top.

    When `logic` shows that they cause the top event, just the paths along which they do.
    """
    members = {event.name: event.members for event in logic.events if event.members} if logic else {}
    events = {member for name in names for member in members.get(name, [name])}
    leaves = _symbols_of(document, events)
    above = dependants(document, leaves)
    if logic is None:
        return above
    states = logic.graph.states(number for number, event in enumerate(logic.events) if event.name in names)
    true = {key for key, literal in logic.literals.items() if states[literal >> 1] != literal & 1 and key in above}
    if top not in true:
        return above
    lit, pending = set(), [top]
    while pending:
        if (key := pending.pop()) in true and key not in lit:
            lit.add(key)
            pending += [*document.symbols[key].children, document.target(document.symbols[key]) or 0]
    return lit.union(leaves)
