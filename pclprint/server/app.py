"""The HTTP port as one application: the guards on every request, the page, IPP, and the JSON routes."""

from http import HTTPStatus

from flask import Flask, Response, jsonify, redirect, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as BaseResponse

from pclprint.errors import PclprintError
from pclprint.server.access import Access, Caller
from pclprint.server.api import MOST_FILES, Api
from pclprint.server.connections import log_refusal
from pclprint.server.ipp.service import Service
from pclprint.server.previews import Previews
from pclprint.server.receiver import Receiver
from pclprint.server.refusals import RefusalError, status_of

_IPP = "application/ipp"
# After our own two come the paths that CUPS's programs post to. The request's printer-uri decides in any case.
_IPP_PATHS = (
    "/ipp/print",
    "/ipp/print/<name>",
    "/",
    "/printers/",
    "/printers/<name>",
    "/jobs/",
    "/jobs/<name>",
    "/admin/",
)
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


def make_app(receiver: Receiver, previews: Previews, access: Access) -> Flask:
    app = Flask(__name__)
    app.url_map.strict_slashes = False
    service = Service(receiver)

    def caller() -> Caller:
        password = request.authorization.password if request.authorization else None
        return access.caller(request.remote_addr or "", request.headers, password, is_secure=request.is_secure)

    @app.before_request
    def guard() -> None:
        access.check_client(request.remote_addr or "")
        access.check_host(request.headers.get("Host", ""))
        access.check_origin(request.method, request.headers)
        access.check_security(request.remote_addr or "", is_secure=request.is_secure)

    @app.get("/")
    def index() -> Response:
        return app.send_static_file("index.html")

    def ipp(name: str = "") -> Response:
        if request.mimetype != _IPP:
            raise RefusalError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, f"this address takes {_IPP}; post files to /api/jobs")
        return Response(service.answer(request.stream, caller()), content_type=_IPP)

    for path in _IPP_PATHS:
        app.add_url_rule(path, view_func=ipp, methods=["POST"])
    Api(receiver, previews, caller, service.identifications).add_routes(app)
    app.register_error_handler(PclprintError, _refuse)
    app.register_error_handler(HTTPException, _explain)
    app.after_request(_add_headers)
    return app


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def _refuse(error: PclprintError) -> BaseResponse:
    response = jsonify(error=str(error))
    response.status_code = status = status_of(error)
    if status is HTTPStatus.UPGRADE_REQUIRED:
        if request.method == "GET":
            return redirect(request.url.replace("http:", "https:", 1))
        response.headers.update({"Upgrade": "TLS/1.2, HTTP/1.1", "Connection": "Upgrade"})
        return response
    # Our page asks for the password itself, and a challenge would make the browser ask too.
    if status is HTTPStatus.UNAUTHORIZED and "X-Requested-With" not in request.headers:
        response.headers["WWW-Authenticate"] = 'Basic realm="pclprint", charset="UTF-8"'
    if status is HTTPStatus.SERVICE_UNAVAILABLE:
        response.headers["Retry-After"] = "2"
    if request.method == "POST" or status is HTTPStatus.FORBIDDEN:
        log_refusal(request.remote_addr or "", error)
    return response


def _explain(error: HTTPException) -> Response:
    too_large = error.code == HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    response = jsonify(error=f"a form may hold {MOST_FILES} files and short fields" if too_large else error.description)
    response.status_code = error.code or HTTPStatus.INTERNAL_SERVER_ERROR
    response.headers.extend([(name, value) for name, value in error.get_headers() if name == "Allow"])
    return response
