-- A lab book of format 1, which every later khak must open. Never change it.
PRAGMA application_id = 1802002795;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE account (
    folded TEXT PRIMARY KEY,  -- the name, whatever its case and spelling
    name TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('technician', 'reviewer', 'manager')),
    password_hash TEXT NOT NULL,
    disabled INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "account" VALUES('boss','boss','manager','$argon2id$v=19$m=8,t=1,p=1$86jLfjDRN3eJJAfTqEl44w$Ln7O+/9w1WLV/B7fngf+omlRYU+8P1ep63R/qLOgQyc',0);
INSERT INTO "account" VALUES('rev','rev','reviewer','$argon2id$v=19$m=8,t=1,p=1$SmoGJyG1FI40+NbPMn4WUQ$GuE1L5FKRqGxYbwj2a1PHQwfwx3R6th13ZtzGGnPSDA',0);
INSERT INTO "account" VALUES('tech','tech','technician','$argon2id$v=19$m=8,t=1,p=1$eMorqbuqMwckyzm2W+tmxg$0GxDLYy2u7+BqP2fqEK/ul0BL/OvtuedaRf1Tgf5g3w',0);
CREATE TABLE attachment (
    digest TEXT PRIMARY KEY,  -- SHA-256
    content BLOB NOT NULL
);
CREATE TABLE event (
    id INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    author TEXT,
    kind TEXT NOT NULL,
    project INTEGER REFERENCES project,
    sheet INTEGER REFERENCES sheet,
    revision INTEGER,
    comment TEXT
);
INSERT INTO "event" VALUES(1,'2026-12-20T07:58:22+00:00',NULL,'added_manager',NULL,NULL,NULL,'boss');
INSERT INTO "event" VALUES(2,'2026-12-20T07:58:22+00:00',NULL,'added_reviewer',NULL,NULL,NULL,'rev');
INSERT INTO "event" VALUES(3,'2026-12-20T07:58:22+00:00',NULL,'added_technician',NULL,NULL,NULL,'tech');
INSERT INTO "event" VALUES(4,'2026-12-20T07:58:22+00:00','tech','created',1,NULL,NULL,'Job');
INSERT INTO "event" VALUES(5,'2026-12-20T07:58:22+00:00','tech','imported',1,1,1,'1.csv');
INSERT INTO "event" VALUES(6,'2026-12-20T07:58:22+00:00','tech','imported',1,2,1,'2.csv');
INSERT INTO "event" VALUES(7,'2026-12-20T07:58:22+00:00','tech','saved',1,1,2,NULL);
INSERT INTO "event" VALUES(8,'2026-12-20T07:58:22+00:00','tech','submitted',1,1,2,NULL);
INSERT INTO "event" VALUES(9,'2026-12-20T07:58:22+00:00','rev','approved',1,1,2,NULL);
CREATE TABLE issue (
    sheet INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    approved_by TEXT NOT NULL,
    at TEXT NOT NULL,
    replaces INTEGER,
    reason TEXT,
    khak TEXT NOT NULL,  -- the release that reduced it
    results TEXT NOT NULL,  -- JSON
    pdf BLOB NOT NULL,
    PRIMARY KEY (sheet, revision),
    FOREIGN KEY (sheet, revision) REFERENCES revision
);
INSERT INTO "issue" VALUES(1,2,'rev','2026-12-20T07:58:22+00:00',NULL,NULL,'0.1.0','{"/water_content": [{"text": "water content", "values": {}}, {"number": 25.0, "unit": "%", "rounding": {"size": "0.1", "up": false}}, "25.0"], "/trials/1/tin": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 1, "label": {"text": "tin", "values": {}}}}, null, null], "/trials/1/water": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 1, "label": {"text": "water", "values": {}}}}, {"number": 20.0, "unit": "g", "rounding": {"size": "0.01", "up": false}}, "20.00"], "/trials/1/dry_soil": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 1, "label": {"text": "dry soil", "values": {}}}}, {"number": 80.0, "unit": "g", "rounding": {"size": "0.01", "up": false}}, "80.00"], "/trials/1/water_content": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 1, "label": {"text": "water content", "values": {}}}}, {"number": 25.0, "unit": "%", "rounding": {"size": "0.1", "up": false}}, "25.0"], "/trials/2/tin": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 2, "label": {"text": "tin", "values": {}}}}, null, null], "/trials/2/water": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 2, "label": {"text": "water", "values": {}}}}, {"number": 20.0, "unit": "g", "rounding": {"size": "0.01", "up": false}}, "20.00"], "/trials/2/dry_soil": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 2, "label": {"text": "dry soil", "values": {}}}}, {"number": 80.0, "unit": "g", "rounding": {"size": "0.01", "up": false}}, "80.00"], "/trials/2/water_content": [{"text": "{table}, row {row}: {label}", "values": {"table": {"text": "Trials", "values": {}}, "row": 2, "label": {"text": "water content", "values": {}}}}, {"number": 25.0, "unit": "%", "rounding": {"size": "0.1", "up": false}}, "25.0"], "status": [{"text": "status", "values": {}}, {"text": "ok", "values": {}}, "ok"]}',X'2550444620617320697373756564');
CREATE TABLE listing (
    sheet INTEGER PRIMARY KEY REFERENCES sheet,
    project INTEGER NOT NULL,
    sample_key TEXT NOT NULL,  -- '' for a list
    location TEXT,
    sample TEXT,
    depth REAL,
    words TEXT NOT NULL,  -- what a search looks through
    khak TEXT NOT NULL,  -- the release that filed it
    changes INTEGER NOT NULL DEFAULT 1,  -- counts whatever may have changed its results
    summarised INTEGER NOT NULL DEFAULT 0,  -- that count when the rest was worked out
    status TEXT,
    differs INTEGER NOT NULL DEFAULT 0,  -- from what was issued
    summary TEXT
);
INSERT INTO "listing" VALUES(1,1,'["bh1", "u1", null]','BH1','U1',NULL,'bh1 u1 1 water content درصد رطوبت','0.1.0',6,6,'ok',0,'{"headline": [[{"text": "water content", "values": {}}, {"number": 25.0, "unit": "%", "rounding": {"size": "0.1", "up": false}}]], "soil": [], "fault": null, "variant": [], "part": "1"}');
INSERT INTO "listing" VALUES(2,1,'["tp1", "b1", null]','TP1','B1',NULL,'tp1 b1 2 compaction تراکم fill','0.1.0',2,2,'ok',0,'{"headline": [[{"text": "max dry density", "values": {}}, {"number": 1.91, "unit": "Mg/m3", "rounding": {"size": "0.01", "up": false}}], [{"text": "optimum water content", "values": {}}, {"number": 12.0, "unit": "%", "rounding": {"size": "0.1", "up": false}}]], "soil": [], "fault": null, "variant": [], "part": "2"}');
CREATE TABLE naming (
    project INTEGER NOT NULL,
    wanted INTEGER NOT NULL,  -- 0: the sheet bears this name; 1: it borrows from one that does
    name TEXT NOT NULL,
    sheet INTEGER NOT NULL REFERENCES sheet,
    PRIMARY KEY (project, wanted, name, sheet)
) WITHOUT ROWID;
INSERT INTO "naming" VALUES(1,0,'1',1);
INSERT INTO "naming" VALUES(1,0,'u1',1);
INSERT INTO "naming" VALUES(1,0,'2',2);
INSERT INTO "naming" VALUES(1,0,'b1',2);
INSERT INTO "naming" VALUES(1,0,'fill',2);
CREATE TABLE project (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    withdrawn INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "project" VALUES(0,'',0);
INSERT INTO "project" VALUES(1,'Job',0);
CREATE TABLE revision (
    sheet INTEGER NOT NULL REFERENCES sheet,
    number INTEGER NOT NULL,
    contents NOT NULL,  -- JSON: as text or, when long, as a zlib blob
    PRIMARY KEY (sheet, number)
);
INSERT INTO "revision" VALUES(1,1,'{"lines":[{"label":"location","unit":null,"value":"BH1"},{"label":"sample","unit":null,"value":"U1"}],"tables":[[{"label":"tin mass","unit":"g","values":["10","20"]},{"label":"tin and wet soil","unit":"g","values":["110","120"]},{"label":"tin and dry soil","unit":"g","values":["90","100"]}]],"attachments":{}}');
INSERT INTO "revision" VALUES(2,1,'{"lines":[{"label":"location","unit":null,"value":"TP1"},{"label":"sample","unit":null,"value":"B1"},{"label":"test name","unit":null,"value":"Fill"}],"tables":[[{"label":"water content","unit":"%","values":["8","10","12","14","16"]},{"label":"dry density","unit":"Mg/m3","values":["1.80","1.88","1.91","1.88","1.80"]}]],"attachments":{}}');
INSERT INTO "revision" VALUES(1,2,'{"lines":[{"label":"location","unit":null,"value":"BH1"},{"label":"sample","unit":null,"value":"U1"},{"label":"remarks","unit":null,"value":"خاک"}],"tables":[[{"label":"tin mass","unit":"g","values":["10","20"]},{"label":"tin and wet soil","unit":"g","values":["110","120"]},{"label":"tin and dry soil","unit":"g","values":["90","100"]}]],"attachments":{}}');
CREATE TABLE sheet (
    id INTEGER PRIMARY KEY,
    project INTEGER NOT NULL REFERENCES project,
    test TEXT NOT NULL,
    name TEXT NOT NULL,
    findings TEXT NOT NULL,  -- JSON: what reading its file found, if it came from one
    recorded_by TEXT,
    revision INTEGER NOT NULL,
    state TEXT NOT NULL DEFAULT 'draft' CHECK (state IN ('draft', 'submitted', 'approved')),
    amendment TEXT,  -- why it was last amended
    withdrawn INTEGER NOT NULL DEFAULT 0,
    UNIQUE (project, name)
);
INSERT INTO "sheet" VALUES(1,1,'water content','1','[]','tech',2,'approved',NULL,0);
INSERT INTO "sheet" VALUES(2,1,'compaction','2','[]','tech',1,'draft',NULL,0);
CREATE TABLE sign_in (
    digest TEXT PRIMARY KEY,  -- of the cookie, so that a copy of the book signs nobody in
    account TEXT NOT NULL REFERENCES account,
    expires REAL NOT NULL
);
CREATE INDEX sheet_by_test ON sheet (project, test);
CREATE INDEX sheet_by_state ON sheet (state);
CREATE INDEX event_by_sheet ON event (sheet, project);
CREATE INDEX listing_by_sample ON listing (project, sample_key);
CREATE INDEX listing_out_of_date ON listing (project) WHERE changes > summarised;
CREATE INDEX naming_by_sheet ON naming (sheet);
CREATE TRIGGER no_delete_project BEFORE DELETE ON project BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_delete_sheet BEFORE DELETE ON sheet BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_delete_account BEFORE DELETE ON account BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_delete_revision BEFORE DELETE ON revision BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_delete_event BEFORE DELETE ON event BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_delete_issue BEFORE DELETE ON issue BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_delete_attachment BEFORE DELETE ON attachment BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_update_revision BEFORE UPDATE ON revision BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_update_event BEFORE UPDATE ON event BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_update_issue BEFORE UPDATE ON issue BEGIN SELECT raise(ABORT, 'the record is kept'); END;
CREATE TRIGGER no_update_attachment BEFORE UPDATE ON attachment BEGIN SELECT raise(ABORT, 'the record is kept'); END;
COMMIT;
