"""A tariff of the user's own: one TOML file, or a folder of them.

A folder stands for its `.toml` files, merged in the order of their names. The shipped tariffs are
such folders, under `tollbook/tariffs/filed`.

A file is in UTF-8, or in UTF-16 with a byte-order mark. It may be 10 MB long and 20 levels deep,
and `extends` may chain 10 files. A number is never negative. Money is in whole cents, and a percent
or a unit price has up to 8 places. A period is at most 36,500 days or 1,200 months.
"""

import codecs
import os
from pathlib import Path

from tollbook.domain.carrier.tariff import TariffText
from tollbook.domain.core.errors import BadTariff, Fault, NotFound, nearest
from tollbook.tariffs.corrections import with_rules
from tollbook.tariffs.shipped import shipped_ids, shipped_texts
from tollbook.tariffs.source import is_rules_alone, parse
from tollbook.tariffs.tariff import Tariff

TariffLike = str | os.PathLike[str]
"""A shipped tariff's id, or a path."""

LARGEST_BYTES = 10_000_000
LONGEST_CHAIN = 10


def is_path(tariff: TariffLike) -> bool:
    return not isinstance(tariff, str) or tariff.lower().endswith(".toml") or os.sep in tariff


def load_tariff(tariff: TariffLike) -> Tariff:
    """Checked in full. Raises BadTariff with the key and the reason of each fault."""
    if is_path(tariff):
        return Tariff.of(_texts(Path(tariff), LONGEST_CHAIN))
    if (name := str(tariff).strip().lower()) in shipped_ids():
        return Tariff.of(shipped_texts(name))
    if str(tariff) and Path(tariff).is_dir():
        return load_tariff(Path(tariff))
    if Path(tariff).is_file():
        raise NotFound(f"{tariff} is not a tariff file, whose name ends in .toml")
    raise NotFound(f"there is no tariff {tariff!r}{nearest(name, shipped_ids())}")


def _texts(path: Path, links_left: int) -> tuple[TariffText, ...]:
    """Those of what it `extends`, then its own."""
    files = sorted(path.glob("*.toml")) if path.is_dir() else [path]
    if not files:
        raise BadTariff.of(Fault("this folder holds no .toml file", str(path)))
    own = tuple(TariffText(file.name, _read(file)) for file in files)
    own += tuple(each for text in own for each in _subject_to(text, files[0].parent))
    base = next((base for text in own if (base := parse(text).get("extends")) is not None), None)
    if base is None:
        return own
    if isinstance(base, str) and base in shipped_ids():
        return shipped_texts(base) + own
    if not links_left:
        problem = f"goes round in a circle, or through more than {LONGEST_CHAIN} files"
    elif isinstance(base, str) and base.endswith(".toml"):
        return with_rules(_texts(files[0].parent / base, links_left - 1), own)
    else:
        problem = f"must name a shipped tariff or a .toml file{nearest(str(base), shipped_ids())}"
    raise BadTariff.of(Fault(problem, path.name, column="extends", value=str(base)))


def under_rules(texts: tuple[TariffText, ...], rules: TariffLike) -> Tariff:
    return Tariff.of(with_rules(texts, (rules_text(Path(rules)),)))


def rules_text(path: Path) -> TariffText:
    if not is_rules_alone(text := TariffText(path.name, _read(path))):
        problem = "must be true in a file that is laid over a tariff"
        raise BadTariff.of(Fault(problem, path.name, column="rules_only"))
    return text


def holds_rules_alone(tariff: TariffLike) -> bool:
    path = Path(tariff)
    return path.is_file() and is_path(tariff) and is_rules_alone(TariffText(path.name, _read(path)))


def _subject_to(text: TariffText, folder: Path) -> list[TariffText]:
    """A value of the wrong type is left for the check to name."""
    names = parse(text).get("subject_to")
    listed = names if isinstance(names, list) else ()
    return [rules_text(folder / name) for name in listed if isinstance(name, str)]


def _read(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            content = stream.read(LARGEST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadTariff.of(Fault(f"cannot be read: {cause}", str(file))) from None
    if len(content) > LARGEST_BYTES:
        raise BadTariff.of(Fault(f"is larger than {LARGEST_BYTES:,} bytes", str(file)))
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise BadTariff.of(
            Fault(f"line {line} is not UTF-8; save it as UTF-8", str(file))
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
