/* The boot option outputs=FILE: sends the files that FILE lists to the host, after the run. */
#pragma once

/* Takes the list at boot, since a program may remove it. */
void outputs_init(void);

/* Counts nothing, and changes no page. */
void outputs_send(void);
