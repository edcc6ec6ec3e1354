-- Gaps, in which the planner could not confirm what the nodes did, and the checkpoint
-- that gives a run's last round its length.

alter table rounds
    add gap   text,
    add basis text;
comment on column rounds.gap is
    'The cause of the gap that the round settles; null in a planned round (no_answer, planner_down or run_stopped).';
comment on column rounds.basis is
    'How a settled round''s radii are known, from the best evidence to the worst; null in a planned round (reported, lease or unknown).';

alter table runs
    add checkpoint_day      double precision not null default 0,
    add checkpoint_at       timestamptz,
    add checkpoint_cause    text,
    add checkpoint_coverage double precision not null default 0,
    add checkpoint_seq      integer not null default 0;
comment on column runs.checkpoint_day is 'The field time up to which the last round is confirmed (days).';
comment on column runs.checkpoint_at is 'That instant; null before the first round (wall clock).';
comment on column runs.checkpoint_cause is
    'Why coverage is unconfirmed since then, or null if it is confirmed (no_answer, planner_down, run_stopped or node_dropped).';
comment on column runs.checkpoint_coverage is 'The coverage that is still confirmed; 0 in a gap (share of the area, 0 to 1).';
comment on column runs.checkpoint_seq is
    'Checkpoints and ends in the journal since the last round, by which loaders tell the newer (count).';
update runs set checkpoint_day = r.day, checkpoint_at = r.at - r.plan_ms * interval '1 ms', checkpoint_coverage = r.coverage
from rounds r
where (r.run_id, r.round) = (runs.run_id, runs.rounds);

-- A round starts with its survey, plan_ms before its plan is in force.
create function round_spans(of_run text)
returns table (round integer, coverage double precision, gap text, basis text, day double precision, at timestamptz,
               end_day double precision, end_at timestamptz)
language sql stable parallel safe as $$
    select round, coverage, gap, basis, day, at,
           coalesce(lead(day) over w, greatest(day, (select checkpoint_day from runs where run_id = of_run))),
           coalesce(lead(at - plan_ms * interval '1 ms') over w, (select checkpoint_at from runs where run_id = of_run))
    from rounds
    where run_id = of_run
    window w as (order by round)
$$;
comment on function round_spans is 'A run''s rounds with their ends: the start of the next round, or else the checkpoint.';

-- This is history.TimeAtTarget in SQL. It sums whole nanoseconds as that does, so a run
-- that never missed its target has exactly 1.
create function time_at_target(run_id text) returns double precision
language sql stable strict parallel safe as $$
    select coalesce(sum((s.end_day * 864e11)::bigint - (s.day * 864e11)::bigint)
                    filter (where s.coverage >= u.coverage_target - 1e-9), 0)::double precision
           / nullif((max(s.end_day) * 864e11)::bigint, 0)
    from runs u, round_spans(u.run_id) s
    where u.run_id = time_at_target.run_id
$$;
comment on function time_at_target is 'Computes run_lifetimes.time_at_target.';

create or replace view run_lifetimes as
select run_id, name, policy, nodes, rounds, status,
       lifetime_days(run_id, 0.99) as days_99,
       lifetime_days(run_id, 0.95) as days_95,
       lifetime_days(run_id, 0.9) as days_90,
       lifetime_days(run_id, 0.8) as days_80,
       coverage_target,
       lifetime_days(run_id, coverage_target) as days_target,
       started_at,
       time_at_target(run_id) as time_at_target
from runs;
comment on column run_lifetimes.time_at_target is
    'Field time at or above the target, up to the checkpoint; null if no time has passed (share of the field time, 0 to 1).';

-- A killed planner stores nothing, so the only sign of it is that a real-time run's
-- checkpoints stop. They are due each minute, and the dashboard allows three as well.
create function open_gap(u runs) returns text
language sql stable parallel safe as $$
    select case
        when u.ended_at is not null then null
        when u.checkpoint_cause <> 'node_dropped' then u.checkpoint_cause
        when u.settings ->> 'agents' = 'external' and u.settings ->> 'pace' <> '0s'
             and u.checkpoint_at < now() - interval '3 minutes' then 'planner_down'
    end
$$;
comment on function open_gap is 'The cause of the gap that a run has been in since its checkpoint, or null.';

