"""Gathers legs into connections: each is one number that one channel dialled.

Asterisk writes a row for every pair of channels in a bridge, for every telephone that it rings,
and again whenever a channel goes on to something else (its CDR Specification).
"""

import re
from collections.abc import Iterable, Sequence

from attrs import Factory, define
from msgspec.structs import replace

from tollbook.adapters.files.calls.legs import Leg
from tollbook.domain.core.values import is_toll_free
from tollbook.tariffs.rating.call import Call

PAUSE = 15
"""The most seconds that pass between two legs of one call."""

_NUMBERED = re.compile(r".+-[0-9a-f]{8}(?:[;,][12])?")
"""A channel's name that no other call has. An analog port's name is used again at once."""
_RECENT = 50


@define(eq=False)
class Connection:
    call: Call
    """Its numbers and its start."""
    legs: list[Leg]
    """The rows that it accounts for. The first began it."""
    named_by: Leg
    answered: bool
    began: int
    ended: int
    timed: list[Leg] = Factory(list)
    """The rows in which it was up. One that joins two calls is in both."""
    spans: list[tuple[int, int]] = Factory(list)
    announcements: int = 0

    @classmethod
    def of(cls, leg: Leg, answered: bool) -> "Connection":
        made = cls(leg.call, [leg], leg, answered, leg.began, leg.ended)
        if answered:
            made.lasts_through(leg, leg.at)
        return made

    @property
    def seconds(self) -> int:
        """No second counts twice."""
        total = reached = 0
        for start, end in sorted(self.spans):
            total, reached = total + max(end - max(start, reached), 0), max(end, reached)
        return total

    def lasts_through(self, leg: Leg, since: int) -> None:
        self.timed.append(leg)
        self.spans.append((max(since, self.spans[0][0]) if self.spans else since, leg.ended))
        self.ended = max(self.ended, leg.ended)

    def take(self, leg: Leg) -> None:
        self.legs.append(leg)
        self.began = min(self.began, leg.began)
        if not self.answered:
            self.ended = max(self.ended, leg.ended)

    def is_near(self, leg: Leg) -> bool:
        pause = PAUSE + leg.play
        return leg.began <= self.ended + pause and self.began <= leg.ended + pause

    def is_up_at(self, leg: Leg) -> bool:
        return leg.at < self.ended - leg.play or (leg.at == self.legs[0].at and not leg.coarse)

    def goes_on_in(self, leg: Leg) -> bool:
        return abs(leg.began - self.ended) <= leg.play


def connections(legs: Sequence[Leg]) -> list[Connection]:
    """`legs` are in the order of their answers."""
    if len(legs) == 1 and legs[0].role in ("talk", "whole"):  # As most calls are.
        return [Connection.of(legs[0], legs[0].answered)]
    found = _Gathering(leg for leg in legs if not leg.answered)
    waiting = [leg for leg in legs if not (leg.answered and found.place_answered(leg))]
    for leg in legs:
        if leg.answered and leg.role == "conference":
            found.keep_guest(leg)
    # Voicemail answers a call that nobody took. An announcement does not.
    for leg in sorted(waiting, key=lambda leg: (leg.role != "voicemail", leg.answered)):
        (found.place_alone if leg.answered else found.place_unanswered)(leg)
    return found.made


