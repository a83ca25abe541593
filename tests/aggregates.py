"""What the tests of the six aggregates share."""

from attrs import evolve

ODD_IDS = ["A/1", "A%2F1", "100%", "deposit:A1", "/%25:/"]
"""Each has a character that means something in the id of a stream."""


def head(book):
    """The last position of the log."""
    return int(book.seal().partition("-")[0])


def from_repository(book, kind, subject, ref="", version=None):
    """As any eventsourcing application would load it."""
    repository = book._office.repository
    return repository.get(kind.stream(subject, ref), version=version, projector_func=kind.project)


def state(aggregate):
    """Without its version, which a void raises."""
    return evolve(aggregate, version=0)
