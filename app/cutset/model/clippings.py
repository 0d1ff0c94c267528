"""Copy and paste of sub-trees, with everything that they need in another document."""

from typing import NamedTuple

from cutset.model import edits
from cutset.model.document import DATABASE_TABLES, Document, Rows
from cutset.model.expressions import Expression, Reference, rewrite
from cutset.model.laws import reachable_parts
from cutset.model.naming import FreshIds, unused_name
from cutset.model.symbols import PARENT_KINDS, PRIMARY_EVENTS, Branch, Kind, Symbol, Tree
from cutset.model.transfers import reach


class Clipping(NamedTuple):
    branch: Branch
    trees: list[tuple[Tree, Branch]]  # those that its transfers lead to
    rows: Rows
    source: str  # identifies the document, whose own trees and records need no copy


def rows_used(document: Document, keys: list[int]) -> Rows:
    """The records of these symbols, with their groups, those groups' other members, and all their parameters."""
    events = {document.symbols[key].id for key in keys if document.symbols[key].kind in PRIMARY_EVENTS}
    groups = {group.id: group for group in document.groups.values() if events.intersection(group.members)}
    events.update(member for group in groups.values() for member in group.members)
    records = {event: document.records[event] for event in sorted(events) if event in document.records}
    expressions: list[Expression] = [record.model for record in records.values() if isinstance(record.model, tuple)]
    expressions += [factor for group in groups.values() for factor in group.factors]
    parameters = {
        part.name: document.parameters[part.name]
        for expression in (expressions if document.parameters else ())
        for part in reachable_parts(expression, document.parameters)
        if isinstance(part, Reference) and part.name in document.parameters
    }
    return {"records": records, "parameters": parameters, "groups": groups}


def copy(document: Document, key: int, source: str) -> Clipping:
    needed = list(reach(document, key))
    trees = [(document.trees[top], document.branch(top)) for top in needed if top in document.trees and top != key]
    branch = [row for row in document.branch(key) if row[0] == 0 or row[1].kind is not Kind.TRANSFER_OUT]
    return Clipping(branch, trees, rows_used(document, needed), source)


def paste(document: Document, selected: int, clipping: Clipping, destination: str) -> tuple[int, list[str]]:
    """Returns the pasted symbol, and a note of each name that had to change.

    From another document, a record, parameter or tree whose name means something else here comes in under a new name.
    """
    foreign = clipping.source != destination
    notes: list[str] = []
    events = _merge_rows(document, clipping.rows, notes, rename=foreign)
    fresh = FreshIds(document)
    labels = {symbol.id for symbol in document.symbols.values() if _is_label(symbol)}
    trees: dict[str, str] = {}

    def translated(symbol: Symbol) -> Symbol:
        if symbol.kind in PRIMARY_EVENTS:
            return symbol._replace(id=events.get(symbol.id, symbol.id))
        if symbol.kind is Kind.TRANSFER_IN and not symbol.file:
            return symbol._replace(id=trees.get(symbol.id, symbol.id))
        return symbol

    def placed(branch: Branch) -> Branch:
        fresh.taken.update(symbol.id for _, symbol in branch)
        return [
            (depth, symbol._replace(id=fresh.next(symbol.kind), origin=None))
            if symbol.id and symbol.id in labels and _is_label(symbol)
            else (depth, translated(symbol))
            for depth, symbol in branch
        ]

    def is_here(tree: Tree, branch: Branch) -> bool:
        return document.branch(document.tree_keys[tree.name]) == [(depth, translated(s)) for depth, s in branch]

    # Renaming one tree makes those that transfer to it differ too.
    taken = {*document.tree_keys, *(tree.name for tree, _ in clipping.trees)}
    while foreign and (
        clashes := [
            tree.name
            for tree, branch in clipping.trees
            if tree.name in document.tree_keys and tree.name not in trees and not is_here(tree, branch)
        ]
    ):
        for name in clashes:
            trees[name] = unused_name(name, taken)
            taken.add(trees[name])
            notes.append(f"tree {name} is now {trees[name]}")
    for tree, branch in clipping.trees:
        if (name := trees.get(tree.name, tree.name)) not in document.tree_keys:
            document.add_tree(tree._replace(name=name), placed(branch))
    key = document.add_branch(placed(clipping.branch))
    edits.attach(document, selected, key)
    return key, notes


def _is_label(symbol: Symbol) -> bool:
    return symbol.kind in PARENT_KINDS


def _merge_rows(document: Document, rows: Rows, notes: list[str], *, rename: bool) -> dict[str, str]:
    """Add the rows that the document lacks. Returns the events that were renamed."""
    names: dict[str, dict[str, str]] = {table: {} for table in DATABASE_TABLES}

    def formula(expression: Expression) -> Expression:
        return rewrite(
            expression,
            lambda part: (
                Reference(names["parameters"].get(part.name, part.name)) if isinstance(part, Reference) else part
            ),
        )

    def translated() -> Rows:
        return {
            "parameters": {key: row._replace(value=formula(row.value)) for key, row in rows["parameters"].items()},
            "records": {
                key: row._replace(model=None if row.model is None else formula(row.model))
                for key, row in rows["records"].items()
            },
            "groups": {
                key: row._replace(
                    members=tuple(names["records"].get(member, member) for member in row.members),
                    factors=tuple(map(formula, row.factors)),
                )
                for key, row in rows["groups"].items()
            },
        }

    while rename and (
        clashes := [
            (table, key)
            for table, incoming in translated().items()
            for key, row in incoming.items()
            if key not in names[table] and getattr(document, table).get(key, row) != row
        ]
    ):
        for table, key in clashes:
            names[table][key] = unused_name(key, {*getattr(document, table), *rows[table], *names[table].values()})
            notes.append(f"{table[:-1]} {key} is now {names[table][key]}")
    for table, incoming in translated().items():
        for key, row in incoming.items():
            if (name := names[table].get(key, key)) not in getattr(document, table):
                document.put(table, name, row._replace(id=name))
    return names["records"]
