"""What every analysis starts from: a checked tree, its graph, its probabilities and a budget."""

import threading
import time as clock
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypedDict

import numpy as np

from cutset.analysis import catalogue
from cutset.analysis.catalogue import Option
from cutset.analysis.logic import Event, Logic
from cutset.engine.budget import Budget, OverBudgetError, Progress
from cutset.engine.building import Pruning
from cutset.engine.diagram import Diagram, build_diagram
from cutset.engine.runtime import Array
from cutset.formats.documents import with_other_files
from cutset.model.causes import shares
from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator
from cutset.model.numbers import write_number
from cutset.model.symbols import Kind
from cutset.model.transfers import find_top, name_of
from cutset.model.validation import Finding, Stops, find_faults

_FINDINGS_SHOWN = 20
_OWN_MEGABYTES = 300  # Python, its libraries and the document
_KEPT_DIAGRAMS = 4
_KEPT_BYTES = 2**28


class Settings(TypedDict, total=False):
    """The keywords that every analysis takes."""

    top: str | int | None
    time: float | None
    common_cause: bool
    max_seconds: float
    max_memory: float
    progress: Progress


class InvalidTreeError(CutsetError):
    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(tuple(findings))
        self.findings = tuple(findings)

    def __str__(self) -> str:
        lines = [f"  {finding.where}: {finding.message}" for finding in self.findings[:_FINDINGS_SHOWN]]
        more = [f"  and {len(self.findings) - _FINDINGS_SHOWN} more"] * (len(self.findings) > _FINDINGS_SHOWN)
        return "\n".join(["The tree cannot be analysed:", *lines, *more])


@dataclass(frozen=True)
class Result:
    document: str
    top: str
    time: float
    primary_events: int
    settings: tuple[tuple[str, str], ...]  # title and value
    notes: tuple[str, ...]  # assumptions that a reader of the numbers must know
    warnings: tuple[str, ...]  # what was asked for but not done

    def to_dict(self) -> dict[str, Any]:
        """The command line's JSON object."""
        return {"top": self.top, "time": self.time, **self._fields(), "notes": [*self.warnings, *self.notes]}

    def _fields(self) -> dict[str, Any]:
        raise NotImplementedError


def resolve_top(document: Document, top: str | int | None) -> int:
    return top if isinstance(top, int) else find_top(document, top)


def event_probabilities(events: Sequence[Event], evaluator: Evaluator, cases: int | None = None) -> Array:
    """One row per event; with `cases`, that many columns. A group's members share one value, and so one draw."""
    result = np.empty(len(events) if cases is None else (len(events), cases))
    groups: dict[str, tuple[Any, dict[int, Any]]] = {}
    for number, event in enumerate(events):
        assert event.record.model is not None
        try:
            if event.group is None:
                result[number] = evaluator.probability(event.record.model, event.name)
                continue
            if event.group.id not in groups:
                groups[event.group.id] = (
                    evaluator.probability(event.record.model, event.group.id),
                    shares(event.group, evaluator),
                )
        except CutsetError as error:
            raise CutsetError(f"Event {event.name}: {error}.") from None
        total, split = groups[event.group.id]
        result[number] = total * split[len(event.members)]
    return result


class _RecentDiagrams:
    """A diagram depends on the logic alone, so a changed probability or mission time finds it here."""

    def __init__(self) -> None:
        self._kept: dict[Any, Diagram] = {}
        self._lock = threading.Lock()

    def get(self, key: Any) -> Diagram | None:
        return self._kept.get(key)

    def keep(self, key: Any, diagram: Diagram) -> None:
        with self._lock:
            self._kept[key] = diagram
            while (
                len(self._kept) > _KEPT_DIAGRAMS or sum(one.nodes.nbytes for one in self._kept.values()) > _KEPT_BYTES
            ):
                del self._kept[next(iter(self._kept))]

    def clear(self) -> None:
        self._kept = {}


recent_diagrams = _RecentDiagrams()


def diagram_of(logic: Logic, roots: Sequence[int], budget: Budget, pruning: Pruning | None = None) -> Diagram:
    """A whole diagram serves any later call. A pruned one is right only within its limits, and is not kept."""
    key = logic.graph.events, tuple(logic.graph.gates.values()), tuple(roots)
    if (diagram := recent_diagrams.get(key)) is None:
        diagram = build_diagram(logic.graph, roots, budget, pruning)
        if not diagram.is_pruned:
            recent_diagrams.keep(key, diagram)
    return diagram


