"""The dialog that asks for any analysis's options."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from cutset.analysis.catalogue import COMMON_CAUSE, FAILED, MAX_MEMORY, MAX_SECONDS, TIME, WORKING, Analysis, Option
from cutset.analysis.listing import MOST_HELD
from cutset.gui.fields import CheckedField, FaultLabel
from cutset.gui.prompts import plain_label
from cutset.gui.session import Session
from cutset.model.errors import CutsetError
from cutset.model.numbers import write_number
from cutset.model.symbols import PARENT_KINDS
from cutset.model.transfers import name_of, top_events

LIMITS = "limits"  # the options that all analyses remember together
_NAME_HINTS = {
    "failed": "IDs, separated by ;",
    "working": "IDs, separated by ;",
    "without": "special equipment; ...",
    "only": "attributes, separated by ;",
}


class OptionsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, analysis: Analysis, top: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(analysis.title)
        self._session, self._analysis, document = session, analysis, session.document
        self._fields: dict[Option, QCheckBox | QLineEdit] = {}
        self._marks = {name_of(document, key): key for key in session.evidence}
        selected = document.symbols.get(session.selection)
        others = [session.selection] if selected and selected.kind in PARENT_KINDS else []
        self._tops = list(dict.fromkeys([top, session.page, *others, *top_events(document)]))
        self._top = QComboBox()
        self._top.addItems([name_of(document, key) for key in self._tops])
        self._top.setAccessibleName("Top event")
        column = QVBoxLayout(self)
        form = QFormLayout()
        limits = QGroupBox("Limits")
        column.setSizeConstraint(QLayout.SizeConstraint.SetMinimumSize)
        form.addRow("Top event", self._top)
        remembered = {
            **document.options.get(LIMITS, {}),
            **document.options.get(analysis.command, {}),
            TIME.name: document.mission_time,
        }
        for option, state in ((FAILED, True), (WORKING, False)):
            remembered[option.name] = [name for name, key in self._marks.items() if session.evidence[key] is state]
        for option in (*analysis.options, TIME._replace(blank=""), *[COMMON_CAUSE] * bool(document.groups)):
            self._add(form, option, remembered.get(option.name, option.suggested))
        limit_form = QFormLayout(limits)
        for option in (MAX_SECONDS, MAX_MEMORY):
            self._add(limit_form, option, remembered.get(option.name, option.suggested))
        self._fault = FaultLabel()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._run = buttons.addButton("Run", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column.addWidget(plain_label(f"{analysis.summary}."))
        if session.evidence and FAILED not in analysis.options:
            column.addWidget(plain_label("The failed and working marks on the canvas count only in Diagnosis."))
        column.addLayout(form)
        for widget in (limits, self._fault, buttons):
            column.addWidget(widget)
        self.resize(430, 10)
        self._check()

    @property
    def top(self) -> int:
        return self._tops[self._top.currentIndex()]

    def keywords(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for option, field in self._fields.items():
            if isinstance(field, CheckedField):
                values[option.name] = field.value()
            elif isinstance(field, QCheckBox):
                values[option.name] = field.isChecked()
            else:
                names = [name.strip() for name in field.text().split(";") if name.strip()]
                values[option.name] = (
                    [self._marks.get(name, name) for name in names] if option in (FAILED, WORKING) else names
                )
        return values

    def accept(self) -> None:
        values, options = self.keywords(), self._session.document.options
        options[LIMITS] = {option.name: values[option.name] for option in (MAX_SECONDS, MAX_MEMORY)}
        options[self._analysis.command] = {
            one.name: values[one.name] for one in self._analysis.options if one not in (FAILED, WORKING)
        }
        super().accept()

    def _add(self, form: QFormLayout, option: Option, value: Any) -> None:
        """A remembered value comes from a file, and so may be anything."""
        field: QCheckBox | QLineEdit
        if option.kind == "switch":
            form.addRow(field := QCheckBox(option.title))
            field.setChecked(bool(value))
        elif option.kind == "names":
            text = "; ".join(map(str, value)) if isinstance(value, list) else ""
            form.addRow(option.title, field := QLineEdit(text, placeholderText=_NAME_HINTS[option.name]))
        else:
            form.addRow(option.title, field := CheckedField(partial(_read, option), option.blank))
            field.setText(write_number(value) if isinstance(value, float) else "" if value is None else str(value))
            field.textChanged.connect(self._check)
        field.setAccessibleName(option.title)
        self._fields[option] = field

    def _check(self) -> None:
        self._run.setEnabled(self._fault.check(self.findChildren(CheckedField)))


def _read(option: Option, text: str) -> float | None:
    if not text:
        if not option.blank:
            raise CutsetError(f"{option.title} is needed, and must be {option.allowed.words}")
        return None
    value = option.read(text)
    if option.name == "limit" and value > MOST_HELD:
        raise CutsetError(f"The window lists at most {MOST_HELD:,}. The command line can write any number to a file")
    return value
