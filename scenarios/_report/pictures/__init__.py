"""The pictures that belong to each of the pack's components."""

from collections.abc import Callable, Iterable

from ..._results.record import Record
from ..._results.traces import Traces
from ..._system.members import Member
from ..chart import Picture
from ..clock import Clock
from . import cylinder, flowmeter, heater, network, slab
from .subject import Subject

_BY_MODEL: dict[str, Callable[[Subject], Iterable[Picture]]] = {
    "BuildingSlab": slab.pictures,
    "HeaterNetwork": network.pictures,
    "LayeredCylinder": cylinder.pictures,
    "ThermalFlowmeter": flowmeter.pictures,
    "TubularHeater": heater.pictures,
}


def component_pictures(member: Member, record: Record, traces: Traces, clock: Clock) -> list[Picture]:
    if not member.shipped or member.model not in _BY_MODEL:
        return []
    return list(_BY_MODEL[member.model](Subject(member, record, traces, clock)))
