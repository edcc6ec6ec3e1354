-- Solar panels, boards that power off, and each battery's books.

alter table nodes
    add panel_watts double precision not null default 0,
    add draw_off    double precision not null default 0,
    add boot_mah    double precision not null default 0,
    add lead_s      double precision not null default 0;
comment on column nodes.panel_watts is 'The peak power of its solar panel; 0 if it has none (W).';
comment on column nodes.draw_off is 'The draw while powered off (mAh a day).';
comment on column nodes.boot_mah is 'The cost of each start after that (mAh).';
comment on column nodes.lead_s is 'How long it is then up before its round, at draw_asleep; 0 if it never powers off (s).';

-- Nulls take no room in the runs that harvest nothing. The names differ from those of
-- node_lives, so that queries which join the two stay valid.
alter table node_rounds
    add total_harvested_mah double precision,
    add total_spent_mah     double precision,
    add total_spilled_mah   double precision,
    add skips               integer;
comment on column node_rounds.total_harvested_mah is
    'All that its panel gave up to the round''s start; null while its books are empty, as without a panel (mAh).';
comment on column node_rounds.total_spent_mah is 'All that it drew up to then; null likewise (mAh).';
comment on column node_rounds.total_spilled_mah is 'The part of the harvest that met a full battery; null likewise (mAh).';
comment on column node_rounds.skips is 'Scheduled rounds that it is to sleep through, powered off; null if none (count).';

-- The books are running totals, so the last round has them. They replace the fall in charge,
-- which the sun hides. A gauge that has shown no harvest knows better than they do.
create or replace view node_lives as
select u.run_id, l.node,
       (select class from nodes n where (n.run_id, n.node) = (u.run_id, l.node)) as class,
       l.x, l.y, l.state, l.days_awake, l.days_asleep, l.days_lost, l.mean_radius,
       coalesce(l.total_spent_mah,
                (l.tally).spent + greatest((l.tally).level - l.left_mah, 0),
                coalesce(l.start_mah, (select energy_mah from nodes n where (n.run_id, n.node) = (u.run_id, l.node))) - l.left_mah) as spent_mah,
       l.left_mah, l.died_round,
       (select day from rounds r where (r.run_id, r.round) = (u.run_id, l.died_round)) as died_day,
       coalesce(l.total_harvested_mah, 0) as harvested_mah, coalesce(l.total_spilled_mah, 0) as spilled_mah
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
    full join node_charges(u.run_id, u.tallied, u.rounds) c on c.of_node = t.node
    full join (select node as booked, total_harvested_mah, total_spent_mah, total_spilled_mah
               from node_rounds
               where run_id = u.run_id and round = u.rounds
                 and (total_harvested_mah > 0 or total_spent_mah > 0 and not energy_measured)) b on b.booked = t.node) l;
comment on column node_lives.harvested_mah is 'All that its panel gave up to the start of the last round (mAh).';
comment on column node_lives.spilled_mah is 'The part of that which met a full battery; 0 if the charge is measured (mAh).';

-- The new term is empty for a node with no panel that never powers off, so other fields keep their ids.
create or replace function setup_id(run_id text) returns text
language sql stable strict parallel safe set extra_float_digits = 1 as $$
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

alter table sweep_runs add duration_days double precision;
comment on column sweep_runs.duration_days is 'How long it went on, whatever its coverage; null if it ended at its target (days).';
comment on column sweep_runs.days_target is 'Lifetime at the run''s own target, or duration_days if it never fell below (days).';

alter table sweep_lifetimes
    add panel_watts    double precision,
    add capacity_mah   double precision,
    add time_at_target double precision;
comment on column sweep_lifetimes.panel_watts is 'Each node''s panel; null if the sweep leaves it to the scenario (W).';
comment on column sweep_lifetimes.capacity_mah is 'Each node''s battery; null if the sweep leaves it to the scenario (mAh).';
comment on column sweep_lifetimes.time_at_target is
    'Field time at or above the level; null if the sweep has no duration (share of the duration, 0 to 1).';
comment on column sweep_lifetimes.days is 'Field time before the first round below that level, or the duration if there is none (days).';
