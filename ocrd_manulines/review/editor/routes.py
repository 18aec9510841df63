"""The editor's addresses. They are those of a report's files, and a few more."""

from __future__ import annotations

import math
from typing import Any

from flask import Blueprint, Response, abort, request

from ...errors import InputError, PageError
from ...formats.tables import printable
from ...imaging.geometry import Box
from ..pictures import jpeg, reduction_of
from ..views import FILES, STATUS_LIST, cards_html, overview_html, page_html, static_file, status_csv
from .folder import ResultFolder
from .grids import borders
from .pages import EditorPage
from .saving import ConflictError, SaveError
from .scans import MAX_PICTURE_SIDE, page_image

PAGE = f"/{FILES}/page-<int:number>"
READING_SECONDS = 0.4  # before the overview is sent; it asks for the other cards by itself
MEDIA_TYPES = {"js": "text/javascript", "css": "text/css"}
STATUS_OF_ERROR: dict[type[InputError], int] = {ConflictError: 409, SaveError: 507, PageError: 507}  # any other is 422


def overview_routes(folder: ResultFolder, doubtful_first: bool) -> Blueprint:
    """What belongs to the whole folder."""
    routes = Blueprint("overview", __name__)

    @routes.get("/")
    @routes.get("/index.html")
    def overview() -> str:
        cards = folder.cards(folder.pages, READING_SECONDS)
        return overview_html(folder.title, cards, folder.ranks, doubtful_first=doubtful_first, editable=True)

    @routes.get("/cards")
    def cards() -> str:
        numbers = [number for number in request.args.getlist("page", int) if number in folder.pages]
        return cards_html(folder.cards(numbers), folder.ranks)

    @routes.get(f"/{FILES}/{STATUS_LIST}")
    def status_list() -> Response:
        return Response(status_csv(folder.results, folder.statuses()), mimetype="text/csv")

    @routes.get(f"/{FILES}/<name>.<any(js, css):suffix>")
    def script_or_style(name: str, suffix: str) -> Response:
        return Response(static_file(f"{name}.{suffix}") or abort(404), mimetype=MEDIA_TYPES[suffix])

    @routes.app_errorhandler(InputError)
    def refusal(error: InputError) -> tuple[dict[str, str], int]:
        return {"error": printable(str(error))}, STATUS_OF_ERROR.get(type(error), 422)

    return routes


def picture_routes(folder: ResultFolder) -> Blueprint:
    """A page's image, which is only ever sent as a new JPEG."""
    routes = Blueprint("pictures", __name__)

    @routes.get(f"{PAGE}.jpg")
    def picture(number: int) -> Response:
        return _as_image(jpeg(page_image(_page(folder, number).state().source()).picture()))

    @routes.get(f"{PAGE}-small.jpg")
    def thumbnail(number: int) -> Response:
        return _as_image(folder.thumbnail(number) if number in folder.pages else abort(404))

    @routes.get(f"{PAGE}/detail/<int:left>,<int:top>,<int:right>,<int:bottom>/<float:scale>.jpg")
    def detail(number: int, scale: float, **corners: int) -> Response:
        source, box = _page(folder, number).state().source(), Box(**corners)
        if not (box.left < box.right <= source.size[0] and box.top < box.bottom <= source.size[1] and scale > 0):
            abort(404)
        return _as_image(jpeg(page_image(source).detail(box, scale)))

    return routes


def page_routes(folder: ResultFolder) -> Blueprint:
    """A page's view, and changes to it."""
    routes = Blueprint("page", __name__)

    @routes.get(f"{PAGE}.html")
    def view(number: int) -> str:
        return _view(folder, _page(folder, number))

    @routes.post(f"{PAGE}/edit")
    def edit(number: int) -> dict[str, Any]:
        page, values = _page(folder, number), request.get_json()
        if not (isinstance(values, dict) and isinstance(values.get("version"), str)):
            abort(400)
        return page.change(values.pop("version"), values.pop("action", None), values)

    @routes.get(f"{PAGE}/view")
    def view_to_redraw(number: int) -> dict[str, str]:
        return {"view": _view(folder, _page(folder, number))}

    @routes.get(f"{PAGE}/version")
    def version(number: int) -> dict[str, str]:
        return {"version": _page(folder, number).state().version}

    @routes.get(f"{PAGE}/candidates")
    def candidates(number: int) -> dict[str, Any]:
        lines = _page(folder, number).candidates()
        shapes = [
            {"polygon": line.polygon.tolist(), "baseline": line.baseline.tolist(), "type": line.type} for line in lines
        ]
        return {"lines": shapes}

    @routes.get(f"{PAGE}/next-unchecked")
    def next_unchecked(number: int) -> dict[str, str | None]:
        found = folder.next_unchecked(_page(folder, number).number, request.args.get("sort") == "doubtful")
        return {"address": None if found is None else f"page-{found:04}.html"}

    return routes


def _page(folder: ResultFolder, number: int) -> EditorPage:
    return folder.open(number) if number in folder.pages else abort(404)


def _as_image(content: bytes) -> Response:
    return Response(content, mimetype="image/jpeg")


def _view(folder: ResultFolder, page: EditorPage) -> str:
    state = page.state()
    editor = {
        "version": state.version,
        "region_types": state.region_types,
        "scan_width": state.scan_size[0],
        "picture_width": math.ceil(state.scan_size[0] / reduction_of(state.scan_size, MAX_PICTURE_SIDE)),
        "undo": len(page.file.earlier),
        "redo": len(page.file.later),
        "borders": list(borders(state.page, state.card.turn)),
    }
    return page_html(state.card, state.page, len(folder.pages), folder.by_doubt(), editor)
