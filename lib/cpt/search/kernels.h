/* The vector kernels behind every method. */
#ifndef OT_CPT_SEARCH_KERNELS_H
#define OT_CPT_SEARCH_KERNELS_H

#include "base/simd.h"
#include "cpt/model/model.h"

/* Eight points, axis by axis. */
typedef struct {
    double at[3][OT_PACKET];
} ot_point_packet;

/* Eight boxes of points to be answered, in proxy space. */
typedef struct {
    float center[3][OT_PACKET], half[3][OT_PACKET];
} ot_block_packet;

/* What bounds a search among proxies, in proxy space. */
typedef struct {
    float band;
    float error;
} ot_cull_limits;

/* The best so far. */
typedef struct {
    double square; /* of the distance */
    uint32_t slot;
} ot_cpt_nearest;

/* What the kernels remember of a candidate between their two passes. */
typedef struct {
    float distance[OT_PACKET], gradient[3][OT_PACKET];
} ot_candidate_bound;

typedef struct ot_cpt_kernels {
    /* Improves `nearest` with the slots from `first` to `end`. */
    void (*measure_run)(const ot_model *model, ot_vec3 point, size_t first, size_t end,
                        ot_cpt_nearest *nearest);

    /* The squared distances of one element from `count` points, rounded up to whole packets. */
    void (*measure_points)(const ot_model *model, uint32_t slot, const ot_point_packet *points,
                           size_t count, double *squares);

    /* Improves `nearest` with every element, by way of the BVH. */
    void (*search)(const ot_model *model, ot_vec3 point, ot_cpt_nearest *nearest);

    /* Appends the slots of the BVH's leaves that meet `box`. False if memory runs out. */
    bool (*collect)(const ot_model *model, ot_box3 box, ot_ids *slots);

    /* Likewise those that may hold what is nearest to some point of `box`. `guide` is the slot
     * nearest to its centre, or OT_NO_SLOT to go by the band alone. */
    bool (*gather)(const ot_model *model, ot_box3 box, uint32_t guide, ot_cull_limits limits,
                   ot_ids *slots);

    /* Sets bit b of masks[i] if candidate i may be nearest to some point of block b.
     * `candidate_bounds` has room for `count`, and `masks` for a packet more. */
    void (*cull)(const ot_model *model, const uint32_t *slots, size_t count,
                 const ot_block_packet *blocks, ot_cull_limits limits,
                 ot_candidate_bound *candidate_bounds, uint8_t *masks);

    /* Copies the slots whose mask has bit `block`, and returns how many. `to` has room for a packet
     * more than `count`, and that many of `slots` can be read. */
    size_t (*sift)(uint32_t *to, const uint32_t *slots, const uint8_t *masks, size_t count,
                   int block);

    /* The exact distances of the points that have a bit in `lanes`, infinite beyond the band or
     * thereabouts; and, unless `winners` is NULL, their slots. */
    void (*settle)(const ot_model *model, const uint32_t *slots, size_t count,
                   const ot_point_packet *points, unsigned lanes, ot_cull_limits limits,
                   ot_candidate_bound *candidate_bounds, double distances[OT_PACKET],
                   uint32_t winners[OT_PACKET]);

    void (*fill)(double *to, size_t count, double value);

    /* Copies signed distances, with `beyond` or its negative for those past the band. */
    void (*cut_off)(double *to, const double *distances, size_t count, double band, double beyond);
} ot_cpt_kernels;

OT_SIMD_DECLARE(const ot_cpt_kernels, ot_cpt_kernels);

/* Ties go to the element with the lowest number. */
static inline void ot_nearest_offer(ot_cpt_nearest *nearest, const ot_model *model, double square,
                                    uint32_t slot)
{
    if (square < nearest->square ||
        (square == nearest->square &&
         (nearest->slot == OT_NO_SLOT || model->ids[slot] < model->ids[nearest->slot])))
        *nearest = (ot_cpt_nearest){square, slot};
}

/* A start that admits what lies within `band`, and a hair more: roots are rounded. */
static inline ot_cpt_nearest ot_nearest_within(double band)
{
    return (ot_cpt_nearest){band * band * (1 + 0x1p-48), OT_NO_SLOT};
}

#endif
