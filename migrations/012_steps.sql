-- The SARA steps of a round, and those that the planner took for its agents.

alter table rounds add steps integer, add stood_in integer;
update rounds set steps = 0, stood_in = 0 where iterations = 0;
comment on column rounds.steps is
    'SARA steps, summed over the nodes; null if the round was stored before they were counted (count).';
comment on column rounds.stood_in is
    'Those of the steps that the planner took in an agent''s place, as it does for a straggler or a plain device; null like steps (count).';
