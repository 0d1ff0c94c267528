"""Opening and saving documents of any format, chosen by the file's ending."""

import os
from pathlib import Path

from cutset.formats.files import absolute, read_bytes, same_file
from cutset.model.clippings import rows_used
from cutset.model.document import Document
from cutset.model.errors import CutsetError, FileError
from cutset.model.expressions import Reference
from cutset.model.laws import reachable_parts
from cutset.model.naming import unused_name
from cutset.model.records import disputed
from cutset.model.symbols import Kind
from cutset.model.transfers import reach, top_events

PathLike = str | os.PathLike[str]
MEF_ENDINGS = (".xml", ".opsa", ".mef")


def load(path: PathLike, *more: PathLike, encoding: str | None = None) -> Document:
    """Open a `.ftree`, OpenFTA `.fta`, Open-PSA `.xml` or Galileo `.dft` file.

    `more` are further files of one Open-PSA model. `encoding` is the code page of files that are not Unicode.
    What had to be guessed or left out is listed in the document's `warnings`.
    """
    paths = [absolute(one) for one in (path, *more)]
    ending = paths[0].suffix.lower()
    # Each reader is imported when needed, as its library takes longer to load than a small tree takes to solve.
    if all(one.suffix.lower() in MEF_ENDINGS for one in paths):
        from cutset.formats.mef.reader import read_mef

        return read_mef(paths, encoding)
    if more:
        raise CutsetError("Only an Open-PSA model (.xml) can be read from several files. Give one file.")
    if ending == ".ftree":
        from cutset.formats.native import read_native

        return read_native(paths[0], encoding)
    if ending == ".fta":
        from cutset.formats.openfta import read_openfta

        return read_openfta(paths[0], encoding)
    if ending == ".dft":
        from cutset.formats.galileo import read_galileo

        return read_galileo(paths[0], encoding)
    read_bytes(paths[0])
    raise FileError(paths[0], "Cutset opens trees from files that end in .ftree, .fta, .xml or .dft.")


def save(document: Document, path: PathLike) -> list[str]:
    """Save as `.ftree` (with its `.pedb`), `.fta` (with its `.ped`) or `.xml`. Returns what the format cannot hold."""
    target = absolute(path)
    ending = target.suffix.lower()
    if ending == ".ftree":
        from cutset.formats.native import save_native

        save_native(document, target)
        return []
    if ending not in (".fta", ".xml"):
        raise FileError(target, "Cutset saves trees to files that end in .ftree, .fta or .xml.")
    whole = with_other_files(document)
    refuse_source(whole, target)
    if ending == ".fta":
        from cutset.formats.openfta_writer import write_openfta

        return write_openfta(whole, target)
    from cutset.formats.mef.writer import write_mef

    return write_mef(whole, target)


def refuse_source(document: Document, path: Path) -> None:
    if any(same_file(path, source) for source in document.provenance.sources):
        raise FileError(path, "The document was read from this file, which is never overwritten. Choose another name.")


def with_other_files(document: Document) -> Document:
    """A copy that also holds the trees and records of the files that it transfers to, as they are on disk now.

    A transfer that cannot be followed keeps its file, and has the reason as its text.
    """
    whole = document.snapshot()
    pending = [key for key, symbol in whole.symbols.items() if symbol.file]
    if not pending:
        return whole
    own = document.provenance.path or next(iter(document.provenance.sources), None)
    opened: dict[Path, tuple[Document, dict[str, str]]] = {}
    if own:
        opened[own] = document, {name: name for name in document.tree_keys}
    for key in pending:
        symbol = whole.symbols[key]
        path = next((known for known in opened if same_file(known, Path(symbol.file))), Path(symbol.file))
        try:
            if path not in opened:
                opened[path] = load(path), {}
                whole.provenance.sources += opened[path][0].provenance.sources
            other, names = opened[path]
            wanted = symbol.id or other.trees[top_events(other)[0]].name
            if wanted not in other.tree_keys:
                raise FileError(path, f"It has no tree {wanted}.")
        except CutsetError as error:
            whole.update(key, text=f"The transfer cannot be followed. {error}")
            continue
        if wanted not in names:
            pending += _bring_in(whole, other, other.tree_keys[wanted], names)
        whole.update(key, id=names[wanted], file="")
    return whole


def _bring_in(whole: Document, other: Document, top: int, names: dict[str, str]) -> list[int]:
    """Copy a tree and those that it leads to. Returns the copied transfers to yet other files."""
    keys = list(reach(other, top))
    tops = [key for key in keys if key in other.trees and other.trees[key].name not in names]
    for key in tops:
        names[other.trees[key].name] = unused_name(f"{other.name}/{other.trees[key].name}", whole.tree_keys)
    further = []
    for key in tops:
        branch = [
            (depth, symbol._replace(id=names.get(symbol.id, f"{other.name}/{symbol.id}")))
            if symbol.kind is Kind.TRANSFER_IN and symbol.id and not symbol.file
            else (depth, symbol)
            for depth, symbol in other.branch(key)
        ]
        copy = whole.add_tree(other.trees[key]._replace(name=names[other.trees[key].name]), branch)
        further += [below for below in whole.walk(copy) if whole.symbols[below].file]
    # Of one shared database, this document has the newer state: its unsaved edits.
    if not (whole.database and other.database and same_file(whole.database.path, other.database.path)):
        _merge_rows(whole, other, keys)
    return further


def _merge_rows(whole: Document, other: Document, keys: list[int]) -> None:
    rows = rows_used(other, keys)
    ours, theirs = (document.database.path.name if document.database else document.name for document in (whole, other))
    differing = {
        name for name, row in rows["parameters"].items() if whole.parameters.setdefault(name, row).value != row.value
    }
    unsettled: dict[str, str] = {}
    for name, group in rows["groups"].items():
        if whole.groups.setdefault(name, group)[:4] != group[:4]:
            unsettled |= dict.fromkeys(group.members, f"common-cause group {name}")
    for name, record in rows["records"].items():
        groups = [group for group in rows["groups"].values() if name in group.members]
        for expression in (record.model or 0.0, *(factor for group in groups for factor in group.factors)):
            for part in reachable_parts(expression, other.parameters):
                if isinstance(part, Reference) and part.name in differing:
                    unsettled[name] = f"parameter {part.name}"
        merged = disputed(whole.records.get(name) or record, ours, record, theirs)
        if name in unsettled:
            merged = merged._replace(
                dispute=f"{ours} and {theirs} disagree on the {unsettled[name]}, which {name} depends on."
            )
        whole.records[name] = merged._replace(dispute=merged.dispute or record.dispute)
