# The stand-alone application. From the top of a checkout:
#     pip install . pyinstaller && pyinstaller --noconfirm packaging/cutset.spec
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path.insert(0, str(ROOT / "app"))

analysis = Analysis(
    [str(ROOT / "app" / "cutset" / "__main__.py")],
    pathex=[str(ROOT / "app")],
    datas=[
        *((str(ROOT / folder), f"cutset/bundled/{folder}") for folder in ("resources", "examples", "docs")),
        (str(ROOT / "app" / "cutset" / "reports" / "report.html.j2"), "cutset/reports"),
    ],
    hiddenimports=collect_submodules("cutset"),  # the API and the reports import their parts by name
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    excludes=["tkinter", "pandas", "pytest", "hypothesis", "mypy", "IPython", "sklearn"],
    module_collection_mode={"cutset.engine": "py"},  # numba caches only what it has the source file of
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for icon in [None if sys.platform == "linux" else str(HERE / "cutset.png")]
    for name, console in (("cutset-editor", False), ("cutset", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="cutset")

if sys.platform == "darwin":
    documents = [
        {"CFBundleTypeName": name, "CFBundleTypeExtensions": [ending], "CFBundleTypeRole": role}
        for name, ending, role in (("Cutset fault tree", "ftree", "Editor"), ("OpenFTA fault tree", "fta", "Viewer"))
    ]
    BUNDLE(
        folder,
        name="Cutset.app",
        icon=str(HERE / "cutset.png"),
        bundle_identifier="cutset",
        info_plist={
            "CFBundleDocumentTypes": documents,
            "CFBundleExecutable": "cutset-editor",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
        },
    )