def budget_of(settings: Settings) -> Budget:
    if unknown := settings.keys() - Settings.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    catalogue.TIME.check(settings.get("time"))
    catalogue.MAX_SECONDS.check(seconds := settings.get("max_seconds", catalogue.DEFAULT_SECONDS))
    catalogue.MAX_MEMORY.check(megabytes := settings.get("max_memory", catalogue.DEFAULT_MEGABYTES))
    memory = max(megabytes - _OWN_MEGABYTES, megabytes / 4) * 2**20
    return Budget(clock.monotonic() + seconds, memory, settings.get("progress", Budget.progress))


class Study:
    def __init__(
        self,
        document: Document,
        settings: Settings,
        options: dict[Option, Any],
        *,
        needs_numbers: bool = True,
        also: Sequence[int] = (),
        keep_order: bool = False,
    ) -> None:
        """`options` are checked, and named in the report. `also` are further symbols to translate."""
        self.budget = budget_of(settings)
        self._settings = settings
        self._options = options
        for option, value in options.items():
            if option.kind == "number":
                option.check(value)
        self.budget.progress("Checking the tree", None)
        self.top = resolve_top(document, settings.get("top"))
        self.document = with_other_files(document)
        time = settings.get("time")
        self.time = float(document.mission_time if time is None else time)
        findings = find_faults(self.document, [self.top, *also], self.time)
        least = Stops.NUMBERS if needs_numbers else Stops.EVERYTHING
        if blocking := [finding for finding in findings if finding.stops >= least]:
            raise InvalidTreeError(blocking)
        self.lacking = [finding for finding in findings if finding.stops]
        common_cause = settings.get("common_cause", True)
        self.logic = Logic(self.document, [self.top, *also], common_cause=common_cause, keep_order=keep_order)
        self.root = self.logic.literals[self.top]
        self.events = self.logic.events
        self.names = tuple(event.name for event in self.events)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._note_assumptions(common_cause, keep_order)

    @cached_property
    def probabilities(self) -> Array:
        return event_probabilities(self.events, Evaluator(self.document.parameters, self.time))

    def diagram(self, budget: Budget | None = None) -> Diagram:
        return diagram_of(self.logic, [self.root], budget or self.budget)

    def common_fields(self) -> dict[str, Any]:
        """The fields of `Result`."""
        shown = [(option.title, _setting_text(option, value)) for option, value in self._options.items()]
        return {
            "document": self.document.name,
            "top": name_of(self.document, self.top),
            "time": self.time,
            "primary_events": len(self.logic.causes_of),
            "settings": tuple(shown),
            "notes": tuple(self.notes),
            "warnings": tuple(self.warnings),
        }

    def limit_text(self, error: OverBudgetError) -> str:
        if error.args[0] == "time":
            return f"the time limit of {write_number(self._settings.get('max_seconds', catalogue.DEFAULT_SECONDS))} s"
        return f"the memory limit of {write_number(self._settings.get('max_memory', catalogue.DEFAULT_MEGABYTES))} MB"

    @contextmanager
    def within_limits(self, remedy: str = "analyse a part of the tree") -> Iterator[None]:
        try:
            yield
        except OverBudgetError as error:
            raise CutsetError(
                f"The analysis does not fit in {self.limit_text(error)}. Raise the limit, or {remedy}."
            ) from None

    def _note_assumptions(self, common_cause: bool, keep_order: bool) -> None:
        if self.logic.kinds[Kind.PRIORITY_AND]:
            self.notes.append(
                "PRIORITY AND gates are true only when their inputs fail from left to right."
                if keep_order
                else "PRIORITY AND gates are computed as AND: the order of failures is not modelled."
            )
        if groups := [
            group.id for group in self.document.groups.values() if self.logic.causes_of.keys() & group.members
        ]:
            self.notes.append(
                f"Common-cause groups are applied: {', '.join(groups)}. "
                "[A B] is the cause that fails A and B together; "
                "a member's own name stands for its independent failure."
                if common_cause
                else f"Common-cause groups are switched off: {', '.join(groups)}."
            )


def _setting_text(option: Option, value: Any) -> str:
    if option.kind == "switch":
        return "yes" if value else "no"
    if option.kind == "names":
        return ", ".join(value) or "none"
    return option.blank if value is None else str(int(value)) if option.allowed.whole else write_number(value)
