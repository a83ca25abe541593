"""Questions about audit."""

from tollbook.api.part import Moment


class AuditQuestions(Moment):
    pass
