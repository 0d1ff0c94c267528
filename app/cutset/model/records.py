"""The contents of an event database."""

from enum import StrEnum
from typing import NamedTuple

from cutset.model.errors import CutsetError
from cutset.model.expressions import Expression
from cutset.model.formulas import write_formula
from cutset.model.symbols import Kind, Origin

POSSIBLE = "possible"  # the one attribute that is true unless it is set
SPECIAL_EQUIPMENT = "special equipment"


class EventRecord(NamedTuple):
    id: str
    kind: Kind = Kind.BASIC
    description: str = ""
    model: Expression | None = None  # the probability, as a function of time
    dormant: bool = False
    group: str = ""  # OpenPED's free-text group; it changes no number
    tags: tuple[str, ...] = ()  # shared circumstances, such as a room or a maker
    cost: float | None = None  # of this step of an attack
    flags: tuple[tuple[str, bool], ...] = ()  # yes/no attributes of that step
    dispute: str = ""  # how the files it was read from disagree; an error until someone settles the record
    origin: Origin | None = None


class Parameter(NamedTuple):
    """A named value that several events share."""

    id: str
    value: Expression
    description: str = ""
    unit: str = ""
    origin: Origin | None = None


class FactorModel(StrEnum):
    """The values are those of the Open-PSA format."""

    BETA = "beta-factor"
    GREEK_LETTERS = "MGL"
    ALPHA = "alpha-factor"
    PHI = "phi-factor"


class CauseGroup(NamedTuple):
    """A common-cause group. Its members share one total probability, which the factors split."""

    id: str
    model: FactorModel
    members: tuple[str, ...]
    factors: tuple[Expression, ...]
    description: str = ""
    origin: Origin | None = None


class Container(NamedTuple):
    """An Open-PSA model, fault tree or component. The `id` is its dotted path, and empty for the model."""

    id: str
    description: str = ""
    origin: Origin | None = None
    private: bool = False
    name: str = ""  # the model's own name


def _disagreement(first: EventRecord, second: EventRecord) -> tuple[str, str] | None:
    """Each record in words, if the two would give different results."""
    if first.model != second.model:
        return _value(first), _value(second)
    if first.kind is not second.kind and {first.kind, second.kind} & {Kind.EXTERNAL, Kind.COMMENT_CONDITION}:
        return f"of type {first.kind.title}", f"of type {second.kind.title}"
    return None


def disputed(first: EventRecord, first_place: str, second: EventRecord, second_place: str) -> EventRecord:
    """The first record, marked with a dispute if the second one for the same ID disagrees."""
    if first.dispute or not (sides := _disagreement(first, second)):
        return first
    return first._replace(
        dispute=f"The event {first.id} is {sides[0]} in {first_place} but {sides[1]} in {second_place}. "
        "Correct one of them, or apply the right value in the event dock."
    )


def _value(record: EventRecord) -> str:
    return "without a value" if record.model is None else write_formula(record.model)


def read_tags(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(" ".join(tag.split()) for tag in text.replace(";", ",").split(",") if tag.strip()))


def read_flags(text: str) -> tuple[tuple[str, bool], ...]:
    """From "special equipment, possible=no"."""
    flags = {}
    for entry in read_tags(text):
        name, _, state = (part.strip() for part in entry.partition("="))
        if not name or state.lower() not in ("", "yes", "no"):
            raise CutsetError(f"Write an attribute as NAME, NAME=yes or NAME=no, not '{entry}'.")
        flags[name.lower() if name.lower() in (POSSIBLE, SPECIAL_EQUIPMENT) else name] = state.lower() != "no"
    return tuple(flags.items())


def write_flags(flags: tuple[tuple[str, bool], ...]) -> str:
    return ", ".join(name if state else f"{name}=no" for name, state in flags)
