/*
 * The comments by which Faultline's own text says what it is. Other programs can pass over them.
 * docs/trace-files.md describes each.
 */
#pragma once

#include "tools/sim/text/lines.h"

#define RECORDED_MARK  "faultline-trace"
#define CONVERTED_MARK "faultline-pages"
#define TEXT_VERSION   2 /* of both */

/* Takes what follows the # of any comment. False if it is one of ours, and is wrong. */
bool marks_read(struct reader *reader, struct text comment);

/* Fails if the text has begun a part that it has not ended. */
bool marks_check_end(struct reader *reader);

/* After the last line: settles whether the trace is a recording, and what is known of it. */
void marks_finish(struct reader *reader);
