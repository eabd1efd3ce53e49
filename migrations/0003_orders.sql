-- Kits can be returned, belong to an order, and leave pieces parked. All of that is in the rows'
-- JSON, so these indexes only keep the questions about it quick. The log also has kinds of event that
-- format 2's programs cannot read.
CREATE INDEX returns ON events (data ->> 'number') WHERE kind = 'returned';
CREATE INDEX orders ON events (id) WHERE kind IN ('order_started', 'order_ended');
CREATE INDEX kits_by_order ON kits (data ->> 'order') WHERE data ->> 'order' IS NOT NULL;
CREATE INDEX parked_pieces ON pieces (recipe) WHERE taken_out = 'parked until its product comes back';

-- A request with a key is stored with the step that it caused, so that its repeat causes none.
CREATE TABLE request_keys (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    fingerprint INTEGER NOT NULL,
    reply TEXT NOT NULL
) STRICT;

-- These may put a kit in doubt after it has left, so every look at a kit asks for them.
CREATE INDEX doubts ON events (id) WHERE kind IN ('warning', 'reading_struck');
