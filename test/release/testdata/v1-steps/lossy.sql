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
-- Name: charge_tally; Type: TYPE; Schema: public; Owner: -
--

CREATE TYPE public.charge_tally AS (
	spent double precision,
	level double precision,
	charging boolean,
	latest double precision,
	draw double precision,
	level_before double precision,
	spent_before double precision
);


--
-- Name: TYPE charge_tally; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TYPE public.charge_tally IS 'What node_charges carries from round to round, in mAh.';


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
-- Name: first_after(integer[], integer); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.first_after(rounds integer[], after integer) RETURNS integer
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
declare
    one integer;
    first integer;
begin
    foreach one in array rounds loop
        if one > after then
            first = least(first, one);
        end if;
    end loop;
    return first;
end
$$;


--
-- Name: FUNCTION first_after(rounds integer[], after integer); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.first_after(rounds integer[], after integer) IS 'The least of some rounds that comes after another, or null.';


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
-- Name: node_charges(text, integer, integer); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.node_charges(of_run text, tallied integer, last_round integer) RETURNS TABLE(of_node text, tally public.charge_tally)
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
declare
    r record;
    model nodes;
    noise double precision;
begin
    -- Modelled batteries of virtual nodes only drain, unless an operator recharges one.
    if (select settings ->> 'agents' = 'virtual' from runs where run_id = of_run)
       and not exists (select from events where run_id = of_run and kind = 'node_recharged')
       and not exists (select from node_rounds where run_id = of_run and round = 1 and energy_measured) then
        return;
    end if;
    if not exists (select from node_tallies where run_id = of_run and (charge).level is not null) then
        tallied = 0;
    end if;

    for r in
        select n.node, n.state, n.radius, n.energy_mah as mah, n.energy_measured as measured, s.days,
               n.node = any (s.recharged) as declared, n.state = 'lost' or s.gap is not null as estimated
        from (select round, gap, coalesce(lead(day) over (order by round) - day, 0) as days,
                     array(select node from events e where (e.run_id, e.round, e.kind) = (of_run, rounds.round, 'node_recharged')) as recharged
              from rounds
              where run_id = of_run and round > tallied) s,
             lateral (select * from node_rounds where run_id = of_run and round = s.round offset 0) n
        where s.round <= last_round
        order by n.node, s.round
    loop
        if r.node is distinct from of_node then
            if of_node is not null then
                return next;
            end if;
            of_node = r.node;
            select * into model from nodes where (run_id, node) = (of_run, r.node);
            tally = (select charge from node_tallies where (run_id, node) = (of_run, r.node));
            if tally.level is null then
                tally = row(0, r.mah, false, r.mah, 0, null, null);
            end if;
        end if;

        if r.declared or not r.estimated then
            noise = greatest(model.capacity_mah, r.mah, 1) / 10;
            -- A gauge that jumps and then jumps back has misread.
            if r.measured and not r.declared and r.mah - tally.latest not between -noise - 2 * tally.draw and noise then
                if abs(r.mah - tally.level_before) <= noise then
                    tally = row(tally.spent_before, tally.level_before, false, r.mah, 0, null, null);
                else
                    tally.level_before = tally.level;
                    tally.spent_before = tally.spent;
                end if;
            elsif tally.level_before is not null and (r.declared or r.mah <> tally.latest) then
                tally.level_before = null;
            end if;

            if r.declared or r.mah > tally.level + noise or tally.charging and r.mah > tally.level then
                -- The new charge hides what was drawn since the last reading, so the estimates stand.
                tally.spent = tally.spent + greatest(tally.level - tally.latest, 0) + least(tally.draw, tally.latest);
                tally.level = r.mah;
                tally.charging = not r.declared;
            elsif r.mah < tally.level then
                tally.spent = tally.spent + (tally.level - r.mah);
                tally.level = r.mah;
                tally.charging = false;
            end if;
        end if;
        tally.latest = r.mah;
        tally.draw = r.days * coalesce(case r.state when 'awake' then model.draw_a * r.radius ^ model.draw_c + model.draw_b
                                                    when 'asleep' then model.draw_asleep end, 0);
    end loop;
    if of_node is not null then
        return next;
    end if;
end
$$;


--
-- Name: FUNCTION node_charges(of_run text, tallied integer, last_round integer); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.node_charges(of_run text, tallied integer, last_round integer) IS 'Follows each node''s charge from its tally up to a round. It returns nothing for a run whose charges only fall.';


--
-- Name: node_terms(text, integer); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.node_terms(of_run text, tallied integer) RETURNS TABLE(node text, days_awake double precision, days_asleep double precision, days_lost double precision, radius_days double precision, start_mah double precision, died_round integer, is_last boolean, x double precision, y double precision, state text, energy_mah double precision, lived_round integer)
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
    select t.node, t.days_awake, t.days_asleep, t.days_lost, t.radius_days, t.start_mah, t.died_round,
           false, null, null, null, null, null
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
           r.is_last, n.x, n.y, n.state, n.energy_mah,
           case when n.state in ('awake', 'asleep') then r.round end
    from (select round, lead(day) over w is null as is_last,
                 coalesce(lead(day) over w, greatest(day, (select checkpoint_day from runs where run_id = of_run))) - day as days
          from rounds
          where run_id = of_run and round > tallied
          window w as (order by round)) r,
         lateral (select * from node_rounds where run_id = of_run and round = r.round offset 0) n
$$;


--
-- Name: FUNCTION node_terms(of_run text, tallied integer); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.node_terms(of_run text, tallied integer) IS 'What node_lives sums: a run''s tallies, and its rounds after those. The last round lasts until the checkpoint.';


SET default_tablespace = '';

