% Builds a Simulink model in which a PI controller heats the exported greenhouse, and runs a week of it.
% Run it in the folder of the FMU, which this command writes:
%   heatfmu export greenhouse --out greenhouse.fmu --platform all

fmu = 'greenhouse.fmu';  % a bare name: Simulink looks for it on MATLAB's path
step = '60';             % s
model = 'greenhouse_pi';

% The block's ports are in the order of the FMU's description.
folder = tempname;
unzip(fmu, folder);
description = xmlread(fullfile(folder, 'modelDescription.xml'));
rmdir(folder, 's');
in = @(name) port(description, 'input', name);
out = @(name) port(description, 'output', name);

load_system('simulink_extras');
new_system(model);
set_param(model, 'Solver', 'FixedStepDiscrete', 'FixedStep', step, 'StopTime', '7 * 86400');
add_block('simulink_extras/FMU Import/FMU', [model '/House'], 'FMUName', fmu, 'FMUMode', 'CoSimulation');
set_param([model '/House'], 'FMUSampleTime', step);
add_block('simulink/Math Operations/Subtract', [model '/Error']);
add_block('simulink/Discrete/Discrete PID Controller', [model '/PI'], 'Controller', 'PI', ...
    'P', '0.08', 'I', '0.08 / 720', 'SampleTime', step, 'LimitOutput', 'on', ...
    'LowerSaturationLimit', '0', 'UpperSaturationLimit', '1', 'AntiWindupMode', 'clamping');
add_block('simulink/Sources/Constant', [model '/Vents'], 'Value', '0');
for name = ["air", "fuel"]
    add_block('simulink/Sinks/To Workspace', [model '/' char(name)], ...
        'VariableName', char(name), 'SaveFormat', 'Timeseries');
end

add_line(model, out('schedule_T_heating'), 'Error/1');
add_line(model, out('greenhouse_T_air'), 'Error/2');
add_line(model, 'Error/1', 'PI/1');
add_line(model, 'PI/1', in('heater_firing_rate'));
add_line(model, 'Vents/1', in('greenhouse_vent_lee'));
add_line(model, 'Vents/1', in('greenhouse_vent_wind'));
add_line(model, out('greenhouse_T_air'), 'air/1');
add_line(model, out('heater_E_fuel'), 'fuel/1');
Simulink.BlockDiagram.arrangeSystem(model);

result = sim(model, 'ReturnWorkspaceOutputs', 'on');
plot(result.air.Time / 86400, result.air.Data - 273.15);
xlabel('Days');
ylabel('Plant zone, degC');
fprintf('Fuel: %.0f kWh\n', result.fuel.Data(end) / 3.6e6);

function address = port(description, causality, name)
    variables = description.getElementsByTagName('ScalarVariable');
    number = 0;
    for k = 0:variables.getLength - 1
        variable = variables.item(k);
        if strcmp(char(variable.getAttribute('causality')), causality)
            number = number + 1;
            if strcmp(char(variable.getAttribute('name')), name)
                address = sprintf('House/%d', number);
                return
            end
        end
    end
    error('The FMU has no %s named %s.', causality, name);
end
