"""Diagrams with their probabilities, for files and for paper."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cutset.analysis.live import gate_labels
from cutset.analysis.study import resolve_top
from cutset.formats.documents import PathLike, with_other_files
from cutset.formats.files import absolute
from cutset.model.document import Document
from cutset.model.errors import FileError
from cutset.model.transfers import reach

if TYPE_CHECKING:
    from cutset.diagram.paper import Sheet

PICTURE_ENDINGS = (".png", ".svg", ".pdf")


def at_time(document: Document, time: float | None) -> Document:
    copy = document.snapshot()
    copy.put("settings", "mission_time", document.mission_time if time is None else float(time))
    return copy


def pages_from(document: Document, tops: Sequence[int]) -> list[int]:
    """The tops (for a gate, the event above it), then the trees that they transfer to."""
    return list(
        dict.fromkeys(
            [*map(document.event_of, tops), *(key for key in reach(document, *tops) if key in document.trees)]
        )
    )


def sheets_of(whole: Document, tops: Sequence[int]) -> "list[Sheet]":
    from cutset.diagram.painting import Marks
    from cutset.diagram.paper import make_sheets

    pages = pages_from(whole, tops)
    return make_sheets(whole, pages, Marks(labels=gate_labels(whole, pages)))


def render(document: Document, path: PathLike, *, top: str | int | None = None, time: float | None = None) -> list[str]:
    """Draw a tree as .png or .svg; or as .pdf, on numbered sheets, with the trees that it transfers to.

    Returns warnings.
    """
    return render_tops(document, [resolve_top(document, top)], path, time)


def render_tops(document: Document, tops: Sequence[int], path: PathLike, time: float | None = None) -> list[str]:
    target, whole = absolute(path), with_other_files(at_time(document, time))
    if target.suffix.lower() not in PICTURE_ENDINGS:
        raise FileError(target, "A picture is saved as .png, .svg or .pdf.")
    from cutset.diagram import export, painting, paper

    if target.suffix.lower() == ".pdf":
        paper.write_pdf(target, document.name, sheets_of(whole, tops))
        return []
    page, *others = pages_from(whole, tops)
    export.write_picture(painting.Picture.of(whole, page, painting.Marks(labels=gate_labels(whole, [page]))), target)
    names = ", ".join(whole.trees[other].name for other in others[:5] if other in whole.trees) + ", ..." * (
        len(others) > 5
    )
    return [f"The picture transfers to {names}. Draw those with --top, or all at once as .pdf."] if others else []
