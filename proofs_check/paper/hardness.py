"""The algebra of two reductions: Theorem 5.2's for any number q of triples, and the two agents'."""

from proofs_check.paper import constructions
from proofs_check.paper.definitions import Definitions, symbol
from proofs_check.paper.lemmas import Lemmas
from proofs_check.paper.one_task import strong_and_weak

q, B = symbol("q"), symbol("B")

# `item` is an ordinary agent's probability on numbers that sum to x. `efficient` and `ordinary`
# are the gains from the special task at the share a, and `kept` is the principal's part of it.
_GADGET: Definitions = {
    "h": lambda: constructions.gadget_unit(q),
    "item": lambda x: constructions.gadget_item_line(q, x, B)[0],
    "efficient": lambda a: constructions.gain(constructions.gadget_special_lines(q)[0], a),
    "ordinary": lambda a: constructions.gain(constructions.gadget_special_lines(q)[1], a),
    "kept": lambda a: constructions.kept(constructions.gadget_special_lines(q)[0], a),
}

GADGET = (
    Lemmas(
        "With a partition, a contract without subsidies earns 1/2",
        "q >= 1 and B > 0",
        "q = 1, B = 12",
        (
            "B/4 < x < B/2 implies 0 < item(x) <= 1 and ordinary(1) <= 1",
            "x + y + z == B implies item(x) + item(y) + item(z) == h",
            "ordinary(1/2) == h and efficient(1/2) == 0",
            "kept(1/2) == 1/2",
        ),
        _GADGET,
    ),
    Lemmas(
        "Revenue 1/2 needs agent 0 on the special task, at the share 1/2",
        "q >= 1 and B > 0",
        "q = 1, B = 12",
        (
            "item(q*B) + ordinary(1) == q*h + 2*h == 1/4",
            "efficient(a) >= 0 implies a >= 1/2",
            "s0 >= 0 and T + S >= q*(ordinary(a) + s0)"
            " implies kept(a) + item(q*B) - T - S - s0 <= 1 - a*(1 + 2*q*h) + q*h",
            "a >= 1/2 implies 1 - a*(1 + 2*q*h) + q*h <= 1/2",
            "a > 1/2 implies 1 - a*(1 + 2*q*h) + q*h < 1/2",
        ),
        _GADGET,
    ),
    Lemmas(
        "Then each other agent holds three numbers that sum to B",
        "q >= 1 and B > 0",
        "q = 1, B = 12",
        (
            "u + s >= ordinary(1/2) + s0 and efficient(1/2) + s0 >= s implies u >= h",
            "u >= h and rest >= (q - 1)*h and u + rest <= item(q*B) implies u == h",
            "item(x) == h implies x == B",
            "k*B/4 < B < k*B/2 implies k == 3",
        ),
        _GADGET,
    ),
)

_TWO: Definitions = {
    **strong_and_weak(lambda: constructions.two_agent_lines()),
    "optimum": lambda: constructions.two_agent_optimum(),
}

TWO_AGENTS = (
    Lemmas(
        "Revenue plus the weak agent's slack, per unit of reward and for subsidies",
        "0 <= a <= 1 and s_weak >= 0 and s_strong >= 0",
        "a = 1/2, s_weak = 0, s_strong = 0",
        (
            "from_weak(a) + weak(a) == 1/4",
            "strong(a) >= 0 implies from_strong(a) - max(weak(a), 0) <= 3/8",
            "-s_weak - s_strong + (s_weak - s_strong) <= 0",
        ),
        _TWO,
    ),
    Lemmas(
        "Revenue plus 7/3 of the weak agent's slack and 4/3 of the strong one's",
        "0 <= a <= 1 and s_weak >= 0 and s_strong >= 0",
        "a = 1/2, s_weak = 0, s_strong = 0",
        (
            "from_weak(a) + 7/3*weak(a) - 4/3*max(strong(a), 0) <= 5/12",
            "strong(a) >= 0 implies from_strong(a) - 7/3*max(weak(a), 0) + 4/3*strong(a) <= 5/24",
            "-s_weak - s_strong + 7/3*(s_weak - s_strong) + 4/3*(s_strong - s_weak) <= 0",
        ),
        _TWO,
    ),
    Lemmas(
        "So the revenue R reaches the optimum only if the weak agent's tasks are worth x = 1/2",
        "R <= x/4 + 3/8*(1 - x) and R <= 5/12*x + 5/24*(1 - x)",
        "R = 5/16, x = 1/2",
        ("R <= optimum", "R == optimum implies x == 1/2"),
        _TWO,
    ),
    Lemmas(
        "With a partition, the shares 1/2 are envy-free and earn the optimum",
        "x == 1/2",
        "x = 1/2",
        (
            "strong(1/2) == 0 and x*weak(1/2) == (1 - x)*weak(1/2) >= 0",
            "x*from_weak(1/2) + (1 - x)*from_strong(1/2) == optimum",
        ),
        _TWO,
    ),
)
