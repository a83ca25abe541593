"""Questions about bills."""

from tollbook.api.part import Moment


class BillQuestions(Moment):
    pass
