"""Random formulas, and statements that an independent evaluator finds false at a known point."""

import operator
from fractions import Fraction
from math import isqrt, prod

from hypothesis import strategies as st

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
REALS = [Fraction(text) for text in "0 0 1 1 -1 2 -2 1/2 -1/2 4 1/4 3 9/4".split()]  # noqa: SIM905
FORMULAS = st.recursive(
    st.sampled_from(["0", "1", "2", "0.5", "99", "x"]),
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/^"), inner),
        st.builds("{}({})".format, st.sampled_from(["", "-", "abs", "sqrt"]), inner),
    ),
    max_leaves=8,
)


class Skip(Exception):
    """The value is irrational or huge."""


def raised(base, exponent):
    """None stands for no value."""
    if (base == 0 and exponent < 0) or (base < 0 and exponent.denominator > 1):
        return None
    if abs(exponent) > 12 or exponent.denominator > 2:
        raise Skip
    if exponent.denominator == 2:
        root = Fraction(isqrt(base.numerator), isqrt(base.denominator))
        if root * root != base:
            raise Skip
        base = root
    return base**exponent.numerator


def expression(random, point, depth):
    """Its text, and its value at the point."""
    if depth == 0 or random.random() < 0.15:
        if random.random() < 0.7:
            return random.choice(list(point.items()))
        whole = random.randint(0, 3)
        return str(whole), Fraction(whole)
    kind = random.choice([*"++--**/^^", "min", "max", "abs", "sqrt"])
    left, a = expression(random, point, depth - 1)
    right, b = expression(random, point, depth - 1)
    if kind == "abs":
        return f"abs({left})", None if a is None else abs(a)
    if kind == "sqrt":
        return f"sqrt({left})", None if a is None else raised(a, Fraction(1, 2))
    if kind == "^":
        n, half = point["n"], Fraction(1, 2)
        options = {"2": 2, "3": 3, "0": 0, "-1": -1, "n": n, "n+1": n + 1, "2*n": 2 * n}
        right, b = random.choice([*options.items(), ("2", 2), ("1/2", half), ("x", point["x"])])
        return f"({left})^({right})", None if a is None else raised(a, Fraction(b))
    undefined = a is None or b is None or (kind == "/" and b == 0)
    if kind in ("min", "max"):
        return f"{kind}({left}, {right})", None if undefined else sorted([a, b])[kind == "max"]
    return f"({left} {kind} {right})", None if undefined else ARITHMETIC[kind](a, b)


def comparison(random, point, depth, truth):
    """Most are tight at the point, since that is where a prover would slip."""
    (left, a), (right, b) = (
        expression(random, point, d) for d in (depth, random.randint(0, depth))
    )
    if a is None or b is None:
        if truth:
            raise Skip
        return random.choice(
            [f"{left} + {right} == {right} + {left}", f"({left} + {right})^2 >= 0"]
        )
    if random.random() < 0.7:
        shift = a - b + random.choice([0, 0, 0, Fraction(1, 1000), Fraction(-1, 1000)])
        right, b = f"{right} + ({shift})", b + shift
    relation = random.choice([name for name, test in RELATIONS.items() if test(a, b) == truth])
    return f"{left} {relation} {right}"


def false_statement(random):
    """A statement, and assumptions, which hold at some point where the statement does not."""
    while True:
        point = {"x": random.choice(REALS), "n": Fraction(random.randint(-2, 5))}
        if random.random() < 0.5:
            point["y"] = random.choice(REALS)
        try:
            assumptions = [
                comparison(random, point, random.choice([0, 0, 0, 1, 2]), True)
                for _ in range(random.randint(0, 4))
            ]
            statement = comparison(random, point, random.randint(1, 3), False)
            true, false = (comparison(random, point, 1, truth) for truth in (True, False))
        except Skip:
            continue
        forms = [f"{true} implies {statement}", f"{false} or {statement}", f"not ({true})"]
        return random.choice([statement] * 5 + forms), assumptions, point


def barely_false_statement(random):
    """A sum of products of assumed slacks and squares, which is 0 at a point, said to be more."""
    point = {"x": random.choice(REALS), "y": random.choice(REALS), "n": random.randint(0, 4)}
    names = random.sample(list(point), random.randint(1, 3))

    def vanishing():
        terms = ["*".join(random.choices(names, k=random.choice([1, 1, 1, 2]))) for _ in range(2)]
        weights = [random.choice([1, -1, 2]), random.choice([0, 0, 1, -1])]
        pairs = list(zip(weights, terms, strict=True))
        value = sum(w * prod(point[name] for name in term.split("*")) for w, term in pairs)
        return "(" + " + ".join(f"{w}*{term}" for w, term in pairs) + f" - ({value}))"

    tight = [vanishing() for _ in range(random.randint(1, 3))]
    loose = [f"({vanishing()} + {random.randint(1, 3)})" for _ in range(random.randint(0, 2))]
    assumptions = [f"{slack} {random.choice(['>=', '>=', '>=', '=='])} 0" for slack in tight]
    assumptions += [f"{slack} {random.choice(['>', '>='])} 0" for slack in loose]
    zeros = [*tight, f"{vanishing()}^2", f"sqrt({tight[0]})"]
    terms = [
        f"{random.choice(zeros)}*{random.choice([*tight, *loose, '1', '1', '2^n'])}"
        for _ in range(random.randint(1, 3))
    ]
    ending = random.choice(["> 0", "> 0", ">= 1/1000", "!= 0"])
    return f"{' + '.join(terms)} {ending}", assumptions, point
