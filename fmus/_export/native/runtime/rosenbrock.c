/* The integrator: RODAS3 of Sandu and others, a Rosenbrock method of order 3 with an embedded solution of
   order 2. Both are L-stable and stiffly accurate.

   Nothing depends on the totals, so they stay out of the linear systems and the error norm. They take the
   same stages as the states, and so a balance that is linear in both holds to rounding. */

enum { MOST_ATTEMPTS = 100000 };
static const double SHORTEST_STEP = 1e-12;
static const double NEGLIGIBLE = 1e-100; /* what decays below this is zero, and never becomes subnormal */

typedef struct {
    double *start, *rates, *drifts; /* of the states and totals, where the step begins */
    double *signals;
    double *jacobian, *factors;
    double factorised_step; /* 0 while the factors are not those of this Jacobian */
    double *k1, *k2, *k3, *k4, *mean_rates;
    int culprit; /* the state that limited the last attempt */
} Solver;

static double *carve(double *memory, size_t *used, int count) {
    *used += (size_t)count;
    return memory ? memory + *used - count : NULL;
}

/* Lays the solver's arrays out in `memory`, which may be NULL, and returns how many numbers they take. */
static size_t lay_out_solver(Solver *solver, double *memory) {
    double **vectors[] = {&solver->start, &solver->rates, &solver->drifts, &solver->mean_rates,
                          &solver->k1,    &solver->k2,    &solver->k3,     &solver->k4};
    size_t used = 0;
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = carve(memory, &used, model->derivatives.count);
    solver->signals = carve(memory, &used, model->signals.count);
    solver->jacobian = carve(memory, &used, model->jacobian.count);
    solver->factors = carve(memory, &used, factor_count());
    return used;
}

static void copy(double *to, const double *from, int count) { memcpy(to, from, (size_t)count * sizeof *to); }

static double finite_or_zero(double value) { return fabs(value) <= DBL_MAX ? value : 0; }

/* The factors are kept only if they would come out the same, so they are no part of the FMU state. */
static void begin_step(Solver *solver, double *slots, int is_first) {
    const Jacobian *jacobian = &model->jacobian;
    run(jacobian->is_held ? &model->rates : &model->linearise, slots);
    copy(solver->start, slots + model->states.first, model->derivatives.count);
    copy(solver->rates, slots + model->derivatives.first, model->derivatives.count);
    copy(solver->signals, slots + model->signals.first, model->signals.count);
    if (jacobian->is_held && !is_first) return;
    int has_changed = 0;
    for (int k = 0; k < jacobian->count; k++) {
        const double entry = finite_or_zero(slots[jacobian->slots[k]]);
        has_changed |= entry != solver->jacobian[k];
        solver->jacobian[k] = entry;
    }
    if (has_changed) solver->factorised_step = 0;
    for (int i = 0; jacobian->drift_slots && i < model->derivatives.count; i++)
        solver->drifts[i] = finite_or_zero(slots[jacobian->drift_slots[i]]);
}

/* The largest error over its scale; infinite if anything is not finite. */
static double error_norm(Solver *solver, const double *values) {
    double worst = 0;
    for (int i = 0; i < model->derivatives.count; i++) {
        if (!(fabs(values[i]) <= DBL_MAX)) return solver->culprit = i, HUGE_VAL;
        if (i >= model->states.count) continue;
        const double scale = op_FMAX(model->nominals[i], 0.01 * fabs(solver->start[i]));
        if (fabs(solver->k4[i]) > worst * scale) worst = fabs(solver->k4[i]) / scale, solver->culprit = i;
    }
    return worst;
}

