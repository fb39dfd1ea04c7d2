-- adl's history: one row for each piece of work, written when it starts and again when it ends.
CREATE TABLE jobs (
	id INTEGER PRIMARY KEY,
	machine_key TEXT NOT NULL,  -- the same on every run, and for no other machine
	machine_name TEXT NOT NULL,
	simulated INTEGER NOT NULL,
	kind TEXT NOT NULL,         -- the command: inventory, download, format...
	target TEXT NOT NULL,       -- an adapter or a device; empty for the whole machine
	process TEXT NOT NULL,      -- who does it: a job whose process is gone was interrupted
	started INTEGER NOT NULL,   -- Unix time
	ended INTEGER,
	outcome TEXT,               -- ok, bad, unverified, failed or cancelled; null until it ends
	summary TEXT NOT NULL,
	details TEXT                -- JSON, as the command prints it
);

CREATE INDEX jobs_by_machine ON jobs (machine_key, id);
