"""Each browser is started once, since that is most of its cost."""

import pytest

from tools import browsers


def tab_in(browser, tmp_path_factory):
    try:
        with browser(tmp_path_factory.mktemp("profile")) as tab:
            yield tab
    except browsers.MissingBrowserError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    yield from tab_in(browsers.chromium, tmp_path_factory)


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    yield from tab_in(browsers.firefox, tmp_path_factory)


@pytest.fixture
def tab(request):
    """A tab in Chromium, unless the test names its browsers. No script may fail in it."""
    tab = request.getfixturevalue(getattr(request, "param", "chromium"))
    tab.set_screen(*browsers.SCREEN)
    yield tab
    assert tab.errors() == []
