"""`heatfmu list`, `show` and `new`: what the pack holds."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ._console import print_table


def list_all() -> None:
    """List the components and the shipped scenarios."""
    from ..fmus._catalogue import components
    from ..scenarios._system import library

    print_table("Components", [(name, component().description) for name, component in components().items()])
    print_table("Scenarios", [(name, library.title(path)) for name, path in library.shipped().items()])


def show(name: Annotated[str, Argument(metavar="NAME", help="A component, or a shipped scenario.")]) -> None:
    """Show a component's options and variables, or a scenario's file."""
    from ..fmus._catalogue import find
    from ..fmus._export.reference import tables
    from ..scenarios._system import library

    if name in library.shipped():
        print(library.shipped()[name].read_text(encoding="utf-8"))
        return
    component = find(name)()
    print(f"{component.name}: {component.description}\n")
    for title, header, rows in tables(component):
        print_table(title, rows, header)


def new(
    scenario: Annotated[str, Argument(metavar="SCENARIO", help="A shipped scenario.")],
    file: Annotated[Path, Argument(metavar="FILE", help="The new TOML file.")],
) -> None:
    """Copy a shipped scenario, to edit it."""
    from ..scenarios._system import library

    library.copy(scenario, file)
    print(f'Wrote {file}. Edit it, then: heatfmu run "{file}"')
