"""The browser as an ASGI application."""

from http import HTTPStatus
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from symbet import InputError, NotFoundError, Project, SymbetError, __version__
from symbet.web import console, group_pages, json_api, pages, pangenome_pages, tree_pages
from symbet.web.security import LoopbackOnly
from symbet.web.site import Site, compile_templates


def create_app(project: Project, newick: Path | None = None) -> FastAPI:
    """Make the browser of a project, with its genomes in the order of a tree if one is given."""
    site = Site(project, project.read_tree(newick) if newick else None)
    # A project that cannot be read fails here, and the first page does not wait for this work.
    project.overview()
    site.tree()
    compile_templates()

    # FastAPI's own pages of documentation load their scripts from the network.
    app = FastAPI(title="symbet", version=__version__, docs_url=None, redoc_url=None)
    app.state.site = site
    app.add_middleware(LoopbackOnly)
    for module in (pages, group_pages, pangenome_pages, tree_pages, console, json_api):
        app.include_router(module.router)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (SymbetError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _report)
    return app


def _report(request: Request, error: Exception) -> Response:
    status, message = _describe(error)
    if request.url.path.startswith("/api/"):
        return JSONResponse({"detail": message}, status)
    site: Site = request.app.state.site
    return site.page("error.html", status, title=HTTPStatus(status).phrase, message=message)


def _describe(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, "There is no such page, or it does not take this method."
    if isinstance(error, RequestValidationError):
        return 422, " ".join(f"{flaw['loc'][-1]}: {flaw['msg']}." for flaw in error.errors())
    if isinstance(error, InputError):
        return 404 if isinstance(error, NotFoundError) else 400, str(error)
    return 503, str(error)
