"""The File menu's opening and saving."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

import cutset
from cutset.bundle import bundled
from cutset.formats.decoding import CODE_PAGES
from cutset.formats.files import absolute, is_file, same_file
from cutset.formats.openfta import merge_ped
from cutset.gui import preferences, prompts
from cutset.gui.canvas.inplace import TREE_FILES
from cutset.gui.commands import Command, Entry, Submenu
from cutset.model.document import Document, new_document
from cutset.model.errors import CutsetError

if TYPE_CHECKING:
    from cutset.gui.window import Window

DATABASE_FILES = "Event databases (*.pedb *.ped)"
_EXPORTS = (
    ("&Open-PSA Model...", "Open-PSA (*.xml)"),
    ("Open&FTA Tree...", "OpenFTA (*.fta)"),
    ("&Bayesian Network...", "Bayesian network (*.bif)"),
)


class Filing:
    def __init__(self, window: "Window") -> None:
        self._window, self._session = window, window.session
        self._opened: list[Path] = []
        self._database_stamp: tuple[int, int] | None = None
        window.notice.locate_wanted.connect(self._locate)

    def menu(self) -> list[Entry]:
        return [
            Command("&New", self._new, "Ctrl+N", "new"),
            Command("New &Window", lambda: self._window.another().show(), "Ctrl+Shift+N"),
            Command(
                "&Open...",
                lambda: self.open_chosen(prompts.files_to_open(self._window, "Open", TREE_FILES, several=True)),
                "Ctrl+O",
                "open",
            ),
            Submenu("Open &Recent", self._recent_commands, preferences.recent_files),
            Submenu(
                "Reopen with En&coding",
                self._encoding_commands,
                lambda: self._opened and self._session.document.provenance.guessed_encoding,
            ),
            None,
            Command("&Save", self.save, "Ctrl+S", "save"),
            Command("Save &As...", self.save_as, "Ctrl+Shift+S"),
            Command("&Database...", self.choose_database),
            Submenu("Export &Model", [Command(text, partial(self._export, filters)) for text, filters in _EXPORTS]),
        ]

    def closing_menu(self) -> list[Entry]:
        return [
            Command("C&lose Window", self._window.close, "Ctrl+W"),
            Command("&Quit", QApplication.closeAllWindows, "Ctrl+Q"),
        ]

    def _recent_commands(self) -> list[Entry]:
        return [
            Command(prompts.no_mnemonic(f"{path.name}  ({path.parent})"), partial(self.open_chosen, [path]))
            for path in preferences.recent_files()
        ]

    def _encoding_commands(self) -> list[Entry]:
        current = self._session.document.provenance.guessed_encoding
        return [
            Command(
                f"{language} ({page})",
                partial(self.open_chosen, self._opened, page),
                checked=partial(current.__eq__, page),
            )
            for page, language in CODE_PAGES.items()
        ]

    # Opening

    def may_leave(self) -> bool:
        self._session.about_to_use.emit()
        if not self._session.is_modified:
            return True
        answer = prompts.ask(
            self._window, "Unsaved Changes", f"Save the changes to {self._session.document.name}?", ["Save", "Discard"]
        )
        return self.save() if answer == "Save" else bool(answer)

    def _new(self) -> None:
        if self.may_leave():
            self._opened = []
            self._session.open(new_document())

    def open_chosen(self, paths: list[Path], encoding: str | None = None) -> None:
        """A file that cannot be read leaves the open document as it is."""
        with prompts.reporting(self._window, "Open"):
            if paths and self.may_leave():
                self.open(paths, encoding)

    def open(self, paths: list[Path], encoding: str | None = None) -> None:
        paths = [absolute(path) for path in paths]
        with prompts.waiting():
            document = cutset.load(*paths, encoding=encoding)
            document.provenance.guessed_encoding = encoding or document.provenance.guessed_encoding
            if same_file(paths[0], bundled("examples", paths[0].name)):
                document.provenance.path = None  # an example opens as a copy
                document.put("settings", "database", None)
            elif len(paths) == 1:
                preferences.remember_file(paths[0])
                preferences.store().setValue("folder", str(paths[0].parent))
            self._opened = paths
            self._session.open(document)

    def open_beside(self, path: Path, tree: str) -> None:
        """In the window that has it open already, or else in a new one."""
        windows = [
            one for one in self._window.siblings() if any(same_file(path, source) for source in one.filing.files())
        ]
        window = windows[0] if windows else self._window.another()
        if not windows:
            try:
                window.filing.open([path])
            except CutsetError:
                window.close()
                raise
        window.show()
        window.activateWindow()
        if tree in window.session.document.tree_keys:
            window.session.select(window.session.document.tree_keys[tree])

    def files(self) -> list[Path]:
        path = self._session.document.provenance.path
        return [path] if path else self._opened

    # Saving

    def save(self) -> bool:
        path = self._session.document.provenance.path
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = prompts.file_to_save(self._window, "Save As", "Cutset documents (*.ftree)", self._session.document.name)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path, *, despite: frozenset[str] = frozenset()) -> bool:
        from cutset.formats import native

        session = self._session
        session.about_to_use.emit()
        with prompts.reporting(self._window, "Not Saved"):
            try:
                with prompts.waiting():
                    native.save_native(session.document, path, despite=despite)
            except native.ConflictError as conflict:
                answers = ["Keep Mine", "Take Theirs"] if conflict.clashes else ["Save As...", "Overwrite"]
                answer = prompts.ask(self._window, "Changed Elsewhere", str(conflict), answers)
                if answer == "Take Theirs":
                    session.edit(
                        "Take Their Records", partial(native.take_outside_changes, also=tuple(conflict.clashes))
                    )
                elif answer in ("Keep Mine", "Overwrite"):
                    despite |= {native.ROWS if conflict.clashes else native.DRAWING}
                return (
                    self.save_as() if answer == "Save As..." else bool(answer) and self._save_to(path, despite=despite)
                )
            session.undo_stack.setClean()
            preferences.remember_file(path)
            self.take_outside_changes()
            session.saved.emit()
            session.told.emit(f"Saved {path}")
            return True
        return False

    def take_outside_changes(self) -> None:
        """Records that another window or program saved come in, so that no result uses outdated ones."""
        session, database = self._session, self._session.document.database
        if database is None or not is_file(database.path):
            return
        from cutset.formats.native import take_outside_changes

        status = database.path.stat()
        was_clean = not session.is_modified
        steps = session.undo_stack.index()
        if (stamp := (status.st_mtime_ns, status.st_size)) != self._database_stamp:
            with suppress(CutsetError):  # locked just now, or damaged: a save will say so
                session.edit("Take Changes from the Database", take_outside_changes)
                self._database_stamp = stamp
            if session.undo_stack.index() != steps:
                session.told.emit(f"Records were updated from {database.path.name}, which was changed elsewhere.")
                if was_clean:
                    session.undo_stack.setClean()

    def _export(self, filters: str) -> None:
        self._session.about_to_use.emit()
        document = self._session.document
        if path := prompts.file_to_save(self._window, "Export Model", filters, document.name):
            with prompts.waiting():
                is_network = path.suffix.lower() == ".bif"
                losses = (
                    cutset.export_bayesian_network(document, path, top=self._session.page)
                    if is_network
                    else cutset.save(document, path)
                )
            self._session.told.emit(f"Exported {path}")
            if losses:
                prompts.tell(
                    self._window,
                    "Export Model",
                    "\n".join([f"{path.name} was written. Please note:", *losses]),
                    is_error=False,
                )

    # Databases and missing files

    def choose_database(self) -> bool:
        from cutset.formats.native import associate

        def read_in(document: Document, path: Path) -> list[str]:
            if path.suffix.lower() != ".ped":
                return associate(document, path)
            before = dict(document.records)
            merge_ped(document, path, None, {})
            return [f"record {name}" for name, record in before.items() if document.records[name].model != record.model]

        for path in prompts.files_to_open(self._window, "Associate a Database", DATABASE_FILES):
            told = len(warnings := self._session.document.warnings)
            changed = self._session.edit("Associate Database", partial(read_in, path=path))
            if remarks := warnings[told:] + [
                f"These now have the values in {path.name}: {', '.join(changed[:50])}"
            ] * bool(changed):
                prompts.tell(self._window, "Database", "\n".join(remarks), is_error=False)
            return True
        return False

    def _locate(self, missing: Path) -> None:
        def repoint(document: Document, path: Path) -> None:
            for key in [key for key, symbol in document.symbols.items() if symbol.file == str(missing)]:
                document.update(key, file=str(path))

        with prompts.reporting(self._window, "Locate"):
            if any(symbol.file == str(missing) for symbol in self._session.document.symbols.values()):
                for path in (found := prompts.files_to_open(self._window, f"Locate {missing.name}", TREE_FILES)):
                    cutset.load(path)
                    self._session.edit("Locate File", partial(repoint, path=path))
                is_found = bool(found)
            else:
                is_found = self.choose_database()
            if is_found:
                self._window.notice.settle(missing)
