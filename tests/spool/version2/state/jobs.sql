-- A spool as version 2 wrote it. Every release must open it, so it never changes.
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE claims (
            id INTEGER PRIMARY KEY,
            stored TEXT NOT NULL UNIQUE,
            path BLOB NOT NULL,
            printer TEXT NOT NULL,
            user TEXT NOT NULL
        );
CREATE TABLE documents (
            id INTEGER PRIMARY KEY,
            job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
            name TEXT NOT NULL,
            size INTEGER NOT NULL,
            stored TEXT NOT NULL UNIQUE,
            kept TEXT UNIQUE,
            filed INTEGER NOT NULL DEFAULT 0
        );
INSERT INTO "documents" VALUES(1,1,'done.mpg',23,'dde0e8307c799957-done.mpg','done/done.mpg',1);
INSERT INTO "documents" VALUES(2,2,'sending.mpg',99,'4ce499fa985a169a-sending.mpg',NULL,0);
INSERT INTO "documents" VALUES(3,3,'usual.mpg',74,'357c0d83db9cc017-usual.mpg',NULL,0);
INSERT INTO "documents" VALUES(4,4,'urgent.mpg',24,'8bdde901002492a1-urgent.mpg',NULL,0);
INSERT INTO "documents" VALUES(5,5,'due.mpg',24,'37464b8a40e268e5-due.mpg',NULL,0);
INSERT INTO "documents" VALUES(6,6,'later.mpg',24,'a50d54a01ce15d02-later.mpg',NULL,0);
INSERT INTO "documents" VALUES(7,7,'stranded.mpg',24,'d38e145156ec1540-stranded.mpg',NULL,0);
CREATE TABLE events (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            level INTEGER NOT NULL,
            message TEXT NOT NULL
        );
INSERT INTO "events" VALUES(14,20,'printer hall rejects jobs: Moving house');
CREATE TABLE identity (uuid TEXT NOT NULL);
INSERT INTO "identity" VALUES('20BF277F35070ED4DE29F191ABBADA70');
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
        , priority INTEGER NOT NULL DEFAULT 50, hold_until REAL, asked TEXT, sender_key TEXT NOT NULL DEFAULT '', awaits_printer INTEGER NOT NULL DEFAULT 0, progress TEXT NOT NULL DEFAULT '');
INSERT INTO "jobs" VALUES(1,'done.mpg','librarian','','office','completed','',1,1,'["finishings is ignored"]','{"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}',0,0,NULL,1.798128017699965477e+09,1.7981280177120528221e+09,1.7981280177080655098e+09,1.79812801771203970915e+09,50,NULL,'[]','',0,'');
INSERT INTO "jobs" VALUES(2,'sending.mpg','librarian','','office','processing','',4,2,'[]','{"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "two-sided-long-edge", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}',0,0,'{"device": "serial:/dev/ttyS0", "skip": 0, "pages": 4, "duplex": true, "counter": null, "seen": 1798128017.739857, "sent": 4, "torn": true, "confirmed": 2, "arrived": 2, "refused": false, "hung_up": true, "folder": "", "reason": "the daemon stopped while sending it", "tally": [[4, true, [], []], ["sides"], 2], "ticket": "", "accepted": false, "two_pass": false}',1.79812801772903966906e+09,1.79812801773994541173e+09,1.79812801773600554463e+09,NULL,50,NULL,'["sides"]','',0,'');
INSERT INTO "jobs" VALUES(3,'usual.mpg','librarian','192.0.2.7','office','pending','',0,0,'[]','{"copies": 1, "collate": true, "pages": "", "page_set": "odd", "output_order": "reverse", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}',0,0,NULL,1.79812801774791169171e+09,1.79812801774791169171e+09,NULL,NULL,50,NULL,'["output_order", "page_set"]','0000000000000000000000000000000000000000000000000000000000000000',0,'');
INSERT INTO "jobs" VALUES(4,'urgent.mpg','librarian','','office','pending','',0,0,'[]','{"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}',0,0,NULL,1.79812801776396584516e+09,1.79812801776396584516e+09,NULL,NULL,90,NULL,'[]','',0,'');
INSERT INTO "jobs" VALUES(5,'due.mpg','librarian','','office','pending-held','',0,0,'[]','{"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}',0,0,NULL,1.79812801777286195752e+09,1.79812801777286195752e+09,NULL,NULL,10,1000000000.0,'[]','',0,'');
INSERT INTO "jobs" VALUES(6,'later.mpg','librarian','','office','pending-held','',0,0,'[]','{"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}',0,0,NULL,1.79812801778390884402e+09,1.79812801778390884402e+09,NULL,NULL,50,4102444800.0,'[]','',0,'');
INSERT INTO "jobs" VALUES(7,'stranded.mpg','librarian','','attic','pending-held','',0,0,'[]','{"copies": 2, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}',0,0,NULL,1.79812801779591870305e+09,1.79812801780801987654e+09,NULL,NULL,50,NULL,'["copies"]','',1,'');
CREATE TABLE printers (
            name TEXT PRIMARY KEY,
            position INTEGER,
            settings TEXT NOT NULL DEFAULT '{}',
            paused INTEGER NOT NULL DEFAULT 0,
            reasons TEXT NOT NULL DEFAULT '[]',
            message TEXT NOT NULL DEFAULT ''
        , pause_reason TEXT NOT NULL DEFAULT '', rejecting INTEGER NOT NULL DEFAULT 0, reject_reason TEXT NOT NULL DEFAULT '', removed INTEGER NOT NULL DEFAULT 0, changed REAL NOT NULL DEFAULT 0);
INSERT INTO "printers" VALUES('office',0,'{"name": "office", "device": "serial:/dev/ttyS0", "options": {"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}, "description": "", "location": "", "pages_per_minute": 8}',0,'[]','','',0,'',0,1.79812801782829666131e+09);
INSERT INTO "printers" VALUES('hall',1,'{"name": "hall", "device": "usb://", "options": {"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "a4", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}, "description": "", "location": "", "pages_per_minute": 8}',1,'[]','','Changing the toner',1,'Moving house',0,1.79812801782838559147e+09);
INSERT INTO "printers" VALUES('attic',NULL,'{"name": "attic", "device": "lpd://192.0.2.9/music", "options": {"copies": 1, "collate": true, "pages": "", "page_set": "all", "output_order": "normal", "media": "letter", "orientation": "portrait", "sides": "one-sided", "manual_duplex": false, "booklet": false, "number_up": 1, "fit": false, "tray": "auto", "resolution": 300, "profile": "pcl5", "offset_x": 0, "offset_y": 0, "notesize": null, "group": "score", "part": "", "set": "", "page_turns": true, "transpose": "", "format": ""}, "description": "", "location": "", "pages_per_minute": 8}',0,'[]','','',0,'',1,1.79812801769276523595e+09);
CREATE INDEX jobs_by_state ON jobs (state, printer, id);
CREATE INDEX documents_by_job ON documents (job);
CREATE INDEX documents_unfiled ON documents (job) WHERE NOT filed;
CREATE INDEX jobs_in_turn ON jobs (state, printer, pages_done = 0, priority DESC, id);
CREATE INDEX jobs_by_hold ON jobs (hold_until) WHERE hold_until IS NOT NULL;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('jobs',7);
INSERT INTO "sqlite_sequence" VALUES('events',14);
COMMIT;
