"""Splitting trees that are too large for one sheet, joined by numbered transfers."""

from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from copy import copy
from itertools import accumulate

from cutset.diagram.layout import BOX_WIDTH, COLUMN_GAP, MARGIN, ROW_GAP, Cell, Layout, TextHeight, make_cells, measure
from cutset.model.document import Document


def split_into_sheets(
    document: Document, pages: Sequence[int], text_height: TextHeight, width: float, height: float
) -> list[tuple[int, Cell]]:
    """For each sheet in order: the page that it is part of, and its first cell."""
    sheets: list[tuple[int, Cell]] = []
    first_sheet: dict[int | None, str] = {}
    everything: list[Cell] = []
    for page in pages:
        cells = make_cells(document, page, text_height)
        everything += cells
        first_sheet[page] = str(len(sheets) + 1)
        whole = Layout(cells[0]).bounds
        if whole.width <= width and whole.height <= height:
            sheets.append((page, cells[0]))
        else:
            _Splitter(document, text_height, cells, width - 2 * MARGIN, height - 2 * MARGIN).split(page, sheets)
    for cell in everything:
        cell.sheet = cell.sheet or first_sheet.get(document.target(document.symbols[cell.event]), "")
    return sheets


class _Splitter:
    def __init__(
        self, document: Document, text_height: TextHeight, cells: list[Cell], width: float, height: float
    ) -> None:
        self.document = document
        self.text_height = text_height
        self.root = cells[0]
        self.width = width
        self.height = height
        self.spans: dict[Cell, tuple[float, float]] = {}  # of whole sub-trees, if nothing were tucked under anything
        for cell in reversed(cells):
            self._span(cell)

    def _span(self, cell: Cell) -> None:
        below = [self.spans[child] for child in cell.children]
        self.spans[cell] = (
            max(cell.left + cell.right + COLUMN_GAP, sum(span[0] for span in below)),
            cell.height + ROW_GAP + max((span[1] for span in below), default=0),
        )

    def split(self, page: int, sheets: list[tuple[int, Cell]]) -> None:
        place = len(sheets)
        sheets.append((page, self.root))
        while place < len(sheets):
            for cell in self._fill(sheets[place][1]):
                start = copy(cell)
                cell.sheet = start.entry = str(len(sheets) + 1)
                cell.children, cell.inputs, cell.gate, cell.condition = [], (), 0, 0
                for changed in (cell, start):
                    measure(self.document, changed, self.text_height)
                self._span(start)
                sheets.append((page, start))
            place += 1

    def _fill(self, root: Cell) -> list[Cell]:
        """Open branches row by row while there is room. Returns those that stay closed, from left to right."""
        self._limit_inputs(root)
        used = sum(map(self._closed_width, root.children))
        opened: dict[Cell, bool] = {}  # True for a sub-tree that is drawn whole
        pending = deque((child, root.height + ROW_GAP) for child in root.children)
        while pending:
            cell, above = pending.popleft()
            width, height = self.spans[cell]
            extra = width - self._closed_width(cell)
            if not cell.children or (used + extra <= self.width and above + height <= self.height):
                used += extra
                opened[cell] = True
            elif cell.event and (width > self.width or height > self.height):  # split anyway, so it may start here
                extra = max(sum(map(self._closed_width, cell.children)), cell.left + cell.right) - self._closed_width(
                    cell
                )
                depth = above + cell.height + ROW_GAP
                if (
                    used + extra <= self.width
                    and depth + max(child.height for child in cell.children) + ROW_GAP <= self.height
                ):
                    used += extra
                    opened[cell] = False
                    pending.extend((child, depth) for child in cell.children)
        closed, stack = [], root.children[::-1]
        while stack:
            if (cell := stack.pop()) not in opened:
                closed.append(cell)
            elif not opened[cell]:
                stack += cell.children[::-1]
        return closed

    def _limit_inputs(self, cell: Cell) -> None:
        """Inputs that do not fit side by side go on further sheets, under a box that stands for them."""
        edges = list(accumulate(map(self._closed_width, cell.children)))
        if len(edges) <= 2 or edges[-1] <= self.width:
            return
        kept = max(bisect_right(edges, self.width - BOX_WIDTH - COLUMN_GAP), 1)
        name = self.document.symbols[cell.gate].id or cell.name if cell.gate else cell.name
        rest = Cell(0, "Further inputs of the same gate", name)
        cell.children, rest.children = [*cell.children[:kept], rest], cell.children[kept:]
        rest.inputs = tuple(child.event for child in rest.children)
        measure(self.document, rest, self.text_height)
        self.spans[rest] = (self.width + 1, 0.0)

    @staticmethod
    def _closed_width(cell: Cell) -> float:
        return cell.box_width + COLUMN_GAP
