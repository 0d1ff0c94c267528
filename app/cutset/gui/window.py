"""The main window. It only puts the parts together."""

from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSizePolicy, QToolBar, QToolButton, QVBoxLayout, QWidget

from cutset.gui import preferences, prompts
from cutset.gui.canvas.canvas import Canvas
from cutset.gui.canvas.figures import LiveFigures
from cutset.gui.canvas.finder import Finder
from cutset.gui.canvas.overview import Overview
from cutset.gui.commands import Commands
from cutset.gui.editing import PALETTE, Editing
from cutset.gui.events.dock import EventDock
from cutset.gui.filing import Filing
from cutset.gui.journal import Journal
from cutset.gui.notice import Notice
from cutset.gui.printing import Printing
from cutset.gui.results.analysing import Analysing
from cutset.gui.results.dock import ReportDock
from cutset.gui.session import Session
from cutset.gui.tree_list import TreeList
from cutset.gui.viewing import help_menu, view_menu
from cutset.model.numbers import write_number

_TOOLS = (
    ("New", "Open", "Save", "Export Image", "Print"),
    ("Undo", "Redo", "Delete", "Link"),
    ("Back", "Forward", "Find", "Zoom Out", "Zoom In", "Zoom to Fit"),
    ("Validate", "Minimal Cut Sets", "Numerical Probability", "Monte Carlo Simulation"),
)
_MESSAGE_MS = 12_000


