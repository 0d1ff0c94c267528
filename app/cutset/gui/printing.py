"""Pictures and paper: export, the clipboard, page setup, preview and print."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication, QPageLayout
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewDialog

from cutset.analysis.live import NOTHING, PROBABILITIES, page_figures
from cutset.diagram import export, paper
from cutset.diagram.painting import Marks, Picture
from cutset.formats.documents import with_other_files
from cutset.gui import preferences, prompts
from cutset.gui.commands import Command, Entry
from cutset.gui.page_setup import page_layout, set_up_page
from cutset.model.errors import CutsetError
from cutset.model.records import EventRecord
from cutset.reports.content import Report, Section
from cutset.reports.pictures import pages_from

if TYPE_CHECKING:
    from cutset.gui.window import Window

_PICTURE_FILES = "PNG image (*.png);;SVG drawing (*.svg);;PDF, on sheets with the trees it transfers to (*.pdf)"


class Printing:
    def __init__(self, window: "Window") -> None:
        self._window, self._session = window, window.session

    def menu(self) -> list[Entry]:
        return [
            Command("&Export Image...", self._export, "Ctrl+E", "image"),
            Command(
                "Copy Ima&ge",
                lambda: QGuiApplication.clipboard().setImage(
                    export.image_of(self._picture(), preferences.export_theme())
                ),
                "Ctrl+Shift+C",
            ),
            None,
            Command("Page Set&up...", lambda: set_up_page(self._window)),
            Command("Print Pre&view...", lambda: self._preview(self._print_sheets, page_layout())),
            Command("&Print...", self._print, "Ctrl+P", "print"),
        ]

    def preview_text(self, title: str, reports: Sequence[Report] = (), data: Sequence[Section] = ()) -> None:
        from cutset.reports.dossier import MOST_PRINTED_ROWS, html_parts

        with prompts.waiting():
            html = "".join(html_parts(title, reports, data, most_rows=MOST_PRINTED_ROWS))
        layout = page_layout()
        layout.setOrientation(QPageLayout.Orientation.Portrait)
        self._preview(lambda printer: paper.print_pages(printer, title, [], html), layout)

    def preview_records(self, records: Sequence[EventRecord]) -> None:
        from cutset.reports.dossier import data_sections

        document = self._session.document
        rows = document.rows()
        rows["records"] = {record.id: record for record in records}
        self.preview_text(f"{document.name}: event data", data=data_sections(document, rows))

    def _marks(self, pages: Sequence[int]) -> Marks:
        """As on the canvas, without the selection and the validation marks."""
        self._session.about_to_use.emit()
        marks = self._window.canvas.marks.for_export()
        figures = self._window.figures
        evidence = self._session.evidence
        shown = PROBABILITIES if evidence else figures.shown
        if shown != NOTHING and not (figures.is_current and list(pages) == [self._session.page]):
            marks.labels = page_figures(self._session.document, pages, shown, evidence, seconds=5.0).labels
        return marks

    def _picture(self) -> Picture:
        return Picture.of(
            self._session.document, self._session.page, self._marks([self._session.page]), self._session.collapsed
        )

    def _sheets(self, layout: QPageLayout) -> list[paper.Sheet]:
        self._session.about_to_use.emit()
        whole = with_other_files(self._session.document)
        pages = pages_from(whole, [self._session.page])
        return paper.make_sheets(whole, pages, self._marks(pages), layout)

    def _export(self) -> None:
        document = self._session.document
        name = document.name if len(document.trees) == 1 else document.trees[self._session.page].name
        if path := prompts.file_to_save(self._window, "Export Image", _PICTURE_FILES, name):
            with prompts.waiting():
                if path.suffix.lower() == ".pdf":
                    paper.write_pdf(
                        path,
                        document.name,
                        self._sheets(page_layout()),
                        theme=preferences.export_theme(),
                        layout=page_layout(),
                    )
                else:
                    export.write_picture(self._picture(), path, preferences.export_theme())
            self._session.told.emit(f"Exported {path}")

    def _printer(self, layout: QPageLayout) -> QPrinter:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageLayout(layout)
        printer.setDocName(self._session.document.name)
        return printer

    def _print_sheets(self, printer: QPrinter) -> bool:
        with prompts.waiting():
            return paper.print_pages(
                printer,
                self._session.document.name,
                self._sheets(printer.pageLayout()),
                theme=preferences.export_theme(),
            )

    def _preview(self, paint: Callable[[QPrinter], bool], layout: QPageLayout) -> None:
        printer = self._printer(layout)
        dialog = QPrintPreviewDialog(printer, self._window)
        dialog.paintRequested.connect(paint)
        dialog.resize(self._window.size() * 0.85)
        dialog.exec()

    def _print(self) -> None:
        printer = self._printer(page_layout())
        if QPrintDialog(printer, self._window).exec() and not self._print_sheets(printer):
            raise CutsetError("The printer could not be used. Check it, or export a PDF instead.")
