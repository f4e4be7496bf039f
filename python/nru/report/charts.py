"""What all charts share: their style, their panels and their legend."""
import contextlib
import math
import textwrap
import warnings
from typing import Any, Iterator

import matplotlib
import matplotlib.style
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from .wording import percent, plain

WIDTH = 11.2
#: Okabe and Ito's, which colour-blind readers tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#8c8c00"]
BLUE, RED, GREEN = COLOURS[:3]
GREY = "#6b7683"

_STYLE = {
    # A dollar sign in a user's text is not the start of a formula.
    "text.parse_math": False,
    "font.size": 9.5, "axes.titlesize": 10, "axes.titlelocation": "left", "savefig.dpi": 144,
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": GREY,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e2e7ec", "legend.frameon": False,
    "figure.constrained_layout.hspace": 0.06, "figure.constrained_layout.wspace": 0.03,
    "axes.formatter.useoffset": False, "lines.linewidth": 1.5, "lines.markersize": 4.5,
}


@contextlib.contextmanager
def style() -> Iterator[None]:
    """Holds whatever the user's own Matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def panels(count: int, columns: int, height: float, width: float = WIDTH,
           **shared: Any) -> tuple[Figure, list[Axes]]:
    """`height` is that of one row, in inches."""
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(width, rows * height), layout="constrained")
    all_axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in all_axes[count:]:
        spare.remove()
    return figure, all_axes[:count]


def short(text: Any, width: int = 44) -> str:
    """At most two lines."""
    return textwrap.fill(plain(text), width, max_lines=2, placeholder="…")


def add_legend(figure: Figure, entries: dict[str, Any]) -> None:
    """Above the panels, in room that is added for it."""
    # The space keeps a name that starts with an underscore from being left out.
    names = [" " + short(name, 60) for name in entries]
    widest = 0.7 + 0.075 * max(len(line) for name in names for line in name.split("\n"))
    columns = max(1, min(len(names), int(figure.get_figwidth() / widest)))
    room = 0.1 + 0.22 * math.ceil(len(names) / columns) * max(n.count("\n") + 1 for n in names)
    height = figure.get_figheight() + room
    figure.set_figheight(height)
    figure.get_layout_engine().set(rect=(0, 0, 1, 1 - room / height))
    figure.legend(list(entries.values()), names, loc="upper left", ncol=columns, borderaxespad=0.1)


def show_percent(axis: Axis) -> None:
    """Call it once the data are drawn."""
    low, high = axis.get_data_interval()
    if axis.get_scale() == "log" and high < 100 * low:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(ticker.FuncFormatter(lambda share, _: percent(share)))
    axis.set_minor_formatter(ticker.NullFormatter())
