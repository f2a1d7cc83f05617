/* What the kernel's files share. The kernel needs no library, not even C's own, so one binary serves every Linux. */
#ifndef KERNEL_H
#define KERNEL_H

#include <stdint.h>

#define KERNEL_EXPORT __attribute__((visibility("default")))

/* FMI's statuses begin with OK and Warning. Any higher one means that the call has not done its work. */
#define WORST_PASSED_STATUS 1

/* As in base/native-call.ts. */
typedef struct {
    uint32_t (*function)(void *context, double time, double step);
    void *context;
} NativeCall;

/* A `RowBlock`, and where an FMU leaves the values of a row. native-rows.ts lays it out. */
typedef struct {
    double next, end, width;
    double *cells;
    const double *values, *offsets;
} Rows;

static inline double *next_row(const Rows *rows) { return rows->cells + (int64_t)rows->next * (int64_t)rows->width; }

/* Fills the next row. Returns whether another may follow at once: there is room, and no value was NaN. */
static inline int fill_row(Rows *rows) {
    double *row = next_row(rows);
    int has_nan = 0;
    for (int64_t i = 1; i < rows->width; i++) {
        row[i] = rows->values[(int64_t)rows->offsets[i - 1]];
        has_nan |= __builtin_isnan(row[i]);
    }
    return ++rows->next < rows->end && !has_nan;
}

#endif
