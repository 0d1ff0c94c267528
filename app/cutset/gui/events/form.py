"""The form for one event record, after OpenPED's."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QToolButton,
    QWidget,
)

from cutset.gui.events.law_fields import LawFields
from cutset.gui.fields import CheckedField, FaultLabel, TextBox, ignore_wheel
from cutset.gui.prompts import plain_label
from cutset.gui.session import Session
from cutset.model import record_edits
from cutset.model.errors import CutsetError
from cutset.model.naming import clean_name
from cutset.model.numbers import read_number, write_number
from cutset.model.operators import NOT_NEGATIVE
from cutset.model.records import POSSIBLE, SPECIAL_EQUIPMENT, EventRecord, read_flags, read_tags, write_flags
from cutset.model.symbols import PRIMARY_EVENTS


def _read_cost(text: str) -> float | None:
    if text:
        NOT_NEGATIVE.check("cost", read_number(text))
    return read_number(text) if text else None


class RecordForm(QWidget):
    applied = Signal(str)
    cleared = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._is_loading = session, False
        self._shown, self.is_edited = EventRecord(""), False
        self._form = form = QFormLayout(self)
        form.setContentsMargins(4, 4, 4, 4)
        form.setVerticalSpacing(4)
        self.name = QLineEdit()
        self._kind = QComboBox()
        self._description = TextBox(2)
        self._dormant = QCheckBox("Dormant")
        self._kind.addItems([kind.title for kind in PRIMARY_EVENTS])
        for title, field in (("ID", self.name), ("Type", self._kind), ("Description", self._description)):
            field.setAccessibleName(title)
            form.addRow(title, field)
        self._law = LawFields(session, form)
        self._more = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._more.setText("Tags and attack")
        self._more.setCheckable(True)
        form.addRow(row := QHBoxLayout())
        row.addWidget(self._dormant, 1)
        row.addWidget(self._more)
        self._tags = QLineEdit(placeholderText="room 12, maker A")
        self._group = QLineEdit(placeholderText="free text")
        self._cost = CheckedField(_read_cost, "of this attack step")
        self._flags = CheckedField(read_flags, "insider, legal=no")
        self._ticks = {POSSIBLE: QCheckBox("Possible"), SPECIAL_EQUIPMENT: QCheckBox("Needs special equipment")}
        self._extras: dict[str, QWidget] = {
            "Tags": self._tags,
            "Group": self._group,
            "Cost": self._cost,
            "Attributes": self._flags,
        }
        for title, extra in self._extras.items():
            extra.setAccessibleName(title)
            form.addRow(title, extra)
        form.addRow(ticks := QHBoxLayout())
        self._tick_row = ticks
        self._hint, self._fault = plain_label(), FaultLabel()
        form.addRow(self._hint)
        form.addRow(self._fault)
        self.buttons = {text: QPushButton(text) for text in ("Apply", "Add as New", "Clear", "Link")}
        form.addRow(row := QHBoxLayout())
        for button in self.buttons.values():
            row.addWidget(button)
        self.buttons["Clear"].setToolTip("Empty the form, to enter a new record")
        self.buttons["Link"].setToolTip("Join this record and the selected event (Ctrl+I)")
        self.buttons["Apply"].clicked.connect(lambda: self.apply())
        self.buttons["Add as New"].clicked.connect(lambda: self.apply(as_new=True))
        self.buttons["Clear"].clicked.connect(self.clear)
        for tick in self._ticks.values():
            ticks.addWidget(tick)
        for line in self.findChildren(QLineEdit):
            line.textEdited.connect(self._note_edit)
            line.returnPressed.connect(self.apply)
        for signal in (
            self._kind.activated,
            self._description.textChanged,
            self._law.edited,
            *(box.clicked for box in self.findChildren(QCheckBox)),
        ):
            signal.connect(self._note_edit)
        self._description.entered.connect(self.apply)
        self._more.toggled.connect(self._show_extras)
        ignore_wheel(self)
        self._show_extras(False)
        self.load("")

    @property
    def record_id(self) -> str:
        """Of the stored record that is shown; empty for a new one."""
        return self._shown.id if self._shown.id in self._session.document.records else ""

    def load(self, name: str) -> None:
        document = self._session.document
        if (record := document.records.get(name)) is None:
            drawn = [document.symbols[key] for key in document.uses(name)] if name else []
            record = (
                EventRecord(name, drawn[0].kind, drawn[0].text, dormant=drawn[0].dormant) if drawn else EventRecord("")
            )
        self._shown = record
        self._is_loading = True
        flags = dict(record.flags)
        self._kind.setCurrentIndex(PRIMARY_EVENTS.index(record.kind))
        self._description.set_text(record.description)
        self._law.show_model(record.model)
        self._dormant.setChecked(record.dormant)
        for flag, tick in self._ticks.items():
            tick.setChecked(flags.pop(flag, flag == POSSIBLE))
        cost = "" if record.cost is None else write_number(record.cost)
        texts = record.id, ", ".join(record.tags), record.group, cost, write_flags(tuple(flags.items()))
        for line, text in zip((self.name, self._tags, self._group, self._cost, self._flags), texts, strict=True):
            line.setText(text)
        self._is_loading = self.is_edited = False
        self._check()

    def reload(self) -> None:
        """After a change made elsewhere. What is being typed stays."""
        if not self.is_edited:
            self.load(self._shown.id)

    def clear(self) -> None:
        self.load("")
        self.cleared.emit()
        self.name.setFocus()

    def apply(self, *, as_new: bool = False) -> bool:
        if not self._check():
            return False
        record = self._record()
        replacing = None if as_new else self.record_id or None
        try:
            self._session.edit(
                f"Edit Record {record.id}", lambda document: record_edits.store_record(document, record, replacing)
            )
        except CutsetError as error:
            return self._fault.show_fault(str(error))
        self.load(record.id)
        self.applied.emit(record.id)
        return True

    def finish(self) -> None:
        """Moving on applies what was typed, as undo can take that back but nothing could bring it back."""
        if not self.is_edited or not self.name.text().strip():
            return
        if self._law.is_blank() and self._shown.model is not None:
            self._session.told.emit(
                f"{self._shown.id} was not changed, as the form had no value. Apply would remove it."
            )
        elif not self.apply():
            self._session.told.emit(f"{self.name.text()} was not changed. {self._fault.text()}")

    def _record(self) -> EventRecord:
        flags = {name: tick.isChecked() for name, tick in self._ticks.items() if tick.isChecked() != (name == POSSIBLE)}
        flags |= dict(self._flags.value())
        return self._shown._replace(
            id=clean_name(self.name.text()),
            kind=PRIMARY_EVENTS[self._kind.currentIndex()],
            description=self._description.text(),
            model=self._law.model(),
            dormant=self._dormant.isChecked(),
            group=self._group.text().strip(),
            tags=read_tags(self._tags.text()),
            cost=self._cost.value(),
            flags=tuple(flags.items()),
        )

    def _note_edit(self) -> None:
        if not self._is_loading:
            self.is_edited = True
            self._check()

    def _check(self) -> bool:
        is_sound = self._fault.check([*self._law.fields, self._cost, self._flags])
        name, stored = clean_name(self.name.text()), self.record_id
        is_renaming = bool(stored and name and name != stored)
        group = record_edits.group_of(self._session.document, stored)
        is_shared = self._session.document.database and self._session.document.database.shared
        hint = (
            f"Apply renames {stored} throughout this document"
            + (", but not in other documents that share the database." if is_shared else ".")
            if is_renaming
            else self._shown.dispute or (f"The model is shared by the common-cause group {group.id}." if group else "")
        )
        self._hint.setText(hint)
        self._hint.setVisible(bool(hint))
        self.buttons["Apply"].setEnabled(is_sound and bool(name))
        self.buttons["Add as New"].setVisible(is_renaming)
        return is_sound and bool(name)

    def _show_extras(self, shown: bool) -> None:
        self._more.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
        for extra in self._extras.values():
            self._form.setRowVisible(extra, shown)
        self._form.setRowVisible(self._tick_row, shown)
