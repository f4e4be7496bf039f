"""What the variable blocks of GNU Radio Companion evaluate to.

Each `make_` function takes the fields of a dialog, leaves out those that are blank or hidden, and
lets the library judge the rest. So a wrong value turns its block red, with the library's message.
"""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Optional

from .nru_python import scoreboard, trial as Trial

Fields = Mapping[str, Any]
Keys = dict[str, Any]

_last_trial: Optional[Trial] = None


@dataclass(frozen=True)
class Section:
    """A part of a trial, as overrides that still lack the start of their path."""

    name: str
    overrides: list[str]
    #: What it was checked on.
    carrier: Optional["Section"] = None

    def at(self, path: str) -> list[str]:
        return [path + override for override in self.overrides]

    def __str__(self) -> str:
        return self.name


def make_carrier(fields: Fields) -> Section:
    if fields["source"] == "file":
        keys = Trial.load(fields["path"]).to_dict()["carrier"]
    else:
        width = "n_prb" if fields["bandwidth_mhz"] == "n_prb" else "bandwidth_mhz"
        keys = _given(fields, "scs_khz", width, "cell_id", "start_crb", "center_frequency_hz",
                      "sample_rate")
    carrier = _section(fields, keys)
    _check(carrier, ["ues[0]={rnti: 1, pucch: {format: 0, symbols: 1, starting_prb: 0}, "
                     "uci: {bits: 1}}"])
    return carrier


def make_pucch(fields: Fields) -> Section:
    keys = _load_ue(fields, "pucch")["pucch"] if fields["source"] == "file" else _pucch(fields)
    pucch = _section(fields, keys, _reference(fields, "carrier"))
    # The least that the resource can carry; the UE checks its real payload.
    is_live = any("max_bits" in override for override in pucch.overrides)
    uci = "harq={}" if is_live else "bits=2" if int(keys["format"]) < 2 else "bits=3"
    _check(pucch.carrier, [*pucch.at("ues[0].pucch"), f"ues[0].uci.{uci}"])
    return pucch


def make_pusch(fields: Fields) -> Section:
    keys = _load_ue(fields, "pusch")["pusch"] if fields["source"] == "file" else _pusch(fields)
    pusch = _section(fields, keys, _reference(fields, "carrier"))
    _check(pusch.carrier, pusch.at("ues[0].pusch"))
    return pusch


def make_ue(fields: Fields) -> Section:
    if fields["source"] == "file":
        return _section(fields, _load_ue(fields))
    channels = {name: _reference(fields, name) for name in fields["channels"].split("+")}
    overrides = [_assignment({**_given(fields, "rnti", "power_db"), "uci": _uci(fields)})]
    for name, channel in channels.items():
        overrides += channel.at(f".{name}")
    if "pucch" in channels and fields["sr"] != "none" and fields["sr_pucch"] is not None:
        # It shares the occasions of the main resource.
        overrides += _reference(fields, "sr_pucch").at(".sr_pucch")
        overrides += [".sr_pucch.period_slots=null", ".sr_pucch.offset_slots=null"]
    ue = Section(fields["id"], overrides + _more(fields, "."), channel.carrier)
    _check(ue.carrier, ue.at("ues[0]"))
    return ue


def make_trial(fields: Fields) -> Trial:
    global _last_trial
    if fields["source"] == "file":
        _last_trial = Trial.load(fields["path"], _more(fields))
        return _last_trial
    ues = fields["ues"] if isinstance(fields["ues"], (list, tuple)) else [fields["ues"]]
    overrides = _reference(fields, "carrier").at("carrier") + ["ues" + _assignment([{}] * len(ues))]
    for index, ue in enumerate(ues):
        overrides += _reference({"ues": ue}, "ues").at(f"ues[{index}]")
    keys = {**_given(fields, "seed", "slots", "harq_loop"), "sync": {"mode": fields["sync"]},
            "channel": _channel(fields), "lbt": _lbt(fields)}
    _last_trial = _parse(_json(keys), overrides + _more(fields))
    return _last_trial


def in_editor(kind: str, fields: Fields, variables: Fields) -> Any:
    """Calls `make_KIND` with each section taken anew from the editor's variables.

    After an edit, the editor fills the fields from a cache, which lags by a step for each link in a
    chain of variables.
    """
    def current(value: Any) -> Any:
        if isinstance(value, (list, tuple)):
            return [current(each) for each in value]
        if isinstance(value, Section) and isinstance(variables.get(value.name), Section):
            return variables[value.name]
        return value

    return globals()[f"make_{kind}"]({name: current(value) for name, value in fields.items()})


def last_trial() -> Optional[Trial]:
    """Ports follow this while their own trial is wrong, so that a typing error cuts no wires."""
    return _last_trial


def wired_for(trial: Trial, **wiring: int) -> Trial:
    """The trial, if it fits the ports of a generated flowgraph; a file may since have changed."""
    found = {"antennas": trial.antennas, "lbt": senses(trial)}
    for name, expected in wiring.items():
        if found[name] != expected:
            raise ValueError(f"the flowgraph is wired for {name}={expected}, but the trial has "
                             f"{name}={found[name]}; choose the trial in GNU Radio Companion, "
                             "connect the ports and generate again")
    return trial


def senses(trial: Trial) -> bool:
    return trial.to_dict()["lbt"]["type"] != "none"


def rntis_with(trial: Trial, key: str) -> list[int]:
    """The UEs that have a "pucch", a "pusch", or a live codebook, "harq"."""
    return [ue["rnti"] for ue in trial.to_dict()["ues"] if key in {*ue, *ue.get("uci", ())}]


