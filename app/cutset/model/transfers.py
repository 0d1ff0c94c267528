"""How the trees of a document lead into each other: top events, loops, and finding a top by name."""

from collections.abc import Iterable, Iterator

from cutset.model.document import Document
from cutset.model.errors import CutsetError
from cutset.model.symbols import GATES, Kind

_NAMES_SHOWN = 200


class TopChoiceError(CutsetError):
    """The caller must say, or say better, which top event is meant."""


def reach(document: Document, *keys: int) -> Iterator[int]:
    """Every symbol that these depend on, through transfers too, each once."""
    pending, seen = list(keys[::-1]), set()
    while pending:
        key = pending.pop()
        if key not in seen:
            seen.add(key)
            yield key
            symbol = document.symbols[key]
            if symbol.kind is Kind.TRANSFER_IN:
                if (target := document.target(symbol)) is not None:
                    pending.append(target)
            else:
                pending.extend(reversed(symbol.children))


def dependants(document: Document, keys: Iterable[int]) -> set[int]:
    """The symbols and all that depend on them, through transfers too."""
    transfers: dict[int | None, list[int]] = {}
    for key, symbol in document.symbols.items():
        if symbol.kind is Kind.TRANSFER_IN:
            transfers.setdefault(document.target(symbol), []).append(key)
    pending, found = list(keys), set()
    while pending:
        if (key := pending.pop()) not in found:
            found.add(key)
            pending += [document.parents[key]] if key in document.parents else transfers.get(key, [])
    return found


def transfer_map(document: Document) -> dict[int, dict[int, int]]:
    """For each tree: the trees that it transfers to, each with one transfer-in that does so."""
    leads: dict[int, dict[int, int]] = {top: {} for top in sorted(document.trees)}
    for top, targets in leads.items():
        for key in document.walk(top):
            if (target := document.target(document.symbols[key])) is not None:
                targets.setdefault(target, key)
    return leads


def loops(leads: dict[int, dict[int, int]]) -> list[list[int]]:
    """One loop of trees from each tangle."""
    if not any(leads[target] for targets in leads.values() for target in targets):
        return []  # the usual small document, which need not wait for networkx to load
    import networkx as nx

    graph = nx.DiGraph({top: list(targets) for top, targets in leads.items()})
    return sorted(
        [tree for tree, _ in nx.find_cycle(graph.subgraph(tangle), min(tangle))]
        for tangle in nx.strongly_connected_components(graph)
        if len(tangle) > 1 or min(tangle) in leads[min(tangle)]
    )


def top_events(document: Document) -> list[int]:
    """The trees that no transfer leads to; the first tree where a loop leaves none."""
    used = {document.target(symbol) for symbol in document.symbols.values() if symbol.kind is Kind.TRANSFER_IN}
    return [top for top in sorted(document.trees) if top not in used] or [min(document.trees)]


def name_of(document: Document, key: int) -> str:
    if key in document.trees:
        return document.trees[key].name
    symbol = document.symbols[key]
    return symbol.id or f"{symbol.kind.title} in {document.trees[document.top_of(key)].name}"


def find_top(document: Document, name: str | None) -> int:
    """The symbol to analyse: the declared or only top event, or the tree, intermediate event or gate of that name."""
    if name is None:
        if (declared := document.settings.get("top")) in document.tree_keys:
            return document.tree_keys[declared]
        tops = top_events(document)
        if len(tops) > 1:
            raise TopChoiceError(
                f"There are {len(tops)} top events. Choose one with --top, or use --all-tops:" + _list(document, tops)
            )
        return tops[0]
    if name in document.tree_keys:
        return document.tree_keys[name]
    for kinds in ((Kind.INTERMEDIATE,), GATES):
        found = {
            f"{document.trees[top].name}.{symbol.id}": key
            for top in sorted(document.trees)
            for key in document.walk(top)
            if (symbol := document.symbols[key]).kind in kinds and symbol.id and name in _names(document, top, key)
        }
        if len(found) > 1:
            raise TopChoiceError(f"Several symbols are called {name}. Choose one of: {', '.join(found)}.")
        if found:
            return _only_one(document, name, *found.values())
    tops = top_events(document)
    inside = [top for top in tops if (origin := document.symbols[top].origin) and origin.scope == name]
    if len(inside) == 1:
        return inside[0]
    raise TopChoiceError(
        f"No one tree, intermediate event or gate is called {name}. The top events are:"
        + _list(document, inside or tops)
    )


def _only_one(document: Document, name: str, key: int) -> int:
    """IDs are only labels, so one page can repeat one. That is no ambiguity when the sub-trees are the same."""
    symbol, branch = document.symbols[key], document.branch(key)
    for other in document.walk(document.top_of(key)):
        if document.symbols[other][:2] == symbol[:2] and document.branch(other) != branch:
            raise TopChoiceError(f"Several different symbols of one tree are called {name}. Give them different IDs.")
    return key


def _names(document: Document, top: int, key: int) -> tuple[str, ...]:
    symbol = document.symbols[key]
    scope = symbol.origin.scope if symbol.origin else ""
    return symbol.id, f"{document.trees[top].name}.{symbol.id}", f"{scope}.{symbol.id}"


def _list(document: Document, tops: list[int]) -> str:
    names = [name_of(document, top) for top in tops]
    if len(names) > _NAMES_SHOWN:
        names[_NAMES_SHOWN:] = [f"and {len(names) - _NAMES_SHOWN} more"]
    return "".join(f"\n  {name}" for name in names)
