"""`python -m proofs_check FILE`: check a proof with nothing installed."""

import argparse
import os
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from proofs_check.errors import Rejected, Unsupported
from proofs_check.statement import BAD_INPUT, OPTIMAL, REJECTED, WEAKER
from proofs_check.work import METER, metered, setting

INTERNAL_ERROR = 70


def worst_code(codes: list[int]) -> int:
    """The exit code for several files: 0 only if each has it."""
    return min(codes, key=[INTERNAL_ERROR, REJECTED, BAD_INPUT, WEAKER, OPTIMAL].index)


def unmetered(wanted: bool) -> AbstractContextManager[None]:
    return setting(METER, lambda steps: None) if wanted else nullcontext()


def judge(path: str, given: argparse.Namespace) -> tuple[int, str]:
    from proofs_check.checking import BadExpectation, Expected, check_file, held_against, wrapped
    from proofs_check.manuscript.folder import check_folder

    expected = Expected(given.fairness, given.epsilon, given.budget, given.weights)
    try:
        if path != "-" and Path(path).is_dir():
            if expected != Expected():
                raise BadExpectation(f"{path}: a folder lists what its proofs are about.")
            code, headline, statement = check_folder(Path(path))
        else:
            with os.fdopen(0, "rb") if path == "-" else Path(path).open("rb") as stream, metered():
                code, headline, statement = held_against(check_file(stream), expected)
    except Rejected as failure:
        return REJECTED, f"Rejected: {failure}."
    except Unsupported as failure:
        return BAD_INPUT, f"{path}: {failure}."
    except BadExpectation as failure:
        return BAD_INPUT, str(failure)
    except OSError as failure:
        return BAD_INPUT, f"{path}: cannot be read: {failure.strerror}."
    return code, wrapped(f"{headline}\n{statement}".rstrip(), 79)


def answer(path: str | None, given: argparse.Namespace) -> tuple[int, str]:
    try:
        if path is not None:
            with unmetered(given.unmetered):
                return judge(path, given)
        from proofs_check.manuscript.paper import replay_paper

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
    parser.add_argument(
        "certificates",
        nargs="*",
        help=".jsonl or .gz files, an audit's folder, or - for standard input",
    )
    parser.add_argument("--paper", action="store_true", help="replay the paper's lemmas")
    parser.add_argument("--fairness", metavar="NOTION", help="reject a proof about another notion")
    parser.add_argument("--epsilon", metavar="NUMBER", help="reject one about another tolerance")
    parser.add_argument("--budget", metavar="NUMBER", help="reject one about another budget")
    parser.add_argument("--weights", metavar="WEIGHTS", help="reject one about other weights")
    parser.add_argument("--unmetered", action="store_true", help="set no limit on the work")
    given = parser.parse_intermixed_args()
    if given.paper == bool(given.certificates):
        parser.error("name a certificate, or give --paper")
    if given.paper and {given.fairness, given.epsilon, given.budget, given.weights} != {None}:
        parser.error("--paper takes no other option")
    codes = []
    try:
        for path in given.certificates or [None]:
            code, message = answer(path, given)
            codes.append(code)
            stream = sys.stderr if code in (BAD_INPUT, INTERNAL_ERROR) else sys.stdout
            if len(given.certificates) > 1 and stream is sys.stdout:
                message = f"{path!a}:\n{message}"
            encoding = getattr(stream, "encoding", None) or "utf-8"
            print(
                message.encode(encoding, "backslashreplace").decode(encoding),
                file=stream,
                flush=True,
            )
    except KeyboardInterrupt:
        return 130
    except OSError as failure:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141 if isinstance(failure, BrokenPipeError) else BAD_INPUT
    return worst_code(codes)


if __name__ == "__main__":
    sys.exit(main())
