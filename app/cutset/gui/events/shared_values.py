"""The dock's pages for what several events share: named parameters and common-cause groups."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from cutset.gui.fields import FORMULA_TIP, CheckedField, FaultLabel, ignore_wheel, read_value
from cutset.gui.prompts import plain_label
from cutset.gui.session import Session
from cutset.gui.tables import TableView
from cutset.model import record_edits
from cutset.model.document import Change, Document, Table
from cutset.model.errors import CutsetError
from cutset.model.expressions import Expression
from cutset.model.formulas import write_formula
from cutset.model.naming import clean_name
from cutset.model.operators import FINITE
from cutset.model.records import CauseGroup, FactorModel, Parameter
from cutset.reports import content

_MODELS = {
    FactorModel.BETA: ("Beta factor", "One factor, β."),
    FactorModel.GREEK_LETTERS: ("Multiple Greek letters", "β; γ; ...: one fewer than the members."),
    FactorModel.ALPHA: ("Alpha factors", "α1; α2; ...: as many as the members."),
    FactorModel.PHI: ("Phi factors", "φ1; φ2; ...: as many as the members, adding up to 1."),
}


class _Page(QWidget):
    """A list of one table's rows above a form."""

    table: Table
    noun: str
    columns: tuple[str, ...]

    def __init__(self, session: Session, fields: dict[str, QWidget], hint: str) -> None:
        super().__init__()
        self.session, self._shown, self._is_edited = session, "", False
        self.name = QLineEdit()
        self.description = QLineEdit()
        self.hint = plain_label(hint)
        self._fault = FaultLabel()
        self._list = TableView(self._contents())
        form = QFormLayout()
        buttons = QHBoxLayout()
        for title, field in {"Name": self.name, **fields, "Description": self.description}.items():
            field.setAccessibleName(title)
            form.addRow(title, field)
        form.addRow(self.hint)
        form.addRow(self._fault)
        form.addRow(buttons)
        for text, action in (("Apply", self._apply), ("Clear", lambda: self.load("")), ("Delete", self._delete)):
            buttons.addWidget(button := QPushButton(text))
            button.clicked.connect(action)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addWidget(self._list, 1)
        column.addLayout(form)
        self._checked = [field for field in fields.values() if isinstance(field, CheckedField)]
        for line in self.findChildren(QLineEdit):
            line.textEdited.connect(self._note_edit)
            line.returnPressed.connect(self._apply)
        self._list.clicked.connect(self._choose)
        self._list.activated.connect(self._choose)
        session.changed.connect(self._follow)
        session.replaced.connect(self._start_anew)
        session.about_to_use.connect(self._finish)

    def cells(self, row: Any) -> tuple[str, ...]:
        raise NotImplementedError

    def fill(self, row: Any) -> None:
        """The fields besides name and description; empty for None."""
        raise NotImplementedError

    def store(self, document: Document, before: Any, replacing: str | None) -> None:
        raise NotImplementedError

    def remove(self, document: Document, name: str) -> None:
        document.put(self.table, name, None)

    def load(self, name: str) -> None:
        row = self._rows().get(name)
        self._shown, self._is_edited = name if row else "", False
        self.name.setText(self._shown)
        self.description.setText(row.description if row else "")
        self.fill(row)
        self._fault.check(self._checked)
        self._fault.show_fault("")

    def _rows(self) -> dict[str, Any]:
        return getattr(self.session.document, self.table)

    def _contents(self) -> content.Table:
        return content.Table(
            tuple(content.Column(title, "text") for title in self.columns),
            [self.cells(row) for _, row in sorted(self._rows().items())],
        )

    def _choose(self, index: QModelIndex) -> None:
        name = self._list.table.rows[self._list.source_row(index)][0]
        self._finish()
        self.load(name)

    def _note_edit(self) -> None:
        self._is_edited = True
        self._fault.check(field for field in self._checked if field.text())

    def _run(self, text: str, operation: Callable[[Document], None], then_show: str) -> None:
        try:
            self.session.edit(text, operation)
            self.load(then_show)
        except CutsetError as error:
            self._fault.show_fault(str(error))

    def _apply(self) -> None:
        if self._fault.check(self._checked):
            self._run(
                f"Edit {self.noun}",
                lambda document: self.store(document, self._rows().get(self._shown), self._shown or None),
                clean_name(self.name.text()),
            )

    def _delete(self) -> None:
        self._run(f"Delete {self.noun}", lambda document: self.remove(document, self._shown), "")

    def _finish(self) -> None:
        if self._is_edited and self.name.text().strip():
            self._apply()

    def _follow(self, change: Change) -> None:
        if any(table == self.table for table, _ in change):
            self._list.show_table(self._contents())
            if not self._is_edited or self._shown not in self._rows():
                self.load(self._shown)

    def _start_anew(self) -> None:
        self._list.show_table(self._contents())
        self.load("")


