/* Telling a header from the titles above it and the data below. */
#ifndef OT_IO_TABLE_LAYOUT_HEADER_H
#define OT_IO_TABLE_LAYOUT_HEADER_H

#include "io/table/layout/sample.h"

/* Sets the sample's model and header, and the layout's names: one a column, or none. */
ot_status ot_find_header(ot_table_layout *layout, ot_sample *sample);

#endif
