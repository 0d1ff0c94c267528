"""Every analysis and its options, declared once for the command line, the dialogs and the API's checks."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, NamedTuple

from cutset.model.errors import CutsetError
from cutset.model.numbers import read_number, read_whole_number
from cutset.model.operators import NOT_NEGATIVE, POSITIVE, PROBABILITY, Range

DEFAULT_SECONDS = 60.0
DEFAULT_MEGABYTES = 4096.0
DEFAULT_LIMIT = 1000
DEFAULT_TRIALS = 10_000
DEFAULT_SEED = 1
DEFAULT_POINTS = 100


def _whole(low: int, high: float = 1e18) -> Range:
    return Range(
        f"a whole number, {low} or more" if high == 1e18 else f"a whole number from {low} to {high:,.0f}",
        low,
        high,
        True,
    )


class Option(NamedTuple):
    name: str  # the function's keyword
    flag: str
    title: str
    kind: Literal["number", "switch", "names"] = "number"
    allowed: Range = NOT_NEGATIVE
    suggested: Any = None  # what a dialog starts with
    blank: str = ""  # what an empty field means, if it may be empty

    def read(self, text: str) -> float:
        value = read_whole_number(text) if self.allowed.whole else read_number(text, small=self.allowed is PROBABILITY)
        self.check(value)
        return value

    def check(self, value: Any) -> None:
        if value is None and self.blank:
            return
        if isinstance(value, bool) or not hasattr(value, "real") or not self.allowed.holds(float(value)):
            raise CutsetError(f"{self.title} must be {self.allowed.words}, not {value}.")


TIME = Option("time", "--time", "Mission time (h)", blank="the document's")
MAX_SECONDS = Option("max_seconds", "--max-seconds", "Time limit (s)", allowed=POSITIVE, suggested=DEFAULT_SECONDS)
MAX_MEMORY = Option("max_memory", "--max-memory", "Memory limit (MB)", allowed=POSITIVE, suggested=DEFAULT_MEGABYTES)
COMMON_CAUSE = Option("common_cause", "--no-common-cause", "Apply common-cause groups", "switch", suggested=True)
COMMON_OPTIONS = (TIME, COMMON_CAUSE, MAX_SECONDS, MAX_MEMORY)

MAX_ORDER = Option("max_order", "--max-order", "Order limit", allowed=_whole(0, 10**6), blank="none")
CUTOFF = Option("cutoff", "--cutoff", "Probability cut-off", allowed=PROBABILITY, blank="none")
LIMIT = Option("limit", "--list", "Number to list", allowed=_whole(0), suggested=DEFAULT_LIMIT)
SHORT_LIMIT = LIMIT._replace(allowed=_whole(0, 10**6), suggested=100)
TERMS = Option("terms", "--terms", "Number of terms", allowed=_whole(0, 10**6), suggested=3)
IMPORTANCE = Option("importance", "--importance", "Importance measures", "switch", suggested=True)
TRIALS = Option("trials", "--trials", "Number of tests", allowed=_whole(1), suggested=DEFAULT_TRIALS)
HISTORIES = TRIALS._replace(title="Histories, if simulated", allowed=_whole(1, 10**7))
SAMPLES = Option("samples", "--samples", "Number of samples", allowed=_whole(2, 10**7), suggested=DEFAULT_TRIALS)
SEED = Option(
    "seed", "--seed", "Seed", allowed=Range("a whole number, 0 or more", 0, whole=True), suggested=DEFAULT_SEED
)
RARE = Option(
    "importance_sampling",
    "--importance-sampling",
    "Importance sampling, for rare top events",
    "switch",
    suggested=False,
)
POINTS = Option("points", "--points", "Time steps", allowed=_whole(1, 10_000), suggested=DEFAULT_POINTS)
FAILED = Option("failed", "--failed", "Known to have failed", "names")
WORKING = Option("working", "--working", "Known to work", "names")
MAX_COST = Option("max_cost", "--max-cost", "Greatest cost", blank="any")
WITHOUT = Option("without", "--without", "No step may be marked", "names")
ONLY = Option("only", "--only", "Every step must be marked", "names")


class Analysis(NamedTuple):
    command: str
    title: str
    summary: str
    api_name: str
    options: tuple[Option, ...] = ()

    @property
    def function(self) -> Callable[..., Any]:
        return getattr(import_module("cutset"), self.api_name)


ANALYSES = {
    analysis.command: analysis
    for analysis in (
        Analysis("validate", "Validate", "Check the trees and their event data", "validate"),
        Analysis(
            "mcs",
            "Minimal Cut Sets",
            "Count the minimal cut sets, and list the most probable",
            "minimal_cut_sets",
            (MAX_ORDER, CUTOFF, LIMIT),
        ),
        Analysis(
            "probability",
            "Numerical Probability",
            "The exact probability of the top event, and the importance of each event",
            "probability",
            (MAX_ORDER, TERMS, LIMIT, IMPORTANCE),
        ),
        Analysis(
            "montecarlo",
            "Monte Carlo Simulation",
            "Estimate the probability of the top event from random trials",
            "monte_carlo",
            (TRIALS, SEED, RARE),
        ),
        Analysis(
            "time",
            "Over Time",
            "Unavailability and failure intensity over the mission, with PFDavg, PFH and SIL",
            "over_time",
            (POINTS,),
        ),
        Analysis(
            "reliability",
            "Reliability",
            "The probability that the top event has ever occurred, and the mean time until it does",
            "reliability",
            (POINTS, HISTORIES, SEED),
        ),
        Analysis(
            "commonmode",
            "Common Mode",
            "For each tag, the minimal cut sets that this one cause defeats entirely",
            "common_mode",
            (MAX_ORDER, SHORT_LIMIT),
        ),
        Analysis(
            "paths",
            "Path Sets and Structure",
            "Minimal path sets, single points of failure, the truth table and classical bounds",
            "path_sets",
            (SHORT_LIMIT,),
        ),
        Analysis(
            "uncertainty",
            "Uncertainty and Sensitivity",
            "The spread of the top probability that uncertain values cause",
            "uncertainty",
            (SAMPLES, SEED),
        ),
        Analysis(
            "diagnose",
            "Diagnosis",
            "Every probability given what is known; with nothing named, given that the top event happened",
            "diagnose",
            (FAILED, WORKING),
        ),
        Analysis(
            "attack",
            "Attacks",
            "The cheapest and the likeliest attacks that meet the conditions",
            "attacks",
            (MAX_COST, WITHOUT, ONLY, SHORT_LIMIT),
        ),
    )
}
CLASSIC = ("validate", "mcs", "probability", "montecarlo")
