"""Write python.md from the verbs' signatures and docstrings. `make references` runs this."""

import inspect
import re
import textwrap
from collections.abc import Callable
from pathlib import Path

import curvecast

PAGE = Path(__file__).with_name("python.md")
_INTRODUCTION = """\
# Python functions

`import curvecast` offers the functions below. [In a notebook](notebook.md) shows them at work. Rates are decimals and
tenors are years throughout. A keyword means what the command's option or the [setting](configuration.md) of that name
means. Bad input raises `curvecast.errors.InputError`.

`make references` writes this page from the docstrings.
"""


def python_page() -> str:
    """Every top-level function, in the order in which the package's docstring lists them."""
    functions = [name for name in curvecast.__all__ if inspect.isfunction(getattr(curvecast, name))]
    functions.sort(key=lambda name: str(curvecast.__doc__).index(f" {name}("))
    return "\n\n".join([_INTRODUCTION.rstrip(), *(_entry(getattr(curvecast, name)) for name in functions)]) + "\n"


def _entry(verb: Callable[..., object]) -> str:
    summary, arguments, returns, example = _parts(verb)
    rows = [f"| `{name}` | {meaning} |" for name, meaning in arguments.items()]
    blocks = [
        f"## `{verb.__name__}`",
        f"```text\ncurvecast.{verb.__name__}{_bare_signature(verb)}\n```",
        _paragraph(summary),
        "\n".join(["| Argument | Meaning |", "|---|---|", *rows]),
    ]
    if options := vars(verb)["options"]:
        blocks.append(_paragraph("**All options:** " + ", ".join(f"`{name}`" for name in sorted(options)) + "."))
    return "\n\n".join([*blocks, _paragraph(f"**Returns:** {returns}"), f"```pycon\n{example}\n```"])


def _parts(verb: Callable[..., object]) -> tuple[str, dict[str, str], str, str]:
    """A docstring's summary, the meaning of each argument, what is returned, and the example."""
    found = re.fullmatch(r"(.*?)\nArgs:\n(.*?)\nReturns:\n(.*?)\n(>>> .*)", str(inspect.getdoc(verb)), re.DOTALL)
    if not found:
        raise ValueError(f"The docstring of {verb.__name__} needs Args, Returns and an example, in that order.")
    summary, listed, returns, example = found.groups()
    entries = re.findall(r"^ {4}([*\w]+): (.*?)(?=^ {4}\S|\Z)", listed, re.DOTALL | re.MULTILINE)
    arguments = {name: " ".join(meaning.split()) for name, meaning in entries}
    if [name.lstrip("*") for name in arguments] != list(inspect.signature(verb).parameters):
        raise ValueError(f"The docstring of {verb.__name__} must describe each argument, in the signature's order.")
    return summary, arguments, returns, example


def _bare_signature(verb: Callable[..., object]) -> str:
    """The signature without its types, whose aliases expand to several lines each."""
    parameters = [item.replace(annotation=item.empty) for item in inspect.signature(verb).parameters.values()]
    return str(inspect.Signature(parameters))


def _paragraph(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 120, break_on_hyphens=False)


if __name__ == "__main__":
    PAGE.write_text(python_page(), encoding="utf-8", newline="\n")
