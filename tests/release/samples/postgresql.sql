CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.jobs (
    id character varying(16) NOT NULL,
    yard character varying(200) NOT NULL,
    actor character varying(200) NOT NULL,
    request text NOT NULL,
    status character varying(20) NOT NULL,
    done integer NOT NULL,
    total integer NOT NULL,
    result text,
    error text,
    created_at double precision NOT NULL,
    alive_at double precision NOT NULL
);
CREATE TABLE public.journal (
    yard character varying(200) NOT NULL,
    seq bigint NOT NULL,
    "time" double precision NOT NULL,
    actor character varying(200) NOT NULL,
    action character varying(40) NOT NULL,
    detail text NOT NULL,
    events text NOT NULL
);
CREATE TABLE public.receipts (
    yard character varying(200) NOT NULL,
    key character varying(64) NOT NULL,
    answer text NOT NULL
);
CREATE TABLE public.throws (
    yard character varying(200) NOT NULL,
    point character varying(220) NOT NULL,
    day character varying(10) NOT NULL,
    seq bigint NOT NULL,
    nth integer NOT NULL,
    seconds double precision
);
CREATE TABLE public.tokens (
    id character varying(16) NOT NULL,
    digest character varying(64) NOT NULL,
    name character varying(100) NOT NULL,
    role character varying(20) NOT NULL,
    from_environment boolean NOT NULL,
    created_at double precision NOT NULL,
    expires_at double precision,
    revoked_at double precision
);
CREATE TABLE public.yards (
    id character varying(200) NOT NULL,
    layout text NOT NULL,
    seq bigint NOT NULL,
    snapshot text NOT NULL,
    heard_at double precision NOT NULL
);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.journal
    ADD CONSTRAINT journal_pkey PRIMARY KEY (yard, seq);
ALTER TABLE ONLY public.receipts
    ADD CONSTRAINT receipts_pkey PRIMARY KEY (yard, key);
ALTER TABLE ONLY public.throws
    ADD CONSTRAINT throws_pkey PRIMARY KEY (yard, point, day, seq, nth);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_digest_key UNIQUE (digest);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.yards
    ADD CONSTRAINT yards_pkey PRIMARY KEY (id);
