"""The standard symbols of IEC 61025 and NUREG-0492, as outlines in a square of side SHAPE around the origin."""

from functools import cache

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath, QPolygonF

from cutset.diagram.layout import SHAPE
from cutset.model.symbols import Kind, Symbol

_R = SHAPE / 2
_W = _R * 0.9  # half the width of a gate
_ROUND_GATES = (Kind.AND, Kind.PRIORITY_AND, Kind.NAND)
_POINTED_GATES = (Kind.OR, Kind.XOR, Kind.NOR, Kind.VOTING, Kind.CARDINALITY, Kind.PARITY, Kind.IFF, Kind.IMPLY)
_BUBBLE = 3.5


def _polygon(*points: tuple[float, float]) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon(QPolygonF([QPointF(*point) for point in points]))
    path.closeSubpath()
    return path


@cache
def outline(kind: Kind) -> QPainterPath:
    path = QPainterPath()
    top = -_R + 2 * _BUBBLE * (kind in (Kind.NAND, Kind.NOR, Kind.NOT))
    if kind in _ROUND_GATES:
        path.moveTo(-_W, _R)
        path.arcTo(QRectF(-_W, top, 2 * _W, 2 * _W), 180, -180)
        path.lineTo(_W, _R)
        path.closeSubpath()
    elif kind in _POINTED_GATES:
        path.moveTo(-_W, _R)
        path.cubicTo(-_W, _R * 0.1, -_W, top + _R * 0.55, 0, top)
        path.cubicTo(_W, top + _R * 0.55, _W, _R * 0.1, _W, _R)
        path.quadTo(0, _R * 0.35, -_W, _R)
    elif kind is Kind.NOT:
        path = _polygon((0, top), (_W, _R), (-_W, _R))
    elif kind is Kind.INHIBIT:
        path = _polygon((0, -_R), (_W, -_R / 2), (_W, _R / 2), (0, _R), (-_W, _R / 2), (-_W, -_R / 2))
    elif kind is Kind.UNDEVELOPED:
        path = _polygon((0, -_R), (_R * 1.35, 0), (0, _R), (-_R * 1.35, 0))
    elif kind in (Kind.EXTERNAL, Kind.TRUE, Kind.FALSE):
        path = _polygon((0, -_R), (_R, -_R * 0.25), (_R, _R), (-_R, _R), (-_R, -_R * 0.25))
    elif kind in (Kind.TRANSFER_IN, Kind.TRANSFER_OUT):
        path = _polygon((0, -_R), (_R * 1.15, _R), (-_R * 1.15, _R))
    else:
        path.addEllipse(QPointF(0, 0), _R, _R)
    if top > -_R:
        path.addEllipse(QPointF(0, top - _BUBBLE), _BUBBLE, _BUBBLE)
    return path


@cache
def inner_lines(kind: Kind) -> QPainterPath:
    """What tells XOR from OR and PRIORITY AND from AND: a triangle inside."""
    path = QPainterPath()
    if kind in (Kind.XOR, Kind.PRIORITY_AND):
        path.addPolygon(QPolygonF([QPointF(-_W, _R), QPointF(0, -_R), QPointF(_W, _R)]))
    return path


def inscription(gate: Symbol, inputs: int) -> str:
    if gate.kind is Kind.VOTING:
        return f"{gate.at_least}/{inputs}"
    if gate.kind is Kind.CARDINALITY:
        return f"{gate.at_least}–{gate.at_most}"
    return {Kind.PARITY: "odd", Kind.IFF: "⇔", Kind.IMPLY: "⇒"}.get(gate.kind, "")
