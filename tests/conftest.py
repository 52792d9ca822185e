import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "quick", max_examples=30, derandomize=True, deadline=None, database=None,
    suppress_health_check=list(HealthCheck),
)  # fmt: skip
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The folder of real files that may not be redistributed."""
    if not SHARED.is_dir():
        pytest.skip("the real data in ../shared is missing")
    return SHARED


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SITING_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"CI allows no skip: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def findings_are_free_of_keys(request, monkeypatch):
    """Whatever finding any test brings about, its text names no key of the case file."""
    if request.path.parent.name in ("qgis_plugin", "studies"):  # A study has no findings, only notices.
        yield
        return
    from siting.findings.finding import Finding
    from tests.key_free import keys_in_text

    made, init = [], Finding.__init__

    def recording(self, *given, **named):
        init(self, *given, **named)
        made.append(self)

    monkeypatch.setattr(Finding, "__init__", recording)
    yield
    texts = {one.text for one in made if not one.code.startswith("study")}
    assert {text: keys for text in texts if (keys := keys_in_text(text))} == {}
