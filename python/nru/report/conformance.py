"""The page of `nru conformance`."""
import itertools
from typing import Any, Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import charts
from .curves import draw_curve
from .folder import Folder, Line, number
from .page import Page
from .wording import figure_cell, figure_text, label, percent

#: Several times what all tests together write.
MAX_TESTS = 200
MAX_POINTS = 5000
_WORDS = ["clause", "description", "metric"]


def fill(folder: Folder, page: Page) -> None:
    def points() -> Iterator[Line]:
        return folder.lines("points", ["scs_khz", "snr_db"], _WORDS)

    tests = list(itertools.islice(folder.lines("results", ["scs_khz", "limit"], _WORDS), MAX_TESTS))
    page.title = "Receiver tests of TS 38.104"
    page.facts["Passed"] = f"{sum(test.get('passed') is True for test in tests)} of {len(tests)}"
    page.facts["Only"] = folder.details["only"] or None
    if overrides := folder.details["overrides"]:
        page.warnings.append(f"The tests were changed by {', '.join(overrides)}, and may no longer "
                             "be those of TS 38.104.")
    page.section("Results")
    page.text("These are simulations of gr-nru's receiver, not measurements of a base station. The "
              "margin is the required SNR less the measured one.")
    page.table(["Clause", "Test", "Limit", "kHz", "Required (dB)", "Measured (dB)", "Margin (dB)",
                "Target (dB)", "DTX to ACK", "Result"], [_row(test) for test in tests],
               text_columns=3, marked=[i for i, test in enumerate(tests) if not test.get("passed")])
    page.csv("results", lambda: tests)

    measured = [test for test in tests if number(test, "margin_db") is not None]
    if measured:
        page.section("Margins")
        page.chart("margins", _margin_chart(measured), "Whiskers are 95 % intervals.")
    _add_curves(page, tests, list(itertools.islice(points(), MAX_POINTS)))
    page.csv("points", points)


def _name(line: Line) -> str:
    return f"{line['description']}, {line['scs_khz']} kHz, {label(line['metric'])}"


def _row(test: Line) -> list[Any]:
    result = ("MISS" if not test.get("passed")
              else ("pass", "short of target") if test.get("meets_target") is False else "pass")
    decibels = ["required_snr_db", "measured_snr_db", "margin_db", "target_snr_db"]
    return [test["clause"], test["description"],
            f"{label(test['metric'])} {percent(test['limit'])}", test["scs_khz"],
            *(figure_text(key, test.get(key)) for key in decibels),
            figure_cell(test, "dtx_to_ack"), result]


def _margin_chart(tests: list[Line]) -> Figure:
    figure, (axes,) = charts.panels(1, 1, 0.8 + 0.24 * len(tests))
    axes.barh([*range(len(tests))], [test["margin_db"] for test in tests], 0.65,
              xerr=[1.96 * (number(test, "standard_error_db") or 0) for test in tests],
              color=[charts.BLUE if test.get("passed") else charts.RED for test in tests])
    axes.set_yticks(range(len(tests)),
                    [charts.short(f"{test['clause']}  {_name(test)}", 90) for test in tests])
    axes.set(xlabel="Margin (dB)", ylim=(len(tests) - 0.5, -0.5))
    axes.grid(axis="y", visible=False)
    return figure


def _draw_search(axes: Axes, test: Line, lines: list[Line]) -> dict[str, Any]:
    metric = test["metric"]
    axes.set(title=charts.short(_name(test), 40), xlabel="SNR (dB)",
             yscale="linear" if metric == "throughput" else "log")
    entries = {"simulated": draw_curve(axes, np.array([line["snr_db"] for line in lines]), lines,
                                       metric, color=charts.BLUE, marker="o", linestyle="none"),
               "limit": axes.axhline(test["limit"], color=charts.GREY, linewidth=1)}
    for name, colour in (("measured", charts.GREEN), ("required", charts.RED)):
        if (snr_db := number(test, f"{name}_snr_db")) is not None:
            entries[f"{name} SNR"] = axes.axvline(snr_db, color=colour, linestyle="--", linewidth=1)
    charts.show_percent(axes.yaxis)
    return entries


def _add_curves(page: Page, tests: list[Line], points: list[Line]) -> None:
    clauses: dict[str, list[tuple[Line, list[Line]]]] = {}
    for test in tests:
        identity = [*_WORDS, "scs_khz", "table"]
        lines = [line for line in points if all(line.get(key) == test.get(key) for key in identity)]
        if lines:
            clauses.setdefault(test["clause"], []).append((test, lines))
    if clauses:
        page.section("Curves")
        page.text("The points that the search for each SNR visited, with 95 % intervals. A hollow "
                  "triangle is the upper bound of a point without errors.")
    for clause, searches in clauses.items():
        page.subsection(f"Clause {clause}")
        columns = 2 if len(searches) <= 4 else 3
        figure, all_axes = charts.panels(len(searches), columns, 2.7)
        entries: dict[str, Any] = {}
        for axes, (test, lines) in zip(all_axes, searches):
            entries |= _draw_search(axes, test, lines)
        charts.add_legend(figure, entries)
        page.chart(f"clause {clause}", figure)
