"""The files that a command reads and writes."""

from functools import partial

from exactefs.cli.console import note
from exactefs.files import questions
from exactefs.files.questions import (
    Question as Question,
    file_name as file_name,
    has_letters,
    naming as naming,
)
from exactefs.model.errors import InputError
from exactefs.model.fairness import to_fairness
from exactefs.model.instance import Instance
from exactefs.system.output import require_writable

load_question = partial(questions.load_question, notes=note)


def load_instance(path: str, at: str | None = None) -> Instance:
    return load_question(path, at=at).ordinary(f"{file_name(path)}: this command")


def require_notion(fairness: str, epsilon: str | None, budget: str | None) -> str:
    """Refuse a wrong flag before a large file is read. Returns the notion's own name."""
    tolerance, most = (0 if has_letters(amount) else amount for amount in (epsilon, budget))
    return to_fairness(fairness, tolerance, most).name


def require_output(path: str | None, *inputs: str | None) -> None:
    """Refuse, before any work, an output file that cannot be written or is also an input."""
    if path is None:
        return
    if path == "-":
        raise InputError("-: this output needs a file name, and cannot go to standard output.")
    require_writable(path, ["/dev/stdin" if name == "-" else name for name in inputs if name])


def require_one_stdin(*inputs: str | None) -> None:
    if inputs.count("-") > 1:
        raise InputError("standard input (-) can stand for only one of the files.")
