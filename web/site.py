"""What every request works with: the project, the order of its genomes, and the templates."""

import json
import re
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from symbet import Project
from symbet.core.wording import counted
from symbet.views import GenomeTree
from symbet.web import charts, links

_SPELLINGS = {"cogs": "COGs", "evalue": "E-value", "a": "A", "b": "B"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Site:
    project: Project
    given_tree: GenomeTree | None

    def tree(self) -> GenomeTree:
        return self.project.genome_tree(self.given_tree)

    def page(self, template: str, status_code: int = 200, **context: Any) -> HTMLResponse:
        name = self.project.folder.resolve().name
        return HTMLResponse(render(template, project_name=name, **context), status_code)


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


ThisSite = Annotated[Site, Depends(_site)]


def render(template: str, **context: Any) -> str:
    text = _TEMPLATES.get_template(template).render(context)
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def compile_templates() -> None:
    for name in _TEMPLATES.list_templates():
        _TEMPLATES.get_template(name)


def _plain(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}" if abs(value) < 1e5 else repr(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _heading(column: str) -> str:
    words = " ".join(_SPELLINGS.get(word, word) for word in column.split("_"))
    return words[:1].upper() + words[1:]


_TEMPLATES = Environment(
    loader=PackageLoader("symbet.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters.update(plain=_plain, heading=_heading, counted=counted, number="{:,}".format)
_TEMPLATES.globals.update(
    url=links.url,
    group_url=links.group_url,
    gene_url=links.gene_url,
    genome_url=links.genome_url,
    clade_url=links.clade_url,
    console_url=links.console_url,
    link_for=links.link_for,
    pattern_path=charts.pattern_path,
)
