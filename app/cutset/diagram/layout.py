"""Where everything on a page goes. Lengths are pixels at 100% zoom, and x = 0 is under the top event."""

from collections.abc import Callable, Container, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cutset.model.document import Change, Document
from cutset.model.symbols import CONSTANTS, GATES, Kind, Symbol

BOX_WIDTH, WIDE_BOX_WIDTH, LONG_TEXT = 132.0, 240.0, 150
PADDING = 4.0
LEAST_TEXT_HEIGHT = 30.0
STEM = 9.0
SHAPE = 38.0
LINE = 14.0
BESIDE = 92.0  # room for a label on either side of a gate
OVAL_WIDTH, OVAL_TEXT_WIDTH = 164.0, 118.0
COLUMN_GAP, ROW_GAP = 14.0, 30.0
NOTE_WIDTH = 260.0
MARGIN = 20.0

TextHeight = Callable[[str, float, bool], float]
"""(text, width, is bold) -> the height of the wrapped text"""


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    def holds(self, x: float, y: float) -> bool:
        return 0 <= x - self.left <= self.width and 0 <= y - self.top <= self.height


class Cell:
    """An event with what is drawn as part of it: its gate, the gate's condition, and a transfer-out."""

    __slots__ = (
        "box_height", "box_width", "bus", "children", "condition", "entry", "event", "gate", "height", "hidden",
        "inputs", "left", "name", "oval_height", "right", "sheet", "text", "text_height", "transfer_out", "x", "y",
    )  # fmt: skip

    def __init__(self, event: int, text: str, name: str) -> None:
        self.event, self.text, self.name = event, text, name  # event 0: a box that paging adds
        self.gate = self.condition = self.transfer_out = 0
        self.inputs: tuple[int, ...] = ()
        self.children: list[Cell] = []
        self.hidden = 0  # symbols in a collapsed branch
        self.sheet = self.entry = ""  # on paper: the sheet that it is continued on, and the one that it starts
        self.x = self.y = self.bus = self.left = self.right = self.height = 0.0
        self.box_width = self.box_height = self.text_height = self.oval_height = 0.0

    @property
    def box(self) -> Box:
        return Box(self.x - self.box_width / 2, self.y, self.box_width, self.box_height)

    @property
    def shape(self) -> Box:
        """Of its gate, or of a leaf's own sign."""
        return Box(self.x - SHAPE / 2, self.y + self.box_height + STEM, SHAPE, SHAPE)

    @property
    def oval(self) -> Box:
        left = self.x + max(SHAPE / 2 + BESIDE, self.box_width / 2 + 8)
        return Box(
            left,
            self.y + max(self.box_height + STEM + SHAPE / 2 - self.oval_height / 2, 0),
            OVAL_WIDTH,
            self.oval_height,
        )

    @property
    def exit_sign(self) -> Box:
        """Of its transfer-out."""
        return Box(self.x - self.box_width / 2 - 26 - SHAPE, self.y + 2, SHAPE, SHAPE)

    def boxes(self, is_leaf: bool) -> list[tuple[int, Box]]:
        """Each symbol's areas."""
        found = [(self.event, self.box)]
        found += [(self.gate or self.event, self.shape)] if self.gate or is_leaf else []
        found += [(self.condition, self.oval)] if self.condition else []
        return found + ([(self.transfer_out, self.exit_sign)] if self.transfer_out else [])


def wording(document: Document, symbol: Symbol) -> tuple[str, str]:
    """The description and the name that a symbol shows."""
    if symbol.kind is Kind.INTERMEDIATE or symbol.children:
        return symbol.text, symbol.id
    if symbol.kind is Kind.TRANSFER_IN:
        file = symbol.file.replace("\\", "/").rpartition("/")[2]
        target = document.target(symbol)
        return document.symbols[target].text if target else "", ": ".join(filter(None, [file, symbol.id]))
    if symbol.kind in CONSTANTS:
        return "", symbol.kind.upper()
    record = document.record_of(symbol)
    return record.description if record else symbol.text, symbol.id


def make_cells(
    document: Document,
    root: int,
    text_height: TextHeight,
    collapsed: Container[int] = (),
    unchanged: Mapping[int, Cell] | None = None,
) -> list[Cell]:
    """Measured but not yet placed; parents before their children. Cells in `unchanged` are used again."""
    symbols, known = document.symbols, (unchanged or {}).get

    def new_cell(key: int) -> Cell:
        cell = Cell(key, *wording(document, symbols[key]))
        below = symbols[key].children
        if below and symbols[below[0]].kind is Kind.TRANSFER_OUT:
            cell.transfer_out, below = below[0], below[1:]
        if below and symbols[below[0]].kind in GATES:
            cell.gate = below[0]
            cell.condition = document.side(cell.gate) or 0
            below = document.inputs(cell.gate)
        if key in collapsed:
            cell.hidden = sum(1 for child in below for _ in document.walk(child))
        else:
            cell.inputs = below
        measure(document, cell, text_height)
        return cell

    cells = [known(root) or new_cell(root)]
    for cell in cells:
        if cell.inputs:
            cell.children = [known(key) or new_cell(key) for key in cell.inputs]
            cells += cell.children
    return cells


def unchanged_cells(document: Document, cells: Sequence[Cell], change: Change) -> dict[int, Cell]:
    """Those of an earlier layout that an edit cannot have resized. The rest depend on symbols that are not theirs."""
    keys, names = ({key for table, key in change if table == wanted} for wanted in ("symbols", "records"))
    transfer = Kind.TRANSFER_IN
    return {
        cell.event: cell
        for cell in cells
        if not (cell.event in keys or cell.gate in keys or cell.name in names)
        and not (cell.condition or cell.transfer_out or cell.hidden or document.symbols[cell.event].kind is transfer)
    }


