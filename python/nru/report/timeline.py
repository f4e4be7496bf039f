"""Means over time, in a fixed amount of memory however long the run."""
from typing import Hashable, Iterator, Optional, Sequence

from .folder import Line

MAX_BINS = 150


class Timeline:
    """Each subject's mean of each quantity, in bins of slots that widen as the run goes on."""

    def __init__(self, quantities: Sequence[str]) -> None:
        self.quantities = quantities
        self.width = 1
        #: By bin and subject: the sum and the count of each quantity, in turn.
        self._bins: dict[int, dict[Hashable, list[float]]] = {}

    def add(self, slot: int, subject: Hashable, values: Sequence[Optional[float]]) -> None:
        sums = self._sums(slot // self.width, subject)
        for i, value in enumerate(values):
            if value is not None:
                sums[2 * i] += value
                sums[2 * i + 1] += 1
        while len(self._bins) > MAX_BINS:
            self._widen()

    def lines(self, subject: Hashable) -> Iterator[Line]:
        for index, subjects in sorted(self._bins.items()):
            if sums := subjects.get(subject):
                means = [total / count if count else None
                         for total, count in zip(sums[::2], sums[1::2])]
                yield {"first_slot": index * self.width, "slots": self.width,
                       **dict(zip(self.quantities, means))}

    def _sums(self, index: int, subject: Hashable) -> list[float]:
        try:
            return self._bins[index][subject]
        except KeyError:
            empty = [0.0] * 2 * len(self.quantities)
            return self._bins.setdefault(index, {}).setdefault(subject, empty)

    def _widen(self) -> None:
        narrow, self._bins = self._bins, {}
        self.width *= 2
        for index, subjects in narrow.items():
            for subject, part in subjects.items():
                sums = self._sums(index // 2, subject)
                sums[:] = [a + b for a, b in zip(sums, part)]
