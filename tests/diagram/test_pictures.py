import itertools

import pytest
from PySide6.QtGui import QColor, QImage

import cutset
from cutset.diagram import export, paper
from cutset.diagram.layout import PADDING
from cutset.diagram.painting import Marks, Picture
from cutset.diagram.typesetting import CENTRE, _wrapped
from cutset.model.symbols import Kind
from trees import build, generate

TEXTS = [
    "",
    "Pump",
    "Η αντλία ψύξης δεν ξεκινά " * 3,
    "پمپ خنک‌کننده روشن نمی‌شود " * 4,
    "冷却水泵不能启动" * 9,
    "W" * 300,
    "a\n\nb",
]


def wordy(seed):
    document, texts = generate(seed, depth=4), itertools.cycle(TEXTS[seed % 7 :] + TEXTS)
    for key in document.symbols:
        document.update(key, text=next(texts))
    for name, record in document.records.items():
        document.records[name] = record._replace(description=next(texts))
    return document


def overlap(a, b):
    return (
        a.left < b.left + b.width
        and b.left < a.left + a.width
        and a.top < b.top + b.height
        and b.top < a.top + a.height
    )


def test_nothing_overlaps_and_everything_is_inside_the_bounds():
    for seed in range(40):
        document = wordy(seed)
        picture = Picture.of(document, document.tree_keys["Main"], Marks())
        boxes = [(key, box) for cell in picture.layout.cells for key, box in picture.boxes(cell)]
        assert {key for key, _ in boxes} == set(document.walk(document.tree_keys["Main"]))
        assert not any(overlap(a, b) for (_, a), (_, b) in itertools.combinations(boxes, 2)), seed
        for key, box in boxes:
            assert picture.layout.bounds.holds(box.left, box.top) and picture.layout.bounds.holds(
                box.left + box.width, box.top + box.height
            )
            assert picture.symbol_at(box.left + box.width / 2, box.top + box.height / 2) == key


@pytest.mark.parametrize("text", TEXTS[1:], ids=range(6))
def test_text_in_any_script_fits_its_box(text):
    document = build("a", a={"description": text})
    cell = Picture.of(document, min(document.trees), Marks()).layout.cells[1]
    lines, height = _wrapped(text, cell.box_width - 2 * PADDING, False, CENTRE)
    assert height <= cell.text_height and all(
        lines.lineAt(n).naturalTextWidth() <= cell.box_width for n in range(lines.lineCount())
    )


def wide(inputs):
    return build(("or", *(("and", f"a{i}", f"b{i}", ("or", f"c{i}", f"d{i}")) for i in range(inputs))))


@pytest.mark.parametrize("make", [lambda: wide(40), lambda: wordy(5), lambda: wordy(11)])
def test_sheets_hold_every_symbol_and_their_numbers_pair_up(make):
    document = make()
    sheets = paper.make_sheets(document, sorted(document.trees), Marks())
    drawn = {key for sheet in sheets for key in sheet.picture.layout.cell_of}
    assert drawn == set(document.symbols)
    for sheet in sheets:
        for cell in sheet.picture.layout.cells:
            if cell.sheet and not (cell.event and document.symbols[cell.event].kind is Kind.TRANSFER_IN):
                start = sheets[int(cell.sheet) - 1].picture.layout.cells[0]
                assert (start.entry, start.event) == (cell.sheet, cell.event)
        assert sheet.picture.layout.bounds.width * paper.SMALLEST_SCALE < 1150


def test_a_png_is_on_white_and_one_too_large_is_refused(tmp_path):
    cutset.render(wide(2), tmp_path / "t.png")
    image = QImage(str(tmp_path / "t.png"))
    border = [(x, y) for x in range(0, image.width(), 7) for y in (0, image.height() - 1)] + [
        (x, y) for y in range(0, image.height(), 7) for x in (0, image.width() - 1)
    ]
    assert image.width() > 1000 and all(image.pixelColor(*point) == QColor("white") for point in border)
    with pytest.raises(cutset.CutsetError, match="too large for a PNG"):
        cutset.render(wide(export.LONGEST_SIDE // 300), tmp_path / "large.png")
    assert not (tmp_path / "large.png").exists()
