-- ecu's history: one row for each save, written before the NVRAM is erased and again afterwards.
CREATE TABLE saves (
	machine_key TEXT NOT NULL,
	number INTEGER NOT NULL,    -- from 1, for each machine
	machine_name TEXT NOT NULL,
	simulated INTEGER NOT NULL,
	process TEXT NOT NULL,      -- who does it: a save whose process is gone was interrupted
	started INTEGER NOT NULL,   -- Unix time
	outcome TEXT,               -- saved, failed, waiting, withdrawn or undone; null until it ends
	summary TEXT NOT NULL,
	message TEXT,               -- why it failed
	floppy_job INTEGER,         -- the number that the boot floppy knows it by
	document INTEGER NOT NULL REFERENCES documents,  -- what was to be written
	backup INTEGER NOT NULL REFERENCES documents,    -- what the machine held before
	PRIMARY KEY (machine_key, number)
);
