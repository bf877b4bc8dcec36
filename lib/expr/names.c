/* The constants and functions of the language. */
#include <math.h>
#include <string.h>

#include "expr/program.h"

double ot_expr_modulo(double a, double b)
{
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

static double sign(double a)
{
    return a > 0 ? 1 : a < 0 ? -1 : a;
}

static double is_nan(double a)
{
    return isnan(a) ? 1 : 0;
}

/* Unlike fmin and fmax these pass NaN on, so that no-data stays no-data. */
static double least(double a, double b)
{
    return a < b || isnan(a) ? a : b;
}

static double greatest(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

#define CONSTANT(value) .instruction = {.code = OT_OP_CONSTANT, .constant = (value)}
#define UNARY(function) .instruction = {.code = OT_OP_CALL1, .call1 = (function)}
#define BINARY(function) .instruction = {.code = OT_OP_CALL2, .call2 = (function)}

static const ot_expr_name names[] = {
    {"pi", CONSTANT(M_PI)},
    {"e", CONSTANT(M_E)},
    {"inf", CONSTANT(INFINITY)},
    {"nan", CONSTANT(NAN)},
    {"abs", UNARY(fabs)},
    {"sign", UNARY(sign)},
    {"sqrt", UNARY(sqrt)},
    {"cbrt", UNARY(cbrt)},
    {"exp", UNARY(exp)},
    {"expm1", UNARY(expm1)},
    {"log", UNARY(log)},
    {"ln", UNARY(log)},
    {"log1p", UNARY(log1p)},
    {"log2", UNARY(log2)},
    {"log10", UNARY(log10)},
    {"sin", UNARY(sin)},
    {"cos", UNARY(cos)},
    {"tan", UNARY(tan)},
    {"asin", UNARY(asin)},
    {"acos", UNARY(acos)},
    {"atan", UNARY(atan)},
    {"sinh", UNARY(sinh)},
    {"cosh", UNARY(cosh)},
    {"tanh", UNARY(tanh)},
    {"asinh", UNARY(asinh)},
    {"acosh", UNARY(acosh)},
    {"atanh", UNARY(atanh)},
    {"erf", UNARY(erf)},
    {"erfc", UNARY(erfc)},
    {"floor", UNARY(floor)},
    {"ceil", UNARY(ceil)},
    {"round", UNARY(round)},
    {"trunc", UNARY(trunc)},
    {"isnan", UNARY(is_nan)},
    {"pow", BINARY(pow)},
    {"atan2", BINARY(atan2)},
    {"mod", BINARY(ot_expr_modulo)},
    {"min", BINARY(least), .chains = true},
    {"max", BINARY(greatest), .chains = true},
    {"hypot", BINARY(hypot), .chains = true},
};

const ot_expr_name *ot_expr_find_name(const char *name, size_t length)
{
    for (size_t i = 0; i < OT_COUNT(names); i++)
        if (strlen(names[i].name) == length && memcmp(names[i].name, name, length) == 0)
            return &names[i];
    return NULL;
}
