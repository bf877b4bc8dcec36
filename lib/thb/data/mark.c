/* Telling what a finer mesh would follow from what is noise.
 *
 * Residuals that are noise are uncorrelated. So the products of all pairs that share a part of a
 * leaf sum to about 0, with the sum of their squares as the variance, whatever the noise's size.
 * This is tested for parts of every size: a pattern that is many levels down still shows. */
#include <stdlib.h>

#include "base/sort/sort.h"
#include "thb/data/model.h"

enum { KEY_BITS = 64, PICKS = 1001 };

/* In standard deviations: a pattern, a certain one, and an excess over a variance that is MARGIN
 * times the usual. */
static const double PATTERN = 3, CERTAIN = 7, EXCESS = 4, MARGIN = 1.5;
/* A leaf is left for later while all its squared residuals are less than so many mean ones. */
static const double WORTH = 4;
/* The median of the square of a standard normal variable. */
static const double MEDIAN_SQUARE = 0.455;

typedef struct {
    double sum, squares;
    int bit; /* the highest in which its keys differ from those before it */
} group;

static double standardised(const ot_thb_model *model, size_t sample)
{
    return sqrt(model->survey.samples.items[sample].weight) * model->residuals[sample];
}

/* Joins the samples pairwise, up the binary tree of their keys. Gives the sum of their squares. */
static double find_pattern(double *strength, const ot_thb_model *model, ot_thb_span span)
{
    const uint64_t *keys = model->survey.keys;
    double products[KEY_BITS] = {0}, variances[KEY_BITS] = {0};
    group stack[KEY_BITS + 1];
    size_t height = 0;
    for (size_t i = span.first; i <= span.end; i++) {
        bool is_edge = i == span.first || i == span.end;
        int bit = is_edge ? KEY_BITS : 63 - __builtin_clzll((keys[i] ^ keys[i - 1]) | 1);
        for (; height > 1 && stack[height - 1].bit <= bit; height--) {
            group *left = &stack[height - 2], *right = left + 1;
            products[right->bit] += left->sum * right->sum;
            variances[right->bit] += left->squares * right->squares;
            left->sum += right->sum;
            left->squares += right->squares;
        }
        double residual = i < span.end ? standardised(model, i) : 0;
        stack[height++] = (group){residual, residual * residual, bit};
    }
    double product = 0, variance = 0;
    *strength = 0;
    for (int bit = 0; bit < KEY_BITS; bit++) {
        product += products[bit];
        variance += variances[bit];
        if (product > 0 && product * product > *strength * *strength * variance)
            *strength = product / sqrt(variance);
    }
    return stack[0].squares;
}

static int compare(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static double usual_variance(const ot_thb_model *model)
{
    double picks[PICKS];
    size_t all = model->survey.samples.count, count = ot_size_min(all, PICKS);
    for (size_t i = 0; i < count; i++)
        picks[i] = fabs(standardised(model, ot_part_start(all, i, count)));
    qsort(picks, count, sizeof *picks, compare);
    return picks[count / 2] * picks[count / 2] / MEDIAN_SQUARE;
}

static double mean_square(const ot_thb_model *model)
{
    double sum = 0;
    for (size_t i = 0; i < model->survey.samples.count; i++)
        sum += model->survey.samples.items[i].weight * model->residuals[i] * model->residuals[i];
    return sum / (double)model->survey.samples.count;
}

bool ot_thb_has_neighbour(const ot_thb_model *model, uint32_t cell)
{
    const ot_thb_cell *cells = model->fit.space.cells.items;
    for (int up = 0; up < 2 && cells[cell].parent != OT_THB_NONE; up++)
        cell = cells[cell].parent;
    return ot_thb_samples_in(&model->survey, cell) > 1;
}

bool ot_thb_mark(ot_thb_marks *marks, const ot_thb_model *model, ot_thb_evidence evidence)
{
    const ot_thb_space *space = &model->fit.space;
    double usual = usual_variance(model), in_patterns = 0, in_all = 0;
    *marks = (ot_thb_marks){0};
    double worth = WORTH * mean_square(model);
    for (uint32_t cell = 0; cell < space->cells.count; cell++) {
        double count = (double)ot_thb_samples_in(&model->survey, cell);
        if (!ot_thb_is_leaf(space, cell) || count == 0)
            continue;
        double strength;
        double squares = find_pattern(&strength, model, model->survey.spans.items[cell]);
        in_all += squares;
        if ((count < 2 && !(evidence == OT_THB_EXCESS && ot_thb_has_neighbour(model, cell))) ||
            space->cells.items[cell].index.level >= model->last_level ||
            model->fit.errors.items[cell] < OT_THB_MARKING_SHARE * model->fit.tolerance)
            continue;
        bool has_pattern = strength > PATTERN && squares > worth;
        bool has_excess =
            squares > ot_max(worth, usual * (MARGIN * count + EXCESS * sqrt(2 * count)));
        marks->is_certain |= has_pattern && strength > CERTAIN;
        marks->patterns += has_pattern;
        in_patterns += has_pattern ? squares : 0;
        if ((has_pattern || evidence >= (has_excess ? OT_THB_EXCESS : OT_THB_ANY)) &&
            !OT_PUSH(&marks->cells, cell))
            return false;
    }
    marks->promise = in_all > 0 ? in_patterns / in_all : 0;
    return true;
}
