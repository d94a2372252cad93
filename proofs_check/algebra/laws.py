"""The laws: all that the kernel takes on trust about integers, squares and the functions."""

from functools import cache

from proofs_check.algebra.claims import Bindings, Clause, Fact, clauses, term_of
from proofs_check.algebra.syntax import Expression, free_names, parse
from proofs_check.algebra.terms import Algebra

# The last part of a row holds wherever the parts before it do. `f` is any function, and
# `best(m, n)` is the first integer from m to n at which it is largest.
LAWS = {
    "equal": "x == y; f(x) == f(y)",
    "square": "x^2 >= 0",
    "square-positive": "x != 0; x^2 > 0",
    "antisymmetry": "x >= 0; x <= 0; x == 0",
    "discrete": "integer n; n > 0; n >= 1",
    "quotient": "x != 0; x*(1/x) == 1",
    "abs-positive": "x >= 0; abs(x) == x",
    "abs-negative": "x <= 0; abs(x) == -x",
    "floor-integer": "integer floor(x)",
    "floor-below": "floor(x) <= x",
    "floor-above": "x < floor(x) + 1",
    "power-exp": "x > 0; x^a == exp(a*log(x))",
    "power-zero": "a > 0; 0^a == 0",
    "power-sign": "x >= 0; a > 0; x^a >= 0",
    "power-even": "integer n; n > 0; x^(2*n) >= 0",
    "power-integer": "integer m; integer n; n >= 0; integer m^n",
    "power-sum": "x != 0; integer m; integer n; x^(m + n) == x^m*x^n",
    "power-product": "x != 0; y != 0; integer n; (x*y)^n == x^n*y^n",
    "power-power": "x >= 0; a > 0; b > 0; (x^a)^b == x^(a*b)",
    "power-power-integer": "x != 0; integer m; integer n; (x^m)^n == x^(m*n)",
    "bernoulli-convex": "x > 0; a*(a - 1) >= 0; x^a >= 1 + a*(x - 1)",
    "bernoulli-concave": "x > 0; a*(a - 1) <= 0; x^a <= 1 + a*(x - 1)",
    "exp-positive": "exp(x) > 0",
    "exp-sum": "exp(x + y) == exp(x)*exp(y)",
    "exp-multiple": "exp(a*x) == exp(x)^a",
    "exp-increasing": "x < y; exp(x) < exp(y)",
    "exp-monotone": "x <= y; exp(x) <= exp(y)",
    "exp-tangent": "x != 0; exp(x) > 1 + x",
    "exp-series": "integer n; n >= 0; exp(x) >= 1 + sum(x^k/factorial(k), k, 1, 2*n + 1)",
    "exp-series-negative": "integer n; x <= 0; exp(x) <= 1 + sum(x^k/factorial(k), k, 1, 2*n)",
    "exp-log": "x > 0; exp(log(x)) == x",
    "log-exp": "log(exp(x)) == x",
    "log-tangent": "x > 0; log(x) <= x - 1",
    "log-pade": "x > 0; log(x) <= (x - 1)*(x + 5)/(4*x + 2)",
    "factorial-integer": "integer n; n >= 0; integer factorial(n)",
    "factorial-positive": "integer n; n >= 0; factorial(n) >= 1",
    "factorial-last": "integer n; n >= 1; factorial(n) == n*factorial(n - 1)",
    "binomial-integer": "integer n; integer k; n >= 0; integer binomial(n, k)",
    "binomial-factorials": (
        "integer n; integer k; k >= 0; k <= n;"
        " binomial(n, k) == factorial(n)/(factorial(k)*factorial(n - k))"
    ),
    "binomial-below": "integer n; integer k; n >= 0; k < 0; binomial(n, k) == 0",
    "binomial-above": "integer n; integer k; n >= 0; k > n; binomial(n, k) == 0",
    "binomial-theorem": (
        "integer n; n >= 0; sum(binomial(n, k)*x^k*y^(n - k), k, 0, n) == (x + y)^n"
    ),
    "binomial-term": (
        "integer n; integer k; n >= 0; x > 0; y > 0; binomial(n, k)*x^k*y^(n - k) <= (x + y)^n"
    ),
    "sum-empty": "integer m; integer n; n < m; sum(f(k), k, m, n) == 0",
    "sum-last": "integer m; integer n; m <= n; sum(f(k), k, m, n) == sum(f(k), k, m, n - 1) + f(n)",
    "product-empty": "integer m; integer n; n < m; product(f(k), k, m, n) == 1",
    "product-last": (
        "integer m; integer n; m <= n; product(f(k), k, m, n) == product(f(k), k, m, n - 1)*f(n)"
    ),
    "best-integer": "integer best(m, n)",
    "best-first": "integer m; integer n; m <= n; best(m, n) >= m",
    "best-last": "integer m; integer n; m <= n; best(m, n) <= n",
    "best-largest": "integer m; integer n; integer j; m <= j; j <= n; f(j) <= f(best(m, n))",
}


@cache
def parts(name: str) -> list[Expression]:
    """A row's conditions and conclusion. A part that is a number is said to be an integer."""
    return [parse(part.strip().removeprefix("integer ")) for part in LAWS[name].split(";")]


@cache
def variables(name: str) -> list[str]:
    """What a step must give a term for. `f()` is the function's term, in the variable `f(_)`."""
    function = ["f()", "f(_)"] if "f(" in LAWS[name] or "best(" in LAWS[name] else []
    return sorted(free_names(*parts(name))) + function


def instance(algebra: Algebra, name: str, scope: Bindings) -> Clause:
    """The law for these terms: a condition fails, or the conclusion holds."""
    *conditions, conclusion = (
        clauses(algebra, part, scope)[0][0]
        if part.is_condition
        else Fact(term_of(algebra, part, scope), "integer")
        for part in parts(name)
    )
    return (*(condition.negated() for condition in conditions), conclusion)
