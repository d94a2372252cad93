import os

import pytest
from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    # A mutant needs only a failure, and not the smallest one.
    phases=[Phase.explicit, Phase.generate]
    if os.environ.get("EXACTEFS_NO_SHRINKING")
    else list(Phase),
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With EXACTEFS_NO_SKIP set, as it is in CI, a skipped test fails."""
    report = yield
    if report.skipped and os.environ.get("EXACTEFS_NO_SKIP"):
        report.outcome = "failed"
        report.longrepr = f"No skip is allowed here: {report.longrepr}"
    return report