-- The consecutive rounds of one cause share their number less their rank. An open gap
-- joins them as a round to come, which has no number and no end.
create view gaps as
select u.run_id, g.*
from runs u, lateral (
    select gap as cause, min(round) as first_round, max(round) as last_round,
           min(day) as start_day, case when every(round is not null) then max(end_day) end as end_day,
           (array_agg(at order by place))[1] as start_at, (array_agg(end_at order by place desc))[1] as end_at,
           min(coverage) as min_coverage,
           coalesce(sum(coverage * (end_day - day)) / nullif(sum(end_day - day), 0), avg(coverage)) as mean_coverage,
           (array_agg(basis order by array_position('{reported,lease,unknown}', basis) desc) filter (where basis is not null))[1] as basis
    from (select *, place - row_number() over (partition by gap order by place) as series
          from (select round as place, * from round_spans(u.run_id)
                union all
                select u.rounds + 1, null, null, open_gap(u), null, u.checkpoint_day, u.checkpoint_at, null, null) spans
          where gap is not null) numbered
    group by gap, series) g;
comment on view gaps is 'One row for each stretch in which the planner could not confirm what the nodes did.';
comment on column gaps.run_id is 'The run (id).';
comment on column gaps.cause is 'Why coverage was unconfirmed (no_answer, planner_down or run_stopped).';
comment on column gaps.first_round is 'The first round that settles it; null until there is one (number, from 1).';
comment on column gaps.last_round is 'The last round that settles it; null until there is one (number, from 1).';
comment on column gaps.start_day is 'Field time at its start (days).';
comment on column gaps.end_day is 'Field time at its end; null while it is open (days).';
comment on column gaps.start_at is 'When it started (wall clock).';
comment on column gaps.end_at is 'When it ended; null while it is open (wall clock).';
comment on column gaps.min_coverage is 'The least coverage of its rounds; null until it is settled (share of the area, 0 to 1).';
comment on column gaps.mean_coverage is 'Their mean coverage, weighted by time; null until it is settled (share of the area, 0 to 1).';
comment on column gaps.basis is 'The worst basis of its rounds; with unknown, coverage is a lower bound (reported, lease or unknown).';

-- Only the last round's length is new. That round is never tallied, so the tallies hold.
create or replace function node_terms(of_run text, tallied integer)
returns table (node text, days_awake double precision, days_asleep double precision, days_lost double precision,
               radius_days double precision, start_mah double precision, died_round integer,
               is_last boolean, x double precision, y double precision, state text, energy_mah double precision)
language sql stable parallel safe as $$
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
    from (select round, lead(day) over w is null as is_last,
                 coalesce(lead(day) over w, greatest(day, (select checkpoint_day from runs where run_id = of_run))) - day as days
          from rounds
          where run_id = of_run and round > tallied
          window w as (order by round)) r,
         lateral (select * from node_rounds where run_id = of_run and round = r.round offset 0) n
$$;
comment on function node_terms is
    'What node_lives sums: a run''s tallies, and its rounds after those. The last round lasts until the checkpoint.';

comment on view node_lives is
    'One row for each node of a run: its days up to the checkpoint, and its charge up to the start of the last round.';
comment on table rounds is
    'One row for each round: a plan, or a state of the field in a gap. It holds until the next round, or the run''s checkpoint.';
comment on column rounds.coverage is 'Ground inside the confirmed radii, or in a gap the settled ones (share of the area, 0 to 1).';
comment on column rounds.max_coverage is 'Ground inside the offered radii; in a gap, the same as coverage (share of the area, 0 to 1).';
comment on column rounds.iterations is 'Iterations until the last node had decided; 0 in a gap (count).';
comment on column rounds.plan_ms is 'Wall-clock time from the survey to the last confirmation; 0 in a gap (ms).';
comment on column rounds.at is 'When the plan was in force; in a gap, when the round began (wall clock).';
comment on column node_rounds.radius is 'The confirmed sensing radius, or in a gap the settled one; 0 unless awake (m).';
comment on column node_rounds.offered_radius is
    'The largest radius that it can pay for through the interval; 0 if dead or lost, and just its radius in a gap (m).';
comment on column runs.coverage_target is
    'The coverage to keep. A lasting shortfall ends the run, unless it is to go on until stopped (share of the area, 0 to 1).';
comment on column runs.rounds is 'Rounds that this database holds, with those that settle gaps (count).';
comment on column run_lifetimes.rounds is 'Rounds that this database holds, with those that settle gaps (count).';
comment on column runs.ended_at is 'When it ended; null while running, and again once it is resumed (wall clock).';
