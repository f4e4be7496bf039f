"""Listen before talk: when each RB set was busy, and what the UEs decided."""
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any, Optional

from matplotlib.figure import Figure

from . import charts
from .folder import Folder, Line, number
from .page import Page
from .wording import percent, subject

#: The timeline shows the run's beginning.
WINDOW_US = 30_000
MAX_DRAWN = 4000
MAX_SUBJECTS = 8
MAX_KINDS = 10_000


@dataclass
class _Summary:
    first_us: Optional[float] = None
    last_us: float = 0
    decisions: list[Line] = field(default_factory=list)
    busy: list[Line] = field(default_factory=list)
    #: By UE and channel, and reason.
    reasons: Counter[tuple[str, str]] = field(default_factory=Counter)
    busy_us: dict[int, float] = field(default_factory=lambda: defaultdict(float))

    def keep(self, lines: list[Line], line: Line, end_us: float) -> None:
        if self.first_us is None:
            self.first_us = line["start_us"]
        self.last_us = max(self.last_us, end_us)
        if (len(lines) < MAX_DRAWN and end_us >= self.first_us
                and line["start_us"] < self.first_us + WINDOW_US):
            lines.append(line)


def _tally(counts: Counter[tuple[str, str]], line: Line, key: str) -> None:
    kind = (subject(line), line[key])
    if kind in counts or len(counts) < MAX_KINDS:
        counts[kind] += 1


def _summarise(folder: Folder) -> _Summary:
    summary = _Summary()
    for line in folder.lines("decisions", ["rnti", "start_us"], ["channel", "reason"]):
        summary.keep(summary.decisions, line, line["start_us"])
        _tally(summary.reasons, line, "reason")
    decided_until_us = summary.last_us if summary.reasons else float("inf")
    for line in folder.lines("busy", ["rb_set", "start_us", "end_us"]):
        if line["rb_set"] in range(5) and line["start_us"] <= decided_until_us:
            end_us = min(line["end_us"], decided_until_us)
            summary.keep(summary.busy, line, end_us)
            start_us = max(line["start_us"], summary.first_us)
            summary.busy_us[int(line["rb_set"])] += max(end_us - start_us, 0)
    return summary


def _timeline_chart(summary: _Summary, first_us: float) -> Figure:
    sets = sorted(summary.busy_us)
    subjects = list(dict.fromkeys(map(subject, summary.decisions)))[:MAX_SUBJECTS]
    names = [f"RB set {rb_set}" for rb_set in sets] + subjects
    figure, (axes,) = charts.panels(1, 1, 0.8 + 0.42 * len(names))
    entries: dict[str, Any] = {}
    for row, rb_set in enumerate(sets):
        spans = [(line["start_us"] / 1e3, (line["end_us"] - line["start_us"]) / 1e3)
                 for line in summary.busy if line["rb_set"] == rb_set]
        entries["busy"] = axes.broken_barh(spans, (row - 0.35, 0.7), color="#b9c3cd", linewidth=0)

    def mark(name: str, places: list[tuple[float, int]], **look: Any) -> None:
        if places:
            entries[name], = axes.plot(*zip(*places), linestyle="none", **look)

    drawn = [(line["start_us"] / 1e3, len(sets) + subjects.index(subject(line)),
              number(line, "rb_set")) for line in summary.decisions if subject(line) in subjects]
    mark("sent", [(at, row) for at, row, chosen in drawn if chosen is not None],
         marker="o", color=charts.GREEN)
    mark("withheld", [(at, row) for at, row, chosen in drawn if chosen is None],
         marker="x", color=charts.RED)
    mark("RB set taken", [(at, sets.index(int(chosen))) for at, _, chosen in drawn
                          if chosen is not None and chosen in sets],
         marker="|", markersize=12, markeredgewidth=1.6, color=charts.GREEN)
    axes.set_yticks(range(len(names)), [charts.short(name) for name in names])
    end_us = min(first_us + WINDOW_US, summary.last_us)
    axes.set(xlabel="Time from slot 0 (ms)", ylim=(len(names) - 0.5, -0.5),
             xlim=(first_us / 1e3 - 0.2, end_us / 1e3 + 0.2))
    axes.grid(axis="y", visible=False)
    if entries:
        charts.add_legend(figure, entries)
    return figure


def _add_counts(page: Page, name: str, caption: str, counts: Counter[tuple[str, str]]) -> None:
    if not counts:
        return
    subjects = list(dict.fromkeys(who for who, _ in counts))
    kinds = sorted({kind for _, kind in counts})[:20]
    page.table(["", *kinds], [[who, *(counts[who, kind] for kind in kinds)] for who in subjects],
               caption)
    page.csv(f"lbt {name}s", lambda: ({"subject": who, name: kind, "count": count}
                                      for (who, kind), count in sorted(counts.items())))


def add_access(folder: Folder, page: Page) -> None:
    summary = _summarise(folder)
    if summary.first_us is None:
        return
    page.section("Listen before talk")
    page.chart("lbt", _timeline_chart(summary, summary.first_us),
               f"At most the first {WINDOW_US // 1000} ms. A mark stands at the burst's start.")
    span_us = summary.last_us - summary.first_us
    if summary.busy_us and span_us > 0:
        shares = ", ".join(f"RB set {rb_set} was busy {percent(busy_us / span_us)}"
                           for rb_set, busy_us in sorted(summary.busy_us.items()))
        own = ", the radio's own bursts included" if folder.kind == "ota" else ""
        page.text(f"Over the whole run, {shares} of the time{own}.")
    _add_counts(page, "reason", "Decisions by reason", summary.reasons)
    audits: Counter[tuple[str, str]] = Counter()
    for line in folder.lines("audits", ["rnti"], ["channel", "audit"]):
        _tally(audits, line, "audit")
    _add_counts(page, "audit", "The standard's own sensing window, judged afterwards", audits)