class Window(QMainWindow):
    restyled = Signal()
    _all: ClassVar[list["Window"]] = []

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.session = Session(self)
        self.canvas = Canvas(self.session)
        self.commands = Commands(self, self.canvas)
        self.figures = LiveFigures(self.canvas)
        self.journal = Journal(self.session)
        self.notice = Notice(self.session)
        self.finder = Finder(self.session, self.canvas)
        self.trees = TreeList(self.session)
        self.events = EventDock(self.session)
        self.reports = ReportDock(self.canvas)
        self.filing = Filing(self)
        self.printing = Printing(self)
        self.editing = Editing(self)
        self.analysing = Analysing(self)
        self.setCentralWidget(centre := QWidget())
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget in (self.notice, self.canvas, self.finder):
            column.addWidget(widget, int(widget is self.canvas))
        self.docks: dict[str, QDockWidget] = {}
        for title, part in (
            ("Trees", self.trees),
            ("Overview", Overview(self.canvas)),
            ("Events", self.events),
            ("Reports", self.reports),
        ):
            self.docks[title] = QDockWidget(title, self)
            self.docks[title].setObjectName(title)
            self.docks[title].setWidget(part)
        self._add_menus()
        self._add_tool_bars()
        self._add_status_bar()
        self._connect()
        self._restore_layout()
        self._follow_document()
        self.canvas.setFocus()
        Window._all.append(self)

    @staticmethod
    def another() -> "Window":
        return Window()

    @staticmethod
    def siblings() -> list["Window"]:
        return list(Window._all)

    def _add_menus(self) -> None:
        menus = {
            "&File": [*self.filing.menu(), None, *self.printing.menu(), None, *self.filing.closing_menu()],
            "&Edit": self.editing.edit_menu(),
            "&Insert": self.editing.insert_menu(),
            "&Tree": self.editing.tree_menu(),
            "&View": view_menu(self),
            "&Analysis": self.analysing.menu(),
            "&Report": self.reports.menu(),
            "&Help": help_menu(self),
        }
        for title, entries in menus.items():
            self.commands.fill(self.menuBar().addMenu(title), entries)
        self.commands.fill(self.events.menu, self.events.entries())

    def _add_tool_bars(self) -> None:
        palette = tuple(tuple(kind.title for kind in group) for group in PALETTE)
        for name, groups, area, size in (
            ("Tools", _TOOLS, Qt.ToolBarArea.TopToolBarArea, 22),
            ("Symbols", palette, Qt.ToolBarArea.LeftToolBarArea, 28),
        ):
            self.addToolBar(area, bar := QToolBar(name, iconSize=QSize(size, size), movable=False))
            bar.setObjectName(name)
            for group in groups:
                bar.addActions([self.commands.by_text[text] for text in group])
                bar.addSeparator()
            for text in _TOOLS[-1]:
                if isinstance(button := bar.widgetForAction(self.commands.by_text[text]), QToolButton):
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _add_status_bar(self) -> None:
        self.remark = prompts.plain_label(wrap=False)
        self._facts = prompts.plain_label(wrap=False)
        self.remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.statusBar().addWidget(self.remark, 1)
        self.statusBar().addPermanentWidget(self.analysing)
        self.statusBar().addPermanentWidget(self._facts)
        self.analysing.hide()

    def _connect(self) -> None:
        session = self.session
        for signal in (
            session.replaced,
            session.saved,
            session.undo_stack.cleanChanged,
            session.selected,
            session.evidence_changed,
        ):
            signal.connect(self._follow_document)
        for signal in (self.events.choice_changed, self.reports.shown_changed, QGuiApplication.clipboard().dataChanged):
            signal.connect(self._refresh_commands)
        session.replaced.connect(self.canvas.setFocus)
        self.canvas.moved.connect(self._show_facts)
        session.told.connect(lambda text: self.statusBar().showMessage(text, _MESSAGE_MS))
        self.figures.remarked.connect(self.remark.setText)
        self.reports.raise_wanted.connect(self.docks["Reports"].show)
        self.reports.print_wanted.connect(lambda report: self.printing.preview_text(report.title, [report]))
        self.events.print_wanted.connect(self.printing.preview_records)

    def arrange_docks(self) -> None:
        area = Qt.DockWidgetArea
        self.setCorner(Qt.Corner.BottomRightCorner, area.RightDockWidgetArea)
        for dock, side in zip(
            self.docks.values(),
            (area.LeftDockWidgetArea, area.LeftDockWidgetArea, area.RightDockWidgetArea, area.BottomDockWidgetArea),
            strict=True,
        ):
            dock.setFloating(False)
            self.addDockWidget(side, dock)
            dock.show()
        self.docks["Reports"].setVisible(bool(self.reports.runs))
        self.resizeDocks([self.docks["Trees"], self.docks["Events"]], [150, 360], Qt.Orientation.Horizontal)

    def _restore_layout(self) -> None:
        store, room = preferences.store(), self.screen().availableSize()
        self.resize(min(room.width(), 1500), min(room.height() - 30, 940))
        self.arrange_docks()
        for name, restore in (("geometry", self.restoreGeometry), ("docks", self.restoreState)):
            if isinstance(saved := store.value(f"window/{name}"), QByteArray):
                restore(saved)
        self.docks["Reports"].hide()

    def _refresh_commands(self) -> None:
        self.commands.refresh()

    def _follow_document(self) -> None:
        self.setWindowTitle(f"{self.session.document.name}[*] - Cutset")
        self.setWindowModified(self.session.is_modified)
        self._show_facts()
        self.commands.refresh()

    def _show_facts(self) -> None:
        self._facts.setText(
            f"Mission time {write_number(self.session.document.mission_time)} h    Zoom {self.canvas.zoom * 100:.3g}%"
        )

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self in Window._all:
            if event.type() == QEvent.Type.PaletteChange:
                self.commands.refresh()
                self.restyled.emit()
            elif event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
                self.filing.take_outside_changes()
                if self.session.document.has_outside_transfers():
                    self.figures.refresh()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        self.filing.open_chosen([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if self not in Window._all:
            return
        if not self.filing.may_leave():
            event.ignore()
            return
        store = preferences.store()
        store.setValue("window/geometry", self.saveGeometry())
        store.setValue("window/docks", self.saveState())
        self.figures.stop()
        self.analysing.worker.stop()
        self.journal.close()
        self.session.undo_stack.blockSignals(True)
        Window._all.remove(self)
        self.deleteLater()
