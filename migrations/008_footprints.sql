-- What a node really senses: its beams, less the shadows of walls, within the radius that
-- is left after its position error.

alter table nodes add position_error double precision not null default 0;
comment on column nodes.position_error is 'The node really stands within this distance of x and y (m).';

alter table node_rounds add position_error double precision not null default 0;
comment on column node_rounds.position_error is
    'What the round''s coverage takes off radius and offered_radius: the node''s own, or a larger one that it reported (m).';

create table beams (
    run_id  text collate "C" not null,
    node    text collate "C" not null,
    beam    integer not null,
    heading double precision not null,
    width   double precision not null,
    primary key (run_id, node, beam),
    foreign key (run_id, node) references nodes on delete cascade
);
comment on table beams is 'One row for each beam. Beams may overlap, and a node that has none senses all round.';
comment on column beams.run_id is 'The run (id).';
comment on column beams.node is 'The node (id).';
comment on column beams.beam is 'Which of the node''s beams; it faces the way of the first (number, from 0).';
comment on column beams.heading is 'The direction of the beam''s middle (degrees clockwise from north, which is +y).';
comment on column beams.width is 'From edge to edge (degrees).';

create table walls (
    run_id text collate "C" not null references runs on delete cascade,
    wall   integer not null,
    x1     double precision not null,
    y1     double precision not null,
    x2     double precision not null,
    y2     double precision not null,
    primary key (run_id, wall)
);
comment on table walls is 'One row for each straight wall, which no sensor sees through.';
comment on column walls.run_id is 'The run (id).';
comment on column walls.wall is 'Its place among the run''s walls (number, from 1).';
comment on column walls.x1 is 'One end (m).';
comment on column walls.y1 is 'One end (m).';
comment on column walls.x2 is 'The other end (m).';
comment on column walls.y2 is 'The other end (m).';

comment on column rounds.coverage is 'Ground inside the footprints at the confirmed radii (share of the area, 0 to 1).';
comment on column rounds.max_coverage is 'Ground inside the footprints at the offered radii (share of the area, 0 to 1).';

-- The new terms are null for a field of plain disks, which so keeps its id.
create or replace function setup_id(run_id text) returns text
language sql stable strict parallel safe set extra_float_digits = 1 as $$
    select left(encode(sha256(convert_to(concat(u.area, u.settings - '{name,seed,policy,sara,hold}'::text[], (
        select string_agg((node, x, y, class, min_radius, max_radius, energy_mah, capacity_mah,
                           draw_a, draw_b, draw_c, draw_asleep, message_mah)::text || coalesce(nullif(position_error, 0)::text, ''),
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
