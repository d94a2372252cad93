"""From an expression to its normal form, case by case, keeping track of where it has a value."""

from collections.abc import Iterator, Sequence

from proofs_check.algebra.syntax import Expression
from proofs_check.symbolic import quotients
from proofs_check.symbolic.cases import Case, Reasoner
from proofs_check.symbolic.facts import Fact, Facts, equation
from proofs_check.symbolic.formulas import as_text, shortened
from proofs_check.symbolic.polynomials import Poly
from proofs_check.symbolic.powers import raised
from proofs_check.symbolic.quotients import Quotient
from proofs_check.symbolic.signs import THOROUGH
from proofs_check.symbolic.steps import Step, Stuck

OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}
_ARITHMETIC = {"+": quotients.add, "-": quotients.subtract, "*": quotients.multiply}

Valued = Iterator[tuple[Case, Quotient]]


def alternatives(relation: str, poly: Poly) -> list[Facts]:
    """`poly relation 0` holds exactly when all the facts of one alternative do."""
    if relation == "==":
        return [equation(poly)]
    if relation == "!=":
        return [(Fact(poly, True),), (Fact(-poly, True),)]
    return [(Fact(poly if ">" in relation else -poly, "=" not in relation),)]


class Translator:
    """With `assumed`, what is read is known to have a value. Otherwise that must be proved."""

    def __init__(self, reasoner: Reasoner, assumed: bool) -> None:
        self.reasoner, self.algebra, self.assumed = reasoner, reasoner.algebra, assumed
        self.ruled_out: list[Step] = []  # why the cases with no value do not arise

    def outcomes(self, node: Expression, case: Case) -> Iterator[tuple[Case, bool]]:
        """Cover the case with parts in which the condition is true, or false."""
        if node.kind == "not":
            for part, truth in self.outcomes(node.operands[0], case):
                yield part, not truth
        elif node.kind in ("and", "or", "implies"):
            for part, truth in self.outcomes(node.operands[0], case):
                if truth == (node.kind != "or"):
                    yield from self.outcomes(node.operands[1], part)
                else:
                    yield part, node.kind != "and"
        else:
            for part, gap in self.difference(node, case):
                for truth, relation in ((True, node.kind), (False, OPPOSITE[node.kind])):
                    options = alternatives(relation, gap.top)
                    for facts in options:
                        if not any(fact.is_absurd for fact in facts):
                            shown = facts[0].text(self.algebra) if len(options) > 1 else ""
                            yield self.reasoner.given(part, facts, shown), truth

    def difference(self, comparison: Expression, case: Case) -> Valued:
        return self.values(Expression("-", comparison.operands), case)

    def values(self, node: Expression, case: Case) -> Valued:
        """Cover the case with parts, each with the expression's normal form there."""
        algebra = self.algebra
        algebra.budget.spend(20)
        if node.kind == "number":
            yield case, Quotient(algebra.constant(node.value))
        elif node.kind == "name":
            yield case, Quotient(algebra.ring.gens[algebra.names.index(node.name)])
        else:
            for part, operands in self._each(node.operands, case):
                yield from self._apply(node, operands, part)

    def _each(
        self, nodes: Sequence[Expression], case: Case
    ) -> Iterator[tuple[Case, list[Quotient]]]:
        if not nodes:
            yield case, []
            return
        for part, first in self.values(nodes[0], case):
            for piece, rest in self._each(nodes[1:], part):
                yield piece, [first, *rest]

    def _apply(self, node: Expression, operands: list[Quotient], case: Case) -> Valued:
        algebra, first = self.algebra, operands[0]
        if node.kind == "neg":
            yield case, first.negated()
        elif node.kind in _ARITHMETIC:
            yield case, _ARITHMETIC[node.kind](algebra, *operands)
        elif node.kind == "/":
            minus_one = Quotient(algebra.constant(-1))
            for part, inverse in self._power(node, operands[1], minus_one, case):
                yield part, quotients.multiply(algebra, first, inverse)
        elif node.kind == "^":
            yield from self._power(node, first, operands[1], case)
        elif node.name == "sqrt":
            yield from self._power(node, first, Quotient(algebra.constant(1) / 2), case)
        elif node.name == "abs":
            for part, sign in self.reasoner.by_weak_sign(first.top, case):
                yield part, first if sign > 0 else first.negated()
        elif len(operands) == 1:
            yield case, first
        else:
            gap = quotients.subtract(algebra, first, operands[1])
            for part, sign in self.reasoner.by_weak_sign(gap.top, case):
                winner = first if (sign > 0) == (node.name == "max") else operands[1]
                yield from self._apply(node, [winner, *operands[2:]], part)

    def _power(self, node: Expression, base: Quotient, exponent: Quotient, case: Case) -> Valued:
        for part, value in raised(self.reasoner, base, exponent, case):
            if value is not None:
                yield part, value
            elif not self.assumed:
                where = f" where {', '.join(part.conditions)}" if part.conditions else ""
                shown = shortened(as_text(node))
                step = self.reasoner.contradiction(part) or self.reasoner.contradiction(
                    part, THOROUGH // 8
                )
                if not step:
                    raise Stuck(f"{shown} was not shown to have a value{where}")
                self.ruled_out.append(
                    Step(f"So {shown} has a value: it would have none only{where}.", (step,))
                )
