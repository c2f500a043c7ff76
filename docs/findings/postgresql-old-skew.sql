-- PostgreSQL at serializable. c1 and c2 each write the row that the other has read, and both commit.
/* c1 */ CREATE TABLE skew (id BIGINT PRIMARY KEY, a BIGINT);
/* c1 */ INSERT INTO skew VALUES (1, 0), (2, 0);
/* c1 */ BEGIN ISOLATION LEVEL SERIALIZABLE;
/* c1 */ SELECT a FROM skew WHERE id = 1;
/* c2 */ SET default_transaction_isolation = serializable;
/* c2 */ BEGIN;
/* c2 */ SELECT a FROM skew WHERE id = 2;
/* c2 */ UPDATE skew SET a = 1 WHERE id = 1;
/* c2 */ COMMIT;
/* c2 */ DO 'BEGIN FOR i IN 1..2000 LOOP PERFORM count(*) FROM pg_am; COMMIT; END LOOP; END';
/* c1 */ UPDATE skew SET a = 1 WHERE id = 2;
/* c1 */ COMMIT;
/* c2 */ SELECT id, a FROM skew ORDER BY id;
/* c2 */ DROP TABLE skew;
