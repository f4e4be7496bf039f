"""The page. All text that enters it here is escaped, so that no other module writes HTML."""
import base64
import csv
import html
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

import yaml  # type: ignore[import]
from matplotlib.figure import Figure

from .folder import Line
from .outputs import Outputs
from .wording import plain

#: A longer table starts folded.
OPEN_ROWS = 24
MAX_ROWS = 500
#: The page runs no script and loads nothing.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"

_STYLE = """
body { margin: 0; font: 15px/1.5 system-ui, sans-serif; color: #1c2530; background: #fff }
header { background: #16324f; color: #fff; padding: 28px 0 20px }
header > *, main { max-width: 1080px; margin: 0 auto; padding: 0 24px }
h1 { font-size: 26px; font-weight: 600; line-height: 1.25 }
h1, h2, h3, p, dd, a { overflow-wrap: anywhere }
h2 { font-size: 20px; margin: 40px 0 8px; padding-bottom: 6px; border-bottom: 2px solid #16324f }
h3 { font-size: 16px; margin: 32px 0 4px }
h2, h3 { break-after: avoid }
header dl { display: flex; flex-wrap: wrap; gap: 8px 36px; margin-top: 16px }
dt { font-size: 12px; color: #a9c1d9 }
dd { margin: 0 }
main { padding-top: 12px; padding-bottom: 60px }
nav { columns: 300px; margin: 6px 0 16px; font-size: 14px }
nav a { display: block; padding: 2px 0; break-inside: avoid }
a { color: #0b62a4; text-decoration: none }
p { max-width: 52em; margin: 8px 0; white-space: pre-line }
.warning { background: #fff4e0; border-left: 4px solid #e69f00; padding: 8px 14px; margin: 16px 0 }
figure { margin: 14px 0; break-inside: avoid }
img { max-width: 100% }
figcaption, .files, caption, summary { font-size: 13px; color: #5a6673; text-align: left }
summary { cursor: pointer; margin: 6px 0 }
.scroll { overflow-x: auto; margin: 12px 0 }
table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums }
caption { white-space: nowrap }
th, td { padding: 4px 10px; text-align: right; border-bottom: 1px solid #e2e7ec }
th { background: #f1f4f7; font-weight: 600; vertical-align: bottom }
td { white-space: nowrap; vertical-align: top }
.text { text-align: left }
td small { display: block; color: #6b7683; font-size: 11px }
.marked td { background: #fdeaea }
pre { background: #f6f8fa; padding: 12px 16px; font-size: 12.5px; white-space: pre-wrap }
@media print { nav, .files { display: none } header { print-color-adjust: exact } }
"""


def _escape(value: Any) -> str:
    return html.escape(plain(value))


def _cell(tag: str, value: Any, is_text: bool) -> str:
    main, note = value if isinstance(value, tuple) else (value, "")
    small = f"<small>{_escape(note)}</small>" if note else ""
    return f"<{tag}{' class=text' if is_text else ''}>{_escape(main)}{small}</{tag}>"


