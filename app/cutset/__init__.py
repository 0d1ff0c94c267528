"""Cutset's public API. Everything below this package's top level is private, and may change.

document = cutset.load("plant.ftree")
print(cutset.probability(document).probability)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cutset.model.errors import CutsetError
from cutset.version import __version__

if TYPE_CHECKING:
    from cutset.analysis.attacks import attacks
    from cutset.analysis.bayesian import export_bayesian_network
    from cutset.analysis.common_mode import common_mode
    from cutset.analysis.cut_sets import minimal_cut_sets
    from cutset.analysis.diagnosis import diagnose
    from cutset.analysis.monte_carlo import monte_carlo
    from cutset.analysis.over_time import over_time
    from cutset.analysis.paths import path_sets
    from cutset.analysis.probability import probability
    from cutset.analysis.reliability import reliability
    from cutset.analysis.uncertainty import uncertainty
    from cutset.analysis.validity import validate
    from cutset.formats.documents import load, save
    from cutset.reports.pictures import render

_HOMES = {
    "attacks": "analysis.attacks",
    "common_mode": "analysis.common_mode",
    "diagnose": "analysis.diagnosis",
    "export_bayesian_network": "analysis.bayesian",
    "load": "formats.documents",
    "minimal_cut_sets": "analysis.cut_sets",
    "monte_carlo": "analysis.monte_carlo",
    "over_time": "analysis.over_time",
    "path_sets": "analysis.paths",
    "probability": "analysis.probability",
    "reliability": "analysis.reliability",
    "render": "reports.pictures",
    "save": "formats.documents",
    "uncertainty": "analysis.uncertainty",
    "validate": "analysis.validity",
}

__all__ = [
    "CutsetError", "__version__", "attacks", "common_mode", "diagnose", "export_bayesian_network", "load",
    "minimal_cut_sets", "monte_carlo", "over_time", "path_sets", "probability", "reliability", "render", "save",
    "uncertainty", "validate",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Each function is imported when first used, so that none waits for another's libraries."""
    if name not in _HOMES:
        raise AttributeError(f"module 'cutset' has no attribute {name!r}")
    return getattr(import_module(f"cutset.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
