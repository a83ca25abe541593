"""Answers: pure functions of a history and a tariff, each giving its reasons.

The names in `__init__.pyi` load on first use, so one question never pays for another's rules.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
