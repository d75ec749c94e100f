"""Signals, detectors and buffer stops along a track. Tracks are split there."""

from bisect import bisect_left

from interlock.importing.network import Mark, SourceElement, SourceSignal, TrackPlan

NEAR = 30
"""Metres within which a signal and a detector count as standing together."""
STOPS_NO_TRAIN = "signals that stop no train, such as distants and boards"


def add_buffer(network: TrackPlan, id_: str, track: SourceElement, share: float) -> None:
    """A layout has buffer stops only at open ends, so it goes to the nearer one."""
    ends = [(share, track.ports["a"]), (1 - share, track.ports["b"])]
    if not (open_ends := [(away, port) for away, port in ends if not port.link]):
        network.summary.leave_out("buffer stops on track that has no open end", id_)
        return
    away, port = min(open_ends, key=lambda end: end[0])
    port.buffer = True
    if away * (track.length or 0) > 1:
        network.summary.guess("buffer stops moved to the end of their track", id_)


def cut_at_marks(network: TrackPlan) -> None:
    for track in [element for element in network.elements if element.marks]:
        marks, track.marks = _signals_at_detectors(network, track), []
        shares = sorted({mark.share for mark in marks if not _at_a_port(mark)})
        pieces = network.cut(track, shares)
        for mark in marks:
            if _at_a_port(mark):
                port = pieces[-1].ports["b"] if mark.share else pieces[0].ports["a"]
            else:
                index = bisect_left(shares, mark.share)
                port = pieces[index].ports["b"] if mark.towards_b else pieces[index + 1].ports["a"]
            if isinstance(mark.what, str):
                port.detector = mark.what
            elif port.signal:
                what = "signals that stand where another faces the same way"
                network.summary.leave_out(what, mark.what.id)
            else:
                port.signal = mark.what


def _at_a_port(mark: Mark) -> bool:
    """A signal that faces into a track from its very end needs a piece to stand on."""
    return mark.share in (0, 1) if isinstance(mark.what, str) else mark.share == mark.towards_b


def _signals_at_detectors(network: TrackPlan, track: SourceElement) -> list[Mark]:
    """A train that waits at a signal must not occupy the first circuit of its route."""
    detectors = sorted(mark.share for mark in track.marks if isinstance(mark.what, str))
    if not detectors or not track.length:
        return track.marks
    taken = {
        (mark.share, mark.towards_b) for mark in track.marks if isinstance(mark.what, SourceSignal)
    }
    marks = []
    for mark in track.marks:
        index = bisect_left(detectors, mark.share)
        beside = detectors[max(index - 1, 0) : index + 1]
        metres, nearest = min((abs(share - mark.share) * track.length, share) for share in beside)
        place = nearest, mark.towards_b
        if isinstance(mark.what, SourceSignal) and metres <= NEAR and place not in taken:
            network.summary.guess(f"signals moved up to {NEAR} m, to a detector", mark.what.id)
            taken.add(place)
            mark = mark._replace(share=nearest)
        marks.append(mark)
    return marks
