"""Random formulas, and the many ways in which TeX sets each. A way is a list of TeX's tokens."""

from proofs_check.algebra.syntax import parse

NAMES = {
    "x": ["x", "{ x }"],
    "y": ["y"],
    "n": ["n"],
    "alpha": [r"\alpha", "α"],
    "p_1": ["p _ 1", "p _ { 1 }", "{ p } _ 1", "p ₁"],
    "q_star": ["q ^ *", r"q ^ { \ast }", r"q ^ \star"],
    "t_hat": [r"\hat t", r"\hat { t }", r"\widehat { t }"],
    "beta_j'": [r"\beta _ j '", r"\beta ' _ j", r"\beta _ { j } ^ { \prime }"],
    "opt": [r"\mathrm { opt }", r"\text { opt }", r"{ \rm opt }", r"\operatorname { opt }"],
}
NUMBERS = {"2": ["2"], "7": ["7"], "0.5": ["0.5"], "10000": ["10000", r"10\,000", "10{,}000"]}
SHAPES = [
    *("({} + {})", "({} - {})", "({}*{})", "({}/{})", "({})^({})", "(-{})", "binomial({}, {})"),
    *("sqrt({})", "log({})", "exp({})", "abs({})", "floor({})", "ceil({})", "factorial({})"),
    *("max({}, {})", "min({}, {})", "sum(a[k]*{}, k, 1, {})", "product(k + {}, k, {}, n)"),
]
SIGNS = {
    "<=": [r"\le", r"\leq", r"\leqslant", "≤", r"\overset { ? } { \le }"],
    ">": [">", r"\gt"],
    "==": ["=", "& =", "& = &", "{ } = { }"],
    "!=": [r"\ne", r"\neq", r"\not ="],
}
SIZES = [("", ""), (r"\left", r"\right"), (r"\bigl", r"\bigr"), (r"\Big", r"\Big")]
FRAMES = [
    *(("", ""), ("$", "$"), ("$ $", ". $ $"), (r"\[", r", \]"), (r"\( \displaystyle", r"\)")),
    (r"\begin{equation} \label{eq:a}", r"\end{equation}"),
    (r"\begin{align*}", r"\tag{$*$} \nonumber \\ \end{align*}"),
]
BLANKS = ["", "", "", " ", " ", "\n", "% a comment\n"]
SPACES = [r"\,", r"\;", r"\!", "~"]


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice([*NAMES, *NUMBERS])
    return rng.choice(SHAPES).format(random_term(rng, depth - 1), random_term(rng, depth - 1))


def random_formula(rng):
    return parse(f"{random_term(rng, 3)} {rng.choice([*SIGNS])} {random_term(rng, 2)}")


def tokens_of(rng, tree):
    opening, closing = rng.choice(FRAMES)
    left, right = (Typesetter(rng).term(side) for side in tree.operands)
    sign = rng.choice(["", "", r"\quad ", r"\\ "]) + rng.choice(SIGNS[tree.kind])
    return rf"{opening} \relax {left} {sign} {right} {closing}".split()


def source_of(rng, tokens, blanks=BLANKS):
    text = ""
    for before, token in zip(["", *tokens], tokens, strict=False):
        must_part = before[:1] == "\\" and before[-1].isalpha() and token[0].isalpha()
        is_in_word = "opt" in (before, token) or token in ("₁", "²")
        text += (" " if must_part else "" if is_in_word else rng.choice(blanks)) + token
    return text


class Typesetter:
    def __init__(self, rng):
        self.pick = rng.choice

    def fenced(self, text, opening="(", closing=")"):
        first, last = self.pick(SIZES)
        return f"{first} {opening} {text} {last} {closing}"

    def bracketed(self, node):
        return self.fenced(self.term(node), *self.pick(["()", "()", "[]"]))

    def argument(self, node):
        text = self.term(node)
        return self.pick([text, f"{{ {text} }}"]) if text in "xyn27" else f"{{ {text} }}"

    def atom(self, node):
        is_atom = not node.operands or node.calls("floor", "ceil", "binomial")
        return self.term(node) if is_atom else self.bracketed(node)

    def factor(self, node):
        is_loose = node.kind in ("+", "-", "neg", "*") or node.is_ranged or node.calls("log")
        return self.bracketed(node) if is_loose else self.term(node)

    def term(self, node):
        if node.kind == "number":
            return self.pick(NUMBERS[f"{float(node.value):g}"] if node.value != 1 else ["1"])
        if node.kind == "name":
            return self.pick(NAMES.get(node.name, ["k"]))
        if node.kind == "indexed":
            return self.pick(["a _ k", "a _ { k }"])
        return self.call(node) if node.kind == "call" else self.arithmetic(node)

    def arithmetic(self, node):
        left, right = node.operands[0], node.operands[-1]
        if node.kind == "neg":
            return f"- {self.factor(left)}"
        if node.kind in "+-":
            first = self.bracketed(left) if left.is_ranged else self.term(left)
            second = self.bracketed(right) if right.kind in ("+", "-") else self.factor(right)
            return f"{first} {self.pick([node.kind, f'{{ }} {node.kind}'])} {second}"
        if node.kind == "/":
            top, bottom = self.argument(left), self.argument(right)
            command = self.pick([r"\frac", r"\dfrac", r"\tfrac"])
            return self.pick([f"{command} {top} {bottom}", rf"{{ {top} \over {bottom} }}"])
        if node.kind == "^":
            is_marked = left.name in ("q_star", "beta_j'")
            base = self.bracketed(left) if is_marked else self.atom(left)
            exponent = self.argument(right) if right.name != "opt" else r"{ + \mathrm { opt } }"
            return f"{base} ^ {exponent}"
        first, second = self.factor(left), self.factor(right)
        signs = [r"\cdot", r"\times"]
        if right.kind == "name" or (left.kind == "number" and right.kind in ("+", "-")):
            signs += [r"\,", self.pick(SPACES)] + [""] * (first[-1] not in "xynkj")
        return f"{first} {self.pick(signs)} {second}"

    def call(self, node):
        name, (first, *others) = node.name, node.operands
        inner = self.term(first)
        if node.is_ranged:
            _, low, high = others
            command = (r"\sum" if name == "sum" else r"\prod") + self.pick(["", r" \limits"])
            scripts = [f"_ {{ k = {self.term(low)} }}", f"^ {self.argument(high)}"]
            return f"{command} {' '.join(scripts[:: self.pick([1, -1])])} {self.bracketed(first)}"
        if name in ("max", "min"):
            brackets = self.pick(["()", (r"\{", r"\}")])
            return rf"\{name} " + self.fenced(f"{inner} , {self.term(others[0])}", *brackets)
        if name == "binomial":
            both = self.argument(first), self.argument(others[0])
            return self.pick([r"\binom {} {}", r"{{ {} \choose {} }}"]).format(*both)
        ways = {
            "sqrt": [rf"\sqrt {self.argument(first)}"],
            "log": [rf"\log {self.fenced(inner)}", rf"\ln {self.atom(first)}"],
            "exp": [rf"\exp {self.bracketed(first)}"],
            "abs": [rf"\left | {inner} \right |", rf"\lvert {inner} \rvert"],
            "floor": [self.fenced(inner, r"\lfloor", r"\rfloor")],
            "ceil": [self.fenced(inner, r"\lceil", r"\rceil")],
            "factorial": [f"{self.atom(first)} ! \\,"],
        }
        return self.pick(ways[name])
