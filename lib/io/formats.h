/* The table of formats. Detection, format names, extensions, help and messages all walk it.
 *
 * A format is a file that defines its codecs, one for each kind of data that it holds, and a row
 * in formats.c. A row without codecs is a format that is known by name, so that it is neither
 * misread nor pretended. */
#ifndef OT_IO_FORMATS_H
#define OT_IO_FORMATS_H

#include "stream/source.h"

typedef enum { OT_TABLES, OT_GRIDS, OT_MESHES, OT_GRAPHS, OT_SPLINES, OT_DATA_KINDS } ot_data_kind;

typedef enum {
    OT_PROBE_NO,
    OT_PROBE_YES,
    OT_PROBE_LATER /* the format may start so, and so may a table with a title */
} ot_verdict;

/* Judges a line that is trimmed, and neither blank nor a comment. */
typedef ot_verdict ot_line_probe(ot_text line, bool is_first);

/* Looks into the stream, and consumes nothing. */
typedef bool ot_probe(ot_source *source);

typedef struct ot_format {
    const char *name;
    const char *description; /* fits "this is ..." */
    const char *extensions;  /* between spaces */

    /* A stream is in this format if it passes all of these three that are set, */
    const char *magic; /* it starts with these bytes */
    const char *mark;  /* these come soon after */
    ot_probe *probe;
    /* or if this says so of one of its first lines. */
    ot_line_probe *probe_line;

    const struct ot_table_codec *table;
    const struct ot_grid_codec *grid;
    const struct ot_mesh_codec *mesh;
    const struct ot_graph_codec *graph;
    const struct ot_spline_codec *spline;
    const struct ot_converter *converter; /* the program that reads it, in place of a codec */

    const char *advice; /* what to do with a file that cannot be read */
} ot_format;

/* The index-th row; NULL past the last. */
const ot_format *ot_format_at(size_t index);

/* The first row of this name; NULL if there is none. */
const ot_format *ot_format_named(const char *name);

bool ot_format_reads(const ot_format *format, ot_data_kind kind);
bool ot_format_writes(const ot_format *format, ot_data_kind kind);

/* "tables", "grids" and so on. */
const char *ot_data_kind_name(ot_data_kind kind);

/* The names of the formats that pass a test, such as the two above, with `separator` between. */
typedef bool ot_format_test(const ot_format *format, ot_data_kind kind);
typedef struct {
    char text[256];
} ot_format_list;
ot_format_list ot_formats_that(ot_format_test *test, ot_data_kind kind, const char *separator);

/* The format to write in: the one called `name`, else the one that the path's extension belongs
 * to, else the kind's default. Fails with OT_EOPTION if that format cannot be written. */
ot_status ot_format_for_output(const ot_format **format, ot_data_kind kind, const char *name,
                               const char *path, ot_error *err);

#endif
