"""The mark command: serve the marking page on loopback, under an address that holds a token."""

import asyncio
import json
import mimetypes
import secrets
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tornado import httpserver, netutil, web

from ..assignments import Refusal
from ..pages import documents
from .desk import Desk, Json
from .sheet import Conflict, Mark

_STATIC = Path(__file__).parent / "static"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
#: The students' files that open in the browser. All others are downloaded.
_VIEWABLE = {".pdf", ".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".txt"}


class _Handler(web.RequestHandler):
    """Answers only to this machine's name, and only under the token."""

    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", _POLICY)
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Referrer-Policy", "no-referrer")
        self.set_header("Cache-Control", "no-store")

    def prepare(self) -> None:
        token = self.request.path.split("/")[1]
        known = secrets.compare_digest(token.encode(), self.settings["token"].encode())
        if not known or self.request.host_name not in ("127.0.0.1", "localhost"):
            self.set_status(403)
            self.finish("Open the address that the mark command printed.")

    def log_exception(self, *details: Any) -> None:
        if not isinstance(details[1], web.HTTPError):
            super().log_exception(*details)


class _Elsewhere(_Handler):
    def get(self, *_: str) -> None:
        self.redirect(f"/{self.settings['token']}/page/")


class _Page(_Handler):
    def get(self, name: str) -> None:
        files = [*_STATIC.iterdir(), *documents.STATIC.iterdir(), documents.mathjax()]
        path = next((path for path in files if path.name == (name or "index.html")), None)
        if path is None:
            raise web.HTTPError(404)
        self.set_header("Content-Type", f"{_TYPES[path.suffix]}; charset=utf-8")
        self.write(path.read_bytes())


class _File(_Handler):
    def get(self, name: str) -> None:
        path = self.settings["desk"].out / "files" / name
        if not path.is_file():
            raise web.HTTPError(404)
        kind = mimetypes.guess_type(name)[0] if path.suffix in _VIEWABLE else None
        if path.suffix == ".txt":
            kind = "text/plain; charset=utf-8"
        if path.suffix == ".pdf":  # a browser's viewer is an embedded object, which it forbids
            self.clear_header("Content-Security-Policy")
        self.set_header("Content-Type", kind or "application/octet-stream")
        self.write(path.read_bytes())


class _Api(_Handler):
    def post(self, action: str) -> None:
        desk: Desk = self.settings["desk"]
        actions: dict[str, Callable[[Json], Json]] = {
            "overview": lambda ask: desk.overview(ask["part"]),
            "answer": lambda ask: desk.answer(ask["key"], ask["whole"]),
            "save": lambda ask: desk.save(
                ask["key"], ask["points"], ask["comment"], Mark(**ask["seen"])
            ),
            "lost": lambda ask: desk.settle_lost(ask["restore"]),
            "publish": lambda ask: desk.publish(),
        }
        if action not in actions:
            raise web.HTTPError(404)
        try:
            desk.refresh()
            self.write(actions[action](json.loads(self.request.body)))
        except Conflict as conflict:
            self.set_status(409)
            self.write({"current": asdict(conflict.current)})
        except (Refusal, OSError) as reason:
            self.set_status(400)
            self.write({"error": str(reason)})


def _open_in_browser(address: str, folder: Path) -> None:
    """Go by way of a private file, since any user can read a browser's command line."""
    page = folder / "open.html"
    page.write_text(f'<meta http-equiv="refresh" content="0;url={address}">', encoding="ascii")
    threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()


async def _serve(desk: Desk, port: int, browser: bool) -> None:
    token = secrets.token_urlsafe(24)
    routes: list[Any] = [
        (r"/[^/]+/page/([\w.-]*)", _Page),
        (r"/[^/]+/files/([0-9a-f]{32}[.a-z0-9]+)", _File),
        (r"/[^/]+/api/(\w+)", _Api),
        (r"/.*", _Elsewhere),
    ]
    application = web.Application(routes, desk=desk, token=token, log_function=lambda _: None)
    try:
        sockets = netutil.bind_sockets(port, "127.0.0.1")
    except (OSError, OverflowError) as error:
        raise Refusal(f"port {port} cannot be used ({error}); choose another") from None
    server = httpserver.HTTPServer(application, max_body_size=2**20)
    server.add_sockets(sockets)
    address = f"http://127.0.0.1:{sockets[0].getsockname()[1]}/{token}/page/"
    print(f"Mark at {address}\nEach mark is saved at once. Press Ctrl-C to stop.", flush=True)
    with ExitStack() as cleanup:
        cleanup.callback(server.stop)
        if browser:
            folder = cleanup.enter_context(
                tempfile.TemporaryDirectory(dir=desk.out, prefix="open-")
            )
            _open_in_browser(address, Path(folder).resolve())
        await asyncio.Event().wait()


def serve(out: Path, port: int = 0, browser: bool = True) -> None:
    """Serve the newest run in `out` until Ctrl-C."""
    try:
        asyncio.run(_serve(Desk(out), port, browser))
    except KeyboardInterrupt:
        print(f"\nStopped. The marks are in {out / 'marks.csv'}.")
