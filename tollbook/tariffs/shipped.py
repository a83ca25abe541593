"""The tariffs that come with the package: one folder of TOML files each."""

from functools import cache
from importlib.resources import files

from tollbook.domain.carrier.tariff import TariffText
from tollbook.domain.core.errors import NotFound, nearest
from tollbook.tariffs.tariff import Tariff


def shipped_ids() -> list[str]:
    folders = (files("tollbook.tariffs") / "filed").iterdir()
    return sorted(folder.name for folder in folders if (folder / "terms.toml").is_file())


def shipped_texts(tariff: str) -> tuple[TariffText, ...]:
    if tariff not in shipped_ids():
        raise NotFound(f"there is no tariff {tariff!r}{nearest(tariff, shipped_ids())}")
    folder = files("tollbook.tariffs") / "filed" / tariff
    return tuple(
        TariffText(f"{tariff}/{file.name}", file.read_text(encoding="utf-8"))
        for file in sorted(folder.iterdir(), key=lambda file: file.name)
        if file.name.endswith(".toml")
    )


@cache
def shipped(tariff: str) -> Tariff:
    return Tariff.of(shipped_texts(tariff))
