-- Synthetic ledgers, as release 0.1 stored them. test_upgrade.py tells what happened in each.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE jobs (
	id VARCHAR(16) NOT NULL, 
	yard VARCHAR(200) NOT NULL, 
	actor VARCHAR(200) NOT NULL, 
	request TEXT NOT NULL, 
	status VARCHAR(20) NOT NULL, 
	done INTEGER NOT NULL, 
	total INTEGER NOT NULL, 
	result TEXT, 
	error TEXT, 
	created_at DOUBLE NOT NULL, 
	alive_at DOUBLE NOT NULL, 
	PRIMARY KEY (id)
);
CREATE TABLE journal (
	yard VARCHAR(200) NOT NULL, 
	seq BIGINT NOT NULL, 
	time DOUBLE NOT NULL, 
	actor VARCHAR(200) NOT NULL, 
	action VARCHAR(40) NOT NULL, 
	detail TEXT NOT NULL, 
	events TEXT NOT NULL, 
	PRIMARY KEY (yard, seq)
)
 WITHOUT ROWID

;
INSERT INTO "journal" VALUES('impossible',1,1780401622.0,'interlock','begin','{"points":2,"signals":1,"roads":3,"routes":3,"service_roads":0,"tracks":4,"crossings":0,"slips":0,"three_ways":0,"circuits":6}','[]');
INSERT INTO "journal" VALUES('impossible',2,1780401625.0,'interlock','start','{}','[["link_chosen","external",[]]]');
INSERT INTO "journal" VALUES('impossible',3,1780401627.0,'interlock','forget_field','{}','[["field_forgotten","",["the service has started"]],["point_lost","P1",[]],["point_lost","P2",[]],["circuit_disturbed","A",[]],["circuit_disturbed","B",[]],["circuit_disturbed","C",[]],["circuit_disturbed","IN",[]],["circuit_disturbed","P1",[]],["circuit_disturbed","P2",[]]]');
INSERT INTO "journal" VALUES('impossible',4,1780401629.0,'command line','load_counters','{}','[["counters_loaded","P1",[1200,54000,"2026-03-15",null]]]');
INSERT INTO "journal" VALUES('impossible',5,1780401631.0,'command line','replacement','{}','[["point_visited","P1",["replacement","2015-01-01","command line","",0]]]');
INSERT INTO "journal" VALUES('impossible',6,1780401633.0,'interlock','stop','{}','[]');
INSERT INTO "journal" VALUES('mistaken',1,1780315201.0,'interlock','begin','{"points":2,"signals":1,"roads":3,"routes":3,"service_roads":0,"tracks":4,"crossings":0,"slips":0,"three_ways":0,"circuits":6}','[]');
INSERT INTO "journal" VALUES('mistaken',2,1780315204.0,'interlock','start','{}','[["link_chosen","external",[]]]');
INSERT INTO "journal" VALUES('mistaken',3,1780315206.0,'interlock','forget_field','{}','[["field_forgotten","",["the service has started"]],["point_lost","P1",[]],["point_lost","P2",[]],["circuit_disturbed","A",[]],["circuit_disturbed","B",[]],["circuit_disturbed","C",[]],["circuit_disturbed","IN",[]],["circuit_disturbed","P1",[]],["circuit_disturbed","P2",[]]]');
INSERT INTO "journal" VALUES('mistaken',4,1780315208.0,'command line','load_counters','{}','[["counters_loaded","P1",[1200,54000,"2026-03-15",null]]]');
INSERT INTO "journal" VALUES('mistaken',5,1780315210.0,'field','report','{}','[["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780315210.0,"2026-06-01",null]],["point_thrown","P2",["R"]],["point_detected","P2",["R"]],["throw_counted","P2",[1780315210.0,"2026-06-01",null]],["point_thrown","P2",["N"]],["point_detected","P2",["N"]],["throw_counted","P2",[1780315210.0,"2026-06-01",null]]]');
INSERT INTO "journal" VALUES('mistaken',6,1780401612.0,'command line','service','{}','[["point_visited","P1",["service","2026-03-15","command line","",1]]]');
INSERT INTO "journal" VALUES('mistaken',7,1780401614.0,'field','report','{}','[["point_thrown","P1",["N"]],["point_detected","P1",["N"]],["throw_counted","P1",[1780401614.0,"2026-06-02",null]]]');
INSERT INTO "journal" VALUES('mistaken',8,1780401616.0,'interlock','stop','{}','[]');
INSERT INTO "journal" VALUES('mistaken',9,1780401618.0,'command line','replacement','{}','[["point_visited","P2",["replacement","2026-06-02","command line","",0]]]');
INSERT INTO "journal" VALUES('mistaken',10,1780401620.0,'field','report','{}','[["point_thrown","P2",["R"]],["point_detected","P2",["R"]],["throw_counted","P2",[1780401620.0,"2026-06-02",null]],["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780401620.0,"2026-06-02",null]]]');
INSERT INTO "journal" VALUES('mixed',1,1780401635.0,'interlock','begin','{"points":2,"signals":1,"roads":3,"routes":3,"service_roads":0,"tracks":4,"crossings":0,"slips":0,"three_ways":0,"circuits":6}','[]');
INSERT INTO "journal" VALUES('mixed',2,1780401638.0,'interlock','start','{}','[["link_chosen","simulated",[]]]');
INSERT INTO "journal" VALUES('mixed',3,1780401640.0,'interlock','forget_field','{}','[["field_forgotten","",["the service has started"]],["point_lost","P1",[]],["point_lost","P2",[]],["circuit_disturbed","A",[]],["circuit_disturbed","B",[]],["circuit_disturbed","C",[]],["circuit_disturbed","IN",[]],["circuit_disturbed","P1",[]],["circuit_disturbed","P2",[]]]');
INSERT INTO "journal" VALUES('mixed',4,1780401642.0,'field','report','{}','[["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780401642.0,"2026-06-02",null]],["point_thrown","P1",["N"]],["point_detected","P1",["N"]],["throw_counted","P1",[1780401642.0,"2026-06-02",null]],["point_thrown","P2",["R"]],["point_detected","P2",["R"]],["throw_counted","P2",[1780401642.0,"2026-06-02",null]]]');
INSERT INTO "journal" VALUES('mixed',5,1780401644.0,'command line','load_counters','{}','[["counters_loaded","P1",[1200,54000,"2026-03-15",null]]]');
INSERT INTO "journal" VALUES('mixed',6,1780401646.0,'command line','service','{}','[["point_visited","P2",["service","2026-06-02","command line","",0]]]');
INSERT INTO "journal" VALUES('mixed',7,1780401648.0,'field','report','{}','[["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780401648.0,"2026-06-02",null]],["point_thrown","P2",["N"]],["point_detected","P2",["N"]],["throw_counted","P2",[1780401648.0,"2026-06-02",null]]]');
INSERT INTO "journal" VALUES('mixed',8,1780488057.0,'interlock','start','{}','[["link_chosen","external",[]]]');
INSERT INTO "journal" VALUES('mixed',9,1780488059.0,'interlock','forget_field','{}','[["field_forgotten","",["the service has started"]],["point_lost","P1",[]],["point_lost","P2",[]]]');
INSERT INTO "journal" VALUES('mixed',10,1780488061.0,'field','report','{}','[["point_thrown","P1",["N"]],["point_detected","P1",["N"]],["throw_counted","P1",[1780488061.0,"2026-06-03",null]],["point_detected","P2",["N"]],["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780488061.0,"2026-06-03",null]]]');
INSERT INTO "journal" VALUES('mixed',11,1780488063.0,'field','report','{}','[["point_thrown","P1",["N"]],["point_detected","P1",["N"]],["throw_counted","P1",[1780488063.0,"2026-06-03",null]],["point_thrown","P2",["R"]],["point_detected","P2",["R"]],["throw_counted","P2",[1780488063.0,"2026-06-03",null]]]');
INSERT INTO "journal" VALUES('mixed',12,1780488065.0,'interlock','stop','{}','[]');
INSERT INTO "journal" VALUES('played',1,1780488067.0,'interlock','begin','{"points":2,"signals":1,"roads":3,"routes":3,"service_roads":0,"tracks":4,"crossings":0,"slips":0,"three_ways":0,"circuits":6}','[]');
INSERT INTO "journal" VALUES('played',2,1780488070.0,'interlock','start','{}','[["link_chosen","simulated",[]]]');
INSERT INTO "journal" VALUES('played',3,1780488072.0,'interlock','forget_field','{}','[["field_forgotten","",["the service has started"]],["point_lost","P1",[]],["point_lost","P2",[]],["circuit_disturbed","A",[]],["circuit_disturbed","B",[]],["circuit_disturbed","C",[]],["circuit_disturbed","IN",[]],["circuit_disturbed","P1",[]],["circuit_disturbed","P2",[]]]');
INSERT INTO "journal" VALUES('played',4,1780488074.0,'field','report','{}','[["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780488074.0,"2026-06-03",null]],["point_thrown","P1",["N"]],["point_detected","P1",["N"]],["throw_counted","P1",[1780488074.0,"2026-06-03",null]],["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780488074.0,"2026-06-03",null]]]');
INSERT INTO "journal" VALUES('played',5,1780488076.0,'interlock','stop','{}','[]');
INSERT INTO "journal" VALUES('renamed',1,1780488078.0,'interlock','begin','{"points":2,"signals":1,"roads":3,"routes":3,"service_roads":0,"tracks":4,"crossings":0,"slips":0,"three_ways":0,"circuits":6}','[]');
INSERT INTO "journal" VALUES('renamed',2,1780488081.0,'interlock','start','{}','[["link_chosen","external",[]]]');
INSERT INTO "journal" VALUES('renamed',3,1780488083.0,'interlock','forget_field','{}','[["field_forgotten","",["the service has started"]],["point_lost","P1",[]],["point_lost","P2",[]],["circuit_disturbed","A",[]],["circuit_disturbed","B",[]],["circuit_disturbed","C",[]],["circuit_disturbed","IN",[]],["circuit_disturbed","P1",[]],["circuit_disturbed","P2",[]]]');
INSERT INTO "journal" VALUES('renamed',4,1780488085.0,'field','report','{}','[["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780488085.0,"2026-06-03",null]],["point_thrown","P1",["N"]],["point_detected","P1",["N"]],["throw_counted","P1",[1780488085.0,"2026-06-03",null]]]');
INSERT INTO "journal" VALUES('renamed',5,1780488087.0,'command line','service','{}','[["point_visited","P1",["service","2026-06-03","command line","",0]]]');
INSERT INTO "journal" VALUES('renamed',6,1780488089.0,'field','report','{}','[["point_thrown","P1",["R"]],["point_detected","P1",["R"]],["throw_counted","P1",[1780488089.0,"2026-06-03",null]],["point_thrown","P1",["N"]],["point_detected","P1",["N"]],["throw_counted","P1",[1780488089.0,"2026-06-03",null]]]');
INSERT INTO "journal" VALUES('renamed',7,1780488097.0,'interlock','change_layout','{"points":2,"signals":1,"roads":3,"routes":3,"service_roads":0,"tracks":4,"crossings":0,"slips":0,"three_ways":0,"circuits":6}','[["field_forgotten","",["the layout has changed"]],["point_lost","Q1",[]],["circuit_disturbed","Q1",[]]]');
INSERT INTO "journal" VALUES('renamed',8,1780488101.0,'interlock','forget_field','{}','[["field_forgotten","",["the service has started"]]]');
INSERT INTO "journal" VALUES('renamed',9,1780488103.0,'field','report','{}','[["point_thrown","Q1",["R"]],["point_detected","Q1",["R"]],["throw_counted","Q1",[1780488103.0,"2026-06-03",null]]]');
CREATE TABLE receipts (
	yard VARCHAR(200) NOT NULL, 
	"key" VARCHAR(64) NOT NULL, 
	answer TEXT NOT NULL, 
	PRIMARY KEY (yard, "key")
)
 WITHOUT ROWID

