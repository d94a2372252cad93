"""The price of fairness for every n: Proposition 4.5, Theorem 4.1, the sharp bound, the crowd."""

from collections.abc import Callable

from proofs_check.paper import constructions
from proofs_check.paper.constructions import Amount, Line
from proofs_check.paper.definitions import Definitions, symbol
from proofs_check.paper.lemmas import Lemmas
from proofs_check.paper.one_task import ANY_AGENT, strong_and_weak

n, t, E = symbol("n"), symbol("t"), symbol("E")


def _line(i: Amount) -> Line:
    return symbol("p", i), symbol("c", i)


def _family(line: Callable[[Amount], Line]) -> Definitions:
    """The quantities of a one-task family, from agent i's probability and cost.

    Agents i and i + 1 gain the same at the share `alpha(i)`. `revenue` is what is earned if agent
    i has the share a, and each other agent the subsidy s.
    """
    return {
        "p": lambda i: line(i)[0],
        "c": lambda i: line(i)[1],
        "W": lambda i: constructions.welfare(_line(i)),
        "U": lambda i, a: constructions.gain(_line(i), a),
        "wage": lambda i: constructions.wage(_line(i)),
        "alpha": lambda i: constructions.crossing(_line(i), _line(i + 1)),
        "d": lambda i: 1 - symbol("alpha", i),
        "revenue": lambda i, a, s: constructions.one_task_revenue(n, _line(i), a, s),
    }


_LOWER: Definitions = {
    "beta": lambda: constructions.beta(n),
    "rho": lambda: n * (constructions.beta(n) - 1) / (constructions.beta(n) * (n - 1)),
    "gamma": lambda: constructions.gamma(n),
    **_family(lambda i: constructions.lower_bound_line(n, i)),
    "price": lambda: constructions.lower_bound_price(n),
}

_BY_E = Lemmas(
    "The bound by e",
    "n >= 3",
    "n = 3",
    (
        "(1 + 1/n)^(n - 1) <= (1 + 1/n)^n <= exp(1)",
        "price >= n^(n - 1)/exp(1)",
    ),
    {"price": _LOWER["price"]},
)

LOWER_BOUND = (
    Lemmas(
        "First claim: probabilities, welfares and costs lie between 0 and 1",
        "n >= 3 and 1 <= i <= n",
        "n = 3, i = 1",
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
        "n = 3, i = 1",
        ("beta/n < 1", "W(i + 1) == beta/n*W(i) < W(i)", "W(1) == gamma"),
        _LOWER,
    ),
    Lemmas(
        "Third claim: an agent before the last earns the principal at most 0",
        "n >= 3 and 1 <= i < n",
        "n = 3, i = 1",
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
        "n = 3, i = 1",
        ("d(i + 1)/d(i) == (n^2 - 1)/n > 1", "alpha(i + 1) < alpha(i)"),
        _LOWER,
    ),
    Lemmas(
        "Third claim: the last agent needs no subsidy, and earns the principal W(n)",
        "n >= 3 and 1 <= i < n",
        "n = 3, i = 1",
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
        "n = 3",
        ("W(1)/W(n) == n^(n - 1)/(1 + 1/n)^(n - 1) == price",),
        _LOWER,
    ),
    _BY_E,
)

GROWTH = (
    Lemmas(
        "The two bounds are n^(n - 1) and n^n, each times a factor between 1/e and e",
        "n >= 3",
        "n = 3",
        (
            "price == n^(n - 1)/(1 + 1/n)^(n - 1)",
            "(n + 1)^n == n^n*(1 + 1/n)^n",
            "(1 + 1/n)^(n - 1) >= 1",
        ),
        {"price": _LOWER["price"]},
    ),
    _BY_E,
)

_UPPER: Definitions = {
    "gain": ANY_AGENT["gain"],
    "earned": ANY_AGENT["earned"],
    "bound": lambda k: E * (n**k - 1) / (n - 1),
    "supremum": lambda: constructions.sharp_price(n),
}
_SHARP: Definitions = {
    "supremum": _UPPER["supremum"],
    "g": lambda: constructions.sharp_unit(n, t),
    **_family(lambda i: constructions.sharp_line(n, i, t)),
    "largest_t": lambda: constructions.sharp_largest_t(n),
    "optimum": lambda: constructions.sharp_optimum(n, t),
}

SHARP_BOUND = (
    Lemmas(
        "Upper bound: the left end of a piece of the envelope",
        "n >= 2 and v >= 0 and a <= 1",
        "n = 2, v = 1, a = 1",
        ("earned(v, c, a, gain(v, c, a)) == v - c - n*gain(v, c, a)", "gain(v, c, a) <= v - c"),
        _UPPER,
    ),
    Lemmas(
        "Upper bound: the recurrence for the welfare of the k-th piece's agent",
        "n >= 2 and 1 <= k <= n and E >= 0",
        "n = 2, k = 1, E = 1",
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
        "n = 2, i = 0, t = 1/3",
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
        "n = 2, i = 0, t = 1/3",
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
        "n = 2, t = 1/3",
        ("W(0)/optimum/supremum == 1/(1 + n^n*t/(1 - t)) >= 1 - 2*n^n*t",),
        _SHARP,
    ),
)

_CROWD: Definitions = {
    **strong_and_weak(lambda: constructions.crowd_lines(t)),
    "largest_t": lambda: constructions.crowd_largest_t(),
    "ef1": lambda: constructions.crowd_ef1_optimum(n, t),
    "alpha": lambda: constructions.crossing(*constructions.crowd_lines(t)),
    "earned": lambda a, s: constructions.one_task_revenue(n, constructions.crowd_lines(t)[0], a, s),
}

CROWD = (
    Lemmas(
        "Under EF1 the strong agent has at most one task, so the optimum is ef1",
        "n >= 2 and 0 < t <= largest_t",
        "n = 2, t = 1/4",
        (
            "strong(a) >= 0 implies weak(a) > 0",
            "0 <= k <= 1 implies k*strong(1) + (n - k)*weak(1) <= ef1",
            "strong(3/4) == 0 and strong(0) < 0 and weak(0) == 0",
            "from_strong(3/4) + (n - 1)*from_weak(0) == ef1",
        ),
        _CROWD,
    ),
    Lemmas(
        "OPT is n/4, and the ratio tends to n as t falls to 0",
        "n >= 2 and 0 < t <= largest_t",
        "n = 2, t = 1/4",
        (
            "weak(1) <= strong(1) == 1/4",
            "n*strong(1)/ef1 == n/(1 + 4*(n - 1)*t) >= n - 4*n^2*t",
        ),
        _CROWD,
    ),
    Lemmas(
        "With subsidies, each task earns nearly its welfare",
        "n >= 2 and 0 < t <= largest_t",
        "n = 2, t = 1/4",
        (
            "0 < alpha <= 1",
            "strong(alpha) == weak(alpha) > 0",
            "earned(alpha, weak(alpha)) >= 1/4 - n*t",
        ),
        _CROWD,
    ),
)
