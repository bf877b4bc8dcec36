/* Arithmetic expressions, compiled once and evaluated in batches.
 *
 * From the loosest to the tightest: ?:   ||   &&   == !=   < <= > >=   + -   * / %   - + !   ^
 * A power may be written ** and groups to the right; -x^2 is -(x^2). A comparison gives 1 or 0,
 * and a condition holds unless it is 0 or NaN. The constants are pi, e, inf and nan.
 * Functions of one argument: abs sign sqrt cbrt exp expm1 log ln log1p log2 log10 sin cos tan
 * asin acos atan sinh cosh tanh asinh acosh atanh erf erfc floor ceil round trunc isnan.
 * Of two: pow atan2 mod. Of two or more: min max hypot. */
#ifndef ORTHANT_EXPR_H
#define ORTHANT_EXPR_H

#include <orthant/grid.h>

#ifdef __cplusplus
extern "C" {
#endif

/* It never changes once parsed, so any number of threads may evaluate it at once. */
typedef struct ot_expr ot_expr;

/* Each letter of `variables`, such as "xyz", names a variable; they are numbered in that order.
 *
 * Release `*out` with ot_expr_free(). Fails with OT_EINVAL, giving the column of the mistake, or
 * with OT_ENOMEM; `*out` is then NULL. */
ot_status ot_expr_parse(ot_expr **out, const char *text, const char *variables, ot_error *err);
void ot_expr_free(ot_expr *expr);

bool ot_expr_uses(const ot_expr *expr, size_t variable);

/* Evaluates at `count` points, on the calling thread; variable k of point i is
 * points[i * columns + k]. There must be a column for every variable that is used. */
void ot_expr_eval(const ot_expr *expr, double *out, const double *points, size_t columns,
                  size_t count);

/* Replaces each value of a grid of one component. Variables 0 to 2 are the node's position
 * (0 past the grid's dimension), and variable 3 is the value that was there. `run` may be NULL. */
void ot_expr_eval_grid(const ot_expr *expr, ot_grid *grid, const ot_run *run);

#ifdef __cplusplus
}
#endif
#endif
