from collections.abc import Mapping, Sequence

import numpy as np

from ..physics import flue_gas
from ..physics._heating import mounting
from ..physics._heating.burner import Burner, locked_out, running
from ..physics._heating.duct import Cells, Duct
from ..physics._heating.heater import Heater, condensation_starts
from ..physics.constants import Value
from . import _heating
from ._heating import NOMINAL, T_ROOM
from .contract import (
    SENT,
    Component,
    Equations,
    Input,
    Option,
    Output,
    Parameter,
    Rule,
    State,
    Values,
    Variable,
    choice,
)

_FIXED_SPEED = 2
_H_OUTSIDE = {"suspended": 22.0, "embedded": 40.0, "immersed": 1000.0}  # W/(m² K), to choose the fan
_COUNTING_TIME = 1.0  # s in which a start is counted


class TubularHeater(Component):
    """A burner that fires into a long tube, with flame, dry and condensing flow, exhaust fan and stack."""

    options = (
        Option("mounting", "suspended", "What is round the tube", choices=("suspended", "embedded", "immersed")),
        Option("cells", 16, "Cells along the tube", minimum=3, maximum=200),
        Option("sections", 6, "Equal lengths in which an embedded tube meets its slab", maximum=100),
    )  # fmt: skip
    tolerance = 1e-3

    def variables(self) -> Sequence[Variable]:
        cells, sections = self.option.cells, self.option.sections
        to_room = SENT if self.option.mounting == "suspended" else None
        # fmt: off
        outside: dict[str, Sequence[Variable]] = {
            "suspended": _heating.SUSPENDED,
            "embedded": [
                *_heating.EMBEDDED,
                Input("T_outer", "K", T_ROOM, "Slab round each section", size=sections, minimum=1, maximum=3000),
                Input("R_embedding", "m.K/W", 0.0, "Resistance of the slab between the tube and T_outer", minimum=0, maximum=100),
                Output("Q_outer", "W", "Heat to the slab", size=sections, total="E_outer", account=SENT),
            ],
            "immersed": [
                *_heating.IMMERSED,
                Input("T_water", "K", 333.15, "Water round the tube", minimum=213.15, maximum=773.15),
                Output("Q_water", "W", "Heat to the water", total="E_water", account=SENT),
            ],
        }
        return [
            Parameter("Q_nominal", "W", 30e3, "Heat input at full fire, on the lower heating value", minimum=1e3, maximum=5e6),
            Parameter("excess_air_nominal", "1", 1.3, "Excess-air ratio to which the burner is commissioned", minimum=1, maximum=5),
            Parameter("length", "m", 12.0, "Length of the tube", minimum=0.5, maximum=2000),
            Parameter("diameter", "m", 0.1, "Bore of the tube and the stack", minimum=0.025, maximum=1.5, display="mm"),
            Parameter("flame_length", "m", 3.0, "Length in which 95 % of the fuel burns", minimum=0.1, maximum=30),
            Parameter("slope", "1", 0.005, "Fall of the tube towards its drain, at the fan", minimum=1e-3, maximum=0.1, display="%"),
            Parameter("convection_factor", "1", 1.0, "Raises the convection inside, for swirl or a turbulator", minimum=0.5, maximum=5, tunable=True),
            Parameter("loss_coefficient", "1", 2.0, "Bends and fittings of the tube, in velocity heads", minimum=0, maximum=500),
            Parameter("burner_pressure_drop", "Pa", 100.0, "Pressure drop of the burner at full air", minimum=5, maximum=5000),
            Parameter("stack_height", "m", 3.0, "Height of the stack above the fan", minimum=0, maximum=50),
            choice("fan_control", ("commissioned", "fixed_speed"), "commissioned", "Whether the fan's speed is set for the wanted air, or is full whenever the burner fires"),
            Parameter("fan_pressure", "Pa", 0.0, "The fan's head with no flow, at 1.2 kg/m³; 0 chooses a fan to suit", minimum=0, maximum=2e4),
            Parameter("fan_flow", "m3/s", 0.08, "The fan's flow with no head, if fan_pressure is given", minimum=1e-3, maximum=50, display="m3/h"),
            Input("firing_rate", "1", 1.0, "Share of Q_nominal", minimum=0, maximum=1, display="%", saturates=True),
            Input("T_air", "K", T_ROOM, "Air round a suspended tube", minimum=200, maximum=773.15),
            Input("T_radiant", "K", T_ROOM, "Surfaces that a suspended tube sees", minimum=200, maximum=773.15),
            Input("damper", "1", 1.0, "Free share of the flue's section; 0 is blocked", minimum=0, maximum=1, display="%", saturates=True),
            Input("fan_speed", "1", 1.0, "Share of the speed that fan_control asks for", minimum=0, maximum=1.5, display="%", saturates=True),
            Input("flame_failure", "1", 0.0, "1 puts the flame out", minimum=0, maximum=1, saturates=True),
            *_heating.COMMON,
            *outside[self.option.mounting],
            State("T_wall", "K", "Wall of each cell", size=cells, nominal=NOMINAL.T_wall, output=True),
            State("T_leaving", "K", "Gas that leaves each cell", size=cells, nominal=NOMINAL.T_gas),
            State("vapour", "1", "Vapour that leaves each cell, per dry air", size=cells, nominal=NOMINAL.vapour),
            State("condensate", "kg/m2", "Water on the wall of each cell", size=cells, nominal=NOMINAL.condensate, output=True),
            State("air_share", "1", "Air flow over that wanted at full fire", nominal=NOMINAL.flow),
            State("trip", "1", "Timer and latch of the lock-out", nominal=NOMINAL.trip),
            State("was_running", "1", "Whether the burner ran a moment ago", nominal=1e3),
            State("starts", "1", "Times that the burner has been started", nominal=1e3, output=True),
            Output("Q_radiant", "W", "Radiant heat", total="E_radiant", account=to_room),
            Output("Q_convective", "W", "Convective heat", total="E_convective", account=to_room),
            Output("T_flue", "K", "Gas at the end of the tube"),
            Output("T_gas", "K", "Mean of the gas in each cell", size=cells),
            Output("z", "m", "Distance of each cell's centre from the burner", size=cells),
            Output("T_adiabatic", "K", "Adiabatic flame temperature, without dissociation"),
            Output("T_dew", "K", "Dew point of the gas before any condensation"),
            Output("z_condensation_wall", "m", "Where the wall falls below T_dew; the length if it does not"),
            Output("z_condensation_bulk", "m", "Where the gas falls below T_dew; the length if it does not"),
            Output("excess_air_ratio", "1", "Air over that which just burns the fuel; 0 without a flame"),
            Output("m_flow_air", "kg/s", "Dry air drawn in"),
            Output("m_flow_flue", "kg/s", "Flue gas"),
            Output("fan_head", "Pa", "Pressure rise across the fan"),
            Output("draught", "Pa", "Draught of the stack, less that lost in the tube's fall"),
            Output("locked_out", "1", "1 once the burner has locked out, else 0"),
        ]
        # fmt: on

    def constants(self, p: Values) -> Heater:
        burner = p.into(Burner, fuel=_heating.chosen_fuel(p))
        tube = p.into(Duct, cells=self.option.cells)
        h_outside = _H_OUTSIDE[self.option.mounting]
        return p.into(Heater, burner=burner, tube=tube, h_outside=h_outside, fixed_speed=p.fan_control == _FIXED_SPEED)  # fmt: skip

    def start(self, p: Values, c: Heater, u: Values) -> Mapping[str, Value]:
        if self.option.mounting == "embedded":
            T_outside = mounting.surrounding(c.tube, u.T_outer, self.option.sections)
        else:
            T_outside = u.T_water if self.option.mounting == "immersed" else u.T_air
        purge = c.burner.air_wanted(u.firing_rate) / c.burner.m_air_nominal
        return {"T_wall": T_outside, "T_leaving": T_outside, "vapour": _heating.intake(p, u).vapour, "air_share": purge}  # fmt: skip

    def _emission(self, p: Values, tube: Duct, x: Values, u: Values) -> mounting.Emission:
        if self.option.mounting == "embedded":
            return mounting.embedded(tube, x.T_wall, u.T_outer, self.option.sections, p.h_contact, u.R_embedding)  # fmt: skip
        if self.option.mounting == "immersed":
            return mounting.immersed(tube, x.T_wall, u.T_water, p.h_water)
        return mounting.suspended(tube, x.T_wall, u.T_air, u.T_radiant, p.emissivity, p.reflector_efficiency)

    def equations(self, p: Values, c: Heater, x: Values, u: Values) -> Equations:
        burner, tube, fuel = c.burner, c.tube, c.burner.fuel
        cells = Cells(x.T_leaving, x.vapour, x.T_wall, x.condensate)
        intake, m_air = _heating.intake(p, u), np.maximum(x.air_share, 0.0) * burner.m_air_nominal
        flame = burner.burn(intake, m_air, u.firing_rate, x.trip, u.flame_failure, u.reset)
        emission = self._emission(p, tube, x, u)
        inside = tube.balances(cells, fuel, flame.inlet, m_air, burner.release(tube, flame), emission.cells)
        outlet, firing_rate = inside.outlet, u.firing_rate * (1 - locked_out(x.trip))
        path = c.path(intake, inside.bulk, outlet)
        flow = c.flow(path, x.air_share * burner.m_air_nominal, firing_rate, u.damper, u.fan_speed)
        switching = (running(u.firing_rate) - x.was_running) / _COUNTING_TIME

        rates = inside.rates._asdict() | {
            "air_share": flow.rate / burner.m_air_nominal,
            "trip": flame.trip_rate,
            "was_running": switching,
            "starts": running(u.firing_rate) * switching,
        }
        Q_flue = m_air * (outlet.enthalpy(fuel) - intake.enthalpy(fuel)) + inside.liquid_loss
        T_dew = flue_gas.dew_point(flame.products.mixture(fuel), p.p_ambient)
        by_wall, by_bulk = condensation_starts(tube, x.T_wall, x.T_leaving, T_dew)
        outputs = _heating.fuel_outputs(fuel, flame.m_fuel, Q_flue, p.Q_nominal) | {
            "Q_useful": np.sum(emission.cells),
            "Q_radiant": emission.radiant,
            "Q_convective": emission.convective,
            "Q_outer": emission.sections,
            "Q_water": np.sum(emission.cells),
            "T_flue": outlet.T,
            "T_gas": inside.T_gas,
            "z": tube.centres,
            "T_adiabatic": burner.adiabatic_temperature(intake, flame),
            "T_dew": T_dew,
            "z_condensation_wall": by_wall,
            "z_condensation_bulk": by_bulk,
            "excess_air_ratio": flame.excess_air_ratio,
            "m_flow_air": m_air,
            "m_flow_flue": m_air * path.flue.mass,
            "m_flow_condensate": np.sum(np.maximum(inside.condensing, 0.0)),
            "m_flow_water_in": m_air * flame.products.vapour,
            "m_flow_vapour": m_air * outlet.vapour,
            "m_flow_drain": inside.drained,
            "fan_head": flow.fan_head,
            "draught": flow.draught,
            "locked_out": locked_out(x.trip),
            "E_stored": tube.stored_energy(cells),
            "M_stored": tube.stored_water(cells),
        }
        return Equations(rates, outputs)

    def parameter_rules(self, p: Values, c: Heater) -> Sequence[Rule]:
        return [
            *_heating.fuel_rules(c.burner.fuel),
            Rule(
                p.excess_air_min <= p.excess_air_nominal,
                "the burner would lock out at once: excess_air_min must not exceed excess_air_nominal",
                ("excess_air_min", "excess_air_nominal"),
            ),
            Rule(
                c.pressure_share <= 0.1,
                "the tube is too narrow for the burner: its pressure loss would pass a tenth of the barometric pressure",
                ("diameter", "length", "Q_nominal"),
            ),
            Rule(
                np.logical_or(p.fan_pressure == 0, c.spare_head >= 0),
                "the fan is too weak for the burner: raise fan_pressure or fan_flow, or set fan_pressure to 0 for a fan that suits",
                ("fan_pressure", "fan_flow", "Q_nominal"),
            ),
        ]
