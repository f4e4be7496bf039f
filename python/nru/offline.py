"""Decoding and HARQ replay without a flowgraph."""
import json
import os
import tempfile
from pathlib import Path
from typing import Any, Mapping, Union

import numpy as np

from . import nru_python

Line = dict[str, Any]


def decode(trial: nru_python.trial, recording: Union[str, os.PathLike, np.ndarray],
           first_slot: int = 0, sample_type: str = "", sample_rate: float = 0,
           antennas: int = 0) -> list[Line]:
    """What `nru rx` prints for a file, or for an array with a row of samples for each antenna."""
    if isinstance(recording, (str, os.PathLike)):
        return nru_python._decode(trial, recording, sample_type, sample_rate, antennas, first_slot)
    rows = np.atleast_2d(np.asarray(recording, dtype=np.complex64))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "samples.cf32"
        np.ascontiguousarray(rows.T).tofile(path)
        return nru_python._decode(trial, path, "", sample_rate, len(rows), first_slot)


def harq(script: Union[str, os.PathLike, Mapping[str, Any]], explain: bool = False) -> list[Line]:
    """What `nru harq` prints for a script: a file, or a dictionary with `harq` and `events`."""
    if isinstance(script, Mapping):
        return nru_python._replay_harq(json.dumps(script), explain, "")
    return nru_python._replay_harq(Path(script).read_bytes(), explain, os.fspath(script))
