/*
 * From the top down: the strings, 16 "random" bytes, the auxiliary vector, the pointers to the
 * environment and to the arguments, and argc.
 */
#include "kernel/proc/initial_stack.h"

#include "base/string.h"
#include "kernel/cpu/context.h"
#include "kernel/cpu/user_memory.h"

enum {
    AT_NULL = 0,
    AT_PHDR = 3,
    AT_PHENT = 4,
    AT_PHNUM = 5,
    AT_PAGESZ = 6,
    AT_ENTRY = 9,
    AT_UID = 11,
    AT_EUID = 12,
    AT_GID = 13,
    AT_EGID = 14,
    AT_HWCAP = 16,
    AT_CLKTCK = 17,
    AT_SECURE = 23,
    AT_RANDOM = 25,
};

/* The same in every run, so that runs are repeatable. */
#define RANDOM_SIZE 16
static const char not_random[RANDOM_SIZE + 1] = "Faultline paging";

/* Writes upwards. After a failure it writes no more. */
struct writer {
    vaddr_t next;
    bool has_failed;
};

static void put(struct writer *writer, const void *bytes, uint32_t size)
{
    writer->has_failed = writer->has_failed || user_write(writer->next, bytes, size) < 0;
    writer->next += size;
}

static void put_word(struct writer *writer, uint32_t word)
{
    put(writer, &word, sizeof(word));
}

/* Points to `count` strings from `offset` on, and returns the offset of the next. */
static uint32_t put_pointers(struct writer *writer, const struct arguments *arguments,
                             vaddr_t strings, uint32_t offset, uint32_t count)
{
    while (count--) {
        put_word(writer, strings + offset);
        offset += strlen(arguments->strings + offset) + 1;
    }
    put_word(writer, 0);
    return offset;
}

vaddr_t initial_stack_write(const struct arguments *arguments, const struct executable *program,
                            const struct stack_extras *extras)
{
    vaddr_t strings = STACK_NAMES_END - extras->names_size - arguments->size;
    vaddr_t random = strings - RANDOM_SIZE;
    const uint32_t vector[][2] = {
        {AT_PHDR, program->headers},
        {AT_PHENT, program->header_size},
        {AT_PHNUM, program->header_count},
        {AT_PAGESZ, PAGE_SIZE},
        {AT_ENTRY, program->entry},
        {AT_UID, extras->user},
        {AT_EUID, extras->effective_user},
        {AT_GID, extras->group},
        {AT_EGID, extras->effective_group},
        {AT_HWCAP, cpu_features()},
        {AT_CLKTCK, 100},
        {AT_SECURE,
         extras->user != extras->effective_user || extras->group != extras->effective_group},
        {AT_RANDOM, random},
        {AT_NULL, 0},
    };
    uint32_t words = 1 + arguments->argument_count + 1 + arguments->environment_count + 1;
    uint32_t vector_size = extras->vector_size + sizeof(vector);
    vaddr_t bottom = (random - vector_size - words * sizeof(uint32_t)) & ~15u;
    struct writer writer = {.next = bottom};

    put_word(&writer, arguments->argument_count);
    uint32_t offset = put_pointers(&writer, arguments, strings, 0, arguments->argument_count);
    put_pointers(&writer, arguments, strings, offset, arguments->environment_count);
    put(&writer, extras->vector, extras->vector_size);
    put(&writer, vector, sizeof(vector));

    writer.next = random;
    put(&writer, not_random, RANDOM_SIZE);
    put(&writer, arguments->strings, arguments->size);
    for (unsigned i = 0; i < ARRAY_LENGTH(extras->names) && extras->names[i]; i++)
        put(&writer, extras->names[i], strlen(extras->names[i]) + 1);
    return writer.has_failed ? 0 : bottom;
}
