"""What a trial says, for the head and the foot of a page."""
from .folder import Line
from .page import Page


def add_facts(page: Page, trial: Line, has_emulated_channel: bool) -> None:
    carrier = trial["carrier"]
    width = (f"{carrier['bandwidth_mhz']} MHz" if "bandwidth_mhz" in carrier
             else f"{carrier['n_prb']} PRBs")
    frequency = carrier.get("center_frequency_hz")
    page.facts["Carrier"] = (f"{width}, {carrier['scs_khz']} kHz"
                             + (f", at {frequency / 1e6:g} MHz" if frequency else ""))
    page.facts["UEs"] = len(trial["ues"])
    if has_emulated_channel:
        channel = trial["channel"]
        page.facts["Channel"] = channel["model"].upper()
        page.facts["Antennas"] = channel["antennas"]


def add_trial(page: Page, trial: Line, summary: str) -> None:
    page.section("Trial")
    page.listing(summary, trial, folded=len(trial["ues"]) > 8)
