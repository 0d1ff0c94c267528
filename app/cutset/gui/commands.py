"""Menu items, each declared once with its text, shortcut, icon and the rule that greys it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from cutset.gui.icons import icon
from cutset.gui.prompts import plain_tip, reporting


@dataclass(frozen=True)
class Command:
    text: str
    run: Callable[[], Any]
    keys: str = ""  # alternatives are separated by "; "
    icon: str = ""
    enabled: Callable[[], Any] | None = None
    checked: Callable[[], bool] | None = None
    tip: Callable[[], str | None] | None = None
    on_canvas: bool = False  # its keys work only there, leaving them to text fields and tables elsewhere


@dataclass(frozen=True)
class Submenu:
    text: str
    entries: "Sequence[Entry] | Callable[[], Sequence[Entry]]"  # a function is asked each time that the menu opens
    enabled: Callable[[], Any] | None = None


Entry = Command | Submenu | QAction | None  # None is a separator


def bare(text: str) -> str:
    return text.replace("&", "").removesuffix("...")


class Commands:
    """Makes the actions of one window, and keeps them up to date."""

    def __init__(self, window: QWidget, canvas: QWidget) -> None:
        self._window, self._canvas = window, canvas
        self._lasting: list[tuple[QAction, Command | Submenu]] = []
        self.by_text: dict[str, QAction] = {}

    def fill(self, menu: QMenu, entries: Sequence[Entry], *, lasting: bool = True) -> QMenu:
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, QAction):
                menu.addAction(entry)
            else:
                action = (
                    self._submenu(menu, entry, lasting) if isinstance(entry, Submenu) else self._action(menu, entry)
                )
                menu.addAction(action)
                self._update(action, entry)
                if lasting:
                    self._lasting.append((action, entry))
                    self.by_text[bare(entry.text)] = action
        return menu

    def refresh(self) -> None:
        for action, entry in self._lasting:
            self._update(action, entry)

    def _submenu(self, parent: QMenu, entry: Submenu, lasting: bool) -> QAction:
        menu = QMenu(entry.text, parent)
        if callable(entries := entry.entries):

            def refill() -> None:
                menu.clear()
                self.fill(menu, entries(), lasting=False)

            menu.aboutToShow.connect(refill)
        else:
            self.fill(menu, entries, lasting=lasting)
        return menu.menuAction()

    def _action(self, menu: QMenu, command: Command) -> QAction:
        def run() -> None:
            with reporting(self._window, bare(command.text)):
                command.run()
            self.refresh()

        action = QAction(command.text, menu)
        action.setShortcuts(QKeySequence.listFromString(command.keys) if command.keys else [])
        action.setCheckable(command.checked is not None)
        action.triggered.connect(run)
        if command.on_canvas:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self._canvas.addAction(action)
        return action

    @staticmethod
    def _update(action: QAction, entry: Command | Submenu) -> None:
        action.setEnabled(entry.enabled is None or bool(entry.enabled()))
        if isinstance(entry, Command):
            action.setChecked(entry.checked is not None and entry.checked())
            if entry.icon and action.icon().cacheKey() != (wanted := icon(entry.icon)).cacheKey():
                action.setIcon(wanted)
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            more = entry.tip and entry.tip()
            action.setToolTip(plain_tip(bare(entry.text) + f"  ({keys})" * bool(keys) + f"\n{more}" * bool(more)))
