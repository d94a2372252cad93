"""The price of fairness for every n: Proposition 4.5, Theorem 4.1 and the sharp bound."""

from collections.abc import Callable

from proofs_check.paper import constructions
from proofs_check.paper.constructions import Line, Value
from proofs_check.symbolic.formulas import Definitions, symbol
from proofs_check.symbolic.lemmas import Lemmas
from proofs_check.symbolic.one_task import ANY_AGENT

n, t, E = symbol("n"), symbol("t"), symbol("E")


def _family(line: Callable[[Value], Line]) -> Definitions:
    """The quantities of a one-task family, from agent i's probability and cost."""

    def cost(i: Value) -> Value:
        """agent i's cost, p(i) - W(i)"""
        return line(i)[1]

    def gain(i: Value, a: Value) -> Value:
        """a*p(i) - c(i)"""
        return constructions.gain(line(i), a)

    def wage(i: Value) -> Value:
        """c(i)/p(i)"""
        return constructions.wage(line(i))

    def crossing(i: Value) -> Value:
        """the share at which agents i and i + 1 gain the same"""
        return constructions.crossing(line(i), line(i + 1))

    def rest(i: Value) -> Value:
        """1 - alpha(i)"""
        return 1 - crossing(i)

    def revenue(i: Value, a: Value, s: Value) -> Value:
        """what is earned if agent i has the share a, and each other agent the subsidy s"""
        return constructions.one_task_revenue(n, line(i), a, s)

    def welfare(i: Value) -> Value:
        """agent i's welfare"""
        return constructions.welfare(line(i))

    named: Definitions = {
        "W": welfare,
        "c": cost,
        "U": gain,
        "wage": wage,
        "alpha": crossing,
        "d": rest,
    }
    return {"p": lambda i: line(i)[0], **named, "revenue": revenue}


_LOWER: Definitions = {
    "beta": lambda: constructions.beta(n),
    "gamma": lambda: constructions.gamma(n),
    "rho": lambda: n * (constructions.beta(n) - 1) / (constructions.beta(n) * (n - 1)),
    **_family(lambda i: constructions.lower_bound_line(n, i)),
    "price": lambda: constructions.lower_bound_price(n),
}

_BELOW_THREE = Lemmas(
    "(1 + 1/n)^n is at most 3, which serves where the paper uses e",
    "n >= 1 and 0 <= k <= n",
    (
        "(1 + 1/n)^k <= 1 + k/n + k^2/n^2 <= 3",
        "(1 + 1/n)^(n - 1) <= (1 + 1/n)^n",
    ),
    {},
)

LOWER_BOUND = (
    Lemmas(
        "First claim: probabilities, welfares and costs lie between 0 and 1",
        "n >= 3 and 1 <= i <= n",
        (
            "p(i) == (1/(n*(n - 1)))^(i - 1)",
            "0 < p(i) <= 1",
            "0 < W(i) == gamma*(beta/n)^(i - 1)",
            "rho == 1/((1 + 1/n)*(n - 1)) <= 1",
            "W(i)/p(i) == rho^(n - i)/2 <= 1/2",
            "c(i)/p(i) == 1 - rho^(n - i)/2 >= 1/2",
            "c(i) < p(i)",
        ),
        _LOWER,
    ),
    Lemmas(
        "Second claim: welfare falls with i, so OPT is W(1)",
        "n >= 3 and 1 <= i < n",
        ("beta/n < 1", "W(i + 1) == beta/n*W(i) < W(i)", "W(1) == gamma"),
        _LOWER,
    ),
    Lemmas(
        "Third claim: an agent before the last earns the principal at most 0",
        "n >= 3 and 1 <= i < n",
        (
            "p(i + 1) < p(i)",
            "d(i) == (W(i) - W(i + 1))/(p(i) - p(i + 1)) == W(i)/p(i)*(n - 1)/n",
            "0 < d(i) == rho^(n - i)/2*(n - 1)/n < 1/2",
            "U(i, alpha(i)) == U(i + 1, alpha(i)) == W(i)/n",
            "U(i, a) - U(i + 1, a) == (a - alpha(i))*(p(i) - p(i + 1))",
            "revenue(i, alpha(i), W(i)/n) == 0",
            "revenue(i, a, U(i + 1, a)) == (alpha(i) - a)*(p(i) + (n - 1)*p(i + 1))",
        ),
        _LOWER,
    ),
    Lemmas(
        "Third claim: the crossings are in order",
        "n >= 3 and 1 <= i < n - 1",
        ("d(i + 1)/d(i) == (n^2 - 1)/n > 1", "alpha(i + 1) < alpha(i)"),
        _LOWER,
    ),
    Lemmas(
        "Third claim: the last agent needs no subsidy, and earns the principal W(n)",
        "n >= 3 and 1 <= i < n",
        (
            "wage(n) == 1 - W(n)/p(n) == 1/2 < alpha(n - 1)",
            "W(i)/p(i) <= W(i + 1)/p(i + 1)",
            "U(i, wage(n)) == W(i) - W(n)*p(i)/p(n)",
            "U(i, wage(n))/p(i) == (rho^(n - i) - 1)/2 <= 0",
            "U(n, wage(n)) == 0 and revenue(n, wage(n), 0) == W(n)",
            "revenue(n, a, s) == W(n) - U(n, a) - (n - 1)*s",
        ),
        _LOWER,
    ),
    Lemmas(
        "The ratio",
        "n >= 3",
        ("W(1)/W(n) == n^(n - 1)/(1 + 1/n)^(n - 1) == price",),
        _LOWER,
    ),
    _BELOW_THREE,
)

