-- A configuration, in the XML of `ecu export` but with its files kept apart. Drafts and saves
-- point here.
CREATE TABLE documents (
	id INTEGER PRIMARY KEY,
	xml TEXT NOT NULL
);

-- CFG files and overlays, byte for byte. Each different text is kept once.
CREATE TABLE files (
	id INTEGER PRIMARY KEY,
	name TEXT NOT NULL,
	content BLOB NOT NULL
);

CREATE INDEX files_by_name ON files (name);

CREATE TABLE document_files (
	document INTEGER NOT NULL REFERENCES documents ON DELETE CASCADE,
	position INTEGER NOT NULL,  -- from 1: the number by which the XML refers to the file
	file INTEGER NOT NULL REFERENCES files,
	PRIMARY KEY (document, position)
);
