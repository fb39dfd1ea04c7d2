ALTER TABLE saves RENAME TO saves_1;

-- ecu's history: one row for each save, written before the NVRAM is erased and again afterwards.
CREATE TABLE saves (
	id INTEGER PRIMARY KEY,     -- as in `ecu restore id:N`
	machine_key TEXT NOT NULL,
	number INTEGER NOT NULL,    -- from 1, for each machine
	machine_name TEXT NOT NULL,
	address TEXT NOT NULL,      -- by which it was made
	simulated INTEGER NOT NULL,
	process TEXT NOT NULL,      -- who does it: a save whose process is gone was interrupted
	started INTEGER NOT NULL,   -- Unix time
	outcome TEXT,               -- saved, failed, waiting, withdrawn or undone; null until it ends
	summary TEXT NOT NULL,
	message TEXT,               -- why it failed
	floppy_job INTEGER,         -- the number that the boot floppy knows it by
	document INTEGER NOT NULL REFERENCES documents,  -- what was to be written
	backup INTEGER NOT NULL REFERENCES documents,    -- what the machine held before
	new_records TEXT,           -- of those two, as in `sightings`; for a save of version 1, null
	old_records TEXT,           -- until ecu has read them
	unsettled INTEGER NOT NULL, -- 1 if it may have left neither in the NVRAM
	left_records TEXT,          -- what the NVRAM was then first found to hold
	repairs INTEGER REFERENCES saves,  -- the unsettled save whose damage this one was to overwrite
	UNIQUE (machine_key, number)
);

-- Version 1 tells only in words that the old content did not go back.
INSERT INTO saves (id, machine_key, number, machine_name, address, simulated, process, started,
		   outcome, summary, message, floppy_job, document, backup, unsettled)
SELECT rowid, machine_key, number, machine_name, machine_key, simulated, process, started,
       outcome, summary, message, floppy_job, document, backup,
       CASE WHEN outcome IS NULL THEN machine_key NOT LIKE 'floppy:%'
	    ELSE coalesce(message LIKE '%could not be put back%' OR message LIKE '%press R to%', 0)
       END
FROM saves_1;

DROP TABLE saves_1;

UPDATE saves SET repairs = (
	SELECT min(first.id) FROM saves AS first
	WHERE first.machine_key = saves.machine_key AND first.unsettled AND first.id < saves.id
	AND NOT EXISTS (
		SELECT 1 FROM saves AS good
		WHERE good.machine_key = saves.machine_key AND good.outcome IN ('saved', 'undone')
		AND good.id BETWEEN first.id AND saves.id))
WHERE unsettled;

-- A machine that may be a copy or a twin of a known one starts with the history that it had then.
CREATE TABLE inherited_saves (
	machine_key TEXT NOT NULL,
	save INTEGER NOT NULL REFERENCES saves,
	PRIMARY KEY (machine_key, save)
);
