"""The small form that opens over a symbol, or over the background for the tree's note."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QCompleter,
    QFormLayout,
    QFrame,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from cutset.formats.documents import load
from cutset.gui import prompts
from cutset.gui.canvas.view import PageView
from cutset.gui.fields import FORMULA_TIP, CheckedField, FaultLabel, TextBox, read_value
from cutset.model import edits, placement, record_edits
from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.formulas import write_formula
from cutset.model.naming import clean_name
from cutset.model.symbols import GATES, PRIMARY_EVENTS, Kind

TREE_FILES = "Fault trees (*.ftree *.fta *.xml *.dft)"
_WIDTH = 290

Operation = Callable[[Document], None]


class InPlaceEditor(QFrame):
    """Enter or leaving it applies the edit, as one undo step. Escape drops it."""

    def __init__(self, view: PageView, key: int) -> None:
        super().__init__(view)
        self.setObjectName("inPlace")
        self.setStyleSheet(
            "#inPlace { border: 2px solid palette(highlight); border-radius: 4px; background: palette(window) }"
        )
        self._view, self._session, self._key, self._is_open = view, view.session, key, True
        self._form = QFormLayout(self)
        self._fault = FaultLabel()
        self._fields = list[QWidget]()
        self._form.setContentsMargins(8, 8, 8, 6)
        self._form.setVerticalSpacing(4)
        kind = view.session.document.symbols[key].kind if key else None
        if kind is None:
            self._operation = self._note_form()
        elif kind in (Kind.TRANSFER_IN, Kind.TRANSFER_OUT):
            self._operation = self._transfer_form() if kind is Kind.TRANSFER_IN else self._tree_name_form()
        else:
            self._operation = (
                self._event_form()
                if kind in PRIMARY_EVENTS
                else self._gate_form()
                if kind in GATES
                else self._text_form()
            )
        hint = prompts.plain_label("Tab: next field   Enter: done   Esc: leave", wrap=False)
        hint.setStyleSheet("color: #7a838f")
        self._form.addRow(self._fault)
        self._form.addRow(hint)
        self.setFixedWidth(max(_WIDTH, self.sizeHint().width() if kind in GATES else hint.sizeHint().width() + 24))
        self.show()
        self._place()
        self._fields[0].setFocus()
        if isinstance(first := self._fields[0], QLineEdit | TextBox):
            first.selectAll()
        view.moved.connect(self._place)
        self._session.about_to_use.connect(self._leave)
        for signal in (self._session.changed, self._session.replaced, self._session.view_changed):
            signal.connect(self._dismiss_if_gone)
        self._token = self._session.token
        QApplication.instance().focusChanged.connect(self._focus_moved)  # type: ignore[union-attr]

    def _add(self, title: str, field: QWidget) -> None:
        field.setAccessibleName(title)
        self._form.addRow(title, field)
        self._fields.append(field)
        if isinstance(field, TextBox):
            field.entered.connect(self._apply)

    def _text_box(self, title: str, text: str, lines: int = 3) -> TextBox:
        box = TextBox(lines)
        box.set_text(text)
        self._add(title, box)
        return box

    def _line(self, title: str, text: str) -> QLineEdit:
        self._add(title, line := QLineEdit(text))
        return line

    def _note_form(self) -> Operation:
        page = self._session.page
        note = self._text_box("Note", self._session.document.trees[page].note, 5)
        return lambda document: edits.set_note(document, page, note.text())

    def _tree_name_form(self) -> Operation:
        page = self._session.page
        name = self._line("Tree", self._session.document.trees[page].name)
        return lambda document: edits.rename_tree(document, page, name.text())

    def _text_form(self) -> Operation:
        symbol = self._session.document.symbols[self._key]
        text = self._text_box("Text", symbol.text)
        name = self._line("ID", symbol.id)
        return lambda document: document.update(self._key, id=clean_name(name.text()), text=text.text())

    def _gate_form(self) -> Operation:
        document = self._session.document
        symbol = document.symbols[self._key]
        kinds = placement.alternatives(document, self._key)
        kind = QComboBox()
        least, most = QSpinBox(maximum=10**6), QSpinBox(maximum=10**6)
        most.setValue(symbol.at_most if symbol.kind is Kind.CARDINALITY else edits.DEFAULT_VOTES)
        least.setValue(symbol.at_least if symbol.kind in edits.COUNTING_GATES else edits.DEFAULT_VOTES)
        name = self._line("ID", symbol.id)
        kind.addItems([one.title for one in kinds])
        for title, field in (("Type", kind), ("Failed inputs, at least", least), ("At most", most)):
            self._add(title, field)

        def show_counts() -> None:
            self._form.setRowVisible(least, kinds[kind.currentIndex()] in edits.COUNTING_GATES)
            self._form.setRowVisible(most, kinds[kind.currentIndex()] is Kind.CARDINALITY)
            self._place()

        def operation(document: Document) -> None:
            document.update(self._key, id=clean_name(name.text()))
            edits.change_kind(document, self._key, chosen := kinds[kind.currentIndex()])
            if chosen in edits.COUNTING_GATES:
                edits.set_votes(document, self._key, least.value(), most.value() * (chosen is Kind.CARDINALITY))

        kind.setCurrentIndex(kinds.index(symbol.kind))
        kind.currentIndexChanged.connect(show_counts)
        show_counts()
        if symbol.kind in edits.COUNTING_GATES:
            self._fields.insert(0, least)
            least.selectAll()
        return operation

    def _event_form(self) -> Operation:
        document, symbol = self._session.document, self._session.document.symbols[self._key]
        name = self._line("ID", symbol.id)
        text = self._text_box("Description", symbol.text)
        value = CheckedField(lambda typed: read_value(document, typed) if typed else None, "such as 1e-4")
        value.setToolTip(FORMULA_TIP)
        self._add("Probability", value)
        completer = QCompleter(sorted(document.records), name)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        name.setCompleter(completer)
        shown = [document.record_of(symbol)]

        def show_record() -> None:
            """Typing a known ID shows that record. Typing on past it brings back the symbol's own data."""
            record = document.records.get(clean_name(name.text())) or document.record_of(symbol)
            if record is not shown[0] or not name.isModified():
                text.set_text(record.description if record else symbol.text)
                value.setText("" if record is None or record.model is None else write_formula(record.model))
            shown[0] = record

        def check() -> None:
            self._fault.check([value])
            self._place()

        def operation(document: Document) -> None:
            if name.text() != symbol.id or text.document().isModified() or value.isModified():
                record_edits.describe_event(document, self._key, name.text(), text.text(), value.value())

        show_record()
        name.textChanged.connect(show_record)
        name.returnPressed.connect(self._leave)  # the completer keeps the key from reaching the form
        value.textChanged.connect(check)
        return operation

    def _transfer_form(self) -> Operation:
        document, symbol = self._session.document, self._session.document.symbols[self._key]
        choice = QComboBox()
        browse = QPushButton("In Another File...", autoDefault=False)
        targets = list[tuple[str, str]]()
        choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

        def offer(file: str, name: str) -> None:
            if (file, name) not in targets:
                targets.append((file, name))
                choice.addItem(": ".join(filter(None, [Path(file).name, name])) or "(none yet)")

        def offer_file() -> None:
            self._is_open = False  # the dialog takes the focus
            for path in prompts.files_to_open(self, "Transfer To", TREE_FILES):
                with prompts.reporting(self, "Transfer To"):
                    names = [tree.name for _, tree in sorted(load(path).trees.items())]
                    for name in names:
                        offer(str(path), name)
                    choice.setCurrentIndex(targets.index((str(path), names[0])))
            choice.setFocus()
            self._is_open = True

        offer(symbol.file, symbol.id)
        for top, tree in sorted(document.trees.items()):
            if top != self._session.page:
                offer("", tree.name)
        browse.clicked.connect(offer_file)
        self._add("Leads to", choice)
        self._form.addRow("", browse)
        return lambda document: document.update(
            self._key, **dict(zip(("file", "id"), targets[choice.currentIndex()], strict=True))
        )

    def _place(self) -> None:
        if self._is_open and (not self._key or self._key in self._view.picture.layout.cell_of):
            self._form.activate()
            self.resize(
                self.width(), max(self._form.heightForWidth(self.width()), self._form.minimumSize().height()) + 4
            )
            room, corner = self._view.viewport().rect(), QPoint(12, 12)
            if self._key:
                symbol = self._view.rect_of(self._key)
                corner = QPoint(symbol.center().x() - self.width() // 2, symbol.top() - 4)
            self.move(
                max(min(corner.x(), room.width() - self.width()), 0),
                max(min(corner.y(), room.height() - self.height()), 0),
            )

    def _apply(self) -> bool:
        try:
            self._session.edit("Edit Symbol" if self._key else "Edit Note", self._operation)
        except CutsetError as error:
            self._fault.show_fault(str(error))
            self._place()
            return False
        self.dismiss()
        document = self._session.document
        record = document.record_of(document.symbols[self._key]) if self._key else None
        if record and (group := record_edits.group_of(document, record.id)):
            self._session.told.emit(f"{', '.join(group.members)} share their value, as the group {group.id}.")
        return True

    def _leave(self) -> None:
        """A mistake keeps the form open, so that what was typed is not lost."""
        if self._is_open and not self._apply():
            self._session.told.emit(f"Not applied yet. {self._fault.text()}")

    def _focus_moved(self, old: QWidget | None, new: QWidget | None) -> None:
        # A click on the canvas finishes the edit itself, once it has seen what was under the pointer.
        if new and new is not self._view and new.window() is self.window() and not self.isAncestorOf(new):
            self._leave()

    def _dismiss_if_gone(self) -> None:
        if self._token != self._session.token or (self._key and self._key not in self._view.picture.layout.cell_of):
            self.dismiss()

    def dismiss(self) -> None:
        self._is_open = False
        if (focused := QApplication.focusWidget()) and self.isAncestorOf(focused):
            self._view.setFocus()
        self.hide()
        self.deleteLater()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        fields = [field for field in dict.fromkeys(self._fields + self.findChildren(QPushButton)) if field.isVisible()]
        place = next((place for place, field in enumerate(fields) if field is self.focusWidget()), 0)
        following = fields[(place + (1 if forwards else -1)) % len(fields)]
        following.setFocus(Qt.FocusReason.TabFocusReason)
        if isinstance(following, TextBox):
            following.selectAll()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._apply()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()
