PRAGMA user_version = 1;
CREATE TABLE classes (code TEXT PRIMARY KEY, name TEXT, key_hash TEXT UNIQUE, is_open INTEGER DEFAULT 1);
INSERT INTO classes (code, name, key_hash, is_open) VALUES ('5UVFSG', '编目一班', '081b9b15e2954651ba8fc777b3a02383fe5beb278dc722dc982f8141ff849aa0', 1);
CREATE TABLE students (id INTEGER PRIMARY KEY AUTOINCREMENT, class TEXT REFERENCES classes ON DELETE CASCADE, name TEXT, name_key TEXT,
            code TEXT, practice TEXT, UNIQUE (class, name_key));
INSERT INTO students (id, class, name, name_key, code, practice) VALUES (1, NULL, '自学者', '自学者', 'C2QMSDYQ', NULL);
INSERT INTO students (id, class, name, name_key, code, practice) VALUES (2, NULL, '练习者', '练习者', '9Y33BEXT', '{"id": "practice-Q69T6AK5", "task": "mend", "title": "雾岛的云灯", "about": "", "given": "606#0@a云灯@y雾岛", "answers": ["6060#@a云灯@y雾岛"], "clause": "7 (606)", "hint": "", "origin": "", "fault": "wrong-indicator"}');
INSERT INTO students (id, class, name, name_key, code, practice) VALUES (3, '5UVFSG', '李雷', '李雷', '7FVCEX6Q', NULL);
INSERT INTO students (id, class, name, name_key, code, practice) VALUES (4, '5UVFSG', '韩梅', '韩梅', 'W8PZSN8B', NULL);
CREATE TABLE works (id TEXT PRIMARY KEY, class TEXT REFERENCES classes ON DELETE CASCADE, title TEXT, is_test INTEGER, is_closed INTEGER DEFAULT 0);
INSERT INTO works (id, class, title, is_test, is_closed) VALUES ('EA5FPPW6EU', '5UVFSG', '第一次作业', 0, 0);
CREATE TABLE questions (work TEXT REFERENCES works ON DELETE CASCADE, book TEXT, exercise TEXT);
INSERT INTO questions (work, book, exercise) VALUES ('EA5FPPW6EU', '雾岛的云灯', '{"id": "1", "task": "index", "title": "雾岛的云灯", "about": "", "given": "", "answers": ["6060#@a云灯@y雾岛"], "clause": "", "hint": "先找主体。", "origin": "", "fault": ""}');
INSERT INTO questions (work, book, exercise) VALUES ('EA5FPPW6EU', '云上灯', '{"id": "2", "task": "prefer", "title": "云上灯", "about": "", "given": "云上灯", "answers": ["云灯"], "clause": "", "hint": "", "origin": "", "fault": ""}');
CREATE INDEX questions_by_work ON questions (work);
CREATE TABLE samples (class TEXT REFERENCES classes ON DELETE CASCADE, sample TEXT);
INSERT INTO samples (class, sample) VALUES ('5UVFSG', '["雾岛的云灯", "", ["6060#@a云灯@y雾岛"], "", "", ""]');
CREATE TABLE tries (id INTEGER PRIMARY KEY, student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE, work TEXT, exercise TEXT, skill TEXT, clause TEXT,
            answer TEXT, score INTEGER, mistakes TEXT, counts INTEGER, time TEXT DEFAULT CURRENT_TIMESTAMP);
INSERT INTO tries (id, student, work, exercise, skill, clause, answer, score, mistakes, counts, time) VALUES (1, 1, '', 'analysis-1', 'index', '2.1.2', '6060#@a天文学', 100, '[]', 1, '2026-12-20 04:49:10');
INSERT INTO tries (id, student, work, exercise, skill, clause, answer, score, mistakes, counts, time) VALUES (2, 2, '', 'practice-Q69T6AK5', 'wrong-indicator', '7 (606)', '6060#@a灯彩', 0, '[["too-broad", "3.2.1"], ["missing-place", "2.2"]]', 1, '2026-12-20 04:49:12');
INSERT INTO tries (id, student, work, exercise, skill, clause, answer, score, mistakes, counts, time) VALUES (3, 3, 'EA5FPPW6EU', '1', 'index', '', '6060#@a云灯@x雾岛', 95, '[["place-code", "7 (606)"]]', 1, '2026-12-20 04:50:09');
INSERT INTO tries (id, student, work, exercise, skill, clause, answer, score, mistakes, counts, time) VALUES (4, 4, 'EA5FPPW6EU', '1', 'index', '', '6060#@a云灯@y雾岛', 100, '[]', 1, '2026-12-20 04:50:09');
INSERT INTO tries (id, student, work, exercise, skill, clause, answer, score, mistakes, counts, time) VALUES (5, 4, 'EA5FPPW6EU', '2', 'prefer', '', '云灯', 100, '[]', 1, '2026-12-20 04:50:09');
CREATE INDEX tries_by_student ON tries (student, work, exercise);
CREATE INDEX tries_by_work ON tries (work);
CREATE TABLE hints (student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE, work TEXT, exercise TEXT, taken INTEGER,
            PRIMARY KEY (student, work, exercise));
INSERT INTO hints (student, work, exercise, taken) VALUES (3, 'EA5FPPW6EU', '1', 1);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence (name, seq) VALUES ('students', 4);
