-- Each different way in which a machine with a draft or a history has been found. A machine has no
-- serial number, so these are what it is recognised by.
CREATE TABLE sightings (
	id INTEGER PRIMARY KEY,
	machine_key TEXT NOT NULL,  -- its first address, made unique; the same for good
	address TEXT NOT NULL,      -- the machine file, or the line or floppy and the system board's ID
	name TEXT NOT NULL,         -- that address, for people
	simulated INTEGER NOT NULL,
	boards TEXT NOT NULL,       -- "SLOT:ID " for each board in the slots
	records TEXT NOT NULL,      -- "SLOT:ID:CRC " for each stored record
	memory INTEGER NOT NULL,    -- KiB of extended memory; 0 if unknown
	inferred INTEGER NOT NULL,  -- 1 if it was worked out from a draft or a save of version 1
	turn INTEGER NOT NULL,      -- the highest was seen last
	UNIQUE (machine_key, address, boards, records, memory)
);

-- The machine as it was when the draft was last edited.
ALTER TABLE drafts ADD COLUMN sighting INTEGER REFERENCES sightings;
