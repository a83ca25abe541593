"""Questions about credit."""

from tollbook.api.part import Moment


class CreditQuestions(Moment):
    pass
