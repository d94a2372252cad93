"""The many spellings of one name, and formulas as they were pasted.

Only a certificate of release 0.1 can hold either, so checking any other does not load this.
"""

import re
import unicodedata
from dataclasses import replace

from proofs_check.algebra.syntax import NAME, Expression, free_names


def spelled(name: str) -> str:
    """One spelling for δ and delta."""
    greek = len(name) == 1 and unicodedata.name(name, "").startswith("GREEK SMALL LETTER")
    word = unicodedata.name(name).split()[-1].lower() if greek else name
    return {"lamda": "lambda", "varepsilon": "epsilon", "ϵ": "epsilon"}.get(word, word)


def plain_name(name: str) -> str:
    """The name in ASCII. One that has no such spelling is called t."""
    plain = re.sub(r"[^\x00-\x7f]", lambda letter: spelled(letter[0]), name)
    return plain if NAME.fullmatch(plain) else "t"


def renamed(node: Expression, name: str, new: str) -> Expression:
    """The tree with `new` for each spelling of the name."""
    if node.kind == "name" and spelled(node.name) == spelled(name):
        return replace(node, name=new)
    return replace(node, operands=tuple(renamed(x, name, new) for x in node.operands))


def pasted(text: str, parameter: str = "") -> Expression:
    """The tree, with one spelling for the parameter; by default, for the first name in it."""
    from proofs_check.released.formulas import parse_released

    tree = parse_released(text, [parameter, spelled(parameter)] if parameter else [])
    name = parameter or next(iter(free_names(tree)), "")
    return renamed(tree, name, name)
