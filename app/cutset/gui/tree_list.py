"""The list of a document's trees."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from cutset.gui.prompts import plain_tip, reporting
from cutset.gui.session import Session
from cutset.model import edits
from cutset.model.document import Change
from cutset.model.naming import natural_order
from cutset.model.symbols import Kind
from cutset.model.transfers import top_events


class TreeList(QListWidget):
    """Top events come first, in bold. A name is edited in place."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setUniformItemSizes(True)
        self._session, self._tops = session, list[int]()
        self.setAccessibleName("Trees")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._refill()
        session.replaced.connect(self._refill)
        session.changed.connect(self._follow_edit)
        session.view_changed.connect(self._follow_page)
        self.currentRowChanged.connect(self._go_to)
        self.itemChanged.connect(self._rename, Qt.ConnectionType.QueuedConnection)

    def sizeHint(self) -> QSize:
        return QSize(170, 220)

    def rename_current(self) -> None:
        self.setFocus()
        self.editItem(self.currentItem())

    def _follow_edit(self, change: Change) -> None:
        if any(
            table == "trees" or (table == "symbols" and any(row and row.kind is Kind.TRANSFER_IN for row in rows))
            for (table, _), rows in change.items()
        ):
            self._refill()

    def _refill(self) -> None:
        document = self._session.document
        free = set(top_events(document))
        self._tops = sorted(document.trees, key=lambda top: (top not in free, natural_order(document.trees[top].name)))
        self.blockSignals(True)
        self.clear()
        for top in self._tops:
            item, font = QListWidgetItem(document.trees[top].name), self.font()
            font.setBold(top in free)
            item.setFont(font)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setToolTip(plain_tip(item.text()))
            self.addItem(item)
        self.blockSignals(False)
        self._follow_page()

    def _follow_page(self) -> None:
        if self._session.page in self._tops:
            self.setCurrentRow(self._tops.index(self._session.page))

    def _go_to(self, row: int) -> None:
        if row >= 0 and self._tops[row] != self._session.page:
            self._session.select(self._tops[row])

    def _rename(self, item: QListWidgetItem) -> None:
        top, name = self._tops[self.row(item)], item.text()
        with reporting(self, "Rename Tree"):
            self._session.edit("Rename Tree", lambda document: edits.rename_tree(document, top, name))
        self._refill()
