"""A file on which an audit rests."""

from datetime import datetime

from attrs import frozen


@frozen(kw_only=True)
class SourceFile:
    """A file from which something was recorded, or the mapping by which it was read.

    Its name and digest are stored on the first event recorded from it, so the seal covers them. A
    file that held only duplicates is not listed, and neither is one that release 1.0.0 imported.
    The files that a mapping of several tables reads are listed together, if any of them brings a
    new fact.
    """

    name: str
    """As it was given to the import."""
    digest: str
    """The SHA-256 of its bytes, as `sha256sum` prints it."""
    recorded_at: datetime
    by: str
