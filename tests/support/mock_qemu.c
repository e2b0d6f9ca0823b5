/*
 * Loads a plugin by QEMU's rules, gives it one block of the firmware, and ends. The compiler is
 * given the RELEASE to imitate, and the OLDEST and NEWEST interfaces that it takes.
 */
#include <dlfcn.h>
#include <err.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define ID 42

static int the_block;

#if NEWEST < 7
static void (*on_translation)(uint64_t id, void *block);
static void (*on_end)(uint64_t id, void *data);
#define TRANSLATE() on_translation(ID, &the_block)
#define END()       on_end(ID, NULL)
#else
static void (*on_translation)(void *block, void *data);
static void (*on_end)(void *data);
#define TRANSLATE() on_translation(&the_block, NULL)
#define END()       on_end(NULL)
#endif

#if NEWEST >= 2
char qemu_plugin_scoreboard_new;
#endif
#if NEWEST >= 6
char qemu_plugin_set_pc;
#endif

/* The firmware is not watched, so these need only exist. */
char qemu_plugin_register_vcpu_tb_exec_cb, qemu_plugin_register_vcpu_mem_cb, qemu_plugin_tb_n_insns,
    qemu_plugin_tb_get_insn, qemu_plugin_insn_size, qemu_plugin_mem_is_store,
    qemu_plugin_mem_size_shift;

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void *callback)
{
    on_translation = id == ID ? callback : NULL;
}

void qemu_plugin_register_atexit_cb(uint64_t id, void *callback)
{
    on_end = id == ID ? callback : NULL;
}

uint64_t qemu_plugin_tb_vaddr(const void *block)
{
    puts(block == &the_block ? "the right block" : "a wrong block");
    return 0xffff0;
}

int main(int argc, char **argv)
{
    if (strcmp(argv[1], "-version") == 0)
        return puts("QEMU emulator version " RELEASE " (a mock)") < 0;

    void *plugin = dlopen(argv[1], RTLD_NOW);
    if (!plugin)
        errx(1, "%s", dlerror());

    int version = *(int *)dlsym(plugin, "qemu_plugin_version");
    if (version < OLDEST || version > NEWEST)
        errx(1, "interface %d is refused", version);

    int (*install)(uint64_t, const void *, int, char **) = dlsym(plugin, "qemu_plugin_install");
    if (install(ID, NULL, argc - 2, argv + 2))
        errx(1, "the plugin refuses its arguments");
    TRANSLATE();
    END();
    return 0;
}
