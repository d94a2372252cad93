"""Each row is a statement and its assumptions, then their plain form, both between semicolons."""

import pytest

from exactefs import InputError
from exactefs.language.claims.reading import read_step


def read(typed):
    statement, *others = typed.split("; ")
    define = [text.removeprefix("define ") for text in others if text.startswith("define ")]
    return read_step(statement, [t for t in others if not t.startswith("define ")], (), define)


def plain(typed):
    reading = read(typed)
    integers = [f"integer {' '.join(sorted(reading.integer))}"] * bool(reading.integer)
    return "; ".join([reading.statement, *reading.assume, *integers])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("x > 0; n, k are positive integers", "x > 0; n > 0; k > 0; integer k n"),
        (
            r"x > 0; n \in \mathbb{N}, x ∈ ℝ; $m \in \mathbb{Z}_{+}$",
            "x > 0; n >= 0; m > 0; integer m n",
        ),
        ("x > 0; i, j in [n]", "x > 0; 1 <= i <= n; 1 <= j <= n; integer i j"),
        (r"x > 0; i \in \{0, \dots, n-1\}", "x > 0; 0 <= i <= n - 1; integer i"),
        ("x > 0; 0 <= p, q <= 1", "x > 0; 0 <= p; q <= 1"),
        (r"\forall n \in \mathbb{N}: n^2 \ge n", "n^2 >= n; n >= 0; integer n"),
        (r"ab^2 + \beta(u-v) \ge c(x)", "a*b^2 + beta*(u - v) >= c(x)"),
        (r"(1+x)^{\mathrm{OPT}} \ge ALG", "(1 + x)^OPT >= ALG"),
        ("exists(2*k == 1, k); k is an integer", "exists(integer(k) and 2*k == 1, k)"),
        ("maximum(k, k < 1, k) > 0; k in Z", "maximum(k, integer(k) and k < 1, k) > 0"),
        (r"1/x \to \infty$ as $x \to 0; 0 < x", "limit_above(1/x, x, 0) == infinity; 0 < x"),
        ("limit(x, x, 1) == 1; 0 < x < 1", "limit_below(x, x, 1) == 1; 0 < x < 1"),
        ("a_i = a_j; i = j", "a[i] == a[j]; i == j"),
        (r"e^{-x} \le 1/e; y \le e^{x}", "exp(-x) <= 1/exp(1); y <= exp(x)"),
        (r"e \le 3; e > 0", "e <= 3; e > 0"),
        (r"e \le u_e", "e <= u_e"),
        ("e <= 3", "e <= 3"),
        (r"\sqrt[3]{-8} \le \sqrt[3]{x}; x > 0", "-8^(1/3) <= x^(1/3); x > 0"),
        (r"\sqrt[3]{x} < 1", "max(x, 0)^(1/3) - max(-x, 0)^(1/3) < 1"),
        (
            "c(1) > 0; c is decreasing on [0, 1]",
            "c(1) > 0; forall(forall(u <= v and 0 <= u <= 1 and 0 <= v <= 1 "
            "implies c(u) >= c(v), v), u)",
        ),
        (r"x \mapsto x^3 \text{ is increasing}", "u < v implies u^3 < v^3"),
    ],
)
def test_names_and_declarations(typed, meant):
    assert plain(typed) == meant


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("W_{i+1} < W_i; define W_i = b^i; define b = 1/2", "(1/2)^(i + 1) < (1/2)^i"),
        ("U_j(a_j) > 0; define U_i(a) = a*p_i; define a_i = 1/i", "1/j*p_j > 0"),
        (r"H_i > 0; define H_n = \sum_{i=1}^n n/i", "sum(i/k, k, 1, i) > 0; integer i"),
        ("p_H > p_L; define p_H = 1; define p_L = 0", "1 > 0"),
        ("c(x + 1) > c(x); c(x) = ax + b", "a*(x + 1) + b > a*x + b"),
        ("c(x) > 0; c(x) = a*x", "c(x) > 0; c(x) == a*x"),
        ("c(y) = 0; c(x) = 0", "c(y) == 0; c(x) == 0"),
        ("u(c) > 0; u(a) = a; u(b) = 2*b", "u(c) > 0; u(a) == a; u(b) == 2*b"),
        ("T_2 > 0; T_n = 2*T_{n-1}", "T[2] > 0; T[n] == 2*T[n - 1]"),
        ("u'(v) > 0; u(b) = v*b", "derivative(v*t, t, v) > 0"),
        (r"\frac{dy}{dx} = 0; y = x^2", "derivative(x^2, x, x) == 0"),
        (r"\lim_{n \to \infty} b^n = 1; b = 1 + 1/n", "limit((1 + 1/n)^n, n, infinity) == 1"),
        ("f(2) > 0; define f(n) = b; b = 1/n", "1/2 > 0"),
        ("f is increasing; define f(x) = u*x", "x < v implies u*x < u*v"),
    ],
)
def test_definitions_are_written_out(typed, meant):
    assert plain(typed) == meant


