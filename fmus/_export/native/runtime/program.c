/* Runs the model's programs. */

static int end_of(Span span) { return span.first + span.count; }

static int is_within(Span span, size_t slot) { return slot - (size_t)span.first < (size_t)span.count; }

static void copy_span(double *slots, Span to, Span from) {
    memcpy(slots + to.first, slots + from.first, (size_t)from.count * sizeof *slots);
}

static void run(const Program *program, double *slots) {
    if (program->compiled) {
        program->compiled(slots);
        return;
    }
    for (int i = 0; i < program->length; i++) {
        const Instruction *step = &program->tape[i];
        switch (step->operation) {
#define AS_VALUE_CASE(name, value, by_a, by_b) \
        case OP_##name: slots[step->result] = op_##name(slots[step->a], slots[step->b]); break;
            OPERATIONS(AS_VALUE_CASE)
        }
    }
}

/* A call is slow, and a reset or a tuned parameter seldom changes its arguments. */
static void run_call(const Call *call, double *slots) {
    double *was_called = slots + end_of(call->last_arguments) - 1;
    const size_t bytes = (size_t)call->arguments.count * sizeof *slots;
    run(&call->prepare, slots);
    if (*was_called && !memcmp(slots + call->arguments.first, slots + call->last_arguments.first, bytes)) return;
    call->function(slots);
    copy_span(slots, call->last_arguments, call->arguments);
    *was_called = 1;
}

/* A zero on either side wins over an infinity on the other: sqrt(max(x, 0)) is flat where x < 0. */
static double chain(double slope, double tangent) { return slope == 0 || tangent == 0 ? 0 : slope * tangent; }

/* Runs a program and carries each slot's derivative along with it. */
static void run_with_tangents(const Program *program, double *slots, double *tangents) {
    for (int i = 0; i < program->length; i++) {
        const Instruction *step = &program->tape[i];
        const double a = slots[step->a], b = slots[step->b], da = tangents[step->a], db = tangents[step->b];
        double y = 0, dy = 0;
        switch (step->operation) {
#define AS_TANGENT_CASE(name, value, by_a, by_b) \
        case OP_##name: y = value; dy = chain(by_a, da) + chain(by_b, db); break;
            OPERATIONS(AS_TANGENT_CASE)
        }
        slots[step->result] = y;
        tangents[step->result] = dy;
    }
}

/* Without a tape there is no derivative, unless it is zero. */
static void call_with_tangents(const Call *call, double *slots, double *tangents) {
    int is_affected = 0;
    run_with_tangents(&call->prepare, slots, tangents);
    for (int i = call->arguments.first; i < end_of(call->arguments); i++) is_affected |= tangents[i] != 0;
    for (int i = call->results.first; i < end_of(call->results); i++) tangents[i] = is_affected ? NAN : 0;
}
