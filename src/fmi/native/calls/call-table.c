/* Goes through a table of calls. call-table.ts lays these structs out. */
#include "../../../base/native/kernel.h"

/* Words and doubles travel in registers of their own, so this fits any order of parameters, and any fewer. */
typedef uint32_t (*Function)(uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, double, double);

typedef struct {
    Function function;
    uint64_t words[6];
    /* A higher status ends the run. */
    uint64_t worst;
} Call;

typedef struct {
    /* For each call that takes any. */
    double doubles[2];
    /* The index of the call that has ended a run early. */
    double stopped_at;
    /* One without a function ends them. */
    Call calls[];
} Table;

/* Returns the status of the last call that was made. */
KERNEL_EXPORT uint32_t run_table(Table *table) {
    uint32_t status = 0;
    for (const Call *call = table->calls; call->function; call++) {
        const uint64_t *w = call->words;
        status = call->function(w[0], w[1], w[2], w[3], w[4], w[5], table->doubles[0], table->doubles[1]);
        if (status > call->worst) {
            table->stopped_at = call - table->calls;
            break;
        }
    }
    return status;
}

/* The function of a `NativeCall`. */
KERNEL_EXPORT uint32_t run_table_with(Table *table, double first, double second) {
    table->doubles[0] = first;
    table->doubles[1] = second;
    return run_table(table);
}

/* For a thread to start at. */
KERNEL_EXPORT void repeat_table(Table *table) {
    for (;;) run_table(table);
}
