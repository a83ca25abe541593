"""A bundled package of other services, which the book does not bill but a plan may depend on."""

from attrs import frozen

from tollbook.domain.event import AccountEvent


@frozen(kw_only=True, slots=False)
class PackageChanged(AccountEvent):
    pass


@frozen(kw_only=True, slots=False)
class PackageTaken(PackageChanged):
    """The customer subscribes to a bundled package from this day on."""

    topic = "account.package-taken"
    row = "package"
    rank = 1


@frozen(kw_only=True, slots=False)
class PackageEnded(PackageChanged):
    """The customer has no whole bundled package from this day on."""

    topic = "account.package-ended"
    row = "package-end"
