/* The pipes between the stages of a command. */
#ifndef OT_STREAM_PIPE_H
#define OT_STREAM_PIPE_H

/* So that the stages take turns less often. Does nothing to other files, or where it cannot. */
void ot_enlarge_pipe(int descriptor);

#endif
