# shellcheck shell=bash
# A database on disk, with an index and a join.
sqlite3 items.db <<'END'
CREATE TABLE item(id INTEGER PRIMARY KEY, name TEXT);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
INSERT INTO item SELECT i, printf('item-%d', i * 7919 % 5003) FROM n;
CREATE INDEX item_name ON item(name);
SELECT count(*) FROM item a JOIN item b USING (name);
PRAGMA integrity_check;
END
