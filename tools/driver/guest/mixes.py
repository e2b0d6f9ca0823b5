"""The bundled mixes, which are runs of several processes."""

import argparse

# Their members are in user/mix.c, so that the image has them too.
BUNDLED = ["trio", "loops", "local", "shifting", "compute"]

# What a mix runs with unless the command says otherwise.
FRAMES = 512
POLICIES = "lru,lru-war"


def names(text: str) -> list[str]:
    found = [name for item in text.split(",") for name in (BUNDLED if item == "all" else [item])]
    for name in found:
        if name not in BUNDLED:
            raise argparse.ArgumentTypeError(
                f"unknown mix {name!r}; choose from {', '.join(BUNDLED)}, or all")
    return list(dict.fromkeys(found))
