"""From a contract in floats to an exact one, which the independent checker has accepted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import ceil, floor

from exactefs.model.fairness import LinearRow
from exactefs.solvers.large.arrays import DIGITS, Floats, Indices, ProblemArrays
from exactefs.solvers.large.shares import Draft
from exactefs.solvers.problem import ONE, ZERO, SolverProblem
from proofs_check.contract import IndexedContract, breaches

AT_A_KINK = 1e-11

Move = tuple[str, int]  # a change to a task's share, or to an agent's subsidy
Slack = dict[Move, Fraction]  # a linear function of the moves
CONSTANT: Move = "constant", 0


def exact_contract(arrays: ProblemArrays, draft: Draft) -> IndexedContract | None:
    """The draft in short decimals if that is fair, and otherwise with its binding rows met."""
    statement = arrays.problem.statement()
    for contract in _candidates(arrays, draft):
        if not any(breaches(statement, contract)):
            return contract
    return None


def short_shares(arrays: ProblemArrays, owners: Indices, shares: Floats) -> list[Fraction]:
    """Rounded down, so that nobody gains who did not, unless the owner would then not work."""
    per, tasks = 10**DIGITS, arrays.problem.tasks
    return [
        Fraction(max(floor((share + AT_A_KINK) * per), ceil(task.wage(owner) * per)), per)
        for task, owner, share in zip(tasks, owners.tolist(), shares.tolist(), strict=True)
    ]


def _candidates(arrays: ProblemArrays, draft: Draft) -> Iterator[IndexedContract]:
    owners, grains = draft.owners.tolist(), float(arrays.money / arrays.grain)
    shares = short_shares(arrays, draft.owners, draft.shares)
    subsidies = [round(subsidy * grains) * arrays.grain for subsidy in draft.subsidies.tolist()]
    yield IndexedContract(owners, shares, subsidies)

    between_kinks = set()
    for k, task in enumerate(arrays.problem.tasks):
        distances = abs(arrays.wage[k] - draft.shares[k])
        if draft.shares[k] > 1 - AT_A_KINK:
            shares[k] = ONE
        elif distances.min() < AT_A_KINK:
            shares[k] = max(task.wage(int(distances.argmin())), task.wage(owners[k]))
        else:
            between_kinks.add(k)
    contract = IndexedContract(owners, shares, subsidies)
    rows = [arrays.rows.exact[number] for number in draft.binding]
    moves = _solution(_slacks(arrays.problem, contract, between_kinks, rows))
    yield IndexedContract(
        owners,
        [share + moves.get(("share", k), ZERO) for k, share in enumerate(shares)],
        [subsidy + moves.get(("subsidy", i), ZERO) for i, subsidy in enumerate(subsidies)],
    )


def _slacks(
    problem: SolverProblem, contract: IndexedContract, movable: set[int], rows: list[LinearRow]
) -> Iterator[Slack]:
    """Each row's slack, as the positive subsidies and the movable tasks' shares move a little."""
    owners, shares, subsidies = contract
    bundles = [[k for k, owner in enumerate(owners) if owner == j] for j in range(problem.n)]
    for row in problem.watching(rows):
        slack: Slack = defaultdict(Fraction)
        slack[CONSTANT] = row.constant + row.tolerance * problem.epsilon
        for agent, rate in row.subsidies:
            if subsidies[agent]:
                slack[CONSTANT] += rate * subsidies[agent]
                slack["subsidy", agent] += rate
        for viewer, holder, rate in row.views:
            for k in bundles[holder]:
                task = problem.tasks[k]
                if (gain := shares[k] * task.value[viewer] - task.cost[viewer]) > 0:
                    slack[CONSTANT] += rate * gain / task.scale
                    if k in movable:
                        slack["share", k] += rate * Fraction(task.value[viewer], task.scale)
        yield slack


def _solution(slacks: Iterable[Slack]) -> dict[Move, Fraction]:
    """Moves that bring each slack to 0, by sparse elimination. A row that cannot is passed over."""
    pivots: dict[Move, Slack] = {}
    for slack in slacks:
        for move, earlier in pivots.items():
            if slack.get(move):
                factor = slack[move] / earlier[move]
                for other, rate in earlier.items():
                    slack[other] -= factor * rate
        if movable := [move for move, rate in slack.items() if rate and move != CONSTANT]:
            pivot = max(movable, key=lambda move: abs(slack[move]))  # which then moves least
            pivots[pivot] = {move: rate for move, rate in slack.items() if rate}
    moves = {CONSTANT: ONE}
    for move, slack in reversed(pivots.items()):
        moves[move] = -sum([rate * moves.get(x, ZERO) for x, rate in slack.items()]) / slack[move]
    return moves
