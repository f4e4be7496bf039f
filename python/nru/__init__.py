"""The 5G NR-U uplink for GNU Radio: interlaced PUCCH and PUSCH, HARQ-ACK and listen-before-talk.

Build a `trial`, then make blocks from it, or call `run`, `sweep`, `decode` or `harq`.
"""
from gnuradio import gr as _gr  # noqa: F401  (registers the base classes of the blocks)

from . import variables  # noqa: F401
from .nru_python import *  # noqa: F401, F403
from .nru_python import __version__  # noqa: F401
from .offline import decode, harq  # noqa: F401
from .sweep import sweep  # noqa: F401
