-- Runs that go on for months: targets that change, batteries that are swapped, nodes that
-- live again, and detections that are too many to send twice.

alter table runs
    add detections_loaded bigint not null default 0,
    add detections_hash   bigint not null default 0;
comment on column runs.detections_loaded is 'The journal''s first detections, repeats included, which a load need not send again (count).';
comment on column runs.detections_hash is 'A hash of those, by which a load tells that its journal has the same ones (number).';

-- The name differs from runs.coverage_target, so that queries which join the two stay valid.
alter table rounds add ordered_target double precision;
comment on column rounds.ordered_target is
    'The coverage target that an operator has set; null while the run''s own is in force (share of the area, 0 to 1).';
comment on column runs.coverage_target is
    'The coverage to keep, until rounds.ordered_target replaces it. Lifetimes keep to this one (share of the area, 0 to 1).';

create or replace function time_at_target(run_id text) returns double precision
language sql stable strict parallel safe as $$
    select coalesce(sum((end_day * 864e11)::bigint - (day * 864e11)::bigint) filter (where met), 0)::double precision
           / nullif((max(end_day) * 864e11)::bigint, 0)
    from (select r.day, coalesce(lead(r.day) over (order by r.round), greatest(r.day, u.checkpoint_day)) as end_day,
                 r.coverage >= coalesce(r.ordered_target, u.coverage_target) - 1e-9 as met
          from runs u join rounds r using (run_id)
          where u.run_id = time_at_target.run_id) spans
$$;
comment on column run_lifetimes.time_at_target is
    'Field time at or above the target then in force, up to the checkpoint; null if no time has passed (share of the field time, 0 to 1).';

create type charge_tally as (
    spent        double precision, -- up to level
    level        double precision, -- the node's lowest own reading since it was last recharged
    charging     boolean,          -- it was recharged, and each reading since has been higher
    latest       double precision, -- the charge in the latest round, which may be an estimate
    draw         double precision, -- through that round, by the energy model
    level_before double precision, -- level and spent before a gauge's jump, while that may yet be undone
    spent_before double precision
);
comment on type charge_tally is 'What node_charges carries from round to round, in mAh.';

alter table node_tallies add charge charge_tally;
comment on column node_tallies.charge is 'Where node_charges goes on from; null in a run whose charges only fall (mAh).';
comment on column node_tallies.died_round is 'The first round in which it was dead since it last lived, or null (number, from 1).';

create index events_recharged on events (run_id, round) where kind = 'node_recharged';

-- Whether a rise is a recharge depends on all that came before it, so this takes a loop.
create function node_charges(of_run text, tallied integer, last_round integer)
returns table (of_node text, tally charge_tally)
language plpgsql stable parallel safe as $$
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
comment on function node_charges is
    'Follows each node''s charge from its tally up to a round. It returns nothing for a run whose charges only fall.';

-- The view needs the old function until it is replaced, and users' own views need the view.
alter function node_terms rename to old_node_terms;
create function node_terms(of_run text, tallied integer)
returns table (node text, days_awake double precision, days_asleep double precision, days_lost double precision,
               radius_days double precision, start_mah double precision, died_round integer,
               is_last boolean, x double precision, y double precision, state text, energy_mah double precision,
               lived_round integer)
language sql stable parallel safe as $$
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
comment on function node_terms is
    'What node_lives sums: a run''s tallies, and its rounds after those. The last round lasts until the checkpoint.';

create function first_after(rounds integer[], after integer) returns integer
language plpgsql immutable strict parallel safe as $$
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
comment on function first_after is 'The least of some rounds that comes after another, or null.';

-- A full join can only be hashed or merged, so poor statistics cannot make it quadratic.
create or replace function tally_nodes(of_run text) returns void
language sql as $$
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

create or replace view node_lives as
select u.run_id, l.node,
       (select class from nodes n where (n.run_id, n.node) = (u.run_id, l.node)) as class,
       l.x, l.y, l.state, l.days_awake, l.days_asleep, l.days_lost, l.mean_radius,
       coalesce((l.tally).spent + greatest((l.tally).level - l.left_mah, 0),
                coalesce(l.start_mah, (select energy_mah from nodes n where (n.run_id, n.node) = (u.run_id, l.node))) - l.left_mah) as spent_mah,
       l.left_mah, l.died_round,
       (select day from rounds r where (r.run_id, r.round) = (u.run_id, l.died_round)) as died_day
from runs u, lateral (
    select *
    from (select node collate "C",
                 max(x) filter (where is_last) as x,
                 max(y) filter (where is_last) as y,
                 max(state) filter (where is_last) as state,
                 max(energy_mah) filter (where is_last) as left_mah,
                 sum(days_awake) as days_awake,
                 sum(days_asleep) as days_asleep,
                 sum(days_lost) as days_lost,
                 sum(radius_days) / nullif(sum(days_awake), 0) as mean_radius,
                 max(start_mah) as start_mah,
                 first_after(array_agg(died_round) filter (where died_round is not null), coalesce(max(lived_round), 0)) as died_round
          from node_terms(u.run_id, u.tallied)
          group by 1) t
    full join node_charges(u.run_id, u.tallied, u.rounds) c on c.of_node = t.node) l;
comment on column node_lives.spent_mah is 'Charge drawn up to the start of the last round, from all its batteries (mAh).';
comment on column node_lives.died_round is
    'The first round in which it was dead or retired since it last lived; null if it lives again (number, from 1).';
drop function old_node_terms;

-- Other runs' tallies would come out the same.
update runs set tallied = 0
where settings ->> 'agents' is distinct from 'virtual'
   or exists (select from node_rounds n where (n.run_id, n.round) = (runs.run_id, 1) and energy_measured)
   or exists (select from events e where e.run_id = runs.run_id and kind in ('node_recharged', 'node_auto'));
delete from node_tallies using runs where runs.run_id = node_tallies.run_id and tallied = 0;
select tally_nodes(run_id) from runs;
