"""The HTTP port as one application: the guards on every request, the page, IPP, and the JSON routes."""

import logging
from http import HTTPStatus

from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException

from pclprint.errors import PclprintError, printable
from pclprint.server.access import Access
from pclprint.server.api import Api
from pclprint.server.intake import Intake
from pclprint.server.ipp.service import Caller, Service
from pclprint.server.previews import Previews
from pclprint.server.refusals import RefusalError, status_of

log = logging.getLogger(__name__)

MOST_FILES = 1000

_IPP = "application/ipp"
# After our own two come the paths that CUPS's programs post to. The request's printer-uri decides in any case.
_IPP_PATHS = ("/ipp/print", "/ipp/print/<name>", "/", "/printers/<name>", "/jobs/", "/jobs/<name>", "/admin/")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def make_app(intake: Intake, previews: Previews, access: Access) -> Flask:
    app = Flask(__name__)
    app.url_map.strict_slashes = False
    app.config["MAX_FORM_PARTS"] = MOST_FILES + 20
    service = Service(intake)

    def check_manager() -> None:
        credentials = request.authorization
        access.check_manager(request.remote_addr or "", request.headers, credentials.password if credentials else None)

    @app.before_request
    def guard() -> None:
        access.check_client(request.remote_addr or "")
        access.check_host(request.headers.get("Host", ""))
        access.check_origin(request.method, request.headers)

    @app.get("/")
    def index() -> Response:
        return app.send_static_file("index.html")

    def ipp(name: str = "") -> Response:
        if request.mimetype != _IPP:
            raise RefusalError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, f"this address takes {_IPP}; post files to /api/jobs")
        caller = Caller(request.remote_addr or "", request.headers["Host"], check_manager)
        return Response(service.answer(request.stream, caller), content_type=_IPP)

    for path in _IPP_PATHS:
        app.add_url_rule(path, view_func=ipp, methods=["POST"])
    Api(intake, previews, check_manager).add_routes(app)
    app.register_error_handler(PclprintError, _refuse)
    app.register_error_handler(HTTPException, _explain)
    app.after_request(_add_headers)
    return app


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def _refuse(error: PclprintError) -> Response:
    response = jsonify(error=str(error))
    response.status_code = status = status_of(error)
    # Our page asks for the password itself, and a challenge would make the browser ask too.
    if status is HTTPStatus.UNAUTHORIZED and "X-Requested-With" not in request.headers:
        response.headers["WWW-Authenticate"] = 'Basic realm="pclprint", charset="UTF-8"'
    if status is HTTPStatus.SERVICE_UNAVAILABLE:
        response.headers["Retry-After"] = "2"
    if request.method == "POST" or status is HTTPStatus.FORBIDDEN:
        log.warning("refused %s: %s", request.remote_addr, printable(str(error))[:1000])
    return response


def _explain(error: HTTPException) -> Response:
    too_large = error.code == HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    response = jsonify(error=f"a form may hold {MOST_FILES} files and short fields" if too_large else error.description)
    response.status_code = error.code or HTTPStatus.INTERNAL_SERVER_ERROR
    response.headers.extend([(name, value) for name, value in error.get_headers() if name == "Allow"])
    return response
