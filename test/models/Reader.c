#include <stdio.h>
#include <string.h>

#include "shell.h"

/* FMI 1 gives the URI of the FMU, FMI 2 that of its resources, and FMI 3 their path with a separator at its end. */
static FILE *open_resource(Shell *shell, const char *name, const char *mode) {
    char path[2 * SHELL_TEXT_SIZE];
    bool is_uri = strncmp(shell->resources, "file://", 7) == 0;
    const char *middle = !is_uri ? "" : strstr(shell->resources, "/resources") ? "/" : "/resources/";
    snprintf(path, sizeof path, "%s%s%s", shell->resources + (is_uri ? 7 : 0), middle, name);
    FILE *file = fopen(path, mode);
    if (!file) shell_fail(shell, "Cannot open %s.", name);
    return file;
}

static int first_byte(Shell *shell, const char *name) {
    FILE *file = open_resource(shell, name, "r");
    int byte = file ? fgetc(file) : 0;
    if (file) fclose(file);
    return byte;
}

static void initialise(Shell *shell, Model *m) {
    m->resource = first_byte(shell, "data.txt");
    m->own = first_byte(shell, "../modelDescription.xml");
    FILE *file = open_resource(shell, "mark", "w");
    if (file) fputc(m->mark, file), fclose(file);
}

static void outputs(Shell *shell, Model *m) { m->marked = first_byte(shell, "mark"); }

const ShellHooks hooks = {.initialise = initialise, .outputs = outputs};
