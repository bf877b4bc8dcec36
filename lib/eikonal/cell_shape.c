#include "eikonal/diagonal.h"

ot_cell_shape ot_cell_shape_of(const ot_medium *medium)
{
    ot_cell_shape shape = {0};
    for (int axis = 0; axis < 3; axis++) {
        double a = medium->h.at[axis];
        double b = medium->h.at[(axis + 1) % 3], c = medium->h.at[(axis + 2) % 3];
        double length = sqrt(b * b + c * c);
        shape.h[axis] = a;
        shape.per_h[axis] = 1 / a;
        shape.diagonal[axis] = length;
        shape.rim[axis].per_length = 1 / length;
        shape.rim[axis].to_foot = b * b / length;
        shape.rim[axis].past_foot = c * c / length;
        shape.rim[axis].distance = sqrt(a * a + (b * c / length) * (b * c / length));
        shape.weight[axis] = 1 / (4 * a * a);
        shape.total_weight += shape.weight[axis];
    }
    shape.per_total_weight = 1 / shape.total_weight;
    for (int step = 0; step < OT_STEPS_3D; step++) {
        shape.step[step] = ot_step_vector(medium, step);
        shape.step_length[step] = ot_length(shape.step[step]);
    }
    return shape;
}
