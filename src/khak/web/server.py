"""Listening for browsers."""

import socket

import uvicorn
from starlette.types import ASGIApp

from khak.core.checks import Refusal
from khak.core.text import _
from khak.formats.output import reason_of


def listen(host: str, port: int) -> socket.socket:
    """Port 0 takes any that is free. Raises Refusal."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as cause:
        message = _("khak cannot listen on {host}, port {port}: {cause}. Try another --port.")
        why = reason_of(cause)
        raise Refusal("cannot_listen", message, host=host, port=str(port), cause=why) from cause
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def server(app: ASGIApp) -> uvicorn.Server:
    return uvicorn.Server(
        uvicorn.Config(
            app,
            lifespan="off",
            ws="none",
            log_level="warning",
            server_header=False,
            timeout_graceful_shutdown=5,
        )
    )
