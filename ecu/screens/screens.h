/*
 * ecu's full-screen interface, one file for each screen. Every edit goes through the workspace, and
 * so is in the database at once. An edit replaces the plan: a screen keeps slots and indexes across
 * one, never pointers.
 */
#ifndef ECU_SCREENS_SCREENS_H
#define ECU_SCREENS_SCREENS_H

#include "ecu/workspace/workspace.h"
#include "ui/cli.h"

struct editor {
	struct cli *cli;
	struct workspace *workspace;
};

/* The first screen, and so all of them. */
bool ecu_screens(struct cli *cli, struct error *err);

void screen_board(struct editor *editor, unsigned slot);
void screen_choices(struct editor *editor, unsigned slot, size_t setting);
void screen_total(struct editor *editor, unsigned slot, size_t setting);
void screen_alternatives(struct editor *editor, unsigned slot, size_t setting);
void screen_grid(struct editor *editor, unsigned slot);
void screen_hardware(const struct editor *editor, unsigned slot);

/* It opens at a resource of that slot, if it has one. */
void screen_resources(struct editor *editor, unsigned slot);

/* Each returns the slot that the board is now in. */
unsigned screen_add(struct editor *editor, unsigned slot);
unsigned screen_move(struct editor *editor, unsigned slot);
void screen_remove(struct editor *editor, unsigned slot);

/* Explains a conflict, and offers the single steps that end it. */
void screen_fix(struct editor *editor);

/* True if the machine now holds the draft, or its floppy does. */
bool screen_save(struct editor *editor);

/* Asks about unsaved work. True if the program may end. */
bool screen_leave(struct editor *editor);

void screen_history(struct editor *editor);
void screen_import(struct editor *editor);
void screen_tools(struct editor *editor);

#endif
