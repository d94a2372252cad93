"""The two ways in which a checker does not accept a file."""


class Rejected(ValueError):
    """The certificate does not prove what it says."""


class Unsupported(ValueError):
    """The file is past a limit, or of a newer format: this checker cannot judge it."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)
