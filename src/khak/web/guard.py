"""What every request must pass first: it is meant for this server, and comes from its own page."""

import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from khak.core.text import Text, _
from khak.language.locale import Locale

OWN_PAGE = "x-khak"  # another site's page cannot add a header without asking, and is not let

_HEADERS = {
    "content-security-policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; "
        "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Guard:
    """`names` are those that the server goes by, beside its own addresses."""

    def __init__(self, app: ASGIApp, names: Collection[str]):
        self._app, self._names = app, {name.lower() for name in names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers.setdefault("cache-control", "no-cache")
            await send(message)

        app = self._app
        if objection := self._objection(scope):
            both = f"{objection}\n{Locale('fa').format(objection)}\n"
            app = PlainTextResponse(both, 403)
        await app(scope, receive, sending)

    def _objection(self, scope: Scope) -> Text | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if not self._is_own(host, scope):
            return _(
                "khak does not answer to this name. Start khak serve with --name and the name."
            )
        origin = headers.get("origin")
        foreign = headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
        if (
            (origin is not None and origin.lower().partition("://")[2] != host)
            or (foreign and scope["path"] != "/")  # a link to the front page is harmless
            or (scope["method"] not in ("GET", "HEAD") and OWN_PAGE not in headers)
        ):
            return _("khak takes requests from its own page only.")
        return None

    def _is_own(self, host: str, scope: Scope) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        return is_loopback(name) or name in self._names or name == scope["server"][0]
