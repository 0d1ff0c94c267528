"""The tree that is too large for exact, Monte Carlo beside plain numpy, and uncertainty beside SCRAM.

python benchmarks/simulation.py
"""

import json
import re
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import ARALIA, CUTSET, header, load_kernels, run, timed

import cutset
from cutset.analysis.study import Study
from cutset.engine.budget import OverBudgetError
from cutset.model.expressions import call

NUS = ARALIA / "nus9601.xml"


def plain_numpy(study, trials, batch=20_000):
    """A Boolean array for each event and each gate."""
    random, failures = np.random.default_rng(1), 0
    for _ in range(trials // batch):
        states = [None, *(random.random(batch) < p for p in study.probabilities)]
        for count, inputs in study.logic.graph.gates.values():
            rows = [~states[one >> 1] if one & 1 else states[one >> 1] for one in inputs]
            states.append(np.logical_and.reduce(rows) if count == len(rows) else np.sum(rows, axis=0) >= count)
        failures += np.count_nonzero(states[study.root >> 1] != study.root & 1)
    return failures


def too_large():
    for order in (3, 4, 5):
        done = run([*CUTSET, "mcs", NUS, "--max-order", order, "--list", "0", "--json"])
        print(f"nus9601 to order {order}: {done}:", json.loads(done.output)["by_order"] if done.output else done.log)
    done = run([*CUTSET, "probability", NUS, "--max-seconds", "60", "--json"])
    found = json.loads(done.output)
    print(f"nus9601 probability: {done}: between {found['lower']:.4e} and {found['upper']:.4e};", end=" ")
    print(f"estimate {found['estimate']:.4e}, standard error {found['std_error'] / found['estimate']:.2%}")


def exact_attempt():
    reached = [0.0]

    def note(stage, fraction):
        reached.extend([fraction] * stage.startswith("Building"))

    limits = {"max_seconds": 120, "max_memory": 16_000, "progress": note}
    start, study = time.perf_counter(), Study(cutset.load(NUS), limits, {})
    try:
        print("nus9601 exactly:", study.diagram().probabilities(study.probabilities))
    except OverBudgetError as error:
        seconds = time.perf_counter() - start
        print(f"nus9601 exactly: out of {error} after {seconds:.0f} s, {max(reached):.0%} of its operations done")


def monte_carlo():
    document = cutset.load(NUS)
    plain = 400_000 / timed(plain_numpy, Study(document, {}, {}), 400_000)[0]
    ours = 40_000_000 / timed(cutset.monte_carlo, document, trials=40_000_000)[0]
    print(f"nus9601 trials a second: {ours:,.0f} against numpy's {plain:,.0f}, {ours / plain:.0f} times")
    for row in json.loads((ARALIA / "expected.json").read_text()):
        if row["probability"] < 1e-9:
            document = cutset.load(ARALIA / row["file"])
            seconds, found = timed(cutset.monte_carlo, document, trials=100_000, importance_sampling=True)
            print(f"{row['file']}, 100,000 weighted trials, {seconds:.2f} s:", end=" ")
            print(f"off by {found.probability / row['probability'] - 1:+.2%},", end=" ")
            print(f"standard error {found.std_error / found.probability:.2%}")


def uncertainty(samples=100_000):
    document = cutset.load(ARALIA / "baobab1.xml")
    for name, record in document.records.items():
        document.records[name] = record._replace(model=call("lognormal-deviate", record.model, 3.0, 0.95))
    with tempfile.TemporaryDirectory() as folder:
        cutset.save(document, path := Path(folder, "baobab1.xml"))
        peer = run(["scram", "--bdd", "--uncertainty", "1", "--num-trials", samples, "-l", "1", path])
    theirs = float(re.search("<uncertainty>(.*?)<", peer.output)[1])
    mean = float(re.search('<mean value="(.*?)"', peer.output)[1])
    ours, found = timed(cutset.uncertainty, document, samples=samples)
    print(f"baobab1 samples a second: {samples / ours:,.0f} against SCRAM's {samples / theirs:,.0f},", end=" ")
    print(f"{theirs / ours:.0f} times; means {found.mean:.3e} and {mean:.3e}")


if __name__ == "__main__":
    header()
    load_kernels()
    monte_carlo()
    uncertainty()
    too_large()
    exact_attempt()
