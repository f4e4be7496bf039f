"""Checks of the emulated USRP through the real gr-uhd blocks.

test_emulated_usrp.py runs each in a process without a network: `python3 THIS NAME [ARGUMENT...]`.
"""
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, uhd

RATE = 7.68e6
FREQUENCY = 5.18e9
LENGTH = 2000


def waveform(number):
    """A burst of its own for each number, which fills half the band."""
    random = np.random.default_rng(number)
    spectrum = np.exp(2j * np.pi * random.random(LENGTH)) * (abs(np.fft.fftfreq(LENGTH)) < 0.25)
    return 0.2 * np.sqrt(LENGTH) * np.fft.ifft(spectrum)


def tune(block, channels=(0,), rate=RATE, frequency=FREQUENCY, lo_offset=0.0):
    block.set_samp_rate(rate)
    for channel in channels:
        block.set_center_freq(uhd.tune_request(frequency, lo_offset), channel)
    return block


def open_source(arguments="", channels=(0,), **tuning):
    stream = uhd.stream_args("fc32", channels=list(channels))
    return tune(uhd.usrp_source("type=nru_emulated," + arguments, stream), channels, **tuning)


def open_sink(arguments="", length_tag="length", **tuning):
    stream = uhd.stream_args("fc32", channels=[0])
    return tune(uhd.usrp_sink("type=nru_emulated," + arguments, stream, length_tag), **tuning)


def burst_tags(offset, seconds):
    when = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))
    return [gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F))
            for key, value in (("tx_time", when), ("length", pmt.from_long(LENGTH)))]


def soon(block):
    return round(block.get_time_now().get_real_secs() + 0.05, 3)


def power_db(samples):
    return 10 * np.log10(np.mean(abs(samples) ** 2))


class Bursts(gr.sync_block):
    """Timed bursts. With `linger` it never ends: a sink that has ended delivers no reports."""

    def __init__(self, times, linger):
        super().__init__("bursts", [], [np.complex64])
        self.set_output_multiple(LENGTH)
        self.times = times
        self.linger = linger

    def work(self, inputs, outputs):
        number = self.nitems_written(0) // LENGTH
        if number == len(self.times):
            time.sleep(0.01)
            return 0 if self.linger else -1
        outputs[0][:LENGTH] = waveform(number)
        for tag in burst_tags(self.nitems_written(0), self.times[number]):
            self.add_item_tag(0, tag)
        return LENGTH


class Bench(gr.top_block):
    def __init__(self):
        super().__init__()
        self.messages = blocks.message_debug()
        self.heard = []

    def send(self, sink, times, linger=False):
        self.bursts = Bursts(times, linger)
        self.connect(self.bursts, sink)
        self.msg_connect(sink, "async_msgs", self.messages, "store")

    def listen(self, source, start, seconds, channels=1):
        source.set_start_time(uhd.time_spec(start))
        for channel in range(channels):
            self.heard.append(blocks.vector_sink_c())
            head = blocks.head(gr.sizeof_gr_complex, round(seconds * source.get_samp_rate()))
            self.connect((source, channel), head, self.heard[-1])

    def samples(self, channel=0):
        return np.array(self.heard[channel].data())

    def events(self, count):
        """The sink's first reports, as (name, seconds). Call it while the graph runs."""
        reports = []
        deadline = time.monotonic() + 60
        while len(reports) < count and time.monotonic() < deadline:
            time.sleep(0.01)
            reports = [self.messages.get_message(i) for i in range(self.messages.num_messages())]
        return [report_of(pmt.cdr(report)) for report in reports]


def report_of(fields):
    code, when = (pmt.dict_ref(fields, pmt.intern(key), pmt.PMT_NIL)
                  for key in ("event_code", "time_spec"))
    return str(pmt.car(code)), pmt.to_long(pmt.car(when)) + pmt.to_double(pmt.cdr(when))


def locate(samples, number):
    """Where a burst starts, in samples, and how well it matches there, from 0 to 1."""
    size = 1 << int(np.ceil(np.log2(len(samples) + LENGTH)))
    burst = waveform(number)
    match = abs(np.fft.ifft(np.fft.fft(samples, size) * np.fft.fft(burst, size).conj()))
    at = int(match.argmax())
    found = samples[at:at + LENGTH]
    return at, match[at] / np.linalg.norm(burst) / np.linalg.norm(found)


