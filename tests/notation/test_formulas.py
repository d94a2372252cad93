import pytest
from hypothesis import given, settings, strategies as st

from exactefs.notation.formulas import read_formula
from exactefs.tex import Macros
from proofs_check.algebra.syntax import ExpressionError, TooLarge, parse
from proofs_check.algebra.syntax_text import as_text
from tests.language.formulas import FORMULAS


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("2n + 10δ + 2e + 2e3", "2*n + 10*delta + 2*e + 2000"),
        ("(n+1)(n-1)/2", "(n + 1)*(n - 1)/2"),
        ("n(n-1)^2 + (n+1)2^n", "n*(n - 1)^2 + (n + 1)*2^n"),
        ("x² + y² ≥ 2xy", "x^2 + y^2 >= 2*x*y"),
        ("xⁿ⁻¹ + 2ᵏ + x¹⁰y", "x^(n - 1) + 2^k + x^10*y"),
        ("√x + √(x+1) + √2√3", "sqrt(x) + sqrt(x + 1) + sqrt(2)*sqrt(3)"),
        ("||x|-|y|| + 2|a||b|", "abs(abs(x) - abs(y)) + 2*abs(a)*abs(b)"),
        ("2^n! == n!^2", "2^factorial(n) == factorial(n)^2"),
        ("n!==(n-1)!n", "factorial(n) == factorial(n - 1)*n"),
        ("p in [0, 1)", "0 <= p < 1"),
        ("½x + 1¾ > ⅓", "1/2*x + (1 + 3/4) > 1/3"),
        ("p, q ∈ (0, ∞)", "0 < p and 0 < q"),
        ("p in (-inf, 1]", "p <= 1"),
        ("k in {1, 2}", "k == 1 or k == 2"),
        ("x, y > 0 implies x > 0, y < 1", "x > 0 and y > 0 implies x > 0 and y < 1"),
        ("⌊x⌋ <= ⌈x⌉", "floor(x) <= ceil(x)"),
        ("n log n + ln(x) + log2(8)", "n*log(n) + log(x) + log(8)/log(2)"),
        (r"\frac{n^2-1}{n} \geq \beta^{n-1}", "(n^2 - 1)/n >= beta^(n - 1)"),
        (r"$\left(1+\frac1n\right)^n \le \frac12 x$.", "(1 + 1/n)^n <= 1/2*x"),
        (r"\sum_{k=1}^n (2k-1) + 1", "sum(2*k - 1, k, 1, n) + 1"),
        (r"\prod\limits_{k=1}^{n-1} \dfrac{k+1}{k}", "product((k + 1)/k, k, 1, n - 1)"),
        (r"\sqrt[3]{abc} \le a+b+c", "(a*b*c)^(1/3) <= a + b + c"),
        (r"\binom{n}{k} \cdot \max\{a, b\}", "binomial(n, k)*max(a, b)"),
        (r"\log_{2} n \ne \lfloor x \rfloor", "log(n)/log(2) != floor(x)"),
        (r"W_{i + 1} < W_{i}\,\beta_i", "W[i + 1] < W[i]*beta_i"),
        (r"\mathrm{opt} &\le 2\,\text{efs}", "opt <= 2*efs"),
        (".1 + 2e-1 - 2**3 × +2 = 0", "0.1 + 0.2 - 2^3*2 == 0"),
        (r"10\,000 + 1e-3 > 5\%", "10000 + 0.001 > 0.05"),
        ("x^10 + my_rate + x_12 + 2*xy", "x^10 + my_rate + x_12 + 2*xy"),
        ("sum + log + in > e", "sum + log + in > e"),
        ("n!=k", "n != k"),
        ("x^2_1 + 2^n_1", "x_1^2 + 2^n_1"),
        (r"& a = b \\ & c = d \\ e &= f", "a == b and c == d and e == f"),
        ("αβ + x₁ + 𝑥² + \N{CYRILLIC SMALL LETTER A}", "alpha*beta + x_1 + x^2 + u0430"),
        (r"\frac 12 (a+b) + \binom n2", "1/2*(a + b) + binomial(n, 2)"),
        (r"\left|2\left|x\right|-1\right|", "abs(2*abs(x) - 1)"),
        (r"\log^2 x + \log_\theta x", "log(x)^2 + log(x)/log(theta)"),
        (r"(p-c)^+ - [s]_+", "max(p - c, 0) - max(s, 0)"),
        (r"\alpha'_i p_{i,k}r_k \hat t p^*", "alpha_i'*p_i_k*r_k*t_hat*p_star"),
        (r"\Delta p \, w^H - w^L", "Delta_p*w_sup_H - w_sup_L"),
        (r"\Delta n > \Delta", "Delta*n > Delta"),
        (r"\sum_{i=1}^3 p_{ik} c_{\min}", "sum(p[i, k]*c_min, i, 1, 3)"),
        (r"\sum_{t \in [T]} w^{(t)} a_{2t}", "sum(w_sup[t]*a[2*t], t, 1, T)"),
        (r"\prod_{i=1}^n i \cdot \prod_{j=1}^n j", "product(i, i, 1, n)*product(j, j, 1, n)"),
        (r"\frac{d}{dx} x^{d+1}", "derivative(x^(d + 1), x, x)"),
        (r"\lim_{x \to 0^+} 1 + x", "limit_above(1 + x, x, 0)"),
        (r"\sum_{k \ge 0} x^k", "limit_integer(sum(x^k, k, 0, N), N, infinity)"),
        (r"1 + 3 + \dots + (2n-1)", "sum(2*k - 1, k, 1, n)"),
        (r"1 + x + x^2 + \cdots + x^n", "sum(x^k, k, 0, n)"),
        (r"n(n-1)\cdots(n-k+1)", "product(n - j + 1, j, 1, k)"),
        (r"\max\{a_1, \ldots, a_n\}", "largest(a[k], k, 1, n)"),
        (r"a_n \ge \dots \ge a_1 > 0", "forall(a[k + 1] >= a[k], k, 1, n - 1) and a[1] > 0"),
        (r"a > 0 \implies b > 0 \iff c > 0", "(a > 0 implies b > 0) and (b > 0 iff c > 0)"),
        (r"0 \le p, q < 1", "0 <= p < 1 and 0 <= q < 1"),
        (
            r"a &= b && \text{(by Lemma 2)} \\ &\quad - c \\ &\le d, \\ e &> 0.",
            "a == b - c <= d and e > 0",
        ),
    ],
)
def test_what_people_paste_is_read_as_they_meant_it(pasted, plain):
    assert as_text(read_formula(pasted)) == plain
    assert read_formula(pasted) == parse(plain)