def are_rates(trial: Trial, names: str) -> bool:
    """Whether a scoreboard has them all."""
    try:
        for name in names.replace(",", " ").split():
            scoreboard(trial).rate(name)
    except ValueError:
        return False
    return True


def example(name: str) -> str:
    """The path of an example trial, in a checkout or an installation."""
    here = Path(__file__).resolve()
    folders = [here.parents[2] / "examples"]
    folders += [prefix / "share/gr-nru/examples" for prefix in here.parents]
    for folder in folders:
        if (folder / name).is_file():
            return str(folder / name)
    raise ValueError(f"the example {name} is not installed")


def _pucch(fields: Fields) -> Keys:
    number = int(fields["format"])
    is_interlaced = fields["mapping"] == "interlaced" and number != 4
    applies = {
        "interlaces": is_interlaced,
        "rb_sets": is_interlaced,
        "starting_prb": not is_interlaced,
        "second_hop_prb": not is_interlaced,
        "prbs": not is_interlaced and number in (2, 3),
        "initial_cyclic_shift": number < 2,
        "time_domain_occ": number == 1,
        "occ_length": number == 4 or (is_interlaced and number >= 2),
        "occ_index": number == 4 or (is_interlaced and number >= 2 and fields["occ_length"] != "1"),
        "pi2_bpsk": number >= 3,
        "additional_dmrs": number >= 3,
        "max_code_rate": number >= 2,
        "group_hopping": number != 2,
    }
    return _given(fields, "format", "symbols", "start_symbol", "period_slots", "offset_slots",
                  *(name for name in applies if applies[name]))


def _pusch(fields: Fields) -> Keys:
    names = ["fdra"] if fields["allocation"] == "fdra" else ["interlaces", "rb_sets"]
    if fields["mapping_type"] == "b":
        names += ["start_symbol"]
    if fields["late_start"] != "none":
        names += ["late_start", "late_start_symbols"]
    if fields["max_transmissions"] != 1:
        names += ["max_cbgs"]
    return _given(fields, *names, "mapping_type", "symbols", "mcs", "mcs_table",
                  "transform_precoding", "repetitions", "period_slots", "offset_slots",
                  "harq_processes", "max_transmissions", "configured_grant")


def _uci(fields: Fields) -> Keys:
    keys = _given(fields, "sr") if "pucch" in fields["channels"] else {}
    if fields["uci"] == "harq":
        harq = _given(fields, "codebook", "load", "missed_dci", "block_error_rate")
        harq["cells"] = [_given(fields, "codewords", "max_cbgs")] * int(fields["cells"])
        if fields["one_shot"]:
            harq["one_shot"] = {}
        return {**keys, "harq": harq}
    if fields["uci"] == "none":
        return keys
    return {**keys, **_given(fields, fields["uci"], "dtx_probability")}


def _channel(fields: Fields) -> Keys:
    keys = _given(fields, "model", "snr_db", "antennas", "timing_offset_us", "cfo_hz")
    if fields["model"] != "awgn":
        keys.update(_given(fields, "doppler_hz"))
    if fields["interference"] != "none":
        names = ["recording"] if fields["interference"] == "recording" else ["load", "burst_us"]
        keys["interference"] = [_given(fields, "rb_sets", "power_dbm", "hidden", *names)]
    return keys


def _lbt(fields: Fields) -> Keys:
    if fields["lbt"] == "none":
        return {}
    names = {"1": ["priority_class"], "semi_static": ["frame_period_ms"]}.get(fields["lbt"], [])
    return {"type": fields["lbt"],
            **_given(fields, "threshold_dbm", "full_scale_dbm", "cp_extension", *names)}


def _load_ue(fields: Fields, channel: str = "rnti") -> Keys:
    """The UE of a file that the dialog names, or else the first that has the channel."""
    ues = [ue for ue in Trial.load(fields["path"]).to_dict()["ues"] if channel in ue]
    for ue in ues:
        if fields["file_rnti"] in (None, ue["rnti"]):
            return ue
    if not ues:
        raise ValueError(f"{fields['path']}: no UE has a {channel}")
    raise ValueError(f"{fields['path']}: rnti: {fields['file_rnti']} is not allowed; expected "
                     + ", ".join(str(ue["rnti"]) for ue in ues))


def _reference(fields: Fields, name: str) -> Section:
    if not isinstance(fields[name], Section):
        raise ValueError(f"{name}: expected the ID of an NR-U variable block that has no error")
    return fields[name]


def _given(fields: Fields, *names: str) -> Keys:
    return {name: fields[name] for name in names if fields[name] is not None}


def _more(fields: Fields, prefix: str = "") -> list[str]:
    return [prefix + each.strip() for each in fields["more"].split(";") if each.strip()]


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False,
                      default=lambda other: getattr(other, "tolist", other.__str__)())


def _assignment(value: Any) -> str:
    return "=" + _json(value)


def _section(fields: Fields, keys: Keys, carrier: Optional[Section] = None) -> Section:
    return Section(fields["id"], [_assignment(keys), *_more(fields, ".")], carrier)


def _parse(text: str, overrides: list[str], common_path: str = "") -> Trial:
    try:
        return Trial.parse(text, overrides)
    except ValueError as error:
        raise ValueError(str(error).removeprefix("--set ").removeprefix(common_path)) from None


def _check(carrier: Optional[Section], overrides: list[str]) -> None:
    """Tries the overrides in a trial of one UE."""
    assert carrier is not None
    _parse("ues: [{rnti: 1}]", carrier.at("carrier") + overrides, "ues[0].")
