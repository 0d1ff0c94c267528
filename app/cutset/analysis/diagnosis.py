"""Analysis > Diagnosis: probabilities given that some events or gates have failed, or work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

from cutset.analysis.catalogue import FAILED, WORKING
from cutset.analysis.logic import Logic
from cutset.analysis.study import Result, Settings, Study, diagram_of, resolve_top
from cutset.engine.budget import Budget, OverBudgetError
from cutset.engine.graph import TRUE, event_literal
from cutset.engine.runtime import Array
from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.symbols import PARENT_KINDS, Kind
from cutset.model.transfers import name_of


class ImpossibleEvidenceError(CutsetError):
    def __str__(self) -> str:
        return "The evidence is impossible: the model gives it probability 0. Take back one of the marks."


class Belief(NamedTuple):
    prior: float
    posterior: float


@dataclass(frozen=True)
class Diagnosis(Result):
    evidence: dict[str, bool]  # True for failed
    evidence_probability: float
    probability: float  # of the top event, given the evidence
    events: dict[str, Belief]  # the likeliest first
    gates: dict[str, Belief]

    def _fields(self) -> dict[str, Any]:
        return {
            "evidence": {name: "failed" if failed else "working" for name, failed in self.evidence.items()},
            "evidence_probability": self.evidence_probability,
            "probability": self.probability,
            "events": {name: belief._asdict() for name, belief in self.events.items()},
            "gates": {name: belief._asdict() for name, belief in self.gates.items()},
        }


def diagnose(
    document: Document,
    *,
    failed: Sequence[str | int] = (),
    working: Sequence[str | int] = (),
    **settings: Unpack[Settings],
) -> Diagnosis:
    """Exact conditional probabilities. With no evidence named, the evidence is that the top event happened."""
    marks = [
        (_find(document, name), state)
        for names, state in ((failed, True), (working, False))
        for name in ([names] if isinstance(names, str) else names)
    ] or [(resolve_top(document, settings.get("top")), True)]
    evidence = dict(marks)
    if len(evidence) < len(set(marks)):
        raise ImpossibleEvidenceError
    named = {name_of(document, key): state for key, state in marks}
    shown = {
        option: [name for name in named if named[name] is state] for option, state in ((FAILED, True), (WORKING, False))
    }
    study = Study(document, settings, shown, also=list(evidence))
    if any(event.group for event in study.events):
        study.notes[-1] = study.notes[-1].replace("its independent failure", "its failure from any cause")
    logic, probabilities = study.logic, study.probabilities
    events = {name: logic.literal_of_event(name) for name in logic.causes_of}
    events |= {event.name: event_literal(number) for number, event in enumerate(study.events) if len(event.members) > 1}
    gates: dict[str, int] = {}
    for key, literal in logic.literals.items():
        symbol = study.document.symbols[key]
        if key in study.document.trees or (symbol.id and symbol.kind in PARENT_KINDS):
            name = name_of(study.document, key)
            if gates.setdefault(name, literal) != literal:
                gates[f"{study.document.trees[study.document.top_of(key)].name}.{name}"] = literal

    def beliefs(literals: dict[str, int]) -> tuple[float, dict[str, Belief]]:
        priors = given(logic, probabilities, {}, list(literals.values()), study.budget)[1]
        chance, posteriors = given(logic, probabilities, evidence, list(literals.values()), study.budget)
        rows = zip(literals, map(Belief, priors, posteriors), strict=True)
        return chance, dict(sorted(rows, key=lambda row: (-round(row[1].posterior, 12), row[0])))

    with study.within_limits():
        chance, (top,) = given(logic, probabilities, evidence, [study.root], study.budget)
        event_beliefs, gate_beliefs = beliefs(events)[1], {}
    try:
        gate_beliefs = beliefs(gates)[1]
    except OverBudgetError as error:
        study.warnings.append(f"The gates are left out: they do not fit in {study.limit_text(error)}.")
    return Diagnosis(
        **study.common_fields(),
        evidence=named,
        evidence_probability=chance,
        probability=top,
        events=event_beliefs,
        gates=gate_beliefs,
    )


def given(
    logic: Logic, probabilities: Array, evidence: Mapping[int, bool], literals: Sequence[int], budget: Budget
) -> tuple[float, list[float]]:
    """The probability of the evidence, and each literal's given it: P(literal and evidence) / P(evidence).

    Single events need no diagram of their own: one pass over that of the evidence serves them all.
    """
    graph = logic.graph
    known = graph.all_of(logic.literals[key] ^ (not state) for key, state in evidence.items())
    chance, if_failed, if_working, _ = diagram_of(logic, [known], budget).conditionals(probabilities)
    if chance == 0:
        raise ImpossibleEvidenceError
    joint = {0: 0.0, TRUE: chance}
    for event, both in enumerate(
        zip(((1 - probabilities) * if_working).tolist(), (probabilities * if_failed).tolist(), strict=True)
    ):
        joint[event_literal(event) ^ 1], joint[event_literal(event)] = both
    if gates := sorted(set(literals) - joint.keys(), reverse=True):
        roots = [graph.all_of([literal, known]) for literal in gates]
        joint |= zip(gates, diagram_of(logic, roots, budget).probabilities(probabilities).tolist(), strict=True)
    return chance, [1.0 if (ratio := joint[literal] / chance) > 1 - 1e-14 else ratio for literal in literals]


def _find(document: Document, name: str | int) -> int:
    uses = document.uses(name) if isinstance(name, str) else []
    if uses and document.kind_of(document.symbols[uses[0]]) is Kind.COMMENT_CONDITION:
        raise CutsetError(f"{name} is a condition that is not analysed, so it cannot be evidence.")
    return uses[0] if uses else resolve_top(document, name)