def test_a_name_before_a_bracket_is_a_factor_only_if_it_also_stands_alone():
    assert read_formula("a(b + c)").kind == "call"
    assert read_formula("a(b + c)", ["a"]) == parse("a*(b + c)")


def test_a_manuscripts_macros_are_expanded():
    macros = Macros.of(r"\newcommand{\opt}{{\rm OPT}} \newcommand{\half}[1]{\frac{#1}{2}}")
    assert read_formula(r"\half\opt \ge 1", macros=macros) == parse("OPT/2 >= 1")


@pytest.mark.parametrize(
    "text",
    [
        *("1/2n", "√2x", r"\log 2n", r"\ln 1/\delta", r"\ln(1+x)^2", r"\log^{-1} x"),
        *(r"2\frac{1}{2}", r"\frac{e}{2e-1}", "e/(2e-1)", r"x^23 \le 1", r"\sum_{k=1}^32k"),
        *(r"x_12 \le 1", r"2^n! \ge 1", r"n!=n \cdot k", r"{a+b}^2 \ge 0", r"2{a+b} \ge 0"),
        *("|2|x|-1|", "|a|b|c|", "x^+ - 1", r"\{x\}", "x_{(1)}", "0 <= p, q <= 1"),
        *(r"\sum_{i=1}^n a_i + b_i", r"\prod_{i=1}^n a_i c", r"\sum_{i=1}^n c_{fix}"),
        *(r"a &\ge 2 \\ & (1 + x) \ge 0", r"a \ge 2 \\ (1 + x) \ge 0"),
        *(r"a = b \\ -c = d", r"x^2 \ge x, \qquad x \ge 1", "a > 0 implies b > 0 implies c > 0"),
    ],
)
def test_what_has_two_usual_readings_is_refused(text):
    with pytest.raises(ExpressionError, match="two readings"):
        read_formula(text)


