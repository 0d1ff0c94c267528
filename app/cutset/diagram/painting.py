"""Painting a laid-out page on any surface."""

from collections import Counter
from collections.abc import Collection, Container, Mapping
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from cutset.diagram import shapes
from cutset.diagram.layout import (
    BESIDE,
    LINE,
    NOTE_WIDTH,
    OVAL_TEXT_WIDTH,
    PADDING,
    ROW_GAP,
    SHAPE,
    Box,
    Cell,
    Layout,
    make_cells,
    wording,
)
from cutset.diagram.themes import LIGHT, Theme
from cutset.diagram.typesetting import LEFT, RIGHT, draw_text, font, text_height
from cutset.model import laws
from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.evaluation import Evaluator
from cutset.model.numbers import short_number
from cutset.model.symbols import PRIMARY_EVENTS, Kind, Symbol
from cutset.model.validation import ERROR

TEXT_FROM_ZOOM, SHAPES_FROM_ZOOM = 0.3, 0.14
_PEN = 1.1


@dataclass
class Marks:
    """What is shown on top of the drawing."""

    labels: Mapping[int, str] = field(default_factory=dict)
    selected: int = 0
    lit: Collection[int] = ()
    shading: Mapping[str, float] = field(default_factory=dict)  # by event, from 0 to 1
    severities: Mapping[int, str] = field(default_factory=dict)
    evidence: Mapping[int, bool] = field(default_factory=dict)

    def for_export(self) -> "Marks":
        return Marks(self.labels, 0, self.lit, self.shading, {}, self.evidence)


class Picture:
    def __init__(self, document: Document, root: Cell, marks: Marks, repeats: Mapping[str, int]) -> None:
        self.document, self.marks, self.repeats = document, marks, repeats
        self.note = document.trees[root.event].note if root.event in document.trees else ""
        self.layout = Layout(
            root, text_height(self.note, NOTE_WIDTH - 2 * PADDING, False) + 2 * PADDING if self.note else 0
        )

    @classmethod
    def of(
        cls,
        document: Document,
        page: int,
        marks: Marks,
        collapsed: Container[int] = (),
        unchanged: Mapping[int, Cell] | None = None,
    ) -> "Picture":
        return cls(
            document, make_cells(document, page, text_height, collapsed, unchanged)[0], marks, count_repeats(document)
        )

    def boxes(self, cell: Cell) -> list[tuple[int, Box]]:
        return cell.boxes(bool(cell.event) and self.document.symbols[cell.event].kind is not Kind.INTERMEDIATE)

    def box_of(self, key: int) -> Box:
        return next(box for owner, box in self.boxes(self.layout.cell_of[key]) if owner == key)

    def symbol_at(self, x: float, y: float) -> int:
        """0 for the background."""
        return next(
            (key for cell in self.layout.within(Box(x, y, 0, 0)) for key, box in self.boxes(cell) if box.holds(x, y)), 0
        )

    def paint(self, painter: QPainter, theme: Theme = LIGHT, area: Box | None = None, zoom: float = 1.0) -> None:
        """Far out, text and then shapes are left out, as they could not be seen."""
        cells = self.layout.cells if area is None else self.layout.within(area)
        painter.save()
        brush = _Brush(self, painter, theme, zoom)
        if zoom < SHAPES_FROM_ZOOM:
            self.paint_blocks(painter, theme, cells)
            brush.frames()
        else:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            brush.connectors(cells)
            for cell in cells:
                brush.cell(cell)
            if note := self.layout.note:
                brush.text(_inset(note), self.note, theme.faint, alignment=LEFT)
        painter.restore()

    def paint_blocks(self, painter: QPainter, theme: Theme, cells: list[Cell] | None = None) -> None:
        """Each cell as a rectangle, with hairlines. Of those that fall on one pixel, only one is drawn."""
        across, down = painter.transform().m11(), painter.transform().m22()
        cells = self.layout.cells if cells is None else cells
        buses = {
            (int(cell.children[0].x * across), int(cell.children[-1].x * across), int(cell.bus * down)): cell
            for cell in cells
            if cell.children
        }
        blocks = {(int(cell.x * across), int(cell.y * down)): cell for cell in cells}.values()
        painter.setPen(QPen(QColor(theme.faint), 0))
        painter.drawLines(
            [QLineF(cell.children[0].x, cell.bus, cell.children[-1].x, cell.bus) for cell in buses.values()]
        )
        painter.drawLines(
            [
                QLineF(cell.x, max(cell.y - ROW_GAP / 2, 0), cell.x, cell.bus if cell.children else cell.y)
                for cell in blocks
            ]
        )
        painter.setBrush(QColor(theme.gate))
        painter.drawRects(
            [QRectF(cell.x - cell.box_width / 2, cell.y, cell.box_width, cell.box_height) for cell in blocks]
        )


