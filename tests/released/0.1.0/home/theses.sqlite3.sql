PRAGMA user_version = 2;
CREATE TABLE thesis (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            work TEXT NOT NULL,
            year TEXT NOT NULL,
            grantor TEXT NOT NULL,
            category TEXT NOT NULL,
            discipline TEXT NOT NULL,
            major TEXT NOT NULL);
INSERT INTO thesis (id, work, year, grantor, category, discipline, major) VALUES (1, '8b8ff9251682000a09265a31', '2008', '某某大学', '08', '0829林业工程', '');
INSERT INTO thesis (id, work, year, grantor, category, discipline, major) VALUES (2, '1887275f23225390af169821', '2009', '某某大学', '08', '0829林业工程', '');
CREATE INDEX thesis_work ON thesis (work);
CREATE INDEX thesis_year ON thesis (year);
CREATE INDEX thesis_grantor ON thesis (grantor, year);
CREATE INDEX thesis_path ON thesis (category, discipline, major, year);
CREATE TABLE content (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
INSERT INTO content (id, json) VALUES (1, '{"title": ["云灯纸材的耐火性研究"], "creator": ["张三"], "subject": ["云上灯", "纸材"], "abstract": ["比较了三种纸材。"], "contributor": ["李四"], "defense_date": ["2008-06"], "degree_title": ["309农学硕士"], "grantor": ["某某大学"], "degree_level": ["硕士"], "discipline": ["0829林业工程"], "type": ["学位论文"], "security": ["公开"], "subject.CT": ["云灯"]}');
INSERT INTO content (id, json) VALUES (2, '{"title": ["灯彩骨架的受力分析"], "creator": ["王五"], "subject": ["灯彩"], "abstract": ["分析了竹骨架。"], "contributor": ["李四"], "defense_date": ["2009-05-30"], "degree_title": ["209农学博士"], "grantor": ["某某大学"], "degree_level": ["博士"], "discipline": ["0829林业工程"], "type": ["学位论文"], "security": ["公开"], "subject.CT": ["灯彩"]}');
CREATE VIRTUAL TABLE words USING fts5
            (title, author, supervisor, keyword, abstract, institution, tokenize = 'ascii', columnsize = 0);
INSERT INTO words (rowid, title, author, supervisor, keyword, abstract, institution) VALUES (1, ' 云  灯  纸  材  的  耐  火  性  研  究 ', ' 张  三 ', ' 李  四 ', ' 云  上  灯  ‖  纸  材  ‖  云  灯 ', ' 比  较  了  三  种  纸  材  ', ' 某  某  大  学 ');
INSERT INTO words (rowid, title, author, supervisor, keyword, abstract, institution) VALUES (2, ' 灯  彩  骨  架  的  受  力  分  析 ', ' 王  五 ', ' 李  四 ', ' 灯  彩  ‖  灯  彩 ', ' 分  析  了  竹  骨  架  ', ' 某  某  大  学 ');
CREATE TABLE revision (token BLOB NOT NULL);
INSERT INTO revision (token) VALUES (X'1A52EACDB8B6159EDB82A5F7D244A465');
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence (name, seq) VALUES ('thesis', 2);