def _csv_value(value: Any) -> Any:
    """A spreadsheet takes text that starts like a formula for one, unless a quote comes first."""
    if value is None or type(value) in (int, float):
        return value
    text = plain(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


class Page:
    def __init__(self, outputs: Outputs, title: str) -> None:
        self.title = title
        #: Shown under the title. None is left out.
        self.facts: dict[str, Any] = {}
        self.warnings: list[str] = []
        self._outputs = outputs
        self._sections: list[str] = []
        self._parts: list[str] = []

    def section(self, title: str) -> None:
        self._parts.append(f"<h2 id=s{len(self._sections)}>{_escape(title)}</h2>")
        self._sections.append(title)

    def subsection(self, title: str) -> None:
        self._parts.append(f"<h3>{_escape(title)}</h3>")

    def text(self, words: str) -> None:
        if words:
            self._parts.append(f"<p>{_escape(words).replace(' %', '&nbsp;%')}</p>")

    def table(self, headings: Sequence[Any], rows: Sequence[Sequence[Any]], caption: str = "",
              text_columns: int = 1, marked: Sequence[int] = (), folded: bool = False) -> None:
        """A cell may be a pair, whose second part is shown small. `marked` rows stand out."""
        def cells(tag: str, values: Sequence[Any]) -> str:
            return "".join(_cell(tag, value, i < text_columns) for i, value in enumerate(values))

        body = "".join(f"<tr{' class=marked' if i in marked else ''}>{cells('td', row)}</tr>\n"
                       for i, row in enumerate(rows[:MAX_ROWS]))
        if len(rows) > MAX_ROWS:
            caption += f" (the first {MAX_ROWS} of {len(rows)} rows)"
        folded = folded or (len(rows) > OPEN_ROWS and bool(caption))
        title = f"<caption>{_escape(caption)}</caption>" if caption and not folded else ""
        table = (f"<div class=scroll><table>{title}<thead><tr>{cells('th', headings)}</tr></thead>"
                 f"\n{body}</table></div>")
        self._parts.append(self._folded(caption, table) if folded else table)

    def listing(self, summary: str, value: Any, folded: bool = True) -> None:
        """A value as YAML."""
        text = yaml.safe_dump(value, sort_keys=False, default_flow_style=None, allow_unicode=True,
                              width=120)
        self._parts.append(self._folded(summary, f"<pre>{_escape(text)}</pre>", not folded))

    def chart(self, subject: str, figure: Figure, caption: str = "") -> None:
        path = self._outputs.draft(subject, "png")
        figure.savefig(path)
        data = base64.b64encode(path.read_bytes()).decode()
        self._parts.append(
            f'<figure><img alt="{_escape(subject)}" width={figure.get_figwidth() * 96:.0f} '
            f'src="data:image/png;base64,{data}"><figcaption>{_escape(caption)} '
            f"<span class=files>{self._link(path, 'PNG')}</span></figcaption></figure>")

    def csv(self, subject: str, lines: Callable[[], Iterable[Line]]) -> None:
        """The lines are gone through twice, first for their columns, and never held."""
        columns = list(dict.fromkeys(key for line in lines() for key in line))
        if not columns:
            return
        path = self._outputs.draft(subject, "csv")
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(_csv_value, columns))
            writer.writerows([_csv_value(line.get(key)) for key in columns] for line in lines())
        self._parts.append(f"<p class=files>{self._link(path, 'Data as CSV')}</p>")

    def save(self) -> Path:
        facts = "".join(f"<div><dt>{_escape(name)}</dt><dd>{_escape(value)}</dd></div>"
                        for name, value in self.facts.items() if value is not None)
        links = "".join(f'<a href="#s{i}">{_escape(title)}</a>'
                        for i, title in enumerate(self._sections))
        path = self._outputs.draft("", "html")
        path.write_text("\n".join([
            '<!DOCTYPE html>\n<html lang=en><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name=viewport content="width=device-width, initial-scale=1">',
            f"<title>{_escape(self.title)}</title><style>{_STYLE}</style></head><body>",
            f"<header><h1>{_escape(self.title)}</h1><dl>{facts}</dl></header><main>",
            f"<nav>{links}</nav>" if len(self._sections) > 2 else "",
            *(f"<p class=warning>{_escape(warning)}</p>" for warning in self.warnings),
            *self._parts,
            "</main></body></html>\n"]), encoding="utf-8")
        return self._outputs.commit() / path.name

    @staticmethod
    def _link(path: Path, words: str) -> str:
        return f'<a href="{path.name}" title="{path.name}">{words}</a>'

    @staticmethod
    def _folded(summary: str, content: str, is_open: bool = False) -> str:
        return (f"<details{' open' if is_open else ''}><summary>{_escape(summary)}</summary>"
                f"{content}</details>")
