"""Figures with their intervals: against a swept key, or side by side."""
from dataclasses import dataclass, field
from typing import Any, Optional, Sequence

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import charts
from .folder import Line, is_number, number
from .page import Page
from .wording import RATES, figure_cell, label, plain

_MARKERS = "os^DPXph"
#: More curves than this are drawn alike, as a family.
MAX_NAMED = 16
MAX_DRAWN = 200
MAX_COLUMNS = 40
#: Rates that are read near 100 % as much as near zero.
_LINEAR_RATES = ("throughput", "lbt_blocked")


@dataclass
class Series:
    name: str
    lines: list[Line] = field(default_factory=list)
    is_reference: bool = False


def _column(lines: Sequence[Line], key: str) -> np.ndarray:
    return np.array([number(line, key) for line in lines], dtype=float)


def _values(lines: Sequence[Line], key: str) -> tuple[np.ndarray, np.ndarray]:
    """A figure, and how far its interval reaches below and above."""
    values = _column(lines, key)
    reach = [values - _column(lines, f"{key}_low"), _column(lines, f"{key}_high") - values]
    return values, np.maximum(np.nan_to_num(reach), 0)


def _wants_logarithm(all_series: Sequence[Series], key: str) -> bool:
    values = np.concatenate([_column(series.lines, key) for series in all_series])
    seen = values[values > 0]
    return (key in RATES and key not in _LINEAR_RATES and seen.size > 0
            and seen.max() > 20 * seen.min())


def draw_curve(axes: Axes, x: np.ndarray, lines: Sequence[Line], key: str, **look: Any) -> Any:
    """Returns what stands for it in a legend."""
    order = np.argsort(x, kind="stable")
    x, lines = x[order], [lines[i] for i in order]
    values, reach = _values(lines, key)
    if axes.get_yscale() == "log":
        unseen = values == 0
        axes.plot(x[unseen], reach[1][unseen], "v", color=look["color"], markerfacecolor="white")
        values[unseen] = np.nan
    if reach.any():
        axes.errorbar(x, values, reach, fmt="none", ecolor=look["color"], elinewidth=0.9, capsize=2)
    return axes.plot(x, values, **look)[0]


def _look(series: Series, index: int, count: int) -> dict[str, Any]:
    if series.is_reference:
        return {"color": "black", "marker": "x", "linestyle": "none", "markersize": 7}
    if count > MAX_NAMED:
        return {"color": charts.BLUE, "marker": ".", "alpha": 0.3, "linewidth": 0.8}
    # Later curves are dashed, so that one which coincides with another does not hide it.
    lap, colour = divmod(index, len(charts.COLOURS))
    return {"color": charts.COLOURS[colour], "marker": _MARKERS[colour - lap],
            "linestyle": ["-", "--", "-.", ":"][(index + lap) % 4]}


def _swept_text(line: Line, key: str) -> str:
    value = line.get(key)
    return f"{value:.13g}" if is_number(value) else plain(value)


def _swept_values(all_series: Sequence[Series], x_key: str) -> dict[str, Any]:
    return {_swept_text(line, x_key): line.get(x_key)
            for series in all_series for line in series.lines}


def _place_on_x(axes: Axes, swept: dict[str, Any]) -> dict[str, float]:
    if not all(map(is_number, swept.values())):
        axes.set_xticks(range(len(swept)), [charts.short(name, 14) for name in swept])
        axes.set_xlim(-0.4, len(swept) - 0.6)
        return {name: place for place, name in enumerate(swept)}
    values = sorted(swept.values())
    room = (values[-1] - values[0]) / min(np.diff(values), default=1)
    if room * max(map(len, swept)) <= 26:  # each value gets a tick, if their digits fit
        axes.set_xticks(values)
        axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    return swept


def _curve_chart(all_series: Sequence[Series], keys: Sequence[str], x_key: str) -> Figure:
    columns = 2 if len(keys) == 4 else min(len(keys), 3)
    figure, all_axes = charts.panels(len(keys), columns, 3.1 if columns == 3 else 3.6,
                                     8 if columns == 1 else charts.WIDTH)
    swept = _swept_values(all_series, x_key)
    entries = {}
    for axes, key in zip(all_axes, keys):
        places = _place_on_x(axes, swept)
        axes.set(title=charts.short(label(key)), xlabel=charts.short(label(x_key)),
                 yscale="log" if _wants_logarithm(all_series, key) else "linear")
        for index, series in enumerate(all_series):
            x = np.array([places[_swept_text(line, x_key)] for line in series.lines])
            entries[series.name] = draw_curve(axes, x, series.lines, key,
                                              **_look(series, index, len(all_series)))
        if key in RATES:
            charts.show_percent(axes.yaxis)
    if 1 < len(entries) <= MAX_NAMED:
        charts.add_legend(figure, entries)
    return figure