def test_an_assumption_that_is_read_as_a_definition_is_named():
    reading = read("W_{i+1} < W_i; W_i = 2^i; define V = 1")
    assert (reading.define, reading.as_defined) == (("W[i] == 2^i",), "W[i + 1] < W[i]")
    assert "W[i] == 2^i is read as a definition" in reading.notes[0]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (
            r"\sum_i a_i \ge a_k; a_j > 0 \ \forall j",
            "sum(a[i], i, 1, size) >= a[k]; forall(a[j] > 0, j, 1, size); size >= 1; "
            "1 <= k <= size; integer k size",
        ),
        (
            r"\sum_{i,j} a_{ij} > 0",
            "sum(sum(a[i, j], j, 1, size'), i, 1, size) > 0; size >= 1; size' >= 1; "
            "integer size size'",
        ),
        (
            r"\sum_{i=1}^n a_i > 0; a_i > 0 \ \forall i",
            "sum(a[i], i, 1, n) > 0; forall(a[i] > 0, i, 1, n); integer n",
        ),
        (
            r"\sum_{i=1}^n a_i > a_0; a_i > 0 \ \forall i",
            "sum(a[i], i, 1, n) > a[0]; forall(a[i] > 0, i); integer n",
        ),
        (
            r"a_5 > a_0; a_k > a_{k-1} \text{ for all } k",
            "a[5] > a[0]; forall(integer(k) and k >= 1 implies a[k] > a[k - 1], k)",
        ),
        (
            r"a_1 > 0; x > 0, a_i > x, \quad i = 1, \dots, n",
            "a[1] > 0; x > 0; forall(a[i] > x, i, 1, n); integer n",
        ),
        (
            r"\sum_{j \ne i} y_j > 0; i \in [n]",
            "sum(y[j], j, 1, i - 1) + sum(y[j], j, i + 1, n) > 0; 1 <= i <= n; integer i n",
        ),
        (
            r"\sum_{j=1, j \ne i}^n y_j > 0; i > 0",
            "sum(y[j], j, 1, min(i - 1, n)) + sum(y[j], j, max(i + 1, 1), n) > 0; i > 0; "
            "integer i n",
        ),
        (
            r"\sum_{1 \le i < j \le n} a_i a_j > 0",
            "sum(sum(a[i]*a[j], j, i + 1, n), i, 1, n) > 0; integer n",
        ),
        (
            r"\sum_{g \in S} v_g \le |S|",
            "sum(v[g], g, 1, sizeS) <= sizeS; sizeS >= 0; integer sizeS",
        ),
        (
            r"\sum_{g \in S} v_g \ge v_h",
            "sum(inS[g]*v[g], g, 1, size) >= v[h]; size >= 0; 1 <= h <= size; "
            "forall(inS[k] == 0 or inS[k] == 1, k, 1, size); integer h size",
        ),
        (
            r"\sum_{j \in S} p_j < 1; S \subseteq [n]",
            "sum(inS[j]*p[j], j, 1, n) < 1; forall(inS[k] == 0 or inS[k] == 1, k, 1, n); integer n",
        ),
        (
            r"\max_{x \in [0,1]} x - x^2 < \min_{k \in \{1, 2\}} k",
            "maximum(x - x^2, 0 <= x <= 1, x) < min(1, 2)",
        ),
        (
            r"n^2 + n = \Theta(n^2); n \in \mathbb{Z}",
            "big_o_integer(n^2 + n, n^2, n) and big_o_integer(n^2, n^2 + n, n)",
        ),
        (r"n = 1 + O(x) \text{ as } x \to 0^+", "big_o(n - 1, 0 + 1/x, x)"),
        (r"1/m \to 0 \text{ as } m \to \infty", "limit(1/m, m, infinity) == 0"),
    ],
)
def test_every_index_gets_a_range(typed, meant):
    assert plain(typed) == meant


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (r"\sum_i a_i \ge 0; a_i \ge 0", r"assumption: .* add \\forall i"),
        (r"\sum_{i=1}^n T > 0; T = a_i", "T is defined with i"),
        ("T_3 = 7; define T_n = 2*T_{n-1}", "definition: T is defined by itself"),
        ("a > 0; define a = b; define b = a", "defined by itself"),
        ("a > 0; define a = 1; define a = 2", "defined twice"),
        ("a > 0; define a > 1", "expected a definition"),
        (r"k(x-1)^2 \ge 0", "two readings"),
        ("x_12 = x_{12}", "two readings"),
        ("limit(k, k, 0) == 0; k in Z", "only tend to infinity"),
        (r"abd^2 \ge 0", "two readings"),
        ("f(x) > 0; f > 0", "f is a number elsewhere"),
        (r"\frac{dy}{dx} = 0", "does not depend"),
        (r"k^2 = O(n); k \le n", "If k moves with n"),
        (r"\lim_{n \to \infty} a_n = 0; a_n = 0", "for all n"),
        (r"\delta^2 = O(\delta)", "Say what moves"),
        (r"2^{O(n)} \ge 1", "whole side"),
        (r"\sum_{x \in S} x \ge 0", "the value of x matters"),
        (r"\sum_{i \in S} a_i \le \sum_{i=1}^n a_i", "how the set lies"),
        (r"\max_{i \in S} a_i \ge a_1", "no place in a set"),
        (r"\sum_{i \in S} a_i \le S", "this is a set"),
        (r"\sum_{i=1}^k a_i = \sum_i a_i", "Give the index its range"),
        (r"\max_{1 \le k \le n} k \le n", "for integers"),
        (r"x > 0 \quad \forall y", "does not hold its variable"),
        (
            "f9(1) > 0; define f0(x) = x; "
            + "; ".join(f"define f{k + 1}(x) = f{k}(f{k}(x + x))" for k in range(9)),
            "limit",
        ),
    ],
    ids=lambda text: text[:40],
)
def test_what_is_left_open_is_refused(typed, words):
    with pytest.raises(InputError, match=words):
        read(typed)
