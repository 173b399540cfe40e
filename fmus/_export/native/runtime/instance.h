/* One instance of the FMU. The runtime has no other mutable memory. */

/* The states of the standard's two state machines. */
typedef enum {
    INSTANTIATED = 1,
    INITIALISING = 2,
    STEPPING = 4, /* Co-Simulation */
    AT_EVENT = 8, /* Model Exchange */
    CONTINUOUS = 16,
    TERMINATED = 32,
    FAILED = 64
} Mode;

enum {
    RUNNING = STEPPING | AT_EVENT | CONTINUOUS,
    READABLE = INITIALISING | RUNNING | TERMINATED | FAILED,
    ANY_MODE = INSTANTIATED | READABLE
};

/* What has been computed and still holds. */
enum { CONSTANTS = 1, PARAMETERS_CHECKED = 2, START = 4, HELD = 8, RATES = 16, OUTPUTS = 32 };

/* With the first `saved_count` slots, this is the FMU state. */
typedef struct {
    double time, stop_time, tolerance;
    double step; /* the integrator's next, or 0 */
    double anchor_time, next_breakpoint;
    int32_t mode, interface;
    int64_t is_before_first_event; /* Model Exchange: initialised, and nothing has happened since */
} Progress;

typedef struct Snapshot {
    struct Snapshot *next;
    Progress progress;
    double slots[];
} Snapshot;

typedef struct {
    Progress now;
    unsigned known;
    double *slots;
    double *tangents; /* made on first use */
    Solver solver;
    Snapshot *snapshots; /* all that the host holds */
    char *name;
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
} Instance;
