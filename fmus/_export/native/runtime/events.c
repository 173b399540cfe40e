/* The instants at which integration stops: the ticks of the clocks and the breakpoints of the tables. */

/* Two times this close are one instant: hosts add up their steps in floating point. */
static double rounding_at(double time) { return 1e-9 + 1e-12 * fabs(time); }

enum { ORIGIN, PERIOD, TICKS, CLOCK_SLOTS };

static double *clock_slots(const Instance *self, int clock) {
    return self->slots + model->last_ticks.first + CLOCK_SLOTS * clock;
}

/* Counted from an origin, so that rounding does not add up over a year. */
static double next_tick(const Instance *self, int clock) {
    const double *last = clock_slots(self, clock);
    return last[ORIGIN] + (last[TICKS] + 1) * last[PERIOD];
}

static double next_event(const Instance *self) {
    double time = self->now.next_breakpoint;
    for (int clock = 0; clock < model->clock_count; clock++) time = op_FMIN(time, next_tick(self, clock));
    return time;
}

static int is_due(const Instance *self, double time) {
    return time <= self->now.time + rounding_at(self->now.time);
}

/* Samples, and counts the tick. A period that has been tuned holds from this tick on. */
static void tick(Instance *self, int clock, int is_first) {
    double *last = clock_slots(self, clock);
    const double period = self->slots[model->clocks[clock].period];
    run(&model->clocks[clock].sample, self->slots);
    copy_span(self->slots, model->memories, model->sampled);
    if (!is_first) last[TICKS] += 1;
    if (is_first || period != last[PERIOD] || is_due(self, next_tick(self, clock))) {
        last[ORIGIN] = self->now.time;
        last[PERIOD] = period;
        last[TICKS] = 0;
    }
}

static int points_passed(const Instance *self, const Table *table) {
    int low = 0, high = table->count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (is_due(self, table->times[middle])) low = middle + 1;
        else high = middle;
    }
    return low;
}

/* Takes up, in each table, the straight piece that leads on from now. */
static void anchor_tables(Instance *self) {
    self->now.anchor_time = self->now.time;
    self->now.next_breakpoint = HUGE_VAL;
    for (int i = 0; i < model->signals.count; i++) {
        const Table *table = &model->tables[i];
        const int next = points_passed(self, table), last = next ? next - 1 : 0;
        double slope = 0;
        if (next < table->count) {
            self->now.next_breakpoint = op_FMIN(self->now.next_breakpoint, table->times[next]);
            if (next) slope = (table->values[next] - table->values[last]) / (table->times[next] - table->times[last]);
        }
        self->slots[model->slopes.first + i] = slope;
        self->slots[model->signals.first + i] = self->slots[model->anchors.first + i] =
            table->values[last] + slope * (self->now.time - table->times[last]);
    }
}

static void move_to(Instance *self, double time) {
    double *slots = self->slots;
    self->now.time = time;
    for (int i = 0; i < model->signals.count; i++)
        slots[model->signals.first + i] =
            slots[model->anchors.first + i] + slots[model->slopes.first + i] * (time - self->now.anchor_time);
    self->known &= ~(unsigned)(RATES | OUTPUTS);
}

static void handle_events(Instance *self) {
    if (!is_due(self, next_event(self))) return;
    if (is_due(self, self->now.next_breakpoint)) anchor_tables(self);
    for (int clock = 0; clock < model->clock_count; clock++)
        if (is_due(self, next_tick(self, clock))) tick(self, clock, 0);
    self->known &= ~(unsigned)(HELD | RATES | OUTPUTS);
}
