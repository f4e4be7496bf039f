import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import nru as api

KEYS = {
    "carrier": {"scs_khz": 30, "bandwidth_mhz": 20},
    "ues": [{"rnti": 1, "pucch": {"format": 0, "symbols": 1, "interlaces": [0]},
             "uci": {"bits": 1}},
            {"rnti": 2, "pucch": {"format": 2, "symbols": 1, "interlaces": [1]},
             "uci": {"bits": 22}}],
    "channel": {"model": "tdla30", "antennas": 2},
}
FLAGS = ["--snr", "-9:2:-7", "--sweep", "channel.model=tdla30,tdlc300", "--max-trials", 4500]


def sweep(**options):
    return api.sweep(api.trial(**KEYS), np.arange(-9, -6, 2),
                     {"channel.model": ["tdla30", "tdlc300"]}, max_trials=4500, **options)


@pytest.fixture(scope="module")
def expected():
    return sweep()


def test_it_gives_what_the_command_prints(nru, write, expected):
    assert nru("sim", write(KEYS), *FLAGS).lines == expected
    assert {line["stopped_by"] for line in expected} == {"errors", "max_trials"}


def test_a_process_pool_gives_the_same(expected):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert sweep(executor=pool, max_pending=3) == expected


def test_a_dask_cluster_gives_the_same(expected, tmp_path):
    distributed = pytest.importorskip("distributed")
    # The scheduler serves HTTP even without a dashboard, so it gets a free loopback port.
    with distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1",
            dashboard_address=None, local_directory=str(tmp_path),
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster, distributed.Client(cluster) as client:
        assert sweep(executor=client.get_executor()) == expected


def test_the_command_resumes_a_sweep_whose_executor_failed(nru, write, expected, tmp_path):
    class Failing(ThreadPoolExecutor):
        left = 3

        def submit(self, *arguments):
            self.left -= 1
            if self.left < 0:
                raise ConnectionError
            return super().submit(*arguments)

    with Failing(1) as executor, pytest.raises(ConnectionError):
        sweep(executor=executor, max_pending=1, output=tmp_path / "out")
    resumed = nru("sim", write(KEYS), *FLAGS, "-o", "out")
    assert "resuming after 3 batches" in resumed.stderr
    assert resumed.lines == expected


def test_values_are_text_one_value_or_several():
    trial = api.trial(**KEYS)
    for snr in "-3", "-3:1:-3", -3, np.float32(-3), [-3.0]:
        assert [line["snr_db"] for line in api.sweep(trial, snr, max_trials=1)] == [-3, -3]


@pytest.mark.parametrize("arguments, named", [
    ({"snr": "3:1:0"}, "snr_db"),
    ({"snr": []}, "no values"),
    ({"over": {"sync.mode": ["blind"]}}, "nru run"),
    ({"stop_on": "ber"}, "ack_missed"),
    ({"errors": -1}, "errors"),
])
def test_bad_input_raises(arguments, named):
    with pytest.raises(ValueError, match=named):
        api.sweep(api.trial(**KEYS), **arguments)
