"""Damaged files must give a result or a CutsetError, never another exception. $CUTSET_FUZZ sets the rounds."""

import os
import random
import re
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

import cutset
from cutset.formats.event_table import plan_import, table_rows
from cutset.formats.spreadsheets import grids_in_file, write_grid
from cutset.model.document import Provenance
from cutset.model.symbols import CLASSIC_GATES, Kind
from trees import generate

ROUNDS = int(os.environ.get("CUTSET_FUZZ", "120"))
SAMPLE = Path(__file__).parent.parent / "samples/version-1/everything.ftree"
GALILEO = (
    b'toplevel "T";\n"T" 2of3 "a" "b" "G";\n"G" and "a" "c";\n"a" prob=0.5;\n"b" lambda=0.25 dorm=0;\n"c" '
    b"lambda=1 repair=1;\n"
)
ODD_WORDS = [
    b"", b"0", b"-1", b"2", b"1e999", b"1e-320", b"NaN", b"9" * 30, b"9" * 5000, b"null", b"[]", b"{}", b"true", b'""',
    b"\0", b"\xff", b"\\ud800", b"..", b"\n", b"%", b"&x;",
]  # fmt: skip


def damage(content, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        parts = rng.choice(
            [re.split(rb"([\w.-]+)", content), re.split(rb'("[^"]*")', content), content.splitlines(True)]
        ) or [b""]
        place, other = rng.randrange(len(parts)), rng.randrange(len(parts))
        place |= place + 1 < len(parts)
        match rng.randrange(7):
            case 0 | 1:
                parts[place] = rng.choice(ODD_WORDS)
            case 2 | 3:
                parts[place] = parts[other | (other + 1 < len(parts))]
            case 4:
                parts.insert(other, parts[place])
            case 5:
                parts[place] = bytes(byte ^ (rng.random() < 0.1) << rng.randrange(8) for byte in parts[place])
            case _:
                del parts[place if rng.random() < 0.8 else slice(place, None)]
        content = b"".join(parts)
    return content


def use(path, folder):
    if path.suffix in (".csv", ".xlsx"):
        document = cutset.load(SAMPLE)
        plan_import(document, grids_in_file(path, Provenance()), path).apply(document)
        return
    document = cutset.load(path)
    cutset.validate(document)
    for analysis in (cutset.minimal_cut_sets, cutset.probability):
        with suppress(cutset.CutsetError):
            analysis(document, top=min(document.trees))
    for name in ("out.xml", "out.fta", "out.ftree"):
        with suppress(cutset.CutsetError):
            cutset.save(document.snapshot(), folder / name)
    assert cutset.load(folder / "out.ftree").rows() == document.rows()
    shutil.rmtree(folder)


@pytest.mark.parametrize("ending", ["fta", "ped", "ftree", "pedb", "xml", "dft", "csv", "xlsx"])
def test_a_damaged_file_is_read_or_refused(tmp_path, ending):
    sample = cutset.load(SAMPLE)
    del sample.records["unused"]
    cutset.save(sample, tmp_path / "t.ftree")
    cutset.save(sample, tmp_path / "t.xml")
    cutset.save(generate(4, gates=[kind for kind in CLASSIC_GATES if kind is not Kind.NOT]), tmp_path / "t.fta")
    (tmp_path / "t.dft").write_bytes(GALILEO)
    for name in ("t.csv", "t.xlsx"):
        write_grid(tmp_path / name, table_rows(sample.records.values()))
    damaged = tmp_path / f"t.{ending}"
    opened = tmp_path / f"t.{ {'ped': 'fta', 'pedb': 'ftree'}.get(ending, ending) }"
    original, refused = damaged.read_bytes(), 0
    for number in range(ROUNDS):
        damaged.write_bytes(damage(original, random.Random(number)))
        (tmp_path / "out").mkdir(exist_ok=True)
        try:
            use(opened, tmp_path / "out")
        except cutset.CutsetError as error:
            assert "out.ftree" not in str(error) and "out.pedb" not in str(error), number
            refused += 1
    assert 0 < refused < ROUNDS
