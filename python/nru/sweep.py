"""Error-rate sweeps, on this machine's cores or on any executor."""
import json
import os
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from typing import Any, Iterable, Mapping, Optional, Union

from . import nru_python
from .offline import Line

Values = Union[str, float, Iterable[Any]]


def sweep(trial: nru_python.trial, snr: Optional[Values] = None,
          over: Optional[Mapping[str, Values]] = None, *, errors: int = 100,
          max_trials: int = 20_000, stop_on: str = "bler", output: Union[str, os.PathLike] = "",
          force: bool = False, executor: Optional[Executor] = None,
          max_pending: int = 64) -> list[Line]:
    """What `nru sim` prints, as a dictionary for each point, UE and channel.

    `snr` and each key of `over` take one value, several, or text as on the command line, such as
    "-8:1:-4". `output` is a result folder, from which an interrupted sweep resumes.

    The batches run on `executor`, such as a Dask client's `get_executor()`, or else on all cores.
    At most `max_pending` are submitted at a time; give a large cluster twice its cores.
    """
    if min(errors, max_trials, max_pending) < 1:
        raise ValueError("errors, max_trials and max_pending must be at least 1")
    axes = [*(over or {}).items(), *([] if snr is None else [("channel.snr_db", snr)])]
    work = nru_python._simulation(trial, [(key, _as_yaml(key, values)) for key, values in axes],
                                  stop_on, errors, max_trials, output, force)
    if executor is None:
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as threads:
            _finish(work, threads, max_pending)
    else:
        _finish(work, executor, max_pending)
    return work.lines()


def _as_yaml(key: str, values: Values) -> list[str]:
    if isinstance(values, str):
        return nru_python._simulation.read_values(values, key)
    if isinstance(values, Mapping) or not isinstance(values, Iterable):
        values = [values]
    return [json.dumps(value, default=_plain) for value in values]


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _run_batch(trial: nru_python.trial, number: int, trials: int) -> str:
    """A plain function, which can be pickled for another process."""
    return nru_python._simulation.run_batch(trial, number, trials)


def _finish(work: nru_python._simulation, executor: Executor, max_pending: int) -> None:
    pending: dict[Future, nru_python._batch] = {}
    try:
        while True:
            while len(pending) < max_pending and (batch := work.take_batch()):
                future = executor.submit(_run_batch, work.trial_of(batch), batch.number,
                                         batch.trials)
                pending[future] = batch
            if not pending:
                return
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                work.complete(pending.pop(future), future.result())
            for future in [future for future, batch in pending.items() if not work.needs(batch)]:
                future.cancel()
                del pending[future]
    finally:
        for future in pending:
            future.cancel()