SET default_table_access_method = heap;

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
    tallied integer DEFAULT 0 NOT NULL,
    resumed_at timestamp with time zone,
    checkpoint_day double precision DEFAULT 0 NOT NULL,
    checkpoint_at timestamp with time zone,
    checkpoint_cause text,
    checkpoint_coverage double precision DEFAULT 0 NOT NULL,
    checkpoint_seq integer DEFAULT 0 NOT NULL,
    detections_loaded bigint DEFAULT 0 NOT NULL,
    detections_hash bigint DEFAULT 0 NOT NULL,
    policy_checksum text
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

COMMENT ON COLUMN public.runs.coverage_target IS 'The coverage to keep, until rounds.ordered_target replaces it. Lifetimes keep to this one (share of the area, 0 to 1).';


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

COMMENT ON COLUMN public.runs.rounds IS 'Rounds that this database holds, with those that settle gaps (count).';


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

COMMENT ON COLUMN public.runs.ended_at IS 'When it ended; null while running, and again once it is resumed (wall clock).';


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
-- Name: COLUMN runs.resumed_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.resumed_at IS 'The first round after the run was last resumed; null if it never was (wall clock).';


--
-- Name: COLUMN runs.checkpoint_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.checkpoint_day IS 'The field time up to which the last round is confirmed (days).';


--
-- Name: COLUMN runs.checkpoint_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.checkpoint_at IS 'That instant; null before the first round (wall clock).';


--
-- Name: COLUMN runs.checkpoint_cause; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.checkpoint_cause IS 'Why coverage is unconfirmed since then, or null if it is confirmed (no_answer, planner_down, run_stopped or node_dropped).';


--
-- Name: COLUMN runs.checkpoint_coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.checkpoint_coverage IS 'The coverage that is still confirmed; 0 in a gap (share of the area, 0 to 1).';


--
-- Name: COLUMN runs.checkpoint_seq; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.checkpoint_seq IS 'Checkpoints and ends in the journal since the last round, by which loaders tell the newer (count).';


--
-- Name: COLUMN runs.detections_loaded; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.detections_loaded IS 'The journal''s first detections, repeats included, which a load need not send again (count).';


--
-- Name: COLUMN runs.detections_hash; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.detections_hash IS 'A hash of those, by which a load tells that its journal has the same ones (number).';


--
-- Name: COLUMN runs.policy_checksum; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.runs.policy_checksum IS 'The SHA-256 of the policy''s program at the start; null if it is no program. Later ones are in the events policy_loaded and policy_changed (text).';


--
-- Name: open_gap(public.runs); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.open_gap(u public.runs) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
    select case
        when u.ended_at is not null then null
        when u.checkpoint_cause <> 'node_dropped' then u.checkpoint_cause
        when u.settings ->> 'agents' = 'external' and u.settings ->> 'pace' <> '0s'
             and u.checkpoint_at < now() - interval '3 minutes' then 'planner_down'
    end
$$;


--
-- Name: FUNCTION open_gap(u public.runs); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.open_gap(u public.runs) IS 'The cause of the gap that a run has been in since its checkpoint, or null.';


--
-- Name: round_spans(text); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.round_spans(of_run text) RETURNS TABLE(round integer, coverage double precision, gap text, basis text, day double precision, at timestamp with time zone, end_day double precision, end_at timestamp with time zone)
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
    select round, coverage, gap, basis, day, at,
           coalesce(lead(day) over w, greatest(day, (select checkpoint_day from runs where run_id = of_run))),
           coalesce(lead(at - plan_ms * interval '1 ms') over w, (select checkpoint_at from runs where run_id = of_run))
    from rounds
    where run_id = of_run
    window w as (order by round)
$$;


--
-- Name: FUNCTION round_spans(of_run text); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.round_spans(of_run text) IS 'A run''s rounds with their ends: the start of the next round, or else the checkpoint.';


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
        fits = array(select run_id from runs order by coalesce(resumed_at, started_at) desc, run_id limit 1);
    elsif exists (select from runs where name = ref) then
        fits = array(select run_id from runs where name = ref and status = 'running');
        if fits = '{}' then
            fits = array(select run_id from runs where name = ref order by coalesce(resumed_at, started_at) desc, run_id limit 1);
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
                           draw_a, draw_b, draw_c, draw_asleep, message_mah)::text || coalesce(nullif(position_error, 0)::text, '')
                          || coalesce(nullif((panel_watts, draw_off, boot_mah, lead_s)::text, '(0,0,0,0)'), ''),
                          '' order by node)
        from nodes n
        where n.run_id = u.run_id and n.joined_round is null), (
        select string_agg((node, heading, width)::text, '' order by node, beam)
        from beams b join nodes n using (run_id, node)
        where b.run_id = u.run_id and n.joined_round is null), (
        select string_agg((x1, y1, x2, y2)::text, '' order by wall)
        from walls w
        where w.run_id = u.run_id)), 'UTF8')), 'hex'), 16)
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
    select u.run_id, l.*
    from runs u, lateral (
        select t.*, c.tally
        from (select node, sum(days_awake), sum(days_asleep), sum(days_lost), sum(radius_days), max(start_mah),
                     first_after(array_agg(died_round) filter (where died_round is not null), coalesce(max(lived_round), 0))
              from node_terms(u.run_id, u.tallied)
              where not is_last
              group by node) t
        full join node_charges(u.run_id, u.tallied, u.rounds - 1) c on c.of_node = t.node collate "C") l
    where u.run_id = of_run and u.tallied < u.rounds - 1
    on conflict (run_id, node) do update
    set days_awake = excluded.days_awake, days_asleep = excluded.days_asleep, days_lost = excluded.days_lost,
        radius_days = excluded.radius_days, died_round = excluded.died_round, charge = excluded.charge;

    update runs set tallied = rounds - 1 where run_id = of_run and tallied < rounds - 1;
