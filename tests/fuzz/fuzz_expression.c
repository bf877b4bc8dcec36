/* Expressions: one that parses has the same value in a batch as alone. */
#include <math.h>

#include <orthant/expr.h>

#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const double points[][3] = {{0, -1, 2.5}, {1e300, NAN, -INFINITY}, {0.5, 3, -7}};
    char *text = fuzz_string(data, size);
    ot_error err = {""};
    ot_expr *expr;
    if (fuzz_accepted(ot_expr_parse(&expr, text, "xyz", &err), &err)) {
        double batch[3], alone;
        ot_expr_eval(expr, batch, points[0], 3, 3);
        ot_expr_eval(expr, &alone, points[2], 3, 1);
        EXPECT(alone == batch[2] || (isnan(alone) && isnan(batch[2])));
    }
    ot_expr_free(expr);
    free(text);
    return 0;
}
