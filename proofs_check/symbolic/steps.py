"""A proof as people read it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Step:
    """One step of a proof, and the steps that it rests on."""

    text: str
    because: tuple["Step", ...] = field(default=(), hash=False)
    formula: str = ""  # the condition with which the text starts, if it has one
