/* What the names in a header mean. column_names.c holds the one table of known names. */
#ifndef OT_IO_TABLE_LAYOUT_COLUMN_NAMES_H
#define OT_IO_TABLE_LAYOUT_COLUMN_NAMES_H

#include "io/table/csv.h"

#define OT_NO_COLUMN SIZE_MAX

typedef enum {
    OT_NAME_UNKNOWN,
    /* Axes. Each y follows its x. */
    OT_NAME_X,
    OT_NAME_Y,
    OT_NAME_LON,
    OT_NAME_LAT,
    OT_NAME_EAST,
    OT_NAME_NORTH,
    OT_NAME_Z,
    OT_NAME_HEIGHT, /* a third axis, or just a value */
    /* What tells records apart, and measures nothing. */
    OT_NAME_ROW_INDEX,
    OT_NAME_ID,
    OT_NAME_LABEL,
    /* Edges. */
    OT_NAME_FROM,
    OT_NAME_TO,
    OT_NAME_FIRST_END, /* these two could as well be vertices */
    OT_NAME_SECOND_END,
    OT_NAME_REVERSE_COST,
    OT_NAME_WEIGHT,
    OT_NAME_DIRECTED,
    OT_NAME_TYPE,
    OT_NAME_KEY,
    OT_NAME_TIME_STAMP,
    /* The rest. */
    OT_NAME_START_TIME,
    OT_NAME_LEVEL,
    OT_NAME_HAT_INDEX,
    OT_NAME_COEFFICIENT,
    OT_NAME_NUMBERED /* x3, V3 or just 3: a place in a list */
} ot_meaning;

/* A name in lower case, without its punctuation or a unit in brackets. */
typedef struct {
    char text[48];
} ot_plain_name;

typedef struct {
    int rank;           /* of two names with one meaning, the lower is the more usual */
    ot_plain_name rest; /* the name's other words: "stop" for stop_lat, "2" for level_2 */
} ot_name_match;

/* Can the name have this meaning? It may have several, as `time` has. `match` may be NULL. */
bool ot_name_means(ot_text name, ot_meaning meaning, ot_name_match *match);

/* Its first meaning, in the order above. */
ot_meaning ot_name_meaning(ot_text name);

/* 0, 1 or 2 for the name of an axis, else -1. */
int ot_meaning_axis(ot_meaning meaning);

/* Two columns that belong together, as stop_lon and stop_lat or from_id and to_id do. */
typedef struct {
    size_t columns[2];
    ot_plain_name rest;
    size_t rivals; /* how many other pairs are as good */
} ot_name_pair;

/* The best pair with the meanings `first` and the one after it. False if there is none. */
bool ot_find_pair(ot_name_pair *pair, const ot_cells *names, ot_meaning first);

/* The column with the most usual name for this meaning, and with `rest` unless that is NULL. */
size_t ot_find_meaning(const ot_cells *names, ot_meaning meaning, const char *rest);

enum { OT_MOST_NAMED_AXES = 9 };

/* The faces of a box, from names such as xmin, max_lat, y0, lo_2 or west. */
typedef struct {
    size_t dim; /* 0 unless every axis that is named at all has exactly two faces */
    size_t low[OT_MOST_NAMED_AXES], high[OT_MOST_NAMED_AXES];
    bool has_directions; /* the first two are along x and y, and not just numbered */
} ot_named_box;
ot_named_box ot_find_box(const ot_cells *names);

/* An exact match comes before one in another case. */
size_t ot_find_column(const ot_cells *names, ot_text name);

/* Takes the next item off a list of names and 1-based numbers between commas. Fails unless it is
 * one of `width` columns, as counted on `line`. */
ot_status ot_take_column(size_t *column, ot_text *list, const ot_cells *names, size_t width,
                         ot_source *source, size_t line);

#endif
