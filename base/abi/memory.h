/* Linux's flags for the calls that change an address space; but for those in core.h. */
#pragma once

#include "base/abi/core.h"

#define PROT_SEM       0x8 /* allows atomic operations, as every page does on the x86 */
#define PROT_GROWSDOWN 0x01000000

#define MAP_SHARED          0x000001
#define MAP_SHARED_VALIDATE 0x000003
#define MAP_TYPE            0x00000f
#define MAP_FIXED           0x000010
#define MAP_GROWSDOWN       0x000100
#define MAP_LOCKED          0x002000
#define MAP_POPULATE        0x008000
#define MAP_NONBLOCK        0x010000
#define MAP_HUGETLB         0x040000
#define MAP_FIXED_NOREPLACE 0x100000

/* The flags that MAP_SHARED_VALIDATE accepts. */
#define MAP_VALIDATED 0x7c07f973

#define MREMAP_MAYMOVE   0x1
#define MREMAP_FIXED     0x2
#define MREMAP_DONTUNMAP 0x4

#define MS_ASYNC      0x1
#define MS_INVALIDATE 0x2
#define MS_SYNC       0x4

#define MCL_CURRENT   0x1
#define MCL_FUTURE    0x2
#define MCL_ONFAULT   0x4
#define MCL_CHILDREN  0x100 /* our own: a child of fork keeps the locks until its exec */
#define MLOCK_ONFAULT 0x1

enum {
    MADV_NORMAL = 0,
    MADV_RANDOM = 1,
    MADV_SEQUENTIAL = 2,
    MADV_WILLNEED = 3,
    MADV_DONTNEED = 4,
    MADV_FREE = 8,
    MADV_REMOVE = 9,
    MADV_DONTFORK = 10,
    MADV_DOFORK = 11,
    MADV_DONTDUMP = 16,
    MADV_DODUMP = 17,
    MADV_WIPEONFORK = 18,
    MADV_KEEPONFORK = 19,
    MADV_COLD = 20,
    MADV_PAGEOUT = 21,
    MADV_POPULATE_READ = 22,
    MADV_POPULATE_WRITE = 23,
    MADV_DONTNEED_LOCKED = 24,
};
