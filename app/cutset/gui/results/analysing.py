"""The Analysis menu, and the progress of the analysis that is running."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from cutset.analysis.catalogue import ANALYSES, CLASSIC, Analysis
from cutset.analysis.serving import Job
from cutset.analysis.study import InvalidTreeError, Result
from cutset.analysis.validity import Validation
from cutset.gui import prompts
from cutset.gui.commands import Command, Entry, Submenu
from cutset.gui.results.options_dialog import OptionsDialog
from cutset.gui.worker import Worker
from cutset.model.errors import CutsetError
from cutset.model.symbols import PARENT_KINDS, Kind
from cutset.model.validation import ERROR

if TYPE_CHECKING:
    from cutset.gui.window import Window

_KEYS = dict(zip(CLASSIC, ("F5", "F6", "F7", "F8"), strict=True))


class Analysing(QWidget):
    def __init__(self, window: "Window") -> None:
        super().__init__()
        self._window = window
        self._session = window.session
        self.worker = Worker(self)
        self.stage = prompts.plain_label(wrap=False)
        self._bar = QProgressBar(textVisible=False)
        cancel = QPushButton("Cancel")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.stage, self._bar, cancel):
            row.addWidget(widget)
        cancel.setFixedHeight(self.fontMetrics().height() + 4)
        self._bar.setFixedSize(160, self.fontMetrics().height())
        cancel.clicked.connect(self.cancel)
        self.worker.progressed.connect(self._show_progress)
        self.worker.finished.connect(self._finish)
        self.worker.failed.connect(self._fail)

    def menu(self) -> list[Entry]:
        session = self._session

        def command(analysis: Analysis) -> Command:
            name, keys = analysis.command, _KEYS.get(analysis.command, "")
            return Command(
                analysis.title + "..." * bool(analysis.options),
                partial(self._ask, analysis),
                keys,
                name * bool(keys),
                self._is_idle,
                tip=lambda: analysis.summary,
            )

        def from_here() -> list[Entry]:
            return [
                Command(f"{one.title}...", partial(self._ask, one, session.selection))
                for one in ANALYSES.values()
                if one.options
            ]

        def mark(failed: bool) -> Command:
            return Command(
                "Mark as Failed" if failed else "Mark as Working",
                partial(self._toggle_mark, failed),
                "F" if failed else "W",
                enabled=lambda: self._selected_kind() not in (None, Kind.TRANSFER_OUT, Kind.COMMENT_CONDITION),
                checked=lambda: session.evidence.get(session.selection) is failed,
                on_canvas=True,
            )

        return [
            *(command(ANALYSES[name]) for name in CLASSIC),
            None,
            *(command(analysis) for name, analysis in ANALYSES.items() if name not in CLASSIC),
            None,
            Submenu(
                "Analyse from Here",
                from_here,
                lambda: self._is_idle() and self._selected_kind() in PARENT_KINDS,
            ),
            mark(True),
            mark(False),
            Command("Clear Marks", lambda: session.set_evidence({}), enabled=lambda: session.evidence),
            None,
            Command("Cancel Analysis", self.cancel, "Ctrl+.", enabled=lambda: self.worker.is_busy),
        ]

    def cancel(self) -> None:
        self.worker.stop()
        self._set_busy(False)
        self._session.told.emit("The analysis was cancelled.")

    def _is_idle(self) -> bool:
        return not self.worker.is_busy

    def _selected_kind(self) -> Kind | None:
        document = self._session.document
        return document.kind_of(document.symbols[self._session.selection]) if self._session.selection else None

    def _toggle_mark(self, failed: bool) -> None:
        evidence, key = dict(self._session.evidence), self._session.selection
        if evidence.pop(key, None) is not failed:
            evidence[key] = failed
        self._session.set_evidence(evidence)

    def _ask(self, analysis: Analysis, top: int | None = None) -> None:
        session, keywords = self._session, dict[str, Any]()
        session.about_to_use.emit()
        self._window.filing.take_outside_changes()
        self.worker.warm_up()
        if analysis.options:
            dialog = OptionsDialog(self._window, session, analysis, top or session.page)
            accepted = dialog.exec()
            dialog.deleteLater()
            if not accepted:
                return
            keywords, top = dialog.keywords(), dialog.top
            time = keywords.pop("time")
            session.edit("Change Mission Time", lambda document: document.put("settings", "mission_time", time))
        self._title = analysis.title
        self._top = top
        self._token = session.token
        self._snapshot = session.document.snapshot()
        self.worker.start(Job(analysis.function, self._snapshot, {**keywords, "top": top}, reports_progress=True))
        self._show_progress("Starting", None)
        self._set_busy(True)

    def _set_busy(self, busy: bool) -> None:
        self.setVisible(busy)
        self._window.commands.refresh()

    def _show_progress(self, stage: str, fraction: float | None) -> None:
        self.stage.setText(f"{self._title}: {stage}")
        self._bar.setRange(0, 0 if fraction is None else 1000)
        self._bar.setValue(int(1000 * (fraction or 0)))

    def _finish(self, result: Result, title: str = "") -> None:
        self._set_busy(False)
        self._window.reports.add(title or self._title, result, self._snapshot, self._token, self._top)

    def _fail(self, error: Exception) -> None:
        self._set_busy(False)
        if isinstance(error, InvalidTreeError) and self._top:
            findings = tuple(finding._replace(severity=ERROR) for finding in error.findings)
            document = self._snapshot
            warning = f"{self._title} cannot run until these are put right. Click one to see its symbol."
            result = Validation.of(document, [self._top], document.mission_time, findings, (warning,))
            self._finish(result, ANALYSES["validate"].title)
        elif isinstance(error, CutsetError):
            prompts.tell(self._window, self._title, str(error))
        else:
            raise error
