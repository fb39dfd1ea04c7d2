-- A machine has a row here from its first edit until a save or a discard.
CREATE TABLE drafts (
	machine_key TEXT PRIMARY KEY,  -- the same on every run, and for no other machine
	document INTEGER NOT NULL REFERENCES documents,
	staged INTEGER NOT NULL        -- 1 while this very draft waits on a floppy
);
