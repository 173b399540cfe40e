/* Making, initialising, resetting and freeing an instance. */

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

static void start_afresh(Instance *self) {
    const Progress first = {0, HUGE_VAL, model->tolerance, 0, 0, HUGE_VAL, INSTANTIATED, self->now.interface, 0};
    self->now = first;
    self->known = 0;
    memset(self->slots, 0, (size_t)model->saved_count * sizeof *self->slots);
    for (int i = 0; i < end_of(model->inputs); i++) self->slots[i] = model->variables[i].start;
    for (int i = 0; i < model->literal_count; i++) self->slots[model->literals[i].slot] = model->literals[i].value;
}

void fmi2FreeInstance(fmi2Component c) {
    Instance *self = c;
    if (!self) return;
    while (self->snapshots) {
        Snapshot *snapshot = self->snapshots;
        self->snapshots = snapshot->next;
        free(snapshot);
    }
    free(self->slots);
    free(self->tangents);
    free(self->name);
    free(self);
}

fmi2Component fmi2Instantiate(fmi2String instanceName, fmi2Type fmuType, fmi2String fmuGUID,
                              fmi2String fmuResourceLocation, const fmi2CallbackFunctions *functions,
                              fmi2Boolean visible, fmi2Boolean loggingOn) {
    (void)fmuResourceLocation, (void)visible, (void)loggingOn;
    if (!functions || !functions->logger) return NULL;
    Instance first;
    memset(&first, 0, sizeof first);
    first.name = (char *)(instanceName ? instanceName : "");
    first.logger = functions->logger;
    first.environment = functions->componentEnvironment;
    first.now.interface = (int32_t)fmuType;

    if (!*first.name) {
        refuse(&first, "fmi2Instantiate: the instance needs a name.");
    } else if (fmuType != fmi2ModelExchange && fmuType != fmi2CoSimulation) {
        refuse(&first, "fmi2Instantiate: fmuType must be fmi2ModelExchange or fmi2CoSimulation.");
    } else if (!fmuGUID || strcmp(fmuGUID, model->guid)) {
        refuse(&first, "fmi2Instantiate: the GUID must be %s. The model description is not this binary's.", model->guid);
    } else {
        Instance *self = malloc(sizeof *self);
        if (self) {
            *self = first;
            self->name = malloc(strlen(first.name) + 1);
            self->slots = calloc((size_t)model->slot_count + lay_out_solver(&self->solver, NULL), sizeof(double));
        }
        if (self && self->name && self->slots) {
            memcpy(self->name, first.name, strlen(first.name) + 1);
            lay_out_solver(&self->solver, self->slots + model->slot_count);
            start_afresh(self);
            return self;
        }
        fmi2FreeInstance(self);
        refuse(&first, "fmi2Instantiate: there is not enough memory.");
    }
    return NULL;
}

/* Only errors are logged, and they always are. */
fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean loggingOn, size_t nCategories,
                               const fmi2String categories[]) {
    const char *function = "fmi2SetDebugLogging";
    (void)loggingOn;
    if (!c || (nCategories && !is_given(c, function, categories, "categories"))) return fmi2Error;
    for (size_t i = 0; i < nCategories; i++)
        if (!is_given(c, function, categories[i], "a category")) return fmi2Error;
    return fmi2OK;
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean toleranceDefined, fmi2Real tolerance,
                               fmi2Real startTime, fmi2Boolean stopTimeDefined, fmi2Real stopTime) {
    Instance *self = c;
    if (!may_call(self, "fmi2SetupExperiment", INSTANTIATED)) return fmi2Error;
    if (toleranceDefined && !(tolerance >= 0 && tolerance < 1))
        return refuse(self, "fmi2SetupExperiment: the tolerance is %g: it must be between 0 and 1.", tolerance);
    if (!isfinite(startTime)) return refuse(self, "fmi2SetupExperiment: the start time must be a finite number.");
    if (stopTimeDefined && !(stopTime >= startTime))
        return refuse(self, "fmi2SetupExperiment: the stop time must not be before the start time.");
    /* Some hosts pass 0 for "none". Below 1e-12, the error estimate is rounding. */
    self->now.tolerance = toleranceDefined && tolerance > 0 ? op_FMAX(tolerance, 1e-12) : model->tolerance;
    self->now.time = startTime;
    self->now.stop_time = stopTimeDefined ? stopTime : HUGE_VAL;
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    Instance *self = c;
    if (!may_call(self, "fmi2EnterInitializationMode", INSTANTIATED)) return fmi2Error;
    self->now.mode = INITIALISING;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    Instance *self = c;
    if (!may_call(self, "fmi2ExitInitializationMode", INITIALISING) || !parameters_are_valid(self)) return fmi2Error;
    need_states(self);
    if (!are_finite(self, stored_values())) return fmi2Error;
    self->now.mode = self->now.interface == fmi2CoSimulation ? STEPPING : AT_EVENT;
    self->now.is_before_first_event = self->now.mode == AT_EVENT;
    return fmi2OK;
}

fmi2Status fmi2Terminate(fmi2Component c) {
    Instance *self = c;
    /* Hosts tidy up after a failure too, and a second message would hide the first. */
    if (!may_call(self, "fmi2Terminate", RUNNING | FAILED)) return fmi2Error;
    self->now.mode = TERMINATED;
    return fmi2OK;
}

fmi2Status fmi2Reset(fmi2Component c) {
    if (!c) return fmi2Error;
    start_afresh(c);
    return fmi2OK;
}
