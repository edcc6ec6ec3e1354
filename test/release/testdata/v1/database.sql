--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: delete_node_rounds(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.delete_node_rounds() RETURNS trigger
    LANGUAGE plpgsql
    AS $_$
begin
    execute format('delete from %I.node_rounds where run_id = $1', tg_table_schema) using old.run_id;
    return null;
end
$_$;


--
-- Name: lifetime_days(text, double precision); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.lifetime_days(run_id text, level double precision) RETURNS double precision
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
    AS $$
    select r.day
    from rounds r
    where r.run_id = lifetime_days.run_id and r.coverage < lifetime_days.level - 1e-9
    order by r.round
    limit 1
$$;


--
-- Name: FUNCTION lifetime_days(run_id text, level double precision); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.lifetime_days(run_id text, level double precision) IS 'Field time before the first round below a level of coverage (0 to 1); null if there is none (days).';


--
-- Name: node_terms(text, integer); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.node_terms(of_run text, tallied integer) RETURNS TABLE(node text, days_awake double precision, days_asleep double precision, days_lost double precision, radius_days double precision, start_mah double precision, died_round integer, is_last boolean, x double precision, y double precision, state text, energy_mah double precision)
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
    select t.node, t.days_awake, t.days_asleep, t.days_lost, t.radius_days, t.start_mah, t.died_round,
           false, null, null, null, null
    from node_tallies t
    where t.run_id = of_run
    union all
    select n.node,
           case when n.state = 'awake' then r.days else 0 end,
           case when n.state = 'asleep' then r.days else 0 end,
           case when n.state = 'lost' then r.days else 0 end,
           case when n.state = 'awake' then r.days * n.radius else 0 end,
           case when r.round = 1 then n.energy_mah end,
           case when n.state = 'dead' then r.round end,
           r.is_last, n.x, n.y, n.state, n.energy_mah
    from (select round, coalesce(lead(day) over w - day, 0) as days, lead(day) over w is null as is_last
          from rounds
          where run_id = of_run and round > tallied
          window w as (order by round)) r,
         lateral (select * from node_rounds where run_id = of_run and round = r.round offset 0) n
$$;


--
-- Name: FUNCTION node_terms(of_run text, tallied integer); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.node_terms(of_run text, tallied integer) IS 'What node_lives sums: a run''s tallies, and its rounds after those. The last round has no length yet.';


--
-- Name: run(text); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.run(ref text) RETURNS text
    LANGUAGE plpgsql STABLE STRICT COST 10000 PARALLEL SAFE
    AS $$
declare
    fits text[];
begin
    if exists (select from runs where run_id = ref) then
        return ref;
    elsif ref = '' then
        fits = '{}';
    elsif ref = 'current' then
        fits = array(select run_id from runs where status = 'running');
    elsif ref = 'latest' then
        fits = array(select run_id from runs order by started_at desc, run_id limit 1);
    elsif exists (select from runs where name = ref) then
        fits = array(select run_id from runs where name = ref and status = 'running');
        if fits = '{}' then
            fits = array(select run_id from runs where name = ref order by started_at desc, run_id limit 1);
        end if;
    else
        fits = array(select run_id from runs where starts_with(run_id, ref));
    end if;

    if cardinality(fits) = 0 then
        raise no_data_found using message = format('there is no run %L in this database', ref),
            hint = '"select * from run_lifetimes" lists the runs, and "saraband db load RUN" adds one.';
    elsif cardinality(fits) > 1 then
        raise too_many_rows using message = format('%L fits %s runs; give an id', ref, cardinality(fits)),
            detail = (select string_agg(format('%s %L', run_id, name), ', ' order by started_at desc)
                      from runs where run_id = any (fits[:10]));
    end if;
    return fits[1];
end
$$;


--
-- Name: FUNCTION run(ref text); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.run(ref text) IS 'The id of the run that an id, current, latest, a name or the start of an id means, in that order.';


--
-- Name: setup_id(text); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.setup_id(run_id text) RETURNS text
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
    SET extra_float_digits TO '1'
    AS $$
    select left(encode(sha256(convert_to(concat(u.area, u.settings - '{name,seed,policy,sara,hold}'::text[], (
        select string_agg((node, x, y, class, min_radius, max_radius, energy_mah, capacity_mah,
                           draw_a, draw_b, draw_c, draw_asleep, message_mah)::text, '' order by node)
        from nodes n
        where n.run_id = u.run_id and n.joined_round is null)), 'UTF8')), 'hex'), 16)
    from runs u
    where u.run_id = setup_id.run_id
$$;


--
-- Name: FUNCTION setup_id(run_id text); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.setup_id(run_id text) IS 'Computes runs.setup_id.';


--
-- Name: tally_nodes(text); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.tally_nodes(of_run text) RETURNS void
    LANGUAGE sql
    AS $$
    select from runs where run_id = of_run for no key update;

    insert into node_tallies
    select u.run_id, t.node, sum(days_awake), sum(days_asleep), sum(days_lost), sum(radius_days), max(start_mah), min(died_round)
    from runs u, node_terms(u.run_id, u.tallied) t
    where u.run_id = of_run and u.tallied < u.rounds - 1 and not t.is_last
    group by u.run_id, t.node
    on conflict (run_id, node) do update
    set days_awake = excluded.days_awake, days_asleep = excluded.days_asleep, days_lost = excluded.days_lost,
        radius_days = excluded.radius_days, died_round = excluded.died_round;

    update runs set tallied = rounds - 1 where run_id = of_run and tallied < rounds - 1;
$$;


--
-- Name: FUNCTION tally_nodes(of_run text); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.tally_nodes(of_run text) IS 'Brings node_tallies up to a run''s last round. It changes no answer, only its speed.';


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: detections; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.detections (
    run_id text NOT NULL COLLATE pg_catalog."C",
    round integer NOT NULL,
    node text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    sonar smallint NOT NULL,
    distance double precision NOT NULL,
    at timestamp with time zone NOT NULL
);


--
-- Name: TABLE detections; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.detections IS 'One row for each echo that a sonar reported.';


--
-- Name: COLUMN detections.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.run_id IS 'The run (id).';


--
-- Name: COLUMN detections.round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.round IS 'The round whose plan was in force (number, from 1).';


--
-- Name: COLUMN detections.node; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.node IS 'The node (id).';


--
-- Name: COLUMN detections.seq; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.seq IS 'Rises by one within a life of the node''s agent, so a gap shows detections that it had to drop (number).';


--
-- Name: COLUMN detections.sonar; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.sonar IS 'Which of the node''s sonars (number, from 0).';


--
-- Name: COLUMN detections.distance; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.distance IS 'From the node to the echo (m).';


--
-- Name: COLUMN detections.at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.at IS 'When it was heard (wall clock).';


--
-- Name: events; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.events (
    run_id text NOT NULL COLLATE pg_catalog."C",
    round integer NOT NULL,
    seq integer NOT NULL,
    kind text NOT NULL,
    node text COLLATE pg_catalog."C",
    detail text NOT NULL
);


--
-- Name: TABLE events; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.events IS 'What happened that the rows of a round do not explain.';


--
-- Name: COLUMN events.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.events.run_id IS 'The run (id).';


--
-- Name: COLUMN events.round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.events.round IS 'The first round stored after the event (number, from 1).';


--
-- Name: COLUMN events.seq; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.events.seq IS 'Its place among that round''s events (number, from 1).';


--
-- Name: COLUMN events.kind; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.events.kind IS 'What happened, such as node_died or node_lost (name).';


--
-- Name: COLUMN events.node; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.events.node IS 'The node, or null if it concerns the whole field (id).';


--
-- Name: COLUMN events.detail; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.events.detail IS 'The particulars (text).';


--
-- Name: nodes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.nodes (
    run_id text NOT NULL COLLATE pg_catalog."C",
    node text NOT NULL COLLATE pg_catalog."C",
    x double precision NOT NULL,
    y double precision NOT NULL,
    class text NOT NULL,
    device text,
    min_radius double precision NOT NULL,
    max_radius double precision NOT NULL,
    energy_mah double precision NOT NULL,
    capacity_mah double precision NOT NULL,
    draw_a double precision NOT NULL,
    draw_b double precision NOT NULL,
    draw_c double precision NOT NULL,
    draw_asleep double precision NOT NULL,
    message_mah double precision NOT NULL,
    joined_round integer
);


--
-- Name: TABLE nodes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.nodes IS 'One row for each node, as it stood at the start of a run.';


--
-- Name: COLUMN nodes.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.run_id IS 'The run (id).';


--
-- Name: COLUMN nodes.node; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.node IS 'The node; the id column of a node file (id).';


--
-- Name: COLUMN nodes.x; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.x IS 'Position (m).';


--
-- Name: COLUMN nodes.y; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.y IS 'Position (m).';


--
-- Name: COLUMN nodes.class; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.class IS 'Whether it can change its radius (adjustable or fixed).';


--
-- Name: COLUMN nodes.device; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.device IS 'The run file''s kind of device, or null (name).';


--
-- Name: COLUMN nodes.min_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.min_radius IS 'The smallest sensing radius (m).';


--
-- Name: COLUMN nodes.max_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.max_radius IS 'The largest sensing radius (m).';


--
-- Name: COLUMN nodes.energy_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.energy_mah IS 'Charge at the start of the run (mAh).';


--
-- Name: COLUMN nodes.capacity_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.capacity_mah IS 'Charge of a full battery (mAh).';


--
-- Name: COLUMN nodes.draw_a; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.draw_a IS 'Awake at radius r, the node draws draw_a * r^draw_c + draw_b (mAh a day per m^draw_c).';


--
-- Name: COLUMN nodes.draw_b; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.draw_b IS 'The part of the draw that no radius changes (mAh a day).';


--
-- Name: COLUMN nodes.draw_c; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.draw_c IS 'The exponent of the radius in the draw (number).';


--
-- Name: COLUMN nodes.draw_asleep; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.draw_asleep IS 'The draw while asleep (mAh a day).';


--
-- Name: COLUMN nodes.message_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.message_mah IS 'The cost of sending or receiving a message (mAh).';


--
-- Name: COLUMN nodes.joined_round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.joined_round IS 'The first round of a node that the run did not list; else null (number, from 1).';


--
-- Name: rounds; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.rounds (
    run_id text NOT NULL COLLATE pg_catalog."C",
    round integer NOT NULL,
    coverage double precision NOT NULL,
    max_coverage double precision NOT NULL,
    awake integer NOT NULL,
    asleep integer NOT NULL,
    dead integer NOT NULL,
    iterations integer NOT NULL,
    messages bigint NOT NULL,
    plan_ms double precision NOT NULL,
    lost integer NOT NULL,
    day double precision NOT NULL,
    at timestamp with time zone NOT NULL
);


--
-- Name: TABLE rounds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.rounds IS 'One row for each round: a plan that holds until the next round starts.';


--
-- Name: COLUMN rounds.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.run_id IS 'The run (id).';


--
-- Name: COLUMN rounds.round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.round IS 'The round (number, from 1).';


--
-- Name: COLUMN rounds.coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.coverage IS 'Ground inside the confirmed radii (share of the area, 0 to 1).';


--
-- Name: COLUMN rounds.max_coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.max_coverage IS 'Ground inside the offered radii (share of the area, 0 to 1).';


--
-- Name: COLUMN rounds.awake; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.awake IS 'Nodes that sense (count).';


--
-- Name: COLUMN rounds.asleep; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.asleep IS 'Nodes that sleep (count).';


--
-- Name: COLUMN rounds.dead; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.dead IS 'Nodes that cannot pay for their smallest radius through an interval (count).';


--
-- Name: COLUMN rounds.iterations; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.iterations IS 'Iterations until the last node had decided (count).';


--
-- Name: COLUMN rounds.messages; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.messages IS 'Messages to and from the planner, resends included (count).';


--
-- Name: COLUMN rounds.plan_ms; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.plan_ms IS 'Wall-clock time from the survey to the last confirmation (ms).';


--
-- Name: COLUMN rounds.lost; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.lost IS 'Nodes that are silent or broken (count).';


--
-- Name: COLUMN rounds.day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.day IS 'Field time at the round''s start (days).';


--
-- Name: COLUMN rounds.at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.at IS 'When the plan was in force (wall clock).';


--
-- Name: runs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.runs (
    run_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    mode text NOT NULL,
    policy text NOT NULL,
    seed bigint NOT NULL,
    coverage_target double precision NOT NULL,
    "interval" interval NOT NULL,
    nodes integer NOT NULL,
    rounds integer DEFAULT 0 NOT NULL,
    status text DEFAULT 'running'::text NOT NULL,
    reason text DEFAULT ''::text NOT NULL,
    settings jsonb NOT NULL,
    area jsonb NOT NULL,
    area_m2 double precision NOT NULL,
    version text NOT NULL,
    started_at timestamp with time zone NOT NULL,
    ended_at timestamp with time zone,
    origin_lat double precision,
    origin_lon double precision,
    setup_id text COLLATE pg_catalog."C",
    tallied integer DEFAULT 0 NOT NULL
);


--
-- Name: TABLE runs; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.runs IS 'One row for each run.';


--
-- Name: COLUMN runs.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.run_id IS 'Identifies the run (id, 16 hexadecimal digits).';


--
-- Name: COLUMN runs.name; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.name IS 'What its owner called it; may be empty and need not be unique (text).';


--
-- Name: COLUMN runs.mode; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.mode IS 'How its messages travelled (mqtt or sim).';


--
-- Name: COLUMN runs.policy; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.policy IS 'The policy that chose the radii (name).';


--
-- Name: COLUMN runs.seed; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.seed IS 'The seed of every random draw (number).';


--
-- Name: COLUMN runs.coverage_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.coverage_target IS 'The run ends with the first round below this (share of the area, 0 to 1).';


--
-- Name: COLUMN runs."interval"; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs."interval" IS 'Field time between planned rounds (interval).';


--
-- Name: COLUMN runs.nodes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.nodes IS 'Nodes at the start (count).';


--
-- Name: COLUMN runs.rounds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.rounds IS 'Rounds that this database holds (count).';


--
-- Name: COLUMN runs.status; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.status IS 'How it ended; a killed run stays running (running, finished, stopped or failed).';


--
-- Name: COLUMN runs.reason; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.reason IS 'Why it ended (text).';


--
-- Name: COLUMN runs.settings; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.settings IS 'The resolved run file, without its nodes (JSON).';


--
-- Name: COLUMN runs.area; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.area IS 'The ground to watch, as a list of convex outlines of [x, y] points (m).';


--
-- Name: COLUMN runs.area_m2; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.area_m2 IS 'The size of that ground (m^2).';


--
-- Name: COLUMN runs.version; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.version IS 'The release of Saraband that made the run (text).';


--
-- Name: COLUMN runs.started_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.started_at IS 'When it started (wall clock).';


--
-- Name: COLUMN runs.ended_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.ended_at IS 'When it ended; null while running (wall clock).';


--
-- Name: COLUMN runs.origin_lat; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.origin_lat IS 'The latitude of x = 0, y = 0; null if the run has no place on the Earth (degrees, WGS 84).';


--
-- Name: COLUMN runs.origin_lon; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.origin_lon IS 'The longitude of x = 0, y = 0; x points east and y north (degrees, WGS 84).';


--
-- Name: COLUMN runs.setup_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.setup_id IS 'Shared by runs that differ only in name, seed, policy and its options (id, 16 hexadecimal digits).';


--
-- Name: COLUMN runs.tallied; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.tallied IS 'Rounds that node_tallies sums up (count).';


--
-- Name: node_lives; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.node_lives AS
 SELECT u.run_id,
    l.node,
    ( SELECT n.class
           FROM public.nodes n
          WHERE ((n.run_id = u.run_id) AND (n.node = l.node))) AS class,
    l.x,
    l.y,
    l.state,
    l.days_awake,
    l.days_asleep,
    l.days_lost,
    l.mean_radius,
    (COALESCE(l.start_mah, ( SELECT n.energy_mah
           FROM public.nodes n
          WHERE ((n.run_id = u.run_id) AND (n.node = l.node)))) - l.left_mah) AS spent_mah,
    l.left_mah,
    l.died_round,
    ( SELECT r.day
           FROM public.rounds r
          WHERE ((r.run_id = u.run_id) AND (r.round = l.died_round))) AS died_day
   FROM public.runs u,
    LATERAL ( SELECT (node_terms.node COLLATE "C") AS node,
            max(node_terms.x) FILTER (WHERE node_terms.is_last) AS x,
            max(node_terms.y) FILTER (WHERE node_terms.is_last) AS y,
            max(node_terms.state) FILTER (WHERE node_terms.is_last) AS state,
            max(node_terms.energy_mah) FILTER (WHERE node_terms.is_last) AS left_mah,
            sum(node_terms.days_awake) AS days_awake,
            sum(node_terms.days_asleep) AS days_asleep,
            sum(node_terms.days_lost) AS days_lost,
            (sum(node_terms.radius_days) / NULLIF(sum(node_terms.days_awake), (0)::double precision)) AS mean_radius,
            max(node_terms.start_mah) AS start_mah,
            min(node_terms.died_round) AS died_round
           FROM public.node_terms(u.run_id, u.tallied) node_terms(node, days_awake, days_asleep, days_lost, radius_days, start_mah, died_round, is_last, x, y, state, energy_mah)
          GROUP BY (node_terms.node COLLATE "C")) l;


--
-- Name: VIEW node_lives; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.node_lives IS 'One row for each node of a run: its life up to the start of the last round.';


--
-- Name: COLUMN node_lives.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.run_id IS 'The run (id).';


--
-- Name: COLUMN node_lives.node; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.node IS 'The node (id).';


--
-- Name: COLUMN node_lives.class; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.class IS 'Whether it can change its radius (adjustable or fixed).';


--
-- Name: COLUMN node_lives.x; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.x IS 'Position in the last round (m).';


--
-- Name: COLUMN node_lives.y; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.y IS 'Position in the last round (m).';


--
-- Name: COLUMN node_lives.state; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.state IS 'What it does in the last round (awake, asleep, dead or lost).';


--
-- Name: COLUMN node_lives.days_awake; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.days_awake IS 'Field time awake (days).';


--
-- Name: COLUMN node_lives.days_asleep; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.days_asleep IS 'Field time asleep (days).';


--
-- Name: COLUMN node_lives.days_lost; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.days_lost IS 'Field time silent or broken (days).';


--
-- Name: COLUMN node_lives.mean_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.mean_radius IS 'Its radius while awake, weighted by time; null if it never was (m).';


--
-- Name: COLUMN node_lives.spent_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.spent_mah IS 'Charge in its first round, less that in the last (mAh).';


--
-- Name: COLUMN node_lives.left_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.left_mah IS 'Charge at the start of the last round (mAh).';


--
-- Name: COLUMN node_lives.died_round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.died_round IS 'The first round in which it was dead, or null (number, from 1).';


--
-- Name: COLUMN node_lives.died_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.died_day IS 'Field time at the start of that round, or null (days).';


--
-- Name: node_rounds; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.node_rounds (
    run_id text NOT NULL COLLATE pg_catalog."C",
    round integer NOT NULL,
    node text NOT NULL COLLATE pg_catalog."C",
    x double precision NOT NULL,
    y double precision NOT NULL,
    state text NOT NULL COLLATE pg_catalog."C",
    radius double precision NOT NULL,
    min_radius double precision NOT NULL,
    offered_radius double precision NOT NULL,
    energy_mah double precision NOT NULL,
    energy_measured boolean DEFAULT false NOT NULL
);


--
-- Name: TABLE node_rounds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.node_rounds IS 'One row for each node in each round.';


--
-- Name: COLUMN node_rounds.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.run_id IS 'The run (id).';


--
-- Name: COLUMN node_rounds.round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.round IS 'The round (number, from 1).';


--
-- Name: COLUMN node_rounds.node; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.node IS 'The node (id).';


--
-- Name: COLUMN node_rounds.x; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.x IS 'Position (m).';


--
-- Name: COLUMN node_rounds.y; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.y IS 'Position (m).';


--
-- Name: COLUMN node_rounds.state; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.state IS 'What the node does (awake, asleep, dead or lost).';


--
-- Name: COLUMN node_rounds.radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.radius IS 'The confirmed sensing radius; 0 unless awake (m).';


--
-- Name: COLUMN node_rounds.min_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.min_radius IS 'The smallest sensing radius (m).';


--
-- Name: COLUMN node_rounds.offered_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.offered_radius IS 'The largest radius that it can pay for through the interval; 0 if dead or lost (m).';


--
-- Name: COLUMN node_rounds.energy_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.energy_mah IS 'Charge at the round''s start (mAh).';


--
-- Name: COLUMN node_rounds.energy_measured; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.energy_measured IS 'Whether energy_mah is from a gauge, and not from the energy model (boolean).';


--
-- Name: node_tallies; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.node_tallies (
    run_id text NOT NULL COLLATE pg_catalog."C",
    node text NOT NULL COLLATE pg_catalog."C",
    days_awake double precision NOT NULL,
    days_asleep double precision NOT NULL,
    days_lost double precision NOT NULL,
    radius_days double precision NOT NULL,
    start_mah double precision,
    died_round integer
)
WITH (fillfactor='45');


--
-- Name: TABLE node_tallies; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.node_tallies IS 'Sums over the first runs.tallied rounds, for node_lives. Query that view instead.';


--
-- Name: COLUMN node_tallies.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.run_id IS 'The run (id).';


--
-- Name: COLUMN node_tallies.node; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.node IS 'The node (id).';


--
-- Name: COLUMN node_tallies.days_awake; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.days_awake IS 'Field time awake (days).';


--
-- Name: COLUMN node_tallies.days_asleep; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.days_asleep IS 'Field time asleep (days).';


--
-- Name: COLUMN node_tallies.days_lost; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.days_lost IS 'Field time lost (days).';


--
-- Name: COLUMN node_tallies.radius_days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.radius_days IS 'The sum of radius times time (m days).';


--
-- Name: COLUMN node_tallies.start_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.start_mah IS 'Charge in round 1; null if it joined later (mAh).';


--
-- Name: COLUMN node_tallies.died_round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.died_round IS 'The first round in which it was dead, or null (number, from 1).';


--
-- Name: policy_lifetimes; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.policy_lifetimes AS
 SELECT runs.setup_id,
    runs.policy,
    (runs.settings -> runs.policy) AS options,
    runs.nodes,
    runs.coverage_target,
    count(*) AS runs,
    count(days.days) AS ended,
    avg(days.days) AS mean_days,
    min(days.days) AS min_days,
    max(days.days) AS max_days,
    (avg(days.days) / NULLIF((sum(sum(days.days) FILTER (WHERE (runs.policy = 'sara'::text))) OVER setup / (NULLIF(sum(count(days.days) FILTER (WHERE (runs.policy = 'sara'::text))) OVER setup, (0)::numeric))::double precision), (0)::double precision)) AS versus_sara
   FROM public.runs,
    LATERAL public.lifetime_days(runs.run_id, runs.coverage_target) days(days)
  GROUP BY runs.setup_id, runs.policy, (runs.settings -> runs.policy), runs.nodes, runs.coverage_target
  WINDOW setup AS (PARTITION BY runs.setup_id);


--
-- Name: VIEW policy_lifetimes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.policy_lifetimes IS 'One row for each policy on each setup, so that like is compared with like.';


--
-- Name: COLUMN policy_lifetimes.setup_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.setup_id IS 'The nodes and settings that the runs share (id).';


--
-- Name: COLUMN policy_lifetimes.policy; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.policy IS 'The policy that chose the radii (name).';


--
-- Name: COLUMN policy_lifetimes.options; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.options IS 'The run file''s section of that name, or null (JSON).';


--
-- Name: COLUMN policy_lifetimes.nodes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.nodes IS 'Nodes in each run (count).';


--
-- Name: COLUMN policy_lifetimes.coverage_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.coverage_target IS 'The level that defines the lifetime (share of the area, 0 to 1).';


--
-- Name: COLUMN policy_lifetimes.runs; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.runs IS 'Runs (count).';


--
-- Name: COLUMN policy_lifetimes.ended; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.ended IS 'Runs that fell below the target; only these have a lifetime (count).';


--
-- Name: COLUMN policy_lifetimes.mean_days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.mean_days IS 'Their mean lifetime (days).';


--
-- Name: COLUMN policy_lifetimes.min_days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.min_days IS 'Their shortest lifetime (days).';


--
-- Name: COLUMN policy_lifetimes.max_days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.max_days IS 'Their longest lifetime (days).';


--
-- Name: COLUMN policy_lifetimes.versus_sara; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.policy_lifetimes.versus_sara IS 'mean_days over the mean of all sara runs on this setup, or null (ratio).';


--
-- Name: run_lifetimes; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.run_lifetimes AS
 SELECT runs.run_id,
    runs.name,
    runs.policy,
    runs.nodes,
    runs.rounds,
    runs.status,
    public.lifetime_days(runs.run_id, (0.99)::double precision) AS days_99,
    public.lifetime_days(runs.run_id, (0.95)::double precision) AS days_95,
    public.lifetime_days(runs.run_id, (0.9)::double precision) AS days_90,
    public.lifetime_days(runs.run_id, (0.8)::double precision) AS days_80,
    runs.coverage_target,
    public.lifetime_days(runs.run_id, runs.coverage_target) AS days_target,
    runs.started_at
   FROM public.runs;


--
-- Name: VIEW run_lifetimes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.run_lifetimes IS 'One row for each run, with its lifetimes. Null means not reached.';


--
-- Name: COLUMN run_lifetimes.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.run_id IS 'The run (id).';


--
-- Name: COLUMN run_lifetimes.name; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.name IS 'What its owner called it (text).';


--
-- Name: COLUMN run_lifetimes.policy; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.policy IS 'The policy that chose the radii (name).';


--
-- Name: COLUMN run_lifetimes.nodes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.nodes IS 'Nodes at the start (count).';


--
-- Name: COLUMN run_lifetimes.rounds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.rounds IS 'Rounds that this database holds (count).';


--
-- Name: COLUMN run_lifetimes.status; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.status IS 'How it ended (running, finished, stopped or failed).';


--
-- Name: COLUMN run_lifetimes.days_99; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.days_99 IS 'Lifetime at 99% coverage (days).';


--
-- Name: COLUMN run_lifetimes.days_95; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.days_95 IS 'Lifetime at 95% coverage (days).';


--
-- Name: COLUMN run_lifetimes.days_90; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.days_90 IS 'Lifetime at 90% coverage (days).';


--
-- Name: COLUMN run_lifetimes.days_80; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.days_80 IS 'Lifetime at 80% coverage (days).';


--
-- Name: COLUMN run_lifetimes.coverage_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.coverage_target IS 'The run''s own target (share of the area, 0 to 1).';


--
-- Name: COLUMN run_lifetimes.days_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.days_target IS 'Lifetime at that target (days).';


--
-- Name: COLUMN run_lifetimes.started_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.started_at IS 'When it started (wall clock).';


--
-- Name: saraband_schema; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.saraband_schema (
    version integer NOT NULL
);


--
-- Name: sweep_lifetimes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.sweep_lifetimes (
    sweep_id text NOT NULL COLLATE pg_catalog."C",
    experiment text NOT NULL,
    scenario text NOT NULL,
    nodes integer NOT NULL,
    fixed_share double precision NOT NULL,
    policy text NOT NULL,
    criterion text,
    max_iterations bigint,
    coverage double precision NOT NULL,
    seed bigint NOT NULL,
    days double precision NOT NULL,
    ceiling_days double precision NOT NULL,
    run_id text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: TABLE sweep_lifetimes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.sweep_lifetimes IS 'One row for each point on the axes of a sweep, as it was last defined.';


--
-- Name: COLUMN sweep_lifetimes.sweep_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.sweep_id IS 'The sweep (id).';


--
-- Name: COLUMN sweep_lifetimes.experiment; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.experiment IS 'The experiment in the sweep file (name).';


--
-- Name: COLUMN sweep_lifetimes.scenario; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.scenario IS 'The kind of field (name).';


--
-- Name: COLUMN sweep_lifetimes.nodes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.nodes IS 'Nodes at the start (count).';


--
-- Name: COLUMN sweep_lifetimes.fixed_share; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.fixed_share IS 'Nodes with a fixed radius (share of the nodes, 0 to 1).';


--
-- Name: COLUMN sweep_lifetimes.policy; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.policy IS 'The policy with its options, or what the sweep file calls it (name).';


--
-- Name: COLUMN sweep_lifetimes.criterion; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.criterion IS 'SARA''s criterion; null under other policies (name).';


--
-- Name: COLUMN sweep_lifetimes.max_iterations; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.max_iterations IS 'SARA''s K; 0 for no limit, null under other policies (count).';


--
-- Name: COLUMN sweep_lifetimes.coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.coverage IS 'The level that defines the lifetime (share of the area, 0 to 1).';


--
-- Name: COLUMN sweep_lifetimes.seed; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.seed IS 'The seed of every random draw (number).';


--
-- Name: COLUMN sweep_lifetimes.days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.days IS 'Field time before the first round below that level (days).';


--
-- Name: COLUMN sweep_lifetimes.ceiling_days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.ceiling_days IS 'The lifetime if no charge were wasted (days).';


--
-- Name: COLUMN sweep_lifetimes.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.run_id IS 'The run, in sweep_runs; several rows may share one (id).';


--
-- Name: sweep_runs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.sweep_runs (
    sweep_id text NOT NULL COLLATE pg_catalog."C",
    run_id text NOT NULL COLLATE pg_catalog."C",
    policy text NOT NULL,
    nodes integer NOT NULL,
    seed bigint NOT NULL,
    coverage_target double precision NOT NULL,
    rounds integer NOT NULL,
    iterations integer NOT NULL,
    days_99 double precision,
    days_95 double precision,
    days_90 double precision,
    days_80 double precision,
    days_target double precision NOT NULL,
    settings jsonb NOT NULL,
    version text NOT NULL,
    seconds double precision NOT NULL
);


--
-- Name: TABLE sweep_runs; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.sweep_runs IS 'One row for each run of a sweep, those of its earlier definitions included.';


--
-- Name: COLUMN sweep_runs.sweep_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.sweep_id IS 'The sweep (id).';


--
-- Name: COLUMN sweep_runs.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.run_id IS 'A digest of the run''s nodes and settings (id, 16 hexadecimal digits).';


--
-- Name: COLUMN sweep_runs.policy; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.policy IS 'The policy that chose the radii (name).';


--
-- Name: COLUMN sweep_runs.nodes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.nodes IS 'Nodes at the start (count).';


--
-- Name: COLUMN sweep_runs.seed; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.seed IS 'The seed of every random draw (number).';


--
-- Name: COLUMN sweep_runs.coverage_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.coverage_target IS 'The run ended with the first round below this (share of the area, 0 to 1).';


--
-- Name: COLUMN sweep_runs.rounds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.rounds IS 'Rounds in the run (count).';


--
-- Name: COLUMN sweep_runs.iterations; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.iterations IS 'The most iterations that SARA took in a round; 0 under other policies (count).';


--
-- Name: COLUMN sweep_runs.days_99; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.days_99 IS 'Lifetime at 99% coverage; null if not reached (days).';


--
-- Name: COLUMN sweep_runs.days_95; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.days_95 IS 'Lifetime at 95% coverage; null if not reached (days).';


--
-- Name: COLUMN sweep_runs.days_90; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.days_90 IS 'Lifetime at 90% coverage; null if not reached (days).';


--
-- Name: COLUMN sweep_runs.days_80; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.days_80 IS 'Lifetime at 80% coverage; null if not reached (days).';


--
-- Name: COLUMN sweep_runs.days_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.days_target IS 'Lifetime at the run''s own target (days).';


--
-- Name: COLUMN sweep_runs.settings; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.settings IS 'The resolved run file, without its nodes (JSON).';


--
-- Name: COLUMN sweep_runs.version; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.version IS 'The release of Saraband that made the run (text).';


--
-- Name: COLUMN sweep_runs.seconds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.seconds IS 'How long the run took, by the wall clock (s).';


--
-- Name: sweep_series; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.sweep_series (
    sweep_id text NOT NULL COLLATE pg_catalog."C",
    run_id text NOT NULL COLLATE pg_catalog."C",
    class text NOT NULL,
    day double precision NOT NULL,
    coverage double precision NOT NULL,
    awake integer NOT NULL,
    asleep integer NOT NULL,
    dead integer NOT NULL,
    mean_radius double precision,
    mean_energy_mah double precision NOT NULL
);


--
-- Name: TABLE sweep_series; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.sweep_series IS 'The runs of sweeps over time: one row for each class of node in each sample.';


--
-- Name: COLUMN sweep_series.sweep_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.sweep_id IS 'The sweep (id).';


--
-- Name: COLUMN sweep_series.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.run_id IS 'The run, in sweep_runs (id).';


--
-- Name: COLUMN sweep_series.class; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.class IS 'The nodes that the row is about; all for the whole field (name).';


--
-- Name: COLUMN sweep_series.day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.day IS 'The sample is the first round that starts at or after this field time (days).';


--
-- Name: COLUMN sweep_series.coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.coverage IS 'What these nodes cover by themselves (share of the area, 0 to 1).';


--
-- Name: COLUMN sweep_series.awake; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.awake IS 'Nodes awake (count).';


--
-- Name: COLUMN sweep_series.asleep; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.asleep IS 'Nodes asleep (count).';


--
-- Name: COLUMN sweep_series.dead; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.dead IS 'Nodes dead (count).';


--
-- Name: COLUMN sweep_series.mean_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.mean_radius IS 'Mean radius of the awake nodes; null if none is awake (m).';


--
-- Name: COLUMN sweep_series.mean_energy_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_series.mean_energy_mah IS 'Mean charge left, dead nodes included (mAh).';


--
-- Name: sweeps; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.sweeps (
    sweep_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    definition text NOT NULL,
    started_at timestamp with time zone NOT NULL
);


--
-- Name: TABLE sweeps; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.sweeps IS 'One row for each sweep, which is to say for each folder.';


--
-- Name: COLUMN sweeps.sweep_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweeps.sweep_id IS 'Identifies the sweep (id, 16 hexadecimal digits).';


--
-- Name: COLUMN sweeps.name; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweeps.name IS 'What its owner called it; need not be unique (text).';


--
-- Name: COLUMN sweeps.definition; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweeps.definition IS 'The sweep file, as last run (YAML).';


--
-- Name: COLUMN sweeps.started_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweeps.started_at IS 'When its folder was made (wall clock).';


--
-- Data for Name: detections; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.detections (run_id, round, node, seq, sonar, distance, at) FROM stdin;
8b4ec127372083e8	1	gate	944802537792339969	0	1.25	2026-12-21 10:25:48.378816+00
8b4ec127372083e8	2	gate	944802537792339970	0	1.25	2026-12-21 10:25:49.880804+00
8b4ec127372083e8	3	gate	944802537792339971	0	1.25	2026-12-21 10:25:51.383724+00
8b4ec127372083e8	5	gate	944802537792339972	0	1.25	2026-12-21 10:25:52.886459+00
\.


--
-- Data for Name: events; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.events (run_id, round, seq, kind, node, detail) FROM stdin;
8b4ec127372083e8	3	1	node_joined	well	
d5877e2352a6e66e	8	1	node_died	d	0.04 mAh do not last an interval
d5877e2352a6e66e	10	1	node_died	a	0.00 mAh do not last an interval
d5877e2352a6e66e	10	2	node_died	j	0.01 mAh do not last an interval
d5877e2352a6e66e	12	1	node_died	n	0.00 mAh do not last an interval
d5877e2352a6e66e	13	1	node_died	c	0.98 mAh do not last an interval
d5877e2352a6e66e	13	2	node_died	k	0.18 mAh do not last an interval
d5877e2352a6e66e	14	1	node_died	e	0.00 mAh do not last an interval
8837359b3539d25d	32	1	node_died	l	0.60 mAh do not last an interval
8837359b3539d25d	33	1	node_died	k	0.18 mAh do not last an interval
8837359b3539d25d	34	1	node_died	e	0.00 mAh do not last an interval
8837359b3539d25d	35	1	node_died	g	2.47 mAh do not last an interval
8837359b3539d25d	35	2	node_died	n	0.00 mAh do not last an interval
8837359b3539d25d	36	1	node_died	a	0.00 mAh do not last an interval
8837359b3539d25d	36	2	node_died	i	2.90 mAh do not last an interval
8837359b3539d25d	37	1	node_died	b	1.74 mAh do not last an interval
8837359b3539d25d	37	2	node_died	d	0.04 mAh do not last an interval
8837359b3539d25d	37	3	node_died	m	1.40 mAh do not last an interval
\.


--
-- Data for Name: node_rounds; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.node_rounds (run_id, round, node, x, y, state, radius, min_radius, offered_radius, energy_mah, energy_measured) FROM stdin;
8b4ec127372083e8	1	gate	3.021	4.002	awake	3.469	2	6	1479.9934558599998	t
8b4ec127372083e8	1	shed	9	3	awake	3.28125	2	6	1840	f
8b4ec127372083e8	2	gate	3.021	4.002	awake	3.657	2	6	1469.12585761	t
8b4ec127372083e8	2	shed	9	3	awake	3	2	6	1835.0241604309083	f
8b4ec127372083e8	3	gate	3.021	4.002	awake	3.094	2	6	1458.6382510899998	t
8b4ec127372083e8	3	shed	9	3	awake	3.1875	2	6	1831.0911604309083	f
8b4ec127372083e8	3	well	6	7	awake	1.59375	0	6	1840	f
8b4ec127372083e8	4	gate	3.021	4.002	awake	3.094	2	6	1448.9587059199998	t
8b4ec127372083e8	4	shed	9	3	awake	3.1875	2	6	1826.4837763977052	f
8b4ec127372083e8	4	well	6	7	awake	1.59375	0	6	1838.9410769958497	f
8b4ec127372083e8	5	gate	3.021	4.002	awake	3.094	2	6	1440.9538529399997	t
8b4ec127372083e8	5	shed	9	3	awake	3.09375	2	6	1821.8763923645022	f
8b4ec127372083e8	5	well	6	7	awake	1.875	0	6	1837.8821539916994	f
8b4ec127372083e8	6	gate	3.021	4.002	awake	3	2	6	1430.3444063899997	t
8b4ec127372083e8	6	shed	9	3	awake	3.1875	2	6	1817.616415161133	f
8b4ec127372083e8	6	well	6	7	awake	1.875	0	6	1836.5047145385745	f
d5877e2352a6e66e	1	a	1.5	2	awake	4.925182738100504	2	6	120	f
d5877e2352a6e66e	1	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	1	c	9.5	2.5	awake	4.3004923913313124	2	6	150	f
d5877e2352a6e66e	1	d	11	6	awake	4	4	4	60	f
d5877e2352a6e66e	1	e	7	5.5	asleep	0	2	6	90	f
d5877e2352a6e66e	1	f	3	6.5	asleep	0	1	4	70	f
d5877e2352a6e66e	1	g	0.5	9	asleep	0	3	3	30	f
d5877e2352a6e66e	1	h	4.5	10.5	awake	3.4904280838831885	2	6	140	f
d5877e2352a6e66e	1	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	1	j	11	11	awake	3.494460292805319	2	5	55	f
d5877e2352a6e66e	1	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	1	l	2	11	awake	4.75033729257338	2	6	100	f
d5877e2352a6e66e	1	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	1	n	6.5	7.5	awake	3.15361540369834	2	6	35	f
d5877e2352a6e66e	2	a	1.5	2	awake	4.936078711228916	2	6	104.48741924854787	f
d5877e2352a6e66e	2	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	2	c	9.5	2.5	awake	4.2907984901034935	2	6	139.48853619818112	f
d5877e2352a6e66e	2	d	11	6	awake	4	4	4	51.43377777777778	f
d5877e2352a6e66e	2	e	7	5.5	asleep	0	2	6	90	f
d5877e2352a6e66e	2	f	3	6.5	asleep	0	1	4	70	f
d5877e2352a6e66e	2	g	0.5	9	asleep	0	3	3	30	f
d5877e2352a6e66e	2	h	4.5	10.5	awake	3.502899583063409	2	6	134.12302602524625	f
d5877e2352a6e66e	2	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	2	j	11	11	awake	3.48123346955001	2	5	49.10455016430507	f
d5877e2352a6e66e	2	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	2	l	2	11	awake	4.7399648369036935	2	6	86.02484056494148	f
d5877e2352a6e66e	2	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	2	n	6.5	7.5	awake	3.1488129198666677	2	6	30.520577794249924	f
d5877e2352a6e66e	3	a	1.5	2	awake	5.009244620423779	2	6	88.87532687240751	f
d5877e2352a6e66e	3	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	3	c	9.5	2.5	awake	4.226105776117382	2	6	129.04427069718957	f
d5877e2352a6e66e	3	d	11	6	awake	4	4	4	42.867555555555555	f
d5877e2352a6e66e	3	e	7	5.5	asleep	0	2	6	90	f
d5877e2352a6e66e	3	f	3	6.5	asleep	0	1	4	70	f
d5877e2352a6e66e	3	g	0.5	9	asleep	0	3	3	30	f
d5877e2352a6e66e	3	h	4.5	10.5	awake	3.4479829044248893	2	6	128.18876855022086	f
d5877e2352a6e66e	3	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	3	j	11	11	awake	3.5395902375327886	2	5	43.26954716189763	f
d5877e2352a6e66e	3	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	3	l	2	11	awake	4.67927332955186	2	6	72.1374184788202	f
d5877e2352a6e66e	3	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	3	n	6.5	7.5	awake	3.107767809742352	2	5.883824734327976	26.059070905449506	f
d5877e2352a6e66e	4	a	1.5	2	awake	5.052532189068633	2	6	72.58356607420063	f
d5877e2352a6e66e	4	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	4	c	9.5	2.5	awake	4.188162844292766	2	6	119.04073246745045	f
d5877e2352a6e66e	4	d	11	6	awake	4	4	4	34.30133333333333	f
d5877e2352a6e66e	4	e	7	5.5	awake	3.76350405762607	2	6	90	f
d5877e2352a6e66e	4	f	3	6.5	asleep	0	1	4	70	f
d5877e2352a6e66e	4	g	0.5	9	asleep	0	3	3	30	f
d5877e2352a6e66e	4	h	4.5	10.5	awake	3.589580594345486	2	6	122.5037040887273	f
d5877e2352a6e66e	4	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	4	j	11	11	awake	3.656824343364316	2	5	37.164384787185575	f
d5877e2352a6e66e	4	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	4	l	2	11	awake	4.629561014544999	2	6	58.75571410010305	f
d5877e2352a6e66e	4	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	4	n	6.5	7.5	asleep	0	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	5	a	1.5	2	awake	5.052532189068633	2	6	55.88022182733779	f
d5877e2352a6e66e	5	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	5	c	9.5	2.5	awake	4.188162844292766	2	6	109.28948958651559	f
d5877e2352a6e66e	5	d	11	6	awake	4	4	4	25.73511111111111	f
d5877e2352a6e66e	5	e	7	5.5	awake	3.7921589279996692	2	6	82.7728877631532	f
d5877e2352a6e66e	5	f	3	6.5	asleep	0	1	4	70	f
d5877e2352a6e66e	5	g	0.5	9	asleep	0	3	3	30	f
d5877e2352a6e66e	5	h	4.5	10.5	awake	3.589580594345486	2	6	116.15991774354823	f
d5877e2352a6e66e	5	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	5	j	11	11	awake	3.634168848115875	2	5	30.488969631852676	f
d5877e2352a6e66e	5	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	5	l	2	11	awake	4.629561014544999	2	6	45.778586908102746	f
d5877e2352a6e66e	5	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	5	n	6.5	7.5	asleep	0	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	6	a	1.5	2	awake	5.035271874798554	2	6	39.17687758047495	f
d5877e2352a6e66e	6	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	6	c	9.5	2.5	awake	4.203262308191335	2	6	99.53824670558072	f
d5877e2352a6e66e	6	d	11	6	awake	4	4	4	17.168888888888887	f
d5877e2352a6e66e	6	e	7	5.5	awake	3.797843244719981	2	6	75.39214116582194	f
d5877e2352a6e66e	6	f	3	6.5	asleep	0	1	4	70	f
d5877e2352a6e66e	6	g	0.5	9	asleep	0	3	3	30	f
d5877e2352a6e66e	6	h	4.5	10.5	awake	3.5565658088532413	2	6	109.81613139836917	f
d5877e2352a6e66e	6	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	6	j	11	11	awake	3.6544641344878492	2	5	23.9266618749675	f
d5877e2352a6e66e	6	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	6	l	2	11	awake	4.6458717559995835	2	6	32.80145971610244	f
d5877e2352a6e66e	6	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	6	n	6.5	7.5	asleep	0	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	7	a	1.5	2	awake	4.661143973197347	2	5.608092091274122	22.63849577271226	f
d5877e2352a6e66e	7	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	7	c	9.5	2.5	awake	4.540061799302459	2	6	89.68714737582239	f
d5877e2352a6e66e	7	d	11	6	awake	4	4	4	8.602666666666664	f
d5877e2352a6e66e	7	e	7	5.5	awake	3.6175233199180274	2	6	67.98064034120135	f
d5877e2352a6e66e	7	f	3	6.5	awake	3.1332703536447966	1	4	70	f
d5877e2352a6e66e	7	g	0.5	9	asleep	0	3	3	30	f
d5877e2352a6e66e	7	h	4.5	10.5	awake	3.6990382731624805	2	6	103.63068775767893	f
d5877e2352a6e66e	7	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	7	j	11	11	awake	3.700396083973557	2	5	17.26309569957958	f
d5877e2352a6e66e	7	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	7	l	2	11	awake	4.1146761030680965	2	5.346763065074361	19.692541696498	f
d5877e2352a6e66e	7	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	7	n	6.5	7.5	asleep	0	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	8	a	1.5	2	awake	3.8250771462966004	2	4.134996889409655	9.4053364358151	f
d5877e2352a6e66e	8	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	8	c	9.5	2.5	awake	5.358391121524897	2	6	77.41679103745967	f
d5877e2352a6e66e	8	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	8	e	7	5.5	awake	2.9170371839167704	2	6	61.50054165405585	f
d5877e2352a6e66e	8	f	3	6.5	awake	3.1564165803044757	1	4	65.59609989916405	f
d5877e2352a6e66e	8	g	0.5	9	awake	3	3	3	30	f
d5877e2352a6e66e	8	h	4.5	10.5	awake	4.743417490252569	2	6	96.74075129247458	f
d5877e2352a6e66e	8	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	8	j	11	11	awake	3.8997212055873813	2	4.279478316571539	10.366177248262463	f
d5877e2352a6e66e	8	k	4	4	asleep	0	5	5	65	f
d5877e2352a6e66e	8	l	2	11	asleep	0	2	4.2868657101141645	10.417089820195992	f
d5877e2352a6e66e	8	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	8	n	6.5	7.5	asleep	0	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	9	a	1.5	2	awake	2.177688454376194	2	2.177688454376194	1.8452088034715306	f
d5877e2352a6e66e	9	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	9	c	9.5	2.5	awake	3.535534905932738	2	6	57.59909790818512	f
d5877e2352a6e66e	9	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	9	e	7	5.5	awake	5.974630067544356	2	6	57.84035349136764	f
d5877e2352a6e66e	9	f	3	6.5	awake	3.779349083911642	1	4	61.10620287964541	f
d5877e2352a6e66e	9	g	0.5	9	asleep	0	3	3	26.067	f
d5877e2352a6e66e	9	h	4.5	10.5	awake	4.810907248588762	2	6	82.82416687868619	f
d5877e2352a6e66e	9	i	8	9	asleep	0	4	4	80	f
d5877e2352a6e66e	9	j	11	11	awake	2.443492391276712	2	2.44741604521095	2.387713134994657	f
d5877e2352a6e66e	9	k	4	4	awake	5	5	5	65	f
d5877e2352a6e66e	9	l	2	11	asleep	0	2	4.2868657101141645	10.417089820195992	f
d5877e2352a6e66e	9	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	9	n	6.5	7.5	asleep	0	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	10	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	10	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	10	c	9.5	2.5	awake	3.535534905932738	2	6	51.51300055681408	f
d5877e2352a6e66e	10	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	10	e	7	5.5	awake	6	2	6	30.58200775279593	f
d5877e2352a6e66e	10	f	3	6.5	awake	3.737479946041978	1	4	53.79442492843431	f
d5877e2352a6e66e	10	g	0.5	9	asleep	0	3	3	26.067	f
d5877e2352a6e66e	10	h	4.5	10.5	awake	4.835927662534232	2	6	68.32897002982378	f
d5877e2352a6e66e	10	i	8	9	awake	4	4	4	80	f
d5877e2352a6e66e	10	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	10	k	4	4	awake	5	5	5	48.79522222222222	f
d5877e2352a6e66e	10	l	2	11	asleep	0	2	4.2868657101141645	10.417089820195992	f
d5877e2352a6e66e	10	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	10	n	6.5	7.5	asleep	0	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	11	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	11	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	11	c	9.5	2.5	awake	5.067937172888119	2	6	45.42690320544303	f
d5877e2352a6e66e	11	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	11	e	7	5.5	asleep	0	2	2.6872542032777704	2.9820077527959263	f
d5877e2352a6e66e	11	f	3	6.5	asleep	0	1	4	46.70482982270871	f
d5877e2352a6e66e	11	g	0.5	9	awake	3	3	3	26.067	f
d5877e2352a6e66e	11	h	4.5	10.5	awake	4.743417490252569	2	6	53.61509380437777	f
d5877e2352a6e66e	11	i	8	9	awake	4	4	4	71.43377777777778	f
d5877e2352a6e66e	11	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	11	k	4	4	awake	5	5	5	32.590444444444444	f
d5877e2352a6e66e	11	l	2	11	asleep	0	2	4.2868657101141645	10.417089820195992	f
d5877e2352a6e66e	11	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	11	n	6.5	7.5	awake	5.5317259849608575	2	5.5317259849608575	21.74846234577417	f
d5877e2352a6e66e	12	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	12	b	5	1	asleep	0	3	3	45	f
d5877e2352a6e66e	12	c	9.5	2.5	awake	6	2	6	28.57537350943322	f
d5877e2352a6e66e	12	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	12	e	7	5.5	asleep	0	2	2.6872542032777704	2.9820077527959263	f
d5877e2352a6e66e	12	f	3	6.5	awake	3.7526499054995246	1	4	46.70482982270871	f
d5877e2352a6e66e	12	g	0.5	9	asleep	0	3	3	22.134	f
d5877e2352a6e66e	12	h	4.5	10.5	awake	4.826704586170905	2	6	39.69850939058937	f
d5877e2352a6e66e	12	i	8	9	awake	4	4	4	62.867555555555555	f
d5877e2352a6e66e	12	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	12	k	4	4	awake	5	5	5	16.385666666666662	f
d5877e2352a6e66e	12	l	2	11	asleep	0	2	4.2868657101141645	10.417089820195992	f
d5877e2352a6e66e	12	m	10	0.5	asleep	0	3	3	25	f
d5877e2352a6e66e	12	n	6.5	7.5	dead	0	2	0	0	f
d5877e2352a6e66e	13	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	13	b	5	1	awake	3	3	3	45	f
d5877e2352a6e66e	13	c	9.5	2.5	dead	0	2	0	0.975373509433215	f
d5877e2352a6e66e	13	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	13	e	7	5.5	awake	2.6872542032777704	2	2.6872542032777704	2.9820077527959263	f
d5877e2352a6e66e	13	f	3	6.5	awake	4	1	4	39.5353053492406	f
d5877e2352a6e66e	13	g	0.5	9	asleep	0	3	3	22.134	f
d5877e2352a6e66e	13	h	4.5	10.5	awake	4.743417490252569	2	5.806414231089959	25.06550727400819	f
d5877e2352a6e66e	13	i	8	9	awake	4	4	4	54.30133333333333	f
d5877e2352a6e66e	13	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	13	k	4	4	dead	0	5	0	0.18088888888888022	f
d5877e2352a6e66e	13	l	2	11	asleep	0	2	4.2868657101141645	10.417089820195992	f
d5877e2352a6e66e	13	m	10	0.5	awake	3	3	3	25	f
d5877e2352a6e66e	13	n	6.5	7.5	dead	0	2	0	0	f
d5877e2352a6e66e	14	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	14	b	5	1	awake	3	3	3	41.067	f
d5877e2352a6e66e	14	c	9.5	2.5	dead	0	2	0	0.975373509433215	f
d5877e2352a6e66e	14	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	14	e	7	5.5	dead	0	2	0	8.881784197001252e-16	f
d5877e2352a6e66e	14	f	3	6.5	awake	4	1	4	30.96908312701838	f
d5877e2352a6e66e	14	g	0.5	9	awake	3	3	3	22.134	f
d5877e2352a6e66e	14	h	4.5	10.5	awake	2	2	4.390353151343347	11.148922860219791	f
d5877e2352a6e66e	14	i	8	9	awake	4	4	4	45.73511111111111	f
d5877e2352a6e66e	14	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	14	k	4	4	dead	0	5	0	0.18088888888888022	f
d5877e2352a6e66e	14	l	2	11	awake	2.23606897749979	2	4.2868657101141645	10.417089820195992	f
d5877e2352a6e66e	14	m	10	0.5	awake	3	3	3	21.067	f
d5877e2352a6e66e	14	n	6.5	7.5	dead	0	2	0	0	f
d5877e2352a6e66e	15	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	15	b	5	1	awake	3	3	3	37.134	f
d5877e2352a6e66e	15	c	9.5	2.5	dead	0	2	0	0.975373509433215	f
d5877e2352a6e66e	15	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	15	e	7	5.5	dead	0	2	0	8.881784197001252e-16	f
d5877e2352a6e66e	15	f	3	6.5	awake	4	1	4	22.402860904796157	f
d5877e2352a6e66e	15	g	0.5	9	awake	3	3	3	18.201	f
d5877e2352a6e66e	15	h	4.5	10.5	awake	2	2	4.164338562603765	9.595145082442013	f
d5877e2352a6e66e	15	i	8	9	awake	4	4	4	37.16888888888889	f
d5877e2352a6e66e	15	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	15	k	4	4	dead	0	5	0	0.18088888888888022	f
d5877e2352a6e66e	15	l	2	11	awake	2.23606897749979	2	3.983098390631052	8.465060935949449	f
d5877e2352a6e66e	15	m	10	0.5	awake	3	3	3	17.134	f
d5877e2352a6e66e	15	n	6.5	7.5	dead	0	2	0	0	f
d5877e2352a6e66e	16	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	16	b	5	1	awake	3	3	3	33.201	f
d5877e2352a6e66e	16	c	9.5	2.5	dead	0	2	0	0.975373509433215	f
d5877e2352a6e66e	16	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	16	e	7	5.5	dead	0	2	0	8.881784197001252e-16	f
d5877e2352a6e66e	16	f	3	6.5	awake	4	1	4	13.836638682573934	f
d5877e2352a6e66e	16	g	0.5	9	awake	3	3	3	14.268	f
d5877e2352a6e66e	16	h	4.5	10.5	awake	2	2	3.910700659490561	8.041367304664234	f
d5877e2352a6e66e	16	i	8	9	awake	4	4	4	28.602666666666664	f
d5877e2352a6e66e	16	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	16	k	4	4	dead	0	5	0	0.18088888888888022	f
d5877e2352a6e66e	16	l	2	11	awake	2.23606897749979	2	3.6242099647691037	6.513032051702907	f
d5877e2352a6e66e	16	m	10	0.5	awake	3	3	3	13.201	f
d5877e2352a6e66e	16	n	6.5	7.5	dead	0	2	0	0	f
d5877e2352a6e66e	17	a	1.5	2	dead	0	2	0	0	f
d5877e2352a6e66e	17	b	5	1	awake	3	3	3	29.268	f
d5877e2352a6e66e	17	c	9.5	2.5	dead	0	2	0	0.975373509433215	f
d5877e2352a6e66e	17	d	11	6	dead	0	4	0	0.036444444444441615	f
d5877e2352a6e66e	17	e	7	5.5	dead	0	2	0	8.881784197001252e-16	f
d5877e2352a6e66e	17	f	3	6.5	awake	3.3525218822585225	1	3.3525218822585225	5.270416460351711	f
d5877e2352a6e66e	17	g	0.5	9	awake	3	3	3	10.335	f
d5877e2352a6e66e	17	h	4.5	10.5	awake	2	2	3.6190463985610495	6.487589526886456	f
d5877e2352a6e66e	17	i	8	9	awake	4	4	4	20.03644444444444	f
d5877e2352a6e66e	17	j	11	11	dead	0	2	0	0.0088148012310576	f
d5877e2352a6e66e	17	k	4	4	dead	0	5	0	0.18088888888888022	f
d5877e2352a6e66e	17	l	2	11	awake	2.23606897749979	2	3.1753017123501275	4.561003167456365	f
d5877e2352a6e66e	17	m	10	0.5	awake	3	3	3	9.268	f
d5877e2352a6e66e	17	n	6.5	7.5	dead	0	2	0	0	f
8837359b3539d25d	1	a	1.5	2	awake	2.53125	2	6	120	f
8837359b3539d25d	1	b	5	1	asleep	0	3	3	45	f
8837359b3539d25d	1	c	9.5	2.5	awake	3.65625	2	6	150	f
8837359b3539d25d	1	d	11	6	asleep	0	4	4	60	f
8837359b3539d25d	1	e	7	5.5	asleep	0	2	6	90	f
8837359b3539d25d	1	f	3	6.5	awake	2.5	1	4	70	f
8837359b3539d25d	1	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	1	h	4.5	10.5	asleep	0	2	6	140	f
8837359b3539d25d	1	i	8	9	awake	4	4	4	80	f
8837359b3539d25d	1	j	11	11	asleep	0	2	5	55	f
8837359b3539d25d	1	k	4	4	asleep	0	5	5	65	f
8837359b3539d25d	1	l	2	11	awake	2.25	2	6	100	f
8837359b3539d25d	1	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	1	n	6.5	7.5	asleep	0	2	6	35	f
8837359b3539d25d	2	a	1.5	2	awake	3.375	2	6	117.41710940551758	f
8837359b3539d25d	2	b	5	1	asleep	0	3	3	45	f
8837359b3539d25d	2	c	9.5	2.5	awake	4.3125	2	6	143.32746963500978	f
8837359b3539d25d	2	d	11	6	asleep	0	4	4	60	f
8837359b3539d25d	2	e	7	5.5	asleep	0	2	6	90	f
8837359b3539d25d	2	f	3	6.5	awake	2.5625	1	4	67.49140277777778	f
8837359b3539d25d	2	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	2	h	4.5	10.5	awake	2.90625	2	6	140	f
8837359b3539d25d	2	i	8	9	asleep	0	4	4	71.43377777777778	f
8837359b3539d25d	2	j	11	11	awake	2.265625	2	5	55	f
8837359b3539d25d	2	k	4	4	asleep	0	5	5	65	f
8837359b3539d25d	2	l	2	11	awake	2.15625	2	6	98.021640625	f
8837359b3539d25d	2	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	2	n	6.5	7.5	awake	2	2	6	35	f
8837359b3539d25d	3	a	1.5	2	awake	3	2	6	112.05114651489258	f
8837359b3539d25d	3	b	5	1	asleep	0	3	3	45	f
8837359b3539d25d	3	c	9.5	2.5	awake	2.90625	2	6	132.73234780883791	f
8837359b3539d25d	3	d	11	6	asleep	0	4	4	60	f
8837359b3539d25d	3	e	7	5.5	awake	3.65625	2	6	90	f
8837359b3539d25d	3	f	3	6.5	awake	2.1875	1	4	64.83236157226563	f
8837359b3539d25d	3	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	3	h	4.5	10.5	awake	4.21875	2	6	136.37416665649414	f
8837359b3539d25d	3	i	8	9	asleep	0	4	4	71.43377777777778	f
8837359b3539d25d	3	j	11	11	awake	2.109375	2	5	52.99171796713935	f
8837359b3539d25d	3	k	4	4	asleep	0	5	5	65	f
8837359b3539d25d	3	l	2	11	asleep	0	2	6	96.21425039672852	f
8837359b3539d25d	3	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	3	n	6.5	7.5	asleep	0	2	6	33.446222222222225	f
8837359b3539d25d	4	a	1.5	2	awake	3.375	2	6	108.11814651489257	f
8837359b3539d25d	4	b	5	1	asleep	0	3	3	45	f
8837359b3539d25d	4	c	9.5	2.5	awake	3.09375	2	6	129.10651446533205	f
8837359b3539d25d	4	d	11	6	asleep	0	4	4	60	f
8837359b3539d25d	4	e	7	5.5	awake	3.375	2	6	83.32746963500976	f
8837359b3539d25d	4	f	3	6.5	awake	1.375	1	4	62.96959429253472	f
8837359b3539d25d	4	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	4	h	4.5	10.5	awake	4.3125	2	6	126.4198953857422	f
8837359b3539d25d	4	i	8	9	asleep	0	4	4	71.43377777777778	f
8837359b3539d25d	4	j	11	11	awake	2.1875	2	5	51.26443405829536	f
8837359b3539d25d	4	k	4	4	asleep	0	5	5	65	f
8837359b3539d25d	4	l	2	11	asleep	0	2	6	96.21425039672852	f
8837359b3539d25d	4	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	4	n	6.5	7.5	asleep	0	2	6	33.446222222222225	f
8837359b3539d25d	5	a	1.5	2	asleep	0	2	6	102.75218362426757	f
8837359b3539d25d	5	b	5	1	asleep	0	3	3	45	f
8837359b3539d25d	5	c	9.5	2.5	awake	2	2	6	124.84653726196291	f
8837359b3539d25d	5	d	11	6	asleep	0	4	4	60	f
8837359b3539d25d	5	e	7	5.5	asleep	0	2	6	77.96150674438476	f
8837359b3539d25d	5	f	3	6.5	asleep	0	1	4	62.0920654296875	f
8837359b3539d25d	5	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	5	h	4.5	10.5	asleep	0	2	6	115.82477355957032	f
8837359b3539d25d	5	i	8	9	awake	4	4	4	71.43377777777778	f
8837359b3539d25d	5	j	11	11	asleep	0	2	5	49.401666778564454	f
8837359b3539d25d	5	k	4	4	awake	5	5	5	65	f
8837359b3539d25d	5	l	2	11	awake	2	2	6	96.21425039672852	f
8837359b3539d25d	5	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	5	n	6.5	7.5	asleep	0	2	6	33.446222222222225	f
8837359b3539d25d	6	a	1.5	2	awake	2.90625	2	6	102.75218362426757	f
8837359b3539d25d	6	b	5	1	asleep	0	3	3	45	f
8837359b3539d25d	6	c	9.5	2.5	awake	2.625	2	6	123.29275948418513	f
8837359b3539d25d	6	d	11	6	asleep	0	4	4	60	f
8837359b3539d25d	6	e	7	5.5	awake	3.9375	2	6	77.96150674438476	f
8837359b3539d25d	6	f	3	6.5	awake	2.4375	1	4	62.0920654296875	f
8837359b3539d25d	6	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	6	h	4.5	10.5	awake	2.25	2	6	115.82477355957032	f
8837359b3539d25d	6	i	8	9	asleep	0	4	4	62.867555555555555	f
8837359b3539d25d	6	j	11	11	awake	2.8125	2	5	49.401666778564454	f
8837359b3539d25d	6	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	6	l	2	11	awake	2.34375	2	6	94.66047261895073	f
8837359b3539d25d	6	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	6	n	6.5	7.5	asleep	0	2	6	33.446222222222225	f
8837359b3539d25d	7	a	1.5	2	awake	2.0625	2	6	99.12635028076171	f
8837359b3539d25d	7	b	5	1	awake	3	3	3	45	f
8837359b3539d25d	7	c	9.5	2.5	awake	2.53125	2	6	120.47575362481012	f
8837359b3539d25d	7	d	11	6	awake	4	4	4	60	f
8837359b3539d25d	7	e	7	5.5	asleep	0	2	6	69.76511196899413	f
8837359b3539d25d	7	f	3	6.5	awake	2.8125	1	4	59.72657495117188	f
8837359b3539d25d	7	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	7	h	4.5	10.5	awake	2.71875	2	6	113.84641418457032	f
8837359b3539d25d	7	i	8	9	asleep	0	4	4	62.867555555555555	f
8837359b3539d25d	7	j	11	11	asleep	0	2	5	46.06380862426758	f
8837359b3539d25d	7	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	7	l	2	11	awake	2.15625	2	6	92.49628618706596	f
8837359b3539d25d	7	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	7	n	6.5	7.5	awake	2	2	6	33.446222222222225	f
8837359b3539d25d	8	a	1.5	2	awake	2.625	2	6	97.47569036865234	f
8837359b3539d25d	8	b	5	1	awake	3	3	3	41.067	f
8837359b3539d25d	8	c	9.5	2.5	awake	3.75	2	6	117.8928630303277	f
8837359b3539d25d	8	d	11	6	asleep	0	4	4	51.43377777777778	f
8837359b3539d25d	8	e	7	5.5	asleep	0	2	6	69.76511196899413	f
8837359b3539d25d	8	f	3	6.5	awake	2.5625	1	4	56.388716796875	f
8837359b3539d25d	8	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	8	h	4.5	10.5	awake	2	2	6	110.77795883178712	f
8837359b3539d25d	8	i	8	9	asleep	0	4	4	62.867555555555555	f
8837359b3539d25d	8	j	11	11	awake	2.5	2	5	46.06380862426758	f
8837359b3539d25d	8	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	8	l	2	11	awake	2.25	2	6	90.68889595879448	f
8837359b3539d25d	8	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	8	n	6.5	7.5	awake	2.34375	2	6	31.892444444444447	f
8837359b3539d25d	9	a	1.5	2	awake	3.09375	2	6	94.65868450927734	f
8837359b3539d25d	9	b	5	1	asleep	0	3	3	37.134	f
8837359b3539d25d	9	c	9.5	2.5	awake	3.1875	2	6	110.73734740532771	f
8837359b3539d25d	9	d	11	6	asleep	0	4	4	51.43377777777778	f
8837359b3539d25d	9	e	7	5.5	asleep	0	2	6	69.76511196899413	f
8837359b3539d25d	9	f	3	6.5	awake	2.3125	1	4	53.72967559136285	f
8837359b3539d25d	9	g	0.5	9	asleep	0	3	3	30	f
8837359b3539d25d	9	h	4.5	10.5	asleep	0	2	6	109.22418105400934	f
8837359b3539d25d	9	i	8	9	awake	4	4	4	62.867555555555555	f
8837359b3539d25d	9	j	11	11	asleep	0	2	5	43.55521140204536	f
8837359b3539d25d	9	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	9	l	2	11	awake	2.53125	2	6	88.71053658379448	f
8837359b3539d25d	9	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	9	n	6.5	7.5	asleep	0	2	6	29.72825801255968	f
8837359b3539d25d	10	a	1.5	2	awake	3.1875	2	6	90.39870730590819	f
8837359b3539d25d	10	b	5	1	asleep	0	3	3	37.134	f
8837359b3539d25d	10	c	9.5	2.5	awake	2.90625	2	6	106.12996337212459	f
8837359b3539d25d	10	d	11	6	asleep	0	4	4	51.43377777777778	f
8837359b3539d25d	10	e	7	5.5	awake	3.28125	2	6	69.76511196899413	f
8837359b3539d25d	10	f	3	6.5	awake	1.5	1	4	51.62912060546875	f
8837359b3539d25d	10	g	0.5	9	awake	3	3	3	30	f
8837359b3539d25d	10	h	4.5	10.5	awake	3.46875	2	6	109.22418105400934	f
8837359b3539d25d	10	i	8	9	asleep	0	4	4	54.30133333333333	f
8837359b3539d25d	10	j	11	11	awake	2.421875	2	5	43.55521140204536	f
8837359b3539d25d	10	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	10	l	2	11	asleep	0	2	6	86.12764598931206	f
8837359b3539d25d	10	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	10	n	6.5	7.5	asleep	0	2	6	29.72825801255968	f
8837359b3539d25d	11	a	1.5	2	awake	2.25	2	6	85.79132327270506	f
8837359b3539d25d	11	b	5	1	awake	3	3	3	37.134	f
8837359b3539d25d	11	c	9.5	2.5	awake	3.28125	2	6	102.50413002861873	f
8837359b3539d25d	11	d	11	6	asleep	0	4	4	51.43377777777778	f
8837359b3539d25d	11	e	7	5.5	asleep	0	2	6	64.78927239990233	f
8837359b3539d25d	11	f	3	6.5	awake	2.0625	1	4	50.654495605468746	f
8837359b3539d25d	11	g	0.5	9	asleep	0	3	3	26.067	f
8837359b3539d25d	11	h	4.5	10.5	awake	2	2	6	103.44580797661675	f
8837359b3539d25d	11	i	8	9	asleep	0	4	4	54.30133333333333	f
8837359b3539d25d	11	j	11	11	awake	2	2	5	41.22437266159058	f
8837359b3539d25d	11	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	11	l	2	11	awake	2.625	2	6	86.12764598931206	f
8837359b3539d25d	11	m	10	0.5	asleep	0	3	3	25	f
8837359b3539d25d	11	n	6.5	7.5	awake	3.46875	2	6	29.72825801255968	f
8837359b3539d25d	12	a	1.5	2	awake	2.8125	2	6	83.81296389770506	f
8837359b3539d25d	12	b	5	1	asleep	0	3	3	33.201	f
8837359b3539d25d	12	c	9.5	2.5	asleep	0	2	6	97.52829045952693	f
8837359b3539d25d	12	d	11	6	awake	4	4	4	51.43377777777778	f
8837359b3539d25d	12	e	7	5.5	awake	2.53125	2	6	64.78927239990233	f
8837359b3539d25d	12	f	3	6.5	awake	2.25	1	4	49.00383569335937	f
8837359b3539d25d	12	g	0.5	9	asleep	0	3	3	26.067	f
8837359b3539d25d	12	h	4.5	10.5	awake	3.28125	2	6	101.89203019883897	f
8837359b3539d25d	12	i	8	9	asleep	0	4	4	54.30133333333333	f
8837359b3539d25d	12	j	11	11	awake	2	2	5	39.670594883812804	f
8837359b3539d25d	12	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	12	l	2	11	awake	2.625	2	6	83.31064012993706	f
8837359b3539d25d	12	m	10	0.5	awake	3	3	3	25	f
8837359b3539d25d	12	n	6.5	7.5	asleep	0	2	5.716958830745911	23.949884935167102	f
8837359b3539d25d	13	a	1.5	2	awake	2.625	2	6	80.47510574340818	f
8837359b3539d25d	13	b	5	1	asleep	0	3	3	33.201	f
8837359b3539d25d	13	c	9.5	2.5	awake	3.375	2	6	97.52829045952693	f
8837359b3539d25d	13	d	11	6	asleep	0	4	4	42.867555555555555	f
8837359b3539d25d	13	e	7	5.5	asleep	0	2	6	62.20638180541991	f
8837359b3539d25d	13	f	3	6.5	awake	2.3125	1	4	47.02547631835937	f
8837359b3539d25d	13	g	0.5	9	asleep	0	3	3	26.067	f
8837359b3539d25d	13	h	4.5	10.5	asleep	0	2	6	96.91619062974716	f
8837359b3539d25d	13	i	8	9	awake	4	4	4	54.30133333333333	f
8837359b3539d25d	13	j	11	11	asleep	0	2	5	38.11681710603503	f
8837359b3539d25d	13	k	4	4	asleep	0	5	5	48.79522222222222	f
8837359b3539d25d	13	l	2	11	awake	3	2	6	80.49363427056205	f
8837359b3539d25d	13	m	10	0.5	asleep	0	3	3	21.067	f
8837359b3539d25d	13	n	6.5	7.5	asleep	0	2	5.716958830745911	23.949884935167102	f
8837359b3539d25d	14	a	1.5	2	asleep	0	2	6	77.65809988403318	f
8837359b3539d25d	14	b	5	1	asleep	0	3	3	33.201	f
8837359b3539d25d	14	c	9.5	2.5	awake	2.53125	2	6	92.16232756890193	f
8837359b3539d25d	14	d	11	6	asleep	0	4	4	42.867555555555555	f
8837359b3539d25d	14	e	7	5.5	asleep	0	2	6	62.20638180541991	f
8837359b3539d25d	14	f	3	6.5	asleep	0	1	4	44.92492133246527	f
8837359b3539d25d	14	g	0.5	9	asleep	0	3	3	26.067	f
8837359b3539d25d	14	h	4.5	10.5	awake	4.21875	2	6	96.91619062974716	f
8837359b3539d25d	14	i	8	9	asleep	0	4	4	45.73511111111111	f
8837359b3539d25d	14	j	11	11	awake	2.109375	2	5	38.11681710603503	f
8837359b3539d25d	14	k	4	4	awake	5	5	5	48.79522222222222	f
8837359b3539d25d	14	l	2	11	awake	2.25	2	6	76.56063427056205	f
8837359b3539d25d	14	m	10	0.5	asleep	0	3	3	21.067	f
8837359b3539d25d	14	n	6.5	7.5	asleep	0	2	5.716958830745911	23.949884935167102	f
8837359b3539d25d	15	a	1.5	2	awake	2.25	2	6	77.65809988403318	f
8837359b3539d25d	15	b	5	1	asleep	0	3	3	33.201	f
8837359b3539d25d	15	c	9.5	2.5	asleep	0	2	6	89.57943697441951	f
8837359b3539d25d	15	d	11	6	asleep	0	4	4	42.867555555555555	f
8837359b3539d25d	15	e	7	5.5	awake	5.53125	2	6	62.20638180541991	f
8837359b3539d25d	15	f	3	6.5	asleep	0	1	4	44.92492133246527	f
8837359b3539d25d	15	g	0.5	9	asleep	0	3	3	26.067	f
8837359b3539d25d	15	h	4.5	10.5	asleep	0	2	6	86.9619193589952	f
8837359b3539d25d	15	i	8	9	asleep	0	4	4	45.73511111111111	f
8837359b3539d25d	15	j	11	11	awake	2	2	5	36.389533197191035	f
8837359b3539d25d	15	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	15	l	2	11	awake	2.15625	2	6	74.58227489556205	f
8837359b3539d25d	15	m	10	0.5	asleep	0	3	3	21.067	f
8837359b3539d25d	15	n	6.5	7.5	asleep	0	2	5.716958830745911	23.949884935167102	f
8837359b3539d25d	16	a	1.5	2	awake	2.0625	2	6	75.67974050903318	f
8837359b3539d25d	16	b	5	1	awake	3	3	3	33.201	f
8837359b3539d25d	16	c	9.5	2.5	asleep	0	2	6	89.57943697441951	f
8837359b3539d25d	16	d	11	6	awake	4	4	4	42.867555555555555	f
8837359b3539d25d	16	e	7	5.5	asleep	0	2	6	40.46339062499999	f
8837359b3539d25d	16	f	3	6.5	awake	2.875	1	4	44.92492133246527	f
8837359b3539d25d	16	g	0.5	9	asleep	0	3	3	26.067	f
8837359b3539d25d	16	h	4.5	10.5	awake	2.34375	2	6	86.9619193589952	f
8837359b3539d25d	16	i	8	9	asleep	0	4	4	45.73511111111111	f
8837359b3539d25d	16	j	11	11	awake	2	2	5	34.83575541941326	f
8837359b3539d25d	16	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	16	l	2	11	awake	2.0625	2	6	72.77488466729056	f
8837359b3539d25d	16	m	10	0.5	awake	3	3	3	21.067	f
8837359b3539d25d	16	n	6.5	7.5	asleep	0	2	5.716958830745911	23.949884935167102	f
8837359b3539d25d	17	a	1.5	2	awake	2.34375	2	6	74.0290805969238	f
8837359b3539d25d	17	b	5	1	awake	3	3	3	29.268	f
8837359b3539d25d	17	c	9.5	2.5	awake	2.90625	2	6	89.57943697441951	f
8837359b3539d25d	17	d	11	6	asleep	0	4	4	34.30133333333333	f
8837359b3539d25d	17	e	7	5.5	asleep	0	2	6	40.46339062499999	f
8837359b3539d25d	17	f	3	6.5	awake	1.5625	1	4	41.39718153211805	f
8837359b3539d25d	17	g	0.5	9	awake	3	3	3	26.067	f
8837359b3539d25d	17	h	4.5	10.5	awake	2.0625	2	6	84.79773292711043	f
8837359b3539d25d	17	i	8	9	asleep	0	4	4	45.73511111111111	f
8837359b3539d25d	17	j	11	11	awake	2.1875	2	5	33.281977641635486	f
8837359b3539d25d	17	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	17	l	2	11	asleep	0	2	6	71.12422475518119	f
8837359b3539d25d	17	m	10	0.5	asleep	0	3	3	17.134	f
8837359b3539d25d	17	n	6.5	7.5	awake	3.3944443057553846	2	5.716958830745911	23.949884935167102	f
8837359b3539d25d	18	a	1.5	2	awake	2.53125	2	6	71.86489416503903	f
8837359b3539d25d	18	b	5	1	asleep	0	3	3	25.335	f
8837359b3539d25d	18	c	9.5	2.5	awake	3.5625	2	6	85.95360363091365	f
8837359b3539d25d	18	d	11	6	asleep	0	4	4	34.30133333333333	f
8837359b3539d25d	18	e	7	5.5	asleep	0	2	6	40.46339062499999	f
8837359b3539d25d	18	f	3	6.5	awake	2.3125	1	4	40.36749666341145	f
8837359b3539d25d	18	g	0.5	9	asleep	0	3	3	22.134	f
8837359b3539d25d	18	h	4.5	10.5	asleep	0	2	6	83.14707301500106	f
8837359b3539d25d	18	i	8	9	awake	4	4	4	45.73511111111111	f
8837359b3539d25d	18	j	11	11	asleep	0	2	5	31.419210361904582	f
8837359b3539d25d	18	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	18	l	2	11	awake	2.71875	2	6	71.12422475518119	f
8837359b3539d25d	18	m	10	0.5	asleep	0	3	3	17.134	f
8837359b3539d25d	18	n	6.5	7.5	asleep	0	2	5.233354307143341	18.500238061073134	f
8837359b3539d25d	19	a	1.5	2	awake	3.09375	2	6	69.28200357055661	f
8837359b3539d25d	19	b	5	1	asleep	0	3	3	25.335	f
8837359b3539d25d	19	c	9.5	2.5	awake	3.75	2	6	79.73991442192927	f
8837359b3539d25d	19	d	11	6	asleep	0	4	4	34.30133333333333	f
8837359b3539d25d	19	e	7	5.5	asleep	0	2	6	40.46339062499999	f
8837359b3539d25d	19	f	3	6.5	asleep	0	1	4	38.26694167751735	f
8837359b3539d25d	19	g	0.5	9	asleep	0	3	3	22.134	f
8837359b3539d25d	19	h	4.5	10.5	awake	6	2	6	83.14707301500106	f
8837359b3539d25d	19	i	8	9	asleep	0	4	4	37.16888888888889	f
8837359b3539d25d	19	j	11	11	asleep	0	2	5	31.419210361904582	f
8837359b3539d25d	19	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	19	l	2	11	asleep	0	2	6	68.05576940239798	f
8837359b3539d25d	19	m	10	0.5	asleep	0	3	3	17.134	f
8837359b3539d25d	19	n	6.5	7.5	asleep	0	2	5.233354307143341	18.500238061073134	f
8837359b3539d25d	20	a	1.5	2	awake	3.375	2	6	65.02202636718746	f
8837359b3539d25d	20	b	5	1	asleep	0	3	3	25.335	f
8837359b3539d25d	20	c	9.5	2.5	awake	3.375	2	6	72.58439879692926	f
8837359b3539d25d	20	d	11	6	asleep	0	4	4	34.30133333333333	f
8837359b3539d25d	20	e	7	5.5	awake	2	2	6	40.46339062499999	f
8837359b3539d25d	20	f	3	6.5	asleep	0	1	4	38.26694167751735	f
8837359b3539d25d	20	g	0.5	9	asleep	0	3	3	22.134	f
8837359b3539d25d	20	h	4.5	10.5	asleep	0	2	6	55.54707301500105	f
8837359b3539d25d	20	i	8	9	asleep	0	4	4	37.16888888888889	f
8837359b3539d25d	20	j	11	11	awake	2.96875	2	5	31.419210361904582	f
8837359b3539d25d	20	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	20	l	2	11	awake	6	2	6	68.05576940239798	f
8837359b3539d25d	20	m	10	0.5	asleep	0	3	3	17.134	f
8837359b3539d25d	20	n	6.5	7.5	asleep	0	2	5.233354307143341	18.500238061073134	f
8837359b3539d25d	21	a	1.5	2	awake	2	2	6	59.656063476562466	f
8837359b3539d25d	21	b	5	1	awake	3	3	3	25.335	f
8837359b3539d25d	21	c	9.5	2.5	asleep	0	2	6	67.21843590630426	f
8837359b3539d25d	21	d	11	6	awake	4	4	4	34.30133333333333	f
8837359b3539d25d	21	e	7	5.5	asleep	0	2	6	38.90961284722221	f
8837359b3539d25d	21	f	3	6.5	awake	3.9375	1	4	38.26694167751735	f
8837359b3539d25d	21	g	0.5	9	awake	3	3	3	22.134	f
8837359b3539d25d	21	h	4.5	10.5	asleep	0	2	6	55.54707301500105	f
8837359b3539d25d	21	i	8	9	asleep	0	4	4	37.16888888888889	f
8837359b3539d25d	21	j	11	11	awake	2	2	5	27.590769847446033	f
8837359b3539d25d	21	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	21	l	2	11	asleep	0	2	6	40.455769402397976	f
8837359b3539d25d	21	m	10	0.5	awake	3	3	3	17.134	f
8837359b3539d25d	21	n	6.5	7.5	asleep	0	2	5.233354307143341	18.500238061073134	f
8837359b3539d25d	22	a	1.5	2	awake	4.125	2	6	58.10228569878469	f
8837359b3539d25d	22	b	5	1	asleep	0	3	3	21.402	f
8837359b3539d25d	22	c	9.5	2.5	awake	3.65625	2	6	67.21843590630426	f
8837359b3539d25d	22	d	11	6	asleep	0	4	4	25.73511111111111	f
8837359b3539d25d	22	e	7	5.5	asleep	0	2	6	38.90961284722221	f
8837359b3539d25d	22	f	3	6.5	asleep	0	1	4	30.070546902126726	f
8837359b3539d25d	22	g	0.5	9	awake	3	3	3	18.201	f
8837359b3539d25d	22	h	4.5	10.5	asleep	0	2	6	55.54707301500105	f
8837359b3539d25d	22	i	8	9	asleep	0	4	4	37.16888888888889	f
8837359b3539d25d	22	j	11	11	awake	2.109375	2	5	26.036992069668255	f
8837359b3539d25d	22	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	22	l	2	11	asleep	0	2	6	40.455769402397976	f
8837359b3539d25d	22	m	10	0.5	asleep	0	3	3	13.201	f
8837359b3539d25d	22	n	6.5	7.5	awake	3.4343887640628177	2	5.233354307143341	18.500238061073134	f
8837359b3539d25d	23	a	1.5	2	awake	2	2	6	48.76100640190969	f
8837359b3539d25d	23	b	5	1	awake	3	3	3	21.402	f
8837359b3539d25d	23	c	9.5	2.5	awake	2.625	2	6	60.54590554131403	f
8837359b3539d25d	23	d	11	6	asleep	0	4	4	25.73511111111111	f
8837359b3539d25d	23	e	7	5.5	awake	2	2	6	38.90961284722221	f
8837359b3539d25d	23	f	3	6.5	awake	2.125	1	4	30.070546902126726	f
8837359b3539d25d	23	g	0.5	9	asleep	0	3	3	14.268	f
8837359b3539d25d	23	h	4.5	10.5	asleep	0	2	6	55.54707301500105	f
8837359b3539d25d	23	i	8	9	awake	4	4	4	37.16888888888889	f
8837359b3539d25d	23	j	11	11	asleep	0	2	5	24.30970816082426	f
8837359b3539d25d	23	k	4	4	asleep	0	5	5	32.590444444444444	f
8837359b3539d25d	23	l	2	11	awake	2	2	6	40.455769402397976	f
8837359b3539d25d	23	m	10	0.5	asleep	0	3	3	13.201	f
8837359b3539d25d	23	n	6.5	7.5	asleep	0	2	4.616922936767106	12.875647952320747	f
8837359b3539d25d	24	a	1.5	2	asleep	0	2	6	47.207228624131915	f
8837359b3539d25d	24	b	5	1	asleep	0	3	3	17.469	f
8837359b3539d25d	24	c	9.5	2.5	awake	3.375	2	6	57.728899681939026	f
8837359b3539d25d	24	d	11	6	asleep	0	4	4	25.73511111111111	f
8837359b3539d25d	24	e	7	5.5	awake	2.0625	2	6	37.35583506944444	f
8837359b3539d25d	24	f	3	6.5	awake	2.9375	1	4	28.316951633029504	f
8837359b3539d25d	24	g	0.5	9	asleep	0	3	3	14.268	f
8837359b3539d25d	24	h	4.5	10.5	awake	3.65625	2	6	55.54707301500105	f
8837359b3539d25d	24	i	8	9	asleep	0	4	4	28.602666666666664	f
8837359b3539d25d	24	j	11	11	awake	2	2	5	24.30970816082426	f
8837359b3539d25d	24	k	4	4	awake	5	5	5	32.590444444444444	f
8837359b3539d25d	24	l	2	11	asleep	0	2	6	38.9019916246202	f
8837359b3539d25d	24	m	10	0.5	asleep	0	3	3	13.201	f
8837359b3539d25d	24	n	6.5	7.5	asleep	0	2	4.616922936767106	12.875647952320747	f
8837359b3539d25d	25	a	1.5	2	awake	2.625	2	6	47.207228624131915	f
8837359b3539d25d	25	b	5	1	asleep	0	3	3	17.469	f
8837359b3539d25d	25	c	9.5	2.5	awake	2.53125	2	6	52.36293679131403	f
8837359b3539d25d	25	d	11	6	asleep	0	4	4	25.73511111111111	f
8837359b3539d25d	25	e	7	5.5	awake	4.96875	2	6	35.70517515733506	f
8837359b3539d25d	25	f	3	6.5	asleep	0	1	4	24.590892361111102	f
8837359b3539d25d	25	g	0.5	9	asleep	0	3	3	14.268	f
8837359b3539d25d	25	h	4.5	10.5	asleep	0	2	6	48.87454265001081	f
8837359b3539d25d	25	i	8	9	asleep	0	4	4	28.602666666666664	f
8837359b3539d25d	25	j	11	11	awake	2.1875	2	5	22.755930383046483	f
8837359b3539d25d	25	k	4	4	asleep	0	5	5	16.385666666666662	f
8837359b3539d25d	25	l	2	11	awake	3	2	6	38.9019916246202	f
8837359b3539d25d	25	m	10	0.5	asleep	0	3	3	13.201	f
8837359b3539d25d	25	n	6.5	7.5	asleep	0	2	4.616922936767106	12.875647952320747	f
8837359b3539d25d	26	a	1.5	2	awake	4.125	2	6	44.39022276475691	f
8837359b3539d25d	26	b	5	1	asleep	0	3	3	17.469	f
8837359b3539d25d	26	c	9.5	2.5	asleep	0	2	6	49.780046196831606	f
8837359b3539d25d	26	d	11	6	awake	4	4	4	25.73511111111111	f
8837359b3539d25d	26	e	7	5.5	asleep	0	2	5.35601328162667	19.792056474473736	f
8837359b3539d25d	26	f	3	6.5	awake	1.5	1	4	24.590892361111102	f
8837359b3539d25d	26	g	0.5	9	awake	3	3	3	14.268	f
8837359b3539d25d	26	h	4.5	10.5	awake	3.46875	2	6	48.87454265001081	f
8837359b3539d25d	26	i	8	9	asleep	0	4	4	28.602666666666664	f
8837359b3539d25d	26	j	11	11	awake	2	2	5	20.89316310331558	f
8837359b3539d25d	26	k	4	4	asleep	0	5	5	16.385666666666662	f
8837359b3539d25d	26	l	2	11	asleep	0	2	6	34.9689916246202	f
8837359b3539d25d	26	m	10	0.5	awake	3	3	3	13.201	f
8837359b3539d25d	26	n	6.5	7.5	asleep	0	2	4.616922936767106	12.875647952320747	f
8837359b3539d25d	27	a	1.5	2	awake	2	2	6	35.04894346788191	f
8837359b3539d25d	27	b	5	1	awake	3	3	3	17.469	f
8837359b3539d25d	27	c	9.5	2.5	awake	2.625	2	6	49.780046196831606	f
8837359b3539d25d	27	d	11	6	asleep	0	4	4	17.168888888888887	f
8837359b3539d25d	27	e	7	5.5	asleep	0	2	5.35601328162667	19.792056474473736	f
8837359b3539d25d	27	f	3	6.5	awake	2.4375	1	4	23.616267361111102	f
8837359b3539d25d	27	g	0.5	9	asleep	0	3	3	10.335	f
8837359b3539d25d	27	h	4.5	10.5	asleep	0	2	6	43.09616957261823	f
8837359b3539d25d	27	i	8	9	awake	4	4	4	28.602666666666664	f
8837359b3539d25d	27	j	11	11	asleep	0	2	5	19.3393853255378	f
8837359b3539d25d	27	k	4	4	asleep	0	5	5	16.385666666666662	f
8837359b3539d25d	27	l	2	11	awake	2.15625	2	6	34.9689916246202	f
8837359b3539d25d	27	m	10	0.5	asleep	0	3	3	9.268	f
8837359b3539d25d	27	n	6.5	7.5	asleep	0	2	4.616922936767106	12.875647952320747	f
8837359b3539d25d	28	a	1.5	2	awake	2.53125	2	6	33.49516569010414	f
8837359b3539d25d	28	b	5	1	asleep	0	3	3	13.536000000000001	f
8837359b3539d25d	28	c	9.5	2.5	awake	3.9375	2	6	46.963040337456604	f
8837359b3539d25d	28	d	11	6	asleep	0	4	4	17.168888888888887	f
8837359b3539d25d	28	e	7	5.5	asleep	0	2	5.35601328162667	19.792056474473736	f
8837359b3539d25d	28	f	3	6.5	awake	2.3125	1	4	21.250776882595478	f
8837359b3539d25d	28	g	0.5	9	asleep	0	3	3	10.335	f
8837359b3539d25d	28	h	4.5	10.5	awake	2	2	6	43.09616957261823	f
8837359b3539d25d	28	i	8	9	asleep	0	4	4	20.03644444444444	f
8837359b3539d25d	28	j	11	11	awake	2.265625	2	5	19.3393853255378	f
8837359b3539d25d	28	k	4	4	asleep	0	5	5	16.385666666666662	f
8837359b3539d25d	28	l	2	11	awake	2.34375	2	6	33.161601396348715	f
8837359b3539d25d	28	m	10	0.5	asleep	0	3	3	9.268	f
8837359b3539d25d	28	n	6.5	7.5	awake	3.751249886123274	2	4.616922936767106	12.875647952320747	f
8837359b3539d25d	29	a	1.5	2	awake	2.53125	2	6	30.912275095621716	f
8837359b3539d25d	29	b	5	1	asleep	0	3	3	13.536000000000001	f
8837359b3539d25d	29	c	9.5	2.5	awake	4.21875	2	6	38.766645562065975	f
8837359b3539d25d	29	d	11	6	asleep	0	4	4	17.168888888888887	f
8837359b3539d25d	29	e	7	5.5	asleep	0	2	5.35601328162667	19.792056474473736	f
8837359b3539d25d	29	f	3	6.5	awake	2.6875	1	4	19.15022189670138	f
8837359b3539d25d	29	g	0.5	9	asleep	0	3	3	10.335	f
8837359b3539d25d	29	h	4.5	10.5	awake	4.59375	2	6	41.542391794840455	f
8837359b3539d25d	29	i	8	9	asleep	0	4	4	20.03644444444444	f
8837359b3539d25d	29	j	11	11	awake	2.421875	2	5	17.331103292677152	f
8837359b3539d25d	29	k	4	4	asleep	0	5	5	16.385666666666662	f
8837359b3539d25d	29	l	2	11	asleep	0	2	6	30.99741496446395	f
8837359b3539d25d	29	m	10	0.5	asleep	0	3	3	9.268	f
8837359b3539d25d	29	n	6.5	7.5	asleep	0	2	3.4543441623967195	5.713527212269797	f
8837359b3539d25d	30	a	1.5	2	awake	2.0625	2	6	28.329384501139295	f
8837359b3539d25d	30	b	5	1	awake	3	3	3	13.536000000000001	f
8837359b3539d25d	30	c	9.5	2.5	asleep	0	2	6	28.812374291314022	f
8837359b3539d25d	30	d	11	6	asleep	0	4	4	17.168888888888887	f
8837359b3539d25d	30	e	7	5.5	awake	2.2595681031862513	2	5.35601328162667	19.792056474473736	f
8837359b3539d25d	30	f	3	6.5	awake	2.0625	1	4	16.167547281901033	f
8837359b3539d25d	30	g	0.5	9	asleep	0	3	3	10.335	f
8837359b3539d25d	30	h	4.5	10.5	asleep	0	2	6	28.851376017252562	f
8837359b3539d25d	30	i	8	9	awake	4	4	4	20.03644444444444	f
8837359b3539d25d	30	j	11	11	asleep	0	2	4.868308517744775	15.000264552222372	f
8837359b3539d25d	30	k	4	4	asleep	0	5	5	16.385666666666662	f
8837359b3539d25d	30	l	2	11	awake	2.617933161341021	2	6	30.99741496446395	f
8837359b3539d25d	30	m	10	0.5	awake	3	3	3	9.268	f
8837359b3539d25d	30	n	6.5	7.5	asleep	0	2	3.4543441623967195	5.713527212269797	f
8837359b3539d25d	31	a	1.5	2	awake	3.3362381712815816	2	5.931090082278367	26.67872458902992	f
8837359b3539d25d	31	b	5	1	asleep	0	3	3	9.603000000000002	f
8837359b3539d25d	31	c	9.5	2.5	awake	2.53125	2	6	28.812374291314022	f
8837359b3539d25d	31	d	11	6	awake	4	4	4	17.168888888888887	f
8837359b3539d25d	31	e	7	5.5	asleep	0	2	5.163934092637559	17.795422870091922	f
8837359b3539d25d	31	f	3	6.5	asleep	0	1	4	14.516887369791657	f
8837359b3539d25d	31	g	0.5	9	asleep	0	3	3	10.335	f
8837359b3539d25d	31	h	4.5	10.5	asleep	0	2	6	28.851376017252562	f
8837359b3539d25d	31	i	8	9	asleep	0	4	4	11.470222222222219	f
8837359b3539d25d	31	j	11	11	awake	2.966625503000722	2	4.868308517744775	15.000264552222372	f
8837359b3539d25d	31	k	4	4	asleep	0	5	5	16.385666666666662	f
8837359b3539d25d	31	l	2	11	awake	6	2	6	28.1986529659596	f
8837359b3539d25d	31	m	10	0.5	asleep	0	3	3	5.335	f
8837359b3539d25d	31	n	6.5	7.5	asleep	0	2	3.4543441623967195	5.713527212269797	f
8837359b3539d25d	32	a	1.5	2	asleep	0	2	5.507985792205724	21.476728928531188	f
8837359b3539d25d	32	b	5	1	asleep	0	3	3	9.603000000000002	f
8837359b3539d25d	32	c	9.5	2.5	awake	2.395615195480115	2	5.896898942720283	26.2294836968316	f
8837359b3539d25d	32	d	11	6	asleep	0	4	4	8.602666666666664	f
8837359b3539d25d	32	e	7	5.5	asleep	0	2	5.163934092637559	17.795422870091922	f
8837359b3539d25d	32	f	3	6.5	asleep	0	1	4	14.516887369791657	f
8837359b3539d25d	32	g	0.5	9	awake	3	3	3	10.335	f
8837359b3539d25d	32	h	4.5	10.5	awake	4.3125	2	6	28.851376017252562	f
8837359b3539d25d	32	i	8	9	asleep	0	4	4	11.470222222222219	f
8837359b3539d25d	32	j	11	11	awake	2	2	4.394482672385956	11.17885306474496	f
8837359b3539d25d	32	k	4	4	awake	5	5	5	16.385666666666662	f
8837359b3539d25d	32	l	2	11	dead	0	2	0	0.5986529659595945	f
8837359b3539d25d	32	m	10	0.5	asleep	0	3	3	5.335	f
8837359b3539d25d	32	n	6.5	7.5	asleep	0	2	3.4543441623967195	5.713527212269797	f
8837359b3539d25d	33	a	1.5	2	awake	2.237619228083575	2	5.507985792205724	21.476728928531188	f
8837359b3539d25d	33	b	5	1	asleep	0	3	3	9.603000000000002	f
8837359b3539d25d	33	c	9.5	2.5	awake	2.5013831739336907	2	5.717447254705578	23.955882388178676	f
8837359b3539d25d	33	d	11	6	asleep	0	4	4	8.602666666666664	f
8837359b3539d25d	33	e	7	5.5	awake	5.163934092637559	2	5.163934092637559	17.795422870091922	f
8837359b3539d25d	33	f	3	6.5	awake	4	1	4	14.516887369791657	f
8837359b3539d25d	33	g	0.5	9	asleep	0	3	3	6.402	f
8837359b3539d25d	33	h	4.5	10.5	asleep	0	2	5.20953239823694	18.256254191080686	f
8837359b3539d25d	33	i	8	9	asleep	0	4	4	11.470222222222219	f
8837359b3539d25d	33	j	11	11	awake	2	2	4.1689277569267595	9.625075286967181	f
8837359b3539d25d	33	k	4	4	dead	0	5	0	0.18088888888888022	f
8837359b3539d25d	33	l	2	11	dead	0	2	0	0.5986529659595945	f
8837359b3539d25d	33	m	10	0.5	asleep	0	3	3	5.335	f
8837359b3539d25d	33	n	6.5	7.5	asleep	0	2	3.4543441623967195	5.713527212269797	f
8837359b3539d25d	34	a	1.5	2	awake	2.4155259081122753	2	5.3308157972132975	19.521786135074674	f
8837359b3539d25d	34	b	5	1	awake	3	3	3	9.603000000000002	f
8837359b3539d25d	34	c	9.5	2.5	awake	3.3546798846036214	2	5.505115708067481	21.44403579170766	f
8837359b3539d25d	34	d	11	6	asleep	0	4	4	8.602666666666664	f
8837359b3539d25d	34	e	7	5.5	dead	0	2	0	1.0658141036401503e-14	f
8837359b3539d25d	34	f	3	6.5	asleep	0	1	3.506455471720884	5.950665147569435	f
8837359b3539d25d	34	g	0.5	9	awake	3	3	3	6.402	f
8837359b3539d25d	34	h	4.5	10.5	awake	2	2	5.20953239823694	18.256254191080686	f
8837359b3539d25d	34	i	8	9	asleep	0	4	4	11.470222222222219	f
8837359b3539d25d	34	j	11	11	awake	2.202695582130499	2	3.915903257120888	8.071297509189403	f
8837359b3539d25d	34	k	4	4	dead	0	5	0	0.18088888888888022	f
8837359b3539d25d	34	l	2	11	dead	0	2	0	0.5986529659595945	f
8837359b3539d25d	34	m	10	0.5	asleep	0	3	3	5.335	f
8837359b3539d25d	34	n	6.5	7.5	awake	3.4543441623967195	2	3.4543441623967195	5.713527212269797	f
8837359b3539d25d	35	a	1.5	2	awake	5.104299655618129	2	5.104299655618129	17.20490075128433	f
8837359b3539d25d	35	b	5	1	asleep	0	3	3	5.670000000000001	f
8837359b3539d25d	35	c	9.5	2.5	awake	3.3564912023284768	2	4.995707836023779	16.164501798450875	f
8837359b3539d25d	35	d	11	6	asleep	0	4	4	8.602666666666664	f
8837359b3539d25d	35	e	7	5.5	dead	0	2	0	1.0658141036401503e-14	f
8837359b3539d25d	35	f	3	6.5	asleep	0	1	3.506455471720884	5.950665147569435	f
8837359b3539d25d	35	g	0.5	9	dead	0	3	0	2.4689999999999994	f
8837359b3539d25d	35	h	4.5	10.5	awake	2.368332044212321	2	5.052441694319618	16.702476413302907	f
8837359b3539d25d	35	i	8	9	awake	4	4	4	11.470222222222219	f
8837359b3539d25d	35	j	11	11	asleep	0	2	3.5556355016439807	6.181024099961114	f
8837359b3539d25d	35	k	4	4	dead	0	5	0	0.18088888888888022	f
8837359b3539d25d	35	l	2	11	dead	0	2	0	0.5986529659595945	f
8837359b3539d25d	35	m	10	0.5	asleep	0	3	3	5.335	f
8837359b3539d25d	35	n	6.5	7.5	dead	0	2	0	3.552713678800501e-15	f
8837359b3539d25d	36	a	1.5	2	dead	0	2	0	0	f
8837359b3539d25d	36	b	5	1	awake	3	3	3	5.670000000000001	f
8837359b3539d25d	36	c	9.5	2.5	asleep	0	2	4.352517315251261	10.877305950026214	f
8837359b3539d25d	36	d	11	6	awake	4	4	4	8.602666666666664	f
8837359b3539d25d	36	e	7	5.5	dead	0	2	0	1.0658141036401503e-14	f
8837359b3539d25d	36	f	3	6.5	awake	2.4654765035537465	1	3.506455471720884	5.950665147569435	f
8837359b3539d25d	36	g	0.5	9	dead	0	3	0	2.4689999999999994	f
8837359b3539d25d	36	h	4.5	10.5	awake	4.509344642021746	2	4.809967618156529	14.48702860156898	f
8837359b3539d25d	36	i	8	9	dead	0	4	0	2.9039999999999964	f
8837359b3539d25d	36	j	11	11	awake	2.3333857979538624	2	3.5556355016439807	6.181024099961114	f
8837359b3539d25d	36	k	4	4	dead	0	5	0	0.18088888888888022	f
8837359b3539d25d	36	l	2	11	dead	0	2	0	0.5986529659595945	f
8837359b3539d25d	36	m	10	0.5	awake	3	3	3	5.335	f
8837359b3539d25d	36	n	6.5	7.5	dead	0	2	0	3.552713678800501e-15	f
8837359b3539d25d	37	a	1.5	2	dead	0	2	0	0	f
8837359b3539d25d	37	b	5	1	dead	0	3	0	1.737	f
8837359b3539d25d	37	c	9.5	2.5	awake	4.352517315251261	2	4.352517315251261	10.877305950026214	f
8837359b3539d25d	37	d	11	6	dead	0	4	0	0.036444444444441615	f
8837359b3539d25d	37	e	7	5.5	dead	0	2	0	1.0658141036401503e-14	f
8837359b3539d25d	37	f	3	6.5	awake	2.8731541855661153	1	2.8731541855661153	3.5220120043646905	f
8837359b3539d25d	37	g	0.5	9	dead	0	3	0	2.4689999999999994	f
8837359b3539d25d	37	h	4.5	10.5	awake	2.476057488357631	2	2.476057488357631	2.452918852961732	f
8837359b3539d25d	37	i	8	9	dead	0	4	0	2.9039999999999964	f
8837359b3539d25d	37	j	11	11	awake	3.0307777461946435	2	3.0307777461946435	4.038130783623838	f
8837359b3539d25d	37	k	4	4	dead	0	5	0	0.18088888888888022	f
8837359b3539d25d	37	l	2	11	dead	0	2	0	0.5986529659595945	f
8837359b3539d25d	37	m	10	0.5	dead	0	3	0	1.4019999999999992	f
8837359b3539d25d	37	n	6.5	7.5	dead	0	2	0	3.552713678800501e-15	f
\.


--
-- Data for Name: node_tallies; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.node_tallies (run_id, node, days_awake, days_asleep, days_lost, radius_days, start_mah, died_round) FROM stdin;
8b4ec127372083e8	gate	5	0	0	16.408	1479.9934558599998	\N
8b4ec127372083e8	shed	5	0	0	15.75	1840	\N
8b4ec127372083e8	well	3	0	0	5.0625	\N	\N
d5877e2352a6e66e	a	9	0	0	40.67475189655916	120	10
d5877e2352a6e66e	b	4	12	0	12	45	\N
d5877e2352a6e66e	c	12	0	0	53.43444455991	150	13
d5877e2352a6e66e	d	7	0	0	28	60	8
d5877e2352a6e66e	e	8	5	0	32.54995100500265	90	14
d5877e2352a6e66e	f	9	7	0	33.55916586940242	70	\N
d5877e2352a6e66e	g	5	11	0	15	30	\N
d5877e2352a6e66e	h	16	0	0	59.57986781012979	140	\N
d5877e2352a6e66e	i	7	9	0	28	80	\N
d5877e2352a6e66e	j	9	0	0	31.504351006693806	55	10
d5877e2352a6e66e	k	4	8	0	20	65	13
d5877e2352a6e66e	l	10	6	0	38.897452279685986	100	\N
d5877e2352a6e66e	m	4	12	0	12	25	\N
d5877e2352a6e66e	n	4	7	0	14.941922118268216	35	12
8837359b3539d25d	a	31	4	0	86.59368296309556	120	36
8837359b3539d25d	b	11	25	0	33	45	\N
8837359b3539d25d	c	29	7	0	90.8581694563459	150	\N
8837359b3539d25d	d	7	29	0	28	60	\N
8837359b3539d25d	e	12	21	0	40.767252195823815	90	34
8837359b3539d25d	f	25	11	0	60.090476503553745	70	\N
8837359b3539d25d	g	7	27	0	21	30	35
8837359b3539d25d	h	21	15	0	68.69017668623407	140	\N
8837359b3539d25d	i	9	26	0	36	80	36
8837359b3539d25d	j	25	11	0	56.04958188308509	55	\N
8837359b3539d25d	k	4	28	0	20	65	33
8837359b3539d25d	l	21	10	0	57.24293316134102	100	32
8837359b3539d25d	m	6	30	0	18	25	\N
8837359b3539d25d	n	8	26	0	23.846927118338193	35	35
\.


--
-- Data for Name: nodes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.nodes (run_id, node, x, y, class, device, min_radius, max_radius, energy_mah, capacity_mah, draw_a, draw_b, draw_c, draw_asleep, message_mah, joined_round) FROM stdin;
8b4ec127372083e8	gate	3	4	adjustable	\N	2	6	1840	1840	0.12522222222222223	0.552	3	0	0	\N
8b4ec127372083e8	shed	9	3	adjustable	\N	2	6	1840	1840	0.12522222222222223	0.552	3	0	0	\N
8b4ec127372083e8	well	6	7	adjustable	\N	0	6	1840	1840	0.12522222222222223	0.552	3	0	0	3
d5877e2352a6e66e	a	1.5	2	adjustable	\N	2	6	120	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	b	5	1	fixed	\N	3	3	45	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	c	9.5	2.5	adjustable	\N	2	6	150	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	d	11	6	fixed	\N	4	4	60	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	e	7	5.5	adjustable	\N	2	6	90	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	f	3	6.5	adjustable	\N	1	4	70	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	g	0.5	9	fixed	\N	3	3	30	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	h	4.5	10.5	adjustable	\N	2	6	140	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	i	8	9	fixed	\N	4	4	80	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	j	11	11	adjustable	\N	2	5	55	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	k	4	4	fixed	\N	5	5	65	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	l	2	11	adjustable	\N	2	6	100	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	m	10	0.5	fixed	\N	3	3	25	150	0.12522222222222223	0.552	3	0	0	\N
d5877e2352a6e66e	n	6.5	7.5	adjustable	\N	2	6	35	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	a	1.5	2	adjustable	\N	2	6	120	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	b	5	1	fixed	\N	3	3	45	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	c	9.5	2.5	adjustable	\N	2	6	150	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	d	11	6	fixed	\N	4	4	60	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	e	7	5.5	adjustable	\N	2	6	90	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	f	3	6.5	adjustable	\N	1	4	70	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	g	0.5	9	fixed	\N	3	3	30	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	h	4.5	10.5	adjustable	\N	2	6	140	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	i	8	9	fixed	\N	4	4	80	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	j	11	11	adjustable	\N	2	5	55	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	k	4	4	fixed	\N	5	5	65	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	l	2	11	adjustable	\N	2	6	100	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	m	10	0.5	fixed	\N	3	3	25	150	0.12522222222222223	0.552	3	0	0	\N
8837359b3539d25d	n	6.5	7.5	adjustable	\N	2	6	35	150	0.12522222222222223	0.552	3	0	0	\N
\.


--
-- Data for Name: rounds; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.rounds (run_id, round, coverage, max_coverage, awake, asleep, dead, iterations, messages, plan_ms, lost, day, at) FROM stdin;
8b4ec127372083e8	1	0.7105893916755311	1	2	0	0	0	8	11.61464	0	0	2026-12-21 10:25:48.379826+00
8b4ec127372083e8	2	0.7022303530867503	1	2	0	0	0	8	25.561206	0	1	2026-12-21 10:25:49.394446+00
8b4ec127372083e8	3	0.7031893923609284	1	3	0	0	0	12	37.314509	0	2	2026-12-21 10:25:50.407022+00
8b4ec127372083e8	4	0.7031893923609284	1	3	0	0	0	12	32.62516	0	3	2026-12-21 10:25:51.403242+00
8b4ec127372083e8	5	0.7042199287678178	1	3	0	0	0	12	32.233514	0	4	2026-12-21 10:25:52.404086+00
8b4ec127372083e8	6	0.7038653775380168	1	3	0	0	0	12	21.719309	0	5	2026-12-21 10:25:53.394224+00
d5877e2352a6e66e	1	0.9999999999999998	1	7	7	0	13	346	1.454487	0	0	2026-12-21 10:25:35.540268+00
d5877e2352a6e66e	2	1	1	7	7	0	13	346	0.116321	0	1	2026-12-21 10:25:35.542746+00
d5877e2352a6e66e	3	1	1	7	7	0	12	346	0.100391	0	2	2026-12-21 10:25:35.543229+00
d5877e2352a6e66e	4	1	1	7	7	0	12	346	0.124096	0	3	2026-12-21 10:25:35.544002+00
d5877e2352a6e66e	5	1	1	7	7	0	12	346	0.077497	0	4	2026-12-21 10:25:35.544582+00
d5877e2352a6e66e	6	1	1	7	7	0	12	342	0.110219	0	5	2026-12-21 10:25:35.544974+00
d5877e2352a6e66e	7	1	1	8	6	0	9	304	0.08455	0	6	2026-12-21 10:25:35.545352+00
d5877e2352a6e66e	8	1	1	7	6	1	19	510	0.150025	0	7	2026-12-21 10:25:35.545782+00
d5877e2352a6e66e	9	0.9991861588684121	0.9991861588684119	7	6	1	12	248	0.079301	0	8	2026-12-21 10:25:35.546167+00
d5877e2352a6e66e	10	0.9881965654349396	0.9881965654349396	6	5	3	10	178	0.054074	0	9	2026-12-21 10:25:35.546474+00
d5877e2352a6e66e	11	0.9880938714357327	0.9880938714357329	6	5	3	5	138	0.085643	0	10	2026-12-21 10:25:35.546829+00
d5877e2352a6e66e	12	0.987890935908347	0.9878909359083468	5	5	4	9	156	0.089881	0	11	2026-12-21 10:25:35.547248+00
d5877e2352a6e66e	13	0.8894555310459277	0.8894555310459277	6	2	6	4	96	0.028073	0	12	2026-12-21 10:25:35.54752+00
d5877e2352a6e66e	14	0.8512626134754336	0.8512626134754339	7	0	7	6	102	0.032091	0	13	2026-12-21 10:25:35.547855+00
d5877e2352a6e66e	15	0.8512626134754336	0.8512626134754337	7	0	7	6	96	0.022993	0	14	2026-12-21 10:25:35.548181+00
d5877e2352a6e66e	16	0.8512626134754336	0.8512626134754337	7	0	7	6	96	0.060024	0	15	2026-12-21 10:25:35.548809+00
d5877e2352a6e66e	17	0.8296667122266282	0.8296667122266284	7	0	7	5	84	0.025128	0	16	2026-12-21 10:25:35.549141+00
8837359b3539d25d	1	0.8532494016421819	1	5	9	0	0	56	1.461149	0	0	2026-12-21 10:25:35.61217+00
8837359b3539d25d	2	0.8515503780911395	1	7	7	0	0	56	0.105981	0	1	2026-12-21 10:25:35.612726+00
8837359b3539d25d	3	0.8511408361305701	1	6	8	0	0	56	0.117213	0	2	2026-12-21 10:25:35.613181+00
8837359b3539d25d	4	0.8510729168381717	1	6	8	0	0	56	0.096043	0	3	2026-12-21 10:25:35.613538+00
8837359b3539d25d	5	0.8703769950425627	1	4	10	0	0	56	0.115199	0	4	2026-12-21 10:25:35.613998+00
8837359b3539d25d	6	0.8512317944353889	1	7	7	0	0	56	0.114458	0	5	2026-12-21 10:25:35.614405+00
8837359b3539d25d	7	0.8509548245220039	1	8	6	0	0	56	0.122993	0	6	2026-12-21 10:25:35.61481+00
8837359b3539d25d	8	0.8508934173222393	1	8	6	0	0	56	0.094209	0	7	2026-12-21 10:25:35.61524+00
8837359b3539d25d	9	0.8501153309654857	1	5	9	0	0	56	0.565224	0	8	2026-12-21 10:25:35.616112+00
8837359b3539d25d	10	0.8501927131370324	1	7	7	0	0	56	0.186706	0	9	2026-12-21 10:25:35.616743+00
8837359b3539d25d	11	0.8519747155393806	1	8	6	0	0	56	0.125118	0	10	2026-12-21 10:25:35.617613+00
8837359b3539d25d	12	0.8503156941173263	1	8	6	0	0	56	0.128264	0	11	2026-12-21 10:25:35.620099+00
8837359b3539d25d	13	0.850672334290351	1	5	9	0	0	56	0.172858	0	12	2026-12-21 10:25:35.623912+00
8837359b3539d25d	14	0.8501322378623354	1	5	9	0	0	56	0.118114	0	13	2026-12-21 10:25:35.62462+00
8837359b3539d25d	15	0.851231163602775	1	4	10	0	0	56	0.100481	0	14	2026-12-21 10:25:35.627342+00
8837359b3539d25d	16	0.8507105942597508	1	8	6	0	0	56	0.086204	0	15	2026-12-21 10:25:35.627798+00
8837359b3539d25d	17	0.8510320039334484	1	8	6	0	0	56	0.26784	0	16	2026-12-21 10:25:35.631992+00
8837359b3539d25d	18	0.8511418088078977	1	5	9	0	0	56	0.092305	0	17	2026-12-21 10:25:35.632541+00
8837359b3539d25d	19	0.8527452098162318	1	3	11	0	0	56	0.169843	0	18	2026-12-21 10:25:35.633051+00
8837359b3539d25d	20	0.8523185993080384	1	5	9	0	0	56	0.091845	0	19	2026-12-21 10:25:35.635777+00
8837359b3539d25d	21	0.8508209053771917	1	7	7	0	0	56	0.163842	0	20	2026-12-21 10:25:35.636492+00
8837359b3539d25d	22	0.8517005080487606	1	5	9	0	0	56	0.092976	0	21	2026-12-21 10:25:35.636891+00
8837359b3539d25d	23	0.8509270750788464	1	7	7	0	0	56	0.110299	0	22	2026-12-21 10:25:35.637223+00
8837359b3539d25d	24	0.8502724725420933	1	6	8	0	0	56	0.058702	0	23	2026-12-21 10:25:35.637592+00
8837359b3539d25d	25	0.8508058519102586	1	5	9	0	0	56	0.106623	0	24	2026-12-21 10:25:35.63801+00
8837359b3539d25d	26	0.8505537993729168	1	7	7	0	0	56	0.103577	0	25	2026-12-21 10:25:35.638325+00
8837359b3539d25d	27	0.8540280896544741	1	6	8	0	0	56	0.138864	0	26	2026-12-21 10:25:35.638678+00
8837359b3539d25d	28	0.8506599517229235	1	7	7	0	0	56	0.109137	0	27	2026-12-21 10:25:35.638976+00
8837359b3539d25d	29	0.8508790673623728	1	5	9	0	0	56	0.100963	0	28	2026-12-21 10:25:35.639379+00
8837359b3539d25d	30	0.8509884787788056	1	7	7	0	0	56	0.112373	0	29	2026-12-21 10:25:35.639701+00
8837359b3539d25d	31	0.8507215257636419	1	5	9	0	0	56	0.092256	0	30	2026-12-21 10:25:35.640075+00
8837359b3539d25d	32	0.8505649447364289	1	5	8	1	0	56	0.137802	0	31	2026-12-21 10:25:35.640439+00
8837359b3539d25d	33	0.8516380312635226	1	5	7	2	0	54	0.117684	0	32	2026-12-21 10:25:35.640798+00
8837359b3539d25d	34	0.8505026783785541	0.9999999999999998	7	4	3	0	52	0.086054	0	33	2026-12-21 10:25:35.641107+00
8837359b3539d25d	35	0.8510589327973258	0.9999999999999998	4	5	5	0	50	0.062279	0	34	2026-12-21 10:25:35.641364+00
8837359b3539d25d	36	0.8504279351057732	0.9426641224178576	6	1	7	0	46	0.094068	0	35	2026-12-21 10:25:35.641652+00
8837359b3539d25d	37	0.6662915099757949	0.6662915099757949	4	0	10	0	42	0.077487	0	36	2026-12-21 10:25:35.64204+00
\.


--
-- Data for Name: runs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.runs (run_id, name, mode, policy, seed, coverage_target, "interval", nodes, rounds, status, reason, settings, area, area_m2, version, started_at, ended_at, origin_lat, origin_lon, setup_id, tallied) FROM stdin;
8b4ec127372083e8	garden	mqtt	hold	1	0.7	24:00:00	3	6	stopped	interrupt signal received	{"area": "12x8", "hold": {"max_unwatched": "0s"}, "name": "garden", "open": true, "pace": "1s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 1, "frame": {"origin": {"lat": 47.37, "lon": 8.54}}, "lease": {"grace": "365d", "fallback": "off"}, "agents": "external", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "policy": "hold", "replan": "interval", "rounds": 0, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.7}	[[[0, 0], [12, 0], [12, 8], [0, 8]]]	96	devel	2026-12-21 10:25:46.310761+00	2026-12-21 10:25:53.887317+00	47.37	8.54	c48fb21c2ac6f7e7	5
d5877e2352a6e66e	sara	sim	sara	7	0.85	24:00:00	14	17	finished	coverage was 82.97% in round 17, below the target of 85%	{"area": "12x12", "hold": {"max_unwatched": "0s"}, "name": "sara", "open": false, "pace": "0s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 7, "lease": {"grace": "10m", "fallback": "full"}, "agents": "virtual", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "policy": "sara", "replan": "interval", "rounds": 0, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.85}	[[[0, 0], [12, 0], [12, 12], [0, 12]]]	144	devel	2026-12-21 10:25:35.531518+00	2026-12-21 10:25:35.54939+00	\N	\N	e46a5b34cd28be54	16
8837359b3539d25d	hold	sim	hold	7	0.85	24:00:00	14	37	finished	coverage was 66.63% in round 37, below the target of 85%	{"area": "12x12", "hold": {"max_unwatched": "0s"}, "name": "hold", "open": false, "pace": "0s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 7, "lease": {"grace": "10m", "fallback": "full"}, "agents": "virtual", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "policy": "hold", "replan": "interval", "rounds": 0, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.85}	[[[0, 0], [12, 0], [12, 12], [0, 12]]]	144	devel	2026-12-21 10:25:35.607036+00	2026-12-21 10:25:35.642377+00	\N	\N	e46a5b34cd28be54	36
\.


--
-- Data for Name: saraband_schema; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.saraband_schema (version) FROM stdin;
4
\.


--
-- Data for Name: sweep_lifetimes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweep_lifetimes (sweep_id, experiment, scenario, nodes, fixed_share, policy, criterion, max_iterations, coverage, seed, days, ceiling_days, run_id) FROM stdin;
b7ecf493978c2099	pinned	yard	14	0.5	sara	energy-gain	20	0.8	1	13	63.33149428004892	721d91b88bc082b9
b7ecf493978c2099	pinned	yard	14	0.5	sara	energy-gain	20	0.8	2	11	70.11012115427299	a932a349bcb186ce
b7ecf493978c2099	pinned	yard	14	0.5	hold	\N	\N	0.8	1	35	63.33149428004892	f254ff127c432863
b7ecf493978c2099	pinned	yard	14	0.5	hold	\N	\N	0.8	2	32	70.11012115427299	aba9899dc390cee7
\.


--
-- Data for Name: sweep_runs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweep_runs (sweep_id, run_id, policy, nodes, seed, coverage_target, rounds, iterations, days_99, days_95, days_90, days_80, days_target, settings, version, seconds) FROM stdin;
b7ecf493978c2099	f254ff127c432863	hold	14	1	0.8	36	0	0	0	0	35	35	{"area": "12x12", "hold": {"max_unwatched": "0s"}, "name": "yard", "open": false, "pace": "0s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 1, "lease": {"grace": "10m", "fallback": "full"}, "agents": "virtual", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "policy": "hold", "replan": "interval", "rounds": 0, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.8}	devel	0.010586935
b7ecf493978c2099	a932a349bcb186ce	sara	14	2	0.8	12	20	4	10	11	11	11	{"area": "12x12", "hold": {"max_unwatched": "0s"}, "name": "yard", "open": false, "pace": "0s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 2, "lease": {"grace": "10m", "fallback": "full"}, "agents": "virtual", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "policy": "sara", "replan": "interval", "rounds": 0, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.8}	devel	0.001640481
b7ecf493978c2099	aba9899dc390cee7	hold	14	2	0.8	33	0	0	0	0	32	32	{"area": "12x12", "hold": {"max_unwatched": "0s"}, "name": "yard", "open": false, "pace": "0s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 2, "lease": {"grace": "10m", "fallback": "full"}, "agents": "virtual", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "policy": "hold", "replan": "interval", "rounds": 0, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.8}	devel	0.011099069
b7ecf493978c2099	721d91b88bc082b9	sara	14	1	0.8	14	15	11	12	13	13	13	{"area": "12x12", "hold": {"max_unwatched": "0s"}, "name": "yard", "open": false, "pace": "0s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 1, "lease": {"grace": "10m", "fallback": "full"}, "agents": "virtual", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "policy": "sara", "replan": "interval", "rounds": 0, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.8}	devel	0.001343235
\.


--
-- Data for Name: sweep_series; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweep_series (sweep_id, run_id, class, day, coverage, awake, asleep, dead, mean_radius, mean_energy_mah) FROM stdin;
b7ecf493978c2099	f254ff127c432863	all	0	0.8014852726701642	6	6	2	2.9479166666666665	72.93429010402622
b7ecf493978c2099	f254ff127c432863	all	1	0.8007315081929445	5	7	2	3.21875	71.01861541753378
b7ecf493978c2099	f254ff127c432863	all	2	0.8024427049261991	7	5	2	2.6607142857142856	69.22438506479902
b7ecf493978c2099	f254ff127c432863	all	3	0.8007332348761265	5	7	2	3.18125	67.5150727818129
b7ecf493978c2099	f254ff127c432863	all	4	0.8018685546789753	6	6	2	3	65.75711754504493
b7ecf493978c2099	f254ff127c432863	all	5	0.800800789635717	6	6	2	2.875	63.83855600416882
b7ecf493978c2099	f254ff127c432863	all	6	0.8025156164407862	5	7	2	3.325	61.95680021890794
b7ecf493978c2099	f254ff127c432863	all	7	0.802408176098946	5	7	2	3.29375	59.97396213742697
b7ecf493978c2099	f254ff127c432863	all	8	0.8003474972736155	5	7	2	3.0047606200582146	57.967711765160956
b7ecf493978c2099	f254ff127c432863	all	9	0.8044288111867416	5	7	2	3.0223361396906188	56.39102940344224
b7ecf493978c2099	f254ff127c432863	all	10	0.8013674562988238	5	7	2	3.2375	54.65675756094908
b7ecf493978c2099	f254ff127c432863	all	11	0.8021399560465364	5	7	2	3.3	52.76214050472311
b7ecf493978c2099	f254ff127c432863	all	12	0.8011189072681086	5	7	2	3.1125	50.524811032590016
b7ecf493978c2099	f254ff127c432863	all	13	0.836017724233572	4	8	2	3.5	48.54199697183388
b7ecf493978c2099	f254ff127c432863	all	14	0.8027733176341701	4	7	3	3.3515625	46.595393797230706
b7ecf493978c2099	f254ff127c432863	all	15	0.8010166755976085	5	6	3	3.007770316468055	44.874338950603324
b7ecf493978c2099	f254ff127c432863	all	16	0.802766590020055	4	7	3	3.84375	43.144679469046714
b7ecf493978c2099	f254ff127c432863	all	17	0.8024075323548596	5	6	3	3.1754496289316663	40.067110691144926
b7ecf493978c2099	f254ff127c432863	all	18	0.8004702490341424	7	4	3	2.674107142857143	38.05340308493946
b7ecf493978c2099	f254ff127c432863	all	19	0.8030184845857999	6	5	3	2.8125	36.16654516291526
b7ecf493978c2099	f254ff127c432863	all	20	0.8005587293290953	5	6	3	3.325	34.52595035787899
b7ecf493978c2099	f254ff127c432863	all	21	0.8008298930273798	5	6	3	3.3	32.448569979034744
b7ecf493978c2099	f254ff127c432863	all	22	0.801509863718446	6	5	3	2.870274506064424	30.330328163558555
b7ecf493978c2099	f254ff127c432863	all	23	0.800245514943012	6	5	3	2.8814673697758972	28.712358604688404
b7ecf493978c2099	f254ff127c432863	all	24	0.807617368747616	4	7	3	3.6953125	27.003715360628437
b7ecf493978c2099	f254ff127c432863	all	25	0.801797797306359	4	7	3	3.5	24.651919408179673
b7ecf493978c2099	f254ff127c432863	all	26	0.8033572686240819	5	6	3	2.849204602627108	22.51454309107975
b7ecf493978c2099	f254ff127c432863	all	27	0.8003485760647725	5	6	3	3.38125	21.01347061530934
b7ecf493978c2099	f254ff127c432863	all	28	0.8026471690750253	5	6	3	3.114723011359788	18.933503368178965
b7ecf493978c2099	f254ff127c432863	all	29	0.8011999877449507	5	5	4	3.4311658468305124	17.108731443488164
b7ecf493978c2099	f254ff127c432863	all	30	0.8028494133881217	5	5	4	2.9285272013437598	14.922745562999763
b7ecf493978c2099	f254ff127c432863	all	31	0.8006607768635574	5	5	4	3.315688684296826	13.349667840966816
b7ecf493978c2099	f254ff127c432863	all	32	0.8032305966331498	3	7	4	4.4185403599784	11.04070834163461
b7ecf493978c2099	f254ff127c432863	all	33	0.8005173770988626	5	5	4	3.551999870313685	8.510511276418827
b7ecf493978c2099	f254ff127c432863	all	34	0.8040642008184112	4	4	6	3.8994668024208936	6.102142930562744
b7ecf493978c2099	f254ff127c432863	all	35	0.766485340316103	5	0	9	3.36386040588931	3.7831381424324033
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	0	0.38304610598062977	4	3	0	2.421875	83.61302542757241
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	1	0.667897076639636	4	3	0	3.0234375	82.22916811807961
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	2	0.6340672756623105	6	1	0	2.4375	79.86445344435613
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	3	0.505326551255998	4	3	0	2.9765625	77.66957491012992
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	4	0.6996782739995825	5	2	0	2.8	75.37741046834003
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	5	0.5489721914213331	5	2	0	2.65	72.76403341833382
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	6	0.3511683530103959	3	4	0	2.875	70.22426787955808
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	7	0.6748908904066007	4	3	0	3.1171875	68.70608378008822
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	8	0.5488356505981726	4	3	0	2.755950775072768	65.91732906730223
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	9	0.34628391336319087	3	4	0	2.3705602328176982	63.98771037561083
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	10	0.515893039647779	4	3	0	3.046875	62.96665875411658
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	11	0.5387702973288544	4	3	0	3.125	60.401170673410654
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	12	0.655318481141779	4	3	0	2.890625	57.150257760890504
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	13	0.08291666327067926	1	6	0	2	54.408375671124254
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	14	0.5754228810820096	3	4	0	3.1354166666666665	54.186407417156
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	15	0.342871777774058	3	4	0	2.3462838607800918	51.968043755647294
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	16	0.5964773088886587	3	4	0	3.7916666666666665	50.95621685602611
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	17	0.8024075323548596	5	2	0	3.1754496289316663	46.024825331968565
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	18	0.4099724294652882	5	2	0	2.14375	41.99741011955764
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	19	0.5338033089925298	5	2	0	2.575	40.6711863390013
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	20	0.50472860241655	3	4	0	2.875	38.6137427606748
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	21	0.17408064579422589	2	5	0	2.25	36.90647406647837
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	22	0.801509863718446	6	1	0	2.870274506064424	36.341228530764084
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	23	0.5498038009297711	5	2	0	2.6577608437310767	33.10528941302378
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	24	0.3495166655528698	2	5	0	3.390625	30.91174895664988
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	25	0.801797797306359	4	3	0	3.5	28.655649115244408
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	26	0.5773210699470073	4	3	0	2.5615057532838854	24.380896481044566
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	27	0.3739964497780696	3	4	0	2.96875	22.602497561249784
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	28	0.32291565343411005	3	4	0	2.524538352266313	20.89005513048109
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	29	0.43235648638811497	3	4	0	3.0519430780508547	19.68800334459155
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	30	0.8028494133881217	5	2	0	2.9285272013437598	17.76352364710681
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	31	0.37263784416012175	3	4	0	2.8594811404947102	14.617368203040925
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	32	0.53968310629685	2	5	0	4.6278105399676	12.44694126786857
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	33	0.5361880170950963	3	4	0	3.253333117189475	8.610293169183034
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	34	0.48477237170211296	2	4	1	3.798933604841787	6.241048540962936
b7ecf493978c2099	f254ff127c432863	adjustable 6 m	35	0.766485340316103	5	0	2	3.36386040588931	4.0505310281943165
b7ecf493978c2099	f254ff127c432863	fixed 4 m	0	0.4719450474418252	2	3	2	4	62.25555478048001
b7ecf493978c2099	f254ff127c432863	fixed 4 m	1	0.30873622290447683	1	4	2	4	59.80806271698795
b7ecf493978c2099	f254ff127c432863	fixed 4 m	2	0.30873622290447683	1	4	2	4	58.584316685241916
b7ecf493978c2099	f254ff127c432863	fixed 4 m	3	0.32253637252275136	1	4	2	4	57.36057065349589
b7ecf493978c2099	f254ff127c432863	fixed 4 m	4	0.14940867491907386	1	4	2	4	56.13682462174986
b7ecf493978c2099	f254ff127c432863	fixed 4 m	5	0.30873622290447683	1	4	2	4	54.91307859000383
b7ecf493978c2099	f254ff127c432863	fixed 4 m	6	0.5239839029966832	2	3	2	4	53.689332558257796
b7ecf493978c2099	f254ff127c432863	fixed 4 m	7	0.14940867491907386	1	4	2	4	51.241840494765725
b7ecf493978c2099	f254ff127c432863	fixed 4 m	8	0.30873622290447683	1	4	2	4	50.01809446301969
b7ecf493978c2099	f254ff127c432863	fixed 4 m	9	0.4581448978235507	2	3	2	4	48.79434843127366
b7ecf493978c2099	f254ff127c432863	fixed 4 m	10	0.32253637252275136	1	4	2	4	46.3468563677816
b7ecf493978c2099	f254ff127c432863	fixed 4 m	11	0.32253637252275136	1	4	2	4	45.123110336035566
b7ecf493978c2099	f254ff127c432863	fixed 4 m	12	0.14940867491907386	1	4	2	4	43.899364304289534
b7ecf493978c2099	f254ff127c432863	fixed 4 m	13	0.7602659809036585	3	2	2	4	42.6756182725435
b7ecf493978c2099	f254ff127c432863	fixed 4 m	14	0.32253637252275136	1	3	3	4	39.00438017730541
b7ecf493978c2099	f254ff127c432863	fixed 4 m	15	0.4581448978235507	2	2	3	4	37.780634145559375
b7ecf493978c2099	f254ff127c432863	fixed 4 m	16	0.30873622290447683	1	3	3	4	35.33314208206731
b7ecf493978c2099	f254ff127c432863	fixed 4 m	17	0	0	4	3	\N	34.10939605032128
b7ecf493978c2099	f254ff127c432863	fixed 4 m	18	0.4719450474418252	2	2	3	4	34.10939605032128
b7ecf493978c2099	f254ff127c432863	fixed 4 m	19	0.32253637252275136	1	3	3	4	31.66190398682922
b7ecf493978c2099	f254ff127c432863	fixed 4 m	20	0.4581448978235507	2	2	3	4	30.438157955083188
b7ecf493978c2099	f254ff127c432863	fixed 4 m	21	0.6284193308589658	3	1	3	4	27.990665891591124
b7ecf493978c2099	f254ff127c432863	fixed 4 m	22	0	0	4	3	\N	24.31942779635303
b7ecf493978c2099	f254ff127c432863	fixed 4 m	23	0.32253637252275136	1	3	3	4	24.31942779635303
b7ecf493978c2099	f254ff127c432863	fixed 4 m	24	0.4581448978235507	2	2	3	4	23.095681764606997
b7ecf493978c2099	f254ff127c432863	fixed 4 m	25	0	0	4	3	\N	20.648189701114934
b7ecf493978c2099	f254ff127c432863	fixed 4 m	26	0.30873622290447683	1	3	3	4	20.648189701114934
b7ecf493978c2099	f254ff127c432863	fixed 4 m	27	0.4719450474418252	2	2	3	4	19.4244436693689
b7ecf493978c2099	f254ff127c432863	fixed 4 m	28	0.4797315156409152	2	2	3	4	16.976951605876838
b7ecf493978c2099	f254ff127c432863	fixed 4 m	29	0.4719450474418252	2	1	4	4	14.529459542384776
b7ecf493978c2099	f254ff127c432863	fixed 4 m	30	0	0	3	4	\N	12.081967478892711
b7ecf493978c2099	f254ff127c432863	fixed 4 m	31	0.4581448978235507	2	1	4	4	12.081967478892711
b7ecf493978c2099	f254ff127c432863	fixed 4 m	32	0.32253637252275136	1	2	4	4	9.63447541540065
b7ecf493978c2099	f254ff127c432863	fixed 4 m	33	0.4581448978235507	2	1	4	4	8.410729383654617
b7ecf493978c2099	f254ff127c432863	fixed 4 m	34	0.45742403812252747	2	0	5	4	5.963237320162554
b7ecf493978c2099	f254ff127c432863	fixed 4 m	35	0	0	0	7	\N	3.5157452566704896
b7ecf493978c2099	a932a349bcb186ce	all	0	1	4	10	0	4.711637135217187	84.43130330922727
b7ecf493978c2099	a932a349bcb186ce	all	1	0.9999999999999998	6	8	0	3.816289371745739	80.2034559815437
b7ecf493978c2099	a932a349bcb186ce	all	2	1	4	10	0	4.711637135217187	76.22684181831333
b7ecf493978c2099	a932a349bcb186ce	all	3	1	9	5	0	3.415331242032297	71.99899449062976
b7ecf493978c2099	a932a349bcb186ce	all	4	0.9899206165738028	7	6	1	4.6062611192502185	68.1011430908217
b7ecf493978c2099	a932a349bcb186ce	all	5	0.9764645922354089	6	5	3	5	60.5372508980954
b7ecf493978c2099	a932a349bcb186ce	all	6	0.9761010820611473	6	5	3	4.991695086840242	52.787346136190635
b7ecf493978c2099	a932a349bcb186ce	all	7	0.9736129244697884	6	4	4	4.666666666666667	45.085177998322536
b7ecf493978c2099	a932a349bcb186ce	all	8	0.9724700796285946	6	4	4	4.562297806181591	38.69482879197333
b7ecf493978c2099	a932a349bcb186ce	all	9	0.961862439914174	7	2	5	3.7164094346652163	32.848462933057085
b7ecf493978c2099	a932a349bcb186ce	all	10	0.9281421750596404	6	1	7	4	29.20329499195035
b7ecf493978c2099	a932a349bcb186ce	all	11	0.7336923860164349	5	1	8	4	25.532056896712255
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	0	0.833789377428547	2	5	0	5.423274270434375	73.12574339009203
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	1	0.8462563982960621	4	3	0	3.7244340576186072	67.11754079821692
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	2	0.833789377428547	2	5	0	5.423274270434375	61.611804535248275
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	3	0.7305449059584157	6	1	0	3.1229968630484457	55.603601943373164
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	4	0.894213985691887	4	2	1	5.060956958687882	51.47913723899512
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	5	0.8954938272924211	3	2	2	6	40.02259094878063
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	6	0.8949562097774106	3	2	2	5.983390173680483	28.1940195202092
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	7	0.7675530217839678	2	2	3	6	16.460921339711096
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	8	0.6922216014117551	2	2	3	5.6868934185447735	8.575207053996808
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	9	0.37694533299110655	2	1	4	3.0074330213282563	1.7774594631484497
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	10	0	0	1	6	\N	0.6058537396651474
b7ecf493978c2099	a932a349bcb186ce	adjustable 6 m	11	0	0	1	6	\N	0.6058537396651474
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	0	0.3916919149854403	2	5	0	4	95.73686322836257
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	1	0.3916919149854403	2	5	0	4	93.2893711648705
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	2	0.3916919149854403	2	5	0	4	90.84187910137844
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	3	0.581698176377485	3	4	0	4	88.39438703788637
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	4	0.5616233474212918	3	4	0	4	84.72314894264828
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	5	0.7383203220443993	3	3	1	4	81.05191084741018
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	6	0.7383203220443993	3	3	1	4	77.38067275217209
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	7	0.8321232344137253	4	2	1	4	73.709434656934
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	8	0.8321232344137253	4	2	1	4	68.81445052994985
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	9	0.9280461869070484	5	1	1	4	63.919466402965725
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	10	0.9281421750596404	6	0	1	4	57.800736244235566
b7ecf493978c2099	a932a349bcb186ce	fixed 4 m	11	0.7336923860164349	5	0	2	4	50.45826005375936
b7ecf493978c2099	aba9899dc390cee7	all	0	0.8070181536130183	3	11	0	4.072916666666667	84.43130330922727
b7ecf493978c2099	aba9899dc390cee7	all	1	0.8248958221132527	4	10	0	4	82.49653790099897
b7ecf493978c2099	aba9899dc390cee7	all	2	0.8027369712811222	3	11	0	4.114583333333333	80.04904583750691
b7ecf493978c2099	aba9899dc390cee7	all	3	0.8027840986119504	2	12	0	4.265625	78.01956343573475
b7ecf493978c2099	aba9899dc390cee7	all	4	0.8037859820715259	4	10	0	3.6171875	75.86364267898601
b7ecf493978c2099	aba9899dc390cee7	all	5	0.8483108556603826	5	9	0	3.2	73.89130593809865
b7ecf493978c2099	aba9899dc390cee7	all	6	0.800656364639658	4	10	0	3.8671875	71.83371863651135
b7ecf493978c2099	aba9899dc390cee7	all	7	0.8013383357639808	4	10	0	3.734375	69.58535865479284
b7ecf493978c2099	aba9899dc390cee7	all	8	0.8057023936720014	2	12	0	4.8125	67.43141786422287
b7ecf493978c2099	aba9899dc390cee7	all	9	0.8007639718691004	5	9	0	3.54375	65.18819733160878
b7ecf493978c2099	aba9899dc390cee7	all	10	0.8018880115141801	4	10	0	3.218241611034249	62.85517174843239
b7ecf493978c2099	aba9899dc390cee7	all	11	0.8012942698355658	3	11	0	4.541666666666667	60.568829026467185
b7ecf493978c2099	aba9899dc390cee7	all	12	0.8000231635304503	4	10	0	3.59375	57.71373547798009
b7ecf493978c2099	aba9899dc390cee7	all	13	0.8030600248929876	3	11	0	3.752457215191859	55.830288248201136
b7ecf493978c2099	aba9899dc390cee7	all	14	0.8012171555187655	4	10	0	3.6796875	53.83040785101379
b7ecf493978c2099	aba9899dc390cee7	all	15	0.8008111578880732	6	8	0	3.444473816710515	51.77561342105308
b7ecf493978c2099	aba9899dc390cee7	all	16	0.8104495068081247	3	11	0	4.510416666666667	49.01242506579365
b7ecf493978c2099	aba9899dc390cee7	all	17	0.803414092887084	4	10	0	3.6227203141493365	46.23560823544619
b7ecf493978c2099	aba9899dc390cee7	all	18	0.800928122590649	5	9	0	3.1793953668743846	44.27715319118546
b7ecf493978c2099	aba9899dc390cee7	all	19	0.8248958221132527	4	9	1	4	42.43091762667748
b7ecf493978c2099	aba9899dc390cee7	all	20	0.8396583107587642	5	8	1	3.2	39.98342556318541
b7ecf493978c2099	aba9899dc390cee7	all	21	0.8009274966126247	3	10	1	4.375	37.925838261598116
b7ecf493978c2099	aba9899dc390cee7	all	22	0.800546496046869	3	10	1	4.239583333333333	34.93063073334755
b7ecf493978c2099	aba9899dc390cee7	all	23	0.8027167575294394	5	8	1	3.1081718003567085	32.26386485379219
b7ecf493978c2099	aba9899dc390cee7	all	24	0.804353447718921	3	9	2	4	30.38164084666091
b7ecf493978c2099	aba9899dc390cee7	all	25	0.8024413675987293	5	7	2	3.4265274295391435	28.546021799041863
b7ecf493978c2099	aba9899dc390cee7	all	26	0.8011708925172498	4	7	3	3.7013435587205477	26.319470195814272
b7ecf493978c2099	aba9899dc390cee7	all	27	0.8057023936720014	2	9	3	4.8125	23.38827469852987
b7ecf493978c2099	aba9899dc390cee7	all	28	0.8035621394812692	2	9	3	5.296875	21.145054165915777
b7ecf493978c2099	aba9899dc390cee7	all	29	0.8020024737058581	5	6	3	3.6	18.267124467516645
b7ecf493978c2099	aba9899dc390cee7	all	30	0.804353447718921	3	8	3	4	15.708648277040453
b7ecf493978c2099	aba9899dc390cee7	all	31	0.8041688129996678	4	6	4	3.8955662263673334	13.873029229421405
b7ecf493978c2099	aba9899dc390cee7	all	32	0.7992820636546826	6	2	6	3.6008822034854933	11.586806832798773
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	0	0.3409737230678887	1	6	0	4.21875	73.12574339009203
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	1	0	0	7	0	\N	71.70370463712747
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	2	0.6181568902872887	2	5	0	4.171875	71.70370463712747
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	3	0.8027840986119504	2	5	0	4.265625	68.86848586532919
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	4	0.44945977379297386	2	5	0	3.234375	64.55664435183171
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	5	0.16460759548026443	2	5	0	2	63.059462933549064
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	6	0.24676449037625175	1	6	0	3.46875	62.61552642561255
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	7	0.4742512967531728	2	5	0	3.46875	61.790044557413616
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	8	0.6609225912317741	1	6	0	5.625	59.929655039765734
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	9	0.2921203584949518	2	5	0	2.859375	56.66696000628359
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	10	0.8018880115141801	4	3	0	3.218241611034249	55.672146935168904
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	11	0.3717981792606506	1	6	0	5.625	51.09946149123851
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	12	0.32033067330101334	2	5	0	3.1875	47.83676645775636
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	13	0.5679109370464371	2	5	0	3.6286858227877894	46.51736406169051
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	14	0.16125973032647803	1	6	0	2.71875	43.741349299061866
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	15	0.5034560189470247	3	4	0	2.88894763342103	43.30299853437855
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	16	0.6423684679533126	1	6	0	5.53125	41.44785991909777
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	17	0.4440436727231802	2	5	0	3.245440628298673	38.34171832189494
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	18	0.38603312943672463	3	4	0	2.6323256114573077	36.87230029686551
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	19	0	0	7	0	\N	35.627321231341604
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	20	0.16746586292448182	2	5	0	2	35.627321231341604
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	21	0.8009274966126247	3	4	0	4.375	35.1833847234051
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	22	0.7896090268919507	2	5	0	4.359375	29.19296966690398
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	23	0.377600017079158	3	4	0	2.5136196672611804	25.083183939539303
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	24	0	0	6	1	\N	23.766227988768815
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	25	0.5409421094752752	3	3	1	3.0442123825652385	23.766227988768815
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	26	0.6081186058095847	3	2	2	3.601791411627397	21.76061684580569
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	27	0.6609225912317741	1	4	2	5.625	17.12197188298291
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	28	0.8035621394812692	2	3	2	5.296875	13.859276849500763
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	29	0.08165049908411355	1	4	2	2	8.103417452702493
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	30	0	0	5	2	\N	7.881449198734239
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	31	0.21400596589777018	1	4	2	3.5822649054693345	7.881449198734239
b7ecf493978c2099	aba9899dc390cee7	adjustable 6 m	32	0.7317612055815816	5	0	2	3.5210586441825917	6.980242500727073
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	0	0.5007825989306566	2	5	0	4	95.73686322836257
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	1	0.8248958221132527	4	3	0	4	93.2893711648705
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	2	0.1934216248226918	1	6	0	4	88.39438703788637
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	3	0	0	7	0	\N	87.17064100614034
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	4	0.3916919149854403	2	5	0	4	87.17064100614034
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	5	0.7184812436080743	3	4	0	4	84.72314894264828
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	6	0.716352634556072	3	4	0	4	81.05191084741018
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	7	0.5347443642121247	2	5	0	4	77.38067275217209
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	8	0.30821139314629736	1	6	0	4	74.93318068868003
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	9	0.6160971078145854	3	4	0	4	73.709434656934
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	10	0	0	7	0	\N	70.03819656169588
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	11	0.5246233134362869	2	5	0	4	70.03819656169588
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	12	0.5347443642121247	2	5	0	4	67.5907044982038
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	13	0.30821139314629736	1	6	0	4	65.14321243471174
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	14	0.6825863244628316	3	4	0	4	63.91946640296571
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	15	0.6739368371789484	3	4	0	4	60.248228307727615
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	16	0.4318578163440623	2	5	0	4	56.57699021248952
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	17	0.3916919149854403	2	5	0	4	54.129498148997456
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	18	0.5835708122857475	2	5	0	4	51.68200608550539
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	19	0.8248958221132527	4	2	1	4	49.23451402201333
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	20	0.6825863244628316	3	3	1	4	44.3395298950292
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	21	0	0	6	1	\N	40.668291799791106
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	22	0.32675253049857045	1	5	1	4	40.668291799791106
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	23	0.49413486419478286	2	4	1	4	39.444545768045074
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	24	0.804353447718921	3	3	1	4	36.99705370455302
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	25	0.5201741553212622	2	4	1	4	33.325815609314915
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	26	0.1934216248226918	1	5	1	4	30.878323545822855
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	27	0.30821139314629736	1	5	1	4	29.654577514076824
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	28	0	0	6	1	\N	28.43083148233079
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	29	0.7203519746217446	4	2	1	4	28.43083148233079
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	30	0.804353447718921	3	3	1	4	23.535847355346665
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	31	0.5918636280191519	3	2	2	4	19.864609260108573
b7ecf493978c2099	aba9899dc390cee7	fixed 4 m	32	0.19827029016274852	1	2	4	4	16.193371164870477
b7ecf493978c2099	721d91b88bc082b9	all	0	0.998370622506095	7	5	2	3.9880132930955012	72.93429010402622
b7ecf493978c2099	721d91b88bc082b9	all	1	0.9983706225060952	7	5	2	3.9876127533106067	67.98637653857448
b7ecf493978c2099	721d91b88bc082b9	all	2	0.9983706225060952	7	5	2	3.982451786445899	63.0396490545975
b7ecf493978c2099	721d91b88bc082b9	all	3	0.998370622506095	7	5	2	3.991808714669711	58.10104736491693
b7ecf493978c2099	721d91b88bc082b9	all	4	0.9983163588436894	8	4	2	3.3903191382735756	53.15442780961024
b7ecf493978c2099	721d91b88bc082b9	all	5	0.9983163588436894	8	4	2	3.3386908816929344	49.764088051332024
b7ecf493978c2099	721d91b88bc082b9	all	6	0.9983163588436894	8	4	2	3.365596274582508	46.48062657787198
b7ecf493978c2099	721d91b88bc082b9	all	7	0.9983163588436896	8	4	2	3.318965536595056	43.14599080789177
b7ecf493978c2099	721d91b88bc082b9	all	8	0.99830762440742	7	5	2	3.8161221155150256	39.89716504799469
b7ecf493978c2099	721d91b88bc082b9	all	9	0.9983058364231394	7	4	3	3.9641318192291437	35.0252021342594
b7ecf493978c2099	721d91b88bc082b9	all	10	0.9961664627068857	6	4	4	4.04750960324635	29.317698957135654
b7ecf493978c2099	721d91b88bc082b9	all	11	0.9861326186458749	6	3	5	4.5261729724471005	24.656480600080574
b7ecf493978c2099	721d91b88bc082b9	all	12	0.9279410279767117	5	2	7	4.114543901986456	19.125004791221283
b7ecf493978c2099	721d91b88bc082b9	all	13	0.6268023056916676	4	0	10	3.90260850771704	15.782865711654653
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	0	0.9777749387732327	6	1	0	3.986015508611418	83.61302542757241
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	1	0.9778631911797806	6	1	0	3.9855482121957078	74.94094432841494
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	2	0.9781618525773931	6	1	0	3.979527084186881	66.27123539220705
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	3	0.9777758456830389	6	1	0	3.990443500447997	57.61777804459195
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	4	0.845776562811314	6	1	0	3.1870921843647673	48.94828496572459
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	5	0.8391730664122472	6	1	0	3.1182545089239126	44.61509751266021
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	6	0.8407983727554743	6	1	0	3.15412836611001	40.4956666292322
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	7	0.8378646882428656	6	1	0	3.0919540487934074	36.273887152763834
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	8	0.7753257690683975	5	2	0	3.742570961721035	32.22372769646176
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	9	0.8893718918209115	5	1	1	3.949784546920801	24.927293932483234
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	10	0.5972507279230318	3	2	2	4.095019206492698	15.959779641727803
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	11	0.5608961002074828	3	1	3	5.0523459448942	10.308581022855737
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	12	0.2878139661821924	1	1	5	4.572719509932278	2.9168675003752607
b7ecf493978c2099	721d91b88bc082b9	adjustable 6 m	13	0.14351457208907323	1	0	6	3.610434030868159	1.1275734682261234
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	0	0.30873622290447683	1	4	2	4	62.25555478048001
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	1	0.30873622290447683	1	4	2	4	61.03180874873398
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	2	0.30873622290447683	1	4	2	4	59.808062716987955
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	3	0.30873622290447683	1	4	2	4	58.58431668524192
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	4	0.4581448978235507	2	3	2	4	57.36057065349589
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	5	0.4581448978235507	2	3	2	4	54.91307859000383
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	6	0.4581448978235507	2	3	2	4	52.465586526511764
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	7	0.4581448978235507	2	3	2	4	50.01809446301969
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	8	0.4797315156409152	2	3	2	4	47.57060239952763
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	9	0.4581448978235507	2	3	2	4	45.123110336035566
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	10	0.6284193308589658	3	2	2	4	42.6756182725435
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	11	0.6284193308589658	3	2	2	4	39.00438017730541
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	12	0.825610343516851	4	1	2	4	35.33314208206731
b7ecf493978c2099	721d91b88bc082b9	fixed 4 m	13	0.6068327130416014	3	0	4	4	30.438157955083188
\.


--
-- Data for Name: sweeps; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweeps (sweep_id, name, definition, started_at) FROM stdin;
b7ecf493978c2099	pinned	name: pinned\npolicies: [sara, hold]\nscenarios:\n  - name: yard\n    area: 12x12\n    defaults: {capacity_mah: 150}\n    nodes:\n      generate:\n        count: 14\n        classes: [{share: 0.5, max_radius: 6}, {class: fixed, max_radius: 4}]\ncoverage_targets: [0.8]\nseeds: 2\n	2026-12-21 10:25:43+00
\.


--
-- Name: detections detections_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.detections
    ADD CONSTRAINT detections_pkey PRIMARY KEY (run_id, node, seq);


--
-- Name: events events_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (run_id, round, seq);


--
-- Name: node_tallies node_tallies_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.node_tallies
    ADD CONSTRAINT node_tallies_pkey PRIMARY KEY (run_id, node);


--
-- Name: nodes nodes_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.nodes
    ADD CONSTRAINT nodes_pkey PRIMARY KEY (run_id, node);


--
-- Name: rounds rounds_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.rounds
    ADD CONSTRAINT rounds_pkey PRIMARY KEY (run_id, round);


--
-- Name: runs runs_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (run_id);


--
-- Name: sweep_runs sweep_runs_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.sweep_runs
    ADD CONSTRAINT sweep_runs_pkey PRIMARY KEY (sweep_id, run_id);


--
-- Name: sweeps sweeps_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.sweeps
    ADD CONSTRAINT sweeps_pkey PRIMARY KEY (sweep_id);


--
-- Name: node_rounds_by_round; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX node_rounds_by_round ON public.node_rounds USING btree (run_id, round);


--
-- Name: sweep_lifetimes_sweep_id_run_id_idx; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX sweep_lifetimes_sweep_id_run_id_idx ON public.sweep_lifetimes USING btree (sweep_id, run_id);


--
-- Name: sweep_series_sweep_id_run_id_idx; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX sweep_series_sweep_id_run_id_idx ON public.sweep_series USING btree (sweep_id, run_id);


--
-- Name: runs delete_node_rounds; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER delete_node_rounds AFTER DELETE ON public.runs FOR EACH ROW EXECUTE FUNCTION public.delete_node_rounds();


--
-- Name: detections detections_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.detections
    ADD CONSTRAINT detections_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id) ON DELETE CASCADE;


--
-- Name: events events_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id) ON DELETE CASCADE;


--
-- Name: node_tallies node_tallies_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.node_tallies
    ADD CONSTRAINT node_tallies_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id) ON DELETE CASCADE;


--
-- Name: nodes nodes_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.nodes
    ADD CONSTRAINT nodes_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id) ON DELETE CASCADE;


--
-- Name: rounds rounds_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.rounds
    ADD CONSTRAINT rounds_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id) ON DELETE CASCADE;


--
-- Name: sweep_lifetimes sweep_lifetimes_sweep_id_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.sweep_lifetimes
    ADD CONSTRAINT sweep_lifetimes_sweep_id_run_id_fkey FOREIGN KEY (sweep_id, run_id) REFERENCES public.sweep_runs(sweep_id, run_id) ON DELETE CASCADE;


--
-- Name: sweep_runs sweep_runs_sweep_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.sweep_runs
    ADD CONSTRAINT sweep_runs_sweep_id_fkey FOREIGN KEY (sweep_id) REFERENCES public.sweeps(sweep_id) ON DELETE CASCADE;


--
-- Name: sweep_series sweep_series_sweep_id_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.sweep_series
    ADD CONSTRAINT sweep_series_sweep_id_run_id_fkey FOREIGN KEY (sweep_id, run_id) REFERENCES public.sweep_runs(sweep_id, run_id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--


