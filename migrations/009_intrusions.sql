-- Virtual intruders: who came, and whether and when the field noticed.

alter table detections add intruder integer, add intruder_day double precision;
comment on column detections.intruder is 'The virtual intruder that was heard; null for a real echo (number, from 1).';
comment on column detections.intruder_day is 'Field time at which that intruder was heard; null for a real echo (days).';

create table intrusions (
    run_id       text collate "C" not null references runs on delete cascade,
    round        integer not null,
    intruder     integer not null,
    entered_day  double precision not null,
    left_day     double precision not null,
    detected_day double precision,
    detected_by  text collate "C",
    primary key (run_id, round, intruder)
);
comment on table intrusions is 'One row for each virtual intruder that has been detected or has left.';
comment on column intrusions.run_id is 'The run (id).';
comment on column intrusions.round is 'The round in which it was first detected, or else left (number, from 1).';
comment on column intrusions.intruder is 'The intruder, in the order of entering (number, from 1).';
comment on column intrusions.entered_day is 'Field time at which it appeared (days).';
comment on column intrusions.left_day is 'Field time at which it left (days).';
comment on column intrusions.detected_day is 'Field time of its first detection; null if it was missed (days).';
comment on column intrusions.detected_by is 'The node that detected it first; null if it was missed (id).';

create view run_intrusions as
select run_id, name, policy, count(*) as intruders, count(detected_day) as detected,
       count(detected_day)::double precision / count(*) as share_detected,
       avg(detected_day - entered_day) * 86400 as mean_seconds_to_detection,
       max(detected_day - entered_day) * 86400 as max_seconds_to_detection
from runs join intrusions using (run_id)
group by run_id, name, policy;
comment on view run_intrusions is 'One row for each run that has had intruders.';
comment on column run_intrusions.run_id is 'The run (id).';
comment on column run_intrusions.name is 'The run''s name (text).';
comment on column run_intrusions.policy is 'The policy that the run started with (name).';
comment on column run_intrusions.intruders is 'Intruders that have been detected or have left (count).';
comment on column run_intrusions.detected is 'Those that some node detected (count).';
comment on column run_intrusions.share_detected is 'detected over intruders (share, 0 to 1).';
comment on column run_intrusions.mean_seconds_to_detection is 'Mean time from entering to the first detection, of those detected (s).';
comment on column run_intrusions.max_seconds_to_detection is 'The longest such time (s).';
