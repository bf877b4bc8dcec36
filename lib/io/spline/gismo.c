/* A spline as the XML of the G+Smo library. */
#include <inttypes.h>

#include "io/spline/format.h"
#include "text/number.h"

enum { GISMO_DEEPEST_LEVEL = 13 };

static void write_knots(ot_sink *sink, const ot_spline *spline, int axis)
{
    int64_t cells = ot_spline_cells(spline, 0, axis);
    ot_sink_printf(sink, "     <KnotVector degree=\"%d\">", spline->degree);
    for (int64_t knot = -spline->degree; knot <= cells + spline->degree; knot++) {
        double at = ot_spline_position(spline, 0, axis, knot < 0 ? 0 : (double)knot);
        ot_sink_printf(sink, "%s%s", knot > -spline->degree ? " " : "", ot_real_text(at).text);
    }
    ot_sink_printf(sink, "</KnotVector>\n");
}

static void write_level_zero(ot_sink *sink, const ot_spline *spline)
{
    if (spline->dim == 1) {
        ot_sink_printf(sink, "   <Basis type=\"BSplineBasis\">\n");
        write_knots(sink, spline, 0);
    } else {
        ot_sink_printf(sink, "   <Basis type=\"TensorBSplineBasis%d\">\n", spline->dim);
        for (int axis = 0; axis < spline->dim; axis++) {
            ot_sink_printf(sink, "    <Basis type=\"BSplineBasis\" index=\"%d\">\n", axis);
            write_knots(sink, spline, axis);
            ot_sink_printf(sink, "    </Basis>\n");
        }
    }
    ot_sink_printf(sink, "   </Basis>\n");
}

/* One box for each run of split cells along x, in the knots of the level that they make. */
static void write_boxes(ot_sink *sink, const ot_spline *spline)
{
    for (size_t next = 0; next < spline->split_count;) {
        ot_spline_index first = spline->splits[next], past = first;
        while (next < spline->split_count &&
               ot_spline_index_compare(&spline->splits[next], &past) == 0) {
            past.at[0]++;
            next++;
        }
        ot_sink_printf(sink, "   <box level=\"%" PRId64 "\">", first.level + 1);
        for (int axis = 0; axis < spline->dim; axis++)
            ot_sink_printf(sink, "%s%" PRId64, axis ? " " : "", 2 * first.at[axis]);
        for (int axis = 0; axis < spline->dim; axis++)
            ot_sink_printf(sink, " %" PRId64, 2 * (past.at[axis] + (axis > 0)));
        ot_sink_printf(sink, "</box>\n");
    }
}

static ot_status write_gismo(ot_sink *sink, const ot_spline *spline, const ot_spline_info *info)
{
    (void)info;
    if (spline->split_count && spline->splits[spline->split_count - 1].level >= GISMO_DEEPEST_LEVEL)
        return ot_sink_fail(sink, OT_EINVAL,
                            "G+Smo holds no mesh deeper than %d; lower `max_depth` or write .thb",
                            GISMO_DEEPEST_LEVEL + 1);
    const char *kind = spline->basis == OT_SPLINE_HB ? "HBSpline" : "THBSpline";
    const char *const suffixes[] = {"", "2", "3"};
    ot_sink_printf(sink,
                   "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xml>\n"
                   " <Geometry type=\"%s%d\" id=\"0\">\n  <Basis type=\"%sBasis%s\">\n",
                   kind, spline->dim, kind, suffixes[spline->dim - 1]);
    write_level_zero(sink, spline);
    write_boxes(sink, spline);
    ot_sink_printf(sink, "  </Basis>\n  <coefs geoDim=\"1\">\n");
    for (size_t i = 0; i < spline->count; i++)
        ot_sink_printf(sink, "%s\n", ot_real_text(spline->coefficients[i]).text);
    ot_sink_printf(sink, "  </coefs>\n </Geometry>\n</xml>\n");
    return sink->status;
}

const ot_spline_codec ot_gismo_spline = {.write = write_gismo};
