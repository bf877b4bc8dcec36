/* Recognising formats that are not read, where their first bytes do not suffice. */
#ifndef OT_IO_FOREIGN_H
#define OT_IO_FOREIGN_H

#include "io/formats.h"

ot_probe ot_probe_laz, ot_probe_tiff, ot_probe_metis, ot_probe_parquet;
ot_line_probe ot_probe_pdb, ot_probe_tsplib;

#endif
