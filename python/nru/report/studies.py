"""The page of `nru study`."""
import itertools
from typing import Callable

from .curves import Series, add_figures, series_name
from .folder import Folder, Line
from .page import Page
from .wording import label, percent

#: More than `nru study` ever writes.
MAX_LINES = 50_000


def fill(folder: Folder, page: Page) -> None:
    studies = folder.details["studies"]
    found: dict[tuple[str, str], list[Line]] = {}
    for line in itertools.islice(folder.lines("points", words=["study", "comparison", "variant"]),
                                 MAX_LINES):
        found.setdefault((line["study"], line["comparison"]), []).append(line)

    is_single = len(studies) == 1
    page.title = studies[0]["title"] if is_single else "NR-U proposals against the standard"
    page.facts["Study"] = studies[0]["name"] if is_single else "all"
    page.facts["Changed"] = ", ".join(folder.details["overrides"]) or None
    if folder.details["quick"]:
        page.warnings.append("This was a run with --quick. Its simulated figures mean little.")
    heading: Callable[[str], None] = page.section if is_single else page.subsection
    missing = 0
    for study in studies:
        if not is_single:
            page.section(study["title"])
        page.text(study["description"])
        for comparison in study["comparisons"]:
            heading(comparison["title"])
            lines = found.get((study["name"], comparison["title"]), [])
            _add_comparison(page, f"{study['name']} {comparison['title']}", comparison, lines)
            missing += not lines
    if missing:
        page.warnings.append(f"The run was cut short. Comparisons without results: {missing}.")


def _method(comparison: Line, lines: list[Line]) -> str:
    target = comparison.get("target", {})
    words = [f"The target is {label(rate)} {percent(value)}." for rate, value in target.items()]
    if target or any("counts" in line for line in lines):
        words.append(f"Each point has {comparison['trials']} occasions, on the same draws.")
    return " ".join([comparison["description"], *words]).strip()


def _flattened(line: Line) -> Line:
    return {**{key: value for key, value in line.items() if key != "counts"},
            **line.get("counts", {})}


def _add_comparison(page: Page, subject: str, comparison: Line, lines: list[Line]) -> None:
    page.text(_method(comparison, lines))
    if not lines:
        page.text("It was not run.")
        return
    keys = [axis["key"] for axis in comparison["axes"]]
    is_alone = len(keys) > 1 and len({line["variant"] for line in lines}) == 1
    all_series: dict[str, Series] = {}
    for line in lines:
        name = series_name("" if is_alone else line["variant"], line, keys[:-1])
        all_series.setdefault(name, Series(name, [], "reference" in line)).lines.append(line)
    add_figures(page, subject, list(all_series.values()), comparison["figures"],
                keys[-1] if keys else None)

    for variant, first in {line["variant"]: line.get("same_as") for line in lines}.items():
        if first is not None:
            page.text(f"“{variant}” changes no figure or count against “{first}”.")
    page.listing("The variants, and the trial of the first point",
                 {"variants": {each["name"]: each["changes"] for each in comparison["variants"]},
                  **{key: comparison[key] for key in ("rnti", "psd_limit_dbm", "ue_power_dbm")},
                  "trial": comparison["trial"]})
    page.csv(subject, lambda: map(_flattened, lines))
