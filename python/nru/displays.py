"""Qt displays for flowgraphs. `from gnuradio import nru` does not import this module, nor Qt.

The blocks only keep the latest data. Each `widget` draws that a few times a second, in Qt's thread.
"""
import threading
import time
from collections import deque
from typing import Any, Callable, Mapping, Optional, Sequence

import numpy as np
import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtGui, QtWidgets
import pyqtgraph as pg  # After PyQt5, so that it picks the same binding as GNU Radio.

from . import nru_python

SYMBOLS_PER_SLOT = 14
REDRAW_MS = 200
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
BLUE, RED, GREEN = COLOURS[:3]

# In segments, pyqtgraph 0.13 cannot draw a curve that has only one point yet.
pg.setConfigOptions(background="w", foreground="k", segmentedLineMode="off")


def _redraw_with(widget: QtWidgets.QWidget, draw: Callable[[], None]) -> None:
    timer = QtCore.QTimer(widget)
    timer.timeout.connect(draw)
    timer.start(REDRAW_MS)


def _fill_window(widget: QtWidgets.QWidget, least_height: int) -> None:
    widget.setMinimumSize(400, least_height)
    widget.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)


def _legend(colours: Mapping[str, str]) -> str:
    """Rich text, which can stand above a plot instead of on its curves."""
    return "".join(f'<font color="{colour}">{text}</font>' + "&nbsp;" * 6
                   for text, colour in colours.items())


def _fixed_plot(**options: Any) -> pg.PlotItem:
    plot = pg.PlotItem(enableMenu=False, **options)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    return plot


class grid_display(gr.sync_block):
    """The power of each resource element of a slot, in dB below the recent peak."""

    def __init__(self, trial: nru_python.trial, title: str = "", range_db: float = 30,
                 averaged_slots: int = 1) -> None:
        super().__init__("nru_grid_display", [(np.complex64, trial.subcarriers)], None)
        self.set_output_multiple(SYMBOLS_PER_SLOT)
        self._weight = 1 / averaged_slots
        self._power = np.zeros((SYMBOLS_PER_SLOT, trial.subcarriers), np.float32)
        self._peak = 0.0

        plot = _fixed_plot(title=title or None, labels={"bottom": "PRB", "left": "Symbol"})
        self.image = pg.ImageItem(np.full((trial.subcarriers, SYMBOLS_PER_SLOT), -range_db))
        self.image.setRect(0, -0.5, trial.subcarriers / 12, SYMBOLS_PER_SLOT)
        plot.addItem(self.image)
        plot.setRange(xRange=(0, trial.subcarriers / 12), yRange=(-0.5, 13.5), padding=0)
        plot.getAxis("left").setTickSpacing(2, 2)
        self.widget = pg.PlotWidget(plotItem=plot)
        _fill_window(self.widget, 240)
        scale = pg.ColorBarItem((-range_db, 0), width=12, colorMap="viridis", label="dB",
                                interactive=False)
        scale.setImageItem(self.image, insert_in=plot)
        _redraw_with(self.widget, self.draw)

    def work(self, inputs: list[np.ndarray], _outputs: list[np.ndarray]) -> int:
        for slot in inputs[0].reshape(-1, *self._power.shape):
            self._power = self._power + self._weight * (np.nan_to_num(abs(slot)) ** 2 - self._power)
        return len(inputs[0])

    def draw(self) -> None:
        power = np.maximum(self._power, 1e-30)
        # The peak falls slowly, so that a silent slot looks silent.
        self._peak = max(float(power.max()), 0.9 * self._peak, 1e-20)
        self.image.setImage(10 * np.log10(power.T / self._peak), autoLevels=False)


