"""`python -m proofs_check FILE`: check a proof with nothing installed."""

import argparse
import os
import sys
from pathlib import Path

from proofs_check.errors import Rejected, Unsupported
from proofs_check.statement import BAD_INPUT, OPTIMAL, REJECTED

INTERNAL_ERROR = 70


def judge(
    path: str, fairness: str | None, epsilon: str | None, budget: str | None
) -> tuple[int, str]:
    from proofs_check.checking import BadExpectation, check_file, held_against, wrapped

    try:
        with os.fdopen(0, "rb") if path == "-" else Path(path).open("rb") as stream:
            code, headline, statement = held_against(check_file(stream), fairness, epsilon, budget)
    except Unsupported as failure:
        return BAD_INPUT, f"{path}: {failure}."
    except BadExpectation as failure:
        return BAD_INPUT, str(failure)
    except OSError as failure:
        return BAD_INPUT, f"{path}: cannot be read: {failure.strerror}."
    return code, wrapped(f"{headline}\n{statement}", 79)


def answer(given: argparse.Namespace) -> tuple[int, str]:
    try:
        if not given.paper:
            return judge(given.certificate, given.fairness, given.epsilon, given.budget)
        from proofs_check.paper.replay import replay_paper

        return OPTIMAL, "\n".join(replay_paper())
    except Rejected as failure:
        return REJECTED, f"Rejected: {failure}."
    except (MemoryError, OSError, Unsupported) as failure:
        return BAD_INPUT, f"The check could not be finished: {str(failure) or 'out of memory'}."
    except Exception as failure:  # a fault of ours must not pass for a verdict
        return INTERNAL_ERROR, f"Internal error, and no verdict: {failure!r}. Please report it."


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs_check",
        description="Check an exactefs certificate or symbolic proof.",
        epilog="Exit 0: optimal, or proved. 1: rejected. 2: cannot be read. 3: a valid proof of "
        "less. Example: python -m proofs_check proof.jsonl --fairness efs",
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "certificate", nargs="?", help="a .jsonl or .gz file, or - for standard input"
    )
    what.add_argument("--paper", action="store_true", help="replay the paper's lemmas")
    parser.add_argument("--fairness", metavar="NOTION", help="reject a proof about another notion")
    parser.add_argument("--epsilon", metavar="NUMBER", help="reject one about another tolerance")
    parser.add_argument("--budget", metavar="NUMBER", help="reject one about another budget")
    given = parser.parse_args()
    if given.paper and (given.fairness, given.epsilon, given.budget) != (None, None, None):
        parser.error("--paper takes no other option")
    try:
        code, message = answer(given)
        stream = sys.stderr if code in (BAD_INPUT, INTERNAL_ERROR) else sys.stdout
        encoding = getattr(stream, "encoding", None) or "utf-8"
        print(
            message.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True
        )
    except KeyboardInterrupt:
        return 130
    except OSError as failure:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141 if isinstance(failure, BrokenPipeError) else BAD_INPUT
    return code


if __name__ == "__main__":
    sys.exit(main())