;
CREATE TABLE throws (
	yard VARCHAR(200) NOT NULL, 
	point VARCHAR(220) NOT NULL, 
	day VARCHAR(10) NOT NULL, 
	seq BIGINT NOT NULL, 
	nth INTEGER NOT NULL, 
	seconds DOUBLE, 
	PRIMARY KEY (yard, point, day, seq, nth)
)
 WITHOUT ROWID

;
INSERT INTO "throws" VALUES('mistaken','P1','2026-06-01',5,0,NULL);
INSERT INTO "throws" VALUES('mistaken','P1','2026-06-02',7,0,NULL);
INSERT INTO "throws" VALUES('mistaken','P1','2026-06-02',10,1,NULL);
INSERT INTO "throws" VALUES('mistaken','P2','2026-06-01',5,1,NULL);
INSERT INTO "throws" VALUES('mistaken','P2','2026-06-01',5,2,NULL);
INSERT INTO "throws" VALUES('mistaken','P2','2026-06-02',10,0,NULL);
INSERT INTO "throws" VALUES('mixed','P1','2026-06-02',4,0,NULL);
INSERT INTO "throws" VALUES('mixed','P1','2026-06-02',4,1,NULL);
INSERT INTO "throws" VALUES('mixed','P1','2026-06-02',7,0,NULL);
INSERT INTO "throws" VALUES('mixed','P1','2026-06-03',10,0,NULL);
INSERT INTO "throws" VALUES('mixed','P1','2026-06-03',10,1,NULL);
INSERT INTO "throws" VALUES('mixed','P1','2026-06-03',11,0,NULL);
INSERT INTO "throws" VALUES('mixed','P2','2026-06-02',4,2,NULL);
INSERT INTO "throws" VALUES('mixed','P2','2026-06-02',7,1,NULL);
INSERT INTO "throws" VALUES('mixed','P2','2026-06-03',11,1,NULL);
INSERT INTO "throws" VALUES('played','P1','2026-06-03',4,0,NULL);
INSERT INTO "throws" VALUES('played','P1','2026-06-03',4,1,NULL);
INSERT INTO "throws" VALUES('played','P1','2026-06-03',4,2,NULL);
INSERT INTO "throws" VALUES('renamed','P1','2026-06-03',4,0,NULL);
INSERT INTO "throws" VALUES('renamed','P1','2026-06-03',4,1,NULL);
INSERT INTO "throws" VALUES('renamed','P1','2026-06-03',6,0,NULL);
INSERT INTO "throws" VALUES('renamed','P1','2026-06-03',6,1,NULL);
INSERT INTO "throws" VALUES('renamed','Q1','2026-06-03',9,0,NULL);
CREATE TABLE tokens (
	id VARCHAR(16) NOT NULL, 
	digest VARCHAR(64) NOT NULL, 
	name VARCHAR(100) NOT NULL, 
	role VARCHAR(20) NOT NULL, 
	from_environment BOOLEAN NOT NULL, 
	created_at DOUBLE NOT NULL, 
	expires_at DOUBLE, 
	revoked_at DOUBLE, 
	PRIMARY KEY (id), 
	UNIQUE (digest)
);
CREATE TABLE yards (
	id VARCHAR(200) NOT NULL, 
	layout TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	snapshot TEXT NOT NULL, 
	heard_at DOUBLE NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "yards" VALUES('mistaken','{"format":1,"id":"mistaken","tracks":[{"id":"IN","length":100.0},{"id":"A","length":100.0,"road":"R1"},{"id":"B","length":100.0,"road":"R2"},{"id":"C","length":100.0,"road":"R3"}],"points":[{"id":"P1"},{"id":"P2","throws":40}],"signals":[{"id":"S1","at":"IN.b"}],"links":[["IN.b","P1.toe"],["P1.normal","A.a"],["P1.reverse","P2.toe"],["P2.normal","B.a"],["P2.reverse","C.a"]]}',8,'{"devices":{"occupied":[],"unknown":["circuit:A","circuit:B","circuit:C","circuit:IN","circuit:P1","circuit:P2"],"faulty":[],"blocked":[],"driven":[],"moving":[],"failed":[]},"lie":{"P1":"N","P2":"N"},"commanded":{"P1":"N","P2":"N"},"locks":[],"ledger":{"P1":{"tracked_from":"2026-06-01","since_service":2,"lifetime":54002,"total":54002,"serviced_on":"2026-03-15","installed_on":null,"last_throw":1780401614.0,"days":{"2026-06-01":1,"2026-06-02":1},"first_seconds":[],"recent_seconds":[],"visits":[{"work":"service","on":"2026-03-15","by":"command line","note":"","throws":1200}]},"P2":{"tracked_from":"2026-06-01","since_service":42,"lifetime":42,"total":42,"serviced_on":null,"installed_on":null,"last_throw":1780315210.0,"days":{"2026-06-01":2},"first_seconds":[],"recent_seconds":[],"visits":[]}},"ranking":{"policy":"wear","alpha":0.5,"ages":"service"},"queue":{},"alarms":{},"link":"external","link_up":false,"reported_at":{},"throws_began":{},"tallies":{},"day":null}',1780315201.0);
INSERT INTO "yards" VALUES('impossible','{"format":1,"id":"impossible","tracks":[{"id":"IN","length":100.0},{"id":"A","length":100.0,"road":"R1"},{"id":"B","length":100.0,"road":"R2"},{"id":"C","length":100.0,"road":"R3"}],"points":[{"id":"P1"},{"id":"P2"}],"signals":[{"id":"S1","at":"IN.b"}],"links":[["IN.b","P1.toe"],["P1.normal","A.a"],["P1.reverse","P2.toe"],["P2.normal","B.a"],["P2.reverse","C.a"]]}',6,'{"devices":{"occupied":[],"unknown":["point:P1","point:P2","circuit:A","circuit:B","circuit:C","circuit:IN","circuit:P1","circuit:P2"],"faulty":[],"blocked":[],"driven":[],"moving":[],"failed":[]},"lie":{"P1":"N","P2":"N"},"commanded":{"P1":"N","P2":"N"},"locks":[],"ledger":{"P1":{"tracked_from":"2026-06-02","since_service":1200,"lifetime":0,"total":54000,"serviced_on":"2026-03-15","installed_on":"2015-01-01","last_throw":null,"days":{},"first_seconds":[],"recent_seconds":[],"visits":[{"work":"replacement","on":"2015-01-01","by":"command line","note":"","throws":0}]},"P2":{"tracked_from":"2026-06-02","since_service":0,"lifetime":0,"total":0,"serviced_on":null,"installed_on":null,"last_throw":null,"days":{},"first_seconds":[],"recent_seconds":[],"visits":[]}},"ranking":{"policy":"wear","alpha":0.5,"ages":"service"},"queue":{},"alarms":{},"link":"external","link_up":false,"reported_at":{},"throws_began":{},"tallies":{},"day":null}',1780401622.0);
INSERT INTO "yards" VALUES('mixed','{"format":1,"id":"mixed","tracks":[{"id":"IN","length":100.0},{"id":"A","length":100.0,"road":"R1"},{"id":"B","length":100.0,"road":"R2"},{"id":"C","length":100.0,"road":"R3"}],"points":[{"id":"P1"},{"id":"P2","throws":40}],"signals":[{"id":"S1","at":"IN.b"}],"links":[["IN.b","P1.toe"],["P1.normal","A.a"],["P1.reverse","P2.toe"],["P2.normal","B.a"],["P2.reverse","C.a"]]}',12,'{"devices":{"occupied":[],"unknown":["circuit:A","circuit:B","circuit:C","circuit:IN","circuit:P1","circuit:P2"],"faulty":[],"blocked":[],"driven":[],"moving":[],"failed":[]},"lie":{"P1":"N","P2":"R"},"commanded":{"P1":"N","P2":"N"},"locks":[],"ledger":{"P1":{"tracked_from":"2026-06-02","since_service":1204,"lifetime":54004,"total":54004,"serviced_on":"2026-03-15","installed_on":null,"last_throw":1780488063.0,"days":{"2026-06-02":3,"2026-06-03":3},"first_seconds":[],"recent_seconds":[],"visits":[]},"P2":{"tracked_from":"2026-06-02","since_service":2,"lifetime":43,"total":43,"serviced_on":"2026-06-02","installed_on":null,"last_throw":1780488063.0,"days":{"2026-06-02":2,"2026-06-03":1},"first_seconds":[],"recent_seconds":[],"visits":[{"work":"service","on":"2026-06-02","by":"command line","note":"","throws":41}]}},"ranking":{"policy":"wear","alpha":0.5,"ages":"service"},"queue":{},"alarms":{},"link":"external","link_up":false,"reported_at":{},"throws_began":{},"tallies":{},"day":null}',1780401635.0);
INSERT INTO "yards" VALUES('played','{"format":1,"id":"played","tracks":[{"id":"IN","length":100.0},{"id":"A","length":100.0,"road":"R1"},{"id":"B","length":100.0,"road":"R2"},{"id":"C","length":100.0,"road":"R3"}],"points":[{"id":"P1"},{"id":"P2"}],"signals":[{"id":"S1","at":"IN.b"}],"links":[["IN.b","P1.toe"],["P1.normal","A.a"],["P1.reverse","P2.toe"],["P2.normal","B.a"],["P2.reverse","C.a"]]}',5,'{"devices":{"occupied":[],"unknown":["point:P2","circuit:A","circuit:B","circuit:C","circuit:IN","circuit:P1","circuit:P2"],"faulty":[],"blocked":[],"driven":[],"moving":[],"failed":[]},"lie":{"P1":"R","P2":"N"},"commanded":{"P1":"N","P2":"N"},"locks":[],"ledger":{"P1":{"tracked_from":"2026-06-03","since_service":3,"lifetime":3,"total":3,"serviced_on":null,"installed_on":null,"last_throw":1780488074.0,"days":{"2026-06-03":3},"first_seconds":[],"recent_seconds":[],"visits":[]},"P2":{"tracked_from":"2026-06-03","since_service":0,"lifetime":0,"total":0,"serviced_on":null,"installed_on":null,"last_throw":null,"days":{},"first_seconds":[],"recent_seconds":[],"visits":[]}},"ranking":{"policy":"wear","alpha":0.5,"ages":"service"},"queue":{},"alarms":{},"link":"simulated","link_up":false,"reported_at":{},"throws_began":{},"tallies":{},"day":null}',1780488067.0);
INSERT INTO "yards" VALUES('renamed','{"format":1,"id":"renamed","tracks":[{"id":"IN","length":100.0},{"id":"A","length":100.0,"road":"R1"},{"id":"B","length":100.0,"road":"R2"},{"id":"C","length":100.0,"road":"R3"}],"points":[{"id":"Q1","throws":7},{"id":"P2"}],"signals":[{"id":"S1","at":"IN.b"}],"links":[["IN.b","Q1.toe"],["Q1.normal","A.a"],["Q1.reverse","P2.toe"],["P2.normal","B.a"],["P2.reverse","C.a"]]}',7,'{"devices":{"occupied":[],"unknown":["point:P2","point:Q1","circuit:A","circuit:B","circuit:C","circuit:IN","circuit:P2","circuit:Q1"],"faulty":[],"blocked":[],"driven":[],"moving":[],"failed":[]},"lie":{"P2":"N","Q1":"N"},"commanded":{"P2":"N","Q1":"N"},"locks":[],"ledger":{"P1":{"tracked_from":"2026-06-03","since_service":2,"lifetime":11,"total":11,"serviced_on":"2026-06-03","installed_on":null,"last_throw":1780488089.0,"days":{"2026-06-03":4},"first_seconds":[],"recent_seconds":[],"visits":[{"work":"service","on":"2026-06-03","by":"command line","note":"","throws":9}]},"P2":{"tracked_from":"2026-06-03","since_service":0,"lifetime":0,"total":0,"serviced_on":null,"installed_on":null,"last_throw":null,"days":{},"first_seconds":[],"recent_seconds":[],"visits":[]},"Q1":{"tracked_from":"2026-06-03","since_service":7,"lifetime":7,"total":7,"serviced_on":null,"installed_on":null,"last_throw":null,"days":{},"first_seconds":[],"recent_seconds":[],"visits":[]}},"ranking":{"policy":"wear","alpha":0.5,"ages":"service"},"queue":{},"alarms":{},"link":"external","link_up":false,"reported_at":{},"throws_began":{},"tallies":{},"day":null}',1780488078.0);
COMMIT;
