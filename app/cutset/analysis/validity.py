"""Analysis > Validate."""

from dataclasses import dataclass
from typing import Any, Unpack

from cutset.analysis.study import Result, Settings, budget_of, resolve_top
from cutset.formats.documents import with_other_files
from cutset.model.document import Document
from cutset.model.symbols import PRIMARY_EVENTS
from cutset.model.transfers import name_of, reach
from cutset.model.validation import ERROR, Finding, find_faults


@dataclass(frozen=True)
class Validation(Result):
    findings: tuple[Finding, ...]

    @classmethod
    def of(
        cls,
        document: Document,
        tops: list[int],
        time: float,
        findings: tuple[Finding, ...],
        warnings: tuple[str, ...] = (),
    ) -> "Validation":
        symbols = [document.symbols[key] for key in reach(document, *(tops or document.trees))]
        events = {symbol.id for symbol in symbols if symbol.kind in PRIMARY_EVENTS}
        return cls(
            document.name,
            name_of(document, tops[0]) if tops else document.name,
            time,
            len(events),
            (),
            (),
            warnings,
            findings,
        )

    @property
    def valid(self) -> bool:
        return all(finding.severity != ERROR for finding in self.findings)

    def _fields(self) -> dict[str, Any]:
        findings = [{"severity": one.severity, "where": one.where, "message": one.message} for one in self.findings]
        return {"valid": self.valid, "findings": findings}


def validate(document: Document, **settings: Unpack[Settings]) -> Validation:
    """Check every tree, or with `top` just what that depends on. Warnings alone leave it valid."""
    budget_of(settings)
    tops = [] if settings.get("top") is None else [resolve_top(document, settings["top"])]
    whole, time = with_other_files(document), settings.get("time")
    time = float(document.mission_time if time is None else time)
    findings = sorted(find_faults(whole, tops, time), key=lambda finding: finding.severity != ERROR)
    return Validation.of(whole, tops, time, tuple(findings))
