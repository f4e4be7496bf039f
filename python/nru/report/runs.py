"""The page of `nru run`, `nru rx` and `nru ota`."""
import itertools
from collections import Counter
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from . import access, charts, setting, signals
from .folder import Folder, Line, number, read_json
from .page import Page
from .timeline import Timeline
from .wording import figure_text, label, subject

STATUSES = ["ok", "dtx", "crc_fail", "lost"]
MEASUREMENTS = ["snr_db", "timing_us", "cfo_hz"]
#: Both channels of as many UEs as a trial may have.
MAX_SUBJECTS = 2048
MAX_LOGGED = 200

_SCOREBOARDS = {
    "Reception": ["occasions", "sent", "withheld", "lost", "lbt_blocked", "bler", "ack_missed",
                  "nack_to_ack", "dtx_to_ack", "false_alarm", "sr_missed"],
    "PUSCH": ["throughput", "blocks", "blocks_delivered", "uci_bler", "cg_uci_bler"],
    "Downlink HARQ": ["packets", "packet_loss", "needless_retransmission", "size_mismatch",
                      "feedback_delay_slots"],
}

Subject = tuple[int, str]


def fill(folder: Folder, page: Page) -> None:
    trial = folder.manifest["trial"]
    setting.add_facts(page, trial, folder.kind == "run")
    if folder.kind == "run":
        page.facts["SNR (dB)"] = trial["channel"].get("snr_db")
    page.facts.update({label(key): folder.details.get(key) for key in ("recording", "role")})
    if folder.details.get("role") != "ue":
        _add_scoreboard(folder, page)
        _add_occasions(folder, page, 15 / trial["carrier"]["scs_khz"])
    if folder.kind == "ota":
        _add_radio(folder, page)
    for name in ("faults", "events"):
        _add_log(folder, page, name)
    access.add_access(folder, page)
    signals.add_signals(folder, page)
    setting.add_trial(page, trial, "With every default")


def _add_scoreboard(folder: Folder, page: Page) -> None:
    scores = list(itertools.islice(folder.lines("scoreboard", ["rnti"], ["channel"]), MAX_SUBJECTS))
    if not scores:
        if folder.manifest["trial"]["sync"].get("mode") != "blind":
            page.warnings.append("There is no scoreboard: the run was cut short.")
        return
    page.section("Scoreboard")
    for caption, keys in _SCOREBOARDS.items():
        rows = [score for score in scores if any(score.get(key) is not None for key in keys)]
        shown = [key for key in keys if any(score.get(key) is not None for score in rows)]
        if rows:
            page.table(["", *map(label, shown)],
                       [[subject(score), *(figure_text(key, score.get(key)) for key in shown)]
                        for score in rows], caption)
    main = [key for keys in _SCOREBOARDS.values() for key in keys]
    counts = [key for key in dict.fromkeys(key for score in scores for key in score)
              if key not in [*main, "rnti", "channel"]]
    first = scores[:len(charts.COLOURS)]
    page.table(["", *map(subject, first)],
               [[key, *(figure_text(key, score.get(key)) for score in first)] for key in counts],
               "Further counts" + (" of the first UEs" if first != scores else ""), folded=True)
    page.csv("scoreboard", lambda: scores)


def _add_occasions(folder: Folder, page: Page, slot_ms: float) -> None:
    timeline = Timeline(["ok", *MEASUREMENTS])
    statuses: dict[Subject, Counter[str]] = {}
    for line in folder.lines("results", ["slot", "rnti"], ["channel", "status"]):
        who = (line["rnti"], line["channel"])
        if who not in statuses:
            if len(statuses) == MAX_SUBJECTS:
                continue
            statuses[who] = Counter()
        is_ok = line["status"] == "ok"
        statuses[who][line["status"] if line["status"] in STATUSES else "other"] += 1
        timeline.add(int(line["slot"]), who,
                     (1, *[number(line, key) for key in MEASUREMENTS]) if is_ok else (0,))
    if not statuses:
        page.warnings.append("The folder holds no received occasions.")
        return

    names = {who: {"rnti": who[0], "channel": who[1]} for who in sorted(statuses)}
    page.section("Reception over time")
    drawn = {subject(names[who]): list(timeline.lines(who))
             for who in itertools.islice(names, len(charts.COLOURS))}
    caption = f"Means over {timeline.width} slots. " if timeline.width > 1 else ""
    caption += "The measurements are the receiver's own, on occasions with status ok."
    if len(drawn) < len(names):
        caption += f" The first {len(drawn)} of {len(names)} are drawn."
    page.chart("reception", _reception_chart(drawn, slot_ms), caption)
    page.table(["", "Occasions", *STATUSES],
               [[subject(name), sum(statuses[who].values()),
                 *(statuses[who][status] for status in STATUSES)] for who, name in names.items()],
               "Occasions by status")
    page.csv("reception", lambda: (name | line for who, name in names.items()
                                   for line in timeline.lines(who)))


def _reception_chart(drawn: dict[str, list[Line]], slot_ms: float) -> Figure:
    keys = [key for key in ["ok", *MEASUREMENTS]
            if any(line[key] is not None for lines in drawn.values() for line in lines)]
    figure, all_axes = charts.panels(len(keys), 1, 1.6 if len(keys) > 1 else 2.4, sharex=True)
    entries: dict[str, Any] = {}
    for axes, key in zip(all_axes, keys):
        axes.set_title("Occasions with status ok" if key == "ok" else label(key))
        for colour, (name, lines) in zip(charts.COLOURS, drawn.items()):
            seconds = [line["first_slot"] * slot_ms / 1e3 for line in lines]
            values = np.array([line[key] for line in lines], dtype=float)
            entries[name], = axes.plot(seconds, values, ".-", color=colour, linewidth=0.9,
                                       markersize=2.5)
    all_axes[0].set_ylim(-0.04, 1.04)
    charts.show_percent(all_axes[0].yaxis)
    all_axes[-1].set_xlabel("Time from slot 0 (s)")
    charts.add_legend(figure, entries)
    return figure


def _add_radio(folder: Folder, page: Page) -> None:
    if folder.details.get("emulated"):
        page.warnings.append("The radio was the emulated USRP. Nothing went over the air.")
    page.section("Radio")
    page.text(folder.details.get("radio", ""))
    page.listing("The device's arguments, and the host's counts",
                 {"args": folder.details.get("args"),
                  **(read_json(folder.path / "radio.json") or {})}, folded=False)


def _add_log(folder: Folder, page: Page, name: str) -> None:
    lines = folder.lines(name)
    shown = list(itertools.islice(lines, MAX_LOGGED))
    if not shown:
        return
    count = len(shown) + sum(1 for _ in lines)
    page.section(label(name))
    keys = list(dict.fromkeys(key for line in shown for key in line))
    page.table([*map(label, keys)],
               [[figure_text(key, line.get(key)) for key in keys] for line in shown],
               f"The first {len(shown)} of {count}" if count > len(shown) else f"{count} in all")
    page.csv(name, lambda: folder.lines(name))