class score_display(QtWidgets.QWidget):
    """A scoreboard's table, and some of its rates over time."""

    SPAN_S = 30
    #: A rate of zero is drawn here.
    FLOOR = 1e-4

    def __init__(self, board: nru_python.scoreboard, rates: Sequence[str]) -> None:
        super().__init__()
        self._board = board
        self._rates = rates
        self._history: deque[list[float]] = deque(maxlen=self.SPAN_S * 1000 // REDRAW_MS)
        for name in rates:
            board.rate(name)  # Refuses a wrong name now, rather than in Qt's loop.

        colours = [COLOURS[i % len(COLOURS)] for i in range(len(rates))]
        plot = _fixed_plot(title=_legend({f"— {name}": c for name, c in zip(rates, colours)}),
                           labels={"bottom": "Time (s)", "left": "Rate"})
        plot.setRange(xRange=(-self.SPAN_S, 0), yRange=(np.log10(self.FLOOR) - 0.4, 0.4), padding=0)
        plot.getAxis("left").setTicks([[(0, "100 %"), (-1, "10 %"), (-2, "1 %"), (-3, "0.1 %"),
                                        (-4, "≤ 0.01 %")]])
        plot.showGrid(y=True, alpha=0.2)
        self._curves = [plot.plot(pen=pg.mkPen(colour, width=2)) for colour in colours]
        chart = pg.PlotWidget(plotItem=plot)
        _fill_window(chart, 200)
        chart.setVisible(bool(rates))

        self.table = QtWidgets.QLabel()
        self.table.setFont(QtGui.QFontDatabase.systemFont(QtGui.QFontDatabase.FixedFont))
        button = QtWidgets.QPushButton("Reset")
        button.clicked.connect(self.reset)
        layout = QtWidgets.QGridLayout(self)
        layout.setColumnStretch(0, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(chart, 0, 0, 1, 2)
        layout.addWidget(self.table, 1, 0)
        layout.addWidget(button, 1, 1)
        _redraw_with(self, self.draw)

    def reset(self, *_causes: Any) -> None:
        """Takes any arguments, as GRC calls back only where a variable is named."""
        self._board.reset()

    def draw(self) -> None:
        self.table.setText(self._board.table().rstrip())
        self._history.append([time.monotonic(), *map(self._board.rate, self._rates)])
        times, *rates = np.array(self._history).T
        for curve, values in zip(self._curves, rates):
            known = np.isfinite(values)
            curve.setData(times[known] - times[-1], np.log10(np.maximum(values[known], self.FLOOR)))


class lbt_display(gr.sync_block):
    """The power in each RB set, the threshold and the gate's decisions, up to the last decision."""

    #: Holds the longest span, and the time by which a detector runs ahead of its gate.
    HISTORY_US = 1 << 18
    POINTS = 1000
    RANGE_DBM = (-100, -30)

    def __init__(self, trial: nru_python.trial, threshold_dbm: Optional[float] = None,
                 span_ms: float = 20) -> None:
        super().__init__("nru_lbt_display", [np.uint8, (np.float32, trial.rb_sets)], None)
        if not 1 <= span_ms <= 100:
            raise ValueError(f"span_ms: {span_ms} is not allowed; expected a number from 1 to 100")
        self._step_us = round(1000 * span_ms / self.POINTS)
        self._threshold_dbm = (trial.to_dict()["lbt"]["threshold_dbm"] if threshold_dbm is None
                               else threshold_dbm)
        self._lock = threading.Lock()
        # A ring with a row for each microsecond: the powers, then the threshold.
        self._levels = np.full((self.HISTORY_US, trial.rb_sets + 1), np.nan, np.float32)
        self._next_us = 0
        self._decisions: deque[tuple[float, int]] = deque(maxlen=4096)
        self.message_port_register_in(pmt.intern("decisions"))
        self.set_msg_handler(pmt.intern("decisions"), self._note_decision)

        self.widget = pg.GraphicsLayoutWidget()
        _fill_window(self.widget, 90 * trial.rb_sets + 90)
        self.widget.addLabel(_legend({"— power": BLUE, "- - threshold": "black",
                                      "▲ sent here": GREEN, "✕ withheld": RED}))
        self.rows = [self._add_row(rb_set, trial.rb_sets) for rb_set in range(trial.rb_sets)]
        _redraw_with(self.widget, self.draw)

    def set_threshold_dbm(self, threshold_dbm: float) -> None:
        self._threshold_dbm = threshold_dbm

    def work(self, inputs: list[np.ndarray], _outputs: list[np.ndarray]) -> int:
        count = len(inputs[0])
        with self._lock:
            for tag in self.get_tags_in_window(0, 0, count, pmt.intern("nru_tick")):
                if tag.offset > self.nitems_read(0):
                    count = min(count, tag.offset - self.nitems_read(0))
                else:
                    self._skip_to(pmt.to_long(tag.value))
            rows = np.arange(self._next_us, self._next_us + count) % self.HISTORY_US
            self._levels[rows, :-1] = inputs[1][:count].reshape(count, -1)
            self._levels[rows, -1] = self._threshold_dbm
            self._next_us += count
        return count

    def draw(self) -> None:
        with self._lock:
            decisions = np.array(self._decisions).reshape(-1, 2)
            end_us = int(decisions[-1, 0]) if len(decisions) else self._next_us
            ticks = np.arange(-self.POINTS * self._step_us, 0) + end_us - end_us % self._step_us
            levels = self._levels[ticks % self.HISTORY_US]
            levels[(ticks >= self._next_us) | (ticks < self._next_us - self.HISTORY_US)] = np.nan
        peaks = levels.reshape(self.POINTS, self._step_us, -1).max(axis=1).clip(*self.RANGE_DBM)
        times_ms = (ticks[::self._step_us] - end_us) / 1000
        starts_us, chosen = decisions[decisions[:, 0] >= ticks[0]].T
        for rb_set, row in enumerate(self.rows):
            row["power"].setData(times_ms, peaks[:, rb_set], connect="finite")
            row["threshold"].setData(times_ms, peaks[:, -1], connect="finite")
            for name, wanted in (("sent here", rb_set), ("withheld", -1)):
                marks_ms = (starts_us[chosen == wanted] - end_us) / 1000
                row[name].setData(marks_ms, np.full(len(marks_ms), self.RANGE_DBM[1] - 7))

    def _add_row(self, rb_set: int, rb_sets: int) -> dict[str, pg.PlotDataItem]:
        plot = _fixed_plot(labels={"left": f"RB set {rb_set}<br>(dBm)"})
        plot.setRange(xRange=(-self.POINTS * self._step_us / 1000, 0), yRange=self.RANGE_DBM,
                      padding=0.01)
        plot.getAxis("left").setTickSpacing(20, 20)
        if rb_set == rb_sets - 1:
            plot.setLabel("bottom", "Time (ms)")
            self.widget.ci.layout.setRowMinimumHeight(rb_set + 1, 120)
        else:
            plot.getAxis("bottom").setStyle(showValues=False)
        self.widget.addItem(plot, rb_set + 1, 0)
        marks = {"pen": None, "symbolPen": None, "symbolSize": 10}
        return {"power": plot.plot(pen=BLUE),
                "threshold": plot.plot(pen=pg.mkPen("k", style=QtCore.Qt.PenStyle.DashLine)),
                "sent here": plot.plot(symbol="t1", symbolBrush=GREEN, **marks),
                "withheld": plot.plot(symbol="x", symbolBrush=RED, **marks)}

    def _skip_to(self, tick: int) -> None:
        unsensed = np.arange(max(self._next_us, tick - self.HISTORY_US), tick)
        self._levels[unsensed % self.HISTORY_US] = np.nan
        self._next_us = tick

    def _note_decision(self, message: Any) -> None:
        try:
            decision = pmt.to_python(pmt.car(message))
            noted = (float(decision["start_us"]), int(decision.get("rb_set", -1)))
        except (KeyError, RuntimeError, TypeError, ValueError):
            gr.logger(self.name()).warn("a message on `decisions` is not a gate's decision")
            return
        with self._lock:
            self._decisions.append(noted)
