"""A roster does what a list would, in every version that it has ever had."""

import pickle
from random import Random
from typing import NamedTuple

import pytest

from tollbook.domain.core.roster import Roster


class Member(NamedTuple):
    key: int
    number: str
    county: str


def county_of(member):
    return member.county


def moved(member):
    return member._replace(county="gamma")


def versions(chance):
    """Pairs of a roster and the list that it should be. Each is made from any earlier one."""
    made = [(Roster.of([]), [])]
    for turn in range(150):
        roster, plain = chance.choice(made[-4:])
        number, how = chance.choice(("", "", *"abcdef")), chance.random()
        if how < 0.5:
            keys = range(100 * turn, 100 * turn + chance.choice((1, 1, 2, 70)))
            new = [Member(key, number, chance.choice(("alpha", "beta"))) for key in keys]
            made.append((roster.plus(new), plain + new))
        elif how < 0.7:
            left = [x for x in plain if x.number != number]
            made.append((roster.without(roster.having("number", number)), left))
        elif how < 0.85:
            made.append((roster.without(roster.newest(3)), plain[:-3]))
        else:
            changed = [moved(x) if x.number == number else x for x in plain]
            made.append((roster.changed(roster.having("number", number), moved), changed))
    return made


@pytest.mark.parametrize("seed", range(3))
def test_no_version_is_disturbed_by_those_made_from_it(seed):
    for roster, plain in versions(Random(seed)):
        assert (list(roster), list(reversed(roster))) == (plain, plain[::-1])
        assert len(roster) == len(plain)
        assert [roster[n] for n in range(-len(plain), len(plain), 17)] == (plain * 2)[::17]
        assert list(roster.having("number", "a")) == [x for x in plain if x.number == "a"]
        assert list(roster.mapped(moved)) == list(map(moved, plain))
        counties = dict.fromkeys(map(county_of, plain))
        assert [(name, list(group)) for name, group in roster.by(county_of).items()] == [
            (name, [x for x in plain if x.county == name]) for name in counties
        ]


def test_two_versions_tell_in_what_they_differ():
    members = [Member(n, str(n), "alpha") for n in range(200)]
    first = Roster.of(members)
    second = first.without(first.having("key", 7)).changed(first.having("key", 99), moved)
    assert first.beyond(second) == (members[7], members[99])
    assert second.beyond(first) == (moved(members[99]),)
    assert second.joined(first.beyond(second)) == first


def test_it_stands_in_for_a_tuple():
    members = tuple(Member(n, "", "alpha") for n in range(20))
    roster = Roster.of(members)
    assert (roster, hash(roster), repr(roster)) == (members, hash(members), repr(members))
    assert (roster[3:5], roster + members) == (members[3:5], members * 2)
    assert pickle.loads(pickle.dumps(roster)) == members
    assert roster != members[1:]
    with pytest.raises(IndexError):
        roster[20]
