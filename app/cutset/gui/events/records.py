"""The table of event records, with their use counts and the IDs that are drawn but have no record."""

from bisect import insort
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QMimeData, QModelIndex, Qt
from PySide6.QtGui import QColor

from cutset.diagram.painting import count_repeats
from cutset.gui.canvas.canvas import RECORD_MIME_TYPE
from cutset.gui.prompts import ERROR_COLOUR, plain_tip
from cutset.gui.session import Session
from cutset.gui.tables import NO_PARENT, Index
from cutset.model import laws
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator
from cutset.model.naming import natural_order
from cutset.model.numbers import short_number

COLUMNS = ("ID", "Description", "P", "Uses")
ID, DESCRIPTION, VALUE, USES = range(4)
_FEW = 50
SUBSETS = ("All", "Used", "Unused", "Missing")


class RecordTable(QAbstractTableModel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.ids: list[str] = []
        self.uses = count_repeats(session.document)
        self.missing: set[str] = set()
        self._present: set[str] = set()
        self._sorted: list[str] = []  # kept up to date, as sorting 50,000 IDs anew would slow every edit
        self._text, self._subset, self._column, self._descending = "", SUBSETS[0], ID, False

    def narrow(self, text: str, subset: str) -> None:
        self._text, self._subset = text.strip().casefold(), subset
        self.refresh()

    def refresh(self) -> None:
        document = self._session.document
        records, self.uses = document.records, count_repeats(document)
        self.missing = {name for name in self.uses if name not in records}
        present = records.keys() | self.missing
        if present != self._present:
            fresh, gone = present - self._present, self._present - present
            self._sorted = [name for name in self._sorted if name not in gone] if gone else self._sorted
            if len(fresh) > _FEW:
                self._sorted = sorted(present, key=natural_order)
            for name in fresh if len(fresh) <= _FEW else ():
                insort(self._sorted, name, key=natural_order)
            self._present = present
        names = list(self._sorted) if self._subset != "Missing" else sorted(self.missing, key=natural_order)
        if self._subset in ("Used", "Unused"):
            names = [name for name in names if (name in self.uses) == (self._subset == "Used")]
        if self._text:
            names = [name for name in names if self._text in self._searched(name)]
        if self._column != ID:
            keys: dict[int, Any] = {
                DESCRIPTION: lambda name: self._description(name).casefold(),
                VALUE: self._probability,
                USES: self.uses.__getitem__,
            }
            names.sort(key=keys[self._column])
        if self._descending:
            names.reverse()
        if names != self.ids:
            self.beginResetModel()
            self.ids = names
            self.endResetModel()
        elif names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, USES), [Qt.ItemDataRole.DisplayRole])

    def _searched(self, name: str) -> str:
        record = self._session.document.records.get(name)
        return ("\n".join((name, record.description, record.group, *record.tags)) if record else name).casefold()

    def _description(self, name: str) -> str:
        record = self._session.document.records.get(name)
        return (
            "(no record)"
            if record is None
            else f"(disputed) {record.description}"
            if record.dispute
            else record.description
        )

    def _probability(self, name: str) -> float:
        """At the mission time; -1 when there is none."""
        document = self._session.document
        model = document.records[name].model if name in document.records else None
        try:
            return (
                -1.0
                if model is None
                else float(Evaluator(document.parameters, document.mission_time).probability(model))
            )
        except CutsetError:
            return -1.0

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._column = max(column, ID)
        self._descending = order == Qt.SortOrder.DescendingOrder
        self.refresh()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.ids)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return (
            COLUMNS[section]
            if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        name, column = self.ids[index.row()], index.column()
        record = self._session.document.records.get(name)
        if role == Qt.ItemDataRole.DisplayRole:
            if column == VALUE:
                return "" if (value := self._probability(name)) < 0 else short_number(value)
            return (
                name
                if column == ID
                else self.uses[name]
                if column == USES
                else " ".join(self._description(name).split())
            )
        if role == Qt.ItemDataRole.ForegroundRole:
            return (
                QColor(ERROR_COLOUR)
                if record is None or record.dispute
                else None
                if name in self.uses
                else QColor("#858d98")
            )
        if role == Qt.ItemDataRole.TextAlignmentRole and column in (VALUE, USES):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.ToolTipRole and record:
            return plain_tip(
                "\n".join(
                    filter(
                        None,
                        [
                            f"{record.kind.title} {name}",
                            record.description,
                            laws.describe(record.model),
                            record.dispute,
                        ],
                    )
                )
            )
        return None

    def mimeTypes(self) -> list[str]:
        return [RECORD_MIME_TYPE]

    def mimeData(self, indexes: Sequence[QModelIndex]) -> QMimeData:
        content = QMimeData()
        content.setData(RECORD_MIME_TYPE, self.ids[indexes[-1].row()].encode())
        return content


_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsDragEnabled
