/* Splines: what is read can be written, and is refused or has a value at its corner. */
#include <orthant/thb.h>

#include "target.h"

static void evaluate(ot_spline *spline)
{
    ot_error err = {""};
    ot_thb_pieces *pieces;
    if (!fuzz_accepted(ot_thb_prepare(&pieces, spline, &err), &err))
        return;
    double values[4];
    ot_table corner = {1, (size_t)spline->dim, spline->hi};
    EXPECT(ot_thb_eval(pieces, values, &corner, true, NULL) == 1);
    ot_thb_pieces_free(pieces);
    fuzz_accepted(ot_spline_write(spline, "/dev/null", "svg", &err), &err);
    fuzz_accepted(ot_spline_write(spline, "/dev/null", "xml", &err), &err);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ot_error err = {""};
    ot_spline spline;
    if (fuzz_accepted(ot_spline_read(&spline, fuzz_file(data, size), &err), &err)) {
        EXPECT(ot_spline_write(&spline, "/dev/null", "thb", NULL) == OT_OK);
        evaluate(&spline);
    }
    ot_spline_free(&spline);
    return 0;
}
