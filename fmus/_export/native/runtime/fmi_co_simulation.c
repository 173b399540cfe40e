/* Co-Simulation: the FMU integrates itself from event to event, with its inputs held. */

static const double MOST_SAMPLES_IN_A_STEP = 1e7;

static fmi2Status check_step(const Instance *self, double from, double size) {
    const double time = self->now.time, stop = self->now.stop_time;
    if (!(size > 0) || !isfinite(from + size))
        return refuse(self, "fmi2DoStep: the step from t = %.10g s is %g s: it must be positive and finite.", from, size);
    if (!(fabs(from - time) <= 1e-3 * size + rounding_at(time)))
        return refuse(self, "fmi2DoStep: the step starts at t = %.10g s: it must start where the FMU is, at %.10g s.",
                      from, time);
    if (from + size > stop + 1e-3 * size + rounding_at(stop))
        return refuse(self, "fmi2DoStep: the step ends at t = %.10g s: it must not pass the stop time, %.10g s.",
                      from + size, stop);
    for (int clock = 0; clock < model->clock_count; clock++) {
        const double period = self->slots[model->clocks[clock].period];
        if (size > MOST_SAMPLES_IN_A_STEP * period || period < 4 * rounding_at(from + size))
            return refuse(self, "fmi2DoStep: a step of %g s from t = %.10g s cannot be sampled every %g s. Take "
                                "shorter steps, or a longer sample period.", size, from, period);
    }
    return fmi2OK;
}

static int advance(Instance *self, double span, double end) {
    need_held(self);
    const double left = integrate(&self->solver, self->slots, span, self->now.tolerance, &self->now.step);
    move_to(self, end - left);
    if (left == 0) return 1;
    need_rates(self);
    if (running_rules_hold(self) && are_finite(self, model->derivatives)) {
        Message message;
        begin(&message, self);
        add(&message, "the integrator gave up, with its step at %.3g s", self->now.step);
        if (self->solver.culprit >= 0) {
            add(&message, " and its largest error in ");
            add_value(&message, self, model->states.first + self->solver.culprit);
        }
        add(&message, ". Check the inputs and parameters, or loosen the tolerance.");
        report(self, fmi2Error, &message);
    }
    return 0;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real currentCommunicationPoint, fmi2Real communicationStepSize,
                      fmi2Boolean noSetFMUStatePriorToCurrentPoint) {
    Instance *self = c;
    (void)noSetFMUStatePriorToCurrentPoint;
    if (!may_call_as(self, "fmi2DoStep", fmi2CoSimulation, STEPPING) || !settings_are_valid(self) ||
        check_step(self, currentCommunicationPoint, communicationStepSize) != fmi2OK)
        return fmi2Error;
    const double end = currentCommunicationPoint + communicationStepSize;
    double left = communicationStepSize; /* as the host gave it, so that equal steps stay equal */
    for (double event; (event = next_event(self)) < end - rounding_at(end); left = end - event) {
        if (!advance(self, event - self->now.time, event)) return fail(self);
        handle_events(self);
    }
    if (!advance(self, left, end)) return fail(self);
    handle_events(self);
    return results_are_valid(self) ? fmi2OK : fail(self);
}

static fmi2Status not_offered(const Instance *self, const char *function, const char *reason) {
    return may_call_as(self, function, fmi2CoSimulation, ANY_MODE) ? refuse(self, "%s: %s.", function, reason)
                                                                   : fmi2Error;
}

fmi2Status fmi2CancelStep(fmi2Component c) {
    return not_offered(c, "fmi2CancelStep", "no step is pending, as fmi2DoStep never runs asynchronously");
}

fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,
                                       const fmi2Integer order[], const fmi2Real value[]) {
    (void)vr, (void)nvr, (void)order, (void)value;
    return not_offered(c, "fmi2SetRealInputDerivatives", "inputs are held over a step (canInterpolateInputs is false)");
}

fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t nvr,
                                        const fmi2Integer order[], fmi2Real value[]) {
    (void)vr, (void)nvr, (void)order, (void)value;
    return not_offered(c, "fmi2GetRealOutputDerivatives", "there are none (maxOutputDerivativeOrder is 0)");
}

/* The standard's answer to a question that does not apply is fmi2Discard. */
static fmi2Status status_query(const Instance *self, const char *function, const void *value, int applies) {
    if (!may_call_as(self, function, fmi2CoSimulation, STEPPING | TERMINATED | FAILED) ||
        !is_given(self, function, value, "value"))
        return fmi2Error;
    return applies ? fmi2OK : fmi2Discard;
}

fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind s, fmi2Status *value) {
    (void)s;
    return status_query(c, "fmi2GetStatus", value, 0);
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind s, fmi2Real *value) {
    const fmi2Status status = status_query(c, "fmi2GetRealStatus", value, s == fmi2LastSuccessfulTime);
    if (status == fmi2OK) *value = ((const Instance *)c)->now.time;
    return status;
}

fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind s, fmi2Integer *value) {
    (void)s;
    return status_query(c, "fmi2GetIntegerStatus", value, 0);
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind s, fmi2Boolean *value) {
    const fmi2Status status = status_query(c, "fmi2GetBooleanStatus", value, s == fmi2Terminated);
    if (status == fmi2OK) *value = fmi2False;
    return status;
}

fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind s, fmi2String *value) {
    (void)s;
    return status_query(c, "fmi2GetStringStatus", (const void *)value, 0);
}
