-- A spool as version 1 wrote it. Every release must open it, so it never changes.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE claims (
            id INTEGER PRIMARY KEY,
            stored TEXT NOT NULL UNIQUE,
            path BLOB NOT NULL,
            printer TEXT NOT NULL,
            user TEXT NOT NULL
        );
INSERT INTO "claims" VALUES(1,'0123456789abcdef-claimed.mpg',X'636C61696D65642E6D7067','office','librarian');
CREATE TABLE documents (
            id INTEGER PRIMARY KEY,
            job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
            name TEXT NOT NULL,
            size INTEGER NOT NULL,
            stored TEXT NOT NULL UNIQUE,
            kept TEXT UNIQUE,
            filed INTEGER NOT NULL DEFAULT 0
        );
INSERT INTO "documents" VALUES(1,1,'done.mpg',23,'ea907df23a85d99f-done.mpg','done/done.mpg',1);
INSERT INTO "documents" VALUES(2,2,'bad.mpg',9,'46294b091bd13297-bad.mpg','failed/bad.mpg',1);
INSERT INTO "documents" VALUES(3,3,'sending.mpg',74,'bcda948e407b3386-sending.mpg',NULL,0);
INSERT INTO "documents" VALUES(4,4,'Fauré.mpg',24,'faad19a327acf005-Faure.mpg',NULL,0);
INSERT INTO "documents" VALUES(5,5,'held.mpg',24,'8eb038285f72dc67-held.mpg',NULL,0);
INSERT INTO "documents" VALUES(6,6,'paused.mpg',24,'828da40ffce3ebbd-paused.mpg',NULL,0);
CREATE TABLE events (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            level INTEGER NOT NULL,
            message TEXT NOT NULL
        );
INSERT INTO "events" VALUES(10,20,'job 5 (held.mpg) accepted for office from librarian, held');
INSERT INTO "events" VALUES(11,20,'job 6 (paused.mpg) accepted for hall from librarian');
CREATE TABLE jobs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL,
            user TEXT NOT NULL,
            origin TEXT NOT NULL,
            printer TEXT NOT NULL,
            state TEXT NOT NULL,
            reason TEXT NOT NULL DEFAULT '',
            pages INTEGER NOT NULL DEFAULT 0,
            pages_done INTEGER NOT NULL DEFAULT 0,
            warnings TEXT NOT NULL DEFAULT '[]',
            options TEXT NOT NULL,
            allow_pcl INTEGER NOT NULL,
            receiving INTEGER NOT NULL,
            attempt TEXT,
            created REAL NOT NULL,
            changed REAL NOT NULL,
            started REAL,
            finished REAL
        );
INSERT INTO "jobs" VALUES(1,'done.mpg','librarian','','office','completed','sent, not confirmed',1,1,'["done.mpg: a warning"]','{"copies": 1, "pages": "", "media": "letter", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}',0,0,NULL,1.79785667747062611579e+09,1.79785667748181724554e+09,1.79785667747876358032e+09,1.79785667748180389398e+09);
INSERT INTO "jobs" VALUES(2,'bad.mpg','librarian','','office','aborted','bad.mpg:1: not a staff',0,0,'[]','{"copies": 1, "pages": "", "media": "letter", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}',0,0,NULL,1.79785667749862241747e+09,1.7978566775067303181e+09,NULL,1.79785667750671744342e+09);
INSERT INTO "jobs" VALUES(3,'sending.mpg','librarian','','office','processing','',3,1,'[]','{"copies": 1, "pages": "", "media": "letter", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}',0,0,'{"device": "serial:/dev/ttyS0", "skip": 0, "pages": 3, "duplex": false, "counter": 1000, "seen": 1800000000.0, "sent": 3, "torn": true, "confirmed": 1, "arrived": 1, "refused": false, "hung_up": true, "folder": "", "reason": "the daemon stopped while sending it"}',1.79785667752262353896e+09,1.79785667752700924876e+09,1.79785667752668309213e+09,NULL);
INSERT INTO "jobs" VALUES(4,'Fauré.mpg','librarian','192.0.2.7','office','pending','',0,0,'[]','{"copies": 2, "pages": "", "media": "letter", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}',0,0,NULL,1.79785667753128194801e+09,1.79785667753128194801e+09,NULL,NULL);
INSERT INTO "jobs" VALUES(5,'held.mpg','librarian','','office','pending-held','',0,0,'[]','{"copies": 1, "pages": "", "media": "letter", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}',0,0,NULL,1.7978566775387682915e+09,1.7978566775387682915e+09,NULL,NULL);
INSERT INTO "jobs" VALUES(6,'paused.mpg','librarian','','hall','pending','',0,0,'[]','{"copies": 1, "pages": "", "media": "a4", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}',0,0,NULL,1.79785667754659438132e+09,1.79785667754659438132e+09,NULL,NULL);
CREATE TABLE printers (
            name TEXT PRIMARY KEY,
            position INTEGER,
            settings TEXT NOT NULL DEFAULT '{}',
            paused INTEGER NOT NULL DEFAULT 0,
            reasons TEXT NOT NULL DEFAULT '[]',
            message TEXT NOT NULL DEFAULT ''
        );
INSERT INTO "printers" VALUES('office',0,'{"name": "office", "device": "serial:/dev/ttyS0", "options": {"copies": 1, "pages": "", "media": "letter", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}, "description": "LaserJet 4", "location": "Library"}',0,'[]','');
INSERT INTO "printers" VALUES('hall',1,'{"name": "hall", "device": "usb://", "options": {"copies": 1, "pages": "", "media": "a4", "sides": "one-sided", "tray": "auto", "profile": "pcl5", "notesize": null, "offset_x": 0, "offset_y": 0, "group": "score", "part": ""}, "description": "", "location": ""}',1,'[]','');
CREATE INDEX jobs_by_state ON jobs (state, printer, id);
CREATE INDEX documents_by_job ON documents (job);
CREATE INDEX documents_unfiled ON documents (job) WHERE NOT filed;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('events',11);
INSERT INTO "sqlite_sequence" VALUES('jobs',6);
COMMIT;
