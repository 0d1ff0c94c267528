"""The Edit, Insert and Tree menus, and the canvas's context menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, QPoint, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu

from cutset.formats.clipboard import MIME_TYPE, read_clipping, write_clipping
from cutset.gui import preferences, prompts
from cutset.gui.canvas.inplace import InPlaceEditor
from cutset.gui.commands import Command, Entry, Submenu
from cutset.gui.icons import icon
from cutset.gui.preferences_dialog import PreferencesDialog
from cutset.model import clippings, edits, placement, record_edits
from cutset.model.naming import unused_name
from cutset.model.symbols import CONSTANTS, GATES, PARENT_KINDS, PRIMARY_EVENTS, Kind

if TYPE_CHECKING:
    from cutset.gui.window import Window

PALETTE = (
    {
        Kind.INTERMEDIATE: "E",
        Kind.BASIC: "B",
        Kind.UNDEVELOPED: "U",
        Kind.EXTERNAL: "H",
        Kind.CONDITION: "C",
        Kind.COMMENT_CONDITION: "Shift+C",
    },
    {
        Kind.AND: "A",
        Kind.OR: "O",
        Kind.VOTING: "V",
        Kind.XOR: "X",
        Kind.PRIORITY_AND: "P",
        Kind.INHIBIT: "I",
        Kind.NOT: "N",
    },
    {Kind.TRANSFER_IN: "T", Kind.TRANSFER_OUT: "Shift+T"},
)


class Editing:
    def __init__(self, window: "Window") -> None:
        self._window, self._session = window, window.session
        window.canvas.activated.connect(self._activate)
        window.canvas.menu_wanted.connect(self._show_context_menu)
        window.trees.customContextMenuRequested.connect(self._show_tree_menu)
        window.events.link_wanted.connect(lambda: window.commands.by_text["Link"].trigger())
        window.events.uses_wanted.connect(self._show_event_uses)

    def edit_menu(self) -> list[Entry]:
        session, finder = self._session, self._window.finder
        return [
            self._history_action(session.undo_stack.createUndoAction(self._window, "&Undo"), "undo", "Ctrl+Z"),
            self._history_action(
                session.undo_stack.createRedoAction(self._window, "&Redo"), "redo", "Ctrl+Y; Ctrl+Shift+Z"
            ),
            None,
            Command("Cu&t", self._cut, "Ctrl+X", enabled=self._is_below_top, on_canvas=True),
            Command("&Copy", self._copy, "Ctrl+C", enabled=lambda: session.selection, on_canvas=True),
            Command("&Paste", self._paste, "Ctrl+V", enabled=self._can_paste, on_canvas=True),
            Command("&Delete", self._delete, "Del; Ctrl+D; Backspace", "delete", self._is_below_top, on_canvas=True),
            None,
            Command(
                "&Edit in Place",
                lambda: self._edit(session.selection),
                "F2; Return; Enter",
                enabled=lambda: self._kind() not in CONSTANTS,
                on_canvas=True,
            ),
            Submenu(
                "Change &Kind",
                self._kind_commands,
                lambda: session.selection and placement.alternatives(session.document, session.selection),
            ),
            *(
                Command(
                    text,
                    partial(self._change, text.replace("&", ""), edits.shift, step),
                    keys,
                    enabled=partial(self._can_shift, step),
                )
                for text, keys, step in (("Shift &Left", "Ctrl+L", -1), ("Shift R&ight", "Ctrl+R", 1))
            ),
            Command(
                "Li&nk",
                self._link,
                "Ctrl+I",
                "link",
                lambda: self._kind() in PRIMARY_EVENTS and self._window.events.chosen_record(),
                tip=lambda: "Join the selected record and the selected event",
            ),
            None,
            Command("&Find...", finder.open, "Ctrl+F", "find"),
            Command("Find Ne&xt", partial(finder.step, 1), "F3"),
            Command("&Where Used", self._where_used, "Ctrl+U", enabled=lambda: session.selection),
            None,
            Command("Pre&ferences...", lambda: PreferencesDialog(self._window).exec()),
        ]

    def insert_menu(self) -> list[Entry]:
        entries: list[Entry] = []
        for group in PALETTE:
            for kind, key in group.items():
                refusal = partial(self._refusal, kind)
                entries.append(
                    Command(
                        kind.title,
                        partial(self._insert, kind),
                        key,
                        kind,
                        partial(self._can_add, kind),
                        tip=refusal,
                        on_canvas=True,
                    )
                )
            entries.append(None)
        return entries[:-1]

    def tree_menu(self) -> list[Entry]:
        session = self._session
        return [
            Command("&New Tree", self._new_tree, "Ctrl+T"),
            Command("&Rename Tree", self._rename_tree),
            Command("&Delete Tree", self._delete_tree, enabled=lambda: len(session.document.trees) > 1),
            Command("&Transfers to This Tree", lambda: self._show_tree_uses(session.page)),
            Command("Edit N&ote", partial(self._edit, 0)),
            None,
            Command(
                "&Move to Its Own Tree",
                partial(self._change, "Move to Its Own Tree", edits.extract_tree),
                "Ctrl+M",
                enabled=lambda: session.selection and edits.can_extract(session.document, session.selection),
            ),
            Command(
                "&Inline Transfer",
                partial(self._change, "Inline Transfer", edits.inline_transfer),
                "Ctrl+Shift+M",
                enabled=self._target,
            ),
            Command("&Follow Transfer", self._follow, "Ctrl+Return", enabled=lambda: self._kind() is Kind.TRANSFER_IN),
            None,
            Command(
                "&Back", partial(session.step_through_history, back=True), "Alt+Left", "back", lambda: session.earlier
            ),
            Command(
                "For&ward",
                partial(session.step_through_history, back=False),
                "Alt+Right",
                "forward",
                lambda: session.later,
            ),
        ]

    def _history_action(self, action: QAction, name: str, keys: str) -> QAction:
        action.setShortcuts(QKeySequence.listFromString(keys))
        action.setIcon(icon(name))
        self._window.restyled.connect(lambda: action.setIcon(icon(name)))
        self._window.commands.by_text[name.title()] = action
        return action

    def _kind(self) -> Kind | None:
        return self._session.document.symbols[self._session.selection].kind if self._session.selection else None

    def _target(self) -> int | None:
        document = self._session.document
        return document.target(document.symbols[self._session.selection]) if self._session.selection else None

    def _is_below_top(self) -> bool:
        return self._session.selection not in (0, self._session.page)

    def _refusal(self, kind: Kind) -> str | None:
        return (
            placement.refusal_to_add(self._session.document, self._session.selection, kind)
            if self._session.selection
            else "Select a symbol first."
        )

    def _can_add(self, kind: Kind) -> bool:
        return self._refusal(kind) is None

    def _can_shift(self, step: int) -> bool:
        return (
            self._is_below_top()
            and edits.shifted_position(self._session.document, self._session.selection, step) is not None
        )

    def _can_paste(self) -> bool:
        content = QGuiApplication.clipboard().mimeData()
        return self._kind() in PARENT_KINDS and content is not None and content.hasFormat(MIME_TYPE)

    def _change(self, text: str, operation: Callable[..., int | None], *arguments: object) -> None:
        """Run an edit on the selection, and select what it returns."""
        self._session.about_to_use.emit()
        if key := self._session.edit(text, lambda document: operation(document, self._session.selection, *arguments)):
            self._session.select(key)

    def _insert(self, kind: Kind) -> None:
        """After a leaf the parent stays selected, so that its next input is one key away."""
        session = self._session
        session.about_to_use.emit()
        key = session.edit(f"Add {kind.title}", lambda document: edits.add_symbol(document, session.selection, kind))
        parent = session.selection
        session.select(key)
        if kind is not Kind.INTERMEDIATE and kind not in GATES:
            session.selection = self._window.canvas.marks.selected = parent
        self._window.canvas.setFocus()
        if (
            preferences.flag("edit_new", True)
            and kind is not Kind.TRANSFER_OUT
            and (kind not in GATES or kind is Kind.VOTING)
        ):
            self._edit(key)

    def _edit(self, key: int) -> None:
        self._session.about_to_use.emit()
        for other in self._window.canvas.findChildren(InPlaceEditor):
            other.dismiss()
        InPlaceEditor(self._window.canvas, key)

    def _activate(self, key: int) -> None:
        symbol = self._session.document.symbols.get(key)
        if symbol and symbol.kind is Kind.TRANSFER_IN and (symbol.file or self._target()):
            self._window.commands.by_text["Follow Transfer"].trigger()
        elif symbol and symbol.kind is Kind.TRANSFER_OUT and self._session.document.transfers_to(self._session.page):
            self._show_tree_uses(self._session.page)
        elif symbol is None or symbol.kind not in CONSTANTS:
            if symbol and symbol.kind in PRIMARY_EVENTS:
                self._window.events.show_record(symbol.id)
            self._edit(key)

    def _follow(self) -> None:
        symbol = self._session.document.symbols[self._session.selection]
        if symbol.file:
            self._window.filing.open_beside(Path(symbol.file), symbol.id)
        elif target := self._target():
            self._session.select(target)
        else:
            self._edit(self._session.selection)

    def _kind_commands(self) -> list[Entry]:
        document, key = self._session.document, self._session.selection
        current = document.kind_of(document.symbols[key])
        return [
            Command(
                kind.title,
                partial(self._change, "Change Kind", edits.change_kind, kind),
                checked=partial(current.__eq__, kind),
            )
            for kind in placement.alternatives(document, key)
        ]

    def _delete(self, text: str = "Delete") -> None:
        parent = self._session.document.parents[self._session.selection]
        self._change(text, edits.delete)
        self._session.select(parent)

    def _copy(self) -> None:
        content = QMimeData()
        content.setData(
            MIME_TYPE,
            write_clipping(clippings.copy(self._session.document, self._session.selection, self._session.token)),
        )
        QGuiApplication.clipboard().setMimeData(content)

    def _cut(self) -> None:
        self._copy()
        self._delete("Cut")

    def _paste(self) -> None:
        session = self._session
        clipping = read_clipping(bytes(QGuiApplication.clipboard().mimeData().data(MIME_TYPE).data()))
        key, renamed = session.edit(
            "Paste", lambda document: clippings.paste(document, session.selection, clipping, session.token)
        )
        session.select(key)
        if renamed:
            prompts.tell(
                self._window,
                "Paste",
                "\n".join(["These names already meant something else in this document:", *renamed]),
                is_error=False,
            )

    def _link(self) -> None:
        self._session.about_to_use.emit()
        document = self._session.document
        name = self._window.events.chosen_record()
        drawn = document.kind_of(document.symbols[self._session.selection])
        recorded = document.records[name].kind
        question = f"The symbol's type is '{drawn.title}', but that of the record {name} is '{recorded.title}'."
        if drawn is recorded or prompts.ask(self._window, "Link", question, ["Link"]):
            self._change(f"Link {name}", record_edits.link, name)

    def _where_used(self) -> None:
        if self._kind() in PRIMARY_EVENTS:
            self._show_event_uses(self._session.document.symbols[self._session.selection].id)
        else:
            self._show_tree_uses(self._target() or self._session.page)

    def _show_event_uses(self, name: str) -> None:
        self._window.finder.show_uses(name, self._session.document.uses(name))

    def _show_tree_uses(self, top: int) -> None:
        self._window.finder.show_uses(self._session.document.trees[top].name, self._session.document.transfers_to(top))

    def _new_tree(self) -> None:
        name = unused_name("Tree", self._session.document.tree_keys, " ")
        self._session.select(self._session.edit("New Tree", lambda document: edits.add_tree(document, name)))
        self._rename_tree()

    def _rename_tree(self) -> None:
        self._window.docks["Trees"].show()
        self._window.trees.rename_current()

    def _delete_tree(self) -> None:
        page, uses = self._session.page, len(self._session.document.transfers_to(self._session.page))
        if not uses or prompts.ask(
            self._window, "Delete Tree", f"Transfers that lead to this tree ({uses}) will lead nowhere.", ["Delete"]
        ):
            self._session.edit("Delete Tree", lambda document: edits.delete_tree(document, page))

    def _pop_up(self, position: QPoint, texts: list[str | None], first: list[Entry]) -> None:
        """Only what applies is offered."""
        menu, actions = QMenu(self._window), self._window.commands.by_text
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        entries = [actions[text] if text else None for text in texts if not text or actions[text].isEnabled()]
        self._window.commands.fill(menu, [*first, *entries], lasting=False).popup(position)

    def _show_tree_menu(self, position: QPoint) -> None:
        self._pop_up(
            self._window.trees.mapToGlobal(position),
            ["New Tree", "Rename Tree", "Delete Tree", "Transfers to This Tree"],
            [],
        )

    def _show_context_menu(self, position: QPoint) -> None:
        if not self._session.selection:
            self._pop_up(
                position,
                ["Edit Note", "Zoom to Fit", "Expand All", "Clear Marks", None, "Copy Image", "Export Image"],
                [],
            )
            return
        addable = [
            self._window.commands.by_text[kind.title] for group in PALETTE for kind in group if self._can_add(kind)
        ]
        texts = [
            "Edit in Place", "Change Kind", "Link", "Follow Transfer", "Where Used", None,
            "Cut", "Copy", "Paste", "Delete", None,
            "Shift Left", "Shift Right", "Move to Its Own Tree", "Inline Transfer", "Collapse or Expand", None,
            "Analyse from Here", "Mark as Failed", "Mark as Working", "Clear Marks",
        ]  # fmt: skip
        self._pop_up(position, texts, [Submenu("Add", addable)] if addable else [])
