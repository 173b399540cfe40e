"""ThermalFlowmeter: what the array's sensors read, beside the field that the meter fitted to them."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from ....physics.flowmeter import Meter, axial_rise
from ....physics.liquid_fuels import PRESETS, LiquidFuel
from ..chart import Chart, Part, Picture, axes, line, points
from ..style import BLUE, LINES, RED, quantity
from .subject import Moment, Subject

_FLOWS_SHOWN, _SETTLING_FRAMES = 4, 30
_TICKS = [1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 300, 500, 1000]


def pictures(meter: Subject) -> Iterator[Picture]:
    rejected = meter.history("rejected_sensor")[1][:, 0]
    moments = [meter.at_frame(frame) for frame in _settled_frames(meter)]
    if moments:
        data = [part for each, colour in zip(moments, LINES, strict=False) for part in _field(each, colour)]
        yield Picture(
            "The heater's wake along the axis",
            "Each sensor's rise over the inlet (dots), and the field that the meter fits to them (lines).",
            [Chart(data, _layout(yaxis={"rangemode": "tozero"}), 340)],
            half=bool(rejected.any()),
        )
    if rejected.any():
        yield _rejection(meter, meter.at_frame(int(np.flatnonzero(rejected)[-1])), half=bool(moments))


def _settled_frames(meter: Subject) -> list[int]:
    """For flows well apart over the range that was met, the frame at which each was steadiest."""
    flow, T_inlet, status = (meter.history(name)[1][:, 0] for name in ("V_flow_true", "T_inlet", "status"))
    sound = np.flatnonzero((status == 0) & (flow > 0))
    if not sound.size:
        return []
    level = np.log(np.maximum(flow, flow[sound].min()))
    changes = np.abs(np.diff(level, prepend=level[0])) + np.abs(np.diff(T_inlet, prepend=T_inlet[0]))
    unrest = np.convolve(changes, np.ones(_SETTLING_FRAMES))[: len(level)]
    frames: list[int] = []
    for wanted in np.linspace(level[sound].min(), level[sound].max(), _FLOWS_SHOWN):
        frame = int(sound[np.argmin(np.abs(level[sound] - wanted) + 2 * unrest[sound])])
        if not frames or level[frame] - level[frames[-1]] > 0.3:
            frames.append(frame)
    return frames


def _calibration(moment: Moment) -> Meter:
    def filled(record: Any, **given: Any) -> Any:
        return record(**{f.name: moment[f.name] for f in fields(record) if f.name in moment.values} | given)

    fuels = [*PRESETS.values(), filled(LiquidFuel)]
    return filled(Meter, fuel=fuels[int(moment["fuel"]) - 1])


def _field(moment: Moment, colour: str, left_out: int = 0) -> list[Part]:
    x, flow = moment.array("x_sensor"), moment["V_flow_array"]
    rise = moment.array("T_sensor") - moment["T_inlet_sensor"]
    used = np.arange(1, len(x) + 1) != left_out
    fine = np.geomspace(x[0], x[-1], 80)
    fitted = axial_rise(_calibration(moment), fine, flow, moment["T_inlet_sensor"], moment["Q_heater"])
    name = quantity(flow, "L/h")
    return [
        line(name, 1e3 * fine, fitted, colour, 1.4) | {"legendgroup": name, "showlegend": False},
        points(name, 1e3 * x[used], rise[used], colour, 6) | {"legendgroup": name},
    ]


def _rejection(meter: Subject, moment: Moment, half: bool) -> Picture:
    sensor = int(moment["rejected_sensor"])
    data = _field(moment, BLUE, sensor)
    reading = moment[f"T_sensor_{sensor}"]
    # A dead sensor's reading lies far off the scale, and is drawn at its edge.
    rise = np.clip(reading - moment["T_inlet_sensor"], 0, 2 * np.max(data[0]["y"]))
    x = 1e3 * moment[f"x_sensor_{sensor}"]
    cross = points(f"Sensor {sensor}, left out", [x], [rise], RED, 11, symbol="x")
    return Picture(
        "A sensor that does not fit is left out",
        f"Sensor {sensor} reads {quantity(reading, 'degC')} {meter.clock.moment(moment.time)}, with the inlet"
        f" at {quantity(moment['T_inlet_sensor'], 'degC')}. The flow is read from the others.",
        [Chart([*data, cross | {"hoverinfo": "x+name"}], _layout(), 340)],
        half=half,
    )


def _layout(**more: Any) -> Part:
    along = {"type": "log", "tickvals": _TICKS}
    return axes("Distance behind the heater, mm", "Rise, K", xaxis=along, hovermode="closest", **more)
