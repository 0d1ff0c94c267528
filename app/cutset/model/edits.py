"""Edits of the drawing. Call them inside a transaction: one that raises RuleError may have done part of its work."""

from cutset.model import placement
from cutset.model.document import Document
from cutset.model.errors import RuleError
from cutset.model.naming import FreshIds, clean_name, required_name, unused_name
from cutset.model.symbols import CONDITIONS, GATES, PARENT_KINDS, PRIMARY_EVENTS, SIDE_KINDS, Kind, Symbol, Tree
from cutset.model.transfers import reach

COUNTING_GATES = (Kind.VOTING, Kind.CARDINALITY)
DEFAULT_VOTES = 2


def add_symbol(document: Document, selected: int, kind: Kind) -> int:
    votes = DEFAULT_VOTES if kind in COUNTING_GATES else 0
    symbol = Symbol(kind, FreshIds(document).next(kind), at_least=votes, at_most=votes * (kind is Kind.CARDINALITY))
    key = document.add_branch([(0, symbol)])
    attach(document, selected, key)
    return key


def attach(document: Document, selected: int, key: int, position: int | None = None) -> None:
    """Hang a parentless symbol under `selected`, as its input number `position` or as the last."""
    kind = document.symbols[key].kind
    if cause := placement.refusal_to_add(document, selected, kind):
        raise RuleError(cause)
    parent = placement.holder(document, selected, kind)
    if placement.needs_event_between(document, parent, kind):
        key = _wrap(document, key)
    children = list(document.symbols[parent].children)
    if kind in SIDE_KINDS:
        children.insert(0, key)
    else:
        children.insert(len(children) if position is None else position + (document.side(parent) is not None), key)
    document.update(parent, children=tuple(children))


def delete(document: Document, key: int) -> None:
    if key in document.trees:
        raise RuleError("A top event goes only with its tree. Delete the tree from the list of trees.")
    _detach(document, key)
    _discard(document, key)


def move(document: Document, key: int, parent: int, position: int | None = None) -> None:
    """`position` counts the new parent's inputs without the moved one."""
    if cause := refusal_to_move(document, key, parent):
        raise RuleError(cause)
    _detach(document, key)
    attach(document, parent, key, position)


def refusal_to_move(document: Document, key: int, parent: int) -> str | None:
    if key in document.trees:
        return "A top event cannot be moved."
    if key == parent or key in document.ancestors(parent):
        return "A sub-tree cannot be moved into itself."
    kind = document.symbols[key].kind
    if document.parents[key] in (parent, placement.holder(document, parent, kind)):
        return None
    return placement.refusal_to_add(document, parent, kind)


def shifted_position(document: Document, key: int, step: int) -> int | None:
    siblings = document.inputs(document.parents[key]) if key in document.parents else ()
    position = siblings.index(key) + step if key in siblings else -1
    return position if 0 <= position < len(siblings) else None


def shift(document: Document, key: int, step: int) -> None:
    if (position := shifted_position(document, key, step)) is None:
        raise RuleError("There is no symbol on that side to change places with.")
    move(document, key, document.parents[key], position)


def change_kind(document: Document, key: int, kind: Kind) -> None:
    """A linked event's record changes with it, and so every other place where it is drawn."""
    if kind not in placement.alternatives(document, key):
        raise RuleError(f"This symbol cannot become: {kind.title}.")
    symbol = document.symbols[key]
    record = document.record_of(symbol)
    if kind in GATES:
        at_least = (symbol.at_least or DEFAULT_VOTES) if kind in COUNTING_GATES else 0
        at_most = max(symbol.at_most, at_least) if kind is Kind.CARDINALITY else 0
        document.update(key, kind=kind, at_least=at_least, at_most=at_most)
    elif kind in PRIMARY_EVENTS and symbol.kind in PRIMARY_EVENTS:
        document.update(key, kind=kind)
        if record and (record.kind in CONDITIONS) == (kind in CONDITIONS):
            document.put("records", record.id, record._replace(kind=kind))
    elif kind is not symbol.kind:
        # A new ID, so that the symbol does not become some other event or tree of the old name by accident.
        text = record.description if record else symbol.text
        document.put("symbols", key, Symbol(kind, FreshIds(document).next(kind), text))


