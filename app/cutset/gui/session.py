"""One open document with its undo history, its current page and its selection. Every part of a window shares it."""

import uuid
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from cutset.model.document import Change, Document, inverse, new_document
from cutset.model.transfers import top_events

Outcome = TypeVar("Outcome")
Place = tuple[int, int]  # a page, and the symbol selected on it


class _Step(QUndoCommand):
    """Undo restores exactly the rows that the edit changed, and shows where it was made."""

    def __init__(self, session: "Session", text: str, change: Change, before: Place) -> None:
        super().__init__(text)
        self._session, self._change, self._before = session, change, before
        self._after: Place | None = None

    def redo(self) -> None:
        if self._after:  # the first time, the edit has just been made
            self._session.replay(self._change, self._after)

    def undo(self) -> None:
        self._after = self._session.place
        self._session.replay(inverse(self._change), self._before)


class Session(QObject):
    replaced = Signal()  # by another document
    changed = Signal(object)  # a Change
    view_changed = Signal()  # the page, or what is collapsed on it
    selected = Signal()
    evidence_changed = Signal()
    saved = Signal()
    about_to_use = Signal()  # open forms should apply what was typed
    told = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.open(new_document())

    def open(self, document: Document, *, unsaved: bool = False) -> None:
        self.document, self.token = document, uuid.uuid4().hex
        self.page = self.selection = document.tree_keys.get(document.settings.get("top", "")) or top_events(document)[0]
        self.collapsed: set[int] = set()
        self.evidence: dict[int, bool] = {}
        self.earlier: list[Place] = []
        self.later: list[Place] = []
        self.undo_stack.clear()
        if unsaved:
            self.undo_stack.resetClean()
        self.replaced.emit()

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def place(self) -> Place:
        return self.page, self.selection

    def edit(self, text: str, operation: Callable[[Document], Outcome]) -> Outcome:
        """The one route for changes: all of the operation as one undo step or, if it raises, none."""
        with self.document.transaction() as change:
            outcome = operation(self.document)
        if change:
            before, is_new_page = self.place, self._settle(self.place)
            self.undo_stack.push(_Step(self, text, change, before))
            self._announce(change, is_new_page)
        return outcome

    def replay(self, change: Change, place: Place) -> None:
        self.document.apply(change)
        is_drawn = any(table in ("symbols", "trees") for table, _ in change)
        self._announce(change, self._settle(place if is_drawn else self.place))

    def _settle(self, place: Place) -> bool:
        """Go to what is left of a place, before any listener can look. True if that is another page."""
        document, (page, selection), old_page = self.document, place, self.page
        self.page = page if page in document.trees else top_events(document)[0]
        if selection and (selection not in document.symbols or document.top_of(selection) != self.page):
            selection = self.page
        self.selection = selection
        self._uncover(selection)
        self.evidence = {key: state for key, state in self.evidence.items() if key in document.symbols}
        return self.page != old_page

    def _announce(self, change: Change, is_new_page: bool) -> None:
        self.told.emit("")
        if is_new_page:
            self.view_changed.emit()
        self.changed.emit(change)
        self.selected.emit()

    def select(self, key: int) -> None:
        """Go to the symbol, on whatever page it is. 0 selects nothing."""
        page = self.document.top_of(key) if key else self.page
        if page != self.page:
            self.earlier.append(self.place)
            self.later.clear()
        self._show((page, key))

    def step_through_history(self, *, back: bool) -> None:
        source, target = (self.earlier, self.later) if back else (self.later, self.earlier)
        while source:
            page, key = source.pop()
            if page in self.document.trees:
                target.append(self.place)
                self._show((page, key if key in self.document.symbols and self.document.top_of(key) == page else page))
                return

    def _show(self, place: Place) -> None:
        is_new_view = self._uncover(place[1]) | (place[0] != self.page)
        self.page, self.selection = place
        if is_new_view:
            self.view_changed.emit()
        self.selected.emit()

    def _uncover(self, key: int) -> bool:
        if not self.collapsed or not key:
            return False
        hiding = self.collapsed.intersection(self.document.ancestors(self.document.event_of(key)))
        self.collapsed -= hiding
        return bool(hiding)

    def set_collapsed(self, events: set[int]) -> None:
        self.collapsed = events
        self.view_changed.emit()
        self.selected.emit()

    def set_evidence(self, evidence: dict[int, bool]) -> None:
        self.evidence = evidence
        self.evidence_changed.emit()
