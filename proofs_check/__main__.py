"""`python -m proofs_check CERTIFICATE`: check a proof with nothing installed."""

import argparse
import os
import sys
import textwrap
from pathlib import Path

from proofs_check.certificate import check
from proofs_check.reader import Rejected, Unsupported
from proofs_check.statement import BAD_INPUT, REJECTED, exit_code, headline, statement


def judge(path: str) -> tuple[int, str]:
    try:
        with os.fdopen(0, "rb") if path == "-" else Path(path).open("rb") as stream:
            proved = check(stream)
    except Rejected as failure:
        return REJECTED, f"Rejected: {failure}."
    except Unsupported as failure:
        return BAD_INPUT, f"{path}: {failure}."
    except OSError as failure:
        return BAD_INPUT, f"{path}: cannot be read: {failure.strerror}."
    words = textwrap.fill(statement(proved), 79, break_long_words=False, break_on_hyphens=False)
    return exit_code(proved), f"{headline(proved)}\n{words}"


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m proofs_check",
        description="Check an exactefs certificate.",
        epilog="Exit 0: optimal. 1: rejected. 2: cannot be read. 3: a valid proof of less. "
        "Example: python -m proofs_check proof.jsonl",
    )
    parser.add_argument("certificate", help="a .jsonl or .gz file, or - for standard input")
    try:
        code, message = judge(parser.parse_args().certificate)
        print(message, file=sys.stderr if code == BAD_INPUT else sys.stdout, flush=True)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return code


if __name__ == "__main__":
    sys.exit(main())
