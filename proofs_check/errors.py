"""The two ways in which a checker does not accept a file."""


class Refusal(ValueError):
    """Its message is one line, so that text from a file cannot pose as a verdict."""

    def __str__(self) -> str:
        return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in super().__str__())


class Rejected(Refusal):
    """The certificate does not prove what it says."""


class Unsupported(Refusal):
    """The file is past a limit, or of a newer format: this checker cannot judge it."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)
