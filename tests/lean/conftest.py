import os
import shutil

import pytest

from exactefs.lean.texts import fixed_text
from tests.lean.running import run_lean

MODEL, RULE = fixed_text("Model"), fixed_text("Sums", "Rows", "Rule")


@pytest.fixture(scope="session")
def lean():
    if not shutil.which("lean"):
        pytest.skip("needs Lean 4; see docs/lean.md")
    return run_lean


@pytest.fixture(scope="session")
def check_export(lean, tmp_path_factory):
    """Runs Lean on an export, whose fixed texts it has checked once and for all."""
    folder = tmp_path_factory.mktemp("lean")
    compiled = lean(MODEL + RULE, "-o", folder / "Fixed.olean")
    assert compiled.messages == []

    def check(text):
        assert MODEL in text and RULE in text
        rest = text.replace(MODEL, "set_option autoImplicit false\n").replace(RULE, "")
        return lean(f"import Fixed\n{rest}", env=os.environ | {"LEAN_PATH": str(folder)})

    return check
