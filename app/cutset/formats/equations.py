"""From named gate definitions, as Open-PSA and Galileo give them, to drawable trees."""

from collections import Counter

from cutset.model.document import Document
from cutset.model.symbols import Branch, Kind, Symbol, Tree


def add_definitions(document: Document, definitions: dict[str, Branch], own_tree: str = "") -> None:
    """Each definition starts with its intermediate event, and refers to others by transfer-ins.

    One that is used once, within its own fault tree, is drawn in place. Any other becomes a tree: never a copy.
    """
    uses: Counter[str] = Counter()
    for branch in definitions.values():
        for _, symbol in branch:
            if symbol.kind is Kind.TRANSFER_IN and symbol.id in definitions:
                crosses = _fault_tree(definitions[symbol.id]) != _fault_tree(branch)
                uses[symbol.id] += 2 if crosses else 1
    placed = {name for name in definitions if uses[name] != 1 or name == own_tree}
    pages = sorted((name for name in definitions if name in placed), key=lambda name: uses[name] > 0)
    for name in pages:
        _add_page(document, name, definitions, placed, is_target=uses[name] > 0)
    for name in definitions:
        if name not in placed:  # part of a loop that nothing else leads to
            placed.add(name)
            _add_page(document, name, definitions, placed, is_target=True)


def _fault_tree(branch: Branch) -> str:
    origin = branch[0][1].origin
    return origin.scope.partition(".")[0] if origin else ""


def _add_page(
    document: Document, name: str, definitions: dict[str, Branch], placed: set[str], *, is_target: bool
) -> None:
    page: Branch = []
    pending = definitions[name][::-1]
    while pending:
        depth, symbol = pending.pop()
        if symbol.kind is Kind.TRANSFER_IN and symbol.id in definitions and symbol.id not in placed:
            placed.add(symbol.id)
            pending.extend((depth + inner, part) for inner, part in reversed(definitions[symbol.id]))
        else:
            page.append((depth, symbol))
    if is_target:
        page.insert(1, (1, Symbol(Kind.TRANSFER_OUT)))
    document.add_tree(Tree(name), page)