def set_votes(document: Document, key: int, at_least: int, at_most: int = 0) -> None:
    if document.symbols[key].kind is Kind.VOTING:
        if at_least < 1:
            raise RuleError("A voting gate needs at least 1 failed input.")
    elif not 0 <= at_least <= at_most:
        raise RuleError("The least number of failed inputs must be from 0 to the most.")
    document.update(key, at_least=at_least, at_most=at_most)


def add_tree(document: Document, name: str) -> int:
    top = Symbol(Kind.INTERMEDIATE, FreshIds(document).next(Kind.INTERMEDIATE))
    return document.add_tree(Tree(_free_tree_name(document, name)), [(0, top)])


def rename_tree(document: Document, top: int, name: str) -> None:
    if clean_name(name) != document.trees[top].name:
        name = _free_tree_name(document, name)
        for transfer in document.transfers_to(top):
            document.update(transfer, id=name)
        if document.settings.get("top") == document.trees[top].name:
            document.put("settings", "top", name)
        document.put("trees", top, document.trees[top]._replace(name=name))


def set_note(document: Document, top: int, note: str) -> None:
    document.put("trees", top, document.trees[top]._replace(note=note))


def delete_tree(document: Document, top: int) -> None:
    if len(document.trees) == 1:
        raise RuleError("A document keeps at least one tree.")
    document.put("trees", top, None)
    _discard(document, top)


def keep_only(document: Document, key: int) -> None:
    """Delete every tree that the symbol does not depend on. It becomes a top event if it is not one."""
    top = key if key in document.trees else document.tree_keys[document.symbols[extract_tree(document, key)].id]
    for other in document.trees.keys() - set(reach(document, top)):
        delete_tree(document, other)


def can_extract(document: Document, key: int) -> bool:
    kind = document.symbols[key].kind
    return key not in document.trees and kind in PARENT_KINDS


def extract_tree(document: Document, key: int) -> int:
    """Move a sub-tree to a tree of its own and leave a transfer-in. Returns the transfer-in."""
    if not can_extract(document, key):
        raise RuleError("Only an intermediate event or a gate below the top can move to its own tree.")
    branch, parent = document.branch(key), document.parents[key]
    name = unused_name(branch[0][1].id or "Tree", document.tree_keys)
    if branch[0][1].kind in GATES:
        top = Symbol(Kind.INTERMEDIATE, FreshIds(document).next(Kind.INTERMEDIATE), document.symbols[parent].text)
        branch = [(0, top), *((depth + 1, symbol) for depth, symbol in branch)]
    document.add_tree(Tree(name), [branch[0], (1, Symbol(Kind.TRANSFER_OUT)), *branch[1:]])
    transfer = document.add_branch([(0, Symbol(Kind.TRANSFER_IN, name))])
    _replace(document, key, transfer)
    return transfer


def inline_transfer(document: Document, key: int) -> int:
    """Put the target tree in the transfer's place. The tree goes too, unless it has other users or a note."""
    top = document.target(document.symbols[key])
    if top is None:
        raise RuleError("Only a transfer to a tree of this document can be inlined.")
    if top == document.top_of(key):
        raise RuleError("A tree cannot be inlined into itself.")
    copy = document.add_branch([row for row in document.branch(top) if row[1].kind is not Kind.TRANSFER_OUT])
    _replace(document, key, copy)
    if not document.transfers_to(top) and not document.trees[top].note:
        delete_tree(document, top)
    return copy


def _free_tree_name(document: Document, text: str) -> str:
    if (name := required_name(text, "name of a tree")) in document.tree_keys:
        raise RuleError(f"There is already a tree named {name}.")
    return name


def _wrap(document: Document, gate: int) -> int:
    event = document.add_branch([(0, Symbol(Kind.INTERMEDIATE, FreshIds(document).next(Kind.INTERMEDIATE)))])
    document.update(event, children=(gate,))
    return event


def _detach(document: Document, key: int) -> None:
    parent = document.parents[key]
    document.update(parent, children=tuple(child for child in document.symbols[parent].children if child != key))


def _replace(document: Document, old: int, new: int) -> None:
    parent = document.parents[old]
    children = document.symbols[parent].children
    document.update(parent, children=tuple(new if child == old else child for child in children))
    _discard(document, old)


def _discard(document: Document, key: int) -> None:
    for below in list(document.walk(key)):
        document.put("symbols", below, None)
