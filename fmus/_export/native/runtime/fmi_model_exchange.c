/* Model Exchange: the host integrates the states and the totals. Every event is a time event. */

static int may_exchange(const Instance *self, const char *function, int modes) {
    return may_call_as(self, function, fmi2ModelExchange, modes);
}

static int fits_states(const Instance *self, const char *function, int modes, const fmi2Real *array, size_t count) {
    if (!may_exchange(self, function, modes) || (count && !is_given(self, function, array, "the array"))) return 0;
    if (count == (size_t)model->derivatives.count) return 1;
    refuse(self, "%s: the array must have %d elements, one for each state, not %.0f.", function,
           model->derivatives.count, (double)count);
    return 0;
}

fmi2Status fmi2EnterEventMode(fmi2Component c) {
    Instance *self = c;
    if (!may_exchange(self, "fmi2EnterEventMode", AT_EVENT | CONTINUOUS)) return fmi2Error;
    self->now.mode = AT_EVENT;
    return fmi2OK;
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *eventInfo) {
    const char *function = "fmi2NewDiscreteStates";
    Instance *self = c;
    if (!may_exchange(self, function, AT_EVENT) || !is_given(self, function, eventInfo, "eventInfo") ||
        !parameters_are_valid(self))
        return fmi2Error;
    if (is_due(self, next_event(self)) && !are_in_range(self, model->inputs)) return fmi2Error;
    self->now.is_before_first_event = 0;
    handle_events(self);
    if (!are_finite(self, model->memories)) return fail(self);
    const double next = next_event(self);
    memset(eventInfo, 0, sizeof *eventInfo);
    eventInfo->nextEventTimeDefined = next < HUGE_VAL;
    if (eventInfo->nextEventTimeDefined) eventInfo->nextEventTime = next;
    return fmi2OK;
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    Instance *self = c;
    if (!may_exchange(self, "fmi2EnterContinuousTimeMode", AT_EVENT) || !parameters_are_valid(self)) return fmi2Error;
    self->now.is_before_first_event = 0;
    self->now.mode = CONTINUOUS;
    return fmi2OK;
}

/* Only here is a point known to be on the solution, and not a solver's trial. */
fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean noSetFMUStatePriorToCurrentPoint,
                                       fmi2Boolean *enterEventMode, fmi2Boolean *terminateSimulation) {
    const char *function = "fmi2CompletedIntegratorStep";
    Instance *self = c;
    (void)noSetFMUStatePriorToCurrentPoint;
    if (!may_exchange(self, function, CONTINUOUS) || !is_given(self, function, enterEventMode, "enterEventMode") ||
        !is_given(self, function, terminateSimulation, "terminateSimulation") || !settings_are_valid(self))
        return fmi2Error;
    *enterEventMode = is_due(self, next_event(self));
    *terminateSimulation = fmi2False;
    return results_are_valid(self) ? fmi2OK : fail(self);
}

/* Earlier than the standard allows, too: older versions of OpenModelica begin with it. */
fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    Instance *self = c;
    if (!may_exchange(self, "fmi2SetTime", INSTANTIATED | INITIALISING | AT_EVENT | CONTINUOUS)) return fmi2Error;
    if (!isfinite(time)) return refuse(self, "fmi2SetTime: the time must be a finite number.");
    if (time == self->now.time) return fmi2OK;
    move_to(self, time);
    if (self->now.mode == INITIALISING) forget_after_new_input(self);
    return fmi2OK;
}

fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t nx) {
    Instance *self = c;
    if (!fits_states(self, "fmi2SetContinuousStates", AT_EVENT | CONTINUOUS, x, nx)) return fmi2Error;
    for (size_t i = 0; i < nx; i++)
        if (!isfinite(x[i]))
            return refuse(self, "fmi2SetContinuousStates: %s must be a finite number.",
                          model->variables[model->states.first + (int)i].name);
    if (nx) memcpy(self->slots + model->states.first, x, nx * sizeof *x);
    self->known &= ~(unsigned)(RATES | OUTPUTS);
    return fmi2OK;
}

fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real x[], size_t nx) {
    Instance *self = c;
    if (!fits_states(self, "fmi2GetContinuousStates", READABLE, x, nx)) return fmi2Error;
    need_states(self);
    if (nx) memcpy(x, self->slots + model->states.first, nx * sizeof *x);
    return are_finite(self, stored_values()) ? fmi2OK : fmi2Error;
}

fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real derivatives[], size_t nx) {
    Instance *self = c;
    if (!fits_states(self, "fmi2GetDerivatives", READABLE, derivatives, nx)) return fmi2Error;
    need_rates(self);
    if (nx) memcpy(derivatives, self->slots + model->derivatives.first, nx * sizeof *derivatives);
    return are_finite(self, model->derivatives) ? fmi2OK : status_of_bad_value(self);
}

fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real x_nominal[], size_t nx) {
    if (!fits_states(c, "fmi2GetNominalsOfContinuousStates", ANY_MODE, x_nominal, nx)) return fmi2Error;
    for (size_t i = 0; i < nx; i++) x_nominal[i] = model->nominals[i];
    return fmi2OK;
}

fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real eventIndicators[], size_t ni) {
    (void)eventIndicators;
    if (!may_exchange(c, "fmi2GetEventIndicators", READABLE)) return fmi2Error;
    return ni ? refuse(c, "fmi2GetEventIndicators: there are none, so ni must be 0.") : fmi2OK;
}
