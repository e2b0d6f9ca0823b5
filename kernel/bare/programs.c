/* With no file system, the core knows the initrd's plain files as a list, and can only run them. */
#include "base/abi/core.h"
#include "base/string.h"
#include "kernel/layer.h"
#include "kernel/proc/exec.h"
#include "kernel/proc/process.h"
#include "kernel/start/refusal.h"
#include "kernel/start/tar.h"
#include "kernel/summary.h"
#include "mm/fault/mapping.h"
#include "mm/physical/pool.h"

/* The latest comes first, so it hides an earlier one of the same path. */
static struct program {
    struct program *next;
    struct object *contents;
    char path[256];
} * programs;

/* "/bin/loop", "./bin/loop" and "bin/loop" are all one. */
static const char *plain(const char *path)
{
    while (path[0] == '/' || (path[0] == '.' && path[1] == '/'))
        path++;
    return path;
}

static void add_program(const struct tar_entry *entry)
{
    struct program *program = pool_alloc(sizeof(*program));

    if (!program || !(program->contents = object_create(OBJECT_INITRD, entry->bytes, entry->size)))
        refuse_to_boot("the initrd holds more files than there is RAM to list");

    struct text path = text_in(program->path, sizeof(program->path));
    text_add(&path, "%.*s/%.*s", (int)entry->prefix.length, entry->prefix.characters,
             (int)entry->name.length, entry->name.characters);
    program->next = programs;
    programs = program;
}

bool layer_start(const struct boot_info *boot, struct text *error)
{
    struct tar_entry entry;

    for (unsigned i = 0; i < boot->module_count && !error->length; i++)
        for (struct tar tar = {boot->modules[i].bytes, boot->modules[i].size, 0};
             tar_next(&tar, &entry, error);)
            if (entry.kind == TAR_FILE)
                add_program(&entry);
    return !error->length;
}

void layer_finish(void)
{
    summary_print();
    for (struct program *next; programs; programs = next) {
        next = programs->next;
        object_release(programs->contents);
        pool_free(programs);
    }
}

static struct object *find(const char *path)
{
    for (const struct program *program = programs; program; program = program->next)
        if (string_equal(plain(program->path), plain(path)))
            return program->contents;
    return NULL;
}

void layer_find_first_program(struct exec_request *request)
{
    const char *name = request->arguments.strings;
    struct text path = text_in(request->path, sizeof(request->path));

    if (!request->arguments.argument_count)
        refuse_to_boot("the core has no shell; name a program, as in: -- loop 1536 20");
    text_add(&path, "%s%s", strchr(name, '/') ? "" : "/bin/", name);
    if (!find(request->path))
        refuse_to_boot("no program '%.40s' in the initrd", name);
}

static bool read_bytes(void *contents, uint32_t offset, void *to, uint32_t size)
{
    memcpy(to, ((struct object *)contents)->base + offset, size);
    return true;
}

int layer_exec(struct exec_request *request)
{
    uint32_t stack_limit = page_round_up(settings->stack_kib * 1024);
    struct image image = {.contents = find(request->path)};
    struct space *space;

    if (!image.contents)
        return -ENOENT;

    struct elf_file file = {read_bytes, image.contents, image.contents->size};
    const char *problem = elf_read(&file, STACK_TOP - stack_limit - STACK_GAP, &image.elf);
    if (problem || image.elf.loader[0]) {
        text_add(&request->why_not, "%s", problem ? problem : "the core runs only static programs");
        return -ENOEXEC;
    }

    int error = exec_load(request, &image, stack_limit, current->space, &space);
    if (error)
        return error;
    process_set_space(space);
    exec_start(request, &image.elf, &(struct stack_extras){0});
    return 0;
}
