/* An FMI 2.0 thermostat that owes nothing to heatfmu's exporter: degrees Celsius, dotted names,
 * a boolean and an integer. It discards its step once the time passes `discard.after`. */
#include <stdlib.h>

#include "fmi2Functions.h"

typedef struct {
    double real[4]; /* sensor.T, control.setpoint, discard.after, burner.level */
    int enabled, on, switches;
    const fmi2CallbackFunctions *host;
} Controller;

static void start(Controller *c) {
    *c = (Controller){{20, 15, 1e30, 0}, 1, 0, 0, c->host};
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *host, fmi2Boolean visible, fmi2Boolean logging) {
    Controller *c = malloc(sizeof *c);
    c->host = host;
    start(c);
    return c;
}

fmi2Status fmi2DoStep(fmi2Component instance, fmi2Real time, fmi2Real step, fmi2Boolean final) {
    Controller *c = instance;
    if (time >= c->real[2]) {
        c->host->logger(c->host->componentEnvironment, "c", fmi2Discard, "", "gave up after %d s", (int)time);
        return fmi2Discard;
    }
    int on = c->enabled && c->real[0] < c->real[1];
    c->switches += on != c->on;
    c->real[3] = c->on = on;
    return fmi2OK;
}

#define ACCESS(name, type, statement)                                                         \
    fmi2Status name(fmi2Component instance, const fmi2ValueReference vr[], size_t n, type v[]) { \
        Controller *c = instance;                                                             \
        for (size_t i = 0; i < n; i++) statement;                                             \
        return fmi2OK;                                                                        \
    }
ACCESS(fmi2GetReal, fmi2Real, v[i] = c->real[vr[i]])
ACCESS(fmi2SetReal, const fmi2Real, c->real[vr[i]] = v[i])
ACCESS(fmi2GetBoolean, fmi2Boolean, v[i] = vr[i] ? c->on : c->enabled)
ACCESS(fmi2SetBoolean, const fmi2Boolean, c->enabled = v[i])
ACCESS(fmi2GetInteger, fmi2Integer, v[i] = c->switches)

void fmi2FreeInstance(fmi2Component c) { free(c); }
fmi2Status fmi2Reset(fmi2Component c) { return start(c), fmi2OK; }
fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean a, fmi2Real b, fmi2Real d, fmi2Boolean e, fmi2Real f) {
    return fmi2OK;
}
fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2ExitInitializationMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2Terminate(fmi2Component c) { return fmi2OK; }

/* The standard asks for every symbol, even of what the FMU cannot do. */
#define REFUSE(name) int name##_(void) __asm__(#name); int name##_(void) { return fmi2Error; }
REFUSE(fmi2GetTypesPlatform)
REFUSE(fmi2GetVersion)
REFUSE(fmi2SetDebugLogging)
REFUSE(fmi2SetInteger)
REFUSE(fmi2GetString)
REFUSE(fmi2SetString)
REFUSE(fmi2GetFMUstate)
REFUSE(fmi2SetFMUstate)
REFUSE(fmi2FreeFMUstate)
REFUSE(fmi2SerializedFMUstateSize)
REFUSE(fmi2SerializeFMUstate)
REFUSE(fmi2DeSerializeFMUstate)
REFUSE(fmi2GetDirectionalDerivative)
REFUSE(fmi2SetRealInputDerivatives)
REFUSE(fmi2GetRealOutputDerivatives)
REFUSE(fmi2CancelStep)
REFUSE(fmi2GetStatus)
REFUSE(fmi2GetRealStatus)
REFUSE(fmi2GetIntegerStatus)
REFUSE(fmi2GetBooleanStatus)
REFUSE(fmi2GetStringStatus)
