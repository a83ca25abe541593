"""Money, dates, events and aggregates. No I/O and no clock.

The names in `__init__.pyi` load on first use, since each brings many kinds of event with it.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
