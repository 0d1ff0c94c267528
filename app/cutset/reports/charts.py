"""Drawing charts with matplotlib."""

import io
import warnings
from typing import Any

import numpy as np
from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from cutset.model.numbers import short_number
from cutset.reports.content import Chart

_COLOURS = ("#2563a8", "#d9822b")
_FALLBACK_FONTS = (
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "PingFang SC",
    "Segoe UI",
    "Arial Unicode MS",
)
_LONGEST_LABEL = 28


def chart_png(chart: Chart, width: float = 720, height: float = 320, scale: float = 2.0) -> bytes:
    """The size is in pixels at a scale of 1."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    style: Any = {
        "font.size": 9,
        "font.family": ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)],
        "text.parse_math": False,  # a dollar sign in an ID is just that
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": "#e3e6ea",
    }
    with rc_context(style), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        figure = Figure(figsize=(width / 96, height / 96), dpi=96 * scale, layout="constrained")
        axes = figure.add_subplot()
        _DRAWERS[chart.kind](axes, chart, int((height - 50) // 13))
        is_sideways = chart.kind in ("bars", "tornado")
        if chart.log_x:
            axes.set_xscale("log")
        if chart.mark:
            line = axes.axvline if is_sideways or chart.kind == "histogram" else axes.axhline
            line(chart.mark[1], color="#444", linestyle="--", linewidth=1, label=chart.mark[0])
        for axis in (axes.xaxis,) if is_sideways else (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(
                FuncFormatter(
                    lambda value, _: f"{value:g}" if 1000 <= value < 1e6 or value < 0 else short_number(value)
                )
            )
            axis.set_minor_formatter(FuncFormatter(lambda *_: ""))
        axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
        axes.grid(axis="x" if is_sideways else "y")
        if len(axes.get_legend_handles_labels()[0]) > 1:
            figure.legend(loc="outside upper center", ncols=3, frameon=False)
        figure.savefig(stream := io.BytesIO(), format="png", facecolor="white")
    return stream.getvalue()


def _labels(axes: Any, names: Any) -> None:
    short = [name if len(name) <= _LONGEST_LABEL else f"{name[:12]}…{name[-14:]}" for name in names]
    axes.set_yticks(range(len(names)), short)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.xaxis.set_major_locator(MaxNLocator(5))


def _columns(axes: Any, chart: Chart, rows: int) -> None:
    _, orders, counts = chart.series[0]
    is_wide = max(counts) > 200 * min(counts)
    bars = axes.bar(orders, counts, color=_COLOURS[0], log=is_wide, width=0.7)
    if len(orders) <= 14:
        axes.bar_label(bars, [f"{count:.0f}" if count < 1e6 else f"{count:.2g}" for count in counts], fontsize=8)
    axes.set_xlim(min(orders) - 1, max(orders) + 1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.margins(y=0.12)
    if is_wide:
        axes.set_ylim(bottom=min(counts) / 3)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))


def _bars(axes: Any, chart: Chart, rows: int) -> None:
    _, names, values = chart.series[0]
    axes.barh(range(len(names[:rows])), values[:rows], color=_COLOURS[0])
    _labels(axes, names[:rows])


def _tornado(axes: Any, chart: Chart, rows: int) -> None:
    assert chart.mark
    for (name, names, values), colour in zip(chart.series, _COLOURS, strict=True):
        axes.barh(
            range(len(names[: rows - 2])),
            np.array(values[: rows - 2]) - chart.mark[1],
            left=chart.mark[1],
            color=colour,
            label=name,
        )
    axes.use_sticky_edges = False
    _labels(axes, chart.series[0].x[: rows - 2])


def _lines(axes: Any, chart: Chart, rows: int) -> None:
    for (name, x, y), colour in zip(chart.series, _COLOURS, strict=False):
        axes.plot(x, y, color=colour, label=name, linewidth=1.4, marker="o" if len(x) < 3 else None)
    if chart.band:
        axes.fill_between(
            chart.series[0].x, *chart.band[1:], color=_COLOURS[0], alpha=0.16, linewidth=0, label=chart.band[0]
        )
    if not chart.band or np.ptp(chart.series[0].y) < 1e-3 * max(chart.series[0].y):
        axes.update_datalim(
            [(chart.series[0].x[-1], 0), (chart.series[0].x[-1], 1.1 * min(max(chart.series[0].y), 1e300))]
        )
        axes.autoscale_view()
        axes.set_ylim(bottom=0)
    axes.margins(x=0.01)


def _histogram(axes: Any, chart: Chart, rows: int) -> None:
    name, edges, counts = chart.series[0]
    axes.stairs(counts, edges, fill=True, color=_COLOURS[0], label=name)


_DRAWERS = {"columns": _columns, "bars": _bars, "tornado": _tornado, "lines": _lines, "histogram": _histogram}
