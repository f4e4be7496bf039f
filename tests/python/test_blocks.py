import pickle

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nru
from trials import FOUR_UES, SLOT, payloads, trial, ue, with_noise

FOUR = nru.trial(**FOUR_UES)


def pdu(bits, **keys):
    return pmt.cons(pmt.to_pmt(keys), pmt.init_u8vector(len(bits), bits))


def lines_of(store):
    messages = [store.get_message(i) for i in range(store.num_messages())]
    return [
        {
            **pmt.to_python(pmt.car(each)),
            "bits": "".join(map(str, pmt.u8vector_elements(pmt.cdr(each)))),
        }
        for each in messages
    ]


def time_tag(offset, seconds):
    value = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))
    return gr.python_to_tag({"offset": offset, "key": pmt.intern("rx_time"), "value": value})


def chopped(graph, source, limit, item_size=gr.sizeof_gr_complex):
    """The source's stream, in pieces of at most `limit` items."""
    copy = blocks.copy(item_size)
    copy.set_max_noutput_items(limit)
    graph.connect(source, copy)
    return copy


def receive(config, samples, tags=(), limit=8192, **keys):
    graph, store = gr.top_block(), blocks.message_debug()
    receiver = nru.receiver(config, **keys)
    graph.connect(chopped(graph, blocks.vector_source_c(samples, tags=list(tags)), limit), receiver)
    graph.msg_connect(receiver, "results", store, "store")
    graph.run()
    while store.nmsgs(pmt.intern("store")):  # the stock block leaves its last messages queued
        store.dispatch_msg(pmt.intern("store"), store.delete_head_nowait(pmt.intern("store")))
    return lines_of(store)


def test_blocks_throw_the_message_of_check():
    with pytest.raises(ValueError, match=r"ues\[0\].pucch.occ_length: 4 needs a single interlace"):
        nru.trial(**trial(ue(1, 2, 1, 8, interlaces=[0, 1], occ_length=4)))
    with pytest.raises(ValueError, match="its UEs are 1, 2, 3, 4"):
        nru.pucch_modulator(FOUR, 9)
    with pytest.raises(ValueError, match="has no pusch"):
        nru.pusch_modulator(FOUR, 1)
    with pytest.raises(ValueError, match="antennas: 5"):
        nru.receiver(FOUR, antennas=5)


def test_a_trial_pickles_and_takes_overrides():
    changed = pickle.loads(pickle.dumps(FOUR.with_overrides(["carrier.cell_id=9"])))
    assert changed.to_dict()["ues"][0]["pucch"]["hopping_id"] == 9
    assert np.count_nonzero(changed.grid(0)[0]) == 240


def test_the_functions_need_no_flowgraph():
    samples = FOUR.waveform(3, first_slot=7)
    assert payloads(nru.decode(FOUR, np.stack([samples, -samples]), first_slot=7)) == payloads(
        FOUR.sent(3, 7)
    )
    script = {
        "harq": {"codebook": "type2"},
        "events": [
            {"dci": {"slot": 0, "k1": 1, "c_dai": 2, "decoded": ["A"]}},
            {"feedback": {"slot": 1}},
        ],
    }
    assert nru.harq(script) == [{"slot": 1, "channel": "pucch", "bits": "01"}]
    assert [line["sent"] for line in nru.run(FOUR.with_overrides(["slots=5"]))] == [5] * 4


