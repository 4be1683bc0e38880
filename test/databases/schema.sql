CREATE TABLE entries (
  key serial PRIMARY KEY,
  id int NOT NULL,
  step text NOT NULL CHECK (step <> 'forbidden'),
  -- A duplicate is refused only by the commit.
  UNIQUE (id, step) DEFERRABLE INITIALLY DEFERRED
);

-- A transaction with the step 'fatal' loses its connection during the commit, before it is stored.
CREATE FUNCTION end_session() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_terminate_backend(pg_backend_pid());
  PERFORM pg_sleep(600);
  RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER end_session AFTER INSERT ON entries DEFERRABLE INITIALLY DEFERRED
  FOR EACH ROW WHEN (NEW.step = 'fatal') EXECUTE FUNCTION end_session();

CREATE TABLE authors (id int PRIMARY KEY, name text NOT NULL);
CREATE TABLE books (id int PRIMARY KEY, author_id int NOT NULL REFERENCES authors);
