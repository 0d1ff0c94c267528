"""The report dock: the results so far, one or two at a time, and their marks on the canvas."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from cutset.analysis.live import paths_to_top
from cutset.analysis.logic import Logic
from cutset.analysis.study import Result
from cutset.gui import prompts
from cutset.gui.canvas.view import PageView
from cutset.gui.commands import Command, Entry, Submenu
from cutset.gui.results.report_view import ReportView
from cutset.gui.tables import TableView
from cutset.model.document import Document
from cutset.reports.compose import comparison, report_of
from cutset.reports.content import Report, Table
from cutset.reports.saving import save_results

_REPORT_FILES = (
    "Text (*.txt *.vrp *.crp *.prp *.mrp);;Web page with diagrams and data (*.html);;"
    "PDF with diagrams and data (*.pdf);;CSV (*.csv);;JSON (*.json)"
)
_MEANINGFUL = ("symbols", "trees", "records", "parameters", "groups")


@dataclass(eq=False)
class Run:
    title: str
    result: Result
    document: Document  # as it was analysed
    token: str  # of the session that it came from
    top: int | None

    @cached_property
    def report(self) -> Report:
        return report_of(self.result)

    @cached_property
    def logic(self) -> Logic | None:
        """For telling which paths a cut set takes."""
        if self.top is None or self.document.has_outside_transfers():
            return None
        return Logic(self.document, [self.top])


class ReportDock(QWidget):
    print_wanted = Signal(object)  # a Report
    shown_changed = Signal()
    raise_wanted = Signal()

    def __init__(self, canvas: PageView) -> None:
        super().__init__()
        self._canvas, self._session = canvas, canvas.session
        self.runs: list[Run] = []
        self._fresh: list[Run] = []
        self.choice = QComboBox()
        self.rival = QComboBox()
        self.state = prompts.plain_label(wrap=False)
        self.state.setStyleSheet("background: #fff3cd; color: #4d3b00; padding: 2px 6px; font-weight: bold")
        self._body, self._count = QSplitter(Qt.Orientation.Vertical), 0
        row, column = QHBoxLayout(), QVBoxLayout(self)
        for box, name, stretch in ((self.choice, "Report", 3), (self.rival, "Compare with", 2)):
            box.setAccessibleName(name)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(self._show)
            row.addWidget(box, stretch)
        row.insertWidget(1, self.state)
        self._buttons = [QPushButton(text) for text in ("Save...", "Remove")]
        for button, action in zip(self._buttons, (self._save, self._remove), strict=True):
            button.clicked.connect(action)
            row.addWidget(button)
        column.setContentsMargins(4, 2, 4, 2)
        column.setSpacing(3)
        column.addLayout(row)
        column.addWidget(self._body, 1)
        for signal in (self._session.changed, self._session.replaced):
            signal.connect(self._mark_state)
        self._list(0)

    def sizeHint(self) -> QSize:
        return QSize(600, 270)

    @property
    def current(self) -> Run | None:
        return self.runs[self.choice.currentIndex()] if self.runs else None

    def menu(self) -> list[Entry]:
        def earlier() -> list[Entry]:
            return [
                Command(prompts.no_mnemonic(run.title), partial(self._list, place))
                for place, run in enumerate(self.runs)
            ]

        return [
            Submenu("&View Report", earlier, lambda: self.runs),
            Command("&Save Report...", self._save, enabled=lambda: self.runs),
            Command(
                "&Print Report...",
                lambda: self.print_wanted.emit(self.runs[self.choice.currentIndex()].report),
                enabled=lambda: self.runs,
            ),
            Command(
                "&Compare with Previous", self._compare_with_previous, enabled=lambda: self._previous() is not None
            ),
            Command("&Remove Report", self._remove, enabled=lambda: self.runs),
        ]

    def add(self, title: str, result: Result, document: Document, token: str, top: int | None) -> None:
        self._count += 1
        where = result.top if result.top == result.document else f"{result.document}, {result.top}"
        self.runs.append(Run(f"{self._count}. {title}: {where} ({datetime.now():%H:%M})", result, document, token, top))
        self._list(len(self.runs) - 1)

    def _is_stale(self, run: Run) -> bool:
        document = self._session.document
        if run.token != self._session.token or run.document.mission_time != document.mission_time:
            return True
        return any(getattr(run.document, table) != getattr(document, table) for table in _MEANINGFUL)

    def can_shade(self) -> bool:
        return any(run.report.shading for run in self._fresh)

    def toggle_shading(self) -> None:
        """By the report shown, or else by the latest that can."""
        marks = self._canvas.marks
        runs = sorted(self._fresh, key=lambda run: run is self.current)
        marks.shading = {} if marks.shading else [run.report.shading for run in runs if run.report.shading][-1]
        self._canvas.viewport().update()

    def _previous(self) -> int | None:
        """The latest other result of the same analysis."""
        alike = [
            place
            for place, run in enumerate(self.runs)
            if run is not self.current and self.current and type(run.result) is type(self.current.result)
        ]
        return alike[-1] if alike else None

    def _compare_with_previous(self) -> None:
        self.rival.setCurrentIndex((self._previous() or 0) + 1)
        self._show()

    def _list(self, chosen: int) -> None:
        titles = [run.title for run in self.runs]
        for box, first, place in ((self.choice, [], chosen), (self.rival, ["Compare with..."], 0)):
            box.clear()
            box.addItems(first + titles)
            box.setCurrentIndex(place)
        self.rival.setEnabled(len(self.runs) > 1)
        for button in self._buttons:
            button.setEnabled(bool(self.runs))
        self._show()

    def _show(self) -> None:
        while old := self._body.widget(0):
            old.setParent(None)
            old.deleteLater()
        self._canvas.marks.lit = ()
        self._canvas.viewport().update()
        if self.current is None:
            self._body.addWidget(prompts.plain_label("Reports from the Analysis menu appear here."))
        else:
            shown = [self.runs[self.rival.currentIndex() - 1]] * (self.rival.currentIndex() > 0) + [self.current]
            if len(shown) > 1:
                self._body.addWidget(
                    TableView(comparison(shown[0].report, shown[1].report, (shown[0].title, shown[1].title)))
                )
            self._body.addWidget(sides := QSplitter())
            for run in shown:
                sides.addWidget(view := ReportView(run.report, run.title if len(shown) > 1 else ""))
                view.row_chosen.connect(partial(self._point_at, run))
            sides.setSizes([1000] * len(shown))
            self._body.setSizes([300, 1000][-self._body.count() :])
            self.raise_wanted.emit()
        self._mark_state()

    def _mark_state(self) -> None:
        self._fresh = [run for run in self.runs if not self._is_stale(run)]
        run, marks = self.current, self._canvas.marks
        is_here = run is not None and run.token == self._session.token
        self.state.setText("Stale: the model has changed" if is_here else "Of another document")
        self.state.setVisible(run is not None and run not in self._fresh)
        if run not in self._fresh:
            marks.lit = ()
        if not any(marks.shading is fresh.report.shading for fresh in self._fresh):
            marks.shading = {}
        self._canvas.viewport().update()
        self.shown_changed.emit()

    def _point_at(self, run: Run, table: Table, row: int) -> None:
        session, canvas = self._session, self._canvas
        if run.token != session.token:
            return
        if table.symbols:
            if table.symbols[row] in run.document.symbols and table.symbols[row] in session.document.symbols:
                session.select(table.symbols[row])
            return
        canvas.marks.lit = paths_to_top(
            session.document, table.events(row), run.logic if run in self._fresh else None, run.top or 0
        )
        canvas.reveal_all(canvas.marks.lit)
        canvas.viewport().update()

    def _save(self) -> None:
        if (run := self.current) and (
            path := prompts.file_to_save(
                self, "Save Report", _REPORT_FILES, f"{run.result.document} {run.report.title.split(' ON ')[0].lower()}"
            )
        ):
            with prompts.reporting(self, "Save Report"), prompts.waiting():
                tops = sorted(run.document.trees) if run.top is None else [run.top]
                save_results([run.result], [run.report], run.document, tops, path, run.result.to_dict)
                self._session.told.emit(f"Saved {path}")

    def _remove(self) -> None:
        del self.runs[self.choice.currentIndex()]
        self._list(len(self.runs) - 1)
