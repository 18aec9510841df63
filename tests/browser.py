"""The mark of a test that runs in Firefox too. The fixture `tab` is in review/conftest.py."""

import pytest

in_both_browsers = pytest.mark.parametrize("tab", ["chromium", "firefox"], indirect=True)
