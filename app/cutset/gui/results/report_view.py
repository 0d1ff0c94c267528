"""One report on the screen: its figures, a tab for each section, and the whole as text."""

from itertools import islice

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QFontDatabase, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QFormLayout, QPlainTextEdit, QScrollArea, QSplitter, QTabWidget, QVBoxLayout, QWidget

from cutset.gui import prompts
from cutset.gui.tables import TableView
from cutset.reports.content import Chart, Report, Section
from cutset.reports.plain import text_lines

_TEXT_LINES = 20_000


class ChartView(QWidget):
    """Drawn only once it is seen, and anew for each size."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self._chart, self.pixmap = chart, QPixmap()
        self._timer = QTimer(self, singleShot=True, interval=80)
        self._timer.timeout.connect(self._draw)
        self.setMinimumSize(220, 110)

    def _draw(self) -> None:
        with prompts.waiting():
            from cutset.reports.charts import chart_png

            self.pixmap.loadFromData(chart_png(self._chart, self.width(), self.height(), self.devicePixelRatio()))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._timer.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), Qt.GlobalColor.white)
        painter.drawPixmap(self.rect(), self.pixmap)


class ReportView(QWidget):
    row_chosen = Signal(object, int)  # a Table, and the row in it

    def __init__(self, report: Report, caption: str = "") -> None:
        super().__init__()
        self._report, self.tabs = report, QTabWidget(documentMode=True)
        first = [report.verdict] if report.verdict else []
        self.headline = prompts.plain_label(
            "     ".join(first + [f"{one.label}: {one}" for one in report.figures[: _headline_count(report)]])
        )
        bold = QFont()
        bold.setBold(True)
        self.headline.setFont(bold)
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        if caption:
            column.addWidget(prompts.plain_label(caption))
        column.addWidget(self.headline)
        if report.warnings or report.notes:
            cautions = [*report.warnings, *report.notes]
            column.addWidget(prompts.plain_label(cautions[0] + " (More in the summary.)" * (len(cautions) > 1)))
        column.addWidget(self.tabs, 1)
        self.tabs.addTab(self._summary(), "Summary")
        for section in report.sections:
            self.tabs.addTab(QWidget(), prompts.no_mnemonic(section.heading))
        self.tabs.addTab(QWidget(), "Text")
        self.tabs.currentChanged.connect(self._fill_tab)
        self.tabs.setCurrentIndex(1 if report.sections else 0)

    def _summary(self) -> QWidget:
        report = self._report
        page = QWidget()
        area = QScrollArea(widgetResizable=True)
        rows = [(one.label, str(one)) for one in report.figures] + [("Warning", one) for one in report.warnings]
        form = QFormLayout(page)
        form.setVerticalSpacing(2)
        for label, value in [
            *rows,
            *(("Note", note) for note in report.notes),
            ("Method", report.method),
            *report.facts,
        ]:
            form.addRow(prompts.plain_label(label, wrap=False), text := prompts.plain_label(value))
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        area.setWidget(page)
        return area

    def _fill_tab(self, place: int) -> None:
        page, sections = self.tabs.widget(place), self._report.sections
        if place and page and not page.layout():
            column = QVBoxLayout(page)
            column.setContentsMargins(0, 2, 0, 0)
            column.setSpacing(2)
            if place > len(sections):
                column.addWidget(self._text())
                return
            for line in sections[place - 1].text:
                column.addWidget(
                    prompts.plain_label(line if len(line) < 400 else f"{line[:400]}... (in full under Text)")
                )
            column.addWidget(self._section(sections[place - 1]), 1)

    def _text(self) -> QWidget:
        lines = list(islice(text_lines(self._report), _TEXT_LINES))
        view = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        view.setPlainText("\n".join(lines + ["... Save the report to have all of it."] * (len(lines) == _TEXT_LINES)))
        return view

    def _section(self, section: Section) -> QWidget:
        splitter = QSplitter()
        if table := section.table:
            splitter.addWidget(view := TableView(table))

            def choose(index: QModelIndex) -> None:
                if index.isValid():
                    self.row_chosen.emit(table, view.source_row(index))

            view.selectionModel().currentRowChanged.connect(choose)
            view.clicked.connect(choose)
        if section.chart:
            splitter.addWidget(ChartView(section.chart))
            splitter.setSizes([1000] * splitter.count())
        return splitter


def _headline_count(report: Report) -> int:
    """As many figures as fit in about two lines; the summary has all."""
    length = 0
    for count, figure in enumerate(report.figures):
        if (length := length + len(f"{figure.label}: {figure}")) > 150 and count:
            return count
    return len(report.figures)
