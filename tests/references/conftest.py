import pytest

for oracle in ("scipy", "mpmath"):
    pytest.importorskip(oracle, reason=f'{oracle} is missing: pip install ".[test]"')
