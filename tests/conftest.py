import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", max_examples=40, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def away_from_the_users_settings(tmp_path_factory):
    """Tests, and the servers that they start, never see the user's saved plans or password."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("STREAMLIT_")]:
            patch.delenv(name)
        patch.delenv("INBOUND_PLANNER_PASSWORD", raising=False)
        patch.setenv("INBOUND_PLANNER_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield
