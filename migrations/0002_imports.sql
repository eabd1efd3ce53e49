-- Each import is compared with the latest ones, so that no lot goes into the rack twice.
-- From this format on, the station's state also has the shape that `formats/` describes, and the log has
-- kinds of event and outcomes of readings that format 1's programs cannot read.
CREATE INDEX imports ON events (id) WHERE kind = 'imported';
