"""Names that a release offered and that today's code no longer uses. They keep working, and the docs leave them out.

A package with such names has a module here under its own name. The package ends with `load_released_names(__name__)`
and that module with `offer(__name__)`, so either may be imported first, as unpickling does. Type checkers do not see
what is added, so our own code cannot come to rely on it.
"""

import sys
from importlib import import_module


def load_released_names(package: str) -> None:
    """Import the module here that belongs to a package, such as `curvecast.valuation`."""
    import_module(f"{__name__}.{package.removeprefix('curvecast.')}")


def offer(module: str) -> None:
    """Offer from its package all that a module here lists in `__all__`."""
    aliases = sys.modules[module]
    namespace = vars(import_module(module.replace(__name__, "curvecast")))
    for name in aliases.__all__:
        namespace[name] = getattr(aliases, name)
    namespace["__all__"] = list(dict.fromkeys([*namespace["__all__"], *aliases.__all__]))


def add_released_members(target: type, members: type) -> None:
    """Give a class of today the public methods and properties of `members`, which it had in a release."""
    for name, member in vars(members).items():
        if not name.startswith("_"):
            setattr(target, name, member)
