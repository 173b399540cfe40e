/* A plain Co-Simulation host: host LIBRARY GUID THREADS < script

   The script holds the step, the numbers of steps, inputs and outputs, their value references, and the
   inputs of each step. Each thread runs an instance; then the outputs of each are printed in turn. */
#include <stdio.h>
#include <stdlib.h>

#include "fmi2TypesPlatform.h"
#include "fmi2FunctionTypes.h"

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#else
#include <dlfcn.h>
#include <pthread.h>
#endif

#define FMI(name) ((fmi2##name##TYPE *)dlsym(library, "fmi2" #name))
#define MUST(condition) if (!(condition)) fprintf(stderr, "failed: %s\n", #condition), exit(1)

static void *library;
static const char *guid;
static double step, *inputs;
static int steps, input_count, output_count;
static fmi2ValueReference *references;

static void print_message(void *environment, fmi2String name, fmi2Status status, fmi2String category,
                          fmi2String message, ...) {
    fprintf(stderr, "%s\n", message);
}

static void *simulate(void *results) {
    const fmi2CallbackFunctions callbacks = {print_message, calloc, free, NULL, NULL};
    fmi2Component fmu = FMI(Instantiate)("instance", fmi2CoSimulation, guid, "", &callbacks, fmi2False, fmi2False);
    MUST(fmu);
    MUST(FMI(SetupExperiment)(fmu, fmi2False, 0, 0, fmi2True, steps * step) == fmi2OK);
    MUST(FMI(EnterInitializationMode)(fmu) == fmi2OK);
    MUST(FMI(ExitInitializationMode)(fmu) == fmi2OK);
    for (int k = 0; k < steps; k++) {
        MUST(FMI(SetReal)(fmu, references, input_count, inputs + k * input_count) == fmi2OK);
        MUST(FMI(DoStep)(fmu, k * step, step, fmi2True) == fmi2OK);
        MUST(FMI(GetReal)(fmu, references + input_count, output_count, (double *)results + k * output_count) == fmi2OK);
    }
    MUST(FMI(Terminate)(fmu) == fmi2OK);
    FMI(FreeInstance)(fmu);
    return NULL;
}

int main(int count, char **arguments) {
    MUST(count == 4 && (library = dlopen(arguments[1], RTLD_NOW)));
    guid = arguments[2];
    MUST(scanf("%lf %d %d %d", &step, &steps, &input_count, &output_count) == 4);
    const int threads = atoi(arguments[3]), each = steps * output_count;
    double *results = calloc(threads * each, sizeof *results);
    references = calloc(input_count + output_count, sizeof *references);
    inputs = calloc(steps * input_count + 1, sizeof *inputs);
    for (int i = 0; i < input_count + output_count; i++) MUST(scanf("%u", &references[i]) == 1);
    for (int i = 0; i < steps * input_count; i++) MUST(scanf("%lf", &inputs[i]) == 1);
#ifdef _WIN32
    for (int i = 0; i < threads; i++) simulate(results + i * each);
#else
    pthread_t running[threads];
    for (int i = 0; i < threads; i++) MUST(!pthread_create(&running[i], NULL, simulate, results + i * each));
    for (int i = 0; i < threads; i++) pthread_join(running[i], NULL);
#endif
    for (int i = 0; i < threads * each; i++) printf("%.17g\n", results[i]);
    return 0;
}