@pytest.mark.parametrize(
    ("text", "words", "column"),
    [
        ("x 2 > 1", "operator is missing", 2),
        ("1 000 > x", "operator is missing", 2),
        ("x > 0 y > 0", "operator is missing", 6),
        ("n mod 2 == 0", "unexpected 'mod'", 2),
        ("n % 2 == 0", "remainder", 2),
        (r"x \le 50% y", "remainder", 8),
        (r"x \mathrm{d}y", "differential", 2),
        ("n!!", "unexpected '!'", 2),
        ("0,5 < x", "unexpected ','", 1),
        (r"x \pm y", r"\pm has no meaning", 2),
        (r"2\int_0^1 y \, dy", "no integrals", 1),
        (r"\mathbb{E}[X]", "expectations", 0),
        (r"x \ge 0 \text{ otherwise}", "unexpected 'otherwise'", 15),
        (r"a &= b & c &= d", "parts two formulas", 7),
        (r"$a = b$ $-c = d$", "more follows", 6),
        (r"\left( x", r"has no \right", 0),
        (r"1 + 3 + \dots + n", "pattern of these dots", 8),
        (r"a_1 + a_3 + \dots + a_n", "pattern of these dots", 12),
        (r"x = \begin{cases} 1 \end{cases}", "each case apart", 4),
        ("sum(k, 1, n)", "an index and its two ends", 0),
        ("(x + 1", "expected ')'", 6),
        ("x $ 1", "no meaning", 2),
    ],
)
def test_what_is_not_known_is_refused_with_a_caret(text, words, column):
    with pytest.raises(ExpressionError) as caught:
        read_formula(text)
    assert words in caught.value.problem
    assert caught.value.start == column


@pytest.mark.parametrize(
    "text",
    [
        *("1e999999999", "1e-10000", "1" * 10_001, "1 " * 6_000, "1" + "+1" * 200, "-" * 200 + "1"),
        *("(" * 200 + "1", "sqrt(" * 200 + "1", "{" * 200 + "1" + "}" * 200, "x" * 60_000),
        "x, y, z in {" + "1e-9999," * 20 + "1}",
    ],
    ids=lambda text: f"{text[:12]}-{len(text)}",
)
def test_input_past_a_limit_is_refused(text):
    with pytest.raises(TooLarge, match="limit"):
        read_formula(text)


@settings(max_examples=100, derandomize=True)
@given(FORMULAS)
def test_the_plain_form_is_read_as_the_kernel_reads_it(text):
    assert read_formula(text) == parse(text)


PIECES = [*"+-*/^(),<>=. 0129xyeβ|!²√[]{}_$&", "<=", "e99", " and ", " not ", " in ", " for all "]
PIECES += [r"\frac", r"\sum_{k=1}^", r"\log", r"\left", r"\right", r"\dots", r"\max", r"\forall "]


@settings(max_examples=400, derandomize=True)
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_refused_or_has_a_plain_form(text):
    try:
        tree = read_formula(text)
    except ExpressionError as error:
        assert 0 <= error.start <= len(text)
    else:
        assert parse(as_text(tree)) == tree
