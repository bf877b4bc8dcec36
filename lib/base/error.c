#include "base/error.h"

#include <stdio.h>
#include <string.h>

void ot_error_vset(ot_error *err, const char *format, va_list arguments)
{
    if (!err)
        return;
    vsnprintf(err->message, sizeof err->message, format, arguments);

    /* Messages quote the input, which must not break the line or steer the terminal. */
    for (char *c = err->message; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = '?';
}

void ot_error_set(ot_error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(err, format, arguments);
    va_end(arguments);
}

void ot_error_locate(ot_error *err, const char *name, size_t line)
{
    if (!err)
        return;
    ot_error cause = *err;
    if (line)
        ot_error_set(err, "%s:%zu: %s", name, line, cause.message);
    else
        ot_error_set(err, "%s: %s", name, cause.message);
}

ot_point_label ot_point_text(const double *point, int dim)
{
    ot_point_label label = {""};
    size_t used = 0;
    for (int axis = 0; axis < dim && axis < 3; axis++)
        used += (size_t)snprintf(label.text + used, sizeof label.text - used, "%s%.9g%s",
                                 axis ? ", " : "(", point[axis], axis + 1 < dim ? "" : ")");
    return label;
}

size_t ot_length_without_advice(const char *message, const char *backquote)
{
    const char *clause = strrchr(message, ';');
    /* A quote or a colon after it shows that the semicolon came with a cell or a file's name. */
    bool is_advice = clause && backquote && clause < backquote && !strpbrk(clause, "':");
    return is_advice ? (size_t)(clause - message) : strlen(message);
}
