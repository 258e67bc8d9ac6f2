"""The self-contained HTML page."""

from collections.abc import Iterable
from importlib.resources import files

from curvecast.report.render._blocks import Section


def page(title: str, subtitle: str, banners: list[str], sections: Iterable[Section]) -> str:
    """A page that needs no script and no network. `banners` are caveats, which stand above everything."""
    from jinja2 import Environment, StrictUndefined

    folder = files(__package__)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string((folder / "page.html").read_text("utf-8"))
    return template.render(
        title=title,
        subtitle=subtitle,
        banners=banners,
        sections=[section for section in sections if section.blocks],
        style=(folder / "page.css").read_text("utf-8"),
    )
