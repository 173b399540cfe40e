/* Tells the host why a call failed, whether or not it turned logging on. */

typedef struct {
    char text[2048];
    size_t length;
} Message;

static void add_formatted(Message *message, const char *format, va_list arguments) {
    const size_t room = sizeof message->text - message->length;
    const int wanted = vsnprintf(message->text + message->length, room, format, arguments);
    if (wanted >= 0 && (size_t)wanted < room) {
        message->length += (size_t)wanted;
        return;
    }
    /* Cut between characters, not within one. */
    message->length = strlen(message->text);
    while (message->length && message->text[message->length - 1] & 0x80) message->length--;
    message->text[message->length] = '\0';
}

static void add(Message *message, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_formatted(message, format, arguments);
    va_end(arguments);
}

static void add_value(Message *message, const Instance *self, int reference) {
    const Variable *variable = &model->variables[reference];
    const double shown = self->slots[reference] * variable->factor + variable->offset;
    add(message, "%s = %.6g%s%s", variable->name, shown, *variable->unit ? " " : "", variable->unit);
}

/* Once the run has begun, a message about the model says when. */
static void begin(Message *message, const Instance *self) {
    message->length = 0;
    message->text[0] = '\0';
    if (self->now.mode > INITIALISING) add(message, "At t = %.10g s, ", self->now.time);
}

/* To the logger, % starts a format and # a value reference; doubled, each stands for itself. */
static fmi2Status report(const Instance *self, fmi2Status status, const Message *message) {
    char escaped[2 * sizeof message->text], *end = escaped;
    for (const char *letter = message->text; *letter; letter++) {
        if (*letter == '%' || *letter == '#') *end++ = *letter;
        *end++ = *letter;
    }
    *end = '\0';
    self->logger(self->environment, self->name, status, "logStatusError", escaped);
    return status;
}

static fmi2Status refuse(const Instance *self, const char *format, ...) {
    Message message = {"", 0};
    va_list arguments;
    va_start(arguments, format);
    add_formatted(&message, format, arguments);
    va_end(arguments);
    return report(self, fmi2Error, &message);
}

static const char *mode_in_words(int mode) {
    switch (mode) {
    case INSTANTIATED: return "before fmi2EnterInitializationMode";
    case INITIALISING: return "in Initialization Mode, before fmi2ExitInitializationMode";
    case STEPPING: return "after initialisation";
    case AT_EVENT: return "in Event Mode";
    case CONTINUOUS: return "in Continuous-Time Mode";
    case TERMINATED: return "after fmi2Terminate";
    default: return "after a failed step: restore a saved state, or call fmi2Reset";
    }
}

static int may_call(const Instance *self, const char *function, int modes) {
    if (self && !(self->now.mode & modes))
        refuse(self, "%s cannot be called %s.", function, mode_in_words(self->now.mode));
    return self && self->now.mode & modes;
}

static int may_call_as(const Instance *self, const char *function, fmi2Type interface, int modes) {
    if (!self || self->now.interface == (int32_t)interface) return may_call(self, function, modes);
    refuse(self, "%s cannot be called on an instance made for %s.", function,
           interface == fmi2CoSimulation ? "Model Exchange" : "Co-Simulation");
    return 0;
}

static int is_given(const Instance *self, const char *function, const void *pointer, const char *argument) {
    if (!pointer) refuse(self, "%s: %s must not be a null pointer.", function, argument);
    return pointer != NULL;
}