$$;


--
-- Name: FUNCTION tally_nodes(of_run text); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.tally_nodes(of_run text) IS 'Brings node_tallies up to a run''s last round. It changes no answer, only its speed.';


--
-- Name: time_at_target(text); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.time_at_target(run_id text) RETURNS double precision
    LANGUAGE sql STABLE STRICT PARALLEL SAFE
    AS $$
    select coalesce(sum((end_day * 864e11)::bigint - (day * 864e11)::bigint) filter (where met), 0)::double precision
           / nullif((max(end_day) * 864e11)::bigint, 0)
    from (select r.day, coalesce(lead(r.day) over (order by r.round), greatest(r.day, u.checkpoint_day)) as end_day,
                 r.coverage >= coalesce(r.ordered_target, u.coverage_target) - 1e-9 as met
          from runs u join rounds r using (run_id)
          where u.run_id = time_at_target.run_id) spans
$$;


--
-- Name: FUNCTION time_at_target(run_id text); Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON FUNCTION public.time_at_target(run_id text) IS 'Computes run_lifetimes.time_at_target.';


--
-- Name: beams; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.beams (
    run_id text NOT NULL COLLATE pg_catalog."C",
    node text NOT NULL COLLATE pg_catalog."C",
    beam integer NOT NULL,
    heading double precision NOT NULL,
    width double precision NOT NULL
);


--
-- Name: TABLE beams; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.beams IS 'One row for each beam. Beams may overlap, and a node that has none senses all round.';


--
-- Name: COLUMN beams.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.beams.run_id IS 'The run (id).';


--
-- Name: COLUMN beams.node; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.beams.node IS 'The node (id).';


--
-- Name: COLUMN beams.beam; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.beams.beam IS 'Which of the node''s beams; it faces the way of the first (number, from 0).';


--
-- Name: COLUMN beams.heading; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.beams.heading IS 'The direction of the beam''s middle (degrees clockwise from north, which is +y).';


--
-- Name: COLUMN beams.width; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.beams.width IS 'From edge to edge (degrees).';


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
    at timestamp with time zone NOT NULL,
    intruder integer,
    intruder_day double precision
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
-- Name: COLUMN detections.intruder; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.intruder IS 'The virtual intruder that was heard; null for a real echo (number, from 1).';


--
-- Name: COLUMN detections.intruder_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.detections.intruder_day IS 'Field time at which that intruder was heard; null for a real echo (days).';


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
-- Name: gaps; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.gaps AS
 SELECT u.run_id,
    g.cause,
    g.first_round,
    g.last_round,
    g.start_day,
    g.end_day,
    g.start_at,
    g.end_at,
    g.min_coverage,
    g.mean_coverage,
    g.basis
   FROM public.runs u,
    LATERAL ( SELECT numbered.gap AS cause,
            min(numbered.round) AS first_round,
            max(numbered.round) AS last_round,
            min(numbered.day) AS start_day,
                CASE
                    WHEN every((numbered.round IS NOT NULL)) THEN max(numbered.end_day)
                    ELSE NULL::double precision
                END AS end_day,
            (array_agg(numbered.at ORDER BY numbered.place))[1] AS start_at,
            (array_agg(numbered.end_at ORDER BY numbered.place DESC))[1] AS end_at,
            min(numbered.coverage) AS min_coverage,
            COALESCE((sum((numbered.coverage * (numbered.end_day - numbered.day))) / NULLIF(sum((numbered.end_day - numbered.day)), (0)::double precision)), avg(numbered.coverage)) AS mean_coverage,
            (array_agg(numbered.basis ORDER BY (array_position('{reported,lease,unknown}'::text[], numbered.basis)) DESC) FILTER (WHERE (numbered.basis IS NOT NULL)))[1] AS basis
           FROM ( SELECT spans.place,
                    spans.round,
                    spans.coverage,
                    spans.gap,
                    spans.basis,
                    spans.day,
                    spans.at,
                    spans.end_day,
                    spans.end_at,
                    (spans.place - row_number() OVER (PARTITION BY spans.gap ORDER BY spans.place)) AS series
                   FROM ( SELECT round_spans.round AS place,
                            round_spans.round,
                            round_spans.coverage,
                            round_spans.gap,
                            round_spans.basis,
                            round_spans.day,
                            round_spans.at,
                            round_spans.end_day,
                            round_spans.end_at
                           FROM public.round_spans(u.run_id) round_spans(round, coverage, gap, basis, day, at, end_day, end_at)
                        UNION ALL
                         SELECT (u.rounds + 1),
                            NULL::integer,
                            NULL::double precision,
                            public.open_gap(u.*) AS open_gap,
                            NULL::text,
                            u.checkpoint_day,
                            u.checkpoint_at,
                            NULL::double precision,
                            NULL::timestamp with time zone) spans
                  WHERE (spans.gap IS NOT NULL)) numbered
          GROUP BY numbered.gap, numbered.series) g;


--
-- Name: VIEW gaps; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.gaps IS 'One row for each stretch in which the planner could not confirm what the nodes did.';


--
-- Name: COLUMN gaps.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.run_id IS 'The run (id).';


--
-- Name: COLUMN gaps.cause; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.cause IS 'Why coverage was unconfirmed (no_answer, planner_down or run_stopped).';


--
-- Name: COLUMN gaps.first_round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.first_round IS 'The first round that settles it; null until there is one (number, from 1).';


--
-- Name: COLUMN gaps.last_round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.last_round IS 'The last round that settles it; null until there is one (number, from 1).';


