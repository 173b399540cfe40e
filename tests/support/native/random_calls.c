/* Makes seeded random calls, legal and illegal, on the FMU whose sources it is compiled with:
   random_calls COUNT. It prints how many succeeded and how many were refused, by kind of call. */
#include "all.c"

enum { KINDS = 30, STATES = 3 };
static uint64_t seed = 1;
static long logged, outcomes[KINDS][2];

static unsigned below(unsigned limit) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(seed >> 33) % limit;
}

static int is_rare(void) { return below(12) == 0; }

#define OR_NULL(pointer) (is_rare() ? NULL : (pointer))

static double usually(double sensible) {
    static const double odd[] = {0, -1, 1e-300, 1e9, 1e300, -1e300, HUGE_VAL, -HUGE_VAL, NAN};
    return is_rare() ? odd[below(sizeof odd / sizeof *odd)] : sensible;
}

/* Formats the message as a host does, so that a stray % would read a missing argument. */
static void count_message(void *environment, fmi2String name, fmi2Status status, fmi2String category,
                          fmi2String message, ...) {
    char text[8192];
    va_list arguments;
    va_start(arguments, message);
    logged += vsnprintf(text, sizeof text, message, arguments) > 10 && *name && *category;
    va_end(arguments);
}

static fmi2Status serialise_and_load(fmi2Component c, fmi2FMUstate *state) {
    size_t size = 0;
    fmi2Status status = fmi2SerializedFMUstateSize(c, *state, OR_NULL(&size));
    if (status != fmi2OK) return status;
    if (is_rare()) size = below((unsigned)size);
    fmi2Byte *bytes = malloc(size);
    for (size_t i = 0; i < size; i++) bytes[i] = (fmi2Byte)below(256);
    if (!is_rare()) fmi2SerializeFMUstate(c, *state, OR_NULL(bytes), size);
    if (size && is_rare()) bytes[below((unsigned)size)] ^= 4;
    status = fmi2DeSerializeFMUstate(c, OR_NULL(bytes), size, OR_NULL(state));
    free(bytes);
    return status;
}

