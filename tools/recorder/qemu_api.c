/* Speaks the version of the plugin interface that the running QEMU knows. */
#include "tools/recorder/qemu_api.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/types.h"

/* Interface 7 kept the names of these two calls, but changed their callbacks' arguments. */
#define SYMBOL(name) __asm__("qemu_plugin_register_" #name "_cb")

void register_old_translation(uint64_t id, void (*callback)(uint64_t, struct qemu_plugin_tb *))
    SYMBOL(vcpu_tb_trans);
void register_new_translation(uint64_t id, void (*callback)(struct qemu_plugin_tb *, void *),
                              void *data) SYMBOL(vcpu_tb_trans);
void register_old_exit(uint64_t id, void (*callback)(uint64_t, void *), void *data) SYMBOL(atexit);
void register_new_exit(uint64_t id, void (*callback)(void *), void *data) SYMBOL(atexit);

/* These are never called. The address of each is NULL in a QEMU that is too old to have it. */
__attribute__((weak)) void *qemu_plugin_scoreboard_new(size_t size); /* from 9.0 */
__attribute__((weak)) void qemu_plugin_set_pc(uint64_t address);     /* from 11.0 */

int qemu_plugin_version;

static on_translation_t *on_translation;
static on_exit_t *on_power_off;

/* No function tells 11.1 from 11.0, so we ask the program that has loaded us. */
static bool is_qemu_11_0(void)
{
    char command[64], line[128] = "";

    snprintf(command, sizeof command, "/proc/%d/exe -version", (int)getpid());

    FILE *answer = popen(command, "r");
    if (!answer)
        return false;
    bool has_line = fgets(line, sizeof line, answer);
    pclose(answer);
    return has_line && strstr(line, " version 11.0.");
}

/* QEMU reads the version before it tells us its own, and refuses one that is too old or too new. */
__attribute__((constructor)) static void choose_version(void)
{
    if (qemu_plugin_set_pc && !is_qemu_11_0())
        qemu_plugin_version = 7;
    else
        qemu_plugin_version = qemu_plugin_scoreboard_new ? 2 : 1;
}

static void old_translation(UNUSED uint64_t id, struct qemu_plugin_tb *block)
{
    on_translation(block);
}

static void new_translation(struct qemu_plugin_tb *block, UNUSED void *data)
{
    on_translation(block);
}

static void old_exit(UNUSED uint64_t id, UNUSED void *data)
{
    on_power_off();
}

static void new_exit(UNUSED void *data)
{
    on_power_off();
}

/* A QEMU that knows interface 7 refuses all before it, so the version that it took is its own. */
void qemu_watch(uint64_t id, on_translation_t *translated, on_exit_t *ended)
{
    on_translation = translated;
    on_power_off = ended;
    if (qemu_plugin_version < 7) {
        register_old_translation(id, old_translation);
        register_old_exit(id, old_exit, NULL);
    } else {
        register_new_translation(id, new_translation, NULL);
        register_new_exit(id, new_exit, NULL);
    }
}
