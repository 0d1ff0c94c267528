"""Parsing XML files safely, with the files that they include."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lxml import etree

from cutset.formats.decoding import read_text
from cutset.formats.files import absolute, is_file, locate, same_file
from cutset.model.document import Provenance
from cutset.model.errors import FileError

Element = Any
ROOTS = ("opsa-mef", "open-psa")


class Files:
    """Reads each file of a model once, and knows which file an element came from."""

    def __init__(self, provenance: Provenance, encoding: str | None) -> None:
        self._provenance, self._encoding = provenance, encoding
        self._paths: dict[Element, Path] = {}

    def root(self, path: Path) -> Element | None:
        """None if the file has been read already."""
        if any(same_file(path, known) for known in self._paths.values()):
            return None
        text = read_text(path, self._provenance, self._encoding).content
        if entity := re.search(r"<!ENTITY\s", text):
            cause = "XML entities are not expanded, for safety. Write their text out, or use <include file=...>."
            raise FileError(path, cause, text.count("\n", 0, entity.start()) + 1)
        # The text is decoded already, so its declaration no longer applies.
        text = re.sub(r"\A\s*<\?xml[^>]*\?>", lambda match: "\n" * match[0].count("\n"), text)
        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
        )
        try:
            root = etree.fromstring(text.encode(), parser)
        except etree.XMLSyntaxError as error:
            cause = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
            raise FileError(path, f"The XML is damaged or cut short: {cause}.", error.lineno or 1) from None
        self._paths[root] = path
        for element in root.iter(etree.Entity):
            raise self.error(element.getparent(), f"The XML entity {element.text} is not defined.")
        for element in root.iter():
            if not (name := element.tag).islower() or name[0] == "{" or ":" in name:
                element.tag = re.split("[}:]", name)[-1].lower() or "unnamed"
        return root

    def path(self, element: Element) -> Path:
        return self._paths[element.getroottree().getroot()]

    def place(self, element: Element) -> str:
        return f"{self.path(element).name} (line {element.sourceline})"

    def error(self, element: Element, cause: str) -> FileError:
        return FileError(self.path(element), cause, element.sourceline)

    def attribute(self, element: Element, name: str) -> str:
        if not (value := element.get(name, "").strip()):
            raise self.error(element, f"<{element.tag}> needs the attribute '{name}'.")
        return value

    def contents(self, container: Element) -> Iterator[Element]:
        """The container's children, with those of included files in place of <include>."""
        pending = list(container)[::-1]
        while pending:
            element = pending.pop()
            if element.tag != "include":
                yield element
                continue
            written = element.get("href") or self.attribute(element, "file")
            path = absolute(locate(written, self.path(element).parent))
            if not is_file(path):
                raise self.error(element, f"The included file {written} was not found. Put it beside this one.")
            if (root := self.root(path)) is not None:
                pending.extend(list(root)[::-1] if root.tag in ROOTS else [root])