def test_the_transmitter_gives_the_waveform_of_tx():
    config = FOUR.with_overrides(["lbt={type: none, cp_extension: 1}"])
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    transmitter = nru.transmitter(config, slots=5, first_slot=3)
    transmitter.set_gain_db(-20)
    graph.connect(transmitter, sink)
    graph.run()
    assert np.allclose(10 * np.array(sink.data()), config.waveform(5, 3), atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_no_output_depends_on_how_the_stream_is_cut(seed):
    config = FOUR.with_overrides(
        ["channel={model: tdlc300, snr_db: 3, cfo_hz: 200, interference: [{burst_us: 100}]}"]
    )
    samples = config.waveform(4)[:-5000]

    def through(block, limit, sink):
        graph = gr.top_block()
        graph.connect(chopped(graph, blocks.vector_source_c(samples), limit), block, sink)
        graph.run(limit + SLOT)
        return sink.data()

    limit = int(np.random.default_rng(seed).integers(1, 10 ** (seed + 2)))
    faded = through(nru.channel_emulator(config), limit, blocks.vector_sink_c())
    assert len(faded) == len(samples) and faded == through(
        nru.channel_emulator(config), 8192, blocks.vector_sink_c()
    )
    states = through(nru.lbt_detector(config), limit, blocks.vector_sink_b())
    assert len(states) == 1837 and states == through(
        nru.lbt_detector(config), 8192, blocks.vector_sink_b()
    )
    lines = receive(config, faded, limit=limit)
    assert len(lines) == 13 and lines == receive(config, faded)


def test_rx_time_anchors_the_slots_again_after_an_overflow():
    samples = with_noise(FOUR.waveform(8), -10)
    early, resume = 1000, 5 * SLOT - 300
    stream = np.concatenate([np.zeros(early), samples[: 2 * SLOT], samples[resume:]])
    tags = [time_tag(0, 10 - early / 30.72e6), time_tag(early + 2 * SLOT, 10 + resume / 30.72e6)]
    lines = receive(FOUR, stream, tags, start_time=10.0)
    assert [line["status"] for line in lines] == ["ok"] * 8 + ["lost"] * 12 + ["ok"] * 12
    assert payloads(lines[20:]) == payloads(FOUR.sent(3, 5))


def test_the_gate_takes_an_overflow_for_not_sensed():
    config = nru.trial(**trial(ue(1, 2, 2, 8), lbt={"type": "2a"}))
    graph, board = gr.top_block(), nru.scoreboard(config)
    silence = blocks.vector_source_c(
        np.zeros(9 * SLOT), tags=[time_tag(0, 0), time_tag(2 * SLOT, 0.0025)]
    )
    transmitter, receiver = nru.transmitter(config, slots=10), nru.receiver(config)
    graph.connect(silence, nru.lbt_detector(config), transmitter, receiver)
    graph.msg_connect(transmitter, "decisions", board, "decisions")
    graph.msg_connect(receiver, "results", board, "results")
    graph.run()
    (score,) = board.scores()
    assert (score["withheld"], score["sent"], score["block_errors"]) == (3, 7, 0)


def test_a_recording_keeps_its_gap_through_sink_and_source(tmp_path):
    samples = FOUR.waveform(4)
    graph = gr.top_block()
    stream = np.concatenate([samples[:SLOT], samples[2 * SLOT :]])
    graph.connect(
        blocks.vector_source_c(stream, tags=[time_tag(0, 3), time_tag(SLOT, 3.001)]),
        nru.sigmf_sink(FOUR, tmp_path / "gap"),
    )
    graph.run()
    with pytest.raises(ValueError, match="exists"):
        nru.sigmf_sink(FOUR, tmp_path / "gap")

    graph, board, receiver = gr.top_block(), nru.scoreboard(FOUR), nru.receiver(FOUR)
    graph.connect(nru.sigmf_source(FOUR, tmp_path / "gap.sigmf-meta"), receiver)
    graph.msg_connect(receiver, "results", board, "results")
    graph.run()
    assert [(line["sent"], line["lost"], line["block_errors"]) for line in board.scores()] == [
        (3, 1, 0)
    ] * 4


def test_the_users_pdus_travel_and_malformed_ones_are_counted():
    config = nru.trial(**trial(ue(1, 2, 1, 4, uci={"sr": "negative"}, period_slots=2)))
    graph, board, receiver = gr.top_block(), nru.scoreboard(config), nru.receiver(config)
    transmitter = nru.transmitter(config, slots=6, payloads=nru.payload_source.pdus)
    sink = blocks.vector_sink_c()
    graph.connect(transmitter, receiver)
    graph.connect(transmitter, sink)
    graph.msg_connect(transmitter, "sent", board, "sent")
    graph.msg_connect(receiver, "results", board, "results")

    rubbish = [
        pmt.PMT_NIL,
        pmt.intern("x"),
        pmt.cons(pmt.PMT_T, pmt.PMT_T),
        pdu([1, 0]),
        pdu([2, 0, 0, 0]),
        pdu([0] * 4, rnti=9),
        pdu([0] * 4, sr="yes"),
    ]
    for message in [pdu([1, 0, 1, 1]), *rubbish, pdu([0, 0, 0, 1], sr=True), pdu([], sent=False)]:
        transmitter.source().to_basic_block()._post(pmt.intern("pdus"), message)
    for message in rubbish:
        board.to_basic_block()._post(pmt.intern("results"), message)
    graph.run()

    assert payloads(nru.decode(config, np.array(sink.data()))) == [
        (0, 1, "1011", False),
        (2, 1, "0001", True),
        (4, 1, "", False),
    ]
    (score,) = board.scores()
    assert (score["sent"], score["silent"], score["block_errors"]) == (2, 1, 0)
    assert transmitter.source().malformed_messages() == board.malformed_messages() == len(rubbish)


def test_pdus_beyond_the_queue_are_counted():
    config = nru.trial(**trial(ue(1, 0, 1, 1)))
    graph, source = gr.top_block(), nru.uci_source(
        config, slots=1, payloads=nru.payload_source.pdus
    )
    graph.connect(source, blocks.null_sink(config.uplink_size))
    for _ in range(16384 + 5):
        source.to_basic_block()._post(pmt.intern("pdus"), pdu([1]))
    graph.run()
    assert source.refused_pdus() == 5


def test_snr_and_threshold_can_be_changed():
    config = FOUR.with_overrides(["channel.snr_db=40"])
    channel, detector = nru.channel_emulator(config), nru.lbt_detector(config)
    channel.set_snr_db(10)
    detector.set_threshold_dbm(0)
    graph, faded, states = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_c(config.waveform(2)), channel, faded)
    graph.connect(channel, detector, states)
    graph.run()
    assert nru.decode(config, np.array(faded.data()))[0]["snr_db"] == pytest.approx(10, abs=0.5)
    assert set(states.data()) == {0x80}