--
-- Name: COLUMN gaps.start_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.start_day IS 'Field time at its start (days).';


--
-- Name: COLUMN gaps.end_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.end_day IS 'Field time at its end; null while it is open (days).';


--
-- Name: COLUMN gaps.start_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.start_at IS 'When it started (wall clock).';


--
-- Name: COLUMN gaps.end_at; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.end_at IS 'When it ended; null while it is open (wall clock).';


--
-- Name: COLUMN gaps.min_coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.min_coverage IS 'The least coverage of its rounds; null until it is settled (share of the area, 0 to 1).';


--
-- Name: COLUMN gaps.mean_coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.mean_coverage IS 'Their mean coverage, weighted by time; null until it is settled (share of the area, 0 to 1).';


--
-- Name: COLUMN gaps.basis; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.basis IS 'The worst basis of its rounds; with unknown, coverage is a lower bound (reported, lease or unknown).';


--
-- Name: intrusions; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.intrusions (
    run_id text NOT NULL COLLATE pg_catalog."C",
    round integer NOT NULL,
    intruder integer NOT NULL,
    entered_day double precision NOT NULL,
    left_day double precision NOT NULL,
    detected_day double precision,
    detected_by text COLLATE pg_catalog."C"
);


--
-- Name: TABLE intrusions; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.intrusions IS 'One row for each virtual intruder that has been detected or has left.';


--
-- Name: COLUMN intrusions.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.intrusions.run_id IS 'The run (id).';


--
-- Name: COLUMN intrusions.round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.intrusions.round IS 'The round in which it was first detected, or else left (number, from 1).';


--
-- Name: COLUMN intrusions.intruder; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.intrusions.intruder IS 'The intruder, in the order of entering (number, from 1).';


--
-- Name: COLUMN intrusions.entered_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.intrusions.entered_day IS 'Field time at which it appeared (days).';


--
-- Name: COLUMN intrusions.left_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.intrusions.left_day IS 'Field time at which it left (days).';


--
-- Name: COLUMN intrusions.detected_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.intrusions.detected_day IS 'Field time of its first detection; null if it was missed (days).';


--
-- Name: COLUMN intrusions.detected_by; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.intrusions.detected_by IS 'The node that detected it first; null if it was missed (id).';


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
    energy_measured boolean DEFAULT false NOT NULL,
    position_error double precision DEFAULT 0 NOT NULL,
    total_harvested_mah double precision,
    total_spent_mah double precision,
    total_spilled_mah double precision,
    skips integer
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

COMMENT ON COLUMN public.node_rounds.radius IS 'The confirmed sensing radius, or in a gap the settled one; 0 unless awake (m).';


--
-- Name: COLUMN node_rounds.min_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.min_radius IS 'The smallest sensing radius (m).';


--
-- Name: COLUMN node_rounds.offered_radius; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.offered_radius IS 'The largest radius that it can pay for through the interval; 0 if dead or lost, and just its radius in a gap (m).';


--
-- Name: COLUMN node_rounds.energy_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.energy_mah IS 'Charge at the round''s start (mAh).';


--
-- Name: COLUMN node_rounds.energy_measured; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.energy_measured IS 'Whether energy_mah is from a gauge, and not from the energy model (boolean).';


--
-- Name: COLUMN node_rounds.position_error; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.position_error IS 'What the round''s coverage takes off radius and offered_radius: the node''s own, or a larger one that it reported (m).';


--
-- Name: COLUMN node_rounds.total_harvested_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.total_harvested_mah IS 'All that its panel gave up to the round''s start; null while its books are empty, as without a panel (mAh).';


--
-- Name: COLUMN node_rounds.total_spent_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.total_spent_mah IS 'All that it drew up to then; null likewise (mAh).';


--
-- Name: COLUMN node_rounds.total_spilled_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.total_spilled_mah IS 'The part of the harvest that met a full battery; null likewise (mAh).';


--
-- Name: COLUMN node_rounds.skips; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_rounds.skips IS 'Scheduled rounds that it is to sleep through, powered off; null if none (count).';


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
    joined_round integer,
    position_error double precision DEFAULT 0 NOT NULL,
    panel_watts double precision DEFAULT 0 NOT NULL,
    draw_off double precision DEFAULT 0 NOT NULL,
    boot_mah double precision DEFAULT 0 NOT NULL,
    lead_s double precision DEFAULT 0 NOT NULL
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
-- Name: COLUMN nodes.position_error; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.position_error IS 'The node really stands within this distance of x and y (m).';


--
-- Name: COLUMN nodes.panel_watts; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.panel_watts IS 'The peak power of its solar panel; 0 if it has none (W).';


--
-- Name: COLUMN nodes.draw_off; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.draw_off IS 'The draw while powered off (mAh a day).';


--
-- Name: COLUMN nodes.boot_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.boot_mah IS 'The cost of each start after that (mAh).';


--
-- Name: COLUMN nodes.lead_s; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.nodes.lead_s IS 'How long it is then up before its round, at draw_asleep; 0 if it never powers off (s).';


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
    at timestamp with time zone NOT NULL,
    gap text,
    basis text,
    ordered_target double precision,
    steps integer,
    stood_in integer
);


--
-- Name: TABLE rounds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.rounds IS 'One row for each round: a plan, or a state of the field in a gap. It holds until the next round, or the run''s checkpoint.';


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

COMMENT ON COLUMN public.rounds.coverage IS 'Ground inside the footprints at the confirmed radii (share of the area, 0 to 1).';


--
-- Name: COLUMN rounds.max_coverage; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.max_coverage IS 'Ground inside the footprints at the offered radii (share of the area, 0 to 1).';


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