static fmi2Status call(int kind, Instance *c, fmi2FMUstate *state) {
    const unsigned settable = (unsigned)end_of(model->inputs), all = (unsigned)end_of(model->derivatives);
    const size_t n = below(3), nx = is_rare() ? below(4) : (size_t)model->derivatives.count;
    const double time = c ? c->now.time : 0;
    /* On the heap and of the exact size, so that the sanitiser sees a step past the end. */
    fmi2ValueReference *any = malloc(n * sizeof *any), *known = malloc(n * sizeof *known);
    double *values = malloc(n * sizeof *values), *x = malloc(nx * sizeof *x), number;
    int *integers = malloc(n * sizeof *integers), flag, other_flag;
    fmi2String *texts = calloc(n, sizeof *texts);
    fmi2EventInfo event;
    fmi2Status status, reported;
    for (size_t i = 0; i < n; i++) {
        any[i] = is_rare() ? UINT32_MAX - below(2) * INT32_MAX : below(all + 1);
        known[i] = below(settable && !is_rare() ? settable : all);
        values[i] = usually(model->variables[known[i]].start * (0.99 + 0.01 * below(3)) + (below(4) == 0));
        integers[i] = is_rare() ? INT32_MIN : (int)below(3);
    }
    for (size_t i = 0; i < nx; i++) x[i] = c && i < (size_t)model->derivatives.count ? c->slots[model->states.first + i] : 0;
    if (nx) x[0] = usually(x[0]);
    switch (kind) {
    case 0: status = fmi2SetupExperiment(c, below(2), usually(1e-3), usually(0), is_rare(), usually(500)); break;
    case 1: status = fmi2EnterInitializationMode(c); break;
    case 2: status = fmi2ExitInitializationMode(c); break;
    case 3: status = is_rare() ? fmi2Terminate(c) : fmi2GetStatus(c, below(4), OR_NULL(&reported)); break;
    case 4: status = below(4) ? fmi2GetRealStatus(c, below(4), OR_NULL(&number)) : fmi2Reset(c); break;
    case 5: status = fmi2GetReal(c, OR_NULL(any), n, OR_NULL(values)); break;
    case 6: status = fmi2GetInteger(c, OR_NULL(any), n, OR_NULL(integers)); break;
    case 7: status = fmi2GetBoolean(c, OR_NULL(known), n, OR_NULL(integers)); break;
    case 8: status = (below(2) ? fmi2GetString(c, any, n, OR_NULL(texts)) : fmi2SetString(c, any, n, texts)); break;
    case 9: status = fmi2SetReal(c, OR_NULL(known), n, OR_NULL(values)); break;
    case 10: status = fmi2SetInteger(c, OR_NULL(known), n, OR_NULL(integers)); break;
    case 11: status = fmi2SetBoolean(c, OR_NULL(known), n, OR_NULL(integers)); break;
    case 12: status = fmi2GetFMUstate(c, OR_NULL(state)); break;
    case 13: status = fmi2SetFMUstate(c, is_rare() ? (void *)&seed : *state); break;
    case 14: { fmi2FMUstate stale = *state; status = fmi2FreeFMUstate(c, OR_NULL(is_rare() ? &stale : state)); break; }
    case 15: status = serialise_and_load(c, state); break;
    case 16: status = fmi2GetDirectionalDerivative(c, OR_NULL(any), n, OR_NULL(known), n, OR_NULL(values), OR_NULL(values)); break;
    case 17: status = fmi2SetDebugLogging(c, below(2), n, OR_NULL(texts)); break;
    case 18: status = fmi2DoStep(c, usually(time), usually(1 + below(100)), below(2)); break;
    case 19: status = fmi2EnterEventMode(c); break;
    case 20: status = fmi2NewDiscreteStates(c, OR_NULL(&event)); break;
    case 21: status = fmi2EnterContinuousTimeMode(c); break;
    case 22: status = fmi2CompletedIntegratorStep(c, below(2), OR_NULL(&flag), OR_NULL(&other_flag)); break;
    case 23: status = fmi2SetTime(c, usually(time + below(50))); break;
    case 24: status = fmi2SetContinuousStates(c, OR_NULL(x), nx); break;
    case 25: status = (below(2) ? fmi2GetContinuousStates : fmi2GetNominalsOfContinuousStates)(c, OR_NULL(x), nx); break;
    case 26: status = fmi2GetDerivatives(c, OR_NULL(x), nx); break;
    case 27: status = fmi2GetEventIndicators(c, OR_NULL(values), n); break;
    case 28: status = fmi2GetBooleanStatus(c, below(4), OR_NULL(&flag)); break;
    default: status = below(2) ? fmi2SetReal(c, any, n, values) : fmi2CancelStep(c);
    }
    free(any), free(known), free(values), free(x), free(integers), free(texts);
    return status;
}

int main(int count, char **arguments) {
    const fmi2CallbackFunctions callbacks = {count_message, NULL, NULL, NULL, NULL};
    for (long left = atol(arguments[1]); left > 0;) {
        fmi2FMUstate states[STATES] = {NULL};
        Instance *c = fmi2Instantiate(OR_NULL("x"), is_rare() ? 7 : below(2), is_rare() ? OR_NULL("{}") : model->guid,
                                      NULL, OR_NULL(&callbacks), 0, 0);
        for (int i = 0; i < (c ? 500 : 20); i++, left--) {
            const int kind = (int)below(KINDS);
            const long before = logged;
            const fmi2Status status = call(kind, c, &states[below(STATES)]);
            if (c && status == fmi2Error && logged == before) return printf("call %d failed in silence\n", kind), 1;
            outcomes[kind][status == fmi2Error]++;
        }
        fmi2FreeInstance(c);
    }
    for (int kind = 0; kind < KINDS; kind++) printf("%ld %ld\n", outcomes[kind][0], outcomes[kind][1]);
    return 0;
}
