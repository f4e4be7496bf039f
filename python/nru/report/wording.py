"""The names and numbers of figures, as people read them."""
import json
import re
from typing import Any

from .folder import Line, is_number, number

RATES = {
    "bler": "BLER",
    "ack_missed": "ACK missed",
    "nack_to_ack": "NACK to ACK",
    "dtx_to_ack": "DTX to ACK",
    "false_alarm": "False alarm",
    "sr_missed": "SR missed",
    "lbt_blocked": "Blocked by LBT",
    "uci_bler": "UCI BLER",
    "cg_uci_bler": "CG-UCI BLER",
    "throughput": "Throughput",
    "size_mismatch": "Codebook size mismatch",
    "packet_loss": "Packet loss",
    "needless_retransmission": "Needless retransmission",
}
_UNITS = {"db": "dB", "dbm": "dBm", "hz": "Hz", "khz": "kHz", "mhz": "MHz", "us": "µs",
          "ppm": "ppm", "slots": "slots"}
_ACRONYMS = re.compile(r"\b(acks?|cbgs?|cfo|cg|dcis?|harq|id|mcs|nacks?|papr|rb|rnti|scs|snr|srs?"
                       r"|uci)\b")


def plain(value: Any) -> str:
    """Any value as text, without control characters or half surrogate pairs."""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", "\ufffd", text)


def label(key: str) -> str:
    """"channel.snr_db" is "SNR (dB)", and "dci_bits/dcis" is "DCI bits per DCI"."""
    if key in RATES:
        return RATES[key]
    name = plain(key).rpartition(".")[2]
    if name.isdigit():
        return key
    if "/" in name:
        name = name.replace("/", "_per_").replace("blocks_delivered", "delivered_blocks")
        name = name.removesuffix("s")
    stem, _, ending = name.rpartition("_")
    unit = _UNITS.get(ending) if stem else None
    words = _ACRONYMS.sub(lambda found: re.sub("S$", "s", found[0].upper()).replace("Cs", "CS"),
                          (stem if unit else name).replace("_", " "))
    return words[:1].upper() + words[1:] + (f" ({unit})" if unit else "")


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.3g}'):.10f}".rstrip("0").rstrip(".") + " %"


def figure_text(key: str, value: Any) -> str:
    if value is None:
        return "–"
    if not is_number(value):
        return plain(value)
    if key in RATES:
        return percent(value)
    if key.endswith(("_db", "_dbm")):
        return f"{value:.2f}"
    if value == int(value) or abs(value) >= 1000:
        return f"{value:.0f}"
    return f"{value:.4g}"


def figure_cell(line: Line, key: str) -> tuple[str, str]:
    """A figure, and its interval if it has one."""
    low, high = number(line, f"{key}_low"), number(line, f"{key}_high")
    bounds = ("" if low is None or high is None
              else f"{figure_text(key, low).removesuffix(' %')} to {figure_text(key, high)}")
    return figure_text(key, line.get(key)), bounds


def subject(line: Line) -> str:
    """The UE and channel that a line is about."""
    return plain(f"RNTI {line['rnti']} {line['channel'].upper()}")
