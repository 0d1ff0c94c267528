"""What the benchmarks share. They need Linux, and the reference data at ../shared or $CUTSET_SHARED."""

import os
import platform
import re
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

import cutset
from cutset.engine import runtime

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("CUTSET_SHARED", ROOT.parent / "shared")) / "data"
ARALIA = DATA / "aralia"
CUTSET = [sys.executable, "-m", "cutset"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    log: str

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(command, limit=600, until=None, environment=None):
    """A process's time and peak memory. It is stopped at the limit, or once its log matches `until`."""
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as usage:
        # GNU time is the parent, as a child of this large process would inherit its peak.
        timed = ["/usr/bin/time", "-f", "%M", "-o", usage.name, *map(str, command)]
        start, log = time.perf_counter(), []
        process = subprocess.Popen(timed, stdout=output, stderr=subprocess.PIPE, text=True, env=environment)

        def stop():
            subprocess.run(["pkill", "-KILL", "-P", str(process.pid)])

        (timer := threading.Timer(limit, stop)).start()
        for line in process.stderr:
            log.append(line)
            if until and re.search(until, line):
                stop()
        process.wait()
        seconds = time.perf_counter() - start
        timer.cancel()
        output.seek(0)
        return Run(seconds, int(usage.read().split()[-1]) / 1024, output.read(), "".join(log))


def timed(function, *arguments, **keywords):
    start = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - start, result


def header():
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(
        f"{processor[1] if processor else platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}\n"
    )


def load_kernels():
    runtime.use_compiled()
    document = cutset.load(ROOT / "examples" / "overpressure-trip.ftree")
    cutset.probability(document, importance=True, terms=2)
    cutset.minimal_cut_sets(document, max_order=1)
    cutset.monte_carlo(document)
    cutset.uncertainty(document, samples=10)
