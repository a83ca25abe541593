"""Questions about service and its orders."""

from tollbook import projections
from tollbook.api.questions.moment import Moment


class ServiceQuestions(Moment):
    def service(self, account: str) -> "projections.ServiceStatus":
        return self._ask(account, projections.service_status)
