"""The colours of a picture."""

from typing import NamedTuple


class Theme(NamedTuple):
    paper: str = "#ffffff"
    ink: str = "#1c2430"
    faint: str = "#5b6675"
    box: str = "#ffffff"
    name_strip: str = "#edf1f6"
    gate: str = "#d6e6f8"
    event: str = "#fdf0cd"
    transfer: str = "#dcefdc"
    figure: str = "#174a86"
    selection: str = "#1f7ae0"
    lit: str = "#d1361f"
    warning: str = "#c98200"
    working: str = "#1e8a46"


LIGHT = Theme()
DARK = Theme(
    "#1f242b",
    "#dfe5ec",
    "#9aa6b5",
    "#2a313a",
    "#38414d",
    "#2f4d70",
    "#625327",
    "#2f5536",
    "#9cc7f7",
    "#5aa9ff",
    "#ff7059",
    "#f0b030",
    "#55cc80",
)
MONOCHROME = Theme("#ffffff", "#000000", "#000000", *["#ffffff"] * 5, "#000000")
