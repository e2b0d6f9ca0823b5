/* Runs in the first process, just before its exec. */
#include "kernel/linux/proc/first_program.h"

#include "base/string.h"
#include "kernel/layer.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/fs/devices.h"
#include "kernel/linux/fs/host_stream.h"
#include "kernel/linux/fs/path.h"
#include "kernel/linux/fs/setup.h"
#include "kernel/linux/fs/terminal.h"
#include "kernel/linux/options.h"
#include "kernel/linux/proc/limits.h"
#include "kernel/start/first_process.h"
#include "kernel/start/refusal.h"
#include "kernel/study/host.h"

void first_program_set_defaults(struct process *process)
{
    limits_set_defaults(process);
    process->linux->directory = node_share(tree_root());
    process->linux->creation_mask = 022;
}

static struct file *open_terminal(void)
{
    struct node *node = device_create(DEVICE_TERMINAL, 0620);
    struct file *file = NULL;

    if (node)
        file_create(&terminal_type, node, O_RDWR, &file);
    node_release(node);
    return file;
}

static void open_standard_files(void)
{
    for (int number = STDIN; number <= STDERR; number++) {
        struct file *file = host_is_connected() ? host_stream_open(number) : open_terminal();

        if (!file)
            refuse_to_boot("too little RAM is left to start a program");
        descriptors_add(&current->linux->files, file, number, MAX_DESCRIPTORS, false);
    }
}

/* A file can hold any strings, which a loader's command line cannot. Returns how many it has. */
static uint32_t add_file_of_strings(struct arguments *arguments, const char *option,
                                    const char *path)
{
    uint32_t size;
    const char *strings = files_strings_for(option, path, &size);

    return first_process_add_strings(arguments, strings, size);
}

static void gather_arguments(struct arguments *arguments)
{
    if (linux_settings->arguments_file[0]) {
        arguments->size = 0;
        arguments->argument_count =
            add_file_of_strings(arguments, "argv", linux_settings->arguments_file);
    } else if (!arguments->argument_count) {
        arguments->argument_count = first_process_add_strings(arguments, "shell", sizeof("shell"));
        current->linux->is_spared = true;
    }
    if (linux_settings->environment_file[0])
        arguments->environment_count =
            add_file_of_strings(arguments, "env", linux_settings->environment_file);
}

/* The value of PATH. */
static const char *search_path(const struct arguments *arguments)
{
    const char *string = arguments->strings;

    for (uint32_t i = 0; i < arguments->argument_count + arguments->environment_count; i++) {
        if (i >= arguments->argument_count && strlen(string) >= 5 && !memcmp(string, "PATH=", 5))
            return string + 5;
        string += strlen(string) + 1;
    }
    return "/bin";
}

static bool is_file(const char *path)
{
    struct node *node;

    return path_find(tree_root(), path, &node) == 0 && node_is_file(node);
}

static _Noreturn void refuse_missing(const char *name)
{
    struct node *bin = tree_root();
    char buffer[400];
    struct text choices = text_in(buffer, sizeof(buffer));

    path_find(tree_root(), "/bin/", &bin);
    for (const struct name *program = NULL; (program = tree_next(bin, program));)
        text_add(&choices, "%s%s", choices.length ? ", " : "", program->text);
    refuse_to_boot("no program '%.40s' in the initrd; choose from %s", name, buffer);
}

/* As a shell does: a name with no slash is looked for in each folder of PATH. */
static void find_program(const struct arguments *arguments, char path[PATH_SIZE])
{
    const char *name = arguments->strings;
    const char *folder = strchr(name, '/') ? "" : search_path(arguments);

    for (;;) {
        const char *colon = strchr(folder, ':');
        int length = colon ? colon - folder : (int)strlen(folder);
        struct text text = text_in(path, PATH_SIZE);

        text_add(&text, "%.*s%s%s", length, folder, length ? "/" : "", name);
        if (is_file(path))
            return;
        if (!colon)
            refuse_missing(name);
        folder = colon + 1;
    }
}

/* With no words, it is the shell. The option argv= replaces them. */
void layer_find_first_program(struct exec_request *request)
{
    open_standard_files();
    gather_arguments(&request->arguments);
    find_program(&request->arguments, request->path);
}
