"""One search on many workers.

A worker takes a few open nodes and the best contract, searches below them for a moment, and
hands back its part of the tree and what is still open. A lost job only loses that moment.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import closing, suppress
from functools import partial
from typing import NamedTuple

from exactefs.model.fairness import Fairness
from exactefs.model.instance import Instance
from exactefs.solvers.bounds.exact import Incumbent
from exactefs.solvers.problem import SolverProblem
from exactefs.solvers.tree.nodes import StoredNode, Tree
from exactefs.solvers.tree.pseudo_costs import PseudoCosts
from exactefs.solvers.tree.search import OpenNode, Search
from exactefs.system.clock import Clock
from exactefs.system.workers import Workers, run_jobs

JOB_SECONDS = 0.5
JOB_NODES = 24

_worker = threading.local()  # keeps the warm search between jobs


class Job(NamedTuple):
    search_id: bytes
    instance: Instance
    notion: Fairness
    hints: bool
    recording: bool
    time_limit: float | None
    incumbent: Incumbent
    costs: PseudoCosts
    nodes: list[OpenNode]


class Harvest(NamedTuple):
    incumbent: Incumbent
    size: int
    entries: list[StoredNode]
    waiting: list[OpenNode]
    visited: int


def work(job: Job) -> Harvest:
    _worker.clock = clock = Clock(job.time_limit)
    if getattr(_worker, "search_id", None) != job.search_id:
        problem = SolverProblem(job.instance, job.notion)
        _worker.search = Search(problem, job.hints, lambda: _worker.clock.poll())
        _worker.search.costs = job.costs.copy()
        _worker.search_id = job.search_id
    search: Search = _worker.search
    tree, before = Tree(job.recording), search.nodes
    search.start(job.incumbent, tree)
    for node in job.nodes:
        search.frontier.push(node._replace(number=tree.reserve(1)))
    search.run(lambda: search.nodes > before and clock.elapsed() > JOB_SECONDS)
    entries = tree.entries()
    tree.close()
    return Harvest(
        search.incumbent, tree.size, entries, list(search.frontier), search.nodes - before
    )


def run_in_parallel(
    search: Search, workers: Workers, clock: Clock, enough: Callable[[], bool]
) -> None:
    """Search until done or `enough`. If the executor breaks, the caller takes the open nodes."""
    problem, search_id = search.problem, os.urandom(16)

    def next_job() -> tuple[list[OpenNode], Callable[[], Harvest]] | None:
        if not search.frontier:
            return None
        nodes = search.lend(min(-(-len(search.frontier) // workers.width), JOB_NODES))
        best = Incumbent(search.incumbent.threshold, search.incumbent.contract)
        job = Job(
            search_id, problem.instance, problem.notion, search.hints,
            search.tree.recording, clock.remaining(), best, search.costs, nodes,
        )  # fmt: skip
        return nodes, partial(work, job)

    with suppress(BrokenExecutor), closing(run_jobs(workers, next_job, enough)) as finished:
        for nodes, harvest in finished:
            _gather(search, nodes, harvest)
    search.recall()


def _gather(search: Search, given: list[OpenNode], harvest: Harvest) -> None:
    numbers = search.tree.graft([node.number for node in given], harvest.size, harvest.entries)
    for node in given:
        del search.lent[node.number]
    for node in harvest.waiting:
        search.frontier.push(node._replace(number=numbers[node.number]))
    best, found = search.incumbent, harvest.incumbent
    if found.threshold > best.threshold:
        best.threshold, best.contract = found.threshold, found.contract
    search.nodes += harvest.visited
