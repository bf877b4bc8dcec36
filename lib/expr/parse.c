/* From text to a program, by precedence climbing. Each step returns false once it has failed. */
#include <math.h>

#include "base/error.h"
#include "expr/program.h"
#include "text/number.h"
#include "text/text.h"

enum { MOST_NESTING = 200, QUOTED_CONTEXT = 24 };
enum { OR = 1, AND, EQUALITY, ORDER, SUM, PRODUCT };

typedef struct {
    const char *text, *at, *end, *variables;
    ot_expr *expr;
    size_t stack, nesting;
    ot_status status;
    ot_error *err;
} parser;

typedef struct {
    const char *symbol;
    int precedence;
    ot_instruction instruction;
} infix;

/* A symbol comes before any that it starts with. */
static const infix infixes[] = {
    {"||", OR, {.code = OT_OP_OR}},
    {"&&", AND, {.code = OT_OP_AND}},
    {"==", EQUALITY, {.code = OT_OP_EQUAL}},
    {"!=", EQUALITY, {.code = OT_OP_UNEQUAL}},
    {"<=", ORDER, {.code = OT_OP_LESS_EQUAL}},
    {">=", ORDER, {.code = OT_OP_GREATER_EQUAL}},
    {"<", ORDER, {.code = OT_OP_LESS}},
    {">", ORDER, {.code = OT_OP_GREATER}},
    {"+", SUM, {.code = OT_OP_ADD}},
    {"-", SUM, {.code = OT_OP_SUBTRACT}},
    {"*", PRODUCT, {.code = OT_OP_MULTIPLY}},
    {"/", PRODUCT, {.code = OT_OP_DIVIDE}},
    {"%", PRODUCT, {.code = OT_OP_CALL2, .call2 = ot_expr_modulo}},
};

static bool parse_choice(parser *p);
static bool parse_signed(parser *p);

/* Gives the column, and quotes the rest of the line from there. */
OT_PRINTF(2, 3) static bool fail(parser *p, const char *format, ...)
{
    ot_error what;
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(&what, format, arguments);
    va_end(arguments);

    size_t column = (size_t)(p->at - p->text) + 1;
    int shown = (int)ot_size_min(strcspn(p->at, "\r\n"), QUOTED_CONTEXT);
    if (shown)
        ot_error_set(p->err, "column %zu, at '%.*s': %s", column, shown, p->at, what.message);
    else
        ot_error_set(p->err, "column %zu, at the end: %s", column, what.message);
    p->status = OT_EINVAL;
    return false;
}

static bool sees(parser *p, const char *symbol)
{
    p->at += strspn(p->at, " \t\r\n");
    return strncmp(p->at, symbol, strlen(symbol)) == 0;
}

static bool takes(parser *p, const char *symbol)
{
    bool found = sees(p, symbol);
    p->at += found ? strlen(symbol) : 0;
    return found;
}

static bool expect(parser *p, const char *symbol)
{
    return takes(p, symbol) || fail(p, "expected '%s'", symbol);
}

/* An instruction whose operands are all constants becomes a constant itself. */
static void fold_constants(ot_expr *expr, size_t operands)
{
    ot_instruction *first = expr->program.items + expr->program.count - 1 - operands;
    for (size_t i = 0; i < operands; i++)
        if (first[i].code != OT_OP_CONSTANT)
            return;
    double value;
    ot_expr_eval(&(ot_expr){{first, operands + 1, 0}, operands}, &value, NULL, 0, 1);
    *first = (ot_instruction){.code = OT_OP_CONSTANT, .constant = value};
    expr->program.count -= operands;
}

static bool emit(parser *p, ot_instruction instruction)
{
    size_t operands = ot_opcode_operands(instruction.code);
    p->stack = p->stack + 1 - operands;
    if (p->stack > OT_EXPR_STACK)
        return fail(p, "this is nested too deeply");
    p->expr->depth = ot_size_max(p->expr->depth, p->stack);
    if (!OT_PUSH(&p->expr->program, instruction)) {
        p->status = ot_fail_memory(p->err);
        return false;
    }
    if (operands)
        fold_constants(p->expr, operands);
    return true;
}

static bool emit_code(parser *p, ot_opcode code)
{
    return emit(p, (ot_instruction){.code = code});
}

static bool parse_call(parser *p, const ot_expr_name *function)
{
    if (!expect(p, "(") || !parse_choice(p))
        return false;
    if (function->instruction.code == OT_OP_CALL1)
        return sees(p, ",") ? fail(p, "%s takes one argument", function->name)
                            : expect(p, ")") && emit(p, function->instruction);
    do {
        if (!expect(p, ",") || !parse_choice(p) || !emit(p, function->instruction))
            return false;
    } while (function->chains && sees(p, ","));
    return expect(p, ")");
}

