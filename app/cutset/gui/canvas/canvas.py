"""Working on the page by mouse and keyboard: selecting, walking, panning and dragging."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPoint, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
)
from PySide6.QtWidgets import QApplication

from cutset.diagram.layout import COLUMN_GAP, Box
from cutset.diagram.typesetting import draw_text
from cutset.gui.canvas.view import PageView
from cutset.gui.session import Session
from cutset.model import edits, record_edits
from cutset.model.errors import RuleError
from cutset.model.symbols import GATES, SIDE_KINDS, Kind
from cutset.model.transfers import name_of

RECORD_MIME_TYPE = "application/x-cutset-record"
_FIRST_STEPS = (
    "Double-click the top event to describe it.\n"
    "Then add a gate from the palette (A for AND, O for OR),\nand basic events under it (B)."
)
_EDGE = 24  # dragging this near the edge scrolls


class _Drop(NamedTuple):
    parent: int
    position: int | None
    refusal: str | None
    marker: QRectF
    words: str


class Canvas(PageView):
    activated = Signal(int)  # by a double-click; 0 for the background
    menu_wanted = Signal(QPoint)

    def __init__(self, session: Session) -> None:
        self._drop: _Drop | None = None
        super().__init__(session)
        self._pressed: tuple[QPoint, int] | None = None
        self._pointer, self._is_moving = QPoint(), False
        self._edge_timer = QTimer(self, interval=30)
        self._edge_timer.timeout.connect(self._scroll_at_edge)
        self.setAcceptDrops(True)
        session.changed.connect(self._end_drag)
        session.replaced.connect(self._end_drag)

    # Mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        self._pointer = event.position().toPoint()
        key = 0 if event.button() == Qt.MouseButton.MiddleButton else self.symbol_at(self._pointer)
        self.session.about_to_use.emit()  # may move things, so what was under the pointer is looked up first
        key = key if key in self.session.document.symbols else 0
        self._pressed = None if event.button() == Qt.MouseButton.RightButton else (self._pointer, key)
        if key or self._pressed is None:
            self.session.select(key)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        (start, key), position = self._pressed, event.position().toPoint()
        self._is_moving |= (position - start).manhattanLength() >= QApplication.startDragDistance()
        if not self._is_moving:
            return
        previous, self._pointer = self._pointer, position
        self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        if key:
            self._show_drop(self._drop_for(key, position))
            self._edge_timer.start()
        else:
            self.scroll_by(previous - position)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, drop, was_moving = self._pressed, self._drop, self._is_moving
        self._end_drag()
        if pressed and drop and drop.refusal:
            self.session.told.emit(f"Not moved. {drop.refusal}")
        elif pressed and drop:
            self.session.select(drop.parent)  # which then keeps its place on the screen
            self.session.edit("Move", lambda document: edits.move(document, pressed[1], drop.parent, drop.position))
            self.session.select(pressed[1])
        elif pressed and not pressed[1] and not was_moving and event.button() == Qt.MouseButton.LeftButton:
            self.session.select(0)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.session.select(key := self.symbol_at(event.position().toPoint()))
            self.activated.emit(key)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard and self.session.selection
        self.menu_wanted.emit(
            self.viewport().mapToGlobal(self.rect_of(self.session.selection).center()) if by_key else event.globalPos()
        )

    def _end_drag(self) -> None:
        self._pressed, self._is_moving = None, False
        self._edge_timer.stop()
        self.viewport().unsetCursor()
        self._show_drop(None)

    def _scroll_at_edge(self) -> None:
        inner = self.viewport().rect().adjusted(_EDGE, _EDGE, -_EDGE, -_EDGE)
        at = self._pointer
        step = at - QPoint(min(max(at.x(), inner.left()), inner.right()), min(max(at.y(), inner.top()), inner.bottom()))
        if self._pressed and not step.isNull():
            self.scroll_by(step)
            self._show_drop(self._drop_for(self._pressed[1], at))

    def _drop_for(self, key: int, position: QPoint) -> _Drop | None:
        """Beside an input when over a leaf or near a box's side; otherwise under the symbol."""
        document, target = self.session.document, self.symbol_at(position)
        if not target or target == key:
            return None
        box = QRectF(*self.picture.box_of(target))
        x = self.mapToScene(position).x()
        parent = document.parents.get(target)
        kind = document.symbols[target].kind
        is_input = parent is not None and document.symbols[parent].kind in GATES and kind not in SIDE_KINDS
        if (
            parent
            and is_input
            and document.symbols[key].kind not in SIDE_KINDS
            and (kind is not Kind.INTERMEDIATE or abs(x - box.center().x()) > box.width() * 0.3)
        ):
            after = x > box.center().x()
            place = [one for one in document.inputs(parent) if one != key].index(target) + after
            marker = QRectF(
                (box.right() + COLUMN_GAP / 2 if after else box.left() - COLUMN_GAP / 2),
                box.top() - 6,
                0,
                box.height() + 12,
            )
            return _Drop(
                parent,
                place,
                edits.refusal_to_move(document, key, parent),
                marker,
                f"Move {'after' if after else 'before'} {name_of(document, target)}",
            )
        return _Drop(
            target,
            None,
            edits.refusal_to_move(document, key, target),
            box.adjusted(-4, -4, 4, 4),
            f"Move under {name_of(document, target)}",
        )

    def _show_drop(self, drop: _Drop | None) -> None:
        self._drop = drop
        self.viewport().update()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if len(self.session.document.symbols) == 1:
            painter.save()
            painter.setPen(QColor(self.theme.faint))
            draw_text(painter, Box(-170, self.picture.layout.cells[0].box_height + 22, 340, 0), _FIRST_STEPS)
            painter.restore()
        if drop := self._drop:
            colour = QColor(self.theme.lit if drop.refusal else self.theme.working)
            words = drop.refusal or drop.words
            painter.setPen(QPen(colour, 3 / self.zoom))
            painter.drawRect(drop.marker) if drop.marker.width() else painter.drawLine(
                QLineF(drop.marker.topLeft(), drop.marker.bottomLeft())
            )
            painter.resetTransform()
            painter.setFont(self.font())
            tag = (
                self.fontMetrics()
                .boundingRect(QRect(0, 0, 300, 200), Qt.TextFlag.TextWordWrap, words)
                .adjusted(0, 0, 14, 8)
            )
            tag.moveTo(
                max(min(self._pointer.x() + 14, self.viewport().width() - tag.width()), 0),
                min(self._pointer.y() + 20, self.viewport().height() - tag.height()),
            )
            painter.fillRect(tag, colour)
            painter.setPen(QColor(self.theme.paper))
            painter.drawText(tag.adjusted(6, 4, -6, 0), Qt.TextFlag.TextWordWrap, words)

    # Records dragged from the dock

    def dragEnterEvent(self, event: QDragMoveEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(RECORD_MIME_TYPE))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        self._pointer = event.position().toPoint()
        document = self.session.document
        target = self.symbol_at(self._pointer)
        name = _dragged_record(event)
        event.setAccepted(bool(target))
        marker = QRectF(*self.picture.box_of(target)).adjusted(-4, -4, 4, 4) if target else QRectF()
        self._show_drop(
            _Drop(target, None, record_edits.refusal_to_place(document, target, name), marker, f"Put {name} here")
            if target
            else None
        )

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._show_drop(None)

    def dropEvent(self, event: QDropEvent) -> None:
        self._show_drop(None)
        name = _dragged_record(event)
        if target := self.symbol_at(event.position().toPoint()):
            self.session.select(target)
            try:
                self.session.select(
                    self.session.edit(
                        f"Link {name}", lambda document: record_edits.place_record(document, target, name)
                    )
                )
                event.acceptProposedAction()
            except RuleError as error:
                self.session.told.emit(f"Not linked. {error}")

    # Keyboard

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, session = Qt.Key(event.key()), self.session
        if key == Qt.Key.Key_Escape:
            self._end_drag()
            self.marks.lit = ()
        elif key == Qt.Key.Key_Home:
            session.select(session.page)
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right):
            session.select(self._neighbour(session.selection, key) if session.selection else session.page)
        else:
            super().keyPressEvent(event)

    def _neighbour(self, key: int, direction: Qt.Key) -> int:
        document, layout = self.session.document, self.picture.layout
        cell = layout.cell_of[key]
        if direction == Qt.Key.Key_Up:
            return document.parents.get(key, key)
        if direction == Qt.Key.Key_Down:
            return next(iter(document.inputs(key)), key)
        step = 1 if direction == Qt.Key.Key_Right else -1
        for left, right in ((cell.gate, cell.condition), (cell.transfer_out, cell.event)):
            if left and right and key == (left if step > 0 else right):
                return right if step > 0 else left
        place = layout.cells.index(cell) + step
        return layout.cells[place].event if 0 <= place < len(layout.cells) and layout.cells[place].y == cell.y else key


def _dragged_record(event: QDropEvent) -> str:
    return bytes(event.mimeData().data(RECORD_MIME_TYPE).data()).decode()