/* Leaves the end of a step of `h` seconds in the slots, and returns its error. */
static double attempt(Solver *solver, double *slots, double h) {
    const int n = model->states.count, all = model->derivatives.count;
    const double *start = solver->start, *first_rates = solver->rates, *drifts = solver->drifts;
    double *k1 = solver->k1, *k2 = solver->k2, *k3 = solver->k3, *k4 = solver->k4, *mean = solver->mean_rates;
    double *y = slots + model->states.first;
    const double *rates = slots + model->derivatives.first, per_h = 1 / h;
    if (solver->factorised_step != h) {
        solver->culprit = factorise(solver->factors, solver->jacobian, 2 * per_h);
        solver->factorised_step = solver->culprit < 0 ? h : 0;
        if (solver->culprit >= 0) return HUGE_VAL;
    }

    for (int i = 0; i < n; i++) k1[i] = first_rates[i] + 0.5 * h * drifts[i];
    solve(solver->factors, k1);
    for (int i = 0; i < n; i++) k2[i] = first_rates[i] + 1.5 * h * drifts[i] + 4 * per_h * k1[i];
    solve(solver->factors, k2);

    for (int i = 0; i < model->signals.count; i++)
        slots[model->signals.first + i] = solver->signals[i] + h * slots[model->slopes.first + i];
    for (int i = 0; i < n; i++) y[i] = start[i] + 2 * k1[i];
    run(&model->rates, slots);
    for (int i = 0; i < n; i++) k3[i] = rates[i] + per_h * (k1[i] - k2[i]);
    for (int i = n; i < all; i++) mean[i] = first_rates[i] + (h * drifts[i] - (rates[i] - first_rates[i])) / 6;
    solve(solver->factors, k3);

    for (int i = 0; i < n; i++) y[i] += k3[i];
    run(&model->rates, slots);
    for (int i = 0; i < n; i++) k4[i] = rates[i] + per_h * (k1[i] - k2[i] - 8.0 / 3 * k3[i]);
    for (int i = n; i < all; i++) mean[i] += (rates[i] - first_rates[i]) / 2;
    solve(solver->factors, k4);

    for (int i = 0; i < n; i++) y[i] = fabs(y[i] + k4[i]) < NEGLIGIBLE ? 0 : y[i] + k4[i];
    for (int i = 0; i < n; i++) k1[i] = (5 * k1[i] - k2[i] - k3[i] + 3 * k4[i]) * (1.0 / 6);
    for (int k = model->jacobian.of_states; k < model->jacobian.count; k++) {
        const Entry entry = model->jacobian.of_totals[k - model->jacobian.of_states];
        mean[entry.row] += solver->jacobian[k] * k1[entry.column];
    }
    for (int i = n; i < all; i++) y[i] = start[i] + h * mean[i];
    return error_norm(solver, y);
}

/* Takes the longest step that is accurate enough, of those that divide `left` evenly. Returns it, or 0 on
   giving up, and proposes the next in `step`. */
static double take_step(Solver *solver, double *slots, double left, double tolerance, double *step, int *attempts) {
    double last_h = 0, last_error = HUGE_VAL;
    begin_step(solver, slots, *attempts == 0);
    while (++*attempts <= MOST_ATTEMPTS) {
        const double h = left / op_FMAX(1, ceil(left / *step - 0.05));
        const double error = attempt(solver, slots, h) / tolerance;
        if (error <= 1) {
            *step = op_FMIN(0.9 * h / cbrt(error + 1e-30), op_FMAX(6 * h, *step));
            return h;
        }
        /* After an input has jumped, the error falls more slowly than the method's order promises. */
        double order = *attempts == 1 ? 2 : 3;
        if (last_error < HUGE_VAL && error < HUGE_VAL)
            order = op_FMAX(0.7, op_FMIN(log(last_error / error) / log(last_h / h), 3));
        *step = h * op_FMAX(0.05, 0.9 * pow(error, -1 / order));
        last_h = h, last_error = error;
        if (*step < SHORTEST_STEP) break;
    }
    copy(slots + model->states.first, solver->start, model->derivatives.count);
    return 0;
}

/* Advances the slots by `span` seconds, and returns the seconds that it could not cover. The next span is
   likely to begin as this one did, with a jump, so it is left a step that suited this one's beginning. */
static double integrate(Solver *solver, double *slots, double span, double tolerance, double *step) {
    double left = span, opening_step = 0;
    int attempts = 0;
    if (!model->derivatives.count) return 0;
    if (!(*step > 0)) *step = span;
    while (left > 0) {
        const double h = take_step(solver, slots, left, tolerance, step, &attempts);
        if (h == 0) return left;
        if (opening_step == 0) opening_step = *step;
        left -= h;
    }
    *step = op_FMIN(*step, opening_step);
    return 0;
}
