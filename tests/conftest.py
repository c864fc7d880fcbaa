import os

# Each core has a worker already, so BLAS threads would only spin. NumPy and R read this when they start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The tests' R scripts are so short that compiling their functions costs more than it saves.
os.environ.setdefault("R_ENABLE_JIT", "0")

import pytest
from studies import Study


@pytest.fixture
def study(tmp_path):
    return Study.small(tmp_path)
