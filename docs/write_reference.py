"""Writes variables.md from the declarations, and physics.md from the docstrings. `make docs` runs it."""

import enum
import importlib
import inspect
import pkgutil
from pathlib import Path

from heatfmu import physics
from heatfmu.fmus._catalogue import components
from heatfmu.fmus._export.reference import tables

VARIABLES = """\
# Variables

Generated from the declarations by `make docs`; `heatfmu show NAME` prints the same. Values in an FMU are in
the SI unit; defaults and ranges are shown as people read them. `_1…n` is an array, whose length may follow a
build option. Enumerations count from 1.
"""

PHYSICS = """\
# Physics

The functions of `heatfmu.physics` work without an FMU. Values are SI, with temperatures in kelvin. Properties
and correlations take numbers or NumPy arrays, and do not check their range. `help()` on a function or its
module gives the equation, the range and the source; `make docs` generates this page from the same text.

```python
from heatfmu.physics import combustion, flue_gas

biogas = combustion.gaseous_fuel(CH4=0.6, CO2=0.4)
gas = combustion.products(biogas, excess_air_ratio=1.3)
print(f"{biogas.lower_heating_value / 1e6:.1f} MJ/kg")
print(f"flame {combustion.adiabatic_temperature(biogas, 1.3):.0f} K")
print(f"dew point {flue_gas.dew_point(gas) - 273.15:.1f} °C")
```
"""


def contents(names):
    return " · ".join(f"[{name}](#{name.lower()})" for name in names)


def table(header, rows):
    def line(cells):
        return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"

    body = [line((f"`{first}`", *rest)) for first, *rest in rows]
    return "\n".join([line(header), "|---" * len(header) + "|", *body])


def variables_page():
    parts = [VARIABLES.rstrip(), contents(components())]
    for name, component in components().items():
        parts += [f"## {name}", component().description]
        for title, header, rows in tables(component()):
            parts += [f"### {title}", table(header, rows)]
    return "\n\n".join(parts) + "\n"


def summary(documented):
    return " ".join(inspect.getdoc(documented).split("\n\n")[0].split())


def call(name, function):
    """`density(T, [pressure])`: what has a default stands in brackets."""
    if isinstance(function, enum.EnumType):
        return name
    parameters = inspect.signature(function).parameters.values()
    listed = [str(each.replace(annotation=each.empty)) for each in parameters if each.default is each.empty]
    if optional := [each.name for each in parameters if each.default is not each.empty]:
        listed.append(f"[{', '.join(optional)}]")
    return f"{name}({', '.join(listed)})"


def physics_page():
    names = [each.name for each in pkgutil.iter_modules(physics.__path__) if not each.name.startswith("_")]
    parts = [PHYSICS.rstrip(), contents(names)]
    for name in names:
        module = importlib.import_module(f"heatfmu.physics.{name}")
        members = {each: getattr(module, each) for each in module.__all__}
        called = {
            each: member
            for each, member in members.items()
            if getattr(member, "__module__", "").startswith("heatfmu") and callable(member)
        }
        parts += [f"## {name}", summary(module)]
        if called:
            rows = [(call(each, member), summary(member)) for each, member in called.items()]
            parts.append(table(("Call", "Gives"), rows))
        if values := [f"`{each}`" for each in members if each not in called]:
            parts.append(f"{'Also' if called else 'It holds'} {', '.join(values)}.")
    return "\n\n".join(parts) + "\n"


PAGES = {"variables.md": variables_page, "physics.md": physics_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        Path(__file__).with_name(name).write_text(page(), encoding="utf-8")
