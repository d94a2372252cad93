"""Why a part of the search stops short of a proof. None of these reaches the user."""

from proofs_check.algebra.claims import Fact


class NeedsCases(Exception):
    """Nothing more can be done until it is known whether this fact holds."""

    def __init__(self, fact: Fact) -> None:
        self.fact = fact


class Inapplicable(Exception):
    """A law's condition fails in this case, or a tactic is not for such a goal."""


class Hopeless(Exception):
    """The goal seems false, so no other tactic is to be tried."""


class OutOfEffort(Exception):
    """One attempt has done all the work that it was allowed. Another may still succeed."""


class OutOfTime(Exception):
    """The whole search is over."""


def needs(condition: object, what: str) -> None:
    """Give up unless the condition holds. A trace then says that the tactic needs `what`."""
    if not condition:
        raise Inapplicable(f"needs {what}")
