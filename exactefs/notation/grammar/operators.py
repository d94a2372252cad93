r"""The grammar of what binds a variable: \sum, \prod, \max, \lim and \frac{d}{dx}."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from exactefs.notation import trees
from exactefs.notation.grammar.ellipses import has_dots, run_in
from exactefs.notation.grammar.terms import Terms
from exactefs.notation.scanner import Symbol
from exactefs.notation.trees import call, conjunction, conjuncts, fault, make, two_readings
from exactefs.notation.usage import enclosed
from proofs_check.algebra.syntax_tree import LIMITS, Expression, walk

FINITE = {"max": "largest", "min": "least"}
_FOR_INDEX = r"expected an index and its two ends, as in \sum_{k=1}^{n} or sum(k^2, k, 1, n)."


class Domain(NamedTuple):
    """The variables that are bound, and what is said of them."""

    variables: list[Expression]
    conditions: list[Expression]


class Approach(NamedTuple):
    r"""`x \to 0^+`, with the name of its limit in the plain form."""

    variable: Expression
    point: Expression
    limit: str


class Operators(Terms):
    @abstractmethod
    def domain(self, body: Sequence[Expression] | None = None) -> Domain:
        r"""As in `i, j \in [n]`. After a comma, it goes on with the indices of a `body` alone."""

    def operator(self, symbol: Symbol) -> Expression:
        if symbol.text == "limit":
            return self.limit(symbol)
        if self.next.kind in ("(", "[", "{", r"\{"):
            kinds = {part.kind for part in enclosed(self.symbols, self.at)}
            if ":" in kinds:
                return self.over_a_set(symbol)
            if "," in kinds or not self.is_tex:
                return self.listed(symbol)
        domain = self.scripts(symbol)
        term = trees.expect(self.product(next(iter(domain.variables), None)), condition=False)
        if not domain.variables:
            domain = Domain([_only_index(term, symbol)], [])
        if symbol.text == "product" and term.kind in ("*", "/") and self.last.kind not in ")]}":
            varying = [trees.mentions(part, v) for part in term.operands for v in domain.variables]
            if any(varying) and not any(varying[len(domain.variables) :]):
                raise two_readings("Put the product, or its term, in brackets.", term.operands[1])
        node = self.bound(symbol, term, domain)
        if trees.bound_at(node):
            self.open_ended[self.at] = node
        return node

    def listed(self, symbol: Symbol) -> Expression:
        items = self.arguments()
        if symbol.text not in FINITE or not has_dots(items):
            return self.checked(symbol, items)
        run = run_in(items)
        items[run.first : run.stop] = [run.ranged(FINITE[symbol.text])]
        return items[0] if len(items) == 1 else self.checked(symbol, items)

    def over_a_set(self, symbol: Symbol) -> Expression:
        r"""`\max\{f(x) : x \in [0, 1]\}`."""

        def inside() -> Expression:
            term = self.number()
            self.expect(":")
            return self.bound(symbol, term, self.domain())

        self.expect(r"\{", "{")
        return self.within(r"\}" if self.last.kind == r"\{" else "}", inside)

    def scripts(self, symbol: Symbol) -> Domain:
        domain, high = Domain([], []), None
        for _ in range(2):
            if not domain.variables and self.accept("_"):
                self.expect("{")
                domain = self.domain()
                self.expect("}")
            elif not high and self.accept("^"):
                high = self.group() if self.next.kind == "{" else self.upper_end()
        starts = [part for part in domain.conditions if part.kind == "=="]
        if not high:
            return domain
        if not starts or [part.operands[0] for part in starts] != domain.variables:
            raise fault(_FOR_INDEX, make("", high, at=symbol))
        conditions = [part for part in domain.conditions if part not in starts]
        for index, low in (part.operands for part in starts):
            conditions += between(index, low, high)
        return Domain(domain.variables, conditions)

    def upper_end(self) -> Expression:
        """Without braces. It is never applied to a bracket that follows."""
        if self.next.kind == "name" and not self.next.subscript:
            return trees.named(self.next.text, self.take())
        return self.primary()

    def bound(self, symbol: Symbol, body: Expression, domain: Domain) -> Expression:
        """One binder for each variable. A condition goes with the last one that it names."""
        conditions = domain.conditions
        for at, variable in reversed(list(enumerate(domain.variables))):
            own = [c for c in conditions if not at or trees.mentions(c, variable)]
            conditions = [condition for condition in conditions if condition not in own]
            body = _over(symbol, body, own, variable)
        if len(domain.variables) > 1 and symbol.text.startswith("arg"):
            raise fault("the best point is known for one variable only.", symbol)
        return body

    def continued(self, operator: Expression, total: Expression) -> Expression:
        r"""`\max_x x - x^2` can only mean the whole difference, but `\sum_i a_i - b_i` need not."""
        variable = trees.variable_of(operator)
        is_index = operator.is_ranged or any(
            part.kind == "subscripted" and trees.mentions(part, variable) for part in walk(total)
        )
        first = total
        while first.kind in ("+", "-"):
            first = first.operands[0]
        if is_index or first != operator or operator.name in ("sum", "product"):
            name = variable.name
            raise two_readings(f"Add brackets, since {name} is used after its range ends.", total)

        def inside(node: Expression) -> Expression:
            if node is first:
                return node.operands[0]
            return trees.rebuilt(node, [inside(node.operands[0]), node.operands[1]])

        return trees.rebuilt(operator, [inside(total), *operator.operands[1:]])

    def limit(self, symbol: Symbol) -> Expression:
        if self.ahead(2) != ["_", "{"]:
            raise fault(r"expected a variable and its point, as in \lim_{n \to \infty}.", symbol)
        self.at += 2
        variable, point, limit = self.approach()
        self.expect("}")
        term = trees.expect(self.product(), condition=False)
        node = self.open_ended[self.at] = call(limit, term, variable, point, at=symbol)
        return node

    def approach(self) -> Approach:
        variable = self.variable()
        arrow = self.expect("to", "down", "up").kind
        limit = {"to": LIMITS[0], "down": "limit_above", "up": "limit_below"}[arrow]
        sides = {("plus",): "limit_above", ("^", "{", "-", "}"): "limit_below"}
        sides |= {("+", "}"): "limit_above", ("-", "}"): "limit_below"}
        if self.next.kind in ("number", "name"):
            for kinds, sided in sides.items():
                if tuple(self.ahead(len(kinds) + 1)[1:]) == kinds:
                    point = self.primary()
                    self.at += 1 if len(kinds) == 2 else len(kinds)
                    return Approach(variable, point, sided)
        point = self.infinity("+") or self.infinity("-") or self.number()
        is_finite = not any(part.kind == "infinity" for part in walk(point))
        return Approach(variable, point, limit if is_finite else LIMITS[0])

    def infinity(self, sign: str) -> Expression | None:
        """The infinity of this sign, if it comes next."""
        at = self.at
        signed = self.accept(sign) or sign == "+"
        if signed and (self.next.kind == "infinity" or self.next.text in ("inf", "infinity", "oo")):
            node = make("infinity", at=self.take())
            return node if sign == "+" else make("neg", node)
        self.at = at
        return None

    def variable(self) -> Expression:
        if self.next.kind != "name":
            raise fault("expected a variable.", self.next)
        name = self.take()
        return self.subscripted(name) if name.subscript else trees.named(name.text, name)

    def derivative(self) -> Expression | None:
        opening = self.last
        if not self.is_differential(self.at + 1):
            return None
        below = self.at + sum(1 for _ in self.group_at(self.at))
        if not self.is_differential(below + 1) or self.symbols[below + 2].kind != "name":
            return None
        if self.symbols[self.at + 2].kind not in ("}", "^", "name", "(", "[", "function"):
            return None
        letters = [symbol.text for symbol in self.symbols if symbol.kind == "name"]
        if (
            letters.count("d") > 2 * sum(kind == "frac" for kind, *_ in self.symbols)
            and self.symbols[self.at + 2].kind == "("
        ):
            raise two_readings(r"d is a variable too. Write \partial, or d \cdot.", opening)
        self.at += 2
        order = self.group() if self.accept("^") else None
        term = None if self.accept("}") else self.within("}", self.number)
        self.at += 2
        variable = self.variable()
        if (self.group() if self.accept("^") else None) != order:
            raise fault("the orders above and below differ.", opening)
        self.expect("}")
        times = trees.integer_value(order) if order else 1
        if times is None or not 0 < times < 10:
            raise fault("the order of a derivative must be a digit.", opening)
        term = term or trees.expect(self.nested(self.product), condition=False)
        for _ in range(times):
            term = call("derivative", term, variable, variable, at=opening)
        return term

    def is_differential(self, at: int) -> bool:
        symbol = self.symbols[min(at, len(self.symbols) - 1)]
        return symbol.kind == "partial" or (symbol.text == "d" and not symbol.subscript)

    def group_at(self, at: int) -> Sequence[Symbol]:
        depth = 0
        for end in range(at, len(self.symbols)):
            depth += (self.symbols[end].kind == "{") - (self.symbols[end].kind == "}")
            if not depth:
                break
        return self.symbols[at : end + 1]


def between(index: Expression, low: Expression, high: Expression) -> list[Expression]:
    """That the index is one of the integers from `low` to `high`."""
    return [call("integer", index), make("<=", low, index), make("<=", index, high)]


def _over(
    symbol: Symbol, body: Expression, conditions: list[Expression], variable: Expression
) -> Expression:
    name = symbol.text
    parts = [part for condition in conditions for part in conjuncts(condition)]
    is_series = (
        name == "sum"
        and [part.kind for part in parts] == [">="]
        and parts[0].operands[0] == variable
    )
    if is_series and not any(
        p.kind == "subscripted" and trees.mentions(p, variable) for p in walk(body)
    ):
        parts = between(variable, parts[0].operands[1], Expression("infinity"))
    if len(parts) == 3 and name in ("sum", "product", "forall", "exists", *FINITE):
        low, high = parts[1].operands[0], parts[2].operands[-1]
        if parts == between(variable, low, high) and variable.kind == "name":
            if high.kind != "infinity":
                return call(FINITE.get(name, name), body, variable, low, high, at=symbol)
            if name in ("sum", "product"):
                last = trees.fresh("NM", body, low)
                partial = call(name, body, variable, low, last)
                return call("limit_integer", partial, last, high, at=symbol)
            parts.pop()
    if len(parts) == 1 and (values := _listed_values(parts[0], variable)):
        terms = [trees.substituted(body, {variable.name: value}) for value in values]
        if name in FINITE:
            return call(name, *terms, at=symbol)
        if name in ("forall", "sum") and all(value.kind == "number" for value in set(values)):
            total, *others = dict.fromkeys(zip(values, terms, strict=True))
            node = total[1]
            for _, term in others:
                node = make("+" if name == "sum" else "and", node, term)
            return node
    return make("over", body, conjunction(parts), variable, name=name, at=symbol)


def _listed_values(condition: Expression, variable: Expression) -> list[Expression]:
    """Those of `k in {1, 2, 3}`."""

    def values(node: Expression) -> list[Expression | None]:
        if node.kind == "or":
            return [value for operand in node.operands for value in values(operand)]
        return [node.operands[1] if node.kind == "==" and node.operands[0] == variable else None]

    found = values(condition) if condition.kind == "or" and variable.kind == "name" else []
    return [value for value in found if value] if all(found) else []


def _only_index(term: Expression, symbol: Symbol) -> Expression:
    r"""The index that `\sum a_i` leaves out."""
    labels = (part for part in walk(term) if part.kind == "label" and part.name[0].isalpha())
    indices = {label.name for label in labels} & set(trees.free(term))
    if len(indices) != 1 or len(name := indices.pop()) > 1:
        raise fault(_FOR_INDEX, symbol)
    return trees.named(name, symbol)
