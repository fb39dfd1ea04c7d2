/* Picks a file by walking through folders. */
#ifndef UI_SCREEN_PICKER_H
#define UI_SCREEN_PICKER_H

#include "ui/screen/field.h"

/* Starts at the file or folder in `path`, and leaves the file picked there. */
bool tui_pick_file(const char *title, struct tui_field *path);

#endif
