/* A host that is not Python: python_host LIBRARY RESOURCE_URI REFERENCE prints that Real after one step. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "fmi2TypesPlatform.h"
#include "fmi2FunctionTypes.h"

#define FMI(name) ((fmi2##name##TYPE *)dlsym(library, "fmi2" #name))

static void print_message(void *environment, fmi2String name, fmi2Status status, fmi2String category,
                          fmi2String message, ...) {
    fprintf(stderr, "%s\n", message);
}

int main(int count, char **arguments) {
    void *library = dlopen(arguments[1], RTLD_NOW);
    if (!library) return fprintf(stderr, "%s\n", dlerror()), 1;
    const fmi2CallbackFunctions callbacks = {print_message, calloc, free, NULL, NULL};
    const fmi2ValueReference reference = (fmi2ValueReference)atoi(arguments[3]);
    fmi2Component fmu = FMI(Instantiate)("instance", fmi2CoSimulation, "", arguments[2], &callbacks, 0, 1);
    double value;
    if (!fmu || FMI(EnterInitializationMode)(fmu) || FMI(ExitInitializationMode)(fmu) ||
        FMI(DoStep)(fmu, 0, 60, fmi2True) || FMI(GetReal)(fmu, &reference, 1, &value))
        return 1;
    printf("%.17g\n", value);
    fflush(stdout);
    FMI(FreeInstance)(fmu);
    _exit(0); /* pythonfmu can abort in its handlers at exit */
}
