/*
 * The part of QEMU's plugin interface that the recorder uses. Debian 12 has no header for it. The
 * interface has versions, and QEMU takes a plugin only if it states one of these:
 *
 *     QEMU           takes      we state
 *     7.2 to 8.2     0 and 1    1
 *     9.0 to 11.0    from 2     2
 *     11.1           7          7
 *
 * The calls below are the same in all of them. qemu_api.c hides the two that differ.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define QEMU_PLUGIN_CB_NO_REGS 0
#define QEMU_PLUGIN_MEM_RW     3

/* A block is a run of instructions that QEMU translates together. */
struct qemu_plugin_tb;
struct qemu_plugin_insn;

typedef void on_translation_t(struct qemu_plugin_tb *block);
typedef void on_block_t(unsigned cpu, void *data);
typedef void on_access_t(unsigned cpu, uint32_t access, uint64_t address, void *data);
typedef void on_exit_t(void);

/* Asks for a call as each block is translated, and for one when QEMU ends. */
void qemu_watch(uint64_t id, on_translation_t *translated, on_exit_t *ended);

void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *block, on_block_t *callback,
                                          int flags, void *data);
void qemu_plugin_register_vcpu_mem_cb(struct qemu_plugin_insn *instruction, on_access_t *callback,
                                      int flags, int kinds, void *data);

uint64_t qemu_plugin_tb_vaddr(const struct qemu_plugin_tb *block);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *block);
struct qemu_plugin_insn *qemu_plugin_tb_get_insn(const struct qemu_plugin_tb *block, size_t index);
size_t qemu_plugin_insn_size(const struct qemu_plugin_insn *instruction);

bool qemu_plugin_mem_is_store(uint32_t access);
unsigned qemu_plugin_mem_size_shift(uint32_t access);

/* What QEMU looks for in a plugin. */
#define EXPORTED __attribute__((visibility("default")))
EXPORTED extern int qemu_plugin_version;
EXPORTED int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv);
