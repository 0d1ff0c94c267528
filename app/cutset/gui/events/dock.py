"""The event dock: the table of records beside their form."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QMenu,
    QPushButton,
    QTableView,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from cutset.gui import prompts
from cutset.gui.commands import Command, Entry
from cutset.gui.events import exchange
from cutset.gui.events.form import RecordForm
from cutset.gui.events.records import DESCRIPTION, ID, SUBSETS, USES, VALUE, RecordTable
from cutset.gui.events.shared_values import GroupPage, ParameterPage
from cutset.gui.session import Session
from cutset.gui.tables import selected_rows, style_as_list
from cutset.model import record_edits
from cutset.model.clippings import rows_used
from cutset.model.document import Change, Document
from cutset.model.records import EventRecord
from cutset.model.symbols import PRIMARY_EVENTS


class EventDock(QTabWidget):
    link_wanted = Signal()
    uses_wanted = Signal(str)
    print_wanted = Signal(object)  # the records
    choice_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(documentMode=True)
        self._session, self._is_syncing, self._followed = session, False, 0
        self.model = RecordTable(session)
        self.table = QTableView()
        self.form = RecordForm(session)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.subset = QComboBox()
        self.subset.addItems(SUBSETS)
        self.subset.setAccessibleName("Show")
        self.filter.setAccessibleName("Filter")
        self.menu, self.summary = QMenu(self), prompts.plain_label()
        self._groups = GroupPage(session)
        button = QPushButton("More")
        page = QWidget()
        button.setMenu(self.menu)
        self._set_up_table()
        top = QHBoxLayout()
        listing = QVBoxLayout()
        self._sides = QBoxLayout(QBoxLayout.Direction.TopToBottom, page)
        for control in (self.filter, self.subset, button):
            top.addWidget(control)
        listing.addLayout(top)
        listing.addWidget(self.table, 1)
        listing.addWidget(self.summary)
        self._sides.setContentsMargins(4, 4, 4, 0)
        self._sides.addLayout(listing, 1)
        self._sides.addWidget(self.form)
        for title, widget in (
            ("Records", page),
            ("Parameters", ParameterPage(session)),
            ("Common Causes", self._groups),
        ):
            self.addTab(widget, title)
        for signal in (self.filter.textChanged, self.subset.currentIndexChanged):
            signal.connect(self._narrow)
        self.form.applied.connect(self.show_record)
        self.form.cleared.connect(self._sync_table)
        self.form.buttons["Link"].clicked.connect(self.link_wanted)
        session.about_to_use.connect(self.form.finish)
        session.changed.connect(self._follow_edit)
        session.replaced.connect(self._start_anew)
        session.saved.connect(self._refresh)
        session.selected.connect(self._follow_selection)
        self._refresh()

    def _set_up_table(self) -> None:
        table, header = self.table, self.table.horizontalHeader()
        style_as_list(table)
        table.setModel(self.model)
        table.setAccessibleName("Records")
        table.setDragEnabled(True)
        table.setSortingEnabled(True)
        table.sortByColumn(ID, Qt.SortOrder.AscendingOrder)
        header.setSectionResizeMode(DESCRIPTION, QHeaderView.ResizeMode.Stretch)
        for column, sample in ((ID, "PUMP_A_RUN"), (VALUE, "1.234e-10"), (USES, "Uses")):
            table.setColumnWidth(column, table.fontMetrics().horizontalAdvance(sample) + 14)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(self._pop_up)
        table.selectionModel().currentRowChanged.connect(self._choose)
        table.doubleClicked.connect(lambda index: self.uses_wanted.emit(self.model.ids[index.row()]))
        self.model.modelReset.connect(self._sync_table)
        for keys, action in (
            (QKeySequence.StandardKey.Delete, self._delete),
            (QKeySequence.StandardKey.Copy, self._copy),
            (QKeySequence.StandardKey.Paste, self._paste),
        ):
            shortcut = QShortcut(QKeySequence(keys), table)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(partial(self._guarded, action))

    def entries(self) -> list[Entry]:
        session = self._session
        return [
            Command("Show Uses", lambda: self.uses_wanted.emit(self.form.name.text()), enabled=self.form.name.text),
            Command("Delete Records", self._delete, enabled=self.chosen_record),
            Command("Make a Common-Cause Group", self._make_group, enabled=self.chosen_record),
            None,
            Command("Copy Rows", self._copy, enabled=self.chosen_record),
            Command("Paste Rows...", self._paste),
            Command("Import Table...", lambda: exchange.import_file(self, session)),
            Command(
                "Export Table...",
                lambda: exchange.export_file(self, session, self._records(self.model.ids)),
                tip=lambda: "The rows shown",
            ),
            Command("Print Records...", lambda: self.print_wanted.emit(self._records(self.model.ids))),
            None,
            Command("New Database...", partial(self._save_database, everything=False)),
            Command("Save Database As...", partial(self._save_database, everything=True)),
        ]

    def sizeHint(self) -> QSize:
        return QSize(350, 500)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        is_wide = self.width() > 640
        self._sides.setDirection(QBoxLayout.Direction.LeftToRight if is_wide else QBoxLayout.Direction.TopToBottom)

    def chosen_record(self) -> str:
        return self.form.record_id

    def show_record(self, name: str) -> None:
        self.form.finish()
        self.form.load(name)
        self._sync_table()

    def _guarded(self, action: Callable[[], None]) -> None:
        with prompts.reporting(self, "Records"):
            action()

    def _pop_up(self, position: QPoint) -> None:
        self.menu.popup(self.table.viewport().mapToGlobal(position))

    def _records(self, names: list[str]) -> list[EventRecord]:
        records = self._session.document.records
        return [records[name] for name in names if name in records]

    def _selected(self) -> list[EventRecord]:
        rows = selected_rows(self.table)
        return self._records([self.model.ids[row] for row in rows] or [self.chosen_record()])

    def _copy(self) -> None:
        exchange.copy_rows(self._selected())

    def _paste(self) -> None:
        exchange.paste_rows(self, self._session)

    def _delete(self) -> None:
        def delete(document: Document) -> None:
            for name in names:
                record_edits.delete_record(document, name)

        names = [record.id for record in self._selected()]
        used = [name for name in names if name in self.model.uses]
        if not used or prompts.ask(
            self, "Delete Records", f"Still drawn, and then without data: {', '.join(used[:20])}", ["Delete"]
        ):
            self._session.edit("Delete Records", delete)
            self._session.told.emit(f"Deleted: {', '.join(names[:20])}" if names else "")

    def _make_group(self) -> None:
        self._groups.load("")
        self._groups.members.setText("; ".join(record.id for record in self._selected()))
        self.setCurrentWidget(self._groups)
        self._groups.name.setFocus()

    def _save_database(self, *, everything: bool) -> None:
        """A new database starts with the records that the trees use. Either way it is there for other documents too."""
        from cutset.formats.database import create_database
        from cutset.formats.native import associate

        self._session.about_to_use.emit()
        document = self._session.document
        if path := prompts.file_to_save(self, "Save Database", "Event databases (*.pedb)", "events"):
            create_database(path, document.rows() if everything else rows_used(document, list(document.symbols)))
            document.provenance.stored.pop(path, None)
            self._session.edit("Associate Database", partial(associate, path=path))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and not self._is_syncing:
            name = self.model.ids[index.row()]
            was_edited = self.form.is_edited
            self.form.finish()
            self.form.load(name)
            self._sync_table() if was_edited else self.choice_changed.emit()

    def _sync_table(self) -> None:
        name, self._is_syncing = self.form.name.text(), True
        if name and name in self.model.ids:
            index = self.model.index(self.model.ids.index(name), ID)
            if index.row() != self.table.currentIndex().row() or not self.table.selectionModel().hasSelection():
                flag = QItemSelectionModel.SelectionFlag
                self.table.selectionModel().setCurrentIndex(index, flag.ClearAndSelect | flag.Rows)
        else:
            self.table.selectionModel().clear()
        self._is_syncing = False
        self.choice_changed.emit()

    def _follow_selection(self) -> None:
        """An event without a record leaves the chosen one alone, so that the two can be linked."""
        document = self._session.document
        symbol = document.symbols.get(self._session.selection)
        self.form.buttons["Link"].setEnabled(symbol is not None and symbol.kind in PRIMARY_EVENTS)
        if self._session.selection != self._followed and symbol and document.record_of(symbol):
            self.show_record(symbol.id)
        self._followed = self._session.selection

    def _follow_edit(self, change: Change) -> None:
        rows = [row for (table, _), pair in change.items() if table == "symbols" for row in pair if row]
        if any(table not in ("symbols", "trees") for table, _ in change) or any(
            row.kind in PRIMARY_EVENTS for row in rows
        ):
            self._refresh()

    def _start_anew(self) -> None:
        self.form.load("")
        self.filter.clear()
        self._refresh()
        self._follow_selection()

    def _narrow(self) -> None:
        self.model.narrow(self.filter.text(), self.subset.currentText())

    def _refresh(self) -> None:
        self.model.refresh()
        self.form.reload()
        document, model = self._session.document, self.model
        database = document.database
        unused = len(document.records) - (len(model.uses) - len(model.missing))
        counts = [
            f"{len(document.records)} record" + "s" * (len(document.records) != 1),
            *[f"{unused} unused"] * bool(unused),
            *[f"{len(model.missing)} missing"] * bool(model.missing),
        ]
        self.summary.setText(", ".join(counts) + (f" · {database.path.name}" if database else ""))
        self.summary.setToolTip(
            prompts.plain_tip(str(database.path) if database else "The database is made at the first save.")
        )