class _Gathering:
    def __init__(self, unanswered: Iterable[Leg]) -> None:
        self.made: list[Connection] = []
        self._by_caller: dict[tuple[str, str], list[Connection]] = {}
        self._by_peer: dict[str, Connection] = {}
        self._guests: dict[str, Connection] = {}
        self._rung = {leg.peer: leg for leg in unanswered if _NUMBERED.fullmatch(leg.peer)}

    def place_answered(self, leg: Leg) -> bool:
        """False for a row that the switch answered itself, which waits for all the others."""
        own, dialled = self._own(leg), self._dialled(leg.channel, leg)
        moved = dialled if dialled and dialled.goes_on_in(leg) else None
        if moved:  # The party who was called is parked or transferred, and stays on the line.
            moved.lasts_through(leg, leg.began)
        if leg.role == "conference":
            self._join_conference(leg, own or moved)
        elif leg.role in ("talk", "whole"):
            self._talk(leg, own, dialled)
        elif moved:
            moved.take(leg)
        else:
            return False
        return True

    def _join_conference(self, leg: Leg, connection: Connection | None) -> None:
        if connection:
            connection.take(leg)
            connection.lasts_through(leg, leg.at)
        self._guests[leg.channel] = connection or self._begin(leg, True)

    def keep_guest(self, leg: Leg) -> None:
        """Of two channels in a conference only the older has the row, which times them both."""
        guest = self._guests.get(leg.peer) or self._dialled(leg.peer, leg)
        if guest and guest.is_near(leg):
            guest.lasts_through(leg, leg.at)

    def _talk(self, leg: Leg, own: Connection | None, dialled: Connection | None) -> None:
        was_up = bool(dialled or self._by_caller.get((leg.caller, leg.id)))
        far = self._dialled(leg.peer, leg) if was_up and not leg.rang else None
        if far and far.legs[0].channel != leg.channel:  # Another call's party is brought in.
            far.lasts_through(leg, leg.began)
            if own and own.goes_on_in(leg):
                own.lasts_through(leg, leg.at)
            (own or far).take(leg)
        elif own and (own.is_up_at(leg) or (own.goes_on_in(leg) and not leg.rang)):
            own.lasts_through(leg, leg.at)
            own.take(leg)
        elif dialled and not leg.rang and not _is_number(leg.call.to):
            dialled.take(leg)
        else:
            made = self._by_peer[leg.peer] = self._begin(leg, True)
            rung = self._rung.get(leg.peer) if was_up else None
            if rung and rung.channel != leg.channel and abs(leg.began - rung.ended) <= leg.play:
                made.call = _as_dialled_in(rung, leg)

    def place_unanswered(self, leg: Leg) -> None:
        own = self._own(leg)
        if own and not any(each.peer == leg.peer for each in own.legs[-_RECENT:]):
            own.take(leg)
        else:
            self._begin(leg, False)

    def place_alone(self, leg: Leg) -> None:
        """What the switch says before or after it dials is no part of the call."""
        if (own := self._own(leg)) is None:
            refused = leg.role == "announcement" and not (leg.rang or _may_be_wanted(leg))
            self._begin(leg, not refused)
            return
        own.take(leg)
        if own.answered and not own.legs[0].peer and own.legs[0].role != "talk":
            own.lasts_through(leg, leg.at)
        else:
            own.announcements += 1

    def _begin(self, leg: Leg, answered: bool) -> Connection:
        self.made.append(made := Connection.of(leg, answered))
        if leg.caller:
            self._by_caller.setdefault((leg.caller, leg.id), []).append(made)
        return made

    def _own(self, leg: Leg) -> Connection | None:
        """Its channel's connection to the same number, or to any if it names none."""
        for each in self._by_caller.get((leg.caller, leg.id), [])[: -_RECENT - 1 : -1]:
            same = each.legs[0].call.to == leg.call.to or not _is_number(leg.call.to)
            if same and each.is_near(leg):
                return each
        return None

    def _dialled(self, channel: str, leg: Leg) -> Connection | None:
        """The connection that reached this channel."""
        found = self._by_peer.get(channel)
        return found if found and found.is_near(leg) and _NUMBERED.fullmatch(channel) else None


def _is_number(dialled: str) -> bool:
    """Not a step of the switch's own script, such as `s` or `h`."""
    return dialled.lstrip("+*#")[:1].isdigit()


def _may_be_wanted(leg: Leg) -> bool:
    """A recording is what the holder of a toll-free number, or a Local channel, may want played."""
    return is_toll_free(leg.call.to) or bool(leg.onward)


def _as_dialled_in(rung: Leg, answered: Leg) -> Call:
    """A call that was transferred while it rang is still that of the party who dialled it."""
    return replace(rung.call, start=answered.call.start, row=answered.call.row)
