/* Opens and checks the files for exec. The errors are those of the manual page execve(2). */
#include "kernel/linux/proc/program.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/proc/script.h"
#include "kernel/linux/proc/state.h"

#define MAX_SCRIPTS 5 /* each the interpreter of the one before, as on Linux */

#define HOW_TO_BUILD "i686-linux-gnu-gcc -static -o program program.c"

static int find(const char *path, struct node **node, struct image *image)
{
    int error = path_find(current->linux->directory, path, node);

    if (error)
        return error;
    image->contents = (*node)->object;
    return node_is_file(*node) ? access_check(*node, MAY_EXECUTE) : -EACCES;
}

/* A program that was written during this run may have to be paged in. */
struct reading {
    struct object *contents;
    int error;
};

static bool read_bytes(void *source, uint32_t offset, void *to, uint32_t size)
{
    struct reading *reading = source;

    reading->error = file_pages_read(current->space, reading->contents, offset, to, size);
    return !reading->error;
}

/* Sets `problem` with -ENOEXEC. */
static int read_headers(struct image *image, vaddr_t limit, const char **problem)
{
    struct reading reading = {image->contents, 0};
    struct elf_file file = {read_bytes, &reading, image->contents->size};

    *problem = elf_read(&file, limit, &image->elf);
    return reading.error ? -ENOMEM : *problem ? -ENOEXEC : 0;
}

/* Goes from each script to its interpreter, until the main image is no script. */
static int follow_scripts(const char *path, struct arguments *arguments, struct program *program,
                          struct text *why_not)
{
    struct image *image = &program->main;

    for (unsigned scripts = 0; scripts <= MAX_SCRIPTS; scripts++) {
        char line[SCRIPT_LINE_SIZE] = {0};
        uint32_t size = MIN(image->contents->size, sizeof(line));

        if (file_pages_read(current->space, image->contents, 0, line, size) < 0)
            return -ENOMEM;
        if (memcmp(line, "#!", 2) != 0)
            return 0;

        int error = script_change_arguments(line, scripts ? NULL : path, arguments);
        if (error == -ENOEXEC)
            text_add(why_not, "it is a script whose first line names no interpreter");
        if (error)
            return error;
        if ((error = find(arguments->strings, &program->node, image)) == -ENOENT)
            text_add(why_not, "it is a script for %s, which is not there%s", arguments->strings,
                     strchr(arguments->strings, '\r') ? ": the line has a Windows ending"
                                                      : "; give a root that holds it with --root");
        if (error)
            return error;
    }
    text_add(why_not, "its interpreters are scripts, more than %u deep", MAX_SCRIPTS - 1);
    return -ELOOP;
}

static int find_loader(const char *path, vaddr_t limit, struct image *loader, struct text *why_not)
{
    const char *problem;
    struct node *node;
    int error = find(path, &node, loader);

    if (error == -ENOENT)
        text_add(why_not,
                 "it is dynamically linked, and its loader %s is not there; give a root that holds "
                 "it with --root, or build it with: " HOW_TO_BUILD,
                 path);
    if (error || (error = read_headers(loader, limit, &problem)) != -ENOEXEC)
        return error;
    text_add(why_not, "its loader %s cannot be used: %s", path, problem);
    return -ELIBBAD;
}

int program_find(const char *path, struct arguments *arguments, vaddr_t limit,
                 struct program *program, struct text *why_not)
{
    const char *problem;
    int error = find(path, &program->node, &program->main);

    program->loader.contents = NULL;
    if (error || (error = follow_scripts(path, arguments, program, why_not)))
        return error;
    if ((error = read_headers(&program->main, limit, &problem)) == -ENOEXEC)
        text_add(why_not, "%s; build it with: " HOW_TO_BUILD, problem);
    if (error || !program->main.elf.loader[0])
        return error;
    return find_loader(program->main.elf.loader, limit, &program->loader, why_not);
}
