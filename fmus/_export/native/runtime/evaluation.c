/* Computes what is asked for and not yet known, and checks it. */

static int becomes_known(Instance *self, unsigned what) {
    const int is_new = !(self->known & what);
    self->known |= what;
    return is_new;
}

static void forget_after_new_input(Instance *self) { self->known &= CONSTANTS | PARAMETERS_CHECKED; }

static void need_constants(Instance *self) {
    if (!becomes_known(self, CONSTANTS)) return;
    for (int i = 0; i < model->call_count; i++) run_call(&model->calls[i], self->slots);
    run(&model->constants, self->slots);
}

static void compute_start(Instance *self) {
    need_constants(self);
    anchor_tables(self);
    run(&model->start, self->slots);
    for (int clock = 0; clock < model->clock_count; clock++) tick(self, clock, 1);
}

/* Until initialisation ends, the states follow the parameters and the inputs. */
static void need_states(Instance *self) {
    need_constants(self);
    if (self->now.mode == INITIALISING && becomes_known(self, START)) compute_start(self);
}

static void need_held(Instance *self) {
    need_states(self);
    if (becomes_known(self, HELD)) run(&model->hold, self->slots);
}

static void need_rates(Instance *self) {
    need_held(self);
    if (becomes_known(self, RATES)) run(&model->rates, self->slots);
}

static void need_outputs(Instance *self) {
    need_states(self);
    if (becomes_known(self, OUTPUTS)) run(&model->observe, self->slots);
}

/* Each check reports the first fault that it finds, and returns whether all is well. */

static int are_in_range(const Instance *self, Span span) {
    for (int i = span.first; i < end_of(span); i++) {
        const Variable *variable = &model->variables[i];
        if (self->slots[i] >= variable->minimum && self->slots[i] <= variable->maximum) continue;
        Message message;
        begin(&message, self);
        add_value(&message, self, i);
        add(&message, " is out of range: it must be %s.", variable->range);
        report(self, fmi2Error, &message);
        return 0;
    }
    return 1;
}

static int rules_hold(const Instance *self, const Rule *rules, int count) {
    for (int i = 0; i < count; i++) {
        if (self->slots[rules[i].holds] != 0) continue;
        Message message;
        begin(&message, self);
        add(&message, "%s", rules[i].message);
        for (int k = 0; k < rules[i].about_count; k++) {
            add(&message, k ? ", " : " (");
            add_value(&message, self, rules[i].about[k]);
        }
        add(&message, rules[i].about_count ? ")." : ".");
        report(self, fmi2Error, &message);
        return 0;
    }
    return 1;
}

static int parameters_are_valid(Instance *self) {
    if (self->known & PARAMETERS_CHECKED) return 1;
    if (!are_in_range(self, model->parameters)) return 0;
    need_constants(self);
    if (!rules_hold(self, model->parameter_rules, model->parameter_rule_count)) return 0;
    for (int clock = 0; clock < model->clock_count; clock++) {
        const double period = self->slots[model->clocks[clock].period];
        if (period >= 1e-6) continue;
        refuse(self, "The sample period is %g s: it must be at least a microsecond.", period);
        return 0;
    }
    self->known |= PARAMETERS_CHECKED;
    return 1;
}

static int settings_are_valid(Instance *self) {
    return parameters_are_valid(self) && are_in_range(self, model->inputs);
}

/* A value that is not finite is blamed on a parameter or an input where one is at fault. */
static int are_finite(Instance *self, Span span) {
    for (int i = span.first; i < end_of(span); i++) {
        if (isfinite(self->slots[i])) continue;
        if (settings_are_valid(self)) {
            Message message;
            begin(&message, self);
            add(&message, "%s is not a finite number.", model->variables[i].name);
            report(self, fmi2Error, &message);
        }
        return 0;
    }
    return 1;
}

static Span stored_values(void) {
    const Span span = {model->states.first, end_of(model->memories) - model->states.first};
    return span;
}

static int running_rules_hold(Instance *self) {
    need_outputs(self);
    return rules_hold(self, model->running_rules, model->running_rule_count);
}

static int results_are_valid(Instance *self) {
    return are_finite(self, stored_values()) && running_rules_hold(self) && are_finite(self, model->outputs);
}

static fmi2Status fail(Instance *self) {
    self->now.mode = FAILED;
    return fmi2Error;
}
