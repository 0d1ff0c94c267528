"""Valid and unique Open-PSA names for the IDs of a document."""

import re
import unicodedata

from cutset.model.errors import CutsetError


def identifier(text: str) -> str:
    """An XML name with no dot and no loose hyphen."""
    kept = [
        letter
        if letter in "-_0123456789" or (unicodedata.category(letter) in ("Ll", "Lu", "Lo") and _is_name_letter(letter))
        else "_"
        for letter in text
    ]
    name = re.sub(r"^-|-$|(?<=-)-", "_", "".join(kept))
    return name if name and not name[0].isdigit() else f"_{name}"


def _is_name_letter(letter: str) -> bool:
    """Validators still use the letter tables of Unicode 2, so only the well-trodden alphabets are kept."""
    return re.match("[A-Za-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΆΈ-ΊΌΎ-ώЁ-ЌЎ-яё-ќא-תء-غف-يぁ-ゔァ-ヺ一-龥가-힣]", letter) is not None


class NameSpace:
    """Gives each element a valid name, unique among the public ones or within its scope."""

    def __init__(self, losses: dict[str, None]) -> None:
        self._losses = losses
        self._taken: set[str] = set()
        self._paths: dict[object, tuple[str, str, bool]] = {}

    def add(self, key: object, wanted: str, scope: str, written_scope: str, *, quiet: bool = False) -> None:
        private = bool(scope) and wanted.startswith(f"{scope}.")
        short = wanted.removeprefix(f"{scope}.") if private else wanted
        name, number = identifier(short), 1
        while (not private and name in self._taken) or f"{written_scope}.{name}" in self._taken:
            number += 1
            name = f"{identifier(short)}_{number}"
        self._taken.update([f"{written_scope}.{name}", *([] if private else [name])])
        self._paths[key] = name, written_scope, private
        if name != short and not quiet:
            self._losses[f"The name {wanted} is not valid or not unique in Open-PSA, and became {name}."] = None

    def __contains__(self, key: object) -> bool:
        return key in self._paths

    def entry(self, key: object) -> tuple[str, str, bool]:
        return self._paths[key]

    def reference(self, key: object, user_scope: str) -> str:
        name, scope, private = self._paths[key]
        if scope == user_scope or not (private or f"{user_scope}.{name}" in self._taken):
            return name
        if not scope:
            raise CutsetError(f"A private element of {user_scope} hides the public {name}. Rename one of them.")
        return f"{scope}.{name}"


def scope_name(scope: str) -> str:
    return ".".join(map(identifier, scope.split("."))) if scope else ""