static bool is_letter(char c)
{
    return (ot_lower(c) >= 'a' && ot_lower(c) <= 'z') || c == '_';
}

static bool parse_name(parser *p)
{
    size_t length = 1;
    while (is_letter(p->at[length]) || ot_is_digit(p->at[length]))
        length++;
    const char *letter = length == 1 ? strchr(p->variables, *p->at) : NULL;
    const ot_expr_name *name = ot_expr_find_name(p->at, length);
    if (!letter && !name)
        return fail(p, "unknown name '%.*s'; the variables are the letters of '%s'",
                    (int)ot_size_min(length, QUOTED_CONTEXT), p->at, p->variables);
    p->at += length;
    if (letter)
        return emit(p, (ot_instruction){.code = OT_OP_VARIABLE,
                                        .variable = (size_t)(letter - p->variables)});
    return name->instruction.code == OT_OP_CONSTANT ? emit(p, name->instruction)
                                                    : parse_call(p, name);
}

static bool parse_operand(parser *p)
{
    if (takes(p, "("))
        return parse_choice(p) && expect(p, ")");
    if (is_letter(*p->at))
        return parse_name(p);
    double value;
    const char *end = ot_parse_real(p->at, p->end, '.', &value);
    if (!end)
        return fail(p, "expected a number, a name or '('");
    p->at = end;
    return emit(p, (ot_instruction){.code = OT_OP_CONSTANT, .constant = value});
}

static bool parse_power(parser *p)
{
    if (!parse_operand(p))
        return false;
    if (!takes(p, "^") && !takes(p, "**"))
        return true;
    if (!parse_signed(p))
        return false;
    ot_instruction exponent = p->expr->program.items[p->expr->program.count - 1];
    if (exponent.code != OT_OP_CONSTANT || exponent.constant != 2)
        return emit(p, (ot_instruction){.code = OT_OP_CALL2, .call2 = pow});
    p->expr->program.count--;
    p->stack--;
    return emit_code(p, OT_OP_SQUARE);
}

/* Every cycle of the grammar passes through here, so this bounds the recursion. */
static bool parse_signed(parser *p)
{
    if (++p->nesting > MOST_NESTING)
        return fail(p, "this is nested too deeply");
    bool parsed = takes(p, "-")   ? parse_signed(p) && emit_code(p, OT_OP_NEGATE)
                  : takes(p, "!") ? parse_signed(p) && emit_code(p, OT_OP_NOT)
                  : takes(p, "+") ? parse_signed(p)
                                  : parse_power(p);
    p->nesting--;
    return parsed;
}

static const infix *next_infix(parser *p)
{
    for (size_t i = 0; i < OT_COUNT(infixes); i++)
        if (sees(p, infixes[i].symbol))
            return &infixes[i];
    return NULL;
}

static bool parse_infixes(parser *p, int loosest)
{
    if (!parse_signed(p))
        return false;
    int previous = 0;
    for (const infix *op; (op = next_infix(p)) && op->precedence >= loosest;) {
        if (op->precedence == ORDER && previous == ORDER)
            return fail(p, "comparisons do not chain; write a < b && b < c");
        previous = op->precedence;
        p->at += strlen(op->symbol);
        if (!parse_infixes(p, op->precedence + 1) || !emit(p, op->instruction))
            return false;
    }
    return true;
}

/* Its own recursion is bounded by the stack, which each open choice holds on to. */
static bool parse_choice(parser *p)
{
    if (!parse_infixes(p, OR))
        return false;
    return !takes(p, "?") ||
           (parse_choice(p) && expect(p, ":") && parse_choice(p) && emit_code(p, OT_OP_CHOOSE));
}

ot_status ot_expr_parse(ot_expr **out, const char *text, const char *variables, ot_error *err)
{
    parser p = {
        .text = text, .at = text, .end = text + strlen(text), .variables = variables, .err = err};
    *out = NULL;
    p.expr = ot_alloc_zeroed(1, sizeof *p.expr);
    if (!p.expr)
        return ot_fail_memory(err);
    if (parse_choice(&p) && p.at < p.end)
        fail(&p, "%s", *p.at == ')' ? "this ')' closes nothing" : "expected an operator");
    if (p.status == OT_OK)
        *out = p.expr;
    else
        ot_expr_free(p.expr);
    return p.status;
}

void ot_expr_free(ot_expr *expr)
{
    if (expr)
        ot_free(expr->program.items);
    ot_free(expr);
}
