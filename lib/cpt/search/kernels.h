/* The vector kernels behind every method. */
#ifndef OT_CPT_SEARCH_KERNELS_H
#define OT_CPT_SEARCH_KERNELS_H

#include "base/simd.h"
#include "cpt/model/model.h"

/* Eight points, axis by axis. */
typedef struct {
    double at[3][OT_OCTET];
} ot_octet;

/* Eight boxes of points to be answered, in sketch space. */
typedef struct {
    float center[3][OT_OCTET], half[3][OT_OCTET];
} ot_blocks;

/* What bounds a search among sketches, in sketch space. */
typedef struct {
    float band;
    float error;
} ot_limits;

/* The best so far. */
typedef struct {
    double square; /* of the distance */
    uint32_t slot;
} ot_nearest;

/* What the kernels remember of a candidate between their two passes. */
typedef struct {
    float distance[OT_OCTET], gradient[3][OT_OCTET];
} ot_sighting;

typedef struct ot_cpt_kernels {
    /* Improves `nearest` with the slots from `first` to `end`. */
    void (*measure_run)(const ot_model *model, ot_vec3 point, size_t first, size_t end,
                        ot_nearest *nearest);

    /* The squared distances of one element from `count` points, rounded up to whole octets. */
    void (*measure_points)(const ot_model *model, uint32_t slot, const ot_octet *points,
                           size_t count, double *squares);

    /* Improves `nearest` with every element, by way of the tree. */
    void (*search)(const ot_model *model, ot_vec3 point, ot_nearest *nearest);

    /* Appends the slots of the tree's leaves that meet `box`. False if memory runs out. */
    bool (*collect)(const ot_model *model, ot_box3 box, ot_ids *slots);

    /* Likewise those that may hold what is nearest to some point of `box`. `guide` is the slot
     * nearest to its centre, or OT_NO_SLOT to go by the band alone. */
    bool (*gather)(const ot_model *model, ot_box3 box, uint32_t guide, ot_limits limits,
                   ot_ids *slots);

    /* Sets bit b of masks[i] if candidate i may be nearest to some point of block b. `sightings`
     * has room for `count`, and `masks` for an octet more. */
    void (*cull)(const ot_model *model, const uint32_t *slots, size_t count,
                 const ot_blocks *blocks, ot_limits limits, ot_sighting *sightings, uint8_t *masks);

    /* Copies the slots whose mask has bit `block`, and returns how many. `to` has room for an
     * octet more than `count`, and that many of `slots` can be read. */
    size_t (*sift)(uint32_t *to, const uint32_t *slots, const uint8_t *masks, size_t count,
                   int block);

    /* The exact distances of the points that have a bit in `lanes`, infinite beyond the band or
     * thereabouts; and, unless `winners` is NULL, their slots. */
    void (*settle)(const ot_model *model, const uint32_t *slots, size_t count,
                   const ot_octet *points, unsigned lanes, ot_limits limits, ot_sighting *sightings,
                   double distances[OT_OCTET], uint32_t winners[OT_OCTET]);

    void (*fill)(double *to, size_t count, double value);

    /* Copies signed distances, with `beyond` or its negative for those past the band. */
    void (*cut_off)(double *to, const double *distances, size_t count, double band, double beyond);
} ot_cpt_kernels;

OT_SIMD_DECLARE(const ot_cpt_kernels, ot_cpt_kernels);

/* Ties go to the element with the lowest number. */
static inline void ot_nearest_offer(ot_nearest *nearest, const ot_model *model, double square,
                                    uint32_t slot)
{
    if (square < nearest->square ||
        (square == nearest->square &&
         (nearest->slot == OT_NO_SLOT || model->ids[slot] < model->ids[nearest->slot])))
        *nearest = (ot_nearest){square, slot};
}

/* A start that admits what lies within `band`, and a hair more: roots are rounded. */
static inline ot_nearest ot_nearest_within(double band)
{
    return (ot_nearest){band * band * (1 + 0x1p-48), OT_NO_SLOT};
}

#endif
