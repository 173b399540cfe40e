/* The integrator: RODAS3 of Sandu and others, L-stable and stiffly accurate, of order 3 with an
   embedded solution of order 2. */

enum { STAGES = 4, MOST_ATTEMPTS = 100000 };
static const double GAMMA = 0.5;

typedef struct {
    double *y, *next, *rates, *stages[STAGES], *row, *jacobian;
    Factors factors;
    int culprit; /* the slot that limited the last attempt */
} Solver;

static double *carve(double *memory, size_t *used, int count) {
    *used += (size_t)count;
    return memory ? memory + *used - count : NULL;
}

/* Lays the solver's arrays out in `memory`, which may be NULL, and returns how many numbers they take. */
static size_t lay_out_solver(Solver *solver, double *memory) {
    const System *system = &model->system;
    const int all = system->size + model->totals.count;
    size_t used = 0;
    solver->y = carve(memory, &used, all);
    solver->next = carve(memory, &used, all);
    solver->rates = carve(memory, &used, all);
    solver->row = carve(memory, &used, all);
    solver->jacobian = carve(memory, &used, system->jacobian.starts[all]);
    for (int s = 0; s < STAGES; s++) solver->stages[s] = carve(memory, &used, all);
    solver->factors.lower = carve(memory, &used, system->lower.starts[system->size]);
    solver->factors.upper = carve(memory, &used, system->upper.starts[system->size]);
    solver->factors.inverse_pivots = carve(memory, &used, system->size);
    return used;
}

static void forget_factors(Solver *solver) { solver->factors.shift = 0; }

static double attempt(Solver *solver, double *slots, double h, double tolerance) {
    const System *system = &model->system;
    const int n = system->size, all = n + model->totals.count;
    const int *at = system->value_slots, *rate = system->rate_slots;
    const double *jacobian = solver->jacobian, *y = solver->y;
    double *k1 = solver->stages[0], *k2 = solver->stages[1], *k3 = solver->stages[2], *k4 = solver->stages[3];
    const double shift = 1 / (GAMMA * h), r = 1 / h;
    if (solver->factors.shift != shift) {
        const int row = factorise(&solver->factors, jacobian, shift, solver->row);
        if (row >= 0) return solver->culprit = at[row], HUGE_VAL;
    }
    for (int i = 0; i < all; i++) k1[i] = solver->rates[i];
    solve(&solver->factors, jacobian, k1);
    for (int i = 0; i < all; i++) k2[i] = solver->rates[i] + 4 * r * k1[i];
    solve(&solver->factors, jacobian, k2);
    for (int i = 0; i < n; i++) slots[at[i]] = y[i] + 2 * k1[i];
    run(&model->rates, slots);
    for (int i = 0; i < all; i++) k3[i] = slots[rate[i]] + r * (k1[i] - k2[i]);
    solve(&solver->factors, jacobian, k3);
    for (int i = 0; i < n; i++) slots[at[i]] += k3[i];
    run(&model->rates, slots);
    for (int i = 0; i < all; i++) k4[i] = slots[rate[i]] + r * (k1[i] - k2[i] - 8.0 / 3 * k3[i]);
    solve(&solver->factors, jacobian, k4);
    double worst = 0;
    for (int i = 0; i < all; i++) {
        solver->next[i] = y[i] + (2 * k1[i] + k3[i] + k4[i]);
        if (!isfinite(solver->next[i])) return solver->culprit = at[i], HUGE_VAL;
        const double error = i < n ? fabs(k4[i]) / op_FMAX(system->nominals[i], 0.01 * fabs(y[i])) : 0;
        if (error > worst) worst = error, solver->culprit = at[i];
    }
    return worst / tolerance;
}

/* Advances the slots by `span` seconds, and returns the seconds that it could not cover. */
static double integrate(Solver *solver, double *slots, double span, double tolerance, double *step) {
    const System *system = &model->system;
    const int all = system->size + model->totals.count;
    double left = span;
    int attempts = 0;
    if (all == 0) return 0;
    if (!(*step > 0)) *step = span;
    for (int i = 0; i < all; i++) solver->y[i] = slots[system->value_slots[i]];
    while (left > 0) {
        run(system->is_linear ? &model->rates : &model->linearise, slots);
        if (!system->is_linear) forget_factors(solver);
        if (!solver->factors.shift)
            for (int k = 0; k < system->jacobian.starts[all]; k++) {
                const double entry = slots[system->jacobian_slots[k]];
                solver->jacobian[k] = isfinite(entry) ? entry : 0;
            }
        for (int i = 0; i < all; i++) solver->rates[i] = slots[system->rate_slots[i]];
        double error, h;
        do {
            h = left / op_FMAX(1, ceil(left / *step - 0.05));
            error = attempt(solver, slots, h, tolerance);
            const double proposed = h * op_FMAX(0.1, 0.9 / cbrt(error + 1e-30));
            *step = op_FMIN(proposed, 6 * op_FMAX(h, error > 1 ? 0 : *step / 6));
        } while (++attempts < MOST_ATTEMPTS && error > 1 && h > 1e-14);
        if (error <= 1) {
            memcpy(solver->y, solver->next, (size_t)all * sizeof *solver->y);
            left -= h;
        }
        for (int i = 0; i < all; i++) slots[system->value_slots[i]] = solver->y[i];
        if (error > 1 || attempts >= MOST_ATTEMPTS) break;
    }
    return left;
}
