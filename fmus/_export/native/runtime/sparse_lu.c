/* Solves (shift * I - J) x = b, with the pivots on the diagonal and the fill known at build time. */

typedef struct {
    double shift; /* 0 while there is no factorisation */
    double *lower, *upper, *inverse_pivots;
} Factors;

/* Returns -1, or the row whose pivot is too small. A larger shift always mends that. */
static int factorise(Factors *factors, const double *jacobian, double shift, double *row) {
    const System *system = &model->system;
    const Pattern given = system->jacobian, lower = system->lower, upper = system->upper;
    factors->shift = 0;
    memset(row, 0, (size_t)system->size * sizeof *row);
    for (int i = 0; i < system->size; i++) {
        for (int k = given.starts[i]; k < given.starts[i + 1]; k++) row[given.columns[k]] = -jacobian[k];
        row[i] += shift;
        for (int k = lower.starts[i]; k < lower.starts[i + 1]; k++) {
            const int j = lower.columns[k];
            const double entry = factors->lower[k] = row[j];
            row[j] = 0;
            for (int u = upper.starts[j]; u < upper.starts[j + 1]; u++)
                row[upper.columns[u]] -= entry * factors->upper[u];
        }
        if (!(fabs(row[i]) > 1e-4 * shift)) return i;
        const double inverse = factors->inverse_pivots[i] = 1 / row[i];
        row[i] = 0;
        for (int k = upper.starts[i]; k < upper.starts[i + 1]; k++) {
            factors->upper[k] = row[upper.columns[k]] * inverse;
            row[upper.columns[k]] = 0;
        }
    }
    factors->shift = shift;
    return -1;
}

static double row_product(Pattern pattern, const double *entries, int row, const double *x) {
    double sum = 0;
    for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; k++) sum += entries[k] * x[pattern.columns[k]];
    return sum;
}

/* In place. Nothing depends on the totals, so their rows follow by substitution. */
static void solve(const Factors *factors, const double *jacobian, double *x) {
    const System *system = &model->system;
    for (int i = 0; i < system->size; i++)
        x[i] = (x[i] - row_product(system->lower, factors->lower, i, x)) * factors->inverse_pivots[i];
    for (int i = system->size - 1; i >= 0; i--) x[i] -= row_product(system->upper, factors->upper, i, x);
    for (int i = system->size; i < system->size + model->totals.count; i++)
        x[i] = (x[i] + row_product(system->jacobian, jacobian, i, x)) / factors->shift;
}