def _dot_chart(all_series: Sequence[Series], keys: Sequence[str]) -> Figure:
    columns = min(len(keys), 3 if len(keys) > 4 else 4)
    figure, all_axes = charts.panels(len(keys), columns, 0.75 + 0.3 * len(all_series),
                                     min(charts.WIDTH, 3 + 3.5 * columns), sharey=True)
    for axes, key in zip(all_axes, keys):
        values, reach = _values([series.lines[0] for series in all_series], key)
        for row in range(len(all_series)):
            colour = charts.COLOURS[row % len(charts.COLOURS)]
            if "_db" not in key:  # decibels have no zero to start a bar from
                axes.barh(row, values[row], 0.6, color=colour, alpha=0.3)
            axes.errorbar(values[row], row, xerr=reach[:, [row]] if reach.any() else None, fmt="o",
                          color=colour, capsize=2)
        axes.set_yticks(range(len(all_series)), [charts.short(each.name) for each in all_series])
        axes.set(title=charts.short(label(key), 30), ylim=(len(all_series) - 0.5, -0.5))
        low, high = axes.get_xlim()
        if "_db" in key and high - low < 2:  # so that hundredths do not look like a difference
            axes.set_xlim((low + high) / 2 - 1, (low + high) / 2 + 1)
        axes.xaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
        if key in RATES:
            charts.show_percent(axes.xaxis)
    return figure


def _add_tables(page: Page, all_series: Sequence[Series], keys: Sequence[str],
                x_key: Optional[str]) -> None:
    if x_key is None:
        page.table(["", *map(label, keys)],
                   [[series.name, *(figure_cell(series.lines[0], key) for key in keys)]
                    for series in all_series])
        return
    swept = list(_swept_values(all_series, x_key))
    if len(swept) > MAX_COLUMNS:
        return
    for index, key in enumerate(keys):
        rows = []
        for series in all_series:
            at = {_swept_text(line, x_key): line for line in series.lines}
            if any(key in line for line in series.lines):
                rows.append([series.name, *(figure_cell(at.get(x, {}), key) for x in swept)])
        page.table([label(x_key), *swept], rows, label(key), folded=index > 0)


def add_figures(page: Page, subject: str, all_series: Sequence[Series], keys: Sequence[str],
                x_key: Optional[str]) -> None:
    """A chart and its tables. Without `x_key`, each series is a single line."""
    drawn = all_series[:MAX_DRAWN if x_key else MAX_COLUMNS]
    notes = []
    if any(f"{key}_low" in line for each in drawn for line in each.lines for key in keys):
        notes.append("Whiskers and small print are 95 % intervals.")
    if x_key and any(_wants_logarithm(drawn, key) and line.get(key) == 0
                     for key in keys for each in drawn for line in each.lines):
        notes.append("A hollow triangle is the upper bound of a point without errors.")
    if any(line.get("required_snr_db", 0) is None for each in drawn for line in each.lines):
        notes.append("Where a point is missing, no SNR meets the target.")
    if len(drawn) < len(all_series):
        notes.append(f"The first {len(drawn)} of {len(all_series)} are drawn.")
    elif x_key and len(drawn) > MAX_NAMED:
        notes.append(f"{len(drawn)} curves, from “{drawn[0].name}” to “{drawn[-1].name}”.")
    page.chart(subject, _curve_chart(drawn, keys, x_key) if x_key else _dot_chart(drawn, keys),
               " ".join(notes))
    _add_tables(page, all_series, keys, x_key)


def series_name(first: str, line: Line, swept_keys: Sequence[str]) -> str:
    """With the values of the axes that the chart does not have."""
    parts = [first, *(f"{key.rpartition('.')[2]} {_swept_text(line, key)}" for key in swept_keys)]
    return ", ".join(filter(None, parts))
