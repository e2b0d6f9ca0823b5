#pragma once
#if __STDC_HOSTED__
#include <stdlib.h>
#define T(name, value)                                                                             \
    ({                                                                                             \
        static int v = -999999;                                                                    \
        if (v == -999999)                                                                          \
            v = getenv("T_" #name) ? atoi(getenv("T_" #name)) : (value);                           \
        v;                                                                                         \
    })
#else
#define T(name, value) (value)
#endif