COMMENT ON COLUMN public.rounds.iterations IS 'Iterations until the last node had decided; 0 in a gap (count).';


--
-- Name: COLUMN rounds.messages; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.messages IS 'Messages to and from the planner, resends included (count).';


--
-- Name: COLUMN rounds.plan_ms; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.plan_ms IS 'Wall-clock time from the survey to the last confirmation; 0 in a gap (ms).';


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

COMMENT ON COLUMN public.rounds.at IS 'When the plan was in force; in a gap, when the round began (wall clock).';


--
-- Name: COLUMN rounds.gap; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.gap IS 'The cause of the gap that the round settles; null in a planned round (no_answer, planner_down or run_stopped).';


--
-- Name: COLUMN rounds.basis; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.basis IS 'How a settled round''s radii are known, from the best evidence to the worst; null in a planned round (reported, lease or unknown).';


--
-- Name: COLUMN rounds.ordered_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.ordered_target IS 'The coverage target that an operator has set; null while the run''s own is in force (share of the area, 0 to 1).';


--
-- Name: COLUMN rounds.steps; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.steps IS 'SARA steps, summed over the nodes; null if the round was stored before they were counted (count).';


--
-- Name: COLUMN rounds.stood_in; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.rounds.stood_in IS 'Those of the steps that the planner took in an agent''s place, as it does for a straggler or a plain device; null like steps (count).';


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
    COALESCE(l.total_spent_mah, ((l.tally).spent + GREATEST(((l.tally).level - l.left_mah), (0)::double precision)), (COALESCE(l.start_mah, ( SELECT n.energy_mah
           FROM public.nodes n
          WHERE ((n.run_id = u.run_id) AND (n.node = l.node)))) - l.left_mah)) AS spent_mah,
    l.left_mah,
    l.died_round,
    ( SELECT r.day
           FROM public.rounds r
          WHERE ((r.run_id = u.run_id) AND (r.round = l.died_round))) AS died_day,
    COALESCE(l.total_harvested_mah, (0)::double precision) AS harvested_mah,
    COALESCE(l.total_spilled_mah, (0)::double precision) AS spilled_mah
   FROM public.runs u,
    LATERAL ( SELECT t.node,
            t.x,
            t.y,
            t.state,
            t.left_mah,
            t.days_awake,
            t.days_asleep,
            t.days_lost,
            t.mean_radius,
            t.start_mah,
            t.died_round,
            c.of_node,
            c.tally,
            b.booked,
            b.total_harvested_mah,
            b.total_spent_mah,
            b.total_spilled_mah
           FROM ((( SELECT (node_terms.node COLLATE "C") AS node,
                    max(node_terms.x) FILTER (WHERE node_terms.is_last) AS x,
                    max(node_terms.y) FILTER (WHERE node_terms.is_last) AS y,
                    max(node_terms.state) FILTER (WHERE node_terms.is_last) AS state,
                    max(node_terms.energy_mah) FILTER (WHERE node_terms.is_last) AS left_mah,
                    sum(node_terms.days_awake) AS days_awake,
                    sum(node_terms.days_asleep) AS days_asleep,
                    sum(node_terms.days_lost) AS days_lost,
                    (sum(node_terms.radius_days) / NULLIF(sum(node_terms.days_awake), (0)::double precision)) AS mean_radius,
                    max(node_terms.start_mah) AS start_mah,
                    public.first_after(array_agg(node_terms.died_round) FILTER (WHERE (node_terms.died_round IS NOT NULL)), COALESCE(max(node_terms.lived_round), 0)) AS died_round
                   FROM public.node_terms(u.run_id, u.tallied) node_terms(node, days_awake, days_asleep, days_lost, radius_days, start_mah, died_round, is_last, x, y, state, energy_mah, lived_round)
                  GROUP BY (node_terms.node COLLATE "C")) t
             FULL JOIN public.node_charges(u.run_id, u.tallied, u.rounds) c(of_node, tally) ON ((c.of_node = t.node)))
             FULL JOIN ( SELECT node_rounds.node AS booked,
                    node_rounds.total_harvested_mah,
                    node_rounds.total_spent_mah,
                    node_rounds.total_spilled_mah
                   FROM public.node_rounds
                  WHERE ((node_rounds.run_id = u.run_id) AND (node_rounds.round = u.rounds) AND ((node_rounds.total_harvested_mah > (0)::double precision) OR ((node_rounds.total_spent_mah > (0)::double precision) AND (NOT node_rounds.energy_measured))))) b ON ((b.booked = t.node)))) l;


--
-- Name: VIEW node_lives; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.node_lives IS 'One row for each node of a run: its days up to the checkpoint, and its charge up to the start of the last round.';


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

COMMENT ON COLUMN public.node_lives.spent_mah IS 'Charge drawn up to the start of the last round, from all its batteries (mAh).';


--
-- Name: COLUMN node_lives.left_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.left_mah IS 'Charge at the start of the last round (mAh).';


--
-- Name: COLUMN node_lives.died_round; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.died_round IS 'The first round in which it was dead or retired since it last lived; null if it lives again (number, from 1).';


--
-- Name: COLUMN node_lives.died_day; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.died_day IS 'Field time at the start of that round, or null (days).';


--
-- Name: COLUMN node_lives.harvested_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.harvested_mah IS 'All that its panel gave up to the start of the last round (mAh).';


--
-- Name: COLUMN node_lives.spilled_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_lives.spilled_mah IS 'The part of that which met a full battery; 0 if the charge is measured (mAh).';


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
    died_round integer,
    charge public.charge_tally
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

COMMENT ON COLUMN public.node_tallies.died_round IS 'The first round in which it was dead since it last lived, or null (number, from 1).';