def frequency_error(samples, number):
    product = samples[:LENGTH] * waveform(number).conj()
    halves = product[:LENGTH // 2].sum(), product[LENGTH // 2:].sum()
    return np.angle(halves[1] / halves[0]) / np.pi * RATE / LENGTH


def check_one_radio_hears_itself_on_two_channels():
    arguments = "delay_us=12.5,noise_dbfs=-60,path_loss_db=56,cfo_hz=700"
    source = open_source(arguments, (0, 1), lo_offset=5e6, frequency=FREQUENCY - 1e5)
    sink = open_sink(arguments, lo_offset=-6e6)
    sink.set_gain(30)
    source.set_gain(20, 0)
    source.set_gain(26, 1)
    start = soon(source)
    bench = Bench()
    bench.send(sink, [start + 0.001])
    bench.listen(source, start, 0.002, channels=2)
    bench.run()

    expected = waveform(0) * np.exp(2j * np.pi * 100_700 / RATE * np.arange(LENGTH))
    for channel, gain_db in enumerate((-6, 0)):
        heard = bench.samples(channel)[7680 + 96:][:LENGTH]
        gain = np.vdot(expected, heard) / np.vdot(expected, expected)
        assert abs(power_db(gain) - gain_db) < 0.05
        assert power_db((heard - gain * expected)[20:-20]) < -58
        assert abs(power_db(bench.samples(channel)[:7000]) + 60) < 0.3
    assert abs(np.corrcoef(bench.samples(0)[:7000], bench.samples(1)[:7000])[0, 1]) < 0.05


def check_another_channel_is_not_heard():
    source, sink = open_source(frequency=FREQUENCY + RATE * 0.9), open_sink()
    start = soon(source)
    bench = Bench()
    bench.send(sink, [start + 0.001])
    bench.listen(source, start, 0.002)
    bench.run()
    assert power_db(bench.samples()[7720:9640]) < -65


def check_lost_bursts_are_reported():
    arguments = "late_every=3,underflow_every=5"
    source, sink = open_source(arguments), open_sink(arguments)
    start = soon(source)
    times = [start + 0.001 * i for i in range(1, 8)]
    bench = Bench()
    bench.send(sink, times + [start - 0.04], linger=True)
    bench.listen(source, start, 0.009)
    bench.start()
    events = bench.events(8)
    while len(bench.samples()) < 8 * 7680:
        time.sleep(0.01)
    bench.stop()
    bench.wait()

    assert [name for name, _ in events] == [
        "burst_ack", "burst_ack", "time_error", "burst_ack", "underflow", "time_error",
        "burst_ack", "time_error"]
    assert abs(events[2][1] - times[2]) < 1e-9
    for i, (name, _) in enumerate(events[:6]):
        heard = bench.samples()[7680 * (i + 1):][:LENGTH]
        assert (power_db(heard - waveform(i)) < -60) == (name == "burst_ack")


def check_overflows_make_rx_time_jump():
    arguments = "overflow_every_ms=2,overflow_samples=1000"
    source, sink = open_source(arguments), open_sink(arguments)
    start = soon(source)
    bench = Bench()
    bench.send(sink, [start + 0.003])
    bench.listen(source, start, 0.005)
    bench.run()

    times = [(tag.offset, round((sum(pmt.to_python(tag.value)) - start) * RATE))
             for tag in bench.heard[0].tags() if str(tag.key) == "rx_time"]
    assert times == [(0, 0), (15360, 16360), (30720, 32720)]
    assert locate(bench.samples(), 0)[0] == 3 * 7680 - 1000


def heard_alone(arguments, **tuning):
    source = open_source(arguments, **tuning)
    bench = Bench()
    bench.listen(source, soon(source), 0.05)
    bench.run()
    return bench.samples()


def check_noise_dc_offset_and_interferer():
    assert np.allclose(heard_alone("seed=4"), heard_alone("seed=4"), atol=1e-8)
    assert not np.allclose(heard_alone("seed=4"), heard_alone("seed=5"), atol=1e-4)
    assert abs(power_db(heard_alone("dc_dbfs=-20").mean()) + 20) < 0.1
    moved = abs(np.fft.fft(heard_alone("dc_dbfs=-20", lo_offset=1e6)))
    assert moved.argmax() == 50_000
    assert power_db(heard_alone("dc_dbfs=-20", lo_offset=5e6)) < -69

    heard = heard_alone("interferer_dbfs=-20,interferer_period_us=1000,interferer_duty=0.25")
    busy = abs(heard) > 0.002
    assert abs(busy.mean() - 0.25) < 0.01
    assert abs(power_db(heard[busy]) + 20) < 0.2


def check_settings():
    source = open_source("master_clock_rate=200e6,num_recv_frames=64", rate=30.72e6)
    assert source.get_samp_rate() == 200e6 / 7
    source.set_clock_rate(184.32e6)
    source.set_samp_rate(30.72e6)
    assert source.get_samp_rate() == 30.72e6
    source.set_gain(200)
    assert source.get_gain() == 76
    source.set_antenna("TX/RX")
    assert source.get_antenna() == "TX/RX"
    assert source.get_center_freq() == FREQUENCY
    assert source.get_mboard_sensor("ref_locked").to_bool()
    assert source.get_usrp_info()["mboard_id"] == "nru_emulated"
    assert len(source.finite_acquisition(5000)) == 5000


def check_refusals(folder):
    precious = Path(folder) / "notes.txt"
    precious.write_text("precious")
    for arguments, message in (("clock_pmm=1", "did you mean clock_ppm"),
                               ("delay_us=-1", "delay_us: -1 is not allowed"),
                               (f"air={precious}", "some other file")):
        try:
            open_source(arguments)
        except ValueError as error:
            assert message in str(error), error
        else:
            raise AssertionError(f"{arguments} was accepted")
    assert precious.read_text() == "precious"


def check_a_shared_reference_and_pps_align_two_radios():
    source, sink = open_source("clock_ppm=20"), open_sink("clock_ppm=-20")
    for block in (source, sink):
        block.set_clock_source("external", 0)
        block.set_time_source("external", 0)
    last = source.get_time_last_pps().get_real_secs()
    while source.get_time_last_pps().get_real_secs() == last:
        time.sleep(0.01)
    for block in (source, sink):
        block.set_time_next_pps(uhd.time_spec(1000))
    time.sleep(1.1)
    start = soon(source)
    assert start > 1000
    bench = Bench()
    bench.send(sink, [start + 0.001])
    bench.listen(source, start, 0.002)
    bench.run()
    at, match = locate(bench.samples(), 0)
    assert at == 7680 and match > 0.999


class SlowResponder(gr.basic_block):
    """Answers every third millisecond heard with a burst 2 ms later, after much thought."""

    def __init__(self, start):
        super().__init__("responder", [np.complex64], [np.complex64])
        self.set_output_multiple(LENGTH)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.start_time = start
        self.answers = 0

    def forecast(self, outputs, inputs):
        return [1]

    def general_work(self, inputs, outputs):
        left = (3 * self.answers + 1) * 7680 - self.nitems_read(0)
        self.consume_each(min(left, len(inputs[0])))
        if len(inputs[0]) < left:
            return 0
        deadline = time.monotonic() + 0.03
        while time.monotonic() < deadline:
            pass
        outputs[0][:LENGTH] = waveform(self.answers)
        self.answers += 1
        for tag in burst_tags(self.nitems_written(0), self.start_time + 0.003 * self.answers):
            self.add_item_tag(0, tag)
        return LENGTH


def check_time_waits_for_a_slow_host():
    source, sink = open_source("patience_ms=1000"), open_sink("patience_ms=1000")
    start = soon(source)
    bench = Bench()
    bench.listen(source, start, 0.061)
    responder = SlowResponder(start)
    bench.connect(source, blocks.head(gr.sizeof_gr_complex, 61 * 7680), responder, sink)
    bench.run()
    for i in range(20):
        assert power_db(bench.samples()[3 * 7680 * (i + 1):][:LENGTH] - waveform(i)) < -60, i


def check_a_continuous_stream_outlasts_the_buffer():
    source, sink = open_source(rate=30.72e6), open_sink(length_tag="", rate=30.72e6)
    start = soon(source)
    sink.set_start_time(uhd.time_spec(start))
    bench = Bench()
    bench.connect(blocks.vector_source_c(waveform(0), True),
                  blocks.head(gr.sizeof_gr_complex, 2000 * LENGTH), sink)
    bench.listen(source, start, 0.125)
    bench.run()
    assert abs(bench.samples().reshape(-1, LENGTH)[1:] - waveform(0)).max() < 0.005


def transmit(arguments):
    sink = open_sink(arguments)
    print("ready", flush=True)
    sys.stdin.readline()
    start = soon(sink) + 0.05
    bench = Bench()
    bench.send(sink, [start, start + 0.2], linger=True)
    bench.start()
    assert [name for name, _ in bench.events(2)] == ["burst_ack"] * 2
    bench.stop()
    bench.wait()


def listen_forever(arguments):
    bench = Bench()
    source = open_source(arguments)
    bench.listen(source, soon(source), 1e-3)
    bench.connect(source, blocks.null_sink(gr.sizeof_gr_complex))
    bench.start()
    print("ready", flush=True)
    sys.stdin.readline()


def start_peer(*arguments):
    peer = subprocess.Popen([sys.executable, __file__, *arguments], text=True,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert peer.stdout.readline() == "ready\n"
    return peer


def check_two_processes_have_their_own_clocks(folder):
    air = f"air={folder}/air"
    offset_hz = FREQUENCY * 25e-6
    ue = start_peer("transmit", air + ",clock_ppm=15")
    source = open_source(air + ",clock_ppm=-10", frequency=FREQUENCY + offset_hz - 500)
    bench = Bench()
    bench.listen(source, soon(source), 0.5)
    bench.start()
    ue.communicate("go\n")
    bench.wait()

    assert ue.returncode == 0
    samples = bench.samples()
    (first, match), (second, _) = locate(samples, 0), locate(samples, 1)
    assert match > 0.8
    assert abs(second - first - 0.2 * RATE * (1 - 25e-6)) <= 1
    assert abs(frequency_error(samples[first:], 0) - 500) < 30


def check_a_killed_radio_does_not_stop_the_air(folder):
    air = f"air={folder}/air"
    source = open_source(air)
    other = start_peer("listen_forever", air)
    time.sleep(0.2)
    other.kill()
    bench = Bench()
    bench.listen(source, soon(source), 0.01)
    bench.run()
    other.wait()
    assert len(bench.samples()) == 76800


if __name__ == "__main__":
    scenario = globals()[sys.argv[1]]
    scenario(*sys.argv[2:2 + scenario.__code__.co_argcount])
