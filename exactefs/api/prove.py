"""An author's own statement: a step about numbers, or a conjecture about all instances."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, overload

from exactefs.model.errors import InputError
from exactefs.model.proofs import Proof
from exactefs.system.output import StrPath

if TYPE_CHECKING:
    from exactefs.model.findings.searches import ConjectureProof


class _Usual(int):
    """A default that can be told from the same number when it is given."""


DEFAULT_SECONDS = _Usual(8)


@overload
def prove(
    statement: str,
    *,
    assume: str | Iterable[str] = (),
    integer: str | Iterable[str] = (),
    define: str | Iterable[str] = (),
    certificate: StrPath | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
    trace: Callable[[str], object] | None = None,
) -> Proof: ...


@overload
def prove(statement: str, *, agents: Any, **options: Any) -> "ConjectureProof": ...


@overload
def prove(statement: str, *, instance: Any, **options: Any) -> "ConjectureProof": ...


def prove(
    statement: str,
    *,
    assume: str | Iterable[str] = (),
    integer: str | Iterable[str] = (),
    define: str | Iterable[str] = (),
    certificate: StrPath | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
    trace: Callable[[str], object] | None = None,
    **options: Any,
) -> "Proof | ConjectureProof":
    """Decide an identity or inequality. It is proved only once the kernel has replayed the proof.

    `statement` is a condition, in plain notation or LaTeX. It is refuted where it has no value,
    as x/x has none at 0. `assume` holds the conditions that are given, in one text or several;
    those that no values meet are refused. Every name is a real number unless `integer` lists it.
    `define` holds equations such as "W_i = 2^i", which hold for every index and argument.
    If the statement is proved, the proof is written to the path `certificate`, for `check`.
    The search gives up after `time_limit` seconds of processor time, by default 8. `trace`,
    such as `print`, is given a line for each tactic that was tried, with why it gave up.

    With `agents` or `instance`, the statement is a conjecture in the language of `refute`, to be
    decided for every instance of those sizes, within 120 seconds by default. `agents` and `tasks`
    are ranges, and `tasks` may be "any". `instance` is a family whose entries are linear in its
    parameters, and `parameter` their ranges. The other `options` are as for `refute`: `where`,
    `identical_agents`, `zero_costs`, `equal_rewards`, `out`, `workers`, `cluster`, `executor`,
    `progress` and `stop`.
    """
    if any(option is not None for option in options.values()):
        from exactefs.explore.theorems.proving import prove_conjecture

        if assume or integer or define or trace:
            raise InputError(
                "assume, integer, define and trace are for a statement about numbers. Use where."
            )
        given = None if time_limit is DEFAULT_SECONDS else time_limit
        return prove_conjecture(statement, certificate=certificate, time_limit=given, **options)
    from exactefs.api.steps import prove_step

    seconds = DEFAULT_SECONDS if time_limit is None else time_limit
    return prove_step(statement, assume, integer, define, certificate, seconds, trace)
