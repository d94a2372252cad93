"""What the user asks to have proved, refused at once if the engine cannot speak of it."""

from collections.abc import Iterator
from contextlib import contextmanager

from exactefs.explore.conjectures.advice import to_statement
from exactefs.explore.conjectures.drafts import Space
from exactefs.explore.conjectures.targets import Target
from exactefs.explore.language import InstanceFormula
from exactefs.explore.theorems.sizes import Question
from exactefs.model.carets import pointing
from exactefs.model.errors import InputError, LimitError
from proofs_check.errors import Rejected, Unsupported
from proofs_check.theorem.statement import MOST, Family
from proofs_check.theorem.supposing import suppose
from proofs_check.work import metered


def to_question(target: Target, space: Space, family: Family | None = None) -> Question:
    for what, sizes in (("agents", space.agents), ("tasks", space.tasks)):
        if sizes[-1] > MOST:
            raise LimitError(f"{what}: {sizes[-1]:,} is past a theorem's limit of {MOST}.")
    if (statement := to_statement(target, space)) is None:
        raise InputError("a proof needs formulas as text, and cannot look into a Python function.")
    statement = statement._replace(family=family)
    for formula in (target.where, target.subject):
        if isinstance(formula, InstanceFormula):
            alone = statement._replace(conjecture=formula.tree, where=None)
            for size in statement.sizes:
                with refusing(formula.place, formula.text):
                    suppose(alone, *size)
    return Question(statement, target, space)


@contextmanager
def refusing(place: str, text: str) -> Iterator[None]:
    """The checker's objections, as the package's own errors."""
    try:
        with pointing(place, text), metered():
            yield
    except Unsupported as error:
        raise LimitError(f"{place}: {error}.") from None
    except Rejected as error:
        raise InputError(f"{place}: {error}.") from None
