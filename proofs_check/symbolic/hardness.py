"""The algebra of Theorem 5.2's two lemmas, for any number q of triples."""

from proofs_check.paper import constructions
from proofs_check.symbolic.formulas import Definitions, symbol
from proofs_check.symbolic.lemmas import Lemmas

q, B = symbol("q"), symbol("B")

# `item` is an ordinary agent's probability on numbers that sum to x. `efficient` and `ordinary`
# are the gains from the special task at the share a, and `kept` is the principal's part of it.
_GADGET: Definitions = {
    "h": lambda: constructions.gadget_unit(q),
    "item": lambda x: constructions.gadget_item_line(q, x, B)[0],
    "efficient": lambda a: constructions.gain(constructions.gadget_special_lines(q)[0], a),
    "ordinary": lambda a: constructions.gain(constructions.gadget_special_lines(q)[1], a),
    "kept": lambda a: (1 - a) * constructions.gadget_special_lines(q)[0][0],
}

GADGET = (
    Lemmas(
        "With a partition, a contract without subsidies earns 1/2",
        "q >= 1 and B > 0",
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
        (
            "u + s >= ordinary(1/2) + s0 and efficient(1/2) + s0 >= s implies u >= h",
            "u >= h and rest >= (q - 1)*h and u + rest <= item(q*B) implies u == h",
            "item(x) == h implies x == B",
            "k*B/4 < B < k*B/2 implies k == 3",
        ),
        _GADGET,
    ),
)
