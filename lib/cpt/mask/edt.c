/* One axis at a time (Felzenszwalb and Huttenlocher 2012): along a line, the squared distance is
 * the lower envelope of a parabola for each node, which starts at what the axes before gave.
 *
 * Both sides share one array, told apart by sign. A line falls into runs of one side, and nothing
 * beyond a run can be nearer than the nodes just past its ends, so each run is solved alone. */
#include "cpt/mask/edt.h"

#include "base/memory.h"
#include "base/parallel.h"

/* Lines are gathered side by side, so that each cache line is fetched once. */
enum { LINES = 16 };

typedef struct {
    double place, start, key; /* the key is start + place^2 */
    uint32_t source;
} parabola;

typedef struct {
    double *values;
    uint32_t *nearest;
    const ot_frame *frame;
    int axis, last_axis;
    bool is_signed;
    size_t length, stride, room; /* of a line; `room` is odd, against conflicts in the cache */
    double *lines;               /* these three for each worker */
    uint32_t *sources;
    parabola *hulls;
} pass;

typedef struct {
    double *values;
    uint32_t *sources; /* may be NULL */
    size_t first_node;
    parabola *hull;
} line;

static void finish_line(const pass *p, double *values)
{
    for (size_t i = 0; p->axis == p->last_axis && i < p->length; i++)
        values[i] = values[i] > 0 ? sqrt(values[i]) : p->is_signed ? -sqrt(-values[i]) : 0;
}

static size_t run_end(const double *values, size_t first, size_t length)
{
    bool is_inside = values[first] < 0;
    while (first < length && (values[first] < 0) == is_inside)
        first++;
    return first;
}

static bool scan_rows(void *context, size_t task, int worker)
{
    (void)worker;
    const pass *p = context;
    size_t rows = p->frame->size[1] * p->frame->size[2];
    double h = p->frame->spacing[0];
    for (size_t row = task * LINES; row < ot_size_min((task + 1) * LINES, rows); row++) {
        double *values = p->values + row * p->length;
        for (size_t first = 0, end; first < p->length; first = end) {
            end = run_end(values, first, p->length);
            double sign = values[first] < 0 ? -1 : 1;
            double before = first > 0 ? (double)first - 1 : -INFINITY;
            double after = end < p->length ? (double)end : INFINITY;
            for (int64_t i = (int64_t)first; i < (int64_t)end; i++) {
                double gap = h * ot_min((double)i - before, after - (double)i);
                values[i] = sign * gap * gap;
            }
            for (size_t i = first; p->nearest && i < end; i++)
                p->nearest[row * p->length + i] =
                    (uint32_t)(row * p->length +
                               (2 * (double)i <= before + after ? first - 1 : end));
        }
        finish_line(p, values);
    }
    return true;
}

/* The parabolas that count are those whose (place, key) lie on the lower convex hull. */
static inline parabola *push(parabola *top, const parabola *hull, double place, double start,
                             uint32_t source)
{
    double key = start + place * place;
    while (top - hull >= 2 && (top[-1].key - top[-2].key) * (place - top[-1].place) >=
                                  (key - top[-1].key) * (top[-1].place - top[-2].place))
        top--;
    *top = (parabola){place, start, key, source};
    return top + 1;
}

static inline double height(const parabola *of, double place)
{
    return of->start + (place - of->place) * (place - of->place);
}

static void solve_run(const pass *p, const line *l, int64_t first, int64_t end)
{
    double h = p->frame->spacing[p->axis], sign = l->values[first] < 0 ? -1 : 1;
    parabola *top = l->hull;
    if (first > 0)
        top = push(top, l->hull, h * (double)(first - 1), 0,
                   (uint32_t)(l->first_node + (size_t)(first - 1) * p->stride));
    for (int64_t i = first; i < end; i++)
        if (fabs(l->values[i]) < INFINITY)
            top = push(top, l->hull, h * (double)i, fabs(l->values[i]),
                       l->sources ? l->sources[i] : 0);
    if ((size_t)end < p->length)
        top = push(top, l->hull, h * (double)end, 0,
                   (uint32_t)(l->first_node + (size_t)end * p->stride));
    if (top == l->hull)
        return;

    *top = (parabola){.start = INFINITY};
    const parabola *lowest = l->hull;
    for (int64_t i = first; i < end; i++) {
        double place = h * (double)i, least = height(lowest, place), next;
        for (; (next = height(lowest + 1, place)) < least; lowest++)
            least = next;
        l->values[i] = sign * least;
        if (l->sources)
            l->sources[i] = lowest->source;
    }
}

static bool solve_lines(void *context, size_t task, int worker)
{
    const pass *p = context;
    size_t groups = ot_pieces(p->stride, LINES), offset = task % groups * LINES;
    size_t first_node = task / groups * p->stride * p->length + offset;
    size_t count = ot_size_min(LINES, p->stride - offset), room = p->room;
    double *lines = p->lines + (size_t)worker * LINES * room, *values = p->values + first_node;
    uint32_t *sources = p->nearest ? p->sources + (size_t)worker * LINES * room : NULL;
    for (size_t i = 0; i < p->length; i++) {
        for (size_t j = 0; j < count; j++)
            lines[j * room + i] = values[i * p->stride + j];
        for (size_t j = 0; sources && j < count; j++)
            sources[j * room + i] = p->nearest[first_node + i * p->stride + j];
    }
    for (size_t j = 0; j < count; j++) {
        line l = {lines + j * room, sources ? sources + j * room : NULL, first_node + j,
                  p->hulls + (size_t)worker * room};
        for (size_t first = 0, end; first < p->length; first = end) {
            end = run_end(l.values, first, p->length);
            if (p->is_signed || l.values[first] > 0)
                solve_run(p, &l, (int64_t)first, (int64_t)end);
        }
        finish_line(p, l.values);
    }
    for (size_t i = 0; i < p->length; i++) {
        for (size_t j = 0; j < count; j++)
            values[i * p->stride + j] = lines[j * room + i];
        for (size_t j = 0; sources && j < count; j++)
            p->nearest[first_node + i * p->stride + j] = sources[j * room + i];
    }
    return true;
}

bool ot_edt(double *values, uint32_t *nearest, const ot_frame *frame, bool is_signed, int threads)
{
    const size_t *size = frame->size, nodes = ot_frame_nodes(frame);
    size_t room = (ot_size_max(size[1], size[2]) + 3) | 1, all = (size_t)threads * room;
    pass p = {.values = values,
              .nearest = nearest,
              .frame = frame,
              .last_axis = size[2] > 1 ? 2 : size[1] > 1,
              .is_signed = is_signed,
              .length = size[0],
              .stride = 1,
              .room = room,
              .lines = ot_alloc(all, LINES * sizeof *p.lines),
              .sources = ot_alloc(nearest ? all : 0, LINES * sizeof *p.sources),
              .hulls = ot_alloc(all, sizeof *p.hulls)};
    bool done = p.lines && p.sources && p.hulls &&
                ot_parallel_for(threads, ot_pieces(nodes / size[0], LINES), scan_rows, &p);
    for (p.axis = 1; done && p.axis <= p.last_axis; p.axis++) {
        p.stride *= p.length;
        p.length = size[p.axis];
        done = ot_parallel_for(threads, nodes / p.stride / p.length * ot_pieces(p.stride, LINES),
                               solve_lines, &p);
    }
    ot_free(p.lines);
    ot_free(p.sources);
    ot_free(p.hulls);
    return done;
}
