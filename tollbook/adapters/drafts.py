"""Writing a file so that it appears whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from tollbook.domain.core.errors import InvalidValue, TollbookError


@contextmanager
def draft_of(path: Path, refusal: type[TollbookError] = InvalidValue) -> Iterator[Path]:
    """A name beside the file, which takes the file's place if the block ends well."""
    draft = path.parent / f".{uuid4().hex}.part"
    try:
        try:
            yield draft
            draft.replace(path)
        finally:
            if draft.is_file():
                draft.unlink()
    except OSError as error:
        raise refusal(f"{path} cannot be written: {error.strerror}") from None
