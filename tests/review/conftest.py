"""Each browser is started once, since that is most of its cost."""

import pytest

import browser


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    with browser.chromium(tmp_path_factory.mktemp("chromium")) as tab:
        yield tab


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    with browser.firefox(tmp_path_factory.mktemp("firefox")) as tab:
        yield tab


@pytest.fixture
def tab(request):
    """A tab in Chromium, unless the test names its browsers. No script may fail in it."""
    tab = request.getfixturevalue(getattr(request, "param", "chromium"))
    tab.set_screen(*browser.SCREEN)
    yield tab
    assert tab.errors() == []
