/* Giving roles to columns: what the rules for each kind of table are written in. */
#ifndef OT_IO_TABLE_LAYOUT_CHOICE_H
#define OT_IO_TABLE_LAYOUT_CHOICE_H

#include "io/table/layout/column_names.h"
#include "io/table/layout/sample.h"

typedef struct {
    ot_table_layout *layout;
    ot_source *source;
    const ot_table_request *request;
    ot_sample *sample; /* NULL if every column is numeric */
    size_t reserved;   /* 1 + the column of weights, which no rule may take; or 0 */
    ot_error doubt;    /* the first; it becomes a note if the choice stands */
} ot_choice;

/* Gives each of the layout's columns a role, and uses none. */
ot_status ot_ignore_columns(ot_table_layout *layout, ot_source *source);

/* Empty if there is no header. */
ot_text ot_choice_name(const ot_choice *choice, size_t column);
bool ot_choice_means(const ot_choice *choice, size_t column, ot_meaning meaning);

/* pandas's unnamed first column, or R's row names; the reserved column counts as one. */
bool ot_choice_is_index(const ot_choice *choice, size_t column);

ot_cell_kind ot_choice_holds(ot_choice *choice, size_t column);

/* Makes this column the next value, unless it is one already or OT_NO_COLUMN. */
void ot_choice_take(ot_choice *choice, size_t column);

/* Takes the columns that the options list. */
ot_status ot_choice_take_listed(ot_choice *choice);

/* Takes the columns of the options' axis names. False unless the header has them all. */
bool ot_choice_take_axis_names(ot_choice *choice);

/* The column that gives this value, or OT_NO_COLUMN. */
size_t ot_column_with_role(const ot_table_layout *layout, size_t role);

/* The names of the values from `first` up to `end`, for a message. */
typedef struct {
    char text[200];
} ot_name_list;
ot_name_list ot_names_of_values(const ot_table_layout *layout, size_t first, size_t end);

OT_PRINTF(2, 3) void ot_choice_doubt(ot_choice *choice, const char *format, ...);

#endif