class ParameterPage(_Page):
    table, noun, columns = "parameters", "Parameter", ("Name", "Value", "Description")

    def __init__(self, session: Session) -> None:
        self._value = CheckedField(
            lambda text: read_value(session.document, text, "value", FINITE), "such as lognormal(1e-4, 3)"
        )
        self._value.setToolTip(FORMULA_TIP)
        super().__init__(
            session,
            {"Value": self._value},
            "Type the name in place of a number in any event. Events that share it share its draws.",
        )

    def cells(self, row: Parameter) -> tuple[str, ...]:
        return row.id, write_formula(row.value), row.description

    def fill(self, row: Parameter | None) -> None:
        self._value.setText(write_formula(row.value) if row else "")

    def store(self, document: Document, before: Parameter | None, replacing: str | None) -> None:
        parameter = (before or Parameter("", 0.0))._replace(
            id=self.name.text(), value=self._value.value(), description=self.description.text()
        )
        record_edits.store_parameter(document, parameter, replacing)

    def remove(self, document: Document, name: str) -> None:
        record_edits.delete_parameter(document, name)


class GroupPage(_Page):
    table, noun, columns = "groups", "Common-Cause Group", ("Name", "Model", "Members")

    def __init__(self, session: Session) -> None:
        self._model = QComboBox()
        self.members = CheckedField(self._read_members, "IDs, separated by ;")
        self._factors = CheckedField(self._read_factors, "each from 0 to 1")
        self._model.addItems([title for title, _ in _MODELS.values()])
        super().__init__(session, {"Model": self._model, "Members": self.members, "Factors": self._factors}, "")
        self._model.currentIndexChanged.connect(self._explain)
        self._model.activated.connect(self._note_edit)
        self._explain()
        ignore_wheel(self)

    def cells(self, row: CauseGroup) -> tuple[str, ...]:
        return row.id, _MODELS[row.model][0], "; ".join(row.members)

    def fill(self, row: CauseGroup | None) -> None:
        self._model.setCurrentIndex(list(_MODELS).index(row.model) if row else 0)
        self.members.setText("; ".join(row.members) if row else "")
        self._factors.setText("; ".join(map(write_formula, row.factors)) if row else "")

    def store(self, document: Document, before: CauseGroup | None, replacing: str | None) -> None:
        model = list(_MODELS)[self._model.currentIndex()]
        group = CauseGroup(
            self.name.text(),
            model,
            self.members.value(),
            self._factors.value(),
            self.description.text(),
            before.origin if before else None,
        )
        record_edits.store_group(document, group, replacing)

    def _explain(self) -> None:
        self.hint.setText(
            f"{list(_MODELS.values())[self._model.currentIndex()][1]} The members need one and the same failure model."
        )

    def _read_members(self, text: str) -> tuple[str, ...]:
        records = self.session.document.records
        pieces = [clean_name(piece) for piece in text.split(";")]
        names = [
            clean_name(name)
            for piece in pieces
            for name in ([piece] if piece in records else piece.split(","))
            if name.strip()
        ]
        if unknown := [name for name in names if name not in records]:
            raise CutsetError(f"There is no record {unknown[0]}")
        return tuple(names)

    def _read_factors(self, text: str) -> tuple[Expression, ...]:
        pieces = re.split(";" if "(" in text else r";|,\s|\s", text)
        return tuple(read_value(self.session.document, piece.strip(), "factor") for piece in pieces if piece.strip())
