/* The line that describes a table of terms: "# orthant terms 1 dim=2 basis=tensor:3 local". */
#ifndef OT_IO_TERMS_LINE_H
#define OT_IO_TERMS_LINE_H

#include <orthant/terms.h>

#include "stream/sink.h"
#include "stream/source.h"
#include "text/number.h"

/* Sets the basis and degree from "const", "affine" or "tensor:P". False for anything else. */
bool ot_basis_parse(ot_terms *terms, ot_text name);
ot_number_text ot_basis_name(const ot_terms *terms);

/* What the line says after its version. */
ot_number_text ot_terms_description(const ot_terms *terms);

void ot_terms_line_write(ot_sink *sink, const ot_terms *terms);

/* Looks above the first row, consuming nothing. `declared->dim` is 0 if there is no such line. */
ot_status ot_terms_line_read(ot_terms *declared, ot_source *source);

#endif