def count_repeats(document: Document) -> Counter[str]:
    kinds = frozenset(PRIMARY_EVENTS)
    return Counter([symbol.id for symbol in document.symbols.values() if symbol.kind in kinds and symbol.id])


def _inset(box: Box) -> Box:
    return Box(box.left + PADDING, box.top, box.width - 2 * PADDING, box.height)


class _Brush:
    def __init__(self, picture: Picture, painter: QPainter, theme: Theme, zoom: float) -> None:
        self.picture, self.painter, self.theme, self.zoom = picture, painter, theme, zoom
        self.document, self.marks = picture.document, picture.marks
        self.evaluator = Evaluator(self.document.parameters, self.document.mission_time)
        self.group_of = self.document.groups_by_member()

    def pen(self, key: int = 0, *, dashed: bool = False) -> None:
        colour, width = self.theme.ink, _PEN
        if key and key == self.marks.selected:
            colour, width = self.theme.selection, 2.8
        elif key in self.marks.lit:
            colour, width = self.theme.lit, 2.4
        pen = QPen(
            QColor(colour),
            max(width, width * 0.6 / self.zoom),
            Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine,
        )
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self.painter.setPen(pen)

    def text(self, box: Box, text: str, colour: str = "", **style: Any) -> None:
        if text and self.zoom >= TEXT_FROM_ZOOM:
            self.painter.setPen(QColor(colour or self.theme.ink))
            draw_text(self.painter, box, text, **style)

    def one_line(self, text: str, width: float) -> str:
        return (
            QFontMetricsF(font()).elidedText(text, Qt.TextElideMode.ElideRight, width - 2) if len(text) > 14 else text
        )

    def connectors(self, cells: list[Cell]) -> None:
        plain, lit = list[QLineF](), list[QLineF]()
        for cell in cells:
            if cell is not self.picture.layout.cells[0]:
                (lit if cell.event in self.marks.lit else plain).append(
                    QLineF(cell.x, cell.y - ROW_GAP / 2, cell.x, cell.y)
                )
            if cell.children:
                down = QLineF(cell.x, cell.y + cell.box_height, cell.x, cell.bus)
                plain += [down, QLineF(cell.children[0].x, cell.bus, cell.children[-1].x, cell.bus)]
                if cell.event in self.marks.lit and (
                    paths := [child for child in cell.children if child.event in self.marks.lit]
                ):
                    lit += [down, *(QLineF(cell.x, cell.bus, child.x, cell.bus) for child in paths)]
        self.pen()
        self.painter.drawLines(plain)
        if lit:
            self.painter.setPen(QPen(QColor(self.theme.lit), max(2.4, 1.5 / self.zoom)))
            self.painter.drawLines(lit)

    def frames(self) -> None:
        """Far out, only the selected and the lit symbols stand out."""
        for key in (*self.marks.lit, self.marks.selected):
            if cell_of_key := self.picture.layout.cell_of.get(key):
                self.pen(key)
                self.painter.drawRect(QRectF(*cell_of_key.box))

    def cell(self, cell: Cell) -> None:
        symbol = self.document.symbols[cell.event] if cell.event else Symbol(Kind.INTERMEDIATE)
        is_leaf = symbol.kind is not Kind.INTERMEDIATE
        if cell.gate or is_leaf or cell.sheet or cell.hidden:
            self.pen(cell.event if cell.event != self.marks.selected else 0)
            self.painter.drawLine(QLineF(cell.x, cell.y + cell.box_height, cell.x, cell.shape.top + 2))
        if cell.transfer_out or cell.entry:
            self.exit_sign(cell)
        self.description_box(cell, symbol)
        if cell.gate:
            self.gate(cell)
        elif is_leaf or cell.sheet:
            self.leaf(cell, symbol)
        if cell.hidden:
            self.collapsed_sign(cell)
        if self.marks.severities or self.marks.evidence:
            for key, box in dict(reversed(self.picture.boxes(cell))).items():
                self.badges(key, box)

    def fill(self, symbol: Symbol, usual: str) -> QColor:
        colour = QColor(usual)
        if symbol.kind in PRIMARY_EVENTS and (share := self.marks.shading.get(symbol.id)):
            weight, hot = 0.6 * min(share, 1) ** 0.5, QColor(self.theme.lit)
            mixed = (
                a * (1 - weight) + b * weight
                for a, b in (
                    (colour.redF(), hot.redF()),
                    (colour.greenF(), hot.greenF()),
                    (colour.blueF(), hot.blueF()),
                )
            )
            return QColor.fromRgbF(*mixed)
        return colour

    def description_box(self, cell: Cell, symbol: Symbol) -> None:
        box = cell.box
        strip = Box(box.left, box.top + cell.text_height, box.width, box.height - cell.text_height)
        self.painter.fillRect(QRectF(*box), self.fill(symbol, self.theme.box))
        self.painter.fillRect(QRectF(*strip), QColor(self.theme.name_strip))
        self.pen(cell.event, dashed=not cell.event)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawRect(QRectF(*box))
        self.text(_inset(box._replace(height=cell.text_height)), cell.text)
        self.text(_inset(strip), cell.name, bold=True)

    def sign(self, box: Box, kind: Kind, fill: QColor, key: int, *, double: bool = False) -> None:
        painter = self.painter
        painter.save()
        painter.translate(box.left + SHAPE / 2, box.top + SHAPE / 2)
        self.pen(key)
        painter.setBrush(fill)
        painter.drawPath(shapes.outline(kind))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        self.pen()
        if not shapes.inner_lines(kind).isEmpty():
            painter.drawPath(shapes.inner_lines(kind))
        if double:
            painter.scale(0.78, 0.78)
            painter.drawPath(shapes.outline(kind))
        painter.restore()

    def gate(self, cell: Cell) -> None:
        gate, shape = self.document.symbols[cell.gate], cell.shape
        if cell.condition:
            self.condition(cell)
        self.sign(shape, gate.kind, QColor(self.theme.gate), cell.gate)
        self.text(
            Box(shape.left - 12, shape.top + 3, SHAPE + 24, SHAPE - 4),
            shapes.inscription(gate, len(self.document.inputs(cell.gate))),
            bold=True,
        )
        self.text(
            Box(shape.left - BESIDE + 2, shape.top + 5, BESIDE - 6, 0),
            gate.id,
            self.theme.faint,
            bold=True,
            alignment=RIGHT,
        )
        lines = self.marks.labels.get(cell.gate, "").split(", ", 1)
        for line, offset in zip(lines, (3, SHAPE / 2 + 2), strict=False):
            self.text(
                Box(shape.left + SHAPE + 4, shape.top + offset, BESIDE + 8, 0),
                self.one_line(line, BESIDE + 8),
                self.theme.figure,
                alignment=LEFT,
            )

    def condition(self, cell: Cell) -> None:
        symbol = self.document.symbols[cell.condition]
        oval = cell.oval
        middle = cell.shape.top + SHAPE / 2
        is_comment = self.document.kind_of(symbol) is Kind.COMMENT_CONDITION
        self.pen(cell.condition if cell.condition != self.marks.selected else 0)
        self.painter.drawLine(QLineF(cell.x, middle, oval.left + oval.width / 2, middle))
        self.pen(cell.condition, dashed=is_comment)
        self.painter.setBrush(self.fill(symbol, self.theme.box if is_comment else self.theme.event))
        self.painter.drawEllipse(QRectF(*oval))
        if (self.document.record_of(symbol) or symbol).dormant:
            self.painter.drawEllipse(QRectF(*oval).adjusted(3, 3, -3, -3))
        text, name = wording(self.document, symbol)
        value = (
            "not analysed"
            if is_comment
            else self.value_lines(cell.condition, symbol)[0] + self.repeat_mark(symbol, "   ")
        )
        heights = text_height(text, OVAL_TEXT_WIDTH, False), text_height(name or " ", OVAL_TEXT_WIDTH, True), LINE
        place = Box(
            oval.left + (oval.width - OVAL_TEXT_WIDTH) / 2,
            oval.top + (oval.height - sum(heights)) / 2,
            OVAL_TEXT_WIDTH,
            0,
        )
        self.text(place, text)
        self.text(place._replace(top=place.top + heights[0]), name, bold=True)
        self.text(place._replace(top=place.top + heights[0] + heights[1]), value, self.theme.figure)

    def leaf(self, cell: Cell, symbol: Symbol) -> None:
        shape = cell.shape
        if symbol.kind is Kind.TRANSFER_IN or cell.sheet:
            self.sign(shape, Kind.TRANSFER_IN, QColor(self.theme.transfer), cell.event)
            self.text(Box(shape.left - 6, shape.top + 16, SHAPE + 12, SHAPE - 16), cell.sheet, bold=True)
        else:
            dormant = (self.document.record_of(symbol) or symbol).dormant
            self.sign(
                shape, self.document.kind_of(symbol), self.fill(symbol, self.theme.event), cell.event, double=dormant
            )
            self.text(
                Box(shape.left + SHAPE + 6, shape.top, 44, 0),
                self.repeat_mark(symbol),
                self.theme.faint,
                bold=True,
                alignment=LEFT,
            )
            if symbol.id in self.group_of:
                self.text(shape._replace(top=shape.top + 2 * (symbol.kind is Kind.EXTERNAL)), "CC", bold=True)
        for place, line in enumerate(self.value_lines(cell.event, symbol)):
            box = Box(cell.box.left - 5, shape.top + SHAPE + 1 + place * LINE, cell.box_width + 10, 0)
            self.text(box, self.one_line(line, box.width), self.theme.faint if place else self.theme.figure)

    def repeat_mark(self, symbol: Symbol, lead: str = "") -> str:
        count = self.picture.repeats.get(symbol.id, 0)
        return f"{lead}×{count}" if count > 1 and symbol.kind in PRIMARY_EVENTS else ""

    def value_lines(self, key: int, symbol: Symbol) -> list[str]:
        lines = self.marks.labels.get(key, "").split(", ", 1)
        record = self.document.record_of(symbol)
        if record is None or record.model is None or self.zoom < TEXT_FROM_ZOOM:
            return lines
        law, values = laws.recognise(record.model)
        try:
            if not lines[0] and not self.marks.evidence:
                lines[0] = (
                    "disputed"
                    if record.dispute
                    else f"P = {short_number(float(self.evaluator.probability(record.model)))}"
                )
            if law is laws.RATE:
                lines.append(f"λ = {short_number(float(self.evaluator.value(values[0])))} /h")
            elif law is not laws.FIXED:
                lines.append(law.title.lower() if law is not laws.WEIBULL else law.title)
        except CutsetError:
            return ["no usable value"]
        if symbol.id in self.group_of:
            lines.insert(1, f"group {self.group_of[symbol.id].id}")
        return lines[:2]

    def exit_sign(self, cell: Cell) -> None:
        sign = cell.exit_sign
        self.pen()
        self.painter.drawLine(QLineF(sign.left + SHAPE / 2, sign.top + SHAPE / 2, cell.box.left, sign.top + SHAPE / 2))
        self.sign(sign, Kind.TRANSFER_OUT, QColor(self.theme.transfer), cell.transfer_out)
        if cell.entry:
            self.text(Box(sign.left - 6, sign.top + 16, SHAPE + 12, SHAPE - 16), cell.entry, bold=True)
        else:
            name = self.document.trees[cell.event].name
            self.text(
                Box(sign.left + (SHAPE - BESIDE + 6) / 2, sign.top + SHAPE + 1, BESIDE - 6, 0),
                name,
                self.theme.faint,
                bold=True,
            )

    def collapsed_sign(self, cell: Cell) -> None:
        box = Box(cell.x - 44, cell.shape.top + (SHAPE + 8) * bool(cell.gate), 88, 18)
        self.pen(dashed=True)
        self.painter.setBrush(QColor(self.theme.name_strip))
        self.painter.drawRoundedRect(QRectF(*box), 9, 9)
        self.text(box, f"+{cell.hidden} hidden", self.theme.faint)

    def badges(self, key: int, box: Box) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        if severity := self.marks.severities.get(key):
            self.painter.setBrush(QColor(self.theme.lit if severity == ERROR else self.theme.warning))
            self.painter.drawEllipse(QPointF(box.left + box.width - 1, box.top + 1), 7, 7)
            self.text(Box(box.left + box.width - 8, box.top - 6, 14, 14), "!", self.theme.paper, bold=True)
        if key in self.marks.evidence:
            failed = self.marks.evidence[key]
            tag = Box(box.left - (46 if box.width == SHAPE else 4), box.top - 9 + 32 * (box.width == SHAPE), 54, 15)
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.setBrush(QColor(self.theme.lit if failed else self.theme.working))
            self.painter.drawRoundedRect(QRectF(*tag), 4, 4)
            self.text(tag, "failed" if failed else "working", self.theme.paper, bold=True)
