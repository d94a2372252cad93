"""Definitions are written out wherever they are used, so the kernel never meets one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactefs.language.claims.drafts import Draft, pruned
from exactefs.notation import trees
from exactefs.notation.subscripts import USUAL_INDICES
from exactefs.notation.trees import fault, make, scoped, two_readings, variable_of
from proofs_check.algebra.syntax_tree import Expression, walk

HEADS = ("name", "subscripted", "indexed", "applied")
Key = tuple[str, int, int]  # a name, with how many indices and arguments it takes


class Definition(NamedTuple):
    head: Expression
    parameters: tuple[str, ...]
    body: Expression

    def values_at(self, use: Expression) -> dict[str, Expression] | None:
        """What the parameters are in this use, if it is one."""
        if _key(use) != _key(self.head):
            return None
        pairs = list(zip(_slots(self.head), _slots(use), strict=True))
        fixed = [(own, given) for own, given in pairs if not _is_among(own, self.parameters)]
        values = {own.name: given for own, given in pairs if _is_among(own, self.parameters)}
        return values if all(own == given for own, given in fixed) else None


def _is_among(node: Expression, names: Sequence[str]) -> bool:
    return node.kind == "name" and node.name in names


def _key(node: Expression) -> Key | None:
    if node.kind == "applied":
        return node.name, len(node.operands[0].operands), len(node.operands) - 1
    return (node.name, len(node.operands), 0) if node.kind in HEADS else None


def _slots(node: Expression) -> list[Expression]:
    if node.kind == "applied":
        return [*node.operands[0].operands, *node.operands[1:]]
    return list(node.operands)


def _uses(node: Expression) -> Iterator[tuple[Expression, tuple[Expression, ...]]]:
    """Like `scoped`, for names and applications, without the head of an application."""
    head = None
    for part, binders in scoped(node):
        if part.kind in HEADS and part is not head:
            yield part, binders
        head = part.operands[0] if part.kind == "applied" else None


def _equation(node: Expression) -> Expression:
    """Without a `for all` that has no range."""
    while node.name == "forall" and (len(node.operands) == 2 or node.operands[1].kind == "true"):
        node = node.operands[0]
    return node


def declared(node: Expression, draft: Draft) -> Definition | None:
    """What `--define` gives. None for a single entry of a sequence, which is an assumption."""
    node = _equation(node)
    if node.kind != "==" or node.operands[0].kind not in HEADS:
        raise fault("expected a definition, as in W_i = 2^i or U_i(a) = a*p_i - c_i.", node)
    head, body = node.operands
    bound = [variable_of(part).name for part in draft.parts() if trees.bound_at(part)]
    varying = [*USUAL_INDICES, *bound, *trees.free(body)]
    arguments = head.operands[1:] if head.kind == "applied" else ()
    parameters = [s.name for s in _slots(head) if _is_among(s, varying) or s in arguments]
    parameters = [name for name in parameters if name]
    if len(set(parameters)) < len(parameters) or any(slot.operands for slot in _slots(head)):
        advice = "Give a recurrence with --assume, and say `for all`."
        raise fault(f"the indices and arguments must be different names. {advice}", head)
    is_entry = any(slot.kind == "number" for slot in _slots(head))
    return None if is_entry else Definition(head, tuple(parameters), body)


def write_out(draft: Draft, given: Sequence[Definition]) -> list[Definition]:
    """Expands these definitions, and each assumption that is used as one. Returns those used."""
    definitions = list(given)
    for at, definition in enumerate(definitions):
        if any(other.values_at(definition.head) is not None for other in definitions[:at]):
            raise fault(f"{definition.head.name} is defined twice.", definition.head)
    equations = {fact: found for fact in draft.facts() if (found := _as_definition(fact))}
    counts = Counter(_key(found.head) for found in equations.values())
    counts.update(_key(found.head) for found in definitions)
    _mark_derivatives(draft, definitions, [found.head for found in equations.values()])
    equations = {fact: found for fact in draft.facts() if (found := _as_definition(fact))}
    candidates = {fact: found for fact, found in equations.items() if counts[_key(found.head)] == 1}
    while True:
        expander = _Expander(definitions)
        expanded = [expander.expanded(node) for node in draft.trees]
        used = set(expander.bodies)
        uses = [use for node in expanded for use in _uses(node)]
        fact = next(
            (
                fact
                for fact, found in candidates.items()
                if (fact != _equation(fact) or _varies(found, uses, expander))
                and not expander.depends(found.body, found.head)
            ),
            None,
        )
        if fact is None:
            draft.replace(expanded)
            draft.rewrite(_at_its_point)
            return [found for found in definitions if found.head in used]
        definitions.append(candidates.pop(fact))
        draft.assumptions = [pruned(node, [fact]) for node in draft.assumptions]


def _as_definition(fact: Expression) -> Definition | None:
    """`c(x) = a*x + b` may be one. `c(x) = 0` is about one point."""
    equation = _equation(fact)
    if equation.kind != "==" or equation.operands[0].kind not in HEADS:
        return None
    head, body = equation.operands
    names = tuple(dict.fromkeys(slot.name for slot in _slots(head) if slot.kind == "name"))
    held = trees.free(body) if fact == equation else set(names) - set(trees.free(fact))
    is_general = len(names) == len(_slots(head)) and set(names) <= set(held)
    is_closed = set(trees.free(equation)) - set(trees.free(fact)) <= set(names)
    return Definition(head, names, body) if is_general and is_closed else None


def _varies(
    found: Definition,
    uses: Sequence[tuple[Expression, tuple[Expression, ...]]],
    expander: "_Expander",
) -> bool:
    """Whether the name is used at other arguments, or where something that it rests on moves."""
    own = [(use, binders) for use, binders in uses if _key(use) == _key(found.head)]
    rests_on = set(trees.free(expander.expanded(found.body)))
    moving = {variable_of(binder).name for _, binders in own for binder in binders}
    if found.head.kind == "name":
        holders = [d for d in expander.definitions if found.head.name in trees.free(d.body)]
        moving.update(name for holder in holders for name in holder.parameters)
        return found.head.name not in moving and bool(rests_on & moving)
    return any(use != found.head for use, _ in own) or bool(rests_on & moving)


def _mark_derivatives(
    draft: Draft, definitions: list[Definition], heads: Sequence[Expression]
) -> None:
    """`u'(b)` is a derivative if `u` has a formula, and another function if it has none."""
    own = {definition.head.name for definition in definitions if definition.head.kind == "applied"}
    with_formula = own | {head.name for head in heads if head.kind == "applied"}
    functions = {part.name for part in draft.parts() if part.kind == "applied"}

    def marked(node: Expression) -> Expression:
        if node.kind != "applied" or not node.name.endswith("'") or node.name in own:
            return node
        stem = node.name.rstrip("'")
        if stem not in with_formula:
            if stem in functions:
                words = f"{node.name} is the derivative of {stem}, which has no formula"
                draft.doubts.append((make("<", trees.whole(0), trees.whole(0)), words))
            return node
        if len(node.operands) > 2:
            raise two_readings(r"Name the variable, as in \frac{\partial}{\partial x}.", node)
        point = trees.fresh("txs", node)
        head = make("subscripted", *node.operands[0].operands, name=stem)
        term = make("applied", head, point, name=stem, at=node)
        for _ in range(node.name.count("'") - 1):
            term = trees.call("derivative", term, point, point)
        return trees.call("derivative", term, point, node.operands[1])

    draft.rewrite(marked)
    definitions[:] = [d._replace(body=trees.rewritten(d.body, marked)) for d in definitions]


def _at_its_point(node: Expression) -> Expression:
    if node.kind != "at":
        return node
    term, variable, point = node.operands
    return trees.substituted(term, {variable.name: point})


class _Expander:
    def __init__(self, definitions: Sequence[Definition]) -> None:
        self.definitions = definitions
        self.bodies: dict[Expression, Expression | None] = {}  # None while it is being expanded

    def depends(self, node: Expression, head: Expression) -> bool:
        return any(_key(use) == _key(head) for use, _ in _uses(self.expanded(node)))

    def body(self, definition: Definition) -> Expression:
        if definition.head not in self.bodies:
            self.bodies[definition.head] = None
            self.bodies[definition.head] = self.expanded(definition.body, definition.parameters)
        if (body := self.bodies[definition.head]) is None:
            advice = "Give a recurrence with --assume, and say `for all`."
            raise fault(f"{definition.head.name} is defined by itself. {advice}", definition.head)
        return body

    def expanded(
        self, node: Expression, bound: Sequence[str] = (), summed: Sequence[str] = ()
    ) -> Expression:
        if node.kind == "name" and node.name in bound:
            return node
        operands, at = list(node.operands), trees.bound_at(node)
        inner = [*bound, operands[at].name] if at and operands[at].kind == "name" else bound
        is_summed = at and node.name in ("sum", "product", "largest", "least")
        for place, operand in enumerate(operands):
            if place < at:
                indices = [*summed, inner[-1]] if is_summed and inner else summed
                operands[place] = self.expanded(operand, inner, indices)
            elif node.kind == "applied" and not place:
                indices_out = (self.expanded(index, bound, summed) for index in operand.operands)
                operands[place] = trees.rebuilt(operand, indices_out)
            elif place != at or not at:
                operands[place] = self.expanded(operand, bound, summed)
        node = trees.rebuilt(node, operands)
        for definition in self.definitions:
            if (values := definition.values_at(node)) is not None:
                body = self.body(definition)
                if caught := set(trees.free(body)) & set(summed) - set(values):
                    name = min(caught)
                    advice = f"{node.name} is defined with {name}. Make that an index of it."
                    raise two_readings(advice, node)
                return trees.substituted(body, values)
        return node


def parameters_of(nodes: Sequence[Expression]) -> list[str]:
    """The single letters that the heads of these equations have for indices."""
    heads = [_equation(node).operands[0] for node in nodes if _equation(node).kind == "=="]
    labels = [part.name for head in heads for part in walk(head) if part.kind == "label"]
    return [letter for label in labels if len(label) < 3 for letter in label if letter.isalpha()]
