/* Leaves out all that the kernel's own faults add to the feed, since those differ from run to run.
 */
#include "tools/sim/one_pass/course.h"

static uint64_t mix(uint64_t digest, uint32_t word)
{
    return ((digest << 7 | digest >> 57) ^ word) * 0x9e3779b97f4a7c15;
}

static uint64_t mix_notice(uint64_t digest, const uint32_t *words)
{
    if (words[0] == NOTICE_DESCRIBE || words[0] == NOTICE_SHARED_CODE || words[0] == NOTICE_END)
        return digest;
    for (unsigned i = 0; i < NOTICE_WORDS; i++)
        digest = mix(digest, words[i]);
    return digest;
}

void course_follow(struct course *course, const struct chunk *chunk)
{
    struct course now = *course;

    now.is_watching = chunk->is_watching;
    for (uint32_t at = 0; now.is_watching && at < chunk->length; at++) {
        uint32_t use = chunk->words[at] & ~(USE_FIRST | USE_GOES_ON);

        if (use == NOTICE_MARK) {
            now.digest = mix_notice(now.digest, &chunk->words[at + 1]);
            at += NOTICE_WORDS;
            continue;
        }

        bool is_repeat =
            use == now.code || use == now.previous || (use | USE_WRITE) == now.previous;
        now.digest = is_repeat ? now.digest : mix(now.digest, use);
        now.code = use & USE_CODE ? use : now.code;
        now.previous = is_repeat ? now.previous : use;
    }
    *course = now;
}
