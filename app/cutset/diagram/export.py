"""One picture as PNG or SVG, always on white."""

import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from cutset.diagram.painting import Picture
from cutset.diagram.themes import LIGHT, Theme
from cutset.formats.files import write_bytes
from cutset.model.errors import CutsetError

LONGEST_SIDE = 32_000  # Qt's raster engine goes no further
MOST_PIXELS = 150_000_000
_SCALES = (2.0, 1.5, 1.0)


def _paint(picture: Picture, painter: QPainter, theme: Theme, scale: float = 1.0) -> None:
    bounds = picture.layout.bounds
    painter.scale(scale, scale)
    painter.translate(-bounds.left, -bounds.top)
    painter.fillRect(QRectF(*bounds).adjusted(0, 0, 1, 1), QColor(theme.paper))
    picture.paint(painter, theme)
    painter.end()


def image_of(picture: Picture, theme: Theme = LIGHT) -> QImage:
    _, _, width, height = picture.layout.bounds
    for scale in _SCALES:
        if max(width, height) * scale <= LONGEST_SIDE and width * height * scale**2 <= MOST_PIXELS:
            image = QImage(int(width * scale) + 1, int(height * scale) + 1, QImage.Format.Format_RGB32)
            if not image.isNull():
                _paint(picture, QPainter(image), theme, scale)
                image.setDotsPerMeterX(round(96 * scale / 0.0254))
                image.setDotsPerMeterY(image.dotsPerMeterX())
                return image
    raise CutsetError(
        f"The picture would be {width:,.0f} by {height:,.0f} pixels, too large for a PNG. Save it as SVG, "
        "or as PDF on several sheets."
    )


def svg_bytes(picture: Picture, theme: Theme = LIGHT) -> bytes:
    _, _, width, height = picture.layout.bounds
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(96)
    generator.setSize(QSize(round(width), round(height)))
    generator.setViewBox(QRectF(0, 0, width, height))
    generator.setTitle("Fault tree")
    generator.setDescription("Drawn with Cutset")
    _paint(picture, QPainter(generator), theme)
    # A viewer that lacks the font should still choose one of the same width, not its default with serifs.
    return re.sub(rb'(font-family="[^"]*)"', rb'\1, Arial, sans-serif"', bytes(buffer.data().data()))


def write_picture(picture: Picture, path: Path, theme: Theme = LIGHT) -> None:
    if path.suffix.lower() == ".svg":
        write_bytes(path, svg_bytes(picture, theme))
        return
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image_of(picture, theme).save(buffer, "PNG")  # type: ignore[call-overload]
    write_bytes(path, bytes(buffer.data().data()))