--
-- Name: COLUMN node_tallies.charge; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.node_tallies.charge IS 'Where node_charges goes on from; null in a run whose charges only fall (mAh).';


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
-- Name: run_intrusions; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.run_intrusions AS
 SELECT runs.run_id,
    runs.name,
    runs.policy,
    count(*) AS intruders,
    count(intrusions.detected_day) AS detected,
    ((count(intrusions.detected_day))::double precision / (count(*))::double precision) AS share_detected,
    (avg((intrusions.detected_day - intrusions.entered_day)) * (86400)::double precision) AS mean_seconds_to_detection,
    (max((intrusions.detected_day - intrusions.entered_day)) * (86400)::double precision) AS max_seconds_to_detection
   FROM (public.runs
     JOIN public.intrusions USING (run_id))
  GROUP BY runs.run_id, runs.name, runs.policy;


--
-- Name: VIEW run_intrusions; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.run_intrusions IS 'One row for each run that has had intruders.';


--
-- Name: COLUMN run_intrusions.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.run_id IS 'The run (id).';


--
-- Name: COLUMN run_intrusions.name; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.name IS 'The run''s name (text).';


--
-- Name: COLUMN run_intrusions.policy; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.policy IS 'The policy that the run started with (name).';


--
-- Name: COLUMN run_intrusions.intruders; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.intruders IS 'Intruders that have been detected or have left (count).';


--
-- Name: COLUMN run_intrusions.detected; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.detected IS 'Those that some node detected (count).';


--
-- Name: COLUMN run_intrusions.share_detected; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.share_detected IS 'detected over intruders (share, 0 to 1).';


--
-- Name: COLUMN run_intrusions.mean_seconds_to_detection; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.mean_seconds_to_detection IS 'Mean time from entering to the first detection, of those detected (s).';


--
-- Name: COLUMN run_intrusions.max_seconds_to_detection; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_intrusions.max_seconds_to_detection IS 'The longest such time (s).';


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
    runs.started_at,
    public.time_at_target(runs.run_id) AS time_at_target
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

COMMENT ON COLUMN public.run_lifetimes.rounds IS 'Rounds that this database holds, with those that settle gaps (count).';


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
-- Name: COLUMN run_lifetimes.time_at_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.run_lifetimes.time_at_target IS 'Field time at or above the target then in force, up to the checkpoint; null if no time has passed (share of the field time, 0 to 1).';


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
    run_id text NOT NULL COLLATE pg_catalog."C",
    panel_watts double precision,
    capacity_mah double precision,
    time_at_target double precision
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

COMMENT ON COLUMN public.sweep_lifetimes.days IS 'Field time before the first round below that level, or the duration if there is none (days).';


--
-- Name: COLUMN sweep_lifetimes.ceiling_days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.ceiling_days IS 'The lifetime if no charge were wasted (days).';


--
-- Name: COLUMN sweep_lifetimes.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.run_id IS 'The run, in sweep_runs; several rows may share one (id).';


--
-- Name: COLUMN sweep_lifetimes.panel_watts; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.panel_watts IS 'Each node''s panel; null if the sweep leaves it to the scenario (W).';


--
-- Name: COLUMN sweep_lifetimes.capacity_mah; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.capacity_mah IS 'Each node''s battery; null if the sweep leaves it to the scenario (mAh).';


--
-- Name: COLUMN sweep_lifetimes.time_at_target; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_lifetimes.time_at_target IS 'Field time at or above the level; null if the sweep has no duration (share of the duration, 0 to 1).';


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
    seconds double precision NOT NULL,
    duration_days double precision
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

COMMENT ON COLUMN public.sweep_runs.days_target IS 'Lifetime at the run''s own target, or duration_days if it never fell below (days).';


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
-- Name: COLUMN sweep_runs.duration_days; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.sweep_runs.duration_days IS 'How long it went on, whatever its coverage; null if it ended at its target (days).';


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
-- Name: walls; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.walls (
    run_id text NOT NULL COLLATE pg_catalog."C",
    wall integer NOT NULL,
    x1 double precision NOT NULL,
    y1 double precision NOT NULL,
    x2 double precision NOT NULL,
    y2 double precision NOT NULL
);


--
-- Name: TABLE walls; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.walls IS 'One row for each straight wall, which no sensor sees through.';


--
-- Name: COLUMN walls.run_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.walls.run_id IS 'The run (id).';


--
-- Name: COLUMN walls.wall; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.walls.wall IS 'Its place among the run''s walls (number, from 1).';


--
-- Name: COLUMN walls.x1; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.walls.x1 IS 'One end (m).';


--
-- Name: COLUMN walls.y1; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.walls.y1 IS 'One end (m).';


--
-- Name: COLUMN walls.x2; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.walls.x2 IS 'The other end (m).';


--
-- Name: COLUMN walls.y2; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.walls.y2 IS 'The other end (m).';


--
-- Data for Name: beams; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.beams (run_id, node, beam, heading, width) FROM stdin;
\.


--
-- Data for Name: detections; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.detections (run_id, round, node, seq, sonar, distance, at, intruder, intruder_day) FROM stdin;
\.


--
-- Data for Name: events; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.events (run_id, round, seq, kind, node, detail) FROM stdin;
a07dc40ce7a48619	2	1	fault_began	n01	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	2	fault_began	n02	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	3	fault_began	n03	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	4	fault_began	n04	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	5	fault_began	n05	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	6	fault_began	n06	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	7	fault_began	n07	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	8	fault_began	n08	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	9	fault_began	n09	fault 1: lose 20% of messages, at 24h
a07dc40ce7a48619	2	10	fault_began	n10	fault 1: lose 20% of messages, at 24h
\.