GROWTH = (
    Lemmas(
        "The two bounds are n^(n - 1) and n^n, each times a factor between 1/3 and 3",
        "n >= 3",
        (
            "price == n^(n - 1)/(1 + 1/n)^(n - 1)",
            "(n + 1)^n == n^n*(1 + 1/n)^n",
            "(1 + 1/n)^(n - 1) >= 1",
        ),
        {"price": _LOWER["price"]},
    ),
    _BELOW_THREE,
)

_UPPER: Definitions = {
    "gain": ANY_AGENT["gain"],
    "earned": ANY_AGENT["earned"],
    "bound": lambda k: E * (n**k - 1) / (n - 1),
    "supremum": lambda: constructions.sharp_price(n),
}
_SHARP: Definitions = {
    "g": lambda: constructions.sharp_unit(n, t),
    **_family(lambda i: constructions.sharp_line(n, i, t)),
    "largest_t": lambda: constructions.sharp_largest_t(n),
    "optimum": lambda: constructions.sharp_optimum(n, t),
    "supremum": _UPPER["supremum"],
}

SHARP_BOUND = (
    Lemmas(
        "Upper bound: the left end of a piece of the envelope",
        "n >= 2 and v >= 0 and a <= 1",
        ("earned(v, c, a, gain(v, c, a)) == v - c - n*gain(v, c, a)", "gain(v, c, a) <= v - c"),
        _UPPER,
    ),
    Lemmas(
        "Upper bound: the recurrence for the welfare of the k-th piece's agent",
        "n >= 2 and 1 <= k <= n and E >= 0",
        (
            "bound(1) == E",
            "bound(k + 1) == E + n*bound(k)",
            "u <= w <= B and w_next <= E + n*u implies w_next <= E + n*B",
            "bound(k) <= bound(n) == E*supremum",
            "supremum < n^n < (n + 1)^n",
        ),
        _UPPER,
    ),
    Lemmas(
        "Tightness: the family is an instance, and OPT is W(0)",
        "n >= 2 and 0 <= i <= n - 1 and 0 < t <= largest_t",
        (
            "0 < p(i) <= 1",
            "0 < W(i) == g*(n^(n - i) - 1)/(n - 1)",
            "W(i) - W(i + 1) == g*n^(n - i - 1) > 0",
            "W(0) == g*supremum == t^n <= p(i)",
        ),
        _SHARP,
    ),
    Lemmas(
        "Tightness: the crossings are in order, and the first one earns most",
        "n >= 2 and 0 <= i <= n - 2 and 0 < t <= largest_t",
        (
            "p(i + 1) < p(i)",
            "d(i) == g*n^(n - i - 1)/(t^i*(1 - t)) > 0",
            "d(i + 1)/d(i) == 1/(n*t) > 1",
            "U(n - 1, alpha(n - 2))/g == n + 1 - n/(1 - t) >= 0",
            "revenue(i, alpha(i), U(i + 1, alpha(i)))/g == 1 + n^(n - i)*t/(1 - t)",
            "1 + n^(n - i)*t/(1 - t) <= 1 + n^n*t/(1 - t) == optimum/g",
            "revenue(n - 1, wage(n - 1), 0) == g < optimum",
        ),
        _SHARP,
    ),
    Lemmas(
        "Tightness: the ratio tends to the supremum as t falls to 0",
        "n >= 2 and 0 < t <= largest_t",
        ("W(0)/optimum/supremum == 1/(1 + n^n*t/(1 - t)) >= 1 - 2*n^n*t",),
        _SHARP,
    ),
)
