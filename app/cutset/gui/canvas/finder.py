"""The bar that steps through symbols: those found by ID or text, or the uses of an event or a tree."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from cutset.diagram.layout import wording
from cutset.gui.prompts import plain_label, side_button
from cutset.gui.session import Session


class Finder(QWidget):
    def __init__(self, session: Session, canvas: QWidget) -> None:
        super().__init__(visible=False)
        self._session, self._canvas = session, canvas
        self._found: list[int] = []
        self._place, self._subject = 0, ""
        self.query = QLineEdit(placeholderText="Find by ID or text, in all trees")
        self.tally = plain_label(wrap=False)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 3, 4, 3)
        row.addWidget(self.query, 1)
        row.addWidget(self.tally)
        for text, action in (
            ("Previous", lambda: self.step(-1)),
            ("Next", lambda: self.step(1)),
            ("Close", self.leave),
        ):
            row.addWidget(button := side_button(text))
            button.clicked.connect(action)
        self.query.textEdited.connect(self._search)
        session.replaced.connect(self._forget)

    def open(self) -> None:
        self.show()
        self.query.setFocus()
        self.query.selectAll()

    def leave(self) -> None:
        self.hide()
        self._canvas.setFocus()

    def show_uses(self, name: str, keys: list[int]) -> None:
        self.query.clear()
        self.open()
        self._offer(keys, f"uses of {name}")

    def step(self, direction: int) -> None:
        self._found = [key for key in self._found if key in self._session.document.symbols]
        if self._found:
            self._place = (self._place + direction) % len(self._found)
            self._session.select(self._found[self._place])
        self.tally.setText(
            f"{self._place + 1} of {len(self._found)} {self._subject}"
            if self._found
            else f"No {self._subject}" * bool(self._subject)
        )

    def _forget(self) -> None:
        self.query.clear()
        self._offer([], "")

    def _search(self) -> None:
        document = self._session.document
        wanted = self.query.text().strip().casefold()
        keys = [key for top in sorted(document.trees) for key in document.walk(top)] if wanted else []
        found = [
            key
            for key in keys
            if wanted in "\n".join((document.symbols[key].id, wording(document, document.symbols[key])[0])).casefold()
        ]
        self._offer(
            sorted(found, key=lambda key: document.symbols[key].id.casefold() != wanted), "matches" * bool(wanted)
        )

    def _offer(self, keys: list[int], subject: str) -> None:
        self._found, self._place, self._subject = keys, 0, subject
        self.step(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.leave()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
