"""The part of the record form that edits a failure model."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout

from cutset.gui.fields import FORMULA_TIP, CheckedField, read_value
from cutset.gui.prompts import plain_label
from cutset.gui.session import Session
from cutset.model import laws
from cutset.model.errors import CutsetError
from cutset.model.expressions import Expression
from cutset.model.formulas import write_formula
from cutset.model.numbers import write_number
from cutset.model.operators import POSITIVE


class LawFields(QObject):
    """Only the chosen model's fields show, so a simple event's form stays simple."""

    edited = Signal()

    def __init__(self, session: Session, form: QFormLayout) -> None:
        super().__init__(form)
        self._session = session
        self._form = form
        self.choice = QComboBox()
        self.choice.addItems([law.title for law in laws.LAWS])
        self.choice.setAccessibleName("Model")
        form.addRow("Model", self.choice)
        places = range(max(len(law.fields) for law in laws.LAWS))
        self._labels = [plain_label(wrap=False) for _ in places]
        self._units = [QComboBox() for _ in places]
        self._values = [CheckedField(partial(self._read, place)) for place in places]
        for label, value, unit in zip(self._labels, self._values, self._units, strict=True):
            unit.addItems(laws.RATE_UNITS)
            value.setToolTip(FORMULA_TIP)
            row = QHBoxLayout()
            row.addWidget(value, 1)
            row.addWidget(unit)
            form.addRow(label, row)
            value.textEdited.connect(self.edited)
            unit.activated.connect(self.edited)
        self.choice.activated.connect(self._change_law)
        self.show_model(None)

    @property
    def law(self) -> laws.Law:
        return laws.LAWS[self.choice.currentIndex()]

    @property
    def fields(self) -> list[CheckedField]:
        return self._values[: len(self.law.fields)]

    def model(self) -> Expression | None:
        return self.law.build(*(field.value() for field in self.fields)) if not self.is_blank() else None

    def show_model(self, model: Expression | None) -> None:
        law, values = laws.recognise(model) if model is not None else (laws.FIXED, ())
        self.choice.setCurrentIndex(laws.LAWS.index(law))
        for place, (field, unit) in enumerate(zip(self._values, self._units, strict=True)):
            value, name = (values[place], laws.PER_HOUR) if place < len(values) else (None, laws.PER_HOUR)
            if value is not None and law.fields[place].is_rate:
                value, name = laws.split_unit(value)
            field.setText("" if value is None else write_formula(value))
            field.setCursorPosition(0)
            unit.setCurrentText(name)
        self._arrange()

    def is_blank(self) -> bool:
        return not any(field.text().strip() for field in self.fields)

    def _change_law(self) -> None:
        """A value stays where it keeps its meaning. One just typed also goes from probability to rate."""
        for place, (label, value) in enumerate(zip(self._labels, self._values, strict=True)):
            titles = {label.text(), self.law.fields[place].title if place < len(self.law.fields) else ""}
            is_carried = value.isModified() and titles == {laws.FIXED.fields[0].title, laws.FAILURE_RATE.title}
            if len(titles) > 1 and not is_carried:
                value.clear()
                self._units[place].setCurrentIndex(0)
        self._arrange()
        self.edited.emit()

    def _arrange(self) -> None:
        for place, (label, value, unit) in enumerate(zip(self._labels, self._values, self._units, strict=True)):
            field = self.law.fields[place] if place < len(self.law.fields) else None
            self._form.setRowVisible(label, field is not None)
            unit.setVisible(field is not None and field.is_rate)
            if field:
                label.setText(field.title)
                value.setAccessibleName(field.title)
                unit.setAccessibleName(f"{field.title} unit")
                value.setPlaceholderText(field.allowed.words if field.default is None else write_number(field.default))

    def _read(self, place: int, text: str) -> Expression | None:
        field, unit = self.law.fields[place], self._units[place].currentText()
        if not text:
            if field.default is None and not self.is_blank():
                raise CutsetError(f"the {field.title.lower()} is needed, and must be {field.allowed.words}")
            return field.default
        if field.is_rate and unit == laws.MEAN_TIME:
            return laws.with_unit(read_value(self._session.document, text, "mean time", POSITIVE), unit)
        value = read_value(self._session.document, text, field.title.lower(), field.allowed)
        return laws.with_unit(value, unit) if field.is_rate else value
