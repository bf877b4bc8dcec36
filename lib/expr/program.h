/* A compiled expression: instructions for a stack whose entries are blocks of values. */
#ifndef OT_EXPR_PROGRAM_H
#define OT_EXPR_PROGRAM_H

#include <orthant/expr.h>

#include "base/memory.h"

enum { OT_EXPR_STACK = 64 };

typedef enum {
    OT_OP_CONSTANT,
    OT_OP_VARIABLE,

    OT_OP_NEGATE,
    OT_OP_NOT,
    OT_OP_SQUARE,
    OT_OP_CALL1,

    OT_OP_ADD,
    OT_OP_SUBTRACT,
    OT_OP_MULTIPLY,
    OT_OP_DIVIDE,
    OT_OP_LESS,
    OT_OP_LESS_EQUAL,
    OT_OP_GREATER,
    OT_OP_GREATER_EQUAL,
    OT_OP_EQUAL,
    OT_OP_UNEQUAL,
    OT_OP_AND,
    OT_OP_OR,
    OT_OP_CALL2,

    OT_OP_CHOOSE
} ot_opcode;

typedef struct {
    ot_opcode code;
    union {
        double constant;
        size_t variable;
        double (*call1)(double);
        double (*call2)(double, double);
    };
} ot_instruction;

struct ot_expr {
    OT_ARRAY(ot_instruction) program;
    size_t depth; /* of the stack that it needs */
};

static inline size_t ot_opcode_operands(ot_opcode code)
{
    return (size_t)(code >= OT_OP_NEGATE) + (code >= OT_OP_ADD) + (code >= OT_OP_CHOOSE);
}

/* A constant or a function. */
typedef struct {
    const char *name;
    ot_instruction instruction;
    bool chains; /* takes any number of arguments from two */
} ot_expr_name;

/* NULL if there is none. */
const ot_expr_name *ot_expr_find_name(const char *name, size_t length);

/* The remainder with the sign of the divisor, which makes periodic patterns. */
double ot_expr_modulo(double a, double b);

#endif
