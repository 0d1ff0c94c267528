"""Sheets with a title block, and running text, for printers and PDF files."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QFontMetricsF,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QPen,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from cutset.diagram.layout import Box
from cutset.diagram.paging import split_into_sheets
from cutset.diagram.painting import Marks, Picture, count_repeats
from cutset.diagram.themes import LIGHT, Theme
from cutset.diagram.typesetting import LEFT, RIGHT, draw_text, font, start_qt, text_height
from cutset.formats.files import write_bytes
from cutset.model.document import Document
from cutset.model.numbers import write_number
from cutset.model.transfers import name_of
from cutset.version import __version__

SMALLEST_SCALE = 0.66  # text of about 5.5 points
_TITLE_BLOCK = 38.0
_FOOTER = 22.0
_CHART_ROOM, _TABLE_ROOM = 320.0, 110.0
_UNITS_PER_INCH = 96


class Sheet(NamedTuple):
    picture: Picture
    tree: str
    number: int
    total: int

    @property
    def caption(self) -> str:
        return f"Sheet {self.number} of {self.total}: {self.tree}" if self.total > 1 else self.tree


def a4(orientation: QPageLayout.Orientation = QPageLayout.Orientation.Landscape) -> QPageLayout:
    return QPageLayout(
        QPageSize(QPageSize.PageSizeId.A4), orientation, QMarginsF(14, 14, 14, 14), QPageLayout.Unit.Millimeter
    )


def _printable(layout: QPageLayout) -> QSizeF:
    return layout.paintRect(QPageLayout.Unit.Inch).size() * _UNITS_PER_INCH


def make_sheets(
    document: Document, pages: Sequence[int], marks: Marks, layout: QPageLayout | None = None
) -> list[Sheet]:
    size, repeats = _printable(layout or a4()), count_repeats(document)
    parts = split_into_sheets(
        document, pages, text_height, size.width() / SMALLEST_SCALE, (size.height() - _TITLE_BLOCK) / SMALLEST_SCALE
    )
    return [
        Sheet(Picture(document, root, marks, repeats), name_of(document, page), number, len(parts))
        for number, (page, root) in enumerate(parts, 1)
    ]


def print_pages(
    device: QPagedPaintDevice,
    title: str,
    sheets: Sequence[Sheet],
    html: str = "",
    theme: Theme = LIGHT,
    sheet_layout: QPageLayout | None = None,
) -> bool:
    """The text, then the sheets, which may have a page layout of their own. False if the device cannot be used."""
    painter = QPainter()
    if sheet_layout and not html:
        device.setPageLayout(sheet_layout)
    if not painter.begin(device):
        return False
    text = _text_document(html, _printable(device.pageLayout())) if html else None
    text_pages = text.pageCount() if text else 0
    chosen = range(text_pages + len(sheets))
    if first := device.pageRanges().firstPage():
        chosen = chosen[first - 1 : device.pageRanges().lastPage()]
    for page in chosen:
        if page == text_pages and sheet_layout:
            device.setPageLayout(sheet_layout)
        if page != chosen[0]:
            device.newPage()
        painter.save()
        painter.scale(device.logicalDpiX() / _UNITS_PER_INCH, device.logicalDpiY() / _UNITS_PER_INCH)
        if text and page < text_pages:
            _paint_text_page(painter, text, page, title)
        else:
            _paint_sheet(painter, sheets[page - text_pages], _printable(device.pageLayout()), theme)
        painter.restore()
    return painter.end()


def write_pdf(
    path: Path,
    title: str,
    sheets: Sequence[Sheet],
    html: str = "",
    theme: Theme = LIGHT,
    layout: QPageLayout | None = None,
) -> None:
    start_qt()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"Cutset {__version__}")
    writer.setPageLayout(a4(QPageLayout.Orientation.Portrait))
    print_pages(writer, title, sheets, html, theme, layout or a4())
    write_bytes(path, bytes(buffer.data().data()))


def _text_document(html: str, size: QSizeF) -> QTextDocument:
    text, body = QTextDocument(), QFont(font())
    body.setPointSizeF(7.8 * _UNITS_PER_INCH / start_qt().primaryScreen().logicalDotsPerInchY())
    text.setDefaultFont(body)
    text.setUseDesignMetrics(True)
    text.setHtml(html)
    text.setPageSize(QSizeF(size.width(), size.height() - _FOOTER))
    block, page = text.begin().next(), text.pageSize().height()
    while block.isValid():  # Qt cannot keep a heading with what follows it
        if block.blockFormat().headingLevel():
            needed = _CHART_ROOM if "\N{OBJECT REPLACEMENT CHARACTER}" in block.next().text() else _TABLE_ROOM
            if text.documentLayout().blockBoundingRect(block).top() % page + needed > page:
                style = block.blockFormat()
                style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(style)
        block = block.next()
    return text


def _paint_text_page(painter: QPainter, text: QTextDocument, page: int, title: str) -> None:
    width, height = text.pageSize().width(), text.pageSize().height()
    painter.setPen(QColor(LIGHT.faint))
    draw_text(painter, Box(4, height + 6, width * 0.75, 0), _fitted(title, width * 0.75), alignment=LEFT)
    draw_text(painter, Box(0, height + 6, width - 4, 0), f"Text page {page + 1} of {text.pageCount()}", alignment=RIGHT)
    context = QAbstractTextDocumentLayout.PaintContext()
    context.clip = QRectF(0, page * height, width, height)
    context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.ink))  # a dark desktop would make it white
    painter.translate(0, -page * height)
    painter.setClipRect(context.clip)
    text.documentLayout().draw(painter, context)


def _fitted(text: str, width: float) -> str:
    return QFontMetricsF(font(True)).elidedText(" ".join(text.split()), Qt.TextElideMode.ElideMiddle, width - 2)


def _paint_sheet(painter: QPainter, sheet: Sheet, size: QSizeF, theme: Theme) -> None:
    width = size.width() - 1
    height = size.height() - _TITLE_BLOCK - 1
    document = sheet.picture.document
    entries = (
        ("Document", document.name, 0.28),
        ("Tree", sheet.tree, 0.26),
        ("Mission time", write_number(document.mission_time), 0.12),
        (f"Cutset {__version__}", date.today().isoformat(), 0.17),
        ("Sheet", f"{sheet.number} of {sheet.total}", 0.17),
    )
    painter.setPen(QPen(QColor(theme.ink), 0.8))
    painter.drawRect(QRectF(0.5, 0.5, width, height + _TITLE_BLOCK))
    painter.drawLine(QLineF(0.5, height, width, height))
    left = 0.5
    for label, value, share in entries:
        painter.drawLine(QLineF(left, height, left, height + _TITLE_BLOCK))
        box = Box(left + 5, height + 3, share * width - 10, 0)
        draw_text(painter, box, label, alignment=LEFT)
        draw_text(painter, box._replace(top=height + 18), _fitted(value, box.width), bold=True, alignment=LEFT)
        left += share * width
    bounds = sheet.picture.layout.bounds
    scale = min(width / bounds.width, height / bounds.height, 1.0)
    painter.translate((width - bounds.width * scale) / 2, 0)
    painter.scale(scale, scale)
    painter.translate(-bounds.left, -bounds.top)
    sheet.picture.paint(painter, theme)