def measure(document: Document, cell: Cell, text_height: TextHeight) -> None:
    cell.box_width = width = WIDE_BOX_WIDTH if len(cell.text) > LONG_TEXT else BOX_WIDTH
    cell.text_height = max(text_height(cell.text, width - 2 * PADDING, False), LEAST_TEXT_HEIGHT) + 2 * PADDING
    cell.box_height = cell.height = cell.text_height + text_height(cell.name or " ", width - 2 * PADDING, True) + 3
    cell.left = cell.right = width / 2
    if cell.gate:
        name = document.symbols[cell.gate].id
        cell.height += STEM + max(SHAPE + 4, text_height(name, BESIDE - 6, True) + 6)
        cell.right = max(cell.right, SHAPE / 2 + BESIDE)
        cell.left = cell.right if name else cell.left
        cell.height += 2 * LINE * bool(cell.hidden)
    elif not cell.inputs:
        cell.height += STEM + SHAPE + 2 * LINE + 2
    if cell.condition:
        text, name = wording(document, document.symbols[cell.condition])
        inside = text_height(text, OVAL_TEXT_WIDTH, False) + text_height(name or " ", OVAL_TEXT_WIDTH, True) + LINE
        cell.oval_height = inside * 1.42 + 4  # a rectangle fits in an ellipse √2 times its size
        oval = cell.oval
        cell.right = oval.left - cell.x + oval.width
        cell.height = max(cell.height, oval.top - cell.y + oval.height)
    if cell.transfer_out or cell.entry:
        name = cell.entry or document.trees[cell.event].name
        cell.left = max(cell.left, width / 2 + 26 + SHAPE / 2 + BESIDE / 2)
        cell.height = max(cell.height, SHAPE + 4 + text_height(name, BESIDE - 6, True))


class Layout:
    """A tidy tree (Reingold and Tilford): each sub-tree moves left until it touches its neighbour in some row."""

    def __init__(self, root: Cell, note_height: float = 0.0) -> None:
        rows = [[root]]
        while below := [child for cell in rows[-1] for child in cell.children]:
            rows.append(below)
        self.cells = [cell for row in rows for cell in row]
        _space_out(self.cells)
        root.x, y = 0.0, 0.0
        for row in rows:
            bottom = y + max([cell.height for cell in row])
            for cell in row:
                cell.y, cell.bus = y, bottom + ROW_GAP / 2
                for child in cell.children:
                    child.x += cell.x
            y = bottom + ROW_GAP
        self._extents = np.array([_extent(cell) for cell in self.cells])
        left = float(self._extents[:, 0].min())
        right = float(self._extents[:, 2].max())
        top = 0.0
        self.note = None
        if note_height:
            top = -note_height - 14
            self.note = Box(left, top, NOTE_WIDTH, note_height)
            right = max(right, left + NOTE_WIDTH)
        self.bounds = Box(left - MARGIN, top - MARGIN, right - left + 2 * MARGIN, y - ROW_GAP - top + 2 * MARGIN)
        self.cell_of = {
            key: cell
            for cell in self.cells
            for key in (cell.event, cell.gate, cell.condition, cell.transfer_out)
            if key
        }

    def within(self, area: Box) -> list[Cell]:
        """The cells that are in the area, or whose connectors are."""
        left, top, right, bottom = self._extents.T
        inside = (
            (right >= area.left)
            & (left <= area.left + area.width)
            & (bottom >= area.top)
            & (top <= area.top + area.height)
        )
        return [self.cells[place] for place in np.flatnonzero(inside).tolist()]


def _extent(cell: Cell) -> tuple[float, float, float, float]:
    if not cell.children:
        return cell.x - cell.left, cell.y - ROW_GAP / 2, cell.x + cell.right, cell.y + cell.height
    left = min(cell.x - cell.left, cell.children[0].x)
    right = max(cell.x + cell.right, cell.children[-1].x)
    return left, cell.y - ROW_GAP / 2, right, cell.bus


def _space_out(cells: list[Cell]) -> None:
    """Set each x relative to the parent's.

    An outline lists a sub-tree's edge in each row, the deepest first, plus an offset. Joining two rewrites only the
    rows that they share, so the whole takes linear time.
    """
    outlines: dict[Cell, tuple[list[float], float, list[float], float]] = {}
    for cell in reversed(cells):
        if not cell.children:
            outlines[cell] = [-cell.left], 0.0, [cell.right], 0.0
            continue
        lefts, left_at, rights, right_at = outlines.pop(cell.children[0])
        cell.children[0].x = x = 0.0
        for child in cell.children[1:]:
            own_lefts, own_left_at, own_rights, own_right_at = outlines.pop(child)
            shared = min(len(rights), len(own_lefts))
            overlap = max(map(float.__sub__, rights[-shared:], own_lefts[-shared:]))
            child.x = x = overlap + right_at - own_left_at + COLUMN_GAP
            if len(own_lefts) > shared:
                own_lefts[-shared:] = [edge + left_at - own_left_at - x for edge in lefts]
                lefts, left_at = own_lefts, own_left_at + x
            if len(rights) > shared:
                rights[-shared:] = [edge + own_right_at + x - right_at for edge in own_rights]
            else:
                rights, right_at = own_rights, own_right_at + x
        # Straight above a middle child that is nearly central, which saves the connector a small step.
        middle = cell.children[len(cell.children) // 2].x
        centre = middle if abs(middle - x / 2) < BOX_WIDTH / 3 else x / 2
        for child in cell.children:
            child.x -= centre
        left_at, right_at = left_at - centre, right_at - centre
        lefts.append(-cell.left - left_at)
        rights.append(cell.right - right_at)
        outlines[cell] = lefts, left_at, rights, right_at
