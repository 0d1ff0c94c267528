"""The icons, examples and manual: inside an installed package, or at the top of a checkout."""

from pathlib import Path


def bundled(*parts: str) -> Path:
    package = Path(__file__).resolve().parent
    return (package / "bundled" if (package / "bundled").is_dir() else package.parents[1]).joinpath(*parts)
