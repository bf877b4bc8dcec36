/* Running a program. Each instruction works on a whole block, so that dispatch costs little and
 * the arithmetic, in loops of a fixed length, is vectorised. */
#include <math.h>
#include <string.h>

#include "base/parallel.h"
#include "data/frame.h"
#include "expr/on_share.h"
#include "expr/program.h"

enum { BLOCK = 64, GRID_VARIABLES = 4, NODES_PER_TASK = 1 << 14 };

#define EACH(value)                                                                                \
    for (size_t i = 0; i < BLOCK; i++)                                                             \
    a[i] = (value)

bool ot_expr_uses(const ot_expr *expr, size_t variable)
{
    for (size_t i = 0; i < expr->program.count; i++)
        if (expr->program.items[i].code == OT_OP_VARIABLE &&
            expr->program.items[i].variable == variable)
            return true;
    return false;
}

static bool holds(double condition)
{
    return fabs(condition) > 0;
}

/* The result replaces `a`. Only the first `count` entries matter. */
static void apply(const ot_instruction *op, double *restrict a, const double *restrict b,
                  const double *restrict c, size_t count)
{
    /* clang-format off */
    switch (op->code) {
    case OT_OP_NEGATE:        EACH(-a[i]); break;
    case OT_OP_NOT:           EACH(!holds(a[i])); break;
    case OT_OP_SQUARE:        EACH(a[i] * a[i]); break;
    case OT_OP_ADD:           EACH(a[i] + b[i]); break;
    case OT_OP_SUBTRACT:      EACH(a[i] - b[i]); break;
    case OT_OP_MULTIPLY:      EACH(a[i] * b[i]); break;
    case OT_OP_DIVIDE:        EACH(a[i] / b[i]); break;
    case OT_OP_LESS:          EACH(a[i] < b[i]); break;
    case OT_OP_LESS_EQUAL:    EACH(a[i] <= b[i]); break;
    case OT_OP_GREATER:       EACH(a[i] > b[i]); break;
    case OT_OP_GREATER_EQUAL: EACH(a[i] >= b[i]); break;
    case OT_OP_EQUAL:         EACH(a[i] == b[i]); break;
    case OT_OP_UNEQUAL:       EACH(a[i] != b[i]); break;
    case OT_OP_AND:           EACH(holds(a[i]) && holds(b[i])); break;
    case OT_OP_OR:            EACH(holds(a[i]) || holds(b[i])); break;
    case OT_OP_CHOOSE:        EACH(holds(a[i]) ? b[i] : c[i]); break;
    /* clang-format on */
    default:
        for (size_t i = 0; i < count; i++)
            a[i] = op->code == OT_OP_CALL1 ? op->call1(a[i]) : op->call2(a[i], b[i]);
    }
}

static void load(const ot_instruction *op, double *a, const double *points, size_t columns,
                 size_t count)
{
    if (op->code == OT_OP_CONSTANT)
        EACH(op->constant);
    else
        EACH(i < count ? points[i * columns + op->variable] : 0);
}

void ot_expr_eval(const ot_expr *expr, double *out, const double *points, size_t columns,
                  size_t count)
{
    double stack[OT_EXPR_STACK + 2][BLOCK];
    memset(stack, 0, expr->depth * sizeof *stack);
    for (size_t done = 0; done < count; done += BLOCK) {
        size_t size = ot_size_min(BLOCK, count - done), top = 0;
        for (size_t step = 0; step < expr->program.count; step++, top++) {
            const ot_instruction *op = &expr->program.items[step];
            size_t operands = ot_opcode_operands(op->code);
            top -= operands;
            if (operands)
                apply(op, stack[top], stack[top + 1], stack[top + 2], size);
            else
                load(op, stack[top], points ? points + done * columns : stack[0], columns, size);
        }
        memcpy(out + done, stack[0], size * sizeof *out);
    }
}

typedef struct {
    const ot_expr *expr;
    const ot_share *share;
    ot_frame frame; /* with the sizes of the share */
    double *values;
} grid_job;

static bool eval_nodes(void *context, size_t task, int worker)
{
    (void)worker;
    const grid_job *job = context;
    const size_t *size = job->frame.size;
    size_t node = task * NODES_PER_TASK;
    size_t end = ot_size_min(node + NODES_PER_TASK, ot_frame_nodes(&job->frame));
    const ot_axis_share *axes = job->share->axes;
    size_t i = node % size[0], row = node / size[0];
    bool reads_x = ot_expr_uses(job->expr, 0), reads_values = ot_expr_uses(job->expr, 3);
    double points[BLOCK][GRID_VARIABLES] = {{0}};
    for (size_t count = 0; node < end;) {
        size_t run = ot_size_min(ot_size_min(size[0] - i, end - node), BLOCK - count);
        double y = ot_frame_coordinate(&job->frame, 1, ot_whole_index(&axes[1], row % size[1]));
        double z = ot_frame_coordinate(&job->frame, 2, ot_whole_index(&axes[2], row / size[1]));
        for (size_t last = count + run; count < last; count++, i++, node++) {
            points[count][0] =
                reads_x ? ot_frame_coordinate(&job->frame, 0, ot_whole_index(&axes[0], i)) : 0;
            points[count][1] = y;
            points[count][2] = z;
            points[count][3] = reads_values ? job->values[node] : 0;
        }
        if (i == size[0])
            i = 0, row++;
        if (count == BLOCK || node == end) {
            ot_expr_eval(job->expr, job->values + node - count, points[0], GRID_VARIABLES, count);
            count = 0;
        }
    }
    return true;
}

void ot_expr_eval_share(const ot_expr *expr, ot_grid *grid, const ot_share *share,
                        const ot_run *run)
{
    grid_job job = {expr, share, ot_share_frame(share, &grid->frame), grid->values};
    ot_parallel_for(ot_run_threads(run), ot_pieces(ot_frame_nodes(&job.frame), NODES_PER_TASK),
                    eval_nodes, &job);
}

void ot_expr_eval_grid(const ot_expr *expr, ot_grid *grid, const ot_run *run)
{
    ot_share all = ot_share_all(&grid->frame);
    ot_expr_eval_share(expr, grid, &all, run);
}
