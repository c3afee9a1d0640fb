from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def recordings():
    """Real recordings, which belong to their makers and are not part of the project."""
    if not (SHARED / "recordings").is_dir():
        pytest.skip("the folder of real recordings is absent")
    return SHARED / "recordings"
