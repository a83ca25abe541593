"""Questions about service and its orders."""

from tollbook import projections
from tollbook.api.questions.moment import Moment


class ServiceQuestions(Moment):
    """The questions of `AsOf` about what an account has ordered."""

    def service(self, account: str) -> "projections.ServiceStatus":
        """The plan, term, lines, items, orders and equipment at the end of the day."""
        return self._ask(account, projections.service_status)
