"""Taking records from spreadsheets and the clipboard, and giving them back."""

from collections.abc import Sequence

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from cutset.formats.decoding import CODE_PAGES
from cutset.formats.event_table import ImportPlan, differences, plan_import, table_rows
from cutset.formats.files import replacing
from cutset.formats.spreadsheets import grids_in_file, grids_in_text, tabbed_text, write_grid
from cutset.gui import prompts
from cutset.gui.fields import FaultLabel
from cutset.gui.session import Session
from cutset.gui.tables import TableView
from cutset.model import laws
from cutset.model.document import Provenance
from cutset.model.records import EventRecord
from cutset.reports.content import Column, Table
from cutset.reports.plain import table_lines

_READ_AGAIN = 2


class ImportPreview(QDialog):
    def __init__(self, parent: QWidget, plan: ImportPlan, encoding: str = "") -> None:
        """With `encoding`, the text was not Unicode, and another code page can be chosen."""
        super().__init__(parent)
        self.setWindowTitle("Import Records")
        rows = [("Bad row", f"row {row}", cause) for row, cause in plan.bad_rows]
        rows += [("Change", new.id, differences(old, new)) for old, new in plan.changed]
        rows += [
            ("Add", record.id, "; ".join(filter(None, [laws.describe(record.model), record.description])))
            for record in plan.added
        ]
        fault = FaultLabel()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole).setEnabled(bool(rows) and not plan.bad_rows)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(prompts.plain_label("\n".join([f"Records: {plan.summary()}.", *plan.warnings])))
        self.pages = QComboBox()
        if encoding:
            for page, language in CODE_PAGES.items():
                self.pages.addItem(f"Text read as: {language} ({page})", page)
            self.pages.setAccessibleName("Encoding")
            self.pages.setCurrentIndex(self.pages.findData(encoding))
            self.pages.activated.connect(lambda: self.done(_READ_AGAIN))
            column.addWidget(self.pages)
        column.addWidget(fault)
        column.addWidget(
            TableView(Table(tuple(Column(title, "text") for title in ("What", "Which", "Details")), rows)), 1
        )
        column.addWidget(buttons)
        fault.show_fault("Nothing can be imported until the bad rows are put right." * bool(plan.bad_rows))
        self.resize(760, 420)


def _offer(parent: QWidget, session: Session, plan: ImportPlan, encoding: str = "") -> str | None:
    """Returns the encoding, if the user asks for the file to be read again in another."""
    preview = ImportPreview(parent, plan, encoding)
    answer = preview.exec()
    preview.deleteLater()
    if answer == QDialog.DialogCode.Accepted:
        session.edit("Import Records", plan.apply)
        session.told.emit(f"Records: {plan.summary()}.")
    return preview.pages.currentData() if answer == _READ_AGAIN else None


def import_file(parent: QWidget, session: Session) -> None:
    for path in prompts.files_to_open(parent, "Import Records", "Tables (*.csv *.xlsx *.tsv *.txt)"):
        encoding: str | None = ""
        while encoding is not None:
            reading = Provenance()
            with prompts.waiting():
                plan = plan_import(session.document, grids_in_file(path, reading, encoding), path)
            encoding = _offer(parent, session, plan, encoding or reading.guessed_encoding)


def paste_rows(parent: QWidget, session: Session) -> None:
    grids = grids_in_text(QGuiApplication.clipboard().text(), "The clipboard")
    _offer(parent, session, plan_import(session.document, grids, "The clipboard", header_optional=True))


def copy_rows(records: Sequence[EventRecord]) -> None:
    QGuiApplication.clipboard().setText(tabbed_text(table_rows(records)))


def export_file(parent: QWidget, session: Session, records: Sequence[EventRecord]) -> None:
    path = prompts.file_to_save(
        parent,
        "Export Records",
        "Excel workbook (*.xlsx);;CSV (*.csv);;Text (*.txt)",
        f"{session.document.name}-events",
    )
    if path is None:
        return
    with prompts.waiting():
        if path.suffix.lower() == ".txt":
            header, *rows = table_rows(records)
            table = Table(tuple(Column(title, "text") for title in header), rows)
            with replacing(path) as temporary:
                temporary.write_text("".join(f"{line.rstrip()}\n" for line in table_lines(table)), encoding="utf-8")
        else:
            write_grid(path, table_rows(records))
    session.told.emit(f"Exported {len(records)} records to {path}")
