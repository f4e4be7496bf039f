id: nru_score_display
label: NR-U Score Display
category: '[NR-U]/Displays'
flags: [need_qt_gui, python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: rates
    label: Rates to Plot
    dtype: string
    default: bler, ack_missed, dtx_to_ack
    hide: part
-   id: causes
    label: Reset on a Change of
    dtype: raw
    hide: part
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   id: results
    domain: message
    optional: true
-   id: sent
    domain: message
    optional: true
-   id: decisions
    domain: message
    optional: true
    hide: ${ trial.to_dict()['lbt']['type'] == 'none' }

asserts:
- ${ nru.variables.are_rates(trial, rates) }
- ${ first_slot >= 0 }

templates:
    imports: |-
        from gnuradio import nru
        import gnuradio.nru.displays
    make: |-
        nru.scoreboard(${trial}, ${first_slot}, True)
        self._${id}_win = nru.displays.score_display(self.${id}, ${rates}.replace(',', ' ').split())
        ${gui_hint() % f'self._{id}_win'}
    callbacks:
    - self._${id}_win.reset(${causes})

documentation: >-
    A scoreboard that shows its table during the run, and plots rates over all UEs. Connect it as an
    NR-U Scoreboard.


    The rates are bler, ack_missed, nack_to_ack, dtx_to_ack, false_alarm, sr_missed, lbt_blocked,
    uci_bler, cg_uci_bler, throughput, size_mismatch, packet_loss and needless_retransmission. Name
    sliders, with commas between, to start counting anew whenever one moves.

file_format: 1
