"""The View and Help menus."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QTextBrowser

from cutset.analysis.live import COSTS, NOTHING, PROBABILITIES
from cutset.bundle import bundled
from cutset.gui import prompts
from cutset.gui.canvas.view import ZOOM_STEP
from cutset.gui.commands import Command, Entry, Submenu
from cutset.model.symbols import Kind
from cutset.version import __version__

if TYPE_CHECKING:
    from cutset.gui.window import Window

_GUIDES = (
    ("&Tutorial", "tutorial", "F1"),
    ("&Editor and Keys", "editor", ""),
    ("&Analyses and Methods", "analyses", ""),
    ("Coming from &OpenFTA", "openfta", ""),
)


def view_menu(window: "Window") -> list[Entry]:
    canvas, session, figures = window.canvas, window.session, window.figures

    def branch() -> int:
        """The selected event, if it has anything to hide."""
        cell = canvas.picture.layout.cell_of.get(session.selection)
        return cell.event if cell and (cell.children or cell.hidden) else 0

    def collapse_below_top() -> None:
        session.select(session.page)
        document = session.document
        events = (key for key in document.walk(session.page) if document.symbols[key].kind is Kind.INTERMEDIATE)
        session.set_collapsed({key for key in events if key != session.page and document.inputs(key)})

    def is_shown(choice: str) -> bool:
        return figures.shown == choice

    choices = (("&Probabilities", PROBABILITIES), ("&Attack Costs", COSTS), ("&None", NOTHING))
    return [
        Command("Zoom &In", lambda: canvas.set_zoom(canvas.zoom * ZOOM_STEP), "Ctrl++; Ctrl+=", "zoom-in"),
        Command("Zoom &Out", lambda: canvas.set_zoom(canvas.zoom / ZOOM_STEP), "Ctrl+-", "zoom-out"),
        Command("Zoom to &Fit", canvas.zoom_to_fit, "Ctrl+0", "zoom-fit"),
        Command("&Actual Size", lambda: canvas.set_zoom(1.0), "Ctrl+1"),
        None,
        Command(
            "&Collapse or Expand",
            lambda: session.set_collapsed(session.collapsed ^ {branch()}),
            "Space",
            enabled=branch,
            on_canvas=True,
        ),
        Command("Co&llapse All", collapse_below_top),
        Command("&Expand All", lambda: session.set_collapsed(set()), enabled=lambda: session.collapsed),
        None,
        Submenu(
            "Figures on &Gates",
            [
                Command(text, partial(figures.choose, shown), checked=partial(is_shown, shown))
                for text, shown in choices
            ],
        ),
        Command(
            "&Shade by Importance",
            window.reports.toggle_shading,
            enabled=window.reports.can_shade,
            checked=lambda: bool(canvas.marks.shading),
            tip=lambda: "Needs a current report with importance measures, or a diagnosis",
        ),
        None,
        *(dock.toggleViewAction() for dock in window.docks.values()),
        Command("&Reset Layout", window.arrange_docks),
    ]


def help_menu(window: "Window") -> list[Entry]:
    def show_guide(name: str) -> None:
        browser = QTextBrowser(window)
        browser.setWindowFlag(Qt.WindowType.Window)
        browser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        browser.setWindowTitle("Cutset Manual")
        browser.document().setDocumentMargin(18)
        browser.setOpenExternalLinks(True)
        browser.setSource(
            QUrl.fromLocalFile(bundled("docs", f"{name}.md")), QTextDocument.ResourceType.MarkdownResource
        )
        browser.resize(820, 660)
        browser.show()

    about = f"Cutset {__version__}\nA fault-tree editor. A number is exact, or says what it is."
    examples = [
        Command(path.stem.replace("-", " ").capitalize(), partial(window.filing.open_chosen, [path]))
        for path in sorted(bundled("examples").glob("*.ftree"), key=lambda path: path.stem)
    ]
    return [
        *(Command(text, partial(show_guide, name), keys) for text, name, keys in _GUIDES),
        Submenu("E&xamples", examples),
        None,
        Command("A&bout Cutset", lambda: prompts.tell(window, "About Cutset", about, is_error=False)),
    ]