--
-- Data for Name: intrusions; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.intrusions (run_id, round, intruder, entered_day, left_day, detected_day, detected_by) FROM stdin;
\.


--
-- Data for Name: node_rounds; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.node_rounds (run_id, round, node, x, y, state, radius, min_radius, offered_radius, energy_mah, energy_measured, position_error, total_harvested_mah, total_spent_mah, total_spilled_mah, skips) FROM stdin;
a07dc40ce7a48619	1	n01	4.852757327335716	2.0471913488157467	awake	2.4764134543484677	2	6	249.477279693512	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n02	7.165113557621688	7.573613920453004	awake	3.741426011708954	2	6	1709.3339279782128	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n03	1.203478047176595	2.770459327403195	awake	3.2181313523742032	2	6	1326.4844220528955	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n04	3.0186296674223625	2.1933484587728813	awake	2.237185395476778	2	6	33.018996652983844	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n05	3.2673061661081437	6.720309159255596	awake	3.4068963854187473	2	6	742.4758343614536	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n06	0.5862080471730113	8.127530217788172	asleep	0	2	3.0601653709595564	4.140525987068191	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n07	8.657009160419019	1.8056343512931994	awake	3.0560649728475924	2	6	359.8531517235771	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n08	1.8467853171638826	8.907403835980023	awake	2.701194864592476	2	6	486.73244155301074	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n09	7.047740721753443	4.946602950130828	asleep	0	2	6	1170.1344228947794	f	0	\N	\N	\N	\N
a07dc40ce7a48619	1	n10	7.530279273328396	4.940644531514699	awake	2.500300727204772	2	6	1551.3216644519553	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n01	4.852757327335716	2.0471913488157467	awake	2.4764134543484677	2	6	247.02354087605025	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n02	7.165113557621688	7.573613920453004	awake	3.741426011708954	2	6	1702.223603642833	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n03	1.203478047176595	2.770459327403195	awake	3.2181313523742032	2	6	1321.7589961624499	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n04	3.0186296674223625	2.1933484587728813	awake	2.237185395476778	2	6	31.06486971459982	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n05	3.2673061661081437	6.720309159255596	awake	3.4068963854187473	2	6	736.9720903722545	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n06	0.5862080471730113	8.127530217788172	asleep	0	2	3.0601653709595564	4.140525987068191	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n07	8.657009160419019	1.8056343512931994	awake	3.0560649728475924	2	6	355.72703150483056	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n08	1.8467853171638826	8.907403835980023	awake	2.701194864592476	2	6	483.712418836558	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n09	7.047740721753443	4.946602950130828	asleep	0	2	6	1170.1344228947794	f	0	\N	\N	\N	\N
a07dc40ce7a48619	2	n10	7.530279273328396	4.940644531514699	awake	2.500300727204772	2	6	1548.8123610623782	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n01	4.852757327335716	2.0471913488157467	awake	2.4764134543484677	2	6	244.5698020585885	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n02	7.165113557621688	7.573613920453004	awake	3.741426011708954	2	6	1695.1132793074532	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n03	1.203478047176595	2.770459327403195	awake	3.2181313523742032	2	6	1317.0335702720042	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n04	3.0186296674223625	2.1933484587728813	awake	2.237185395476778	2	6	29.110742776215794	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n05	3.2673061661081437	6.720309159255596	awake	3.4068963854187473	2	6	731.4683463830553	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n06	0.5862080471730113	8.127530217788172	asleep	0	2	3.0601653709595564	4.140525987068191	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n07	8.657009160419019	1.8056343512931994	awake	3.0560649728475924	2	6	351.600911286084	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n08	1.8467853171638826	8.907403835980023	awake	2.701194864592476	2	6	480.6923961201053	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n09	7.047740721753443	4.946602950130828	asleep	0	2	6	1170.1344228947794	f	0	\N	\N	\N	\N
a07dc40ce7a48619	3	n10	7.530279273328396	4.940644531514699	awake	2.500300727204772	2	6	1546.303057672801	f	0	\N	\N	\N	\N
\.


--
-- Data for Name: node_tallies; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.node_tallies (run_id, node, days_awake, days_asleep, days_lost, radius_days, start_mah, died_round, charge) FROM stdin;
a07dc40ce7a48619	n02	2	0	0	7.482852023417908	1709.3339279782128	\N	\N
a07dc40ce7a48619	n04	2	0	0	4.474370790953556	33.018996652983844	\N	\N
a07dc40ce7a48619	n10	2	0	0	5.000601454409544	1551.3216644519553	\N	\N
a07dc40ce7a48619	n07	2	0	0	6.112129945695185	359.8531517235771	\N	\N
a07dc40ce7a48619	n08	2	0	0	5.402389729184952	486.73244155301074	\N	\N
a07dc40ce7a48619	n01	2	0	0	4.952826908696935	249.477279693512	\N	\N
a07dc40ce7a48619	n06	0	2	0	0	4.140525987068191	\N	\N
a07dc40ce7a48619	n03	2	0	0	6.4362627047484064	1326.4844220528955	\N	\N
a07dc40ce7a48619	n09	0	2	0	0	1170.1344228947794	\N	\N
a07dc40ce7a48619	n05	2	0	0	6.813792770837495	742.4758343614536	\N	\N
\.


