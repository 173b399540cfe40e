// Two PI controllers on the exported greenhouse. docs/hosts.md says how to import it:
//   heatfmu export greenhouse --out greenhouse.fmu --platform all
// OpenModelica names the imported class greenhouse_me_FMU. In Dymola, write the name that it gave.
model GreenhouseControl "A heater and roof vents hold a greenhouse between two temperatures"
  parameter Modelica.Units.SI.Temperature T_venting = 298.15 "The vents open above this";

  greenhouse_me_FMU house;
  Modelica.Blocks.Continuous.LimPID heating(
    controllerType = Modelica.Blocks.Types.SimpleController.PI, k = 0.08, Ti = 720, yMin = 0, yMax = 1);
  Modelica.Blocks.Continuous.LimPID venting(
    controllerType = Modelica.Blocks.Types.SimpleController.PI, k = 0.012, Ti = 720, yMin = 0, yMax = 1);
  Real fuel_kWh = house.heater_E_fuel / 3.6e6 "Fuel burnt";
equation
  heating.u_s = house.schedule_T_heating;
  heating.u_m = house.greenhouse_T_air;
  house.heater_firing_rate = heating.y;

  // Opening lowers the temperature, so measurement and set point change places.
  venting.u_s = house.greenhouse_T_air;
  venting.u_m = T_venting;
  house.greenhouse_vent_lee = venting.y;
  house.greenhouse_vent_wind = venting.y;

  annotation(uses(Modelica(version = "4.0.0")), experiment(StopTime = 604800, Interval = 300, Tolerance = 1e-6));
end GreenhouseControl;
