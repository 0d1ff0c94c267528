"""A copied sub-tree as bytes, for the clipboard."""

import json

from cutset.formats.fields import expect, rows_from_fields, rows_to_fields
from cutset.formats.ftree import FORMAT_VERSION, branch_from_fields, branch_to_fields
from cutset.model.clippings import Clipping
from cutset.model.errors import CutsetError
from cutset.model.symbols import Tree

MIME_TYPE = f"application/x-cutset-branch-{FORMAT_VERSION}"


def write_clipping(clipping: Clipping) -> bytes:
    trees = [[tree.name, tree.note, branch_to_fields(branch)] for tree, branch in clipping.trees]
    return json.dumps(
        [branch_to_fields(clipping.branch), trees, rows_to_fields(clipping.rows), clipping.source]
    ).encode()


def read_clipping(content: bytes) -> Clipping:
    try:
        branch, trees, rows, source = json.loads(content)
        pages = [
            (Tree(expect(name, str), expect(note, str)), branch_from_fields(symbols, is_tree=True))
            for name, note, symbols in trees
        ]
    except (ValueError, TypeError, RecursionError):
        raise CutsetError("The clipboard does not hold a sub-tree. Copy one first.") from None
    return Clipping(branch_from_fields(branch, is_tree=False), pages, rows_from_fields(rows), source)