--
-- Data for Name: nodes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.nodes (run_id, node, x, y, class, device, min_radius, max_radius, energy_mah, capacity_mah, draw_a, draw_b, draw_c, draw_asleep, message_mah, joined_round, position_error, panel_watts, draw_off, boot_mah, lead_s) FROM stdin;
a07dc40ce7a48619	n01	4.852757327335716	2.0471913488157467	adjustable	\N	2	6	249.477279693512	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n02	7.165113557621688	7.573613920453004	adjustable	\N	2	6	1709.3339279782128	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n03	1.203478047176595	2.770459327403195	adjustable	\N	2	6	1326.4844220528955	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n04	3.0186296674223625	2.1933484587728813	adjustable	\N	2	6	33.018996652983844	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n05	3.2673061661081437	6.720309159255596	adjustable	\N	2	6	742.4758343614536	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n06	0.5862080471730113	8.127530217788172	adjustable	\N	2	6	4.140525987068191	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n07	8.657009160419019	1.8056343512931994	adjustable	\N	2	6	359.8531517235771	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n08	1.8467853171638826	8.907403835980023	adjustable	\N	2	6	486.73244155301074	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n09	7.047740721753443	4.946602950130828	adjustable	\N	2	6	1170.1344228947794	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
a07dc40ce7a48619	n10	7.530279273328396	4.940644531514699	adjustable	\N	2	6	1551.3216644519553	1840	0.12522222222222223	0.552	3	0	0	\N	0	0	0	0	0
\.


--
-- Data for Name: rounds; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.rounds (run_id, round, coverage, max_coverage, awake, asleep, dead, iterations, messages, plan_ms, lost, day, at, gap, basis, ordered_target, steps, stood_in) FROM stdin;
a07dc40ce7a48619	1	0.9999999999999997	1	8	2	0	10	304	0.462544	0	0	2026-12-24 20:30:12.642012+00	\N	\N	\N	132	0
a07dc40ce7a48619	2	0.9999999999999997	1	8	2	0	10	262	4200.355935	0	1	2026-12-24 20:30:12.649944+00	\N	\N	\N	132	57
a07dc40ce7a48619	3	0.9999999999999997	1	8	2	0	10	273	1700.230296	0	2	2026-12-24 20:30:12.650688+00	\N	\N	\N	132	43
\.


--
-- Data for Name: runs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.runs (run_id, name, mode, policy, seed, coverage_target, "interval", nodes, rounds, status, reason, settings, area, area_m2, version, started_at, ended_at, origin_lat, origin_lon, setup_id, tallied, resumed_at, checkpoint_day, checkpoint_at, checkpoint_cause, checkpoint_coverage, checkpoint_seq, detections_loaded, detections_hash, policy_checksum) FROM stdin;
a07dc40ce7a48619	lossy	sim	sara	1	0.8	24:00:00	10	3	finished	reached the limit of 3 rounds	{"area": "10x10", "hold": {"max_unwatched": "0s"}, "name": "lossy", "open": false, "pace": "0s", "sara": {"alpha_min": 0.05, "criterion": "energy-gain", "max_iterations": 20}, "seed": 1, "lease": {"grace": "10m", "fallback": "full"}, "agents": "virtual", "energy": {"a": 0.12522222222222223, "b": 0.552, "c": 3, "sleep": 0, "per_message": 0}, "faults": [{"at": "24h", "do": "lose", "messages": 0.2}], "policy": "sara", "replan": "interval", "rounds": 3, "version": 1, "interval": "24h", "ride_out": "0s", "timeouts": {"join": "30s", "step": "10s", "watch": "30s", "resend": "500ms"}, "time_limit": "0s", "max_missing": 0, "coverage_target": 0.8}	[[[0, 0], [10, 0], [10, 10], [0, 10]]]	100	devel	2026-12-24 20:30:12.635808+00	2026-12-24 20:30:12.651267+00	\N	\N	67a0c6758af270a6	2	\N	2	2026-12-24 20:30:10.950458+00	\N	0.9999999999999997	1	0	0	\N
\.


--
-- Data for Name: saraband_schema; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.saraband_schema (version) FROM stdin;
12
\.


--
-- Data for Name: sweep_lifetimes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweep_lifetimes (sweep_id, experiment, scenario, nodes, fixed_share, policy, criterion, max_iterations, coverage, seed, days, ceiling_days, run_id, panel_watts, capacity_mah, time_at_target) FROM stdin;
\.


--
-- Data for Name: sweep_runs; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweep_runs (sweep_id, run_id, policy, nodes, seed, coverage_target, rounds, iterations, days_99, days_95, days_90, days_80, days_target, settings, version, seconds, duration_days) FROM stdin;
\.


--
-- Data for Name: sweep_series; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweep_series (sweep_id, run_id, class, day, coverage, awake, asleep, dead, mean_radius, mean_energy_mah) FROM stdin;
\.


--
-- Data for Name: sweeps; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.sweeps (sweep_id, name, definition, started_at) FROM stdin;
\.


--
-- Data for Name: walls; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.walls (run_id, wall, x1, y1, x2, y2) FROM stdin;
\.


--
-- Name: beams beams_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.beams
    ADD CONSTRAINT beams_pkey PRIMARY KEY (run_id, node, beam);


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
-- Name: intrusions intrusions_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.intrusions
    ADD CONSTRAINT intrusions_pkey PRIMARY KEY (run_id, round, intruder);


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
-- Name: walls walls_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.walls
    ADD CONSTRAINT walls_pkey PRIMARY KEY (run_id, wall);


--
-- Name: events_recharged; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX events_recharged ON public.events USING btree (run_id, round) WHERE (kind = 'node_recharged'::text);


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
-- Name: beams beams_run_id_node_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.beams
    ADD CONSTRAINT beams_run_id_node_fkey FOREIGN KEY (run_id, node) REFERENCES public.nodes(run_id, node) ON DELETE CASCADE;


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
-- Name: intrusions intrusions_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.intrusions
    ADD CONSTRAINT intrusions_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id) ON DELETE CASCADE;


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
-- Name: walls walls_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.walls
    ADD CONSTRAINT walls_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--


