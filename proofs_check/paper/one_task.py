"""The algebra of one task: Proposition 2.2, Example 3.2, Lemma 4.2 and Algorithm 1."""

from collections.abc import Callable

from proofs_check.paper import constructions
from proofs_check.paper.constructions import Line
from proofs_check.paper.definitions import Definitions, symbol
from proofs_check.paper.lemmas import Lemmas

n, delta = symbol("n"), symbol("delta")

# An agent whose probability times the reward is v, and whose cost is c.
ANY_AGENT: Definitions = {
    "gain": lambda v, c, a: constructions.gain((v, c), a),
    "least_share": lambda v, c: constructions.wage((v, c)),
    "earned": lambda v, c, a, s: constructions.one_task_revenue(n, (v, c), a, s),
    "target": lambda G: constructions.round_target(G, n),
    "share": lambda v, c, G: constructions.round_share((v, c), constructions.round_target(G, n)),
}


def strong_and_weak(lines: Callable[[], tuple[Line, Line]]) -> Definitions:
    """Each of two agents' gain at the share a, and what the principal keeps if it owns the task."""
    return {
        "strong": lambda a: constructions.gain(lines()[0], a),
        "weak": lambda a: constructions.gain(lines()[1], a),
        "from_strong": lambda a: constructions.kept(lines()[0], a),
        "from_weak": lambda a: constructions.kept(lines()[1], a),
    }


LEAST_WAGE = (
    Lemmas(
        "At the least wage the owner works and nobody gains",
        "v > 0 and c >= 0",
        "v = 1, c = 0",
        (
            "gain(v, c, least_share(v, c)) == 0",
            "c <= v implies 0 <= least_share(v, c) <= 1",
            "a <= least_share(v, c) implies gain(v, c, a) <= 0",
        ),
        ANY_AGENT,
    ),
)

_EXAMPLE: Definitions = {
    "U1": lambda a: constructions.gain(constructions.example_lines(delta)[0], a),
    "U2": lambda a: constructions.gain(constructions.example_lines(delta)[1], a),
    "revenue1": lambda a: constructions.kept(constructions.example_lines(delta)[0], a),
    "revenue2": lambda a, s: constructions.one_task_revenue(
        2, constructions.example_lines(delta)[1], a, s
    ),
    "share": lambda: constructions.example_contract(delta)[0],
    "subsidy": lambda: constructions.example_contract(delta)[1],
}

EXAMPLE = (
    Lemmas(
        "The EF optimum is 9*delta",
        "0 < delta <= 1/10",
        "delta = 1/10",
        (
            "U2(a) >= 0 implies U1(a) > 0",
            "U1(a) >= 0 implies revenue1(a) <= 9*delta",
            "U1(1/10) == 0 and U2(1/10) <= 0 and revenue1(1/10) == 9*delta",
        ),
        _EXAMPLE,
    ),
    Lemmas(
        "The printed contract is EFS exactly when delta <= 1/100",
        "0 < delta <= 1/10",
        "delta = 1/10",
        (
            "U2(share) == 1/20 and subsidy == U1(share)",
            "delta <= 1/100 implies U2(share) >= subsidy",
            "delta > 1/100 implies U2(share) < subsidy",
            "revenue2(share, subsidy) == 1/5 - 5*delta",
        ),
        _EXAMPLE,
    ),
    Lemmas(
        "The ratio passes any bound M as delta falls",
        "M >= 1 and 0 < delta <= 1/(100*M)",
        "M = 1, delta = 1/100",
        ("delta <= 1/100", "revenue2(share, subsidy)/revenue1(1/10) > M"),
        _EXAMPLE,
    ),
)

SUBSIDIES = (
    Lemmas(
        "The owner gains most, and the others need the second-largest gain",
        "s_owner >= 0 and s_other >= max(U_other, 0) + s_owner and U_owner + s_owner >= s_other",
        "s_owner = 0, s_other = 1, U_owner = 1, U_other = 1",
        ("U_owner >= max(U_other, 0)", "s_other >= max(U_other, 0)"),
        {},
    ),
    Lemmas(
        "Of two agents who gain the same, the one with the larger p*r earns more",
        "n >= 2 and 0 <= a < 1 and v > w and gain(v, c, a) == gain(w, e, a)",
        "n = 2, a = 1/2, v = 1, c = 1/4, w = 1/2, e = 0",
        ("earned(v, c, a, s) > earned(w, e, a, s)",),
        ANY_AGENT,
    ),
)

ROUNDS = (
    Lemmas(
        "A round, for a leader whose gain so far is G",
        "n >= 1 and v > 0 and c >= 0 and 0 <= G <= v - c",
        "n = 1, v = 1, c = 0, G = 1",
        (
            "gain(v, c, share(v, c, G)) == target(G)",
            "0 <= share(v, c, G) <= 1",
            "0 <= s <= target(G) implies earned(v, c, share(v, c, G), s) >= G/(n + 1)",
        ),
        ANY_AGENT,
    ),
    Lemmas(
        "A new leader has a smaller slope, so nobody leads twice",
        "n >= 1 and v > 0 and G >= 0 and G == gain(v, c, a) >= gain(w, e, a)",
        "n = 1, v = 1, c = 0, a = 1, G = 1, w = 1/2, e = 0",
        (
            "share(v, c, G) <= a",
            "b <= a and gain(w, e, b) > gain(v, c, b) implies w < v",
        ),
        ANY_AGENT,
    ),
    Lemmas(
        "After k rounds the target is at least OPT/(n + 1)^k",
        "1 <= k <= n and OPT >= 0",
        "k = 1, n = 1, OPT = 1",
        (
            "G >= OPT/(n + 1)^(k - 1) implies target(G) >= OPT/(n + 1)^k",
            "OPT/(n + 1)^k >= OPT/(n + 1)^n",
        ),
        ANY_AGENT,
    ),
)

SUMS = (
    Lemmas(
        "A sum of EFS contracts is EFS: one more task keeps an envy constraint",
        "own + s >= other + t and own1 + s1 >= other1 + t1",
        "own = 1, s = 0, other = 0, t = 1, own1 = 0, s1 = 1, other1 = 1, t1 = 0",
        ("own + own1 + (s + s1) >= other + other1 + (t + t1)",),
        {},
    ),
)
